//! Fields side by side, or the coordinates alone, as CREA_TABLE gives them.

use super::Query;
use super::chain::Chain;
use super::query::is_of_conversion;
use super::request::Request;
use super::subject::Subject;
use crate::base::error::{Result, bail, ensure, error};
use crate::base::names;
use crate::field::{Field, Location, Side};
use crate::post;

/// The table's rows, as a field with all its columns.
pub(super) fn rows(subject: &Subject, query: &Query) -> Result<Field> {
    query.check("a table", |setting| !is_of_conversion(setting))?;
    let request = Request::for_one_table(subject, query)?;
    let chain = request.chain();
    let has_fields = !chain.subject.asked(chain.query)?.is_empty();
    let field = if has_fields { values(chain)? } else { bare_points(chain)? };
    if field.width() == 0 && (query.envelope.is_some() || query.top.is_some()) {
        bail!(Unsuitable: "{}: <<envelope>> and <<top>> need a field", subject.name());
    }
    with_other_columns(chain, chain.ranked(chain.enveloped(field)?)?)
}

fn bare_points(chain: Chain) -> Result<Field> {
    let Chain { subject, query } = chain;
    // With no field, any step or invariant that is asked for is an error.
    chain.fitting(subject.narrowed(Vec::new(), query)?)?;
    let is_on_nodes = subject.placer.mesh.cells.len() == 0 || !query.nodes.is_empty();
    let location = query.location().unwrap_or(if is_on_nodes { Location::Nodes } else { Location::Points });
    let support = subject.support(location, subject.chosen(query)?, query.family.as_deref())?;
    let field = Field::computed("", &[""; 0], &support, |_, _| Ok(()));
    chain.together(chain.moved(vec![field], None, None)?)
}

/// The fields asked for as one, before any envelope.
pub(super) fn values(chain: Chain) -> Result<Field> {
    let fields = sources(chain)?;
    // As in a cloud, the other fields come to the Gauss points.
    let has_points = fields.iter().any(|field| field.location == Location::Points);
    let to = chain.query.location().or(has_points.then_some(Location::Points));
    chain.together(chain.moved(fields, to, None)?)
}

/// The fields that are to share rows, where they are stored.
pub(super) fn sources(chain: Chain) -> Result<Vec<Field>> {
    let Chain { subject, query } = chain;
    let named = subject.asked(query)?;
    ensure!(!named.is_empty(), Unsuitable: "{}: there is no field", subject.name());
    let named = subject.about(one_of_each(named, query))?;
    let fields = chain.fitting(subject.narrowed(named.clone(), query)?)?;
    if fields.is_empty() {
        bail!(Unsuitable: "{}: {}", subject.name(), subject.absence(&named[0], &subject.chosen(query)?));
    }
    for field in &fields {
        subject.caution(field);
        chain.note_axes(field);
    }
    subject.check_sections(&fields)?;
    Ok(fields)
}

/// One field for each name. Several must have been asked for by name, and one with several locations needs `on`.
pub(super) fn one_of_each(fields: Vec<Field>, query: &Query) -> Result<Vec<Field>> {
    let named: Vec<&[Field]> = fields.chunk_by(|a, b| a.name == b.name).collect();
    ensure!(
        named.len() <= 1 || !query.fields.is_empty(),
        Ambiguous: "a table needs its fields by name; choose among these with <<fields>>: {}",
        names::list(named.iter().map(|alike| &alike[0].name))
    );
    let mut chosen = Vec::new();
    for alike in named {
        let field = alike.iter().find(|field| alike.len() == 1 || Some(field.location) == query.location());
        chosen.push(field.cloned().ok_or_else(|| {
            let locations = names::list(alike.iter().map(|field| field.location));
            error!(Ambiguous: "{} has values at several locations; choose one with <<on>>: {locations}", alike[0].name)
        })?);
    }
    Ok(chosen)
}

/// With the weights, the axes and the description of each row, as far as they are asked for.
pub(super) fn with_other_columns(chain: Chain, mut field: Field) -> Result<Field> {
    let Chain { subject, query } = chain;
    // Those columns are not all integers.
    if (query.weights || query.axes || query.describe) && std::mem::take(&mut field.is_integer) {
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
    if query.describe {
        subject.check_fibre_groups(&field.supports());
        field = post::described(&subject.placer, &field)?;
    }
    Ok(field)
}
