//! Applying the study's commands to the meshes that it reads.
//!
//! A command that cannot be applied leaves the mesh as it was, and is listed in the stage.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::define::{Likeness, deleted_by};
use super::history::{self, Change};
use super::modify::ORDER;
use super::stage::Stage;
use crate::base::conventions::Conventions;
use crate::base::error::{Context, Error, ErrorKind, Result, bail, ensure};
use crate::base::names;
use crate::comm::call::{Factor, MESH_CHANGERS};
use crate::comm::script::Script;
use crate::format::Contents;

/// A loop that copies a mesh again and again would fill the memory. No study outgrows its files by this much.
const MOST_GROWTH: usize = 1000;

/// What one LIRE_MAILLAGE reads.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Source {
    pub unit: usize,
    pub name: Option<String>,
}

impl Source {
    pub fn of(top: &Factor) -> Result<Self> {
        Ok(Self { unit: top.count("UNITE")?.unwrap_or(20), name: top.text("NOM_MED")? })
    }
}

/// Which meshes the input stands for. Others are read from their files.
pub(super) enum StandIn {
    Any,
    Only(Source),
    /// A section mesh is never the input.
    None,
}

pub(super) struct Replay<'a> {
    script: Script<'a>,
    stand_in: StandIn,
    /// Why no node and no cell may be changed.
    veto: Option<&'static str>,
    /// By the mesh, and the count of its changes in place.
    stages: RefCell<HashMap<(usize, usize), Rc<Stage>>>,
    /// The node references of the largest file read.
    largest_file: Cell<usize>,
    /// A command was not applied for want of a table that code_aster computes.
    lacks_table: Cell<bool>,
}

/// A mesh of fibres, as it is at `moment`. A turn of its cells that cannot be applied is no fault, as it moves no
/// fibre.
pub(in crate::comm) fn section_mesh(script: &Script, concept: usize, moment: usize) -> Result<Rc<Stage>> {
    let replay = Replay::new(script, StandIn::None, None);
    let stage = replay.stage(script.calls[concept].root, moment)?;
    if stage.unapplied.is_empty() {
        return Ok(stage);
    }
    let kind = if replay.lacks_table.take() { ErrorKind::Undetermined } else { ErrorKind::Invalid };
    Err(Error::new(kind, format!("the section mesh is changed by {}", names::list(&stage.unapplied))))
}

impl<'a> Replay<'a> {
    pub fn new(script: &Script<'a>, stand_in: StandIn, veto: Option<&'static str>) -> Self {
        let largest_file = script.dataset.mesh.cells.connectivity().len().into();
        Self { script: *script, stand_in, veto, stages: RefCell::default(), largest_file, lacks_table: false.into() }
    }

    pub fn stage(&self, mesh: usize, moment: usize) -> Result<Rc<Stage>> {
        let calls = self.script.calls;
        let in_place = history::in_place(calls, mesh, moment);
        let latest =
            (0..=in_place.len()).rev().find_map(|done| Some((done, self.stages.borrow().get(&(mesh, done))?.clone())));
        let (done, mut stage) = match latest {
            Some(latest) => latest,
            None => (0, Rc::new(self.made(mesh)?)),
        };
        for &rank in &in_place[done..] {
            let stage = Rc::make_mut(&mut stage);
            match (Change::at(calls, rank), calls[rank].top()) {
                (Some(change), _) => self.apply(stage, change),
                (None, Ok(top)) if calls[rank].root == mesh => {
                    for (kind, name) in deleted_by(&top) {
                        stage.groups.table_mut(kind).remove(&name);
                    }
                    stage.define(&top, Likeness::Exact);
                }
                (None, _) => {}
            }
        }
        self.stages.borrow_mut().insert((mesh, in_place.len()), Rc::clone(&stage));
        Ok(stage)
    }

    fn input(&self) -> Stage {
        Stage::of_file(self.script.dataset, self.script.options.conventions, self.script.report)
    }

