//! One field, or the coordinates alone, as CREA_TABLE gives them.

use super::Query;
use super::chain::Chain;
use super::query::is_of_conversion;
use super::subject::Subject;
use crate::base::error::{Result, bail, ensure, error};
use crate::base::names;
use crate::field::{self, Field, Location, Side};

/// The table's rows, as a field with all its columns.
pub(super) fn rows(subject: &Subject, query: &Query) -> Result<Field> {
    query.check("a table", |setting| !is_of_conversion(setting))?;
    let chain = Chain { subject, query };
    let named = subject.asked(query)?;
    let field = if named.is_empty() { bare_points(chain)? } else { values(chain, named)? };
    let field = subject.about(chain.filtered(field))?;
    if field.width() == 0 && (query.envelope.is_some() || query.top.is_some()) {
        bail!(Unsuitable: "{}: <<envelope>> and <<top>> need a field", subject.name());
    }
    let field = chain.ranked(chain.enveloped(field)?)?;
    with_weights_and_axes(subject, query, field)
}

fn bare_points(chain: Chain) -> Result<Field> {
    let Chain { subject, query } = chain;
    // With no field, any step, component or invariant that is asked for is an error.
    chain.fitting(subject.narrowed(Vec::new(), query)?)?;
    let usual = if subject.placer.mesh.cells.len() == 0 { Location::Nodes } else { Location::Points };
    let support = subject.support(query.location().unwrap_or(usual), &query.groups, query.family.as_deref())?;
    Ok(Field::computed("", &[""; 0], &support, |_, _| Ok(())))
}

fn values(chain: Chain, named: Vec<Field>) -> Result<Field> {
    let Chain { subject, query } = chain;
    let field = subject.about(only(named, query.location()))?;
    let name = field.name.clone();
    let Some(field) = chain.fitting(subject.narrowed(vec![field], query)?)?.pop() else {
        bail!(Unsuitable: "{}: {name} has no value on the chosen groups", subject.name())
    };
    subject.caution(&field);
    subject.check_sections(std::slice::from_ref(&field))?;
    chain.note_axes(&field);
    let field = moved(subject, query, chain.turned(&field))?;
    Ok(chain.shaped(&field))
}

fn with_weights_and_axes(subject: &Subject, query: &Query, mut field: Field) -> Result<Field> {
    // Weights and axes are reals.
    if (query.weights || query.axes) && std::mem::take(&mut field.is_integer) {
        for component in &mut field.components {
            component.is_count = true;
        }
    }
    for support in field.supports() {
        subject.check_weights_and_axes(query, support);
    }
    if query.weights {
        field = field.beside(Side::Before, |support| subject.placer.weights(support))?;
    }
    if query.axes {
        for axis in 0..3 {
            field = field.beside(Side::After, |support| subject.placer.axis(support, axis))?;
        }
    }
    Ok(field)
}

/// The one field among `fields`. A name that has values at several locations needs `on`.
pub(super) fn only(mut fields: Vec<Field>, on: Option<Location>) -> Result<Field> {
    let mut names: Vec<&str> = fields.iter().map(|field| field.name.as_str()).collect();
    names.dedup();
    let count = names.len();
    let names = names::list(names);
    ensure!(count <= 1, Ambiguous: "a table holds one field; choose among these with <<fields>>: {names}");
    let position =
        fields.iter().position(|field| fields.len() == 1 || Some(field.location) == on).ok_or_else(|| {
            let locations = names::list(fields.iter().map(|field| field.location));
            error!(Ambiguous: "{names} has values at several locations; choose one with <<on>>: {locations}")
        })?;
    Ok(fields.swap_remove(position))
}

/// The field at the location asked for.
fn moved(subject: &Subject, query: &Query, field: Field) -> Result<Field> {
    let points = || subject.support(Location::Points, &query.groups, query.family.as_deref());
    let name = &field.name;
    match (field.location, query.location().unwrap_or(field.location)) {
        (Location::Points, Location::Points) if query.family.is_some() => {
            ensure!(
                points()?.agrees_with(&*field.whole_support()?),
                Unsuitable: "{name} is stored at other points than those of <<family>>; <<project>> can carry it there"
            );
            Ok(field)
        }
        (from, to) if from == to => Ok(field),
        (_, Location::Points) => {
            let carried = subject.placer.carry(&field, &points()?, &subject.report)?;
            let has_rows = carried.steps.iter().any(|step| step.support.rows() > 0);
            ensure!(has_rows, Unsuitable: "{name} covers no whole cell");
            Ok(carried)
        }
        (Location::CellNodes, Location::Nodes) if !field.has_sub_points() => {
            field::average_at_nodes(&field, &subject.placer.mesh, &subject.report)
        }
        (from, to) => bail!(Unsuitable: "{name} is on {from}; <<project>> can carry it onto {to}"),
    }
}
