//! The edges of a section's tiles that can be seen from outside: those with no other tile beyond them.

use std::collections::HashSet;

use nalgebra::Vector2;

/// Corners that are nearer than this share of the section's size are one.
const CLOSE: f64 = 1e-6;
/// Beyond so many pairs of an edge and a tile, only the edges that two tiles share are found to be hidden.
const MOST_TRIALS: usize = 50_000_000;

type Place = Vector2<f64>;

pub(super) struct Edge {
    pub tile: usize,
    pub ends: [[f64; 2]; 2],
}

/// Of the `chosen` among `tiles`, which are convex and anticlockwise.
pub(super) fn open_edges(tiles: &[Vec<[f64; 2]>], chosen: &[usize]) -> Vec<Edge> {
    let size = tiles.iter().flatten().flatten().fold(0.0, |most: f64, x| most.max(x.abs()));
    let rounded = |corner: [f64; 2]| corner.map(|x| (x / size / CLOSE).round() as i64);
    let mut edges = Vec::new();
    for &tile in chosen {
        edges.extend(edges_of(&tiles[tile]).map(|ends| Edge { tile, ends }));
    }
    let all: HashSet<[[i64; 2]; 2]> = edges.iter().map(|edge| edge.ends.map(rounded)).collect();
    edges.retain(|Edge { ends: [from, to], .. }| !all.contains(&[rounded(*to), rounded(*from)]));
    if edges.len() * chosen.len() > MOST_TRIALS {
        return edges;
    }

    // Listed fibres are squares that may overlap, and the cells of a section mesh need not match.
    edges.retain(|edge| {
        let [from, to] = edge.ends.map(Place::from);
        let along = to - from;
        let outward = Place::new(along.y, -along.x).normalize() * 10.0 * CLOSE * size;
        let is_covered = |share: f64| chosen.iter().any(|&tile| holds(&tiles[tile], from + along * share + outward));
        ![0.01, 0.25, 0.5, 0.75, 0.99].into_iter().all(is_covered)
    });
    edges
}

fn edges_of(tile: &[[f64; 2]]) -> impl Iterator<Item = [[f64; 2]; 2]> {
    (0..tile.len()).map(|corner| [tile[corner], tile[(corner + 1) % tile.len()]])
}

fn holds(tile: &[[f64; 2]], place: Place) -> bool {
    let is_on_left = |[from, to]: [Place; 2]| (to - from).perp(&(place - from)) >= 0.0;
    tile.first() != tile.get(2) && edges_of(tile).all(|ends| is_on_left(ends.map(Place::from)))
}
