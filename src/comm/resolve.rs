//! One AFFE_MODELE, with its AFFE_CARA_ELEM, as a model on the mesh that the study computes on.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::call::Factor;
use super::characteristics::Characteristics;
use super::fibres::Fibres;
use super::meshes::{Change, Stage, Timeline};
use super::owners::{Fault, Owner, Owners};
use super::plies::{self, Composites};
use super::script::Script;
use super::sections;
use crate::base::error::{Error, ErrorKind, Result, error};
use crate::base::names;
use crate::formula::Formula;
use crate::mesh::Mesh;
use crate::model::{Beam, Entry, Gap, Grid, Model, Nature, Orientation, Pipe, Section, Shell};

/// A model of the study, to be tried on the input.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// An AFFE_CARA_ELEM, or an AFFE_MODELE that has none.
    pub rank: usize,
    /// The study says that it wrote fields of the input on this model.
    pub has_written: bool,
    /// The AFFE_MATERIAU that those were computed with.
    pub material: Option<usize>,
}

pub(super) struct Resolved {
    pub model: Model,
    /// The input's own, unless the study changes it.
    pub mesh: Arc<Mesh>,
}

/// What cells must share to have one element: positions among the owners, the factors and the calls.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Sort {
    owner: usize,
    /// They have no section, as on a boundary.
    is_plain: bool,
    section: Option<usize>,
    wall: Option<usize>,
    orientation: Option<usize>,
    composite: Option<usize>,
}

struct Resolver<'a> {
    script: &'a Script<'a>,
    mesh: &'a Mesh,
    /// The AFFE_CARA_ELEM.
    top: Option<Factor<'a>>,
    owners: Owners<'a>,
    given: Characteristics<'a>,
    composites: Composites,
}

pub(super) fn resolve(script: &Script, candidate: Candidate) -> Result<Resolved, Fault> {
    let model = script.model_of(candidate.rank)?;
    let uses = script.uses_of(candidate.rank);
    let moment = uses.first().copied().unwrap_or(script.calls.len());
    let concept = script.calls[model].top()?.needs("MAILLAGE", Factor::concept);
    if let Err(error) = &concept {
        script.report.warn(format!("{}; the input is taken as that mesh", error.message()));
    }
    let timeline = Timeline::new(script, concept.ok(), moment).map_err(Fault::misfit)?;
    let stage = timeline.stage(moment)?;
    let changed = timeline.changed_mesh(&stage);
    let is_on_changed_mesh = changed.is_some();
    let mesh = changed.unwrap_or_else(|| Arc::clone(&script.dataset.mesh));

    // A mesh that lacks some of the study's changes says nothing of whether the model fits.
    let in_doubt = |fault: Fault| match &stage.unapplied[..] {
        [] => fault,
        unapplied => error!("{}, perhaps for want of {}", fault.error.message(), names::list(unapplied)).into(),
    };
    let mut resolved = on_mesh(script, candidate, &timeline, &mesh).map_err(in_doubt)?;
    resolved.is_on_changed_mesh = is_on_changed_mesh;

    warn_of_late_changes(script, &resolved, &timeline.changes_between(candidate.rank, moment));
    warn_of_upright_beams(script, &resolved, &stage);
    let between = timeline.changes_between(moment, uses.last().copied().unwrap_or(moment));
    if let Some(change) = between.first() {
        let first = &script.calls[moment];
        script.report.warn(format!(
            "the study computes both before and after {}; the mesh is the one that {} sees at {}",
            change.describe(),
            first.command,
            first.line
        ));
    }
    Ok(Resolved { model: resolved, mesh })
}

fn on_mesh(script: &Script, candidate: Candidate, timeline: &Timeline, mesh: &Mesh) -> Result<Model, Fault> {
    let Candidate { rank, has_written, material } = candidate;
    let model = script.model_of(rank)?;
    let affe_modele = script.calls[model].top()?;
    let owners = Owners::new(&affe_modele, &*timeline.stage(model)?, script.report)?;
    // A model of faces alone serves to show a result.
    let has_elements =
        owners.natures.iter().any(Option::is_some) || has_written && owners.of_cell.iter().any(Option::is_some);
    if !has_elements {
        return Err(Fault::misfit(error!("{}: it puts an element on none of the input's cells", affe_modele.place)));
    }

    let top = if rank == model { None } else { Some(script.calls[rank].top()?) };
    let given = Characteristics::new(top.as_ref(), &*timeline.stage(rank)?, &owners)?;
    let has_layers = top.is_some() && owners.has(Nature::Layers);
    let composites = if has_layers { plies::composites(script, timeline, rank, material) } else { Composites::new() };
    let resolver = Resolver { script, mesh, top, owners, given, composites };
    let entries = resolver.entries()?;
    let has_pipes = entries.iter().any(|entry| matches!(entry.section, Section::Pipe(_)));
    let generatrices = if has_pipes { resolver.given.generatrices } else { Vec::new() };
    Ok(Model::assign(mesh, entries, generatrices, script.report)?)
}

