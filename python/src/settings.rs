//! The library's settings, from keywords that have the names of the command's options.

use std::path::{PathBuf, absolute};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use souspoint::{Line, Options, Projection, Query, Style};

use crate::keywords::{Keywords, Value};

pub(crate) const PLACE: &str = "three numbers";
const POINTS_OF_LINE: usize = 51;

pub(crate) fn options(keywords: &mut Keywords) -> PyResult<Options> {
    let path = |value: &Value| value.get::<PathBuf>("a path");
    let mut options = Options::default();
    options.mesh = keywords.text("mesh")?;
    options.model = keywords.one("model", path)?;
    options.concept = keywords.text("concept")?;
    options.units = keywords.list("unit", Value::pairs, |[unit, file]| Ok((unit.count()?, path(file)?)))?;
    options.conventions = keywords.one("conventions", Value::choice)?;
    options.fields = keywords.chosen("field", Value::items, Value::text)?;
    Ok(options)
}

/// The keywords that give these options, from any working directory.
pub(crate) fn keywords_of<'py>(py: Python<'py>, options: &Options) -> PyResult<Bound<'py, PyDict>> {
    let units = PyDict::new(py);
    for (unit, file) in &options.units {
        units.set_item(unit, absolute(file)?)?;
    }
    let keywords = PyDict::new(py);
    keywords.set_item("mesh", &options.mesh)?;
    keywords.set_item("model", options.model.as_ref().map(absolute).transpose()?)?;
    keywords.set_item("concept", &options.concept)?;
    keywords.set_item("unit", units)?;
    keywords.set_item("conventions", options.conventions.map(|conventions| conventions.to_string()))?;
    keywords.set_item("field", Some(&options.fields).filter(|fields| !fields.is_empty()))?;
    Ok(keywords)
}

pub(crate) fn query(keywords: &mut Keywords) -> PyResult<Query> {
    let mut query = Query::default();
    fields_and_steps(keywords, &mut query)?;
    places_and_points(keywords, &mut query)?;
    operations(keywords, &mut query)?;
    query.family = keywords.text("family")?;
    query.describe = keywords.flag("describe")?.unwrap_or_default();
    query.weights = keywords.flag("weights")?.unwrap_or_default();
    query.axes = keywords.flag("axes")?.unwrap_or_default();
    query.groups_from = keywords.list("groups_from", Value::items, Value::text)?;
    query.merge_nodes = keywords.one("merge_nodes", Value::real)?;
    query.orient = keywords.flag("orient")?.unwrap_or_default();
    query.scale = keywords.one("scale", Value::real)?;
    Ok(query)
}

fn fields_and_steps(keywords: &mut Keywords, query: &mut Query) -> PyResult<()> {
    query.fields = keywords.chosen("field", Value::items, Value::text)?;
    query.no_fields = keywords.flag("no_fields")?.unwrap_or_default();
    query.components = keywords.chosen("component", Value::words, Value::text)?;
    query.times = keywords.chosen("time", Value::items, Value::real)?;
    let step = |value: &Value| match value.text() {
        Ok(word) if word.eq_ignore_ascii_case("last") => Ok(None),
        _ => value.get("a whole number or \"last\"; for a time, see `time`").map(Some),
    };
    let steps: Vec<Option<i64>> = keywords.chosen("step", Value::items, step)?;
    query.last_step = steps.contains(&None);
    query.steps = steps.into_iter().flatten().collect();
    query.tensors = keywords.list("tensor", Value::pairs, |[name, terms]| {
        Ok((name.text()?, terms.words()?.iter().map(Value::spelled).collect::<PyResult<_>>()?))
    })?;
    Ok(())
}

fn places_and_points(keywords: &mut Keywords, query: &mut Query) -> PyResult<()> {
    query.groups = keywords.chosen("group", Value::items, Value::text)?;
    query.cells = keywords.chosen("cell", Value::words, Value::spelled)?;
    query.nodes = keywords.chosen("node", Value::words, Value::spelled)?;
    query.at = keywords.one("at", |value| value.places("three numbers, or several such places"))?.unwrap_or_default();
    query.within = keywords.one("box", |value| value.exactly("two corners of three numbers each"))?;
    query.points = keywords.chosen("point", Value::items, Value::count)?;
    query.sub_points = keywords.chosen("sub_point", Value::items, Value::count)?;
    query.layers = keywords.chosen("layer", Value::items, |value| value.get("a whole number"))?;
    query.levels = keywords.chosen("level", Value::words, Value::choice)?;
    query.angles = keywords.chosen("angle", Value::items, Value::real)?;
    query.fibre_groups = keywords.chosen("fibre_group", Value::items, Value::text)?;
    Ok(())
}

