//! Reading a model file onto a mesh.

use std::path::Path;
use std::sync::Arc;

use toml::Spanned;
use toml::de::DeTable;

use super::keys::{Item, Keys, Vocabulary};
use crate::base::conventions::Conventions;
use crate::base::error::{Context, Error, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::element::Vector;
use crate::format::Contents;
use crate::formula::Formula;
use crate::mesh::{Group, Mesh};
use crate::model::{
    Beam, Entry, FibreGroup, Generatrix, Grid, Model, Modelisation, Nature, Orientation, Pipe, Section, Shell,
    direction_of, transverse_of,
};

const TOP: Vocabulary = &[&["conventions"], &["elements"], &["fibres"]];
const ELEMENT: Vocabulary = &[
    &["groups", "GROUP_MA"],
    &["cells", "MAILLE"],
    &["modelisation"],
    &["phenomenon", "PHENOMENE"],
    &["thickness", "EPAIS", "EP"],
    &["layers", "COQUE_NCOU", "TUYAU_NCOU"],
    &["plies", "COUCHE"],
    &["offset", "EXCENTREMENT"],
    &["angles", "ANGL_REP", "ANGL_REP_1"],
    &["direction", "VECTEUR", "VECT_1"],
    &["transverse_angles", "ANGL_REP_2"],
    &["transverse_direction", "VECT_2"],
    &["area", "SECTION"],
    &["radius", "R"],
    &["sectors", "TUYAU_NSEC"],
    &["generatrix", "GENE_TUYAU"],
    &["elbow_rings"],
    &["precision"],
    &["fibres", "GROUP_FIBRE"],
    &["twist", "ANGL_VRIL"],
    &["y_axis", "VECT_Y"],
    &["z_axis", "VECT_Z"],
];
const GENERATRIX: Vocabulary = &[&["at", "GROUP_NO", "NOEUD"], &["vector", "VALE"]];
const FIBRES: Vocabulary = &[
    &["mesh", "MAILLAGE_SECT"],
    &["mesh_name", "NOM_MED"],
    &["groups", "GROUP_MA_SECT", "GROUP_MA"],
    &["cells", "MAILLE_SECT", "MAILLE"],
    &["points", "VALE"],
    &["members", "GROUP_FIBRE"],
    &["places", "COOR_GROUP_FIBRE"],
    &["axis", "COOR_AXE_POUTRE"],
    &["angle"],
];

struct Reader<'a> {
    mesh: &'a Mesh,
    fibres: Vec<Arc<FibreGroup>>,
    given: Vec<Generatrix>,
    report: &'a Report,
}

/// The conventions that a model file states. They decide the ranks of the mesh that it is then read onto.
pub(crate) fn conventions(source: &str) -> Result<Option<Conventions>> {
    let source = text::plain_numbers(source);
    let root = parse(&source)?;
    Keys::new(&source, root.get_ref(), TOP)?
        .get("conventions", |item| item.text()?.parse().map_err(|_| item.expected("\"v15\" or \"v18\"")))
}

fn parse(source: &str) -> Result<Spanned<DeTable<'_>>> {
    DeTable::parse(source).map_err(|problem| {
        let line = text::line_of(source.as_bytes(), problem.span().map_or(0, |span| span.start));
        let found = names::excerpt(source.lines().nth(line - 1).unwrap_or_default().trim());
        error!("line {line}: `{found}` is not valid TOML: {}", problem.message())
    })
}

