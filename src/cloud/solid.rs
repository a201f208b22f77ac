//! The piece of structure that each row stands for, as cells that can be drawn.
//!
//! A Gauss point takes the part of its cell that is nearest to it, and a sub-point the part of the
//! section that is nearest to it. Their product carries the row's value, so nothing is averaged.

use std::collections::HashMap;
use std::sync::Arc;

use super::patches::patch;
use super::positions::{Post, image};
use super::tiles::tiles;
use super::{Nodal, Placer};
use crate::element::{CellType, Rule, Vector};
use crate::field::{Label, Layout, Support};
use crate::model::{Element, Station};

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
