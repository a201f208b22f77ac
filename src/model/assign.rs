//! Giving each cell its element, as AFFE_MODELE does, and checking that it can stand there.

use std::collections::BTreeMap;

use super::{Element, Generatrix, Grid, Model, Modelisation, Orientation, Placed, Section, Shell, pipe_line};
use crate::base::error::{Context, Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::element::{CellType, Vector};
use crate::formula::Formula;
use crate::mesh::Mesh;

/// One element and the cells that it is offered to.
pub(crate) struct Entry {
    /// Where it was written, for messages.
    pub place: String,
    /// `None` offers it to every cell.
    pub cells: Option<Vec<u32>>,
    pub modelisation: Modelisation,
    pub section: Section,
}

impl Model {
    /// A later entry replaces an earlier one on the cells that it takes.
    pub fn assign(mesh: &Mesh, entries: Vec<Entry>, given: Vec<Generatrix>, report: &Report) -> Result<Self> {
        let mut model = Self { given, is_complete: true, ..Self::default() };
        let mut refused = Vec::new();
        for entry in entries {
            let place = entry.place.clone();
            refused.extend(model.take(mesh, entry, report).at(|| place)?);
        }
        let mut left_out: BTreeMap<CellType, usize> = BTreeMap::new();
        refused.sort_unstable();
        refused.dedup();
        for cell in refused.into_iter().filter(|&cell| model.element(cell).is_none()) {
            *left_out.entry(mesh.cells.kind(cell)).or_default() += 1;
        }
        if !left_out.is_empty() {
            let counts = left_out.iter().map(|(kind, count)| format!("{count} {kind}"));
            report.warn(format!(
                "cells left out of the model, which has no modelisation for their type: {}",
                names::list(counts)
            ));
        }
        model.generatrices = pipe_line::generatrices(mesh, &model, report)?;
        Ok(model)
    }

    /// Returns the cells that have the dimension of the modelisation, but not its types.
    fn take(&mut self, mesh: &Mesh, entry: Entry, report: &Report) -> Result<Vec<u32>> {
        let Entry { modelisation, section, .. } = entry;
        section.check()?;
        let is_chosen = entry.cells.is_some();
        let offered = entry.cells.unwrap_or_else(|| mesh.all_cells());
        let mut main = Vec::new();
        let mut boundary = Vec::new();
        let mut refused = Vec::new();
        for &cell in &offered {
            let kind = mesh.cells.kind(cell);
            let is_taken = || self.element(cell).is_some_and(|element| element.modelisation.is_main(kind));
            if modelisation.is_main(kind) {
                main.push(cell);
            } else if modelisation.is_boundary(kind) {
                // "DKT everywhere" is not meant to turn the beams of an earlier entry into edges.
                boundary.extend((is_chosen || !is_taken()).then_some(cell));
            } else if modelisation.main_kinds().any(|main| main.dimension() == kind.dimension()) {
                refused.push(cell);
            }
        }
        if main.is_empty() && boundary.is_empty() || main.is_empty() && !is_chosen {
            let found = names::list(mesh.cells.by_kind(&offered).iter().map(|(kind, _)| kind));
            let found = if found.is_empty() { "no cell".to_owned() } else { found };
            bail!(
                "{} fits none of the cells: found {found}, expected {}",
                modelisation.name,
                names::list(modelisation.main_kinds())
            );
        }
        let section = without_ignored_offset(&modelisation, section, report);
        let element = Element::new(modelisation.clone(), section);
        check_cells(mesh, &element, &main, report)?;
        self.set(mesh, Element::new(modelisation, Section::Plain), &boundary);
        self.set(mesh, element, &main);
        Ok(refused)
    }
}

fn without_ignored_offset(modelisation: &Modelisation, mut section: Section, report: &Report) -> Section {
    let (Section::Shell(Shell { offset, .. }) | Section::Grid(Grid { offset, .. })) = &mut section else {
        return section;
    };
    let name = &modelisation.name;
    if offset.as_constant() != Some(0.0) {
        if name == "COQUE_3D" {
            report.warn(
                "COQUE_3D has an offset: its sub-points are moved by it, though code_aster is meant to refuse one",
            );
        } else if name == "COQUE_AXIS" || !modelisation.nature().has_sub_points() {
            report.note(format!("the offset of {name} moves none of its points, as in code_aster"));
            *offset = Formula::constant(0.0);
        }
    }
    section
}

/// Fails where a section cannot be placed, so that no position is NaN later.
pub(crate) fn check_cells(mesh: &Mesh, element: &Element, cells: &[u32], report: &Report) -> Result<()> {
    if element.sub_points.len() == 1 && !element.is_off_axis() {
        return Ok(());
    }
    let mut nodes = Vec::new();
    let mut nearly_vertical = Vec::new();
    for &cell in cells {
        mesh.gather(cell, &mut nodes);
        let kind = mesh.cells.kind(cell);
        let placed = Placed::new(element, kind, &nodes, Vector::x);
        let name = || mesh.cell_name(cell);
        ensure!(placed.scale > 0.0, "the thickness is {} on cell {}, expected a positive one", placed.scale, name());
        let station = placed.station(kind.reference_centre(), nodes[0]);
        if !station.at([1.0, 1.0]).iter().all(|x| x.is_finite()) {
            match &element.section {
                Section::Beam(_) if nodes[0] != nodes[1] => {
                    bail!("the section's axis is along cell {}, expected a vector across it", name())
                }
                _ => bail!(
                    "the section cannot be placed on cell {}: it has no length or area, or no finite offset",
                    name()
                ),
            }
        }
        let chord = (nodes[1] - nodes[0]).normalize();
        let is_twisted =
            matches!(&element.section, Section::Beam(beam) if matches!(beam.orientation, Orientation::Twist(_)));
        if is_twisted && (f64::MIN_POSITIVE..1e-7).contains(&chord.x.hypot(chord.y)) {
            nearly_vertical.push(name());
        }
    }
    if !nearly_vertical.is_empty() {
        report.warn(format!(
            "beam cells {} miss the vertical by round-off, which turns their sections here as it does in code_aster",
            names::list(nearly_vertical)
        ));
    }
    Ok(())
}
