//! The mesh and the drawings, as the script is given them. See `page/types.js`.

use std::collections::HashMap;

use serde::Serialize;

use super::drawing::Drawing;
use super::form::Form;
use super::pack::{Pack, Packed};
use super::profile::Profile;
use super::scene::Scene;
use crate::element::Vector;
use crate::format::table::{Labeller, Named};
use crate::mesh::{Families, Group, Mesh};

/// The groups that each node is in: those of its cells, and its own.
pub(super) struct NodeGroups {
    names: Vec<String>,
    pub families: Families,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct MeshData<'a> {
    origin: [f64; 3],
    unit: &'a str,
    nodes: Vec<Packed>,
    node_names: Names,
    node_groups: Membership<'a>,
    sizes: Packed,
    connectivity: Packed,
    cell_names: Names,
    cell_groups: Membership<'a>,
    elements: Vec<String>,
    cell_elements: Packed,
    profiles: &'a [Profile],
    cell_profiles: Packed,
    frames: Vec<Packed>,
    frame_ranks: Packed,
    joints: Packed,
    inner_cells: usize,
}

/// As the table has them.
#[derive(Serialize)]
#[serde(untagged)]
enum Names {
    Numbered { prefix: String, numbers: Packed },
    Listed(Vec<String>),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Membership<'a> {
    names: Vec<&'a str>,
    families: &'a [Vec<usize>],
    family_of: Packed,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DrawingData<'a> {
    location: &'static str,
    layouts: Vec<LayoutData<'a>>,
    entity_layouts: Packed,
    forms: &'a [Form],
    cell_forms: Packed,
    covers: Packed,
    posts: Vec<Packed>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct LayoutData<'a> {
    points: usize,
    sub_points: usize,
    kept: Option<&'a [u32]>,
}

impl NodeGroups {
    /// They take time to find, and only a field on nodes needs them.
    pub fn new(mesh: &Mesh, are_needed: bool) -> Self {
        if !are_needed {
            return Self { names: Vec::new(), families: Families::none() };
        }
        let both = mesh.cell_groups_at_nodes().into_iter().chain(mesh.node_groups.iter().cloned());
        let groups = Group::collect(both.map(|group| (group.name, group.members)));
        Self {
            families: Families::new(mesh.nodes.len(), &groups),
            names: groups.into_iter().map(|one| one.name).collect(),
        }
    }
}

impl<'a> MeshData<'a> {
    pub fn new(scene: &'a Scene, node_groups: &'a NodeGroups, pack: &mut Pack) -> Self {
        let Scene { placer, sections, cells, nodes, .. } = scene;
        let mesh = &placer.mesh;
        let origin = origin(scene.bounds());
        let positions: Vec<[f32; 3]> = nodes.iter().map(|&node| (mesh.point(node) - origin).cast().into()).collect();

        let mut rank_of_node = vec![0; mesh.nodes.len()];
        for (rank, &node) in (0..).zip(nodes) {
            rank_of_node[node as usize] = rank;
        }
        let connectivity = cells.iter().flat_map(|&cell| mesh.cells.nodes(cell));
        let usual_size = cells.get(cells.len() / 2).map_or(1, |&cell| mesh.cells.nodes(cell).len());
        let of_cells = |number: &dyn Fn(u32) -> usize| cells.iter().map(|&cell| number(cell) as u32).collect();
        // A flat cell has the same frame at all its nodes.
        let mut frames = Vec::new();
        let mut frame_ranks = Vec::new();
        for &frame in cells.iter().flat_map(|&cell| sections.frames(cell)) {
            if frames.last() != Some(&frame) {
                frames.push(frame);
            }
            frame_ranks.push(frames.len() as u32 - 1);
        }
        let joints = cells.iter().flat_map(|&cell| sections.joints(cell)).map(|joint| joint.rank);

        let labeller = Labeller::new(placer, false);
        let own_cells = cells.iter().filter(|&&cell| (cell as usize) < scene.own_cells);
        let (elements, cell_elements) = elements(scene);
        Self {
            origin: origin.into(),
            unit: mesh.units.first().map_or("", |unit| known_unit(unit)),
            nodes: pack.columns(&positions, &[]),
            node_names: Names::new(nodes.iter().map(|&node| labeller.node(node)), pack),
            node_groups: Membership {
                names: node_groups.names.iter().map(String::as_str).collect(),
                families: &node_groups.families.groups,
                family_of: pack.words(nodes.iter().map(|&node| node_groups.families.of(node)).collect(), &[]),
            },
            sizes: pack.words(of_cells(&|cell| mesh.cells.nodes(cell).len()), &[]),
            connectivity: pack.words(connectivity.map(|&node| rank_of_node[node as usize]).collect(), &[usual_size]),
            cell_names: Names::new(own_cells.map(|&cell| labeller.cell(cell)), pack),
            cell_groups: Membership {
                names: Group::names(&scene.groups),
                families: &scene.families.groups,
                family_of: pack.words(of_cells(&|cell| scene.families.of(cell) as usize), &[]),
            },
            elements,
            cell_elements: pack.words(cell_elements, &[]),
            profiles: &sections.profiles,
            cell_profiles: pack.words(of_cells(&|cell| sections.profile_of(cell).map_or(0, |rank| rank + 1)), &[]),
            frames: pack.columns(&frames, &[]),
            frame_ranks: pack.words(frame_ranks, &[]),
            joints: pack.words(joints.collect(), &[]),
            inner_cells: scene.inner.len(),
        }
    }
}

