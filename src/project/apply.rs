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
use crate::mesh::Cells;

/// One step of the source, in memory.
enum Values {
    Nodal(Nodal),
    ByCell { support: Arc<Support>, rows: Vec<f64> },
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
    let held = step.support.rows() * step.width + step.support.entities().len();
    let open = move || {
        let values = match field.location {
            Location::Nodes => Values::Nodal(Nodal::load(&source.original, &field, &inner)?),
            _ => Values::ByCell { support: Arc::clone(&inner.support), rows: inner.load()? },
        };
        let source = Arc::clone(&source);
        let hits = Arc::clone(&hits);
        let width = inner.width;
        let is_whole = source.mesh.cells.len() == source.original.cells.len();
        let is_of_tetrahedra = matches!(source.mesh.cells.counts()[..], [(CellType::Tetra4, _)]);
        Ok(move |entities: &[u32], mut out: &mut [f64]| {
            let short_cut = match &values {
                Values::Nodal(nodal) if is_whole && width == 1 => {
                    Some(NodalScalar { cells: &source.mesh.cells, is_of_tetrahedra, values: nodal.values() })
                }
                _ => None,
            };
            for (entity, layout) in hits.support.layouts(entities) {
                let first = hits.support.first_row(entity);
                let hosts = &hits.hosts[first..][..layout.rows()];
                let references = &hits.references[first..][..layout.rows()];
                let own = out.split_off_mut(..hosts.len() * width).unwrap_or_default();
                if short_cut.as_ref().is_some_and(|scalar| scalar.fill(hosts, references, own)) {
                    continue;
                }
                for ((host, reference), out) in hosts.iter().zip(references).zip(own.chunks_exact_mut(width)) {
                    match host.checked_sub(1) {
                        Some(piece) => values.at(&source, piece, *reference, out),
                        None => out.fill(f64::NAN),
                    }
                }
            }
            Ok(())
        })
    };
    Step::new(step.stamp, Arc::clone(onto), step.width, open).holding(held)
}

pub(super) fn distances(name: &str, hits: &Arc<Hits>) -> Field {
    let shared = Arc::clone(hits);
    Field::computed(name, &[name], &hits.support, move |entities, out| {
        let layouts = shared.support.layouts(entities);
        let rows =
            layouts.flat_map(|(entity, layout)| &shared.distances[shared.support.first_row(entity)..][..layout.rows()]);
        for (out, distance) in out.iter_mut().zip(rows) {
            *out = *distance;
        }
        Ok(())
    })
}

/// A short cut for the commonest case, a temperature in linear volumes, with the cell's type known to the compiler.
struct NodalScalar<'a> {
    cells: &'a Cells,
    /// All the cells are TETRA4, so each is found with one step less.
    is_of_tetrahedra: bool,
    values: &'a [f64],
}

impl NodalScalar<'_> {
    /// Says whether every row was of that case, and got a value.
    fn fill(&self, hosts: &[u32], references: &[[f64; 3]], out: &mut [f64]) -> bool {
        let tetrahedra: &[[u32; 4]] = self.cells.connectivity().as_chunks().0;
        let mut has_gap = false;
        for ((host, &reference), out) in hosts.iter().zip(references).zip(out) {
            let Some(cell) = host.checked_sub(1) else { return false };
            *out = if self.is_of_tetrahedra {
                self.at(CellType::Tetra4, &tetrahedra[cell as usize], reference)
            } else {
                match self.cells.kind(cell) {
                    CellType::Tetra4 => self.at(CellType::Tetra4, self.cells.nodes(cell), reference),
                    CellType::Hexa8 => self.at(CellType::Hexa8, self.cells.nodes(cell), reference),
                    _ => return false,
                }
            };
            has_gap |= out.is_nan();
        }
        !has_gap
    }

    #[inline(always)]
    fn at(&self, kind: CellType, nodes: &[u32], reference: [f64; 3]) -> f64 {
        let mut sum = 0.0;
        kind.for_each_shape(reference, |rank, shape| sum += shape * self.values[nodes[rank] as usize]);
        sum
    }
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
            Self::ByCell { support, rows } => {
                let cell = parent.unwrap_or(piece);
                let first_row = support.first_row(cell);
                let row = |rank: usize| &rows[(first_row + rank) * width..][..width];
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
