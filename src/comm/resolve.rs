//! One AFFE_MODELE, with its AFFE_CARA_ELEM, as a model on the input's mesh.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::call::Factor;
use super::groups::{Groups, Kind};
use super::naming::Naming;
use super::script::Script;
use super::sections;
use crate::base::error::{Error, Result, ensure, error};
use crate::base::names;
use crate::formula::Formula;
use crate::model::{
    Beam, Entry, FibreGroup, Generatrix, Grid, Model, Modelisation, Nature, Orientation, Pipe, Section, Shell,
};

pub(super) struct Fault {
    pub error: Error,
    /// The commands were understood, and are for another mesh.
    pub is_misfit: bool,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, is_misfit: false }
    }
}

fn misfit(error: Error) -> Fault {
    Fault { error, is_misfit: true }
}

struct Resolver<'a> {
    script: &'a Script<'a>,
    groups: Groups<'a>,
    characteristics: Option<Factor<'a>>,
    modelisations: Vec<Owner<'a>>,
    /// For each cell, its position in `modelisations`.
    owners: Vec<Option<usize>>,
    /// Groups that the mesh lacks, and that AFFE_MODELE gives no sub-points.
    excused: Vec<String>,
}

/// A modelisation, and the AFFE that gives it.
struct Owner<'a> {
    modelisation: Modelisation,
    affe: Factor<'a>,
}

/// The factors under one keyword, and the last one that names each cell.
struct Assigned<'a> {
    keyword: &'static str,
    factors: Vec<Factor<'a>>,
    of_cell: HashMap<u32, usize>,
}

/// What AFFE_CARA_ELEM says, keyword by keyword.
struct Characteristics<'a> {
    shells: Assigned<'a>,
    grids: Assigned<'a>,
    fibres: Assigned<'a>,
    pipes: Assigned<'a>,
    membranes: Assigned<'a>,
    orientations: Assigned<'a>,
    /// The threshold of elbows.
    precision: f64,
}

impl<'a> Characteristics<'a> {
    fn of(&self, nature: Nature) -> &Assigned<'a> {
        match nature {
            Nature::Layers | Nature::Plate => &self.shells,
            Nature::OffsetBars | Nature::Bars => &self.grids,
            Nature::Membrane => &self.membranes,
            Nature::Pipe => &self.pipes,
            Nature::Fibres | Nature::Beam | Nature::Plain => &self.fibres,
        }
    }
}

/// What cells must share to have one element: positions among the owners and among the factors.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Sort {
    owner: usize,
    /// They have no section, as on a boundary.
    is_plain: bool,
    section: Option<usize>,
    orientation: Option<usize>,
}

/// `rank` is the position of an AFFE_CARA_ELEM, or of an AFFE_MODELE that has none.
pub(super) fn resolve(script: &Script, rank: usize) -> Result<Model, Fault> {
    let mesh = &script.dataset.mesh;
    let report = script.report;
    let top = script.calls[rank].top()?;
    let characteristics = (script.calls[rank].command == "AFFE_CARA_ELEM").then(|| top.clone());
    let model = if characteristics.is_some() { script.calls[script.model_of(rank)?].top()? } else { top };
    let is_result = !script.dataset.fields.is_empty();
    let naming = Naming::new(script.dataset, script.options.conventions);
    let concept = model
        .needs("MAILLAGE", Factor::concept)
        .inspect_err(|error| report.warn(format!("{error}; the input is taken as that mesh")));
    let groups =
        Groups::new(naming, is_result, script.calls, concept.as_ref().map_or(rank, |concept| *concept), rank, report);
    let changes = groups.changes(true);
    if !is_result && concept.is_ok() && !changes.is_empty() {
        report.warn(format!(
            "the command file changes its mesh, so the input is not the one that was computed on, and normals, \
             nodes or cells may differ: {}. A result file holds the right one",
            names::list(changes)
        ));
    }
    let mut resolver = Resolver {
        script,
        groups,
        characteristics,
        modelisations: Vec::new(),
        owners: vec![None; mesh.cells.len()],
        excused: Vec::new(),
    };
    resolver.assign_modelisations(&model)?;
    let (given, precision) = resolver.generatrices()?;
    Ok(Model::assign(mesh, resolver.entries(precision)?, given, report)?)
}

/// Each MODELISATION with its AFFE, which old versions let hold several.
fn named_modelisations<'a>(model: &Factor<'a>) -> Result<Vec<(String, Factor<'a>)>> {
    let mut named = Vec::new();
    for factor in model.factors("AFFE")? {
        let names = factor.texts("MODELISATION")?;
        ensure!(!names.is_empty(), "{}: MODELISATION is missing", factor.place);
        named.extend(names.into_iter().map(|name| (name, factor.clone())));
    }
    Ok(named)
}