/// AFFE_CARA_ELEM works out the axes of beams and the values of functions at once, and keeps them if the mesh moves.
fn warn_of_late_changes(script: &Script, model: &Model, changes: &[Change]) {
    let varies = |formula: &Formula| formula.as_constant().is_none();
    for element in &model.elements {
        let (what, harmless): (&str, &[&str]) = match &element.section {
            Section::Beam(_) | Section::Pipe(_) => ("the axes of beams", &["TRANSLATION", "ECHELLE", "ORIE_PEAU"]),
            Section::Shell(Shell { thickness, offset, .. }) if varies(thickness) || varies(offset) => {
                ("the sizes of shells", &["ORIE_"])
            }
            Section::Grid(grid) if varies(&grid.offset) => ("the offsets of grids", &["ORIE_"]),
            _ => continue,
        };
        if let Some(change) = changes.iter().find(|change| change.does_more_than(harmless)) {
            script.report.warn(format!(
                "{} comes after AFFE_CARA_ELEM. code_aster keeps {what} from before it, and here they follow the mesh",
                change.describe()
            ));
        }
    }
}

/// A beam that misses the vertical by round-off is turned by that round-off, and ours is not code_aster's.
fn warn_of_upright_beams(script: &Script, model: &Model, stage: &Stage) {
    let is_doubtful = |&cell: &u32| match model.element(cell).map(|element| &element.section) {
        Some(Section::Beam(Beam { groups, orientation: Orientation::Twist(_) })) if !groups.is_empty() => {
            stage.mesh.chord(cell).normalize().xy().norm() < 1e-7
        }
        _ => false,
    };
    if stage.is_tilted
        && let Some(cell) = stage.mesh.all_cells().into_iter().find(is_doubtful)
    {
        script.report.warn(format!(
            "MODI_MAILLAGE turns beams such as {} upright, where round-off decides how code_aster turns their \
             sections; give them a VECT_Y",
            stage.mesh.cell_name(cell)
        ));
    }
}