    /// A mesh as the command that makes it leaves it.
    fn made(&self, mesh: usize) -> Result<Stage> {
        let calls = self.script.calls;
        if calls[mesh].command == "LIRE_MAILLAGE" {
            return self.read(mesh);
        }
        let parents = history::parents(calls, mesh);
        // Where two meshes cannot be put together, the one that is the input goes on alone.
        let mut stages = parents.iter().map(|&parent| self.stage(parent, mesh));
        let mut stage = match (stages.next(), &self.stand_in) {
            (Some(first), _) => Rc::unwrap_or_clone(first.or_else(|error| stages.next().unwrap_or(Err(error)))?),
            (None, StandIn::None) => {
                bail!("{}: the mesh that {} starts from is not known", calls[mesh].line, calls[mesh].command)
            }
            (None, _) => self.input(),
        };
        if let Some(change) = Change::at(calls, mesh) {
            self.apply(&mut stage, change);
        }
        Ok(stage)
    }

    fn read(&self, mesh: usize) -> Result<Stage> {
        let Script { calls, files, options, report, .. } = self.script;
        if matches!(self.stand_in, StandIn::Any) {
            return Ok(self.input());
        }
        let top = calls[mesh].top()?;
        let source = Source::of(&top)?;
        let path = match (&self.stand_in, options.input) {
            (StandIn::Only(own), _) if *own == source => return Ok(self.input()),
            (StandIn::Only(own), Some(input)) if own.unit == source.unit => input.to_owned(),
            _ => files.path_of(source.unit, report).at(|| &top.place)?,
        };
        let mut dataset = Contents::open(&path, report)?.load_one(source.name.as_deref(), "NOM_MED", report)?;
        dataset.fields.clear();
        // Every version ranks the triangles and quadrangles of a section alike, and heeds no stored number.
        if options.conventions == Some(Conventions::V18) || matches!(self.stand_in, StandIn::None) {
            dataset = dataset.in_newer_order()?;
        }
        self.largest_file.update(|largest| largest.max(dataset.mesh.cells.connectivity().len()));
        Ok(Stage::of_file(&dataset, options.conventions, report))
    }

    fn apply(&self, stage: &mut Stage, change: Change) {
        let mut changed = stage.clone();
        match self.try_to_apply(&mut changed, change) {
            Ok(()) => *stage = changed,
            Err(error) => {
                self.lacks_table.update(|lacks| lacks || error.kind() == ErrorKind::Undetermined);
                stage.unapplied.push(format!("{}: {}", change.describe(), error.message()));
            }
        }
    }

    fn try_to_apply(&self, stage: &mut Stage, change: Change) -> Result<()> {
        let Change { rank, call } = change;
        if let Some(veto) = self.veto {
            bail!("{veto}");
        }
        if let Some(why) = call.keywords.as_ref().err().or(call.doubt.as_ref()) {
            return Err(why.clone().into());
        }
        let limit = MOST_GROWTH * self.largest_file.get().max(100);
        ensure!(stage.mesh.cells.connectivity().len() <= limit, "the mesh has grown more than {MOST_GROWTH} times");
        let top = call.top()?;
        let mut operations = change.operations();
        match call.command.as_str() {
            "MODI_MAILLAGE" => {
                ensure!(
                    !MESH_CHANGERS.contains(&self.script.calls[call.root].command.as_str()),
                    "its mesh is not known"
                );
                operations.sort_by_key(|name| ORDER.iter().position(|known| known == name));
                for operation in operations {
                    let outcome = stage.modify(&top, operation);
                    if !(matches!(self.stand_in, StandIn::None) && operation.starts_with("ORIE_")) {
                        outcome?;
                    }
                }
            }
            "CREA_MAILLAGE" => {
                top.needs("MAILLAGE", Factor::concept)?;
                // Old versions let one call copy cells and make points.
                operations.sort_unstable();
                for operation in operations {
                    stage.create(&top, operation)?;
                }
            }
            "ASSE_MAILLAGE" => {
                let operation = top.word("OPERATION")?;
                ensure!(operation == "SUPERPOSE", "OPERATION='{operation}' is not applied");
                let [first, second] = ["MAILLAGE_1", "MAILLAGE_2"]
                    .map(|keyword| self.stage(self.script.calls[top.needs(keyword, Factor::concept)?].root, rank));
                *stage = Rc::unwrap_or_clone(first?);
                stage.superpose(&*second?)?;
            }
            _ => bail!("it is not applied"),
        }
        Ok(())
    }
}