fn operations(keywords: &mut Keywords, query: &mut Query) -> PyResult<()> {
    query.frame = keywords.one("frame", Value::choice)?;
    query.on = keywords.one("on", Value::choice)?;
    query.section_forces = keywords.flag("section_forces")?.unwrap_or_default();
    query.average = keywords.one("average", Value::choice)?;
    query.derive = keywords.list("derive", Value::words, Value::choice)?;
    query.formulas = keywords
        .list("set", Value::pairs, |[name, formula]| Ok((name.text()?.trim().to_owned(), formula.spelled()?)))?;
    query.conditions = keywords.list("where", Value::items, Value::text)?;
    query.envelope = keywords.one("envelope", Value::choice)?;
    query.over = keywords.list("over", Value::words, Value::choice)?;
    query.top = keywords.one("top", Value::count)?;
    query.by = keywords.text("by")?;
    Ok(())
}

/// As in the command, `on` is then about the source, and `onto` about the target.
pub(crate) fn projection(keywords: &mut Keywords, query: &mut Query) -> PyResult<Projection> {
    let formulas =
        |value: &Value| Ok(value.items()?.iter().map(Value::spelled).collect::<PyResult<Vec<_>>>()?.join(","));
    let mut projection = Projection::default();
    projection.source_on = std::mem::replace(&mut query.on, keywords.one("onto", Value::choice)?);
    projection.source_groups = keywords.chosen("source_group", Value::items, Value::text)?;
    projection.zones = keywords.list("zone", Value::pairs, |[from, to]| Ok((from.text()?, to.text()?)))?;
    projection.case = keywords.one("case", Value::choice)?;
    projection.map_source = keywords.one("map_source", formulas)?;
    projection.map_target = keywords.one("map_target", formulas)?;
    projection.axisymmetric = keywords.one("axisymmetric", Value::choice)?;
    projection.extend = keywords.one("extend", Value::choice)?;
    projection.max_distance = keywords.one("max_distance", Value::real)?;
    projection.fill = keywords.one("fill", Value::real)?;
    projection.distance = keywords.flag("distance")?.unwrap_or_default();
    Ok(projection)
}

/// Ends that are not given make a line without a length, which the library refuses.
pub(crate) fn line(keywords: &mut Keywords) -> PyResult<Line> {
    let mut end =
        |keyword| PyResult::Ok(keywords.one(keyword, |value| value.exactly(PLACE))?.map_or([f64::NAN; 3], |[end]| end));
    let mut line = Line::new(end("from_")?, end("to")?, 0);
    line.count = keywords.one("points", Value::count)?.unwrap_or(POINTS_OF_LINE);
    line.linearise = keywords.flag("linearise")?.unwrap_or_default();
    line.max_distance = keywords.one("max_distance", Value::real)?;
    Ok(line)
}

/// `style`, with what the keywords change in it.
pub(crate) fn style(keywords: &mut Keywords, style: Style) -> PyResult<Style> {
    let mut style = table_style(keywords, style)?;
    style.compress = keywords.flag("compress")?.unwrap_or(style.compress);
    style.ascii = keywords.flag("ascii")?.unwrap_or(style.ascii);
    style.float32 = keywords.flag("float32")?.unwrap_or(style.float32);
    style.discontinuous = keywords.flag("discontinuous")?.unwrap_or(style.discontinuous);
    style.solid = keywords.flag("solid")?.unwrap_or(style.solid);
    style.wedge_order = keywords.one("wedge_order", Value::choice)?.or(style.wedge_order);
    style.med_version = keywords.one("med_version", Value::choice)?.or(style.med_version);
    style.gmsh_version = keywords.one("gmsh_version", Value::choice)?.or(style.gmsh_version);
    style.variable = keywords.one("variable", Value::choice)?.or(style.variable);
    Ok(style)
}

pub(crate) fn table_style(keywords: &mut Keywords, mut style: Style) -> PyResult<Style> {
    let separator =
        |value: &Value| if value.text()? == "tab" { Ok('\t') } else { value.get("one character, or \"tab\"") };
    style.format = keywords.one("format", Value::choice)?.or(style.format);
    style.separator = keywords.one("separator", separator)?.or(style.separator);
    style.decimal_comma = keywords.flag("decimal_comma")?.unwrap_or(style.decimal_comma);
    style.digits = keywords.one("digits", Value::count)?.or(style.digits);
    Ok(style)
}
