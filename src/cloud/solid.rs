//! The piece of structure that each row stands for, as cells that can be drawn.
//!
//! A Gauss point takes the part of its cell that is nearest to it, and a sub-point the part of the
//! section that is nearest to it. Their product carries the row's value, so nothing is averaged.

use std::collections::HashMap;
use std::sync::Arc;

use super::positions::{Post, image};
use super::{Nodal, Placer};
use crate::element::{CellType, Rule, Shape, Vector};
use crate::field::{Label, Layout, Support};
use crate::model::{Beam, Element, Fibre, Section, Station};

/// The pieces of every cell that has one layout and one element. No two pieces share a corner.
pub(crate) struct Pattern {
    pub pieces: Vec<Piece>,
    /// Those of each piece in turn.
    pub corners: Vec<Corner>,
    /// The points of the reference cell that corners stand at.
    stations: Rule,
}

#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// Within the cell.
    pub row: usize,
    pub kind: CellType,
}

#[derive(Clone, Copy)]
pub(crate) struct Corner {
    station: usize,
    /// Its place in the section.
    at: [f64; 2],
}

/// What decides a cell's pattern.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    part: usize,
    element: Option<usize>,
}

/// A corner on one cell.
struct PlacedCorner<'a> {
    cell: u32,
    stations: &'a Rule,
    station: usize,
    /// The point of the mesh that its section stands at.
    centre: Vector,
    position: Vector,
}

pub(crate) struct Solid {
    placer: Placer,
    support: Arc<Support>,
    patterns: HashMap<Key, Pattern>,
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

    fn key(&self, cell: u32) -> Key {
        Key { part: self.support.find(cell).map_or(0, |slot| slot.part), element: self.placer.model.position(cell) }
    }

    pub fn pattern(&self, cell: u32) -> &Pattern {
        &self.patterns[&self.key(cell)]
    }

    fn for_each_corner(&self, cells: &[u32], mut take: impl FnMut(PlacedCorner)) {
        let mut posts = Vec::new();
        self.placer.visit(&self.support, cells, |visit| {
            let Pattern { corners, stations, .. } = self.pattern(visit.cell);
            posts.clear();
            for (point, &reference) in stations.points.iter().enumerate() {
                let centre = image(stations, point, visit.nodes);
                let placed = visit.placed.as_ref().map(|placed| placed.station(reference, centre));
                posts.push(Post { centre, station: placed.unwrap_or(Station::at_point(centre)) });
            }
            for &Corner { station, at } in corners {
                let post = posts[station];
                let position = post.station.at(at);
                take(PlacedCorner { cell: visit.cell, stations, station, centre: post.centre, position });
            }
        });
    }

    pub fn positions(&self, cells: &[u32], out: &mut Vec<[f64; 3]>) {
        out.clear();
        self.for_each_corner(cells, |corner| out.push(corner.position.into()));
    }

    /// Replaces `out` with a row of `nodal` for each corner.
    pub fn motions(&self, nodal: &Nodal, cells: &[u32], out: &mut Vec<f64>) {
        out.clear();
        self.for_each_corner(cells, |PlacedCorner { cell, stations, station, centre, position }| {
            let start = out.len();
            out.resize(start + nodal.width, 0.0);
            nodal.interpolate(self.placer.mesh.cells.nodes(cell), stations, station, &mut out[start..]);
            nodal.swing(&mut out[start..], position - centre);
        });
    }
}

impl Pattern {
    fn new(kind: CellType, layout: &Layout, element: Option<&Element>) -> Self {
        use CellType::{Hexa8, Penta6, Poi1, Quad4, Seg2, Tria3};
        let rule = layout.rule.clone().unwrap_or_else(|| Arc::new(Rule::centre(kind)));
        let mut stations = Vec::new();
        let mut patches: Vec<Vec<usize>> = Vec::new();
        for point in 0..rule.len() {
            let start = stations.len();
            stations.extend(patch(&rule, point));
            patches.push((start..stations.len()).collect());
        }

        let tiles = element.map_or_else(Vec::new, tiles);
        let mut pieces = Vec::new();
        let mut corners = Vec::new();
        for (row, Label { point, sub_point }) in layout.labels().enumerate() {
            let lone = [element.map_or([0.0; 2], |element| element.sub_points[sub_point].at)];
            let tile = tiles.get(sub_point).map_or(&lone[..], Vec::as_slice);
            for patch in fan(&patches[point]) {
                let own = product(&patch, tile);
                let mut kinds = [Poi1, Seg2, Tria3, Quad4, Penta6, Hexa8].into_iter();
                pieces.extend(kinds.find(|kind| kind.node_count() == own.len()).map(|kind| Piece { row, kind }));
                corners.extend(own);
            }
        }
        Self { pieces, corners, stations: Rule::new(kind, "", stations.into_iter().map(|point| (point, 0.0))) }
    }
}

/// The corners of a patch of the cell times a tile of the section, in the order of a cell that is right side out.
fn product(patch: &[usize], tile: &[[f64; 2]]) -> Vec<Corner> {
    let corner = |station: usize, at: [f64; 2]| Corner { station, at };
    match (patch, tile) {
        (&[a, b], &[low, high]) => vec![corner(a, low), corner(b, low), corner(b, high), corner(a, high)],
        ([_, _], _) => patch.iter().flat_map(|&end| tile.iter().map(move |&at| corner(end, at))).collect(),
        _ => tile.iter().flat_map(|&at| patch.iter().map(move |&station| corner(station, at))).collect(),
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
        let here = side(from);
        let there = side(to);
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
            let slices = shell.slices();
            let height = |rank: usize, level: f64| [slices[rank / 3].height(level), 0.0];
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
        Section::Beam(beam) => beam.fibres().map(|fibre| fibre_tile(beam, fibre)).collect(),
        _ => Vec::new(),
    }
}

/// The fibre's cell in the section mesh, anticlockwise, or else a square of its area.
fn fibre_tile(beam: &Beam, fibre: &Fibre) -> Vec<[f64; 2]> {
    if let [a, b, c, ..] = fibre.outline[..] {
        let mut outline = fibre.outline.clone();
        if (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0]) {
            outline.reverse();
        }
        return outline;
    }
    let [y, z] = fibre.at;
    let gaps = beam.fibres().map(|other| (y - other.at[0]).abs().max((z - other.at[1]).abs()));
    let side = match fibre.area.is_nan() {
        true => gaps.filter(|gap| *gap > 0.0).reduce(f64::min).unwrap_or(0.0),
        false => fibre.area.sqrt(),
    };
    let half = side / 2.0;
    vec![[y - half, z - half], [y + half, z - half], [y + half, z + half], [y - half, z + half]]
}
