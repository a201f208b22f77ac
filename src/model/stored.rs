//! Joining a user's model with the sections that a result file stores.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Beam, Element, FibreGroup, Model, Section};
use crate::base::error::{Result, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::element::Vector;
use crate::mesh::Mesh;

/// Whose section counts on a cell where a model and a file differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Authority {
    /// code_aster wrote it.
    File,
    /// The file holds several results, and keeps only the sizes that were written last.
    Model,
}

impl Authority {
    /// The warning for the `cells` where the two differ.
    fn verdict(self, cells: &str) -> String {
        match self {
            Self::File => format!("the model differs from the sections in the file, which are used, on cells {cells}"),
            Self::Model => format!(
                "the model differs from the sections in the file on cells {cells}. The model's are used, since a file \
                 of several results keeps only the sections written last: check that it is the field's model"
            ),
        }
    }
}

impl Model {
    /// The file says where the sub-points are. This model adds what files lack: modelisations, fibre groups, areas, and
    /// the plies and the axes of shells.
    pub fn with_stored(mut self, stored: &Self, authority: Authority, mesh: &Mesh, report: &Report) -> Result<Self> {
        let mut differing = Vec::new();
        for (theirs, cells) in stored.elements.iter().zip(stored.cells_by_element()) {
            let mut by_ours: BTreeMap<Option<usize>, Vec<u32>> = BTreeMap::new();
            for cell in cells {
                by_ours.entry(self.position(cell)).or_default().push(cell);
            }
            for (ours, cells) in by_ours {
                let ours = ours.map(|ours| &self.elements[ours]).filter(|ours| !matches!(ours.section, Section::Plain));
                let Some(ours) = ours else {
                    self.take_stored(stored, mesh, theirs.clone(), &cells);
                    continue;
                };
                if ours.gap().is_some() {
                    if authority == Authority::File {
                        let element = Element { modelisation: ours.modelisation.clone(), ..theirs.clone() };
                        self.take_stored(stored, mesh, element, &cells);
                    }
                    continue;
                }
                ensure!(
                    ours.sub_points.len() == theirs.sub_points.len(),
                    "cell {} has {} sub-points in the file, but {} in the model",
                    mesh.cell_name(cells[0]),
                    theirs.sub_points.len(),
                    ours.sub_points.len()
                );
                // Beside grids, the file also has sections for membranes, which they do not move.
                if !ours.modelisation.nature().has_sub_points() {
                    continue;
                }
                let mut taken = Vec::new();
                for cell in cells {
                    let agrees = self.agrees(stored, mesh, cell);
                    if !agrees {
                        differing.push(mesh.cell_name(cell));
                    }
                    if agrees || authority == Authority::File {
                        taken.push(cell);
                    }
                }
                self.take_stored(stored, mesh, join(ours, theirs), &taken);
            }
        }
        if !differing.is_empty() {
            report.warn(authority.verdict(&names::list(differing)));
        }
        Ok(self)
    }

    fn take_stored(&mut self, stored: &Self, mesh: &Mesh, element: Element, cells: &[u32]) {
        self.set(mesh, element, cells);
        for cell in cells {
            if let Some(&generatrix) = stored.generatrices.get(cell) {
                self.set_generatrix(*cell, generatrix);
            }
        }
    }

    fn agrees(&self, other: &Self, mesh: &Mesh, cell: u32) -> bool {
        let [mut ours, mut theirs] = [self, other].map(|model| model.arms(mesh, cell));
        // A file does not have a shell's plies, so only its two faces are compared.
        if matches!(self.element(cell).map(|element| &element.section), Some(Section::Shell(_))) {
            for arms in [&mut ours, &mut theirs] {
                *arms = arms.first().into_iter().chain(arms.last()).copied().collect();
            }
        }
        are_close(&ours, &theirs, 1e-5)
    }

    /// From the centre of a cell to each of the sub-points there.
    pub(super) fn arms(&self, mesh: &Mesh, cell: u32) -> Vec<Vector> {
        let mut nodes = Vec::new();
        mesh.gather(cell, &mut nodes);
        let Some(placed) = self.place(mesh, cell, &nodes) else { return Vec::new() };
        let station = placed.station(mesh.cells.kind(cell).reference_centre(), Vector::zeros());
        placed.element.sub_points.iter().map(|sub_point| station.at(sub_point.at)).collect()
    }
}

/// To within a share of the longest.
pub(super) fn are_close(ours: &[Vector], theirs: &[Vector], share: f64) -> bool {
    let size = theirs.iter().map(|arm| arm.norm()).fold(0.0, f64::max);
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| (a - b).norm() <= share * size)
}

/// The model's groups, with their names and areas, and with each fibre where the file has it.
fn at_stored_places(given: &Beam, stored: &Beam) -> Vec<Arc<FibreGroup>> {
    if given.groups.is_empty() {
        return stored.groups.clone();
    }
    let mut places = stored.fibres().map(|fibre| fibre.at);
    let mut groups = Vec::new();
    for given in &given.groups {
        let mut group = FibreGroup::clone(given);
        for (fibre, place) in group.fibres.iter_mut().zip(&mut places) {
            if fibre.at != place {
                fibre.at = place;
                fibre.outline.clear();
            }
        }
        groups.push(Arc::new(group));
    }
    groups
}

fn join(ours: &Element, theirs: &Element) -> Element {
    let mut joined = Element { modelisation: ours.modelisation.clone(), ..theirs.clone() };
    match (&mut joined.section, &ours.section) {
        (Section::Shell(shell), Section::Shell(given)) => {
            shell.direction = given.direction;
            shell.plies = given.plies.clone();
            joined.sub_points = joined.section.sub_points().into();
        }
        (Section::Grid(grid), Section::Grid(given)) => {
            *grid = super::Grid { offset: grid.offset.clone(), ..given.clone() }
        }
        (Section::Pipe(pipe), Section::Pipe(given)) => {
            (pipe.has_tilted_rings, pipe.precision) = (given.has_tilted_rings, given.precision)
        }
        (Section::Beam(beam), Section::Beam(given)) => {
            beam.groups = at_stored_places(given, beam);
            joined.sub_points = joined.section.sub_points().into();
        }
        _ => return theirs.clone(),
    }
    joined
}