impl Resolver<'_> {
    fn sort_of(&self, cell: u32, owner: usize) -> Sort {
        let nature = self.owners.natures[cell as usize].unwrap_or(Nature::Plain);
        let has_section = !matches!(nature, Nature::Plain | Nature::Beam);
        let is_beam = matches!(nature, Nature::Beam | Nature::Fibres);
        Sort {
            owner,
            is_plain: nature == Nature::Plain,
            section: self.given.of(nature).of_cell.get(&cell).copied().filter(|_| has_section),
            wall: self.given.walls.of_cell.get(&cell).copied().filter(|_| nature == Nature::Pipe),
            orientation: self.given.orientations.of_cell.get(&cell).copied().filter(|_| is_beam),
            composite: self.composites.get(&cell).copied().filter(|_| nature == Nature::Layers),
        }
    }

    /// One entry for each set of cells that the same factors name.
    fn entries(&self) -> Result<Vec<Entry>, Fault> {
        let mut alike: BTreeMap<Sort, Vec<u32>> = BTreeMap::new();
        for (cell, owner) in (0..).zip(&self.owners.of_cell) {
            if let Some(owner) = *owner {
                alike.entry(self.sort_of(cell, owner)).or_default().push(cell);
            }
        }

        let mut entries = Vec::new();
        let mut fibres = Fibres::default();
        for (sort, cells) in alike {
            let Owner { modelisation, affe } = &self.owners.all[sort.owner];
            let factor = sort.section.map(|rank| &self.given.of(modelisation.nature()).factors[rank]);
            let section = match self.section(sort, cells[0], &mut fibres) {
                Ok(section) => section,
                Err(fault) if fault.is_misfit => return Err(fault),
                Err(fault) => self.gap(fault.error),
            };
            let place = factor.unwrap_or(affe).place.clone();
            entries.push(Entry { place, cells: Some(cells), modelisation: modelisation.clone(), section });
        }

        // A generatrix is carried from cell to cell, so pipes are known together or not at all.
        let is_pipe = |entry: &Entry| entry.modelisation.nature() == Nature::Pipe;
        let unknown = entries.iter().find(|entry| is_pipe(entry) && matches!(entry.section, Section::Unknown(_)));
        if let Some(gap) = unknown.map(|entry| entry.section.clone()) {
            for entry in entries.iter_mut().filter(|entry| matches!(entry.section, Section::Pipe(_))) {
                entry.section = gap.clone();
            }
        }
        Ok(entries)
    }

    fn gap(&self, error: Error) -> Section {
        let is_computed = error.kind() == ErrorKind::Undetermined;
        Section::Unknown(Arc::new(Gap { error: error.within(self.script.path.display()), is_computed }))
    }

    /// The section of the cells of one sort, of which `cell` is one.
    fn section(&self, sort: Sort, cell: u32, fibres: &mut Fibres) -> Result<Section, Fault> {
        let script = self.script;
        let given = &self.given;
        let nature = if sort.is_plain { Nature::Plain } else { self.owners.all[sort.owner].modelisation.nature() };
        let assigned = given.of(nature);
        let factor = sort.section.filter(|_| assigned.failure.is_none()).map(|rank| &assigned.factors[rank]);
        let orientation = match (&given.orientations.failure, sort.orientation) {
            (Some(error), _) => Err(error.clone()),
            (None, Some(rank)) => sections::orientation(&given.orientations.factors[rank]),
            (None, None) => Ok(Orientation::Twist(0.0)),
        };
        // Without sub-points, only the local axes depend on the characteristics.
        let sections::Direction { vector: direction, is_transverse } =
            factor.and_then(|factor| sections::direction(factor).ok()).unwrap_or_default();
        let offset = Formula::constant(0.0);

        Ok(match nature {
            Nature::Plain => Section::Plain,
            Nature::Layers => {
                let mut shell = script.shell(self.needed(sort, cell)?)?;
                if let Some(composite) = sort.composite {
                    plies::lay(script, &mut shell, composite)?;
                }
                Section::Shell(shell)
            }
            Nature::OffsetBars => Section::Grid(script.grid(self.needed(sort, cell)?)?),
            Nature::Pipe => {
                let wall = sort.wall.map(|rank| &given.walls.factors[rank]);
                let pipe = sections::pipe(self.needed(sort, cell)?, wall, script.report)?;
                Section::Pipe(Pipe { precision: given.precision, ..pipe })
            }
            Nature::Fibres => {
                let factor = self.needed(sort, cell)?;
                let groups = fibres.of(script, self.top.as_ref().unwrap_or(factor), factor)?;
                Section::Beam(Beam { groups, orientation: orientation? })
            }
            Nature::Plate => Section::Shell(Shell {
                thickness: Formula::constant(1.0),
                offset,
                layers: 0,
                plies: Vec::new(),
                direction,
            }),
            Nature::Bars | Nature::Membrane => Section::Grid(Grid { area: None, offset, direction, is_transverse }),
            Nature::Beam => {
                if let Err(error) = &orientation {
                    let fault = error.message();
                    script
                        .report
                        .warn(format!("{fault}; no point depends on it, but <<axes>> shows these beams untwisted"));
                }
                Section::Beam(Beam { groups: Vec::new(), orientation: orientation.unwrap_or(Orientation::Twist(0.0)) })
            }
        })
    }

    /// The factor that gives sub-points to the cells of a sort.
    fn needed(&self, sort: Sort, cell: u32) -> Result<&Factor<'_>, Fault> {
        let Owner { modelisation, affe } = &self.owners.all[sort.owner];
        let assigned = self.given.of(modelisation.nature());
        if let Some(error) = &assigned.failure {
            return Err(error.clone().into());
        }
        sort.section.map(|rank| &assigned.factors[rank]).ok_or_else(|| {
            let cell = self.mesh.cell_name(cell);
            let giver = if self.top.is_some() { "AFFE_CARA_ELEM never" } else { "no AFFE_CARA_ELEM" };
            let name = &modelisation.name;
            Fault::misfit(error!("{}: cell {cell} is a {name}, and {giver} gives it {}", affe.place, assigned.keyword))
        })
    }
}
