//! One AFFE_MODELE, with its AFFE_CARA_ELEM, as a model on the input's mesh.

use std::collections::{BTreeMap, HashMap};

use super::call::Factor;
use super::groups::{Groups, Kind};
use super::naming::Naming;
use super::script::Script;
use super::sections;
use crate::base::error::{Error, Result, ensure, error};
use crate::base::names;
use crate::formula::Formula;
use crate::model::{Beam, Entry, Generatrix, Grid, Model, Modelisation, Nature, Orientation, Pipe, Section, Shell};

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
    modelisations: Vec<(Modelisation, Factor<'a>)>,
    /// For each cell, its position in `modelisations`.
    owners: Vec<Option<usize>>,
    /// Groups that the mesh lacks, and that AFFE_MODELE gives no sub-points.
    excused: Vec<String>,
}

/// The factors under one keyword, and the last one that names each cell.
struct Assigned<'a> {
    factors: Vec<Factor<'a>>,
    of_cell: HashMap<u32, usize>,
}

/// `rank` is the position of an AFFE_CARA_ELEM, or of an AFFE_MODELE that has none.
pub(super) fn resolve(script: &Script, rank: usize) -> Result<Model, Fault> {
    let (mesh, report, top) = (&script.dataset.mesh, script.report, script.calls[rank].top()?);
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
        let (mesh, report) = (self.groups.mesh, self.script.report);
        let skip = |error: &Error| report.warn(format!("{error}; it has no sub-points, and is skipped"));
        for (name, factor) in named_modelisations(model)? {
            let modelisation = match factor.word("PHENOMENE")?.as_str() {
                phenomenon @ ("" | "MECANIQUE" | "THERMIQUE") => {
                    Modelisation::named(&name, phenomenon == "THERMIQUE").ok()
                }
                _ => None,
            };
            let modelisation = modelisation.unwrap_or_else(|| Modelisation::other(&name));
            let (matters, mut is_missing) = (modelisation.nature().has_sub_points(), false);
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
            self.modelisations.push((modelisation, factor));
        }
        if (0..mesh.cells.len() as u32).all(|cell| self.nature(cell).is_none()) {
            return Err(misfit(error!("{}: it puts an element on none of the input's cells", model.place)));
        }
        Ok(())
    }

    /// `None` outside the model, and on its boundary.
    fn nature(&self, cell: u32) -> Option<Nature> {
        let modelisation = &self.modelisations[self.owners[cell as usize]?].0;
        modelisation.is_main(self.groups.mesh.cells.kind(cell)).then(|| modelisation.nature())
    }

    fn has(&self, nature: Nature) -> bool {
        (0..self.owners.len() as u32).any(|cell| self.nature(cell) == Some(nature))
    }

    /// Only what might reach the cells of `vital` has to be understood.
    fn assigned(
        &self,
        keyword: &str,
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
            let (is_vital, mut is_misfit) = (is_vital && could_be_pipe, false);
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
        Ok(Assigned { factors, of_cell })
    }

    /// Also returns the threshold of elbows.
    fn generatrices(&self) -> Result<(Vec<Generatrix>, f64), Fault> {
        let (mut given, mut precision) = (Vec::new(), Pipe::PRECISION);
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

    /// One entry for each set of cells that the same factors name.
    fn entries(&self, precision: f64) -> Result<Vec<Entry>, Fault> {
        let is_not = |keyword: &'static str, word: &'static str| {
            move |factor: &Factor| !factor.word(keyword).is_ok_and(|found| found == word)
        };
        let assigned = [
            ("COQUE", self.assigned("COQUE", Some(Nature::Layers), |_| true)?),
            ("GRILLE", self.assigned("GRILLE", Some(Nature::OffsetBars), |_| true)?),
            ("MULTIFIBRE", self.assigned("MULTIFIBRE", Some(Nature::Fibres), |_| true)?),
            // A bend's flexibility leaves its section as it was.
            ("POUTRE", self.assigned("POUTRE", Some(Nature::Pipe), is_not("SECTION", "COUDE"))?),
            ("MEMBRANE", self.assigned("MEMBRANE", None, |_| true)?),
        ];
        let turned = self.assigned("ORIENTATION", Some(Nature::Fibres), |factor| {
            is_not("CARA", "GENE_TUYAU")(factor) && !factor.has("GROUP_NO") && !factor.has("NOEUD")
        })?;
        let source = |owner: usize| match self.modelisations[owner].0.nature() {
            Nature::Membrane => &assigned[4],
            Nature::Layers | Nature::Plate => &assigned[0],
            Nature::OffsetBars | Nature::Bars => &assigned[1],
            Nature::Pipe => &assigned[3],
            _ => &assigned[2],
        };
        let mut alike: BTreeMap<_, Vec<u32>> = BTreeMap::new();
        for (cell, owner) in (0..).zip(&self.owners).filter_map(|(cell, owner)| Some((cell, (*owner)?))) {
            let nature = self.nature(cell).unwrap_or(Nature::Plain);
            let of = |assigned: &Assigned, is_used: bool| assigned.of_cell.get(&cell).copied().filter(|_| is_used);
            let key = (
                owner,
                nature == Nature::Plain,
                of(&source(owner).1, !matches!(nature, Nature::Plain | Nature::Beam)),
                of(&turned, matches!(nature, Nature::Beam | Nature::Fibres)),
            );
            alike.entry(key).or_default().push(cell);
        }

        let (mut entries, mut fibres) = (Vec::new(), HashMap::new());
        for ((owner, is_plain, section, orientation), cells) in alike {
            let ((modelisation, affe), (keyword, assigned)) = (&self.modelisations[owner], source(owner));
            let (factor, nature) = (
                section.map(|rank| &assigned.factors[rank]),
                if is_plain { Nature::Plain } else { modelisation.nature() },
            );
            let needed = || {
                let (cell, giver) = (
                    self.groups.mesh.cell_name(cells[0]),
                    self.characteristics.as_ref().map_or("no AFFE_CARA_ELEM", |_| "AFFE_CARA_ELEM never"),
                );
                factor.ok_or_else(|| {
                    misfit(error!(
                        "{}: cell {cell} is a {}, and {giver} gives it {keyword}",
                        affe.place, modelisation.name
                    ))
                })
            };
            let orientation =
                || orientation.map_or(Ok(Orientation::Twist(0.0)), |rank| sections::orientation(&turned.factors[rank]));
            // Without sub-points, only the local axes depend on the characteristics.
            let sections::Direction { vector: direction, is_transverse } =
                factor.and_then(|factor| sections::direction(factor).ok()).unwrap_or_default();
            let section = match nature {
                Nature::Plain => Section::Plain,
                Nature::Layers => Section::Shell(self.script.shell(needed()?)?),
                Nature::OffsetBars => Section::Grid(self.script.grid(needed()?)?),
                Nature::Pipe => Section::Pipe(Pipe { precision, ..sections::pipe(needed()?, self.script.report)? }),
                Nature::Fibres => {
                    let factor = needed()?;
                    let groups =
                        self.script.fibres(self.characteristics.as_ref().unwrap_or(factor), factor, &mut fibres)?;
                    Section::Beam(Beam { groups, orientation: orientation()? })
                }
                Nature::Plate => {
                    let (thickness, offset) = (Formula::constant(1.0), Formula::constant(0.0));
                    Section::Shell(Shell { thickness, offset, layers: 0, direction })
                }
                Nature::Bars | Nature::Membrane => {
                    Section::Grid(Grid { area: None, offset: Formula::constant(0.0), direction, is_transverse })
                }
                Nature::Beam => {
                    let doubt = |error: &Error| {
                        self.script
                            .report
                            .warn(format!("{error}; no point depends on it, but <<axes>> shows these beams untwisted"))
                    };
                    Section::Beam(Beam {
                        groups: Vec::new(),
                        orientation: orientation().inspect_err(doubt).unwrap_or(Orientation::Twist(0.0)),
                    })
                }
            };
            entries.push(Entry {
                place: factor.unwrap_or(affe).place.clone(),
                cells: Some(cells),
                modelisation: modelisation.clone(),
                section,
            });
        }
        Ok(entries)
    }
}
