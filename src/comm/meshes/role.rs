//! Whether the input is what the study reads or what it writes, and so what each command saw of it.
//!
//! A change must not be applied twice. So a mesh that we have changed says so in its description, with a checksum of
//! the commands; and where nothing shows which the input is, a warning says what is assumed.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::create::groups_made_by;
use super::define::{Likeness, deleted_by};
use super::groups::Kind;
use super::history::{self, Change};
use super::replay::{Replay, Source, StandIn};
use super::stage::Stage;
use crate::base::error::{Result, ensure, error};
use crate::base::names;
use crate::comm::prints::is_of_result;
use crate::comm::script::Script;
use crate::mesh::Mesh;

const MARK: &str = "STUDY CHANGES ";
/// It follows the checksum where some of them could not be applied.
const IN_PART: &str = " IN PART";

/// The mesh of one model, through the study.
pub(in crate::comm) struct Timeline<'a> {
    script: Script<'a>,
    mesh: Option<usize>,
    /// When the model is first computed with.
    moment: usize,
    /// Those before that moment.
    changes: Vec<Change<'a>>,
    role: Role<'a>,
}

enum Role<'a> {
    Input(Box<Replay<'a>>),
    /// The input is the mesh as it was at this moment.
    Output {
        written: usize,
    },
}

fn describe(changes: &[Change]) -> String {
    names::list(changes.iter().map(|change| change.describe()))
}

fn mark_of(changes: &[Change]) -> String {
    let mut checksum = flate2::Crc::new();
    for change in changes {
        checksum.update(change.call.spelled().as_bytes());
    }
    format!("{MARK}{:08X}", checksum.sum())
}

impl<'a> Timeline<'a> {
    /// For the mesh of `concept`. Fails if the input is known to be another of the study's meshes.
    pub fn new(script: &Script<'a>, concept: usize, moment: usize) -> Result<Self> {
        let mut timeline = Self { mesh: Some(script.calls[concept].root), ..Self::of_input(script, moment) };
        timeline.changes = timeline.changes_between(0, moment);
        timeline.role = timeline.find_role()?;
        Ok(timeline)
    }

    /// Where the mesh of the call of this rank is not known, the input is taken as it is.
    pub fn of_input(script: &Script<'a>, rank: usize) -> Self {
        Self { script: *script, mesh: None, moment: rank, changes: Vec::new(), role: Role::Output { written: rank } }
    }

    fn lineage(&self, moment: usize) -> Vec<usize> {
        self.mesh.map(|mesh| history::lineage(self.script.calls, mesh, moment)).unwrap_or_default()
    }

    fn find_role(&self) -> Result<Role<'a>> {
        let Script { dataset, report, .. } = self.script;
        let description = &dataset.mesh.description;
        let units = self.units_of_input();
        let has_fields = !dataset.fields.is_empty();
        let prints = self.script.prints_of_input();
        let is_read = self.sources().iter().any(|source| units.read.contains(&source.unit));
        let is_written = prints.iter().any(|print| units.all.contains(&print.unit));
        let mark = mark_of(&self.changes);

        if !is_read && description.contains(&mark) {
            if description.contains(&format!("{mark}{IN_PART}")) {
                report.warn(format!("the input was made with only some of {}", describe(&self.changes)));
            }
            return Ok(Role::Output { written: self.moment });
        }
        if is_read || !(has_fields || is_written || self.has_made_groups()) {
            if !is_read && description.contains(MARK) && !self.changes.is_empty() {
                report.warn("the input has another study's changes to its mesh already, and gets this one's as well");
            }
            let veto = "the input has fields, which could not follow; <<convert>> with <<no_fields>> makes a bare mesh";
            let replay = Replay::new(&self.script, self.stand_in(&units.read)?, has_fields.then_some(veto));
            return Ok(Role::Input(Box::new(replay)));
        }

