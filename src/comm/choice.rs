//! Choosing among the models of a command file.

use super::call::Call;
use super::resolve::{Fault, resolve};
use super::script::Script;
use crate::base::conventions::Conventions;
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::field::{Field, Location, Sense};
use crate::format::model_file;
use crate::model::{Dataset, Model};

const MOST_CANDIDATES: usize = 200;

impl Script<'_> {
    /// The name that the user chooses it by: the variable's, with `#2` for its second use.
    fn label(&self, rank: usize) -> String {
        let call = &self.calls[rank];
        let alike = |calls: &[Call]| {
            calls.iter().filter(|other| other.command == call.command && other.name == call.name).count()
        };
        let name = if call.name.is_empty() { &call.command } else { &call.name };
        if alike(self.calls) > 1 { format!("{name}#{}", alike(&self.calls[..=rank])) } else { name.clone() }
    }

    fn describe(&self, rank: usize) -> String {
        let model = self.model_of(rank).map(|model| format!(" of {}", self.label(model))).unwrap_or_default();
        format!("{} ({}{model}, {})", self.label(rank), self.calls[rank].command, self.calls[rank].line)
    }

    /// Every AFFE_CARA_ELEM and every AFFE_MODELE that has none, or those that the user names.
    fn candidates(&self) -> Result<Vec<usize>> {
        let of = |command: &'static str| (0..self.calls.len()).filter(move |&rank| self.calls[rank].command == command);
        let characteristics: Vec<usize> = of("AFFE_CARA_ELEM").collect();
        let models: Vec<usize> = of("AFFE_MODELE").collect();
        ensure!(
            !models.is_empty(),
            "found no AFFE_MODELE; if the study has several command files, give the one that holds it"
        );
        ensure!(
            characteristics.len() + models.len() <= MOST_CANDIDATES,
            "found more than {MOST_CANDIDATES} models and characteristics"
        );
        let owners: Vec<Option<usize>> = characteristics.iter().map(|&rank| self.model_of(rank).ok()).collect();
        let bare = models.iter().copied().filter(|&model| !owners.contains(&Some(model)));
        let mut candidates: Vec<usize> = characteristics.iter().copied().chain(bare).collect();
        candidates.sort_unstable();
        if let Some(wanted) = self.options.concept {
            let all = [characteristics, models].concat();
            let labels: Vec<String> = all.iter().map(|&rank| self.label(rank)).collect();
            let named = all[names::find(
                "model or characteristics",
                wanted,
                &labels.iter().map(String::as_str).collect::<Vec<_>>(),
                self.report,
            )?];
            candidates.retain(|&rank| rank == named || self.model_of(rank).is_ok_and(|model| model == named));
        }
        Ok(candidates)
    }
}

/// One of the models, as tried on the input.
struct Trial {
    rank: usize,
    outcome: Result<Model, Fault>,
}

pub(super) fn choose(script: &Script) -> Result<Model> {
    let candidates = script.candidates()?;
    let finish = |rank: usize| resolve(script, rank).map_err(|fault| fault.error);
    if let [only] = candidates[..] {
        return finish(only);
    }

    let dataset = script.dataset;
    let silent = Script { report: &Report::default(), ..*script };
    let trials: Vec<Trial> = candidates.iter().map(|&rank| Trial { rank, outcome: try_out(&silent, rank) }).collect();
    // One that could not be worked out might fit, so it stays a rival.
    let mut rivals: Vec<&Trial> = trials.iter().collect();
    rivals.retain(|trial| !trial.outcome.as_ref().is_err_and(|fault| fault.is_misfit));
    let has_same_points =
        |trial: &&Trial| trial.outcome.as_ref().map_or(true, |model| has_points_of_stresses(model, dataset));
    if rivals.iter().any(has_same_points) {
        rivals.retain(has_same_points);
    }

    let text = |trial: &Trial| trial.outcome.as_ref().ok().map(|model| model_file::write(model, &dataset.mesh));
    if let Some((first, others)) = rivals.split_first()
        && others.iter().all(|other| other.outcome.is_ok() && text(other) == text(first))
    {
        let count = candidates.len();
        let fitting = script.describe(first.rank);
        script.report.note(format!("of the command file's {count} models, the one that fits is {fitting}"));
        return finish(first.rank);
    }

    let mut lines = String::new();
    for Trial { rank, outcome } in &trials {
        let verdict = outcome.as_ref().map_or_else(|fault| fault.error.message(), |_| "fits");
        lines += &format!("\n  {}: {verdict}", script.describe(*rank));
    }
    let verdict =
        if rivals.is_empty() { "none of its models fits the input" } else { "several of its models may fit the input" };
    bail!(Ambiguous: "{verdict}; choose one with <<concept NAME>>:{lines}")
}

fn try_out(script: &Script, rank: usize) -> Result<Model, Fault> {
    let model = resolve(script, rank)?;
    check_fit(&model, script.dataset).map_err(|error| Fault { error, is_misfit: true })?;
    Ok(model)
}

fn is_stress(field: &&Field) -> bool {
    field.location == Location::Points && field.name.contains("SIEF")
}

fn check_fit(model: &Model, Dataset { mesh, fields, .. }: &Dataset) -> Result<()> {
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
            ensure!(
                found == 1 || found == given,
                "{} has {found} sub-points on cell {}, and it has {given}",
                field.name,
                mesh.cell_name(cell)
            );
        }
    }
    Ok(())
}

/// Whether the model has an element, with as many Gauss points, wherever the input has stresses.
fn has_points_of_stresses(model: &Model, Dataset { mesh, fields, .. }: &Dataset) -> bool {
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
