//! One field, or the coordinates alone, as CREA_TABLE gives them.

use std::path::Path;

use super::output::{Output, TABLES};
use super::rows::NONE_LEFT;
use super::{Study, Styles, View};
use crate::base::error::{Result, bail, error};
use crate::base::names;
use crate::field::{self, Field, Location};
use crate::format::table::Table;
use crate::post;

pub(crate) fn table(
    study: &Study,
    view: &View,
    on: Option<Location>,
    path: Option<&Path>,
    styles: &Styles,
) -> Result<()> {
    let output = Output::new(path, &[TABLES], styles)?;
    let field = rows_of_table(study, view, on)?;
    output.table(&Table { placer: &study.placer, field, labels: &study.dataset.labels }, &study.report)
}

/// The table's rows, as a field with all its columns.
pub(crate) fn rows_of_table(study: &Study, view: &View, on: Option<Location>) -> Result<Field> {
    let (View { selection, values, rows, .. }, placer) = (view, &study.placer);
    let on = on.or(view.family.as_ref().map(|_| Location::Points));
    let named = if view.no_fields { Vec::new() } else { study.named(&selection.fields)? };
    let mut field = if named.is_empty() {
        values.fitting(study, study.narrowed(named, selection)?, &selection.components)?;
        let location = on.unwrap_or(if placer.mesh.cells.len() == 0 { Location::Nodes } else { Location::Points });
        let support = study.support(location, &selection.groups, view.family.as_deref())?;
        Field::computed("", &[""; 0], &support, |_, _| Ok(()))
    } else {
        let field = study.about(only(named, on))?;
        let name = field.name.clone();
        let field = values.fitting(study, study.narrowed(vec![field], selection)?, &selection.components)?.pop();
        let field = study.about(field.ok_or_else(|| error!("{name} has no value on the chosen groups")))?;
        study.caution(&field);
        study.check_sections(std::slice::from_ref(&field))?;
        values.shaped(&moved(study, view, values.turned(study, &field, false)?, on)?, &selection.components)
    };
    field = study.about(rows.filtered(study, &field).and_then(|field| field.ok_or_else(|| error!("{NONE_LEFT}"))))?;
    if field.width() == 0 && (values.envelope.is_some() || rows.top.is_some()) {
        bail!("{}: --envelope and --top need a field", study.path.display());
    }
    field = values.enveloped(field, rows.top.is_some())?;
    if let Some(count) = rows.top {
        let (whole, column, extreme) = rows.ranking(study, &field, values)?;
        field = post::ranked(&whole, column, extreme, count.get(), &study.report)?;
    }
    // Weights and axes are reals.
    if view.weights || view.axes {
        let is_integer = std::mem::take(&mut field.is_integer);
        field.components.iter_mut().for_each(|component| component.is_count |= is_integer);
    }
    for support in field.supports() {
        study.check_weights_and_axes(view, support);
    }
    if view.weights {
        field = field.beside(false, |support| placer.weights(support))?;
    }
    (0..3).filter(|_| view.axes).try_fold(field, |field, axis| field.beside(true, |support| placer.axis(support, axis)))
}

/// The one field among `fields`. A name that has values at several locations needs `on`.
pub(super) fn only(mut fields: Vec<Field>, on: Option<Location>) -> Result<Field> {
    let mut names: Vec<&str> = fields.iter().map(|field| field.name.as_str()).collect();
    names.dedup();
    if names.len() > 1 {
        bail!("a table holds one field; choose among these with --field: {}", names::list(names));
    }
    let position =
        fields.iter().position(|field| fields.len() == 1 || Some(field.location) == on).ok_or_else(|| {
            let locations = names::list(fields.iter().map(|field| field.location.name()));
            error!("{} has values at several locations; choose one with --on: {locations}", names::list(names))
        })?;
    Ok(fields.swap_remove(position))
}

/// The field at the location asked for.
fn moved(study: &Study, view: &View, field: Field, on: Option<Location>) -> Result<Field> {
    let points = || study.support(Location::Points, &view.selection.groups, view.family.as_deref());
    match (field.location, on.unwrap_or(field.location)) {
        (Location::Points, Location::Points)
            if view.family.is_some() && !points()?.agrees_with(&*field.whole_support()?) =>
        {
            bail!(
                "{} is stored at other points than those of --family; `souspoint project` can carry it there",
                field.name
            )
        }
        (from, to) if from == to => Ok(field),
        (_, Location::Points) => {
            let carried = study.placer.carry(&field, &points()?, &study.report)?;
            if carried.steps.iter().all(|step| step.support.rows() == 0) {
                bail!("{} covers no whole cell", field.name)
            } else {
                Ok(carried)
            }
        }
        (Location::CellNodes, Location::Nodes) if !field.supports().iter().any(|support| support.has_sub_points()) => {
            field::average_at_nodes(&field, &study.placer.mesh)
        }
        (from, to) => {
            bail!("{} is on {}; `souspoint project` can carry it onto {}", field.name, from.name(), to.name())
        }
    }
}
