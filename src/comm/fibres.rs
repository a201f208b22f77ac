//! The groups of fibres that DEFI_GEOM_FIBRE defines.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::sync::Arc;

use super::call::Factor;
use super::meshes::{Kind, section_mesh};
use super::script::Script;
use crate::base::error::{Context, Result, bail, ensure};
use crate::base::names;
use crate::model::FibreGroup;

// The keywords of each factor that are applied, or that move no point.
const MULTIFIBRE: &str = "GROUP_FIBRE PREC_AIRE PREC_INERTIE";
const FIBRES: &str = "GROUP_FIBRE COOR_AXE_POUTRE ANGLE CARA VALE MAILLAGE_SECT TOUT_SECT GROUP_MA_SECT MAILLE_SECT";
const ASSEMBLY: &str = "GROUP_ASSE_FIBRE GROUP_FIBRE COOR_GROUP_FIBRE GX_GROUP_FIBRE";

/// The groups that have been made, by name, so that a section mesh is read once.
#[derive(Default)]
pub(super) struct Fibres(HashMap<String, Result<Arc<FibreGroup>>>);

/// One DEFI_GEOM_FIBRE.
struct Geometry<'a> {
    script: &'a Script<'a>,
    rank: usize,
    /// Its plain groups and then its assemblies, each with its name.
    names: Vec<String>,
    definitions: Vec<Factor<'a>>,
}

impl Fibres {
    /// Those that a MULTIFIBRE lists. `top` is its AFFE_CARA_ELEM.
    pub fn of(&mut self, script: &Script, top: &Factor, factor: &Factor) -> Result<Vec<Arc<FibreGroup>>> {
        factor.warn_of_others(MULTIFIBRE, script.report);
        let rank = top.needs("GEOM_FIBRE", Factor::concept)?;
        let mut geometry = Geometry { script, rank, names: Vec::new(), definitions: Vec::new() };
        for (keyword, key) in
            [("SECTION", "GROUP_FIBRE"), ("FIBRE", "GROUP_FIBRE"), ("ASSEMBLAGE_FIBRE", "GROUP_ASSE_FIBRE")]
        {
            for definition in script.calls[rank].top()?.factors(keyword)? {
                geometry.names.push(definition.needs(key, Factor::text)?);
                geometry.definitions.push(definition);
            }
        }
        self.listed_by(&geometry, factor)
    }

    fn listed_by(&mut self, geometry: &Geometry, factor: &Factor) -> Result<Vec<Arc<FibreGroup>>> {
        let listed = factor.texts("GROUP_FIBRE")?;
        ensure!(!listed.is_empty(), "{}: GROUP_FIBRE is missing", factor.place);
        let known: Vec<&str> = geometry.names.iter().map(String::as_str).collect();
        let mut groups = Vec::new();
        for name in listed {
            let position = names::find("fibre group", &name, &known, geometry.script.report).at(|| &factor.place)?;
            let name = known[position];
            let definition = &geometry.definitions[position];
            ensure!(
                !(factor.has("GROUP_ASSE_FIBRE") && definition.has("GROUP_ASSE_FIBRE")),
                "{}: {name} is an assembly, expected a group of fibres",
                factor.place
            );
            if !self.0.contains_key(name) {
                let group = self.make(geometry, definition, name).map(Arc::new);
                self.0.insert(name.to_owned(), group);
            }
            groups.push(self.0[name].clone()?);
        }
        Ok(groups)
    }

    fn make(&mut self, geometry: &Geometry, definition: &Factor, name: &str) -> Result<FibreGroup> {
        let Geometry { script, rank, .. } = *geometry;
        let place = || &definition.place;
        if definition.has("GROUP_ASSE_FIBRE") {
            definition.warn_of_others(ASSEMBLY, script.report);
            let members = self.listed_by(geometry, definition)?;
            return FibreGroup::assembled(name, &members, &definition.reals("COOR_GROUP_FIBRE")?).at(place);
        }
        ensure!(
            !definition.has("TABLE_CARA"),
            Undetermined: "{}: TABLE_CARA is computed by code_aster, expected COOR_AXE_POUTRE and ANGLE", place()
        );
        definition.warn_of_others(FIBRES, script.report);
        let axis = definition.needs("COOR_AXE_POUTRE", Factor::array::<2>)?;
        let group = match definition.concept("MAILLAGE_SECT")? {
            Some(concept) => {
                let stage = section_mesh(script, concept, rank).at(place)?;
                let cells = stage.select_with(definition, Kind::Cells, "_SECT", |_, error| Err(error))?;
                FibreGroup::meshed(name, &stage.mesh, &cells).at(place)?
            }
            None => listed_fibres(definition, name)?,
        };
        Ok(group.placed(axis, definition.real("ANGLE")?.unwrap_or(0.0)))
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
