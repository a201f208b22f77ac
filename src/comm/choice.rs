//! Choosing among the models of a command file.
//!
//! Those that do not fit the input are out. Of the others, each of these tests keeps the ones that pass it, if any do:
//! IMPR_RESU wrote the wanted fields from it; it has their Gauss points; it fits the other fields too. Where
//! no value on cells is wanted: it has sub-points. On a bare mesh: the study computes with it. Those that are left must
//! have the same points.

use super::call::Call;
use super::fit::{check_fit, has_points_of_stresses};
use super::owners::Fault;
use super::prints::Origin;
use super::resolve::{Candidate, Resolved, resolve};
use super::script::Script;
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::field::{Field, Location, find_fields};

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
        let model = self
            .model_of(rank)
            .ok()
            .filter(|model| *model != rank)
            .map(|model| format!(" of {}", self.label(model)))
            .unwrap_or_default();
        format!("{} ({}{model}, {})", self.label(rank), self.calls[rank].command, self.calls[rank].line)
    }

    /// Every AFFE_CARA_ELEM and every AFFE_MODELE that has none, or those that the user names.
    fn candidates(&self) -> Result<Vec<usize>> {
        let characteristics = self.calls_of("AFFE_CARA_ELEM");
        let models = self.calls_of("AFFE_MODELE");
        ensure!(!models.is_empty(), "found no AFFE_MODELE; if the study has several command files, give its .export");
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

    /// What the IMPR_RESU that wrote a field say of how it was computed.
    fn origins_of(&self, field: &Field) -> Vec<Origin> {
        let prints = self.prints_of_input().into_iter().filter(|print| print.symbol_of(field).is_some());
        prints.map(|print| print.origin).collect()
    }

    fn is_from(&self, origin: &Origin, rank: usize) -> bool {
        match origin.characteristics {
            Some(characteristics) => characteristics == rank,
            None => origin.model.is_some() && origin.model == self.model_of(rank).ok(),
        }
    }

    fn candidate(&self, rank: usize, fields: &[Field]) -> Candidate {
        let mut origins: Vec<Origin> = fields.iter().flat_map(|field| self.origins_of(field)).collect();
        origins.retain(|origin| self.is_from(origin, rank));
        let material = origins.first().and_then(|first| first.material);
        let is_unanimous = origins.iter().all(|origin| origin.material == material);
        Candidate { rank, has_written: !origins.is_empty(), material: material.filter(|_| is_unanimous) }
    }
}

pub(super) struct Choice {
    pub resolved: Resolved,
    /// For each field of the input, what to say if it is used with this model.
    pub caveats: Vec<Option<Remark>>,
}

/// One of the models, as tried on the input.
struct Trial {
    candidate: Candidate,
    outcome: Result<Resolved, Fault>,
}

impl Trial {
    fn new(script: &Script, candidate: Candidate, fields: &[Field]) -> Self {
        let silent = Script { report: &Report::default(), ..*script };
        let outcome = resolve(&silent, candidate).and_then(|resolved| {
            check_fit(&resolved.model, &resolved.mesh, fields).map_err(Fault::misfit)?;
            Ok(resolved)
        });
        Self { candidate, outcome }
    }

    /// One that could not be worked out might pass any test.
    fn may_pass(&self, test: impl Fn(&Resolved) -> bool) -> bool {
        self.outcome.as_ref().map_or_else(|fault| !fault.is_misfit, test)
    }

    /// `None` unless both have the same points; else the cells on which their axes differ.
    fn compare(&self, other: &Self) -> Option<Vec<u32>> {
        let ours = self.outcome.as_ref().ok()?;
        let theirs = other.outcome.as_ref().ok()?;
        ours.mesh.has_shape_of(&theirs.mesh).then(|| ours.model.compare(&theirs.model, &ours.mesh))?
    }

    fn verdict(&self, script: &Script) -> String {
        let verdict = self.outcome.as_ref().map_or_else(|fault| fault.error.message(), |_| "fits");
        format!("{}: {verdict}", script.describe(self.candidate.rank))
    }
}

fn has_sub_points(resolved: &Resolved) -> bool {
    let mut elements = resolved.model.elements.iter();
    elements.any(|element| element.gap().is_some() || element.sub_points.len() > 1 || element.is_off_axis())
}

/// Keeps those that pass, if any does.
fn prefer(rivals: &mut Vec<&Trial>, passes: impl Fn(&Trial) -> bool) {
    if rivals.iter().any(|trial| passes(trial)) {
        rivals.retain(|trial| passes(trial));
    }
}

