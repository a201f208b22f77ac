//! The piece of structure that each row stands for, as cells that can be drawn.
//!
//! A Gauss point takes the part of its cell that is nearest to it, and a sub-point the part of the
//! section that is nearest to it. Their product carries the row's value, so nothing is averaged.

use std::collections::HashMap;
use std::sync::Arc;

use super::positions::image;
use super::{Nodal, Placer};
use crate::element::{CellType, Rule, Shape, Vector};
use crate::field::{Label, Layout, Support};
use crate::model::{Element, Fibre, Section};

/// The pieces of every cell that has one layout and one element.
pub(crate) struct Pattern {
    /// The row, within the cell, and the type of each piece. No two pieces share a corner.
    pub pieces: Vec<(usize, CellType)>,
    /// Each corner's point in `stations`, and its place in the section.
    pub corners: Vec<(usize, [f64; 2])>,
    stations: Rule,
}

pub(crate) struct Solid {
    placer: Placer,
    support: Arc<Support>,
    patterns: HashMap<(usize, Option<usize>), Pattern>,
}

impl Solid {
    pub fn new(placer: &Placer, support: &Arc<Support>) -> Self {
        let mut solid = Self { placer: placer.clone(), support: Arc::clone(support), patterns: HashMap::new() };
        for (cell, layout) in support.layouts(support.entities()) {
            let pattern = || Pattern::new(placer.mesh.cells.kind(cell), layout, placer.section(cell, layout));
            solid.patterns.entry(solid.key(cell)).or_insert_with(pattern);
        }
        solid
    }

    fn key(&self, cell: u32) -> (usize, Option<usize>) {
        (self.support.find(cell).map_or(0, |slot| slot.part), self.placer.model.position(cell))
    }

    pub fn pattern(&self, cell: u32) -> &Pattern {
        &self.patterns[&self.key(cell)]
    }

    /// Calls `visit` with each corner's cell, station, point on the mesh, and position.
    fn for_each_corner(&self, cells: &[u32], mut visit: impl FnMut(u32, (&Rule, usize), Vector, Vector)) {
        let mut stations = Vec::new();
        self.placer.visit(&self.support, cells, |cell| {
            let Pattern { corners, stations: rule, .. } = self.pattern(cell.cell);
            stations.clear();
            stations.extend(rule.points.iter().enumerate().map(|(point, &reference)| {
                let centre = image(rule, point, cell.nodes);
                (centre, cell.placed.as_ref().map(|placed| placed.station(reference, centre)))
            }));
            for &(point, offset) in corners {
                let (centre, station) = stations[point];
                visit(cell.cell, (rule, point), centre, station.map_or(centre, |station| station.at(offset)));
            }
        });
    }

    pub fn positions(&self, cells: &[u32], out: &mut Vec<[f64; 3]>) {
        out.clear();
        self.for_each_corner(cells, |_, _, _, position| out.push(position.into()));
    }

    /// Replaces `out` with a row of `nodal` for each corner.
    pub fn motions(&self, nodal: &Nodal, cells: &[u32], out: &mut Vec<f64>) {
        out.clear();
        self.for_each_corner(cells, |cell, (rule, point), centre, position| {
            let start = out.len();
            out.resize(start + nodal.width, 0.0);
            nodal.interpolate(self.placer.mesh.cells.nodes(cell), rule, point, &mut out[start..]);
            nodal.swing(&mut out[start..], position - centre);
        });
    }
}

impl Pattern {
    fn new(kind: CellType, layout: &Layout, element: Option<&Element>) -> Self {
        let rule = layout.rule.clone().unwrap_or_else(|| Arc::new(Rule::centre(kind)));
        let (mut pieces, mut corners, mut points) = (Vec::new(), Vec::new(), Vec::new());
        let mut patches: Vec<Vec<usize>> = Vec::new();
        for point in 0..rule.len() {
            let start = points.len();
            points.extend(patch(&rule, point));
            patches.push((start..points.len()).collect());
        }
        let tiles = element.map_or_else(Vec::new, tiles);
        for (row, Label { point, sub_point }) in layout.labels().enumerate() {
            let lone = [element.map_or([0.0; 2], |element| element.sub_points[sub_point].at)];
            let tile = tiles.get(sub_point).map_or(&lone[..], Vec::as_slice);
            for patch in fan(&patches[point]) {
                let before = corners.len();
                match (patch.len(), tile.len()) {
                    (2, 2) => corners.extend([
                        (patch[0], tile[0]),
                        (patch[1], tile[0]),
                        (patch[1], tile[1]),
                        (patch[0], tile[1]),
                    ]),
                    (2, _) => corners.extend(patch.iter().flat_map(|&end| tile.iter().map(move |&at| (end, at)))),
                    _ => corners.extend(tile.iter().flat_map(|&at| patch.iter().map(move |&corner| (corner, at)))),
                }
                let by_size = [
                    CellType::Poi1,
                    CellType::Seg2,
                    CellType::Tria3,
                    CellType::Quad4,
                    CellType::Penta6,
                    CellType::Hexa8,
                ];
                pieces.extend(
                    by_size
                        .into_iter()
                        .find(|kind| kind.node_count() == corners.len() - before)
                        .map(|kind| (row, kind)),
                );
            }
        }
        Self { pieces, corners, stations: Rule::new(kind, "", points.into_iter().map(|point| (point, 0.0))) }
    }
}