impl<'a> Resolver<'a> {
    fn assign_modelisations(&mut self, model: &Factor<'a>) -> Result<(), Fault> {
        let mesh = self.groups.mesh;
        let report = self.script.report;
        let skip = |error: &Error| report.warn(format!("{error}; it has no sub-points, and is skipped"));
        for (name, factor) in named_modelisations(model)? {
            let modelisation = match factor.word("PHENOMENE")?.as_str() {
                phenomenon @ ("" | "MECANIQUE" | "THERMIQUE") => {
                    Modelisation::named(&name, phenomenon == "THERMIQUE").ok()
                }
                _ => None,
            };
            let modelisation = modelisation.unwrap_or_else(|| Modelisation::other(&name));
            let matters = modelisation.nature().has_sub_points();
            let mut is_missing = false;
            let selected = self.groups.select(&factor, Kind::Cells, "", |group, error| {
                is_missing = matters;
                self.excused.push(group.to_owned());
                if matters {
                    return Err(error);
                }
                skip(&error);
                Ok(())
            });
            let cells = match selected {
                Err(error) if matters => return Err(Fault { error, is_misfit: is_missing }),
                selected => selected.inspect_err(skip).unwrap_or_default(),
            };
            let kind = |cell: u32| mesh.cells.kind(cell);
            if matters && !cells.is_empty() && !cells.iter().any(|&cell| modelisation.takes(kind(cell))) {
                let found = names::list(mesh.cells.by_kind(&cells).iter().map(|(kind, _)| kind));
                report.warn(format!(
                    "{}: {name} fits none of its cells: found {found}, expected {}",
                    factor.place,
                    names::list(modelisation.main_kinds())
                ));
            }
            for cell in cells.into_iter().filter(|&cell| modelisation.takes(kind(cell))) {
                self.owners[cell as usize] = Some(self.modelisations.len());
            }
            self.modelisations.push(Owner { modelisation, affe: factor });
        }
        if (0..mesh.cells.len() as u32).all(|cell| self.nature(cell).is_none()) {
            return Err(misfit(error!("{}: it puts an element on none of the input's cells", model.place)));
        }
        Ok(())
    }

    /// `None` outside the model, and on its boundary.
    fn nature(&self, cell: u32) -> Option<Nature> {
        let modelisation = &self.modelisations[self.owners[cell as usize]?].modelisation;
        modelisation.is_main(self.groups.mesh.cells.kind(cell)).then(|| modelisation.nature())
    }

    fn has(&self, nature: Nature) -> bool {
        (0..self.owners.len() as u32).any(|cell| self.nature(cell) == Some(nature))
    }

