//! The last stage before a file that is no table, which must know all its rows before it is written.

use super::chain::Chain;
use super::refine::narrowed_to;
use crate::base::error::{Result, ensure};
use crate::field::{Field, Location};
use crate::format::Extension;
use crate::post;

impl Chain<'_> {
    /// Without the rows that meet the conditions at no step.
    fn without_blank_rows(self, field: Field) -> Result<Field> {
        if !field.quantity.is_sifted {
            return Ok(field);
        }
        narrowed_to(&field, &field.whole_support()?, &field.valued_rows(&self.subject.report)?)
    }

    /// As a file that is no table can take them: as a cloud, or with their mesh.
    pub fn for_file(self, fields: Vec<Field>, extension: Extension) -> Result<Vec<Field>> {
        let is_cloud = extension.is_vtk() && fields.iter().all(|field| field.location == Location::Points);
        fields
            .into_iter()
            .map(|field| if is_cloud { self.without_blank_rows(field) } else { self.for_mesh(field) })
            .collect()
    }

    /// As a file that holds a mesh can take it.
    pub fn for_mesh(self, field: Field) -> Result<Field> {
        let query = self.query;
        ensure!(
            field.location != Location::Nodes || !field.has_sub_points(),
            Unsuitable: "{} has several sub-points at each node, and a mesh holds one value there; choose one, as with \
            <<layers>> and <<levels>>, or take their <<envelope>>", field.name
        );
        let may_flatten = query.row_filter().chooses_sub_points() && query.within.is_none();
        // A condition leaves any rows, so only what was chosen before it may be flattened.
        let whole = post::in_whole_cells(&field, may_flatten)?;
        post::in_whole_cells(&self.without_blank_rows(whole)?, false)
    }
}