        let own = prints.iter().find(|print| dataset.fields.iter().any(|field| print.symbol_of(field).is_some()));
        let is_named = |name: &str| dataset.fields.iter().any(|field| is_of_result(field, name));
        let is_sure = is_written
            || own.is_some()
            || self.has_made_groups()
            || self.script.calls.iter().any(|call| is_named(&call.name));
        if !is_sure && !self.changes.is_empty() {
            report.warn(format!(
                "the input has fields, so it is taken to have the study's changes to the mesh, though the study does \
                 not seem to write it: {}. If it has not, give a copy made by <<convert>> with <<no_fields>>",
                describe(&self.changes)
            ));
        }
        // A file takes its mesh from the first command that writes to it.
        let unit = own.or(prints.first()).map(|print| print.unit);
        let first = prints.iter().find(|print| Some(print.unit) == unit && Some(print.rank) > self.mesh);
        Ok(Role::Output { written: first.map_or(self.moment, |print| print.rank) })
    }

    fn units_of_input(&self) -> Units {
        let Script { files, options, .. } = self.script;
        let usages = options.input.map(|input| files.usages(input)).unwrap_or_default();
        Units {
            all: usages.iter().map(|usage| usage.unit).collect(),
            read: usages.iter().filter(|usage| usage.is_read).map(|usage| usage.unit).collect(),
        }
    }

    /// What is read by those of these calls that read a mesh.
    fn sources_among(&self, ranks: Vec<usize>) -> Vec<Source> {
        let mut sources = Vec::new();
        for call in
            ranks.into_iter().map(|rank| &self.script.calls[rank]).filter(|call| call.command == "LIRE_MAILLAGE")
        {
            let source = call.top().and_then(|top| Source::of(&top)).ok();
            sources.extend(source.filter(|source| !sources.contains(source)));
        }
        sources
    }

    /// The files that the mesh is made from.
    fn sources(&self) -> Vec<Source> {
        self.sources_among(self.lineage(self.moment))
    }

    /// Which of the files the input is. `units` are those that it is known to be read from.
    fn stand_in(&self, units: &[usize]) -> Result<StandIn> {
        let Script { files, dataset, report, .. } = self.script;
        let mut sources = self.sources();
        let is_input = |source: &Source| units.contains(&source.unit);
        let all = self.sources_among(self.script.calls_of("LIRE_MAILLAGE"));
        if let (Some(other), Some(own)) = (all.iter().find(|source| is_input(source)), sources.first()) {
            ensure!(
                sources.iter().any(is_input),
                "its mesh is that of UNITE={}, and the input is UNITE={}",
                own.unit,
                other.unit
            );
        }
        if sources.len() < 2 {
            return Ok(StandIn::Any);
        }
        let has_its_name = |source: &Source| source.name.as_ref() == Some(&dataset.mesh.name);
        let has_file = |source: &Source| files.path_of(source.unit, &Default::default()).is_ok();
        sources.sort_by_key(|source| (!is_input(source), !has_its_name(source), has_file(source), source.unit));
        let source = sources.swap_remove(0);
        if !is_input(&source) && has_file(&source) {
            let unit = source.unit;
            report.warn(format!(
                "the study joins several meshes, and the input is taken for UNITE={unit}; see <<units>>"
            ));
        }
        Ok(StandIn::Only(source))
    }

    /// Whether the input has a group that the study makes new cells for, which code_aster would refuse to read it for.
    fn has_made_groups(&self) -> bool {
        let calls = self.script.calls;
        let mut deleted = Vec::new();
        for rank in self.lineage(self.moment) {
            let Ok(top) = calls[rank].top() else { continue };
            // After this, a name may be free that was not in the file.
            if top.has("RESTREINT") {
                break;
            }
            deleted.extend(deleted_by(&top).into_iter().map(|(_, name)| name));
            let is_in_file =
                |name: &String| self.script.dataset.mesh.cell_groups.iter().any(|group| group.name == *name);
            if calls[rank].command == "CREA_MAILLAGE"
                && groups_made_by(&top).iter().any(|name| is_in_file(name) && !deleted.contains(name))
            {
                return true;
            }
        }
        false
    }

    /// What the call of this rank sees.
    pub fn stage(&self, moment: usize) -> Result<Rc<Stage>> {
        match &self.role {
            Role::Input(replay) => replay.stage(self.mesh.unwrap_or_default(), moment),
            Role::Output { written } => Ok(Rc::new(self.recalled(moment, *written))),
        }
    }

    /// The input with the groups of another moment than the one at which it was `written`.
    fn recalled(&self, moment: usize, written: usize) -> Stage {
        let Script { calls, dataset, options, report, .. } = self.script;
        let mut stage = Stage::of_file(dataset, options.conventions, report);
        let lineage = self.lineage(moment.max(written));
        let last_change = lineage.iter().copied().rfind(|&rank| rank < written && Change::at(calls, rank).is_some());
        let definitions = lineage.into_iter().filter(|&rank| calls[rank].command == "DEFI_GROUP");
        let definitions: Vec<_> = definitions.filter_map(|rank| Some((rank, calls[rank].top().ok()?))).collect();

        // A stored group is the one that has had its name since the name was last deleted.
        let mut last_deletion: HashMap<(Kind, String), usize> = HashMap::new();
        for (rank, top) in definitions.iter().filter(|(rank, _)| *rank < written) {
            last_deletion.extend(deleted_by(top).into_iter().map(|group| (group, *rank)));
        }
        let stored = stage.groups.clone();
        for ((kind, name), rank) in &last_deletion {
            let lost =
                error!("group {name} is deleted at {}, so the input does not have it as it was", calls[*rank].line);
            stage.groups.table_mut(*kind).insert(name.clone(), Err(lost));
        }

        for (rank, top) in definitions.iter().filter(|(rank, _)| *rank < moment) {
            for group in deleted_by(top) {
                let is_last = last_deletion.get(&group) == Some(rank);
                let (kind, name) = group;
                match stored.table(kind).get(&name).filter(|_| is_last) {
                    Some(members) => stage.groups.table_mut(kind).insert(name, members.clone()),
                    None => stage.groups.table_mut(kind).remove(&name),
                };
            }
            let is_changed_since = last_change.is_some_and(|change| change > *rank);
            stage.define(top, if is_changed_since { Likeness::Changed } else { Likeness::Unordered });
        }
        stage
    }

    /// The changes from one moment to another.
    pub fn changes_between(&self, from: usize, to: usize) -> Vec<Change<'a>> {
        let ranks = self.lineage(to).into_iter().filter(|rank| *rank >= from);
        ranks.filter_map(|rank| Change::at(self.script.calls, rank)).collect()
    }

    /// The mesh that is computed on, where that is not the input's. Says what is changed, and what could not be.
    pub fn final_mesh(&self, stage: &Stage) -> Option<Arc<Mesh>> {
        let Script { dataset, report, .. } = self.script;
        if let Role::Output { written } = self.role {
            let between = self.changes_between(written.min(self.moment), written.max(self.moment));
            if !between.is_empty() {
                report.warn(format!(
                    "the input is not the mesh that was computed on, as the study changes it between writing it and \
                     computing: {}",
                    describe(&between)
                ));
            }
            return None;
        }
        if !stage.unapplied.is_empty() {
            report.warn(format!(
                "the command file changes its mesh in a way that is not applied, so normals, nodes or cells may \
                 differ from those that are computed on: {}. A result file holds the right mesh",
                names::list(&stage.unapplied)
            ));
        }
        if Arc::ptr_eq(&stage.mesh, &dataset.mesh) {
            return None;
        }

        let mut mesh = stage.whole_mesh();
        if mesh.nodes == dataset.mesh.nodes && mesh.cells == dataset.mesh.cells {
            return None;
        }
        self.say_what_is_changed(stage);
        let in_part = if stage.unapplied.is_empty() { "" } else { IN_PART };
        mesh.description = format!("{}{in_part}. {}", mark_of(&self.changes), mesh.description).trim_end().to_owned();
        mesh.name = dataset.mesh.name.clone();
        Some(Arc::new(mesh))
    }

    fn say_what_is_changed(&self, stage: &Stage) {
        let Script { dataset, prints, report, .. } = self.script;
        let changes = describe(&self.changes);
        let is_signed = dataset.is_from_solver() || dataset.mesh.description.contains("ASTER");
        let first_change = self.changes.first().map_or(usize::MAX, |change| change.rank);
        let is_repeatable = ["ORIE_", "LINE_QUAD", "QUAD_LINE", "RESTREINT", "MODI_MAILLE", "HEXA20_27", "PENTA15_18"];
        let may_be_twice = is_signed
            && !stage.has_grown
            && self.units_of_input().read.is_empty()
            && prints.iter().any(|print| print.rank > first_change)
            && self.changes.iter().any(|change| change.does_more_than(&is_repeatable));
        if may_be_twice {
            let unit = self.sources().first().map_or(20, |source| source.unit);
            let output = prints.last().map_or(80, |print| print.unit);
            report.warn(format!(
                "code_aster wrote the input, and nothing shows whether that was before {changes}. It is taken for \
                 what the study reads, and is changed; <<units {unit}=INPUT>> confirms that, and \
                 <<units {output}=INPUT>> says that the study wrote it"
            ));
        } else if stage.unapplied.is_empty() {
            report.note(format!("the mesh is changed as in the study, by {changes}"));
        }
    }
}

/// The logical units that the input is known to be.
struct Units {
    all: Vec<usize>,
    read: Vec<usize>,
}
