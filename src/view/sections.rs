//! The profile of each cell that has a section, how it stands at each node, and where neighbours join.
//!
//! A *frame* is a [`Station`] at a node, with its origin measured from that node. On a surface, the cell's shape
//! functions give the frame of any other point exactly.
//!
//! Each flat cell of a curved shell has its own normal, so their thick pieces would gape:
//!
//! ```text
//!    ____ . ____          Cells whose frames at a node are nearly alike share a *joint* there. The page draws them
//!   /____\ /____\         with the mean of those frames, and gives coordinates from their own.
//! ```

use std::collections::HashMap;

use rustc_hash::FxHashMap;

use super::profile::{Profile, Sort};
use crate::cloud::Placer;
use crate::element::{CellType, Vector};
use crate::model::{Section, Station};

/// The origin, u and v, end to end.
pub(super) type Frame = [f32; 9];

pub(super) fn frame_of(Station { origin, u, v }: Station) -> Frame {
    // Adding zero turns -0 into 0, which packs better.
    std::array::from_fn(|rank| [origin, u, v][rank / 3][rank % 3] as f32 + 0.0)
}

#[derive(Default)]
pub(super) struct Sections {
    /// No two are alike.
    pub profiles: Vec<Profile>,
    of_cell: FxHashMap<u32, Placing>,
    /// For each node of each cell in turn.
    frames: Vec<Frame>,
    joints: Vec<Joint>,
}

#[derive(Clone, Copy)]
struct Placing {
    profile: usize,
    /// Where its nodes start in `frames` and `joints`.
    start: usize,
    node_count: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Joint {
    /// Among all joints.
    pub number: u32,
    /// Among those at its node.
    pub rank: u32,
}

/// The first cell at a joint, which later ones are compared with.
struct Founder {
    profile: usize,
    element: usize,
    /// Its place in `frames`.
    corner: usize,
}

impl Sections {
    pub fn new(placer: &Placer, cells: &[u32]) -> Self {
        let Placer { mesh, model } = placer;
        let mut sections = Self::default();
        let mut of_element: HashMap<(usize, CellType), Option<usize>> = HashMap::new();
        let mut by_content: HashMap<String, usize> = HashMap::new();
        let mut founders: FxHashMap<u32, Vec<Founder>> = FxHashMap::default();
        let mut nodes = Vec::new();
        for &cell in cells {
            let Some(element) = model.position(cell) else { continue };
            let kind = mesh.cells.kind(cell);
            let profile = *of_element.entry((element, kind)).or_insert_with(|| {
                let profile = Profile::new(&model.elements[element], kind, model.is_complete)?;
                Some(*by_content.entry(serde_json::to_string(&profile).ok()?).or_insert_with(|| {
                    sections.profiles.push(profile);
                    sections.profiles.len() - 1
                }))
            });
            let Some(profile) = profile else { continue };
            mesh.gather(cell, &mut nodes);
            let Some(placed) = model.place(mesh, cell, &nodes) else { continue };

            let start = sections.frames.len();
            sections.of_cell.insert(cell, Placing { profile, start, node_count: nodes.len() });
            for (&node, &reference) in mesh.cells.nodes(cell).iter().zip(kind.reference_nodes()) {
                let mut station = placed.station(reference, Vector::zeros());
                if let (Sort::Plate, Section::Shell(shell)) = (sections.profiles[profile].sort, &placed.element.section)
                {
                    station.u *= shell.thickness.at(mesh.mean_of(mesh.cells.nodes(cell)).into(), 0.0);
                }
                let own = Founder { profile, element, corner: sections.frames.len() };
                sections.frames.push(frame_of(station));
                let joint = sections.join(own, founders.entry(node).or_default(), kind);
                sections.joints.push(joint);
            }
        }
        sections
    }

    fn join(&self, own: Founder, founders: &mut Vec<Founder>, kind: CellType) -> Joint {
        // A mean of two beams' axes would turn their fibres.
        let turn = if kind.dimension() == 2 { 0.5 } else { 0.02 };
        let fits = |other: &Founder| {
            // One element's thickness may be a function, but two elements with unlike offsets must stay apart.
            let stretch = if other.element == own.element { 0.1 } else { 1e-3 };
            other.profile == own.profile
                && are_alike(&self.frames[other.corner], &self.frames[own.corner], turn, stretch)
        };
        let rank = founders.iter().position(fits).unwrap_or(founders.len());
        if rank == founders.len() {
            founders.push(own);
        }
        Joint { number: founders[rank].corner as u32, rank: rank as u32 }
    }

    /// The rank of a cell's profile.
    pub fn profile_of(&self, cell: u32) -> Option<usize> {
        self.of_cell.get(&cell).map(|placing| placing.profile)
    }

    /// One for each of a cell's nodes, or none.
    pub fn frames(&self, cell: u32) -> &[Frame] {
        self.of_cell.get(&cell).map_or(&[], |placing| &self.frames[placing.start..][..placing.node_count])
    }

    /// One for each of a cell's nodes, or none.
    pub fn joints(&self, cell: u32) -> &[Joint] {
        self.of_cell.get(&cell).map_or(&[], |placing| &self.joints[placing.start..][..placing.node_count])
    }
}

/// Whether each vector of one frame is within the share `turn` of the other's, and its length within `stretch`.
fn are_alike(ours: &Frame, theirs: &Frame, turn: f32, stretch: f32) -> bool {
    let vectors = |frame: &Frame, first: usize| nalgebra::Vector3::from_column_slice(&frame[first..first + 3]);
    [0, 3, 6].into_iter().all(|first| {
        let [ours, theirs] = [ours, theirs].map(|frame| vectors(frame, first));
        let length = ours.norm().max(theirs.norm());
        (ours - theirs).norm() <= turn * length && (ours.norm() - theirs.norm()).abs() <= stretch * length
    })
}
