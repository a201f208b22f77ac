//! A field given by formulas.

use std::path::Path;
use std::sync::Arc;

use super::output::{MESHES, Output, TABLES};
use super::study::real;
use super::{Study, Styles};
use crate::base::error::{Context, Error, Result, ensure};
use crate::field::{Component, Field, Location, Stamp, Step};
use crate::formula::Formula;

#[derive(clap::Args)]
pub(crate) struct Evaluation {
    /// The name of the new field
    #[arg(long)]
    pub name: String,
    /// Where its values are
    #[arg(long, value_name = "LOCATION", ignore_case = true)]
    pub on: Location,
    /// A component, and its formula of X, Y, Z and INST; repeatable
    #[arg(long = "set", value_name = "COMPONENT=FORMULA", required = true)]
    pub settings: Vec<String>,
    /// The times of its steps [default: an isolated field, with INST = 0]
    #[arg(long = "time", value_name = "T", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    pub times: Vec<f64>,
    /// Only on these groups; repeatable
    #[arg(long = "group", value_name = "NAME")]
    pub groups: Vec<String>,
    /// RIGI, MASS, MATER, NOEU, FPG1... [default: the points of stresses]
    #[arg(long, value_name = "NAME")]
    pub family: Option<String>,
}

pub(crate) fn eval(study: &Study, evaluation: &Evaluation, path: &Path, styles: &Styles) -> Result<()> {
    let (output, Evaluation { name, on, times, .. }) =
        (Output::new(Some(path), &[MESHES, TABLES], styles)?, evaluation);
    let (mut components, mut formulas) = (Vec::new(), Vec::new());
    for setting in &evaluation.settings {
        let (component, formula) =
            setting.split_once('=').map(|(name, formula)| (name.trim(), formula)).unwrap_or_default();
        if component.is_empty() || components.contains(&Component::new(component)) {
            return Err(Error::usage(format_args!(
                "--set {setting}: expected a new component and its formula, as in TEMP=2*X"
            )));
        }
        components.push(Component::new(component));
        formulas.push(Formula::parse(formula).at(|| component)?);
    }
    if name.trim().is_empty() || !times.is_sorted_by(|a, b| a < b) {
        return Err(Error::usage("expected a name that is not blank, and times that rise"));
    }
    let is_alone = output.is_table() || output.is_vtk() && *on == Location::Points;
    let mut fields = if is_alone { Vec::new() } else { study.dataset.fields.clone() };
    ensure!(
        fields.iter().all(|field| field.name != *name),
        "{}: there is a field {name} already; choose another name",
        study.path.display()
    );
    fields.iter().for_each(|field| study.caution(field));

    let support = study.support(*on, &evaluation.groups, evaluation.family.as_deref())?;
    let stamps = if times.is_empty() {
        vec![Stamp::NONE]
    } else {
        (1..).zip(times).map(|(number, &time)| Stamp::new(number, time)).collect()
    };
    let shared = Arc::new((study.placer.clone(), Arc::clone(&support), formulas));
    let step = |stamp: Stamp| {
        let shared = Arc::clone(&shared);
        Step::new(stamp, Arc::clone(&support), components.len(), move || {
            let shared = Arc::clone(&shared);
            Ok(move |entities: &[u32], out: &mut [f64]| {
                let ((placer, support, formulas), mut positions) = (&*shared, Vec::new());
                placer.positions(support, entities, &mut positions);
                for (row, position) in out.chunks_exact_mut(formulas.len()).zip(positions) {
                    for (value, formula) in row.iter_mut().zip(formulas) {
                        *value = formula.at(position, stamp.time);
                        ensure!(
                            value.is_finite(),
                            "`{}` has no finite value at {position:?}, with INST = {}",
                            formula.text(),
                            stamp.time
                        );
                    }
                }
                Ok(())
            })
        })
    };
    fields.push(Field::new(name, *on, components.clone(), stamps.into_iter().map(step).collect()));
    output.fields(study, fields, !is_alone)
}