/// All but the [`conventions`]. Section meshes are looked for in `folder`.
pub(crate) fn read(source: &str, folder: &Path, mesh: &Mesh, report: &Report) -> Result<Model> {
    let source = text::plain_numbers(source);
    let root = parse(&source)?;
    let mut top = Keys::new(&source, root.get_ref(), TOP)?;
    let mut reader = Reader { mesh, fibres: Vec::new(), given: Vec::new(), report };
    for item in top.get("fibres", Item::children)?.unwrap_or_default() {
        let group = reader.fibre_group(item, folder).at(|| format!("fibres {}", item.key()))?;
        reader.fibres.push(Arc::new(group));
    }
    let entries = top.take("elements").map(Item::each).unwrap_or_default();
    ensure!(
        !entries.is_empty(),
        "found no [[elements]], expected at least one; <<model_text>> prints a starting point"
    );
    let entries = entries.into_iter().map(|item| reader.entry(item)).collect::<Result<_>>()?;
    Model::assign(mesh, entries, reader.given, report)
}

/// `None` for every cell.
fn selection(keys: &mut Keys, mesh: &Mesh, report: &Report) -> Result<Option<Vec<u32>>> {
    let in_groups = keys.get("groups", |item| mesh.cells_in(&item.names()?, report).at(|| item.line()))?;
    let named = keys.get("cells", |item| mesh.cells_named(&item.names()?).at(|| item.line()))?;
    let union = |a: Vec<u32>, b: Vec<u32>| {
        a.into_iter().chain(b).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    };
    Ok(in_groups.into_iter().chain(named).reduce(union))
}

/// Lists of y, z and perhaps the area; or, as VALE is, one list of them all.
fn triples(points: Item) -> Result<Vec<[f64; 3]>> {
    let items = points.each();
    if items.iter().all(|item| item.is_list()) {
        return items
            .into_iter()
            .map(|item| item.reals().map(|[y, z]| [y, z, f64::NAN]).or_else(|_| item.reals()))
            .collect();
    }
    match items.into_iter().map(Item::real).collect::<Result<Vec<_>>>()?.as_chunks() {
        (triples, []) => Ok(triples.to_vec()),
        _ => Err(points.expected("[y, z, area] for each fibre")),
    }
}

/// The thickness of each layer, which must agree with `thickness` and `layers` where those are given too.
fn plies(item: Item, thickness: Option<&Formula>, layers: Option<usize>) -> Result<Vec<f64>> {
    let plies = item.each().into_iter().map(Item::real).collect::<Result<Vec<_>>>()?;
    if plies.is_empty() {
        return Err(item.expected("the thickness of each ply"));
    }
    Shell::check_plies(&plies, thickness, layers).at(|| item.line())?;
    Ok(plies)
}

/// A number, or a formula of X, Y and Z in quotes.
fn formula(item: Item) -> Result<Formula> {
    item.text().map_or_else(|_| item.real().map(Formula::constant), |text| Formula::parse(text).at(|| item.line()))
}

/// The reference direction, and whether it was given as transverse.
fn direction(keys: &mut Keys, names: &[&str]) -> Result<(Option<Vector>, bool)> {
    let Some((rank, item)) = keys.one_of(names)? else { return Ok((Some(Vector::x()), false)) };
    let vector = match rank {
        0 => direction_of(item.reals()?),
        2 => transverse_of(item.reals()?),
        // What `souspoint model` prints when it could not find the direction.
        _ if item.text().is_ok_and(|text| text.eq_ignore_ascii_case("unknown")) => return Ok((None, false)),
        _ => item.reals::<3>()?.into(),
    };
    Ok((Some(vector), rank >= 2))
}

