//! One tensor from the terms that a file stores apart.

use super::join::joined;
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::field::{Component, Field, find_fields};
use crate::mesh::Mesh;

const TERMS: [&str; 6] = ["XX", "YY", "ZZ", "XY", "XZ", "YZ"];

/// Each of `terms` is a field of one component, a component of a field, or `0`. The tensor is taken to be global.
pub(crate) fn tensor(name: &str, terms: &[String], fields: &[Field], mesh: &Mesh, report: &Report) -> Result<Field> {
    ensure!(
        terms.len() == TERMS.len() && !name.trim().is_empty(),
        Usage: "<<tensors>> `{name}` has {}, expected a name and the six of {}; write 0 for one that is zero",
        names::count(terms.len(), "term"), TERMS.join(",")
    );
    ensure!(
        fields.iter().all(|field| field.name != name),
        Unsuitable: "there is a field {name} already; choose another name"
    );
    let mut sources = Vec::new();
    let mut columns = Vec::new();
    for term in terms {
        let source = if term == "0" { None } else { Some(one_column(term, fields)?) };
        columns.push(source.as_ref().map(|_| sources.len()));
        sources.extend(source);
    }
    ensure!(!sources.is_empty(), Usage: "<<tensors>> `{name}` has nothing but zeros");

    let together = joined(&sources, mesh, report)?;
    let components: Vec<Component> = TERMS.into_iter().map(Component::new).collect();
    let assembled = together.map_rows(components.clone(), move |row, out| {
        for (out, column) in out.iter_mut().zip(&columns) {
            *out = column.map_or(0.0, |column| row[column]);
        }
    });
    let mut tensor = Field::new(name, assembled.location, components, assembled.steps);
    tensor.time_unit = assembled.time_unit;
    Ok(tensor)
}

fn one_column(term: &str, fields: &[Field]) -> Result<Field> {
    let mut found: Vec<Field> = fields.iter().filter(|field| field.name == term).cloned().collect();
    if found.is_empty() {
        found.extend(fields.iter().filter_map(|field| Some(field.with_columns(vec![field.position(term)?]))));
    }
    if found.is_empty() {
        found = find_fields(fields, &[term.to_owned()])?;
    }
    match &found[..] {
        [only] if only.width() == 1 => Ok(only.clone()),
        [only] => bail!(Unsuitable: "{} has {} components, expected one term of a tensor", only.name, only.width()),
        _ => {
            let owners = names::list(found.iter().map(|field| format!("{} on {}", field.name, field.location)));
            bail!(Ambiguous: "the term `{term}` could be of {owners}")
        }
    }
}
