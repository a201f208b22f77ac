//! The facets of a cell: the outside of its pieces, each of which is a patch of the cell times a tile of its section.
//!
//! ```text
//!   a shell                         a pipe or a beam                a volume
//!     ____________
//!    /_____/_____/|  <- caps          ___________                   Each face is shared among the points
//!   /_____/_____/||                  (_____(_____()  <- ends        that are nearest to it.
//!   |_____|_____|/   <- walls           ^ flanks
//!   |_____|_____|
//! ```
//!
//! A corner is at a *station* of the reference cell and a *place* in the section. Walls, ends and a volume's facets lie
//! on a *side* of the cell, where a neighbour may hide them.

use std::collections::HashMap;

use serde::Serialize;

use super::outline::open_edges;
use super::profile::{Profile, Sort};
use crate::cloud::{nearest_part, partition, patch};
use crate::element::{CellType, Rule, Vector};

type Reference = [f64; 3];
type Place = [f64; 2];

const CENTRE: Place = [0.0; 2];
/// A surface with no thickness is seen on the volume that it lies on, and a line on that surface.
const THIN_LIFT: u8 = 1;
const LINE_LIFT: u8 = 2;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Form {
    /// For each station, the share of each node.
    pub shapes: Vec<Vec<f64>>,
    /// The same without the centre node, where COQUE_3D has no translation. Empty if the cell has none.
    rim_shapes: Vec<Vec<f64>>,
    pub places: Vec<[f32; 2]>,
    pub facets: Vec<Facet>,
    /// How many of those are on each side.
    pub sides: Vec<usize>,
    /// For each Gauss point, the share of each node.
    pub point_shapes: Vec<Vec<f64>>,
    /// Whether its rows stand at their sub-points, and not on the mesh.
    pub is_placed: bool,
    /// Whether the drawing has the frames of its Gauss points.
    pub has_posts: bool,
    /// The tiles that are drawn.
    #[serde(skip)]
    pub tiles: Vec<usize>,
}

/// A convex polygon; or a line or a point, for a cell that is no more than that.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Facet {
    /// `None` where it stands for all the points of the cell.
    pub point: Option<usize>,
    pub tile: usize,
    pub side: Option<usize>,
    lift: u8,
    /// The ranks of a station and of a place.
    pub corners: Vec<[usize; 2]>,
    /// The corners from which a line of the mesh runs to the next.
    lines: Vec<usize>,
}

/// What a form is made from.
pub(super) struct Recipe<'a> {
    pub kind: CellType,
    /// The points that share the cell among them. `None` leaves it in one piece.
    pub rule: Option<&'a Rule>,
    pub profile: Option<&'a Profile>,
    /// The tiles to draw, ascending.
    pub tiles: Vec<usize>,
    /// The points of a volume whose pieces are cut away.
    pub cut: &'a [usize],
}

/// The part of a line, a surface or a face that one point stands for.
struct Patch {
    point: Option<usize>,
    corners: Vec<Reference>,
    /// For each edge, the side of the whole that it lies on.
    borders: Vec<Option<usize>>,
}

struct Builder<'a> {
    recipe: &'a Recipe<'a>,
    form: Form,
    stations: HashMap<[i64; 3], usize>,
    places: HashMap<[u32; 2], usize>,
}

impl Form {
    pub fn new(recipe: &Recipe) -> Self {
        let form = Self { tiles: recipe.tiles.clone(), ..Self::default() };
        let mut builder = Builder { recipe, form, stations: HashMap::new(), places: HashMap::new() };
        match (recipe.kind.dimension(), recipe.profile) {
            (3, _) => builder.volume(),
            (2, Some(profile)) if profile.sort != Sort::Grid => builder.thick_surface(profile),
            (2, _) => builder.thin_surface(),
            (1, Some(profile)) if profile.sort == Sort::Shell => builder.meridian(profile),
            (1, Some(profile)) if profile.has_area() => builder.bar(profile),
            _ => builder.stroke(),
        }
        builder.form
    }

