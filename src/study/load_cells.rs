//! Keeping the state of a material off the faces and edges that only carry loads.
//!
//! Those have Gauss points in code_aster, but no stress, strain or internal variable. LIRE_CHAMP and LIRE_RESU crash on
//! a MED file that gives them one.

use super::subject::Subject;
use crate::base::error::Result;
use crate::base::names;
use crate::base::report::Remark;
use crate::field::{Field, Location};

impl Subject {
    /// A new field as a MED file should hold it. Without a model, cells that the user named are taken to be meant.
    pub fn off_load_cells(&self, field: Field, are_cells_named: bool) -> Result<Field> {
        let has_model = self.placer.model.is_complete;
        if field.location != Location::Points || !field.is_material_state() || are_cells_named && !has_model {
            return Ok(field);
        }
        let loaded = self.load_cells();
        let support = field.whole_support()?;
        let mut kept = support.entities().to_vec();
        kept.retain(|cell| loaded.binary_search(cell).is_err());
        let left_out = support.entities().len() - kept.len();
        if left_out == 0 || kept.is_empty() {
            return Ok(field);
        }

        let cells = names::count(left_out, "cell");
        if has_model {
            self.report.note_of(&field.name, Remark::is(format!("left out on the model's edges and faces ({cells})")));
        } else {
            let remark = format!(
                "left out on the edges and faces of other cells ({cells}), which are taken to carry only loads; \
                 <<model>> would tell"
            );
            self.report.warn_of(&field.name, Remark::is(remark));
        }
        field.restrict(&kept)
    }

    /// Ascending.
    fn load_cells(&self) -> Vec<u32> {
        let mesh = &self.dataset.mesh;
        let model = &self.placer.model;
        if !model.is_complete {
            // A result may store the sections of shells and grids that lie on solids.
            let mut cells = mesh.cells_on_others();
            cells.retain(|&cell| model.element(cell).is_none());
            return cells;
        }
        let stiff = model.stiff_cells(mesh);
        let mut cells = mesh.all_cells();
        cells.retain(|cell| stiff.binary_search(cell).is_err());
        cells
    }
}
