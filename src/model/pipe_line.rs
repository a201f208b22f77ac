//! Carrying the generatrix, the origin of a pipe's angles, along each line of pipe cells.
//!
//! A line runs from an end or a branch to the next. The generatrix is given at one of its ends, or else is code_aster's
//! default at its start. At each cell it is projected on the section, and in an elbow it turns with the tangent.

use std::collections::HashMap;

use nalgebra::Rotation3;

use super::{Bend, Generatrix, Model, Section};
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::element::Vector;
use crate::mesh::Mesh;

struct Network<'a> {
    mesh: &'a Mesh,
    bends: HashMap<u32, Bend>,
    /// The pipe cells that end at each node.
    meeting: HashMap<u32, Vec<u32>>,
    report: &'a Report,
}

/// The network, and its cells.
fn survey<'a>(mesh: &'a Mesh, model: &Model, report: &'a Report) -> Result<(Network<'a>, Vec<u32>)> {
    let mut network = Network { mesh, bends: HashMap::new(), meeting: HashMap::new(), report };
    let mut cells = Vec::new();
    let mut nodes = Vec::new();
    for cell in 0..mesh.cells.len() as u32 {
        if let Some(Section::Pipe(pipe)) = model.element(cell).map(|element| &element.section) {
            mesh.gather(cell, &mut nodes);
            ensure!(nodes[0] != nodes[1], "pipe cell {} has no length", mesh.cell_name(cell));
            network.bends.insert(cell, Bend::new(&nodes, pipe.precision));
            for node in network.ends(cell) {
                network.meeting.entry(node).or_default().push(cell);
            }
            cells.push(cell);
        }
    }
    Ok((network, cells))
}

impl Model {
    /// What a user would give at the start of each line, to get the generatrices that a file stores.
    pub fn inferred_generatrices(&self, mesh: &Mesh, report: &Report) -> Result<Vec<Generatrix>> {
        let (network, cells) = survey(mesh, self, report)?;
        let at_start = |&first: &u32| {
            let line = network.line_from(first);
            let straight = line.iter().position(|cell| network.bends[cell].normal.is_none())?;
            let back = |vector, cell| network.bends[cell].carry(vector, 1.0, -1.0);
            Some(Generatrix {
                node: network.ends(first)[0],
                vector: line[..straight].iter().rfold(self.generatrices[&line[straight]], back),
            })
        };
        Ok(cells.iter().filter(|&&cell| network.neighbour(cell, 0).is_none()).filter_map(at_start).collect())
    }
}

/// A generatrix that the user gave at a node.
struct Given {
    vector: Vector,
    is_used: bool,
}

/// The generatrix of every pipe cell, at its middle.
pub(super) fn generatrices(mesh: &Mesh, model: &Model, report: &Report) -> Result<HashMap<u32, Vector>> {
    let (network, cells) = survey(mesh, model, report)?;
    network.warn_of_cuts(&cells);
    let mut given = HashMap::new();
    for &Generatrix { node, vector } in &model.given {
        given.insert(node, Given { vector, is_used: false });
    }
    // Open lines first; what remains is closed loops, opened at a given generatrix if they have one.
    let open = cells.iter().filter(|&&cell| network.neighbour(cell, 0).is_none());
    let marked: Vec<u32> = cells.iter().copied().filter(|&cell| given.contains_key(&network.ends(cell)[0])).collect();
    let mut found = HashMap::with_capacity(cells.len());
    for &first in open.chain(&marked).chain(&cells) {
        if !found.contains_key(&first) {
            network.orient(&network.line_from(first), &mut given, &mut found)?;
        }
    }
    if let Some(unused) = model.given.iter().find(|generatrix| !given[&generatrix.node].is_used) {
        let is_inside = network.meeting.contains_key(&unused.node);
        let place = if is_inside { "inside a line" } else { "at the end of no pipe cell" };
        let node = mesh.node_name(unused.node);
        bail!("a generatrix is given at node {node}, which is {place}; expected the end of a line");
    }
    Ok(found)
}

