//! Whether the input is what the study reads or what it writes.
//!
//! A change must not be applied twice. So a mesh that we have changed says so in its description, with a checksum of
//! the commands; and where nothing shows which the input is, a warning says what is assumed.

use super::create::groups_made_by;
use super::define::deleted_by;
use super::history::{self, Change, describe};
use super::replay::{Replay, Source, StandIn};
use super::stage::Stage;
use crate::base::error::{Result, ensure};
use crate::base::report::Report;
use crate::comm::files::Usage;
use crate::comm::prints::{Print, is_of_result};
use crate::comm::script::Script;
use crate::field::Field;

const MARK: &str = "STUDY CHANGES ";
/// It follows the checksum where some of them could not be applied.
const IN_PART: &str = " IN PART";
/// The operations that do nothing to their own result.
const REPEATABLE: [&str; 7] =
    ["ORIE_", "LINE_QUAD", "QUAD_LINE", "RESTREINT", "MODI_MAILLE", "HEXA20_27", "PENTA15_18"];

pub(super) enum Role<'a> {
    Input(Box<Replay<'a>>),
    /// The input is the mesh as it was when it was `written`.
    Output {
        written: usize,
    },
}

/// What tells how the input stands to one mesh of the study, at one moment.
pub(super) struct Clues<'a> {
    script: Script<'a>,
    mesh: usize,
    moment: usize,
    lineage: Vec<usize>,
    pub changes: Vec<Change<'a>>,
    usages: Vec<Usage>,
}

impl<'a> Clues<'a> {
    pub fn new(script: &Script<'a>, mesh: usize, moment: usize) -> Self {
        let lineage = history::lineage(script.calls, mesh, moment);
        let changes = lineage.iter().filter_map(|&rank| Change::at(script.calls, rank)).collect();
        Self { script: *script, mesh, moment, lineage, changes, usages: script.usages_of_input() }
    }

    /// What starts the description of the changed mesh.
    pub fn mark(&self, is_whole: bool) -> String {
        let mut checksum = flate2::Crc::new();
        for change in &self.changes {
            checksum.update(change.call.spelled().as_bytes());
        }
        format!("{MARK}{:08X}{}", checksum.sum(), if is_whole { "" } else { IN_PART })
    }

    /// Fails if the input is known to be another of the study's meshes.
    pub fn role(&self) -> Result<Role<'a>> {
        let Script { dataset, report, .. } = self.script;
        let description = &dataset.mesh.description;
        let has_fields = !dataset.fields.is_empty();
        if self.is_read() {
            return self.as_input();
        }
        if description.contains(&self.mark(true)) {
            if description.contains(&self.mark(false)) {
                report.warn(format!("the input was made with only some of {}", describe(&self.changes)));
            }
            return Ok(Role::Output { written: self.moment });
        }
        if description.contains(MARK) && !self.changes.is_empty() {
            let outcome = if has_fields { "does not get" } else { "also gets" };
            report.warn(format!("the input has another study's changes to its mesh, and {outcome} this one's"));
        }

