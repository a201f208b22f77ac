//! Whether a model can be the one that fields were computed on.

use crate::base::conventions::Conventions;
use crate::base::error::{Result, ensure};
use crate::field::{Field, Location, Sense};
use crate::mesh::Mesh;
use crate::model::Model;

fn is_stress(field: &&Field) -> bool {
    field.location == Location::Points && field.name.contains("SIEF")
}

pub(super) fn check_fit(model: &Model, mesh: &Mesh, fields: &[Field]) -> Result<()> {
    let is_mechanical = fields.iter().any(|field| field.has_axis(Sense::Translation, 0) || is_stress(&field));
    let is_thermal = model.elements.iter().all(|element| element.modelisation.is_thermal);
    ensure!(!(is_mechanical && is_thermal), "it is thermal, and the input has mechanical fields");
    for field in fields {
        for (cell, layout) in field
            .supports()
            .into_iter()
            .filter(|support| support.has_sub_points())
            .flat_map(|support| support.layouts(support.entities()))
        {
            let found = layout.sub_points;
            let given = model.element(cell).map_or(0, |element| element.sub_points.len());
            let is_unknown = model.element(cell).is_some_and(|element| element.gap().is_some());
            ensure!(
                found == 1 || found == given || is_unknown,
                "{} has {found} sub-points on cell {}, and it has {given}",
                field.name,
                mesh.cell_name(cell)
            );
        }
    }
    Ok(())
}

/// Whether the model has an element, with as many Gauss points, wherever the input has stresses.
pub(super) fn has_points_of_stresses(model: &Model, mesh: &Mesh, fields: &[Field]) -> bool {
    let supports = fields.iter().filter(is_stress).flat_map(Field::supports);
    for part in supports.flat_map(|support| support.parts()) {
        let mut checked = std::collections::HashSet::new();
        for &cell in part.entities.iter().filter(|&&cell| checked.insert(model.position(cell))) {
            let Some(modelisation) = model.element(cell).map(|element| &element.modelisation) else { return false };
            let kind = mesh.cells.kind(cell);
            let count = |version| modelisation.rule(kind, None, version).map(|rule| rule.len());
            let has_as_many = [Conventions::V15, Conventions::V18].map(count).contains(&Some(part.layout.points));
            if !has_as_many && !modelisation.borrows(kind, None) {
                return false;
            }
        }
    }
    true
}