    /// A polygon or a polyhedron, which has no reference cell: its stations are its nodes.
    pub fn of_faces(node_count: usize, faces: &[Vec<usize>], is_volume: bool) -> Self {
        let mut form = Self { places: vec![[0.0; 2]], ..Self::default() };
        for station in 0..node_count {
            form.shapes.push((0..node_count).map(|node| f64::from(node == station)).collect());
        }
        for (rank, face) in faces.iter().enumerate() {
            form.facets.push(Facet {
                point: None,
                tile: 0,
                side: is_volume.then_some(rank),
                lift: if is_volume { 0 } else { THIN_LIFT },
                corners: face.iter().map(|&node| [node, 0]).collect(),
                lines: (0..face.len()).collect(),
            });
        }
        form
    }
}

impl Patch {
    /// A facet with no corner yet.
    fn facet(&self, tile: usize, side: Option<usize>, lift: u8, lines: Vec<usize>) -> Facet {
        Facet { point: self.point, tile, side, lift, corners: Vec::new(), lines }
    }

    fn lines(&self) -> Vec<usize> {
        (0..self.borders.len()).filter(|&edge| self.borders[edge].is_some()).collect()
    }

    fn at(&self, place: Place) -> Vec<(Reference, Place)> {
        self.corners.iter().map(|&corner| (corner, place)).collect()
    }
}

