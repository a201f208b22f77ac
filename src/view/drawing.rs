//! How the rows of one support are drawn: a form for each of the page's cells, and what hides each of its sides.
//!
//! Values at Gauss points and on cells fill their patches, so nothing is averaged. Values at nodes are interpolated,
//! and there a cell is cut into patches only where that shows more: if it is curved, or if some nodes have no value.

use std::collections::HashMap;
use std::sync::Arc;

use super::form::{Form, Recipe};
use super::neighbours::faces_of;
use super::scene::Scene;
use super::sections::{Frame, frame_of};
use crate::element::{CellType, Rule, Vector};
use crate::field::{Location, Support};

pub(super) struct Drawing {
    /// On the page's nodes or cells alone.
    pub support: Arc<Support>,
    /// Whether any row may lack its value.
    pub is_sifted: bool,
    pub forms: Vec<Form>,
    /// For each of the page's cells, the rank of its form plus one, or zero if it is not drawn.
    pub cell_forms: Vec<u32>,
    /// For each side of each cell that is drawn, the family of the cell that hides it plus one, or zero.
    pub covers: Vec<u32>,
    /// The frame of each Gauss point of each line whose rows are placed. In an elbow, its nodes' would not give it.
    pub posts: Vec<Frame>,
}

/// What decides a cell's form.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    kind: CellType,
    /// Of a polygon or a polyhedron.
    faces: Vec<Vec<usize>>,
    /// The part of the support that its rows are in, or those of its first node that has any.
    part: Option<usize>,
    lacks_nodes: bool,
    /// The points whose pieces are cut away.
    cut: Vec<usize>,
    profile: Option<usize>,
    is_placed: bool,
}

impl Key {
    fn has_posts(&self) -> bool {
        self.is_placed && self.kind.dimension() == 1
    }
}

impl Drawing {
    pub fn new(scene: &Scene, support: &Support, is_sifted: bool) -> Self {
        let support = Arc::new(support.restrict(scene.entities(support.location)));
        let mut drawing = Self {
            support,
            is_sifted,
            forms: Vec::new(),
            cell_forms: Vec::new(),
            covers: Vec::new(),
            posts: Vec::new(),
        };
        let mut known: HashMap<Key, u32> = HashMap::new();
        for &cell in &scene.cells {
            let Some(key) = drawing.key(scene, cell) else {
                drawing.cell_forms.push(0);
                continue;
            };
            if key.has_posts() {
                drawing.add_posts(scene, cell);
            }
            let number = *known.entry(key).or_insert_with_key(|key| {
                drawing.forms.push(drawing.form(scene, cell, key));
                drawing.forms.len() as u32
            });
            drawing.cell_forms.push(number);
        }
        drawing.covers = drawing.covers(scene);
        drawing
    }

    /// Whether it also suits a field that is on `support`.
    pub fn suits(&self, scene: &Scene, support: &Support, is_sifted: bool) -> bool {
        let own = &self.support;
        let is_alike = |&entity: &u32| own.contains(entity) == support.contains(entity);
        (own.location, self.is_sifted) == (support.location, is_sifted)
            && scene.entities(own.location).iter().all(is_alike)
            && support.agrees_with(own)
    }

    /// The form of the page's cell of this rank.
    pub fn form_at(&self, rank: usize) -> Option<&Form> {
        self.cell_forms[rank].checked_sub(1).map(|form| &self.forms[form as usize])
    }

    fn key(&self, scene: &Scene, cell: u32) -> Option<Key> {
        let mesh = &scene.placer.mesh;
        let support = &self.support;
        let kind = mesh.cells.kind(cell);
        let nodes = mesh.cells.nodes(cell);
        let is_on_nodes = support.location == Location::Nodes;
        let slot = if is_on_nodes { nodes.iter().find_map(|&node| support.find(node)) } else { support.find(cell) };
        let is_skin = scene.skin.binary_search(&cell).is_ok();
        let is_loose_node = cell as usize >= scene.own_cells;
        let is_cut = scene.cut_cells.binary_search(&cell).is_ok();
        // In grey, these would only stand in the way.
        if slot.is_none() && (is_skin || is_loose_node || is_cut) {
            return None;
        }

        let profile = scene.sections.profile_of(cell);
        let mut is_placed = false;
        if support.location == Location::Points && slot.is_some() && profile.is_some() {
            is_placed = support.layout(cell).is_some_and(|layout| scene.placer.is_off_mesh(cell, layout));
        }
        let faces = match kind {
            CellType::Polyhedron => faces_of(mesh, cell),
            CellType::Polygon => vec![(0..nodes.len()).collect()],
            CellType::Polygon2 => vec![(0..nodes.len()).map(|rank| rank / 2 + rank % 2 * nodes.len() / 2).collect()],
            _ => Vec::new(),
        };
        let lacks_nodes = is_on_nodes && !nodes.iter().all(|&node| support.contains(node));
        let cut = if is_cut { self.points_without_rows(cell, nodes) } else { Vec::new() };
        Some(Key { kind, faces, part: slot.map(|slot| slot.part), lacks_nodes, cut, profile, is_placed })
    }

