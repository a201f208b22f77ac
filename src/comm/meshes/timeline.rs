//! The mesh of one model through the study: what each command sees, and what is computed on.

use std::rc::Rc;
use std::sync::Arc;

use super::history::{self, Change, describe};
use super::recall::recall;
use super::role::{Clues, Role};
use super::stage::Stage;
use crate::base::error::Result;
use crate::base::names;
use crate::comm::script::Script;
use crate::mesh::Mesh;

pub(in crate::comm) struct Timeline<'a> {
    script: Script<'a>,
    /// When the model is first computed with.
    moment: usize,
    /// `None` where the model's mesh is not known, and the input is taken as it is.
    traced: Option<Traced<'a>>,
}

struct Traced<'a> {
    mesh: usize,
    clues: Clues<'a>,
    role: Role<'a>,
}

impl<'a> Timeline<'a> {
    /// For the mesh of `concept`. Fails if the input is known to be another of the study's meshes.
    pub fn new(script: &Script<'a>, concept: Option<usize>, moment: usize) -> Result<Self> {
        let trace = |concept: usize| {
            let mesh = script.calls[concept].root;
            let clues = Clues::new(script, mesh, moment);
            clues.role().map(|role| Traced { mesh, clues, role })
        };
        Ok(Self { script: *script, moment, traced: concept.map(trace).transpose()? })
    }

    fn lineage(&self, moment: usize) -> Vec<usize> {
        self.traced.as_ref().map(|traced| history::lineage(self.script.calls, traced.mesh, moment)).unwrap_or_default()
    }

    /// What the call of this rank sees.
    pub fn stage(&self, moment: usize) -> Result<Rc<Stage>> {
        let written = match &self.traced {
            Some(Traced { mesh, role: Role::Input(replay), .. }) => return replay.stage(*mesh, moment),
            Some(Traced { role: Role::Output { written }, .. }) => *written,
            None => moment,
        };
        Ok(Rc::new(recall(&self.script, &self.lineage(moment.max(written)), moment, written)))
    }

    /// The changes from one moment to a later one.
    pub fn changes_between(&self, from: usize, to: usize) -> Vec<Change<'a>> {
        let ranks = self.lineage(to).into_iter().filter(|rank| *rank >= from);
        ranks.filter_map(|rank| Change::at(self.script.calls, rank)).collect()
    }

    /// The mesh of `stage`, which is computed on, unless it is the input's. Says what is changed, and what is not.
    pub fn changed_mesh(&self, stage: &Stage) -> Option<Arc<Mesh>> {
        let Script { dataset, report, .. } = self.script;
        let Traced { clues, role, .. } = self.traced.as_ref()?;
        if let Role::Output { written } = *role {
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
        let is_whole = stage.unapplied.is_empty();
        if !is_whole {
            report.warn(format!(
                "the command file changes its mesh in a way that is not applied, so normals, nodes or cells may \
                 differ from those that are computed on: {}. A result file holds the right mesh",
                names::list(&stage.unapplied)
            ));
        }
        if stage.mesh.has_shape_of(&dataset.mesh) {
            return None;
        }

        match clues.doubt(stage) {
            Some(doubt) => report.warn(doubt),
            None if is_whole => {
                report.note(format!("the mesh is changed as in the study, by {}", describe(&clues.changes)))
            }
            None => {}
        }
        let mut mesh = stage.whole_mesh();
        mesh.description = format!("{}. {}", clues.mark(is_whole), mesh.description).trim_end().to_owned();
        mesh.name = dataset.mesh.name.clone();
        Some(Arc::new(mesh))
    }
}