        let is_printed_to = |print: &&Print| self.usages.iter().any(|usage| usage.unit == print.unit);
        let is_written = self.prints().iter().any(is_printed_to) || self.has_made_groups();
        if !has_fields && !is_written {
            return self.as_input();
        }
        if !is_written && !dataset.fields.iter().any(|field| self.is_own(field)) && self.would_change_input() {
            report.warn(format!(
                "the input has fields, so it is taken to have the study's changes to the mesh, though the study does \
                 not seem to write it: {}. If it has not, give a copy made by <<convert>> with <<no_fields>>",
                describe(&self.changes)
            ));
        }
        Ok(Role::Output { written: self.moment_of_writing() })
    }

    fn as_input(&self) -> Result<Role<'a>> {
        let veto = "the input has fields, which could not follow; <<convert>> with <<no_fields>> makes a bare mesh";
        let veto = (!self.script.dataset.fields.is_empty() && self.would_change_input()).then_some(veto);
        Ok(Role::Input(Box::new(Replay::new(&self.script, self.stand_in()?, veto))))
    }

    fn is_input(&self, source: &Source) -> bool {
        self.usages.contains(&Usage { unit: source.unit, is_read: true })
    }

    fn is_read(&self) -> bool {
        self.sources_among(&self.lineage).iter().any(|source| self.is_input(source))
    }

    /// The IMPR_RESU that may have written this mesh to the input.
    fn prints(&self) -> Vec<&Print> {
        let mut prints = self.script.prints_of_input();
        prints.retain(|print| print.mesh.map_or(print.rank > self.mesh, |mesh| mesh == self.mesh));
        prints
    }

    /// Whether the study may have computed a field on this mesh, as its name shows.
    fn is_own(&self, field: &Field) -> bool {
        let Script { calls, prints, .. } = self.script;
        // A thermal result often has the name of the mechanical one that follows it.
        let is_thermal = field.solver_name().symbol == "TEMP";
        if is_thermal && calls.iter().all(|call| !call.command.starts_with("THER_")) {
            return false;
        }
        let writes_it = |print: &Print| print.symbol_of(field).is_some();
        if prints.iter().any(writes_it) {
            return self.prints().into_iter().any(writes_it);
        }
        calls.iter().any(|call| is_of_result(field, &call.name))
    }

    /// Not where its cells are all as the study would turn them, say.
    fn would_change_input(&self) -> bool {
        let silent = Script { report: &Report::default(), ..self.script };
        let leaves_it =
            |stage: &Stage| stage.unapplied.is_empty() && stage.mesh.has_shape_of(&self.script.dataset.mesh);
        let replayed = || Replay::new(&silent, StandIn::Any, None).stage(self.mesh, self.moment);
        !self.changes.is_empty() && !replayed().is_ok_and(|stage| leaves_it(&stage))
    }

    /// A file takes a mesh from the first command that writes it there.
    fn moment_of_writing(&self) -> usize {
        let prints = self.prints();
        let fields = &self.script.dataset.fields;
        let own = prints.iter().find(|print| fields.iter().any(|field| print.symbol_of(field).is_some()));
        let Some(unit) = own.or(prints.last()).map(|print| print.unit) else { return self.moment };
        prints.iter().find(|print| print.unit == unit).map_or(self.moment, |print| print.rank)
    }

    /// Whether the input has a group that the study makes with new cells, which code_aster would then refuse to do.
    fn has_made_groups(&self) -> bool {
        let Script { calls, dataset, .. } = self.script;
        let mut deleted = Vec::new();
        for call in self.lineage.iter().map(|&rank| &calls[rank]) {
            let Ok(top) = call.top() else { continue };
            // After this, a name in the file may be free.
            if top.has("RESTREINT") {
                break;
            }
            deleted.extend(deleted_by(&top).into_iter().map(|(_, name)| name));
            let mut made = if call.command == "CREA_MAILLAGE" { groups_made_by(&top) } else { Vec::new() };
            made.retain(|name| !deleted.contains(name));
            if dataset.mesh.cell_groups.iter().any(|group| made.contains(&group.name)) {
                return true;
            }
        }
        false
    }

    /// The calls of LIRE_MAILLAGE among these.
    fn readings(&self, ranks: &[usize]) -> Vec<usize> {
        ranks.iter().copied().filter(|&rank| self.script.calls[rank].command == "LIRE_MAILLAGE").collect()
    }

    /// What these calls read, each once.
    fn sources_among(&self, ranks: &[usize]) -> Vec<Source> {
        let mut sources = Vec::new();
        for rank in self.readings(ranks) {
            let source = self.script.calls[rank].top().and_then(|top| Source::of(&top)).ok();
            sources.extend(source.filter(|source| !sources.contains(source)));
        }
        sources
    }

    /// Which of the files that the mesh is made from is the input.
    fn stand_in(&self) -> Result<StandIn> {
        let Script { files, dataset, report, .. } = self.script;
        let mut sources = self.sources_among(&self.lineage);
        let all = self.sources_among(&self.script.calls_of("LIRE_MAILLAGE"));
        if let (Some(own), Some(other)) = (sources.first(), all.iter().find(|source| self.is_input(source))) {
            ensure!(self.is_read(), "its mesh is that of UNITE={}, and the input is UNITE={}", own.unit, other.unit);
        }
        if self.readings(&self.lineage).len() < 2 {
            return Ok(StandIn::Any);
        }
        ensure!(!sources.is_empty(), "the study joins meshes whose files are not known");
        let has_its_name = |source: &Source| source.name.as_ref() == Some(&dataset.mesh.name);
        let has_file = |source: &Source| files.path_of(source.unit, &Report::default()).is_ok();
        sources.sort_by_key(|source| (!self.is_input(source), !has_its_name(source), has_file(source), source.unit));
        let source = sources.swap_remove(0);
        if !self.is_input(&source) && has_file(&source) && !sources.is_empty() {
            let unit = source.unit;
            report.warn(format!(
                "the study joins several meshes, and the input is taken for UNITE={unit}; see <<units>>"
            ));
        }
        Ok(StandIn::Only(source))
    }

    /// The warning for an input that has been changed into `stage`, where it may have had those changes already.
    pub fn doubt(&self, stage: &Stage) -> Option<String> {
        let dataset = self.script.dataset;
        let is_signed = dataset.is_from_solver() || dataset.mesh.description.contains("ASTER");
        let unrepeatable = self.changes.iter().find(|change| change.does_more_than(&REPEATABLE))?;
        let output = self.prints().into_iter().rfind(|print| print.rank > unrepeatable.rank)?.unit;
        let unit = self.sources_among(&self.lineage).first().map_or(20, |source| source.unit);
        (is_signed && !stage.has_grown && !self.is_read()).then(|| {
            format!(
                "code_aster wrote the input, and nothing shows whether that was before {}. It is taken for what the \
                 study reads, and is changed; <<units {unit}=INPUT>> confirms that, and <<units {output}=INPUT>> says \
                 that the study wrote it",
                describe(&self.changes)
            )
        })
    }
}
