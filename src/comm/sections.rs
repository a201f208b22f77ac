//! The sections that AFFE_CARA_ELEM's keywords and DEFI_GEOM_FIBRE describe.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::sync::Arc;

use super::call::Factor;
use super::groups::{Groups, Kind};
use super::naming::Naming;
use super::script::Script;
use super::units;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::names;
use crate::base::report::Report;
use crate::element::Vector;
use crate::format::Contents;
use crate::formula::Formula;
use crate::model::{FibreGroup, Grid, Orientation, Pipe, Shell, direction_of, transverse_of};

// The keywords of each factor that are applied, or that move no point.
const COQUE: &str = "EPAIS EPAIS_FO EXCENTREMENT EXCENTREMENT_FO COQUE_NCOU ANGL_REP VECTEUR A_CIS COEF_RIGI_DRZ \
                     INER_ROTA MODI_METRIQUE";
const GRILLE: &str = "SECTION SECTION_FO EXCENTREMENT EXCENTREMENT_FO ANGL_REP ANGL_REP_1 ANGL_REP_2 VECTEUR VECT_1 \
                      VECT_2 AXE REPERE ORIGINE AXE_Z COEF_RIGI_DRZ";
const POUTRE: &str = "SECTION CARA VALE VARI_SECT TUYAU_NCOU TUYAU_NSEC MODI_METRIQUE FCX";
const MULTIFIBRE: &str = "GROUP_FIBRE PREC_AIRE PREC_INERTIE";
const FIBRES: &str = "GROUP_FIBRE COOR_AXE_POUTRE ANGLE CARA VALE MAILLAGE_SECT TOUT_SECT GROUP_MA_SECT MAILLE_SECT";

/// The reference direction of a shell or a grid.
#[derive(Default)]
pub(super) struct Direction {
    /// `None` where it is not known.
    pub vector: Option<Vector>,
    /// The bars run across it.
    pub is_transverse: bool,
}

pub(super) fn direction(factor: &Factor) -> Result<Direction> {
    // Bars that turn round an axis have no one direction.
    if factor.has("AXE") || factor.word("REPERE")? == "CYLINDRIQUE" {
        return Ok(Direction::default());
    }
    let angles = |name: &str| factor.array::<2>(name);
    let vector = |name: &str| Result::<_>::Ok(factor.array::<3>(name)?.map(Vector::from));
    if let Some(across) = angles("ANGL_REP_2")?.map(transverse_of).or(vector("VECT_2")?) {
        return Ok(Direction { vector: Some(across), is_transverse: true });
    }
    let by_angles = angles("ANGL_REP")?.or(angles("ANGL_REP_1")?).map(direction_of);
    let along = by_angles.or(vector("VECTEUR")?).or(vector("VECT_1")?);
    Ok(Direction { vector: Some(along.unwrap_or_else(Vector::x)), is_transverse: false })
}

pub(super) fn orientation(factor: &Factor) -> Result<Orientation> {
    match factor.word("CARA")?.as_str() {
        "ANGL_VRIL" => Ok(Orientation::Twist(factor.needs("VALE", Factor::real)?)),
        "VECT_Y" => Ok(Orientation::YAxis(factor.needs("VALE", Factor::array::<3>)?.into())),
        "VECT_Z" => Ok(Orientation::ZAxis(factor.needs("VALE", Factor::array::<3>)?.into())),
        other => bail!("{}: found CARA='{other}' on a beam, expected ANGL_VRIL, VECT_Y or VECT_Z", factor.place),
    }
}