impl Reader<'_> {
    fn entry(&mut self, item: Item) -> Result<Entry> {
        let mut keys = item.keys(ELEMENT)?;
        let place = item.line();
        let is_thermal = keys.get("phenomenon", |item| match item.text()?.to_lowercase().as_str() {
            "mechanical" | "mecanique" => Ok(Some(false)),
            "thermal" | "thermique" => Ok(Some(true)),
            "other" => Ok(None),
            _ => Err(item.expected("\"mechanical\", \"thermal\" or \"other\"")),
        })?;
        let name =
            keys.take("modelisation").ok_or_else(|| error!("{place}: this [[elements]] has no `modelisation`"))?;
        let modelisation = match is_thermal.unwrap_or(Some(false)) {
            Some(is_thermal) => Modelisation::named(name.text()?, is_thermal).at(|| name.line())?,
            None => Modelisation::other(name.text()?),
        };
        let cells = selection(&mut keys, self.mesh, self.report)?;
        let missing = |key: &str| error!("{place}: {} needs `{key}`", modelisation.name);
        // Files of format 1 give it no fibres.
        let lacks_fibres = modelisation.name == "POU_D_SQUE" && !keys.has("fibres");
        if lacks_fibres {
            self.report.warn(format!("{}, and has no sub-points without them", missing("fibres")));
        }
        let nature = if lacks_fibres { Nature::Beam } else { modelisation.nature() };
        let section = self.section(&mut keys, nature, missing)?;
        keys.finish(&modelisation.name)?;
        Ok(Entry { place, cells, modelisation, section })
    }

    fn section(&mut self, keys: &mut Keys, nature: Nature, missing: impl Fn(&str) -> Error) -> Result<Section> {
        const DIRECTIONS: [&str; 4] = ["angles", "direction", "transverse_angles", "transverse_direction"];
        let offset = |keys: &mut Keys| Result::<_>::Ok(keys.get("offset", formula)?.unwrap_or(Formula::constant(0.0)));
        Ok(match nature {
            Nature::Plain => Section::Plain,
            Nature::Layers | Nature::Plate => {
                let is_layered = nature == Nature::Layers;
                let thickness = keys.get("thickness", formula)?.or((!is_layered).then(|| Formula::constant(1.0)));
                let layers = keys.get("layers", Item::count)?;
                let listed = if is_layered { keys.take("plies") } else { None };
                let plies = listed.map(|item| plies(item, thickness.as_ref(), layers)).transpose()?.unwrap_or_default();
                let total = listed.map(|_| Formula::constant(plies.iter().sum()));
                let direction = direction(keys, &DIRECTIONS[..2])?.0;
                Section::Shell(Shell {
                    thickness: thickness.or(total).ok_or_else(|| missing("thickness"))?,
                    offset: offset(keys)?,
                    layers: if is_layered { layers.unwrap_or(plies.len().max(1)) } else { 0 },
                    plies,
                    direction,
                })
            }
            Nature::Bars | Nature::OffsetBars | Nature::Membrane => {
                if nature == Nature::Membrane {
                    // As on other plates without sub-points, these may be given and move nothing.
                    keys.get("thickness", formula)?;
                    keys.get("layers", Item::count)?;
                }
                let (direction, is_transverse) = direction(keys, &DIRECTIONS)?;
                Section::Grid(Grid {
                    area: keys.get("area", Item::real)?,
                    offset: offset(keys)?,
                    direction,
                    is_transverse,
                })
            }
            Nature::Beam | Nature::Fibres => {
                let orientation = match keys.one_of(&["twist", "y_axis", "z_axis"])? {
                    Some((1, item)) => Orientation::YAxis(item.reals::<3>()?.into()),
                    Some((2, item)) => Orientation::ZAxis(item.reals::<3>()?.into()),
                    twist => Orientation::Twist(twist.map_or(Ok(0.0), |(_, item)| item.real())?),
                };
                let groups = (nature == Nature::Fibres)
                    .then(|| self.fibre_groups(keys.take("fibres").ok_or_else(|| missing("fibres"))?));
                Section::Beam(Beam { groups: groups.transpose()?.unwrap_or_default(), orientation })
            }
            Nature::Pipe => {
                let mut size = |key: &str| keys.get(key, Item::real)?.ok_or_else(|| missing(key));
                let mut pipe = Pipe::new(size("radius")?, size("thickness")?, Pipe::LAYERS, Pipe::SECTORS);
                pipe.layers = keys.get("layers", Item::count)?.unwrap_or(pipe.layers);
                pipe.sectors = keys.get("sectors", Item::count)?.unwrap_or(pipe.sectors);
                pipe.precision = keys.get("precision", Item::real)?.unwrap_or(pipe.precision);
                let is_tilted = keys.get("elbow_rings", |item| match item.text()?.to_lowercase().as_str() {
                    "true" => Ok(false),
                    "code_aster" => Ok(true),
                    _ => Err(item.expected("\"true\" or \"code_aster\"")),
                })?;
                for item in keys.take("generatrix").into_iter().flat_map(Item::each) {
                    self.generatrix(item)?;
                }
                Section::Pipe(Pipe { has_tilted_rings: is_tilted.unwrap_or(false), ..pipe })
            }
        })
    }

    /// One that assembles others comes after them in the file.
    fn fibre_group(&self, item: Item, folder: &Path) -> Result<FibreGroup> {
        let report = self.report;
        let mut keys = item.keys(FIBRES)?;
        let group = match keys.one_of(&["mesh", "points", "members"])? {
            Some((0, file)) => {
                let name = keys.get("mesh_name", Item::text)?;
                let section = Contents::open(&folder.join(file.text()?), report)
                    .and_then(|file| file.load_one(name, "mesh_name", report));
                let mesh = section.at(|| file.line())?.mesh;
                let cells = selection(&mut keys, &mesh, report)?.unwrap_or_else(|| mesh.all_cells());
                FibreGroup::meshed(item.key(), &mesh, &cells).at(|| file.line())?
            }
            Some((1, points)) => FibreGroup::listed(item.key(), &triples(points)?).at(|| points.line())?,
            Some((_, members)) => {
                let places =
                    keys.take("places").ok_or_else(|| error!("{}: `members` needs `places`", members.line()))?;
                let coordinates = places.each().into_iter().flat_map(Item::each).map(Item::real);
                let coordinates = coordinates.collect::<Result<Vec<_>>>()?;
                FibreGroup::assembled(item.key(), &self.fibre_groups(members)?, &coordinates).at(|| places.line())?
            }
            None => bail!("{}: found neither `mesh` nor `points` nor `members`, expected one", item.line()),
        };
        let axis = keys.get("axis", Item::reals)?.unwrap_or_default();
        let angle = keys.get("angle", Item::real)?.unwrap_or(0.0);
        keys.finish("listed fibres").map(|()| group.placed(axis, angle))
    }

    fn fibre_groups(&self, item: Item) -> Result<Vec<Arc<FibreGroup>>> {
        let known: Vec<&str> = self.fibres.iter().map(|group| group.name.as_str()).collect();
        let find = |name: &String| {
            Ok(Arc::clone(&self.fibres[names::find("fibre group", name, &known, self.report).at(|| item.line())?]))
        };
        item.names()?.iter().map(find).collect()
    }

    fn generatrix(&mut self, item: Item) -> Result<()> {
        let usual = || item.expected("{ at = \"NODE_GROUP\", vector = [x, y, z] }");
        let mut keys = item.keys(GENERATRIX).map_err(|error| if item.children().is_ok() { error } else { usual() })?;
        let (places, vector) =
            keys.get("at", Item::names)?.zip(keys.get("vector", Item::reals::<3>)?).ok_or_else(usual)?;
        let groups = Group::names(&self.mesh.node_groups);
        let find_node = self.mesh.node_labels.finder(self.mesh.nodes.len(), 'N');
        for place in &places {
            let nodes = match find_node(place).filter(|_| !groups.contains(&place.as_str())) {
                Some(node) => vec![node],
                None => self.mesh.node_groups
                    [names::find("node or node group", place, &groups, self.report).at(|| item.line())?]
                .members
                .clone(),
            };
            self.given.retain(|earlier| !nodes.contains(&earlier.node));
            self.given.extend(nodes.into_iter().map(|node| Generatrix { node, vector: vector.into() }));
        }
        Ok(())
    }
}