impl Network<'_> {
    fn ends(&self, cell: u32) -> [u32; 2] {
        let nodes = self.mesh.cells.nodes(cell);
        [nodes[0], nodes[1]]
    }

    /// The cell that continues this one at an end: the only other one there, running the same way.
    fn neighbour(&self, cell: u32, end: usize) -> Option<u32> {
        let node = self.ends(cell)[end];
        let [a, b] = self.meeting[&node][..] else { return None };
        Some(if a == cell { b } else { a }).filter(|&other| self.ends(other)[1 - end] == node)
    }

    fn line_from(&self, first: u32) -> Vec<u32> {
        std::iter::successors(Some(first), |&cell| self.neighbour(cell, 1).filter(|&next| next != first)).collect()
    }

    fn warn_of_cuts(&self, cells: &[u32]) {
        let ends = cells
            .iter()
            .flat_map(|&cell| [(cell, 0), (cell, 1)])
            .filter(|&(cell, end)| self.neighbour(cell, end).is_none());
        let mut cuts: Vec<u32> =
            ends.map(|(cell, end)| self.ends(cell)[end]).filter(|node| self.meeting[node].len() > 1).collect();
        cuts.sort_unstable();
        cuts.dedup();
        if !cuts.is_empty() {
            self.report.warn(format!(
                "pipes branch or change direction at {}, which code_aster does not handle; each stretch is taken as \
                 a line, with its own generatrix",
                names::list(cuts.iter().map(|&node| self.mesh.node_name(node)))
            ));
        }
    }

    fn orient(&self, line: &[u32], given: &mut HashMap<u32, Given>, found: &mut HashMap<u32, Vector>) -> Result<()> {
        let first = self.ends(line[0])[0];
        let last = self.ends(line[line.len() - 1])[1];
        let name = |node| self.mesh.node_name(node);
        if self.neighbour(line[0], 0).is_some() {
            self.report.warn(format!(
                "a pipe is a closed loop, which code_aster does not handle; it is opened at node {}",
                name(first)
            ));
        }
        let is_free_end = |node: u32| self.meeting[&node].len() == 1;
        let is_twice = first != last && [first, last].iter().all(|node| given.contains_key(node) && is_free_end(*node));
        ensure!(!is_twice, "a generatrix is given at both {} and {}, expected one per line", name(first), name(last));
        let mut take = |node| {
            let Given { vector, is_used } = given.get_mut(&node)?;
            *is_used = true;
            Some(*vector)
        };
        // Each cell is entered at this reference abscissa: -1 from the first end, and 1 from the last.
        let (mut vector, entry) = match (take(first), take(last)) {
            (Some(vector), _) => (vector, -1.0),
            (None, Some(vector)) => (vector, 1.0),
            (None, None) => (default(self.mesh.point(self.ends(line[0])[1]) - self.mesh.point(first)), -1.0),
        };
        let mut previous: Option<Vector> = None;
        for rank in 0..line.len() {
            let cell = line[if entry < 0.0 { rank } else { line.len() - 1 - rank }];
            let bend = self.bends[&cell];
            let tangent = self.bends[&cell].tangent(entry);
            vector = match ((vector - tangent * vector.dot(&tangent)).try_normalize(1e-8 * vector.norm()), previous) {
                (Some(projected), _) => projected,
                (None, Some(previous)) => {
                    let cell = self.mesh.cell_name(cell);
                    self.report.warn(format!(
                        "the generatrix meets pipe cell {cell} along its axis; it is turned with the corner"
                    ));
                    Rotation3::rotation_between(&previous, &tangent).map_or(vector, |turn| turn * vector)
                }
                (None, None) => bail!(
                    "the generatrix is along pipe cell {}, expected a vector across it",
                    self.mesh.cell_name(cell)
                ),
            };
            found.insert(cell, bend.carry(vector, entry, 0.0));
            vector = bend.carry(vector, entry, -entry);
            previous = Some(bend.tangent(-entry));
        }
        Ok(())
    }
}

/// code_aster's choice, whose threshold is in the mesh's units.
fn default(chord: Vector) -> Vector {
    let horizontal = Vector::new(-chord.y, chord.x, 0.0);
    if horizontal.norm() >= 1e-4 { horizontal } else { Vector::new(0.0, -chord.z, chord.y) }
}