    /// Only what might reach the cells of `vital` has to be understood.
    fn assigned(
        &self,
        keyword: &'static str,
        vital: Option<Nature>,
        is_relevant: impl Fn(&Factor) -> bool,
    ) -> Result<Assigned<'a>, Fault> {
        let is_vital = vital.is_some_and(|nature| self.has(nature));
        let factors = self.characteristics.as_ref().map_or(Ok(Vec::new()), |top| top.factors(keyword));
        let factors: Vec<Factor> =
            if is_vital { factors? } else { factors.unwrap_or_default() }.into_iter().filter(is_relevant).collect();
        let mut of_cell = HashMap::new();
        for (rank, factor) in factors.iter().enumerate() {
            let could_be_pipe = keyword != "POUTRE" || factor.word("SECTION").is_ok_and(|shape| shape == "CERCLE");
            let is_vital = is_vital && could_be_pipe;
            let mut is_misfit = false;
            let selected = self.groups.select(factor, Kind::Cells, "", |group, error| {
                is_misfit = is_vital && !self.excused.iter().any(|name| name == group);
                if is_misfit { Err(error) } else { Ok(()) }
            });
            let cells = if is_vital {
                selected.map_err(|error| Fault { error, is_misfit })?
            } else {
                selected.unwrap_or_default()
            };
            of_cell.extend(cells.into_iter().map(|cell| (cell, rank)));
        }
        Ok(Assigned { keyword, factors, of_cell })
    }

    /// Also returns the threshold of elbows.
    fn generatrices(&self) -> Result<(Vec<Generatrix>, f64), Fault> {
        let mut given = Vec::new();
        let mut precision = Pipe::PRECISION;
        let Some(top) = self.characteristics.as_ref().filter(|_| self.has(Nature::Pipe)) else {
            return Ok((given, precision));
        };
        for factor in top.factors("ORIENTATION")? {
            if factor.word("CARA")? == "GENE_TUYAU" {
                let vector = factor.needs("VALE", Factor::array::<3>)?.into();
                let nodes = self.groups.select(&factor, Kind::Nodes, "", |_, error| Err(error))?;
                given.retain(|earlier: &Generatrix| !nodes.contains(&earlier.node));
                given.extend(nodes.into_iter().map(|node| Generatrix { node, vector }));
                precision = factor.real("PRECISION")?.unwrap_or(precision);
            }
        }
        Ok((given, precision))
    }

    fn characteristics(&self, precision: f64) -> Result<Characteristics<'a>, Fault> {
        let says = |factor: &Factor, keyword: &str, word: &str| factor.word(keyword).is_ok_and(|found| found == word);
        let is_of_cells =
            |factor: &Factor| !says(factor, "CARA", "GENE_TUYAU") && !factor.has("GROUP_NO") && !factor.has("NOEUD");
        Ok(Characteristics {
            shells: self.assigned("COQUE", Some(Nature::Layers), |_| true)?,
            grids: self.assigned("GRILLE", Some(Nature::OffsetBars), |_| true)?,
            fibres: self.assigned("MULTIFIBRE", Some(Nature::Fibres), |_| true)?,
            // A bend's flexibility leaves its section as it was.
            pipes: self.assigned("POUTRE", Some(Nature::Pipe), |factor| !says(factor, "SECTION", "COUDE"))?,
            membranes: self.assigned("MEMBRANE", None, |_| true)?,
            orientations: self.assigned("ORIENTATION", Some(Nature::Fibres), is_of_cells)?,
            precision,
        })
    }

    /// One entry for each set of cells that the same factors name.
    fn entries(&self, precision: f64) -> Result<Vec<Entry>, Fault> {
        let given = self.characteristics(precision)?;
        let mut alike: BTreeMap<Sort, Vec<u32>> = BTreeMap::new();
        for (cell, owner) in (0..).zip(&self.owners) {
            let Some(owner) = *owner else { continue };
            let nature = self.nature(cell).unwrap_or(Nature::Plain);
            let has_section = !matches!(nature, Nature::Plain | Nature::Beam);
            let is_beam = matches!(nature, Nature::Beam | Nature::Fibres);
            let sort = Sort {
                owner,
                is_plain: nature == Nature::Plain,
                section: given.of(nature).of_cell.get(&cell).copied().filter(|_| has_section),
                orientation: given.orientations.of_cell.get(&cell).copied().filter(|_| is_beam),
            };
            alike.entry(sort).or_default().push(cell);
        }

        let mut entries = Vec::new();
        let mut fibres = HashMap::new();
        for (sort, cells) in alike {
            let Owner { modelisation, affe } = &self.modelisations[sort.owner];
            let factor = sort.section.map(|rank| &given.of(modelisation.nature()).factors[rank]);
            let section =
                if sort.is_plain { Section::Plain } else { self.section(&given, sort, cells[0], &mut fibres)? };
            let place = factor.unwrap_or(affe).place.clone();
            entries.push(Entry { place, cells: Some(cells), modelisation: modelisation.clone(), section });
        }
        Ok(entries)
    }

    /// The section of the cells of one sort, of which `cell` is one. `fibres` keeps the groups read so far.
    fn section(
        &self,
        given: &Characteristics,
        sort: Sort,
        cell: u32,
        fibres: &mut HashMap<String, Arc<FibreGroup>>,
    ) -> Result<Section, Fault> {
        let script = self.script;
        let Owner { modelisation, affe } = &self.modelisations[sort.owner];
        let assigned = given.of(modelisation.nature());
        let factor = sort.section.map(|rank| &assigned.factors[rank]);
        let needed = factor.ok_or_else(|| {
            let cell = self.groups.mesh.cell_name(cell);
            let giver = if self.characteristics.is_some() { "AFFE_CARA_ELEM never" } else { "no AFFE_CARA_ELEM" };
            let name = &modelisation.name;
            misfit(error!("{}: cell {cell} is a {name}, and {giver} gives it {}", affe.place, assigned.keyword))
        });
        let orientation = match sort.orientation {
            Some(rank) => sections::orientation(&given.orientations.factors[rank]),
            None => Ok(Orientation::Twist(0.0)),
        };
        // Without sub-points, only the local axes depend on the characteristics.
        let sections::Direction { vector: direction, is_transverse } =
            factor.and_then(|factor| sections::direction(factor).ok()).unwrap_or_default();
        let offset = Formula::constant(0.0);

        Ok(match modelisation.nature() {
            Nature::Plain => Section::Plain,
            Nature::Layers => Section::Shell(script.shell(needed?)?),
            Nature::OffsetBars => Section::Grid(script.grid(needed?)?),
            Nature::Pipe => {
                Section::Pipe(Pipe { precision: given.precision, ..sections::pipe(needed?, script.report)? })
            }
            Nature::Fibres => {
                let factor = needed?;
                let groups = script.fibres(self.characteristics.as_ref().unwrap_or(factor), factor, fibres)?;
                Section::Beam(Beam { groups, orientation: orientation? })
            }
            Nature::Plate => Section::Shell(Shell { thickness: Formula::constant(1.0), offset, layers: 0, direction }),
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
}