pub(super) fn choose(script: &Script) -> Result<Choice> {
    let all = &script.dataset.fields;
    let asked = find_fields(all, script.options.fields).ok().filter(|fields| !fields.is_empty()).unwrap_or(all.clone());
    // A nodal field may be wanted at the points of another model than its own.
    let is_nodal = asked.iter().all(|field| field.location == Location::Nodes);
    let to_fit = if is_nodal { all } else { &asked };
    let candidates: Vec<Candidate> =
        script.candidates()?.into_iter().map(|rank| script.candidate(rank, &asked)).collect();
    let finish = |candidate: Candidate| resolve(script, candidate).map_err(|fault| fault.error);
    if let [only] = candidates[..] {
        return Ok(Choice { resolved: finish(only)?, caveats: caveats(script, &[only.rank]) });
    }

    let trials: Vec<Trial> = candidates.iter().map(|&candidate| Trial::new(script, candidate, to_fit)).collect();
    let mut rivals: Vec<&Trial> = trials.iter().filter(|trial| trial.may_pass(|_| true)).collect();
    prefer(&mut rivals, |trial| trial.candidate.has_written);
    prefer(&mut rivals, |trial| trial.may_pass(|one| has_points_of_stresses(&one.model, &one.mesh, to_fit)));
    prefer(&mut rivals, |trial| trial.may_pass(|one| check_fit(&one.model, &one.mesh, all).is_ok()));
    prefer(&mut rivals, |trial| trial.may_pass(|one| has_points_of_stresses(&one.model, &one.mesh, all)));
    // Values on cells were computed on one model, which need not be the richest.
    if is_nodal {
        prefer(&mut rivals, |trial| trial.may_pass(has_sub_points));
    }
    if all.is_empty() {
        prefer(&mut rivals, |trial| !script.uses_of(trial.candidate.rank).is_empty());
    }

    let differences = rivals.iter().skip(1).map(|other| rivals[0].compare(other)).collect::<Option<Vec<_>>>();
    let (Some(chosen), Some(differences)) = (rivals.first(), differences) else {
        let lines: String = trials.iter().map(|trial| format!("\n  {}", trial.verdict(script))).collect();
        let verdict = if rivals.is_empty() {
            "none of its models fits the input"
        } else {
            "several of its models may fit the input"
        };
        bail!(Ambiguous: "{verdict}; choose one with <<concept NAME>>:{lines}")
    };
    let mut resolved = finish(chosen.candidate)?;
    resolved.model.disputed_axes = differences.concat();
    resolved.model.disputed_axes.sort_unstable();
    announce(script, chosen, &trials);
    let alike: Vec<usize> =
        trials.iter().filter(|trial| chosen.compare(trial).is_some()).map(|trial| trial.candidate.rank).collect();
    Ok(Choice { resolved, caveats: caveats(script, &[vec![chosen.candidate.rank], alike].concat()) })
}

fn announce(script: &Script, chosen: &Trial, trials: &[Trial]) {
    let taken = format!(
        "of the command file's {} models, the one taken is {}",
        trials.len(),
        script.describe(chosen.candidate.rank)
    );
    let is_bare = script.dataset.fields.is_empty() && !chosen.may_pass(has_sub_points);
    let has_sections =
        |trial: &&Trial| script.calls[trial.candidate.rank].command == "AFFE_CARA_ELEM" && trial.outcome.is_err();
    match trials.iter().find(has_sections).filter(|_| is_bare) {
        Some(other) => script.report.warn(format!(
            "{taken}, which has no sub-points; <<concept>> confirms it. It is not {}",
            other.verdict(script)
        )),
        None => script.report.note(taken),
    }
}

/// For the fields on cells that were computed with none of the AFFE_CARA_ELEM of these `ranks`.
fn caveats(script: &Script, ranks: &[usize]) -> Vec<Option<Remark>> {
    let caveat = |field: &Field| {
        let origins = script.origins_of(field);
        let other = origins.first()?.characteristics.filter(|_| field.location != Location::Nodes)?;
        let is_foreign = |origin: &Origin| origin.characteristics.is_some_and(|own| !ranks.contains(&own));
        let remark = format!(
            "computed with {}, and not with the model taken, {}; see <<concept>>",
            script.label(other),
            script.label(ranks[0])
        );
        origins.iter().all(is_foreign).then(|| Remark::is(remark))
    };
    script.dataset.fields.iter().map(caveat).collect()
}