    fn points_without_rows(&self, cell: u32, nodes: &[u32]) -> Vec<usize> {
        if self.support.location == Location::Nodes {
            return (0..nodes.len()).filter(|&rank| !self.support.contains(nodes[rank])).collect();
        }
        let Some(layout) = self.support.layout(cell) else { return Vec::new() };
        (0..layout.points).filter(|&point| layout.labels().all(|label| label.point != point)).collect()
    }

    fn form(&self, scene: &Scene, cell: u32, key: &Key) -> Form {
        let kind = key.kind;
        let node_count = scene.placer.mesh.cells.nodes(cell).len();
        let layout = key.part.map(|part| &self.support.parts()[part].layout);
        let gauss = layout.and_then(|layout| layout.rule.as_deref());

        let mut form = if kind.is_poly() {
            Form::of_faces(node_count, &key.faces, kind == CellType::Polyhedron)
        } else {
            let is_by_nodes = matches!(self.support.location, Location::Nodes | Location::CellNodes);
            let lacks_rows = key.lacks_nodes || self.is_sifted || layout.is_some_and(|layout| layout.kept.is_some());
            let is_curved = kind != kind.linear();
            let nodal = Rule::new(kind, "", kind.reference_nodes().iter().map(|&node| (node, 0.0)));
            let rule = match gauss {
                Some(rule) => rule.is_placed.then_some(rule),
                None => (is_curved || is_by_nodes && lacks_rows && layout.is_some()).then_some(&nodal),
            };
            let profile = key.profile.map(|profile| &scene.sections.profiles[profile]);
            let tile_count = profile.map_or(1, |profile| profile.tiles.len());
            let tiles = match layout.filter(|layout| layout.sub_points == tile_count) {
                Some(layout) => layout.kept_sub_points().into_iter().map(|tile| tile as usize).collect(),
                None => (0..tile_count).collect(),
            };
            let mut form = Form::new(&Recipe { kind, rule, profile, tiles, cut: &key.cut });
            if gauss.is_none() && !is_by_nodes {
                // Its patches only follow its curve.
                for facet in &mut form.facets {
                    facet.point = None;
                }
            }
            form
        };
        let count_on = |side: usize| form.facets.iter().filter(|facet| facet.side == Some(side)).count();
        form.sides = (0..scene.neighbours.of(cell).len()).map(count_on).collect();
        form.is_placed = key.is_placed;
        form.has_posts = key.has_posts();
        if let Some(rule) = gauss {
            form.point_shapes = (0..rule.len()).map(|point| rule.shares(point, node_count).collect()).collect();
        }
        form
    }

    fn add_posts(&mut self, scene: &Scene, cell: u32) {
        scene.placer.visit(&self.support, &[cell], |visit| {
            let (Some(placed), Some(rule)) = (&visit.placed, &visit.layout.rule) else { return };
            for (point, &reference) in rule.points.iter().enumerate() {
                self.posts.push(frame_of(placed.gauss_station(point, reference, Vector::zeros())));
            }
        });
    }

    fn covers(&self, scene: &Scene) -> Vec<u32> {
        let mut covers = Vec::new();
        for (rank, &cell) in scene.cells.iter().enumerate() {
            let Some(form) = self.form_at(rank) else { continue };
            // A neighbour that is drawn with other layers leaves some of ours in sight.
            let hides = |other: &u32| match scene.cells.binary_search(other) {
                Ok(rank) if scene.sections.profile_of(cell).is_some() => {
                    self.form_at(rank).is_some_and(|other| std::ptr::eq(other, form) || other.tiles == form.tiles)
                }
                _ => true,
            };
            for other in scene.neighbours.of(cell) {
                covers.push(other.filter(hides).map_or(0, |other| scene.families.of(other) + 1));
            }
        }
        covers
    }
}
