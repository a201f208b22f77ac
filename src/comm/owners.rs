//! AFFE_MODELE: the modelisation of each cell.

use super::call::Factor;
use super::meshes::{Kind, Stage};
use crate::base::error::{Error, ErrorKind, Result, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::model::{Modelisation, Nature};

/// Why a model cannot be put on the input.
pub(super) struct Fault {
    pub error: Error,
    /// The commands were understood, and are for another mesh.
    pub is_misfit: bool,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, is_misfit: false }
    }
}

impl Fault {
    pub fn misfit(error: Error) -> Self {
        Self { error, is_misfit: true }
    }

    /// For a selection that failed. A name that the mesh lacks shows that it is another mesh.
    pub fn of_selection(error: Error) -> Self {
        Self { is_misfit: error.kind() == ErrorKind::NotFound, error }
    }
}

/// A modelisation, and the AFFE that gives it.
pub(super) struct Owner<'a> {
    pub modelisation: Modelisation,
    pub affe: Factor<'a>,
}

pub(super) struct Owners<'a> {
    pub all: Vec<Owner<'a>>,
    /// For each cell, its position in `all`.
    pub of_cell: Vec<Option<usize>>,
    /// For each cell. `None` outside the model, and on its boundary.
    pub natures: Vec<Option<Nature>>,
    /// Groups that the mesh lacks, and that AFFE_MODELE gives no sub-points.
    pub excused: Vec<String>,
}

/// Each MODELISATION with its AFFE, which old versions let hold several.
fn owners<'a>(model: &Factor<'a>) -> Result<Vec<Owner<'a>>> {
    let mut owners = Vec::new();
    for affe in model.factors("AFFE")? {
        let names = affe.texts("MODELISATION")?;
        ensure!(!names.is_empty(), "{}: MODELISATION is missing", affe.place);
        for name in names {
            let known = match affe.word("PHENOMENE")?.as_str() {
                phenomenon @ ("" | "MECANIQUE" | "THERMIQUE") => {
                    Modelisation::named(&name, phenomenon == "THERMIQUE").ok()
                }
                _ => None,
            };
            owners
                .push(Owner { modelisation: known.unwrap_or_else(|| Modelisation::other(&name)), affe: affe.clone() });
        }
    }
    Ok(owners)
}

impl<'a> Owners<'a> {
    pub fn new(model: &Factor<'a>, stage: &Stage, report: &Report) -> Result<Self, Fault> {
        let cells = &stage.mesh.cells;
        let mut this = Self {
            all: Vec::new(),
            of_cell: vec![None; cells.len()],
            natures: vec![None; cells.len()],
            excused: Vec::new(),
        };
        for owner in owners(model)? {
            let modelisation = &owner.modelisation;
            for cell in this.offered(&owner, stage, report)? {
                let kind = cells.kind(cell);
                if modelisation.takes(kind) {
                    this.of_cell[cell as usize] = Some(this.all.len());
                    this.natures[cell as usize] = modelisation.is_main(kind).then(|| modelisation.nature());
                }
            }
            this.all.push(owner);
        }
        Ok(this)
    }

    /// A missing group is only a fault where it may carry sub-points.
    fn offered(
        &mut self,
        Owner { modelisation, affe }: &Owner,
        stage: &Stage,
        report: &Report,
    ) -> Result<Vec<u32>, Fault> {
        if !modelisation.nature().has_sub_points() {
            let skip =
                |error: &Error| report.warn(format!("{}; it has no sub-points, and is skipped", error.message()));
            let selected = stage.select_with(affe, Kind::Cells, "", |group, error| {
                self.excused.push(group.to_owned());
                skip(&error);
                Ok(())
            });
            return Ok(selected.inspect_err(skip).unwrap_or_default());
        }
        let offered = stage.select(affe, Kind::Cells).map_err(Fault::of_selection)?;
        let kinds = stage.mesh.cells.by_kind(&offered);
        if !kinds.is_empty() && !kinds.iter().any(|(kind, _)| modelisation.takes(*kind)) {
            report.warn(format!(
                "{}: {} fits none of its cells: found {}, expected {}",
                affe.place,
                modelisation.name,
                names::list(kinds.iter().map(|(kind, _)| kind)),
                names::list(modelisation.main_kinds())
            ));
        }
        Ok(offered)
    }

    pub fn has(&self, nature: Nature) -> bool {
        self.natures.contains(&Some(nature))
    }
}