impl Builder<'_> {
    fn volume(&mut self) {
        let linear = self.recipe.kind.linear();
        for (side, face) in linear.faces().iter().enumerate() {
            let whole: Vec<Reference> = face.nodes.iter().map(|&node| linear.reference_nodes()[node]).collect();
            for patch in self.patches(&whole) {
                self.add(patch.facet(0, Some(side), 0, patch.lines()), &patch.at(CENTRE));
            }
        }
        let Some(rule) = self.recipe.rule else { return };
        for point in self.points() {
            for corners in self.recipe.cut.iter().filter_map(|&other| partition(rule, point, other)) {
                let patch = Patch { point: Some(point), corners, borders: Vec::new() };
                self.add(patch.facet(0, None, 0, Vec::new()), &patch.at(CENTRE));
            }
        }
    }

    fn thin_surface(&mut self) {
        for patch in self.patches(self.recipe.kind.linear().reference_nodes()) {
            self.add(patch.facet(0, None, THIN_LIFT, patch.lines()), &patch.at(CENTRE));
        }
    }

    fn thick_surface(&mut self, profile: &Profile) {
        let tiles = &self.recipe.tiles;
        let whole = self.recipe.kind.linear().reference_nodes();
        for patch in self.patches(whole) {
            for stack in tiles.chunk_by(|below, above| below + 1 == *above) {
                for (tile, end) in [(stack[0], 0), (stack[stack.len() - 1], 1)] {
                    self.add(patch.facet(tile, None, 0, patch.lines()), &patch.at(profile.tiles[tile][end]));
                }
            }
            for edge in patch.lines() {
                let from = patch.corners[edge];
                let to = patch.corners[(edge + 1) % patch.corners.len()];
                for &tile in tiles {
                    let [low, high] = [0, 1].map(|end| profile.tiles[tile][end]);
                    let starts_layer = tile > 0 && tile % 3 == 0;
                    let lines = [starts_layer.then_some(0), whole.contains(&from).then_some(3)];
                    let wall = patch.facet(tile, patch.borders[edge], 0, lines.into_iter().flatten().collect());
                    self.add(wall, &[(from, low), (to, low), (to, high), (from, high)]);
                }
            }
        }
    }

    /// An axisymmetric shell, which is a strip in its plane.
    fn meridian(&mut self, profile: &Profile) {
        for patch in self.stretches() {
            let [from, to] = [patch.corners[0], patch.corners[1]];
            for &tile in &self.recipe.tiles {
                let [low, high] = [0, 1].map(|end| profile.tiles[tile][end]);
                let strip = patch.facet(tile, None, THIN_LIFT, rings(&patch));
                self.add(strip, &[(from, low), (from, high), (to, high), (to, low)]);
            }
        }
    }

    /// A pipe or a fibre beam.
    fn bar(&mut self, profile: &Profile) {
        let edges = open_edges(&profile.tiles, &self.recipe.tiles);
        for patch in self.stretches() {
            let [from, to] = [patch.corners[0], patch.corners[1]];
            for edge in &edges {
                let [left, right] = edge.ends;
                let flank = patch.facet(edge.tile, None, profile.lifts[edge.tile], rings(&patch));
                self.add(flank, &[(from, left), (from, right), (to, right), (to, left)]);
            }
            for end in patch.lines() {
                for &tile in &self.recipe.tiles {
                    let corners: Vec<_> = profile.tiles[tile].iter().map(|&at| (patch.corners[end], at)).collect();
                    let lines = (0..corners.len()).collect();
                    self.add(patch.facet(tile, Some(end), profile.lifts[tile], lines), &corners);
                }
            }
        }
    }

    fn stroke(&mut self) {
        let point = Patch { point: None, corners: vec![[0.0; 3]], borders: Vec::new() };
        let patches = if self.recipe.kind.dimension() == 0 { vec![point] } else { self.stretches() };
        for patch in patches {
            for &tile in &self.recipe.tiles {
                let place = self.recipe.profile.map_or(CENTRE, |profile| profile.places[tile]);
                self.add(patch.facet(tile, None, LINE_LIFT, Vec::new()), &patch.at(place));
            }
        }
    }

    /// The points that get a patch: of those at one place, as MATER has, only the first.
    fn points(&self) -> Vec<usize> {
        let points = self.recipe.rule.map_or(&[][..], |rule| &rule.points);
        let is_near =
            |one: usize, other: usize| (Vector::from(points[one]) - Vector::from(points[other])).norm() < 1e-9;
        let is_first = |point: usize| !(0..point).any(|earlier| is_near(point, earlier));
        (0..points.len()).filter(|&point| is_first(point) && !self.recipe.cut.contains(&point)).collect()
    }

    /// Of a polygon in the reference cell.
    fn patches(&self, whole: &[Reference]) -> Vec<Patch> {
        let patch = |point: Option<usize>, corners: Vec<Reference>| {
            let border = |edge: usize| side_of(whole, [corners[edge], corners[(edge + 1) % corners.len()]]);
            Patch { point, borders: (0..corners.len()).map(border).collect(), corners }
        };
        let Some(rule) = self.recipe.rule else { return vec![patch(None, whole.to_vec())] };
        let of_point = |point: usize| Some(patch(Some(point), nearest_part(whole, rule, point)?));
        self.points().into_iter().filter_map(of_point).collect()
    }

    /// Of a line. Their borders are those of their two ends.
    fn stretches(&self) -> Vec<Patch> {
        let whole = CellType::Seg2.reference_nodes();
        let stretch = |point: Option<usize>, corners: Vec<Reference>| {
            let borders = (0..2).map(|end| (corners[end] == whole[end]).then_some(end)).collect();
            Patch { point, corners, borders }
        };
        let Some(rule) = self.recipe.rule else { return vec![stretch(None, whole.to_vec())] };
        self.points().into_iter().map(|point| stretch(Some(point), patch(rule, point))).collect()
    }

    fn add(&mut self, mut facet: Facet, corners: &[(Reference, Place)]) {
        let kind = self.recipe.kind;
        let shapes = |of: CellType, at: Reference| of.shapes(at)[..kind.node_count()].to_vec();
        for &(reference, place) in corners {
            let station = *self.stations.entry(reference.map(|x| (x * 1e9).round() as i64)).or_insert_with(|| {
                self.form.shapes.push(shapes(kind, reference));
                self.form.rim_shapes.extend(kind.without_centre().map(|rim| shapes(rim, reference)));
                self.form.shapes.len() - 1
            });
            let place = place.map(|x| x as f32);
            let place = *self.places.entry(place.map(f32::to_bits)).or_insert_with(|| {
                self.form.places.push(place);
                self.form.places.len() - 1
            });
            facet.corners.push([station, place]);
        }
        self.form.facets.push(facet);
    }
}

/// The lines of a quadrangle along a stretch: those at the ends of its cell.
fn rings(stretch: &Patch) -> Vec<usize> {
    stretch.lines().into_iter().map(|end| 2 * end).collect()
}

/// The edge of `polygon` that both ends lie on.
fn side_of(polygon: &[Reference], ends: [Reference; 2]) -> Option<usize> {
    (0..polygon.len()).find(|&side| {
        let from = Vector::from(polygon[side]);
        let along = Vector::from(polygon[(side + 1) % polygon.len()]) - from;
        ends.iter().all(|&end| along.cross(&(Vector::from(end) - from)).norm() < 1e-7)
    })
}
