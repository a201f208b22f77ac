//! Columns that say what each row is in: its groups, its layer and sector, and its place in the section.
//!
//! LOCAL_Y and LOCAL_Z are measured from the mesh, in the axes of the section's forces. A shell or a grid has only
//! LOCAL_Z, along its normal. Where there are pipes, ANGLE and RADIUS follow.

use std::sync::Arc;

use crate::base::error::Result;
use crate::cloud::{Division, Placer};
use crate::field::{Component, Field, Location, Role, Side, Support};
use crate::mesh::{Families, Group};
use crate::model::Section;

const OF_SECTIONS: [&str; 5] = ["GROUP_FIBRE", "LAYER", "SECTOR", "LOCAL_Y", "LOCAL_Z"];
const OF_PIPES: [&str; 2] = ["ANGLE", "RADIUS"];

/// The field with those columns before its own.
pub(crate) fn described(placer: &Placer, field: &Field) -> Result<Field> {
    let mesh = &placer.mesh;
    if field.location == Location::Nodes {
        let of_nodes = Membership::new("GROUP_NO", &mesh.node_groups, mesh.nodes.len());
        let of_cells = Membership::new("GROUP_MA", &mesh.cell_groups_at_nodes(), mesh.nodes.len());
        let field = field.beside(Side::Before, |support| Ok(of_nodes.column(support)))?;
        return field.beside(Side::Before, |support| Ok(of_cells.column(support)));
    }
    let has_pipes = field.supports().iter().any(|support| has_pipes(placer, support));
    let of_cells = Membership::new("GROUP_MA", &mesh.cell_groups, mesh.cells.len());
    let field = field.beside(Side::Before, |support| Ok(in_section(placer, support, has_pipes)))?;
    field.beside(Side::Before, |support| Ok(of_cells.column(support)))
}

/// The same for a cloud, which has its groups, layers and sectors already: a field for each other column that applies.
pub(crate) fn descriptions(placer: &Placer, support: &Arc<Support>) -> Vec<Field> {
    let all = in_section(placer, support, has_pipes(placer, support));
    let mut fields = Vec::new();
    for (rank, group) in placer.model.fibre_groups().into_iter().enumerate() {
        let name = format!("fibres:{group}");
        let marks =
            all.map_rows(vec![Component::new(&name)], move |row, out| out[0] = f64::from(row[0] == rank as f64));
        fields.push(Field { name, is_integer: true, ..marks });
    }
    for (column, name) in all.component_names().into_iter().enumerate().skip(3) {
        fields.push(Field { name: name.to_owned(), ..all.with_columns(vec![column]) });
    }
    fields
}

fn has_pipes(placer: &Placer, support: &Support) -> bool {
    let mut cells = support.layouts(support.entities());
    cells.any(|(cell, layout)| matches!(placer.division(cell, layout), Division::Pipe { .. }))
}

/// The groups of each node or cell, with + between them.
struct Membership {
    component: Component,
    families: Arc<Families>,
}

impl Membership {
    fn new(name: &str, groups: &[Group], count: usize) -> Self {
        let families = Families::new(count, groups);
        let text = |ranks: &Vec<usize>| ranks.iter().map(|&rank| &*groups[rank].name).collect::<Vec<_>>().join("+");
        let legend = Some(families.groups.iter().map(text).collect());
        Self { component: Component { legend, ..Component::new(name) }, families: Arc::new(families) }
    }

    fn column(&self, support: &Arc<Support>) -> Field {
        let families = Arc::clone(&self.families);
        let shared = Arc::clone(support);
        let mut field = Field::computed("", &[""], support, move |entities, mut out| {
            for (entity, layout) in shared.layouts(entities) {
                let family = families.of(entity);
                let rows = out.split_off_mut(..layout.rows()).unwrap_or_default();
                rows.fill(if family == 0 { f64::NAN } else { family.into() });
            }
            Ok(())
        });
        field.components = vec![self.component.clone()];
        field
    }
}

fn in_section(placer: &Placer, support: &Arc<Support>, has_pipes: bool) -> Field {
    let names = if has_pipes { [&OF_SECTIONS[..], &OF_PIPES].concat() } else { OF_SECTIONS.to_vec() };
    let fibre_groups: Arc<[String]> = placer.model.fibre_groups().into_iter().map(str::to_owned).collect();
    let mut field = {
        let width = names.len();
        let placer = placer.clone();
        let shared = Arc::clone(support);
        let fibre_groups = Arc::clone(&fibre_groups);
        Field::computed("", &names, support, move |cells, out| {
            fill(&placer, &shared, &fibre_groups, cells, out.chunks_exact_mut(width));
            Ok(())
        })
    };
    field.components = names.into_iter().map(|name| Component::with_role(name, Role::Plain)).collect();
    field.components[0].legend = Some(fibre_groups);
    field.components[1].is_count = true;
    field.components[2].is_count = true;
    field
}

fn fill<'a>(
    placer: &Placer,
    support: &Support,
    fibre_groups: &[String],
    cells: &[u32],
    mut out: impl Iterator<Item = &'a mut [f64]>,
) {
    let counted = |number: usize| if number == 0 { f64::NAN } else { number as f64 };
    let mut group_of_fibre = Vec::new();
    placer.visit(support, cells, |visit| {
        let division = placer.division(visit.cell, visit.layout);
        group_of_fibre.clear();
        if let Some(Section::Beam(beam)) = visit.placed.as_ref().map(|placed| &placed.element.section) {
            group_of_fibre.extend(beam.group_names().map(|name| fibre_groups.iter().position(|other| other == name)));
        }
        for (label, out) in visit.layout.labels().zip(&mut out) {
            let group = group_of_fibre.get(label.sub_point).copied().flatten().map_or(f64::NAN, |rank| rank as f64);
            let [layer, sector, _] = division.numbers(label.sub_point).map(counted);
            // Adding zero turns -0 into 0.
            let [y, z] =
                visit.placed.as_ref().map_or([f64::NAN; 2], |placed| placed.local(label.sub_point).map(|x| x + 0.0));
            let [angle, radius] = division.angle(label.sub_point).map_or([f64::NAN; 2], |angle| [angle, y.hypot(z)]);
            out.copy_from_slice(&[group, layer, sector, y, z, angle, radius][..out.len()]);
        }
    });
}