/// code_aster knows no unit, and says so where one would be.
pub(super) fn known_unit(unit: &str) -> &str {
    if matches!(unit.trim(), "INCONNU" | "INCONNUE") { "" } else { unit.trim() }
}

/// Zero, but along an axis where the structure is so far out that single precision would spoil its shape.
fn origin([low, high]: [Vector; 2]) -> Vector {
    let size = (high - low).amax();
    low.zip_map(&high, |low, high| if low.abs().min(high.abs()) > 2.0 * size { low } else { 0.0 })
}

/// Such as `DKT QUAD4`, and the rank of each cell's among them.
fn elements(scene: &Scene) -> (Vec<String>, Vec<u32>) {
    let mut names = Vec::new();
    let mut ranks = Vec::new();
    let mut known = HashMap::new();
    for &cell in &scene.cells {
        let modelisation = scene.placer.model.element(cell).map_or("", |element| &element.modelisation.name);
        let kind = scene.placer.mesh.cells.kind(cell);
        ranks.push(*known.entry((modelisation, kind)).or_insert_with(|| {
            names.push(format!("{modelisation} {kind}").trim().to_owned());
            names.len() as u32 - 1
        }));
    }
    (names, ranks)
}

impl Names {
    fn new(labels: impl Iterator<Item = Named>, pack: &mut Pack) -> Self {
        let names: Vec<String> = labels.map(|label| label.name).collect();
        let prefix = names.first().map_or("", |first| first.trim_end_matches(|c: char| c.is_ascii_digit()));
        let number = |name: &String| {
            let digits = name.strip_prefix(prefix).filter(|digits| !digits.starts_with(['0', '+']))?;
            digits.parse().ok()
        };
        match names.iter().map(number).collect() {
            Some(numbers) => Self::Numbered { prefix: prefix.to_owned(), numbers: pack.words(numbers, &[]) },
            None => Self::Listed(names),
        }
    }
}

impl<'a> DrawingData<'a> {
    pub fn new(scene: &Scene, drawing: &'a Drawing, pack: &mut Pack) -> Self {
        let support = &drawing.support;
        let mut layouts = Vec::new();
        for layout in support.parts().iter().map(|part| &part.layout) {
            layouts.push(LayoutData {
                points: layout.points,
                sub_points: layout.sub_points,
                kept: layout.kept.as_deref(),
            });
        }
        let layout_of = |&entity: &u32| support.find(entity).map_or(0, |slot| slot.part as u32 + 1);
        Self {
            location: support.location.name(),
            layouts,
            entity_layouts: pack.words(scene.entities(support.location).iter().map(layout_of).collect(), &[]),
            forms: &drawing.forms,
            cell_forms: pack.words(drawing.cell_forms.clone(), &[]),
            covers: pack.words(drawing.covers.clone(), &[]),
            posts: pack.columns(&drawing.posts, &[]),
        }
    }
}