pub(super) fn pipe(factor: &Factor, report: &Report) -> Result<Pipe> {
    factor.warn_of_others(POUTRE, report);
    let names = factor.texts("CARA")?;
    let values = factor.reals("VALE")?;
    let shape = factor.word("SECTION")?;
    ensure!(shape == "CERCLE", "{}: found SECTION='{shape}' on a pipe, expected 'CERCLE'", factor.place);
    ensure!(
        names.len() == values.len(),
        "{}: CARA has {} names, but VALE has {} values",
        factor.place,
        names.len(),
        values.len()
    );
    let size = |stem: &str| {
        let is_it = |name: &String| {
            name.to_uppercase().strip_prefix(stem).is_some_and(|end| ["", "1", "2", "_DEBUT", "_FIN"].contains(&end))
        };
        let found: Vec<f64> =
            names.iter().zip(&values).filter(|(name, _)| is_it(name)).map(|(_, value)| *value).collect();
        ensure!(
            found.iter().all(|value| *value == found[0]),
            "{}: {stem} varies along the pipe, expected one value",
            factor.place
        );
        Ok(found.first().copied())
    };
    let radius = size("R")?.ok_or_else(|| error!("{}: CARA has no R", factor.place))?;
    let layers = factor.count("TUYAU_NCOU")?.unwrap_or(Pipe::LAYERS);
    let sectors = factor.count("TUYAU_NSEC")?.unwrap_or(Pipe::SECTORS);
    Ok(Pipe::new(radius, size("EP")?.unwrap_or(radius), layers, sectors))
}

impl Script<'_> {
    pub(super) fn shell(&self, factor: &Factor) -> Result<Shell> {
        factor.warn_of_others(COQUE, self.report);
        Ok(Shell {
            thickness: factor.needs("EPAIS", |factor, name| self.size(factor, name))?,
            offset: self.size(factor, "EXCENTREMENT")?.unwrap_or(Formula::constant(0.0)),
            layers: factor.count("COQUE_NCOU")?.unwrap_or(1),
            direction: direction(factor)?.vector,
        })
    }

    pub(super) fn grid(&self, factor: &Factor) -> Result<Grid> {
        factor.warn_of_others(GRILLE, self.report);
        let offset = self.size(factor, "EXCENTREMENT")?.unwrap_or(Formula::constant(0.0));
        let Direction { vector: direction, is_transverse } = direction(factor)?;
        // No position and no weight depends on the area.
        Ok(Grid { area: factor.real("SECTION").unwrap_or(None), offset, direction, is_transverse })
    }

    /// A number under `name`, or a function of space under `name_FO`.
    fn size(&self, factor: &Factor, name: &str) -> Result<Option<Formula>> {
        let Some(function) = factor.concept(&format!("{name}_FO"))? else {
            return Ok(factor.real(name)?.map(Formula::constant));
        };
        let call = &self.calls[function];
        let formula = match call.command.as_str() {
            "DEFI_CONSTANTE" => call.top()?.needs("VALE", Factor::real).map(Formula::constant),
            "FORMULE" => formula(&call.top()?),
            other => Err(error!(
                "{}: a function made by {other} is not evaluated, expected FORMULE or DEFI_CONSTANTE",
                call.line
            )),
        };
        formula.map(Some).at(|| format!("{}: {name}_FO", factor.place))
    }

    /// The groups that a MULTIFIBRE lists. `made` keeps each, so that a section mesh is read once.
    pub(super) fn fibres(
        &self,
        top: &Factor,
        factor: &Factor,
        made: &mut HashMap<String, Arc<FibreGroup>>,
    ) -> Result<Vec<Arc<FibreGroup>>> {
        factor.warn_of_others(MULTIFIBRE, self.report);
        let rank = top.needs("GEOM_FIBRE", Factor::concept)?;
        let geometry = self.calls[rank].top()?;
        let definitions = [geometry.factors("SECTION")?, geometry.factors("FIBRE")?].concat();
        let known = definitions
            .iter()
            .map(|definition| definition.needs("GROUP_FIBRE", Factor::text))
            .collect::<Result<Vec<_>>>()?;
        let listed = factor.texts("GROUP_FIBRE")?;
        ensure!(!listed.is_empty(), "{}: GROUP_FIBRE is missing", factor.place);
        let group = |name: String| {
            let position =
                names::find("fibre group", &name, &known.iter().map(String::as_str).collect::<Vec<_>>(), self.report)
                    .at(|| &factor.place)?;
            let definition = &definitions[position];
            let name = &known[position];
            if !made.contains_key(name) {
                ensure!(
                    !definition.has("TABLE_CARA"),
                    "{}: TABLE_CARA is computed by code_aster, expected COOR_AXE_POUTRE and ANGLE",
                    definition.place
                );
                definition.warn_of_others(FIBRES, self.report);
                let group = if definition.has("MAILLAGE_SECT") {
                    self.meshed(definition, name, rank)
                } else {
                    listed_fibres(definition, name)
                }?;
                let axis = definition.needs("COOR_AXE_POUTRE", Factor::array::<2>)?;
                made.insert(name.clone(), Arc::new(group.placed(axis, definition.real("ANGLE")?.unwrap_or(0.0))));
            }
            Ok(Arc::clone(&made[name]))
        };
        listed.into_iter().map(group).collect()
    }

    fn meshed(&self, definition: &Factor, name: &str, end: usize) -> Result<FibreGroup> {
        let concept = definition.needs("MAILLAGE_SECT", Factor::concept)?;
        let place = || &definition.place;
        let outline = Groups::new(Naming::new(self.dataset, None), false, self.calls, concept, end, self.report);
        let changes: Vec<String> = outline.changes(false);
        ensure!(
            changes.is_empty(),
            "{}: the section mesh is changed by {}, which is not applied",
            place(),
            names::list(changes)
        );
        let source = outline.history[0].top()?;
        let unit = source.count("UNITE")?.unwrap_or(20);
        let given = self.options.units.iter().rfind(|(number, _)| *number == unit).map(|(_, path)| path.clone());
        let path = given.map_or_else(|| units::find(self.path, unit, self.report), Ok).at(|| &source.place)?;
        let file = Contents::open(&path, self.report)?;
        let section = file.load_one(source.text("NOM_MED")?.as_deref(), "NOM_MED", self.report)?;
        let naming = Naming::new(&section, self.options.conventions);
        let groups = Groups::new(naming, false, self.calls, concept, end, self.report);
        FibreGroup::meshed(
            name,
            &section.mesh,
            &groups.select(definition, Kind::Cells, "_SECT", |_, error| Err(error))?,
        )
        .at(place)
    }
}