/// Cuts a polygon into quadrangles and triangles; anything smaller stays whole.
fn fan(corners: &[usize]) -> Vec<Vec<usize>> {
    if corners.len() <= 4 {
        return vec![corners.to_vec()];
    }
    let blade = |start: usize| [&corners[..1], &corners[start..corners.len().min(start + 3)]].concat();
    (1..corners.len() - 1).step_by(2).map(blade).collect()
}

/// The part of a line or a surface that is nearest to one of its points. Elsewhere, the point itself.
fn patch(rule: &Rule, point: usize) -> Vec<[f64; 3]> {
    let own = rule.points[point];
    match rule.kind.shape() {
        Some(Shape::Line) => {
            let middles = || rule.points.iter().map(|other| (other[0] + own[0]) / 2.0);
            let low = middles().filter(|middle| *middle < own[0]).fold(-1.0, f64::max);
            let high = middles().filter(|middle| *middle > own[0]).fold(1.0, f64::min);
            vec![[low, 0.0, 0.0], [high, 0.0, 0.0]]
        }
        Some(shape @ (Shape::Triangle | Shape::Quadrangle)) => {
            let whole = rule.kind.linear().reference_nodes().to_vec();
            let gap = |corner: [f64; 3], from: [f64; 3]| (shape.regular(corner) - shape.regular(from)).norm_squared();
            let nearest = rule
                .points
                .iter()
                .fold(whole, |polygon, &other| clip(&polygon, |corner| gap(corner, other) - gap(corner, own)));
            if nearest.len() < 3 { vec![own] } else { nearest }
        }
        _ => vec![own],
    }
}

/// The part of a convex polygon where the affine function `side` is not negative.
fn clip(polygon: &[[f64; 3]], side: impl Fn([f64; 3]) -> f64) -> Vec<[f64; 3]> {
    const ON_LINE: f64 = 1e-9;
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (here, there) = (side(from), side(to));
        if here >= -ON_LINE {
            kept.push(from);
        }
        if here.min(there) < -ON_LINE && here.max(there) > ON_LINE {
            kept.push(Vector::from(from).lerp(&to.into(), here / (here - there)).into());
        }
    }
    kept
}

/// The part of the section round each sub-point: a stretch of a shell's thickness, or a polygon.
fn tiles(element: &Element) -> Vec<Vec<[f64; 2]>> {
    let around =
        |station: usize, last: usize| [(station as f64 - 0.5).max(0.0), (station as f64 + 0.5).min(last as f64)];
    match &element.section {
        Section::Shell(shell) => {
            let height = |rank: usize, level: f64| [((rank / 3) as f64 + level / 2.0) / shell.layers as f64 - 0.5, 0.0];
            (0..3 * shell.layers).map(|rank| around(rank % 3, 2).map(|level| height(rank, level)).to_vec()).collect()
        }
        Section::Pipe(pipe) => {
            let tile = |rank: usize| {
                let [inner, outer] = around(rank / (2 * pipe.sectors + 1), 2 * pipe.layers);
                let [first, last] = around(rank % (2 * pipe.sectors + 1), 2 * pipe.sectors);
                vec![
                    pipe.point(inner, last),
                    pipe.point(outer, last),
                    pipe.point(outer, first),
                    pipe.point(inner, first),
                ]
            };
            (0..element.sub_points.len()).map(tile).collect()
        }
        Section::Beam(beam) => {
            let gap = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).abs().max((a[1] - b[1]).abs());
            let spacing = |at| {
                beam.fibres().map(|other| gap(at, other.at)).filter(|gap| *gap > 0.0).reduce(f64::min).unwrap_or(0.0)
            };
            let tile = |fibre: &Fibre| match fibre.outline[..] {
                [a, b, c, ..] if (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0]) => {
                    fibre.outline.iter().rev().copied().collect()
                }
                [_, ..] => fibre.outline.clone(),
                [] => {
                    let (half, [y, z]) =
                        (if fibre.area.is_nan() { spacing(fibre.at) } else { fibre.area.sqrt() } / 2.0, fibre.at);
                    vec![[y - half, z - half], [y + half, z - half], [y + half, z + half], [y - half, z + half]]
                }
            };
            beam.fibres().map(tile).collect()
        }
        _ => Vec::new(),
    }
}
