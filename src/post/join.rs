//! Several fields as the columns of one.
//!
//! They are at one location. A row or a step that one of them lacks has no value in its columns, and a field without
//! sub-points is repeated through the sections of the others. Components that share a name get their field's before it.

use std::collections::HashSet;
use std::sync::Arc;

use crate::base::error::{Result, ensure};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::field::{Field, Layout, Part, Role, Stamp, Step, Support, snapshots};
use crate::mesh::Mesh;

/// The name that tells `field` from the other `fields`: SIEF_ELGA, or the whole name if another is a SIEF_ELGA too.
pub(super) fn short_name<'a>(field: &'a Field, fields: &[Field]) -> &'a str {
    let symbol = field.solver_name().symbol;
    let is_shared = fields.iter().any(|other| other.name != field.name && other.solver_name().symbol == symbol);
    if is_shared { &field.name } else { symbol }
}

/// The quantity is that of the first field. Padding is left out, since the result could not tell it.
pub(crate) fn joined(fields: &[Field], mesh: &Mesh, report: &Report) -> Result<Field> {
    let first = &fields[0];
    if fields.len() == 1 {
        return Ok(first.clone());
    }
    let support = common_support(fields, mesh)?;
    let unpadded: Vec<Field> = fields.iter().map(Field::without_padding).collect();
    let mut steps = Vec::new();
    for snapshot in snapshots(&unpadded) {
        let mut columns = Vec::new();
        for field in &unpadded {
            let own = snapshot.steps.iter().find(|(other, _)| std::ptr::eq(*other, field));
            if own.is_none() {
                report.warn_of(&field.name, Remark::has("no value at some steps of the other fields"));
            }
            let step = own.map_or_else(|| blank(&support, field.width()), |(_, step)| step.relaid(&support));
            columns.push(step.at(snapshot.stamp));
        }
        steps.extend(columns.into_iter().reduce(|left, right| Step::side_by_side([left, right])));
    }

    let mut components = Vec::new();
    for (rank, field) in fields.iter().enumerate() {
        if support.has_sub_points() && !field.has_sub_points() {
            report.note_of(&field.name, Remark::is("repeated through the section, having no sub-points"));
        }
        for mut component in field.components.iter().cloned() {
            if fields.iter().filter(|other| other.position(&component.name).is_some()).count() > 1 {
                component.name = format!("{}_{}", short_name(field, fields), component.name);
            }
            if rank > 0 && matches!(component.role, Role::Term(_) | Role::Axis { .. } | Role::Section(_)) {
                component.role = Role::Plain;
            }
            component.is_count |= field.is_integer;
            components.push(component);
        }
    }
    Ok(Field { name: joint_name(fields), is_integer: false, ..first.with(components, steps) })
}

/// As in `RESU____SIEF_ELGA+VARI_ELGA`.
fn joint_name(fields: &[Field]) -> String {
    let mut name = fields[0].name.trim_end_matches('_').to_owned();
    for field in &fields[1..] {
        let is_of_same_result = field.solver_name().result == fields[0].solver_name().result;
        name.push('+');
        name.push_str(if is_of_same_result { field.solver_name().symbol } else { &field.name });
    }
    name
}

fn blank(support: &Arc<Support>, width: usize) -> Step {
    Step::new(Stamp::NONE, Arc::clone(support), width, || {
        Ok(|_: &[u32], out: &mut [f64]| {
            out.fill(f64::NAN);
            Ok(())
        })
    })
}

/// Whether `plain` can be repeated through the section of `layered`, or has the same rows.
fn fits_in(plain: &Layout, layered: &Layout) -> bool {
    plain.matches(layered) || plain.sub_points == 1 && plain.without_sub_points().matches(&layered.without_sub_points())
}

/// Every node or cell of any field, with the most rows that one of them has there.
fn common_support(fields: &[Field], mesh: &Mesh) -> Result<Arc<Support>> {
    let places = || names::list(fields.iter().map(|field| format!("{} on {}", field.name, field.location)));
    ensure!(
        fields.iter().all(|field| field.location == fields[0].location),
        Unsuitable: "these fields cannot share rows: {}. Bring them together with <<on>>, or choose with <<fields>>",
        places()
    );
    let mut common = fields[0].whole_support()?;
    for field in &fields[1..] {
        let own = field.whole_support()?;
        let mut checked = HashSet::new();
        let mut richer = Vec::new();
        for (entity, layout) in own.layouts(own.entities()) {
            let Some(other) = common.layout(entity) else {
                richer.push(entity);
                continue;
            };
            if checked.insert([layout, other].map(std::ptr::from_ref)) {
                ensure!(
                    fits_in(layout, other) || fits_in(other, layout),
                    Unsuitable: "{} and {} have different points, as on cell {}, so they cannot share rows; choose \
                    cells with <<groups>>, or bring them to <<on cell-nodes>>",
                    fields[0].name, field.name, mesh.cell_name(entity)
                );
            }
            if layout.sub_points > other.sub_points {
                richer.push(entity);
            }
        }
        if !richer.is_empty() {
            let others: Vec<u32> =
                common.entities().iter().copied().filter(|one| richer.binary_search(one).is_err()).collect();
            let parts: Vec<Part> = [common.restrict(&others).parts(), own.restrict(&richer).parts()].concat();
            common = Arc::new(Support::new(common.location, parts));
        }
    }
    Ok(common)
}