fn listed_fibres(definition: &Factor, name: &str) -> Result<FibreGroup> {
    let values = definition.reals("VALE")?;
    let place = &definition.place;
    let (triples, []) = values.as_chunks::<3>() else {
        bail!("{place}: VALE has {} values, expected three for each fibre", values.len())
    };
    let area: fn(f64) -> f64 = match definition.word("CARA")?.as_str() {
        "" | "SURFACE" => |area| area,
        "DIAMETRE" => |diameter| PI * diameter * diameter.abs() / 4.0,
        other => bail!("{place}: found CARA='{other}', expected SURFACE or DIAMETRE"),
    };
    FibreGroup::listed(name, &triples.iter().map(|&[y, z, size]| [y, z, area(size)]).collect::<Vec<_>>()).at(|| place)
}

/// A FORMULE, with the constants that it is given put into its text.
fn formula(call: &Factor) -> Result<Formula> {
    let text = call.needs("VALE", Factor::text)?;
    let parameters = call.texts("NOM_PARA")?;
    ensure!(
        parameters.iter().all(|name| ["X", "Y", "Z"].contains(&name.as_str())),
        "{}: expected a function of X, Y and Z alone",
        call.place
    );
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let mut filled = String::new();
    for stretch in text.split_inclusive(|c| !is_word(c)) {
        let word = stretch.trim_end_matches(|c| !is_word(c));
        let key = stretch.trim_end_matches(|c| !is_word(c)).to_uppercase();
        let is_variable = parameters.iter().any(|name| name == word);
        ensure!(
            call.names().filter(|name| *name == key).count() < 2,
            "{}: two constants are named `{word}`, in different case",
            call.place
        );
        let constant = if is_variable || word.is_empty() { None } else { call.real(&key)? };
        // Our formulas would take these for a variable or for Euler's number.
        let is_free = constant.is_none() && !is_variable && ["X", "Y", "Z", "INST", "E"].contains(&key.as_str());
        ensure!(!is_free, "{}: `{word}` is neither in NOM_PARA nor given as a keyword", call.place);
        filled += &constant.map_or(word.to_owned(), |value| format!("({value:?})"));
        filled += &stretch[word.len()..];
    }
    Formula::parse(&filled).at(|| &call.place)
}
