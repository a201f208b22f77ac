//! The source's values at the located rows.
//!
//! Nodal and ELNO values are interpolated with the host's shape functions. A per-cell value is the host's, and an ELGA
//! value is that of the host's nearest Gauss point.

use std::sync::Arc;

use super::hits::Hits;
use super::pieces::Pieces;
use crate::cloud::Nodal;
use crate::element::CellType;
use crate::field::{Field, Location, Step, Support};
use crate::mesh::Mesh;

/// One step of the source, in memory.
enum Values {
    Nodal(Nodal),
    ByCell { support: Arc<Support>, first_rows: Vec<usize>, rows: Vec<f64> },
}

/// `step` of `field` at the rows of `onto`, which is all or part of the support of `hits`.
pub(super) fn project(
    source: &Arc<Pieces>,
    hits: &Arc<Hits>,
    onto: &Arc<Support>,
    field: &Arc<Field>,
    step: &Step,
) -> Step {
    let source = Arc::clone(source);
    let hits = Arc::clone(hits);
    let field = Arc::clone(field);
    let inner = step.clone();
    let open = move || {
        let values = match field.location {
            Location::Nodes => Values::Nodal(Nodal::load(&source.original, &field, &inner)?),
            _ => Values::ByCell {
                support: Arc::clone(&inner.support),
                first_rows: inner.support.first_rows(),
                rows: inner.load()?,
            },
        };
        let source = Arc::clone(&source);
        let hits = Arc::clone(&hits);
        let width = inner.width;
        let is_whole = source.mesh.cells.len() == source.original.cells.len();
        Ok(move |entities: &[u32], out: &mut [f64]| {
            let mut rows = out.chunks_exact_mut(width);
            for (entity, layout) in hits.support.layouts(entities) {
                let range = hits.first_rows[entity as usize]..hits.first_rows[entity as usize] + layout.rows();
                let hits = hits.hosts[range.clone()].iter().zip(&hits.references[range]);
                for ((host, reference), out) in hits.zip(&mut rows) {
                    match (host.checked_sub(1), &values) {
                        (None, _) => out.fill(f64::NAN),
                        (Some(piece), Values::Nodal(nodal))
                            if is_whole && nodal_scalar(&source.mesh, nodal, piece, reference, out) => {}
                        (Some(piece), _) => values.at(&source, piece, *reference, out),
                    }
                }
            }
            Ok(())
        })
    };
    Step::new(step.stamp, Arc::clone(onto), step.width, open).heavy(true)
}

pub(super) fn distances(name: &str, hits: &Arc<Hits>) -> Field {
    let shared = Arc::clone(hits);
    Field::computed(name, &[name], &hits.support, move |entities, out| {
        let layouts = shared.support.layouts(entities);
        let rows = layouts
            .flat_map(|(entity, layout)| &shared.distances[shared.first_rows[entity as usize]..][..layout.rows()]);
        for (out, distance) in out.iter_mut().zip(rows) {
            *out = *distance;
        }
        Ok(())
    })
}

/// The commonest case, a temperature in linear volumes, with the cell's type known to the compiler.
/// Returns whether it was that case.
#[inline]
fn nodal_scalar(mesh: &Mesh, nodal: &Nodal, cell: u32, reference: &[f64; 3], out: &mut [f64]) -> bool {
    let ([only], nodes, values, mut sum) = (out, mesh.cells.nodes(cell), nodal.values(), 0.0) else { return false };
    let add = |rank: usize, shape: f64| sum += shape * values[nodes[rank] as usize];
    match mesh.cells.kind(cell) {
        CellType::Tetra4 => CellType::Tetra4.for_each_shape(*reference, add),
        CellType::Hexa8 => CellType::Hexa8.for_each_shape(*reference, add),
        _ => return false,
    }
    *only = sum;
    !sum.is_nan()
}

impl Values {
    fn at(&self, source: &Pieces, piece: u32, reference: [f64; 3], out: &mut [f64]) {
        let kind = source.mesh.cells.kind(piece);
        let nodes = source.mesh.cells.nodes(piece);
        let parent = source.parent(piece);
        let width = out.len();
        match self {
            Self::Nodal(nodal) if parent.is_none() => interpolate(kind, reference, |rank| nodal.row(nodes[rank]), out),
            Self::Nodal(nodal) => in_piece(source, piece, reference, |node| nodal.row(node), out),
            Self::ByCell { support, first_rows, rows } => {
                let cell = parent.unwrap_or(piece);
                let row = |rank: usize| &rows[(first_rows[cell as usize] + rank) * width..][..width];
                let rule = support.layout(cell).and_then(|layout| layout.rule.as_ref());
                match (support.location, parent) {
                    (Location::CellNodes, None) => interpolate(kind, reference, row, out),
                    (Location::CellNodes, Some(_)) => {
                        let rank =
                            |node: u32| source.original.cells.nodes(cell).iter().position(|other| *other == node);
                        in_piece(source, piece, reference, |node| row(rank(node).unwrap_or(0)), out);
                    }
                    _ => out.copy_from_slice(row(rule.map_or(0, |rule| rule.nearest(reference)))),
                }
            }
        }
    }
}

#[inline]
fn interpolate<'a>(kind: CellType, reference: [f64; 3], row: impl Fn(usize) -> &'a [f64], out: &mut [f64]) {
    if let [only] = out {
        let mut sum = 0.0;
        kind.for_each_shape(reference, |rank, shape| sum += shape * row(rank)[0]);
        *only = sum;
    } else {
        out.fill(0.0);
        let shapes = kind.shapes(reference);
        for (rank, shape) in shapes[..kind.node_count()].iter().enumerate() {
            for (sum, value) in out.iter_mut().zip(row(rank)) {
                *sum += shape * value;
            }
        }
    }
    // A component that only the corners carry, as a pressure often is, is linear between them.
    for (k, value) in out.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
        let shapes = kind.linear().shapes(reference);
        *value = (0..kind.linear().node_count())
            .filter(|&rank| shapes[rank].abs() > 1e-10)
            .map(|rank| shapes[rank] * row(rank)[k])
            .sum();
    }
}

fn in_piece<'a>(source: &Pieces, piece: u32, reference: [f64; 3], row: impl Fn(u32) -> &'a [f64], out: &mut [f64]) {
    out.fill(0.0);
    for (node, shape) in source.mesh.cells.nodes(piece).iter().zip(source.mesh.cells.kind(piece).shapes(reference)) {
        let share = shape / source.sources(node).len() as f64;
        for &node in source.sources(node) {
            for (sum, value) in out.iter_mut().zip(row(node)) {
                *sum += share * value;
            }
        }
    }
}
