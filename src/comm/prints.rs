//! What the study writes with IMPR_RESU, and which model each result was computed on.

use super::call::{Call, Factor};
use crate::base::error::Result;
use crate::field::Field;

/// The ranks of the concepts that a result was computed with.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Origin {
    pub model: Option<usize>,
    pub characteristics: Option<usize>,
    pub material: Option<usize>,
}

/// One RESU of an IMPR_RESU to a file that we can read.
pub(super) struct Print {
    pub rank: usize,
    pub unit: usize,
    /// The call that first made the result or the field. `None` where a mesh is written alone.
    pub root: Option<usize>,
    pub origin: Origin,
    /// The call that made the mesh which is written, where that is known.
    pub mesh: Option<usize>,
    result: String,
    /// NOM_CHAM, and NOM_CHAM_MED for each. Either may be empty.
    symbols: Vec<String>,
    names: Vec<String>,
}

/// Whether the field's name starts with that of a result, as code_aster cuts it.
pub(super) fn is_of_result(field: &Field, result: &str) -> bool {
    let short = result[..result.floor_char_boundary(8)].trim_end_matches('_');
    !result.is_empty() && [field.solver_name().result, field.name.trim_end_matches('_')].contains(&short)
}

/// The one value that is there, however often.
fn only(values: impl IntoIterator<Item = Option<usize>>) -> Option<usize> {
    let mut values = values.into_iter().flatten();
    values.next().filter(|first| values.all(|other| other == *first))
}

/// What a call is given itself comes before what its inputs were computed with.
fn origin_of(call: &Call, calls: &[Call], earlier: &[Origin]) -> Origin {
    if call.command == "PROJ_CHAMP" {
        let characteristics = call.concept("CARA_ELEM");
        return Origin {
            model: call.concept("MODELE_2").map(|model| calls[model].root),
            characteristics,
            material: None,
        };
    }
    let given = call.concepts();
    let find = |command: &str, part: fn(&Origin) -> Option<usize>| {
        let own = given.iter().map(|&rank| calls[rank].root).filter(|&root| calls[root].command == command);
        only(own.map(Some)).or_else(|| only(given.iter().map(|&rank| part(&earlier[rank]))))
    };
    Origin {
        model: find("AFFE_MODELE", |origin| origin.model),
        characteristics: find("AFFE_CARA_ELEM", |origin| origin.characteristics),
        material: find("AFFE_MATERIAU", |origin| origin.material),
    }
}

pub(super) fn prints(calls: &[Call]) -> Vec<Print> {
    let mut origins = Vec::new();
    let mut prints = Vec::new();
    for (rank, call) in calls.iter().enumerate() {
        // A load or a material says nothing of the model that it is later used with.
        let is_result = !call.command.starts_with("AFFE_") && !call.command.starts_with("DEFI_");
        origins.push(if is_result { origin_of(call, calls, &origins) } else { Origin::default() });
        let Some(top) = call.top().ok().filter(|_| call.command == "IMPR_RESU") else { continue };
        if top.word("FORMAT").is_ok_and(|format| ["RESULTAT", "IDEAS"].contains(&format.as_str())) {
            continue;
        }
        for factor in top.factors("RESU").unwrap_or_default() {
            let unit = top.count("UNITE").ok().flatten().unwrap_or(80);
            prints.extend(Print::new(&factor, rank, unit, calls, &origins).ok());
        }
    }
    prints
}

impl Print {
    fn new(factor: &Factor, rank: usize, unit: usize, calls: &[Call], origins: &[Origin]) -> Result<Self> {
        let concept = factor.concept("RESULTAT")?.or(factor.concept("CHAM_GD")?);
        let root = concept.map(|concept| calls[concept].root);
        let mut origin = concept.map(|concept| origins[concept]).unwrap_or_default();
        origin.characteristics = origin.characteristics.or(factor.concept("CARA_ELEM").ok().flatten());
        let mesh = factor.concept("MAILLAGE").ok().flatten().or_else(|| calls[origin.model?].concept("MAILLAGE"));
        let name = || root.map(|root| calls[root].name.clone()).unwrap_or_default();
        Ok(Self {
            rank,
            unit,
            root,
            origin,
            mesh: mesh.map(|mesh| calls[mesh].root),
            result: factor.text("NOM_RESU_MED")?.unwrap_or_else(name),
            symbols: factor.texts("NOM_CHAM")?,
            names: factor.texts("NOM_CHAM_MED")?,
        })
    }

    /// The NOM_CHAM of the field, if this wrote it.
    pub fn symbol_of<'a>(&'a self, field: &'a Field) -> Option<&'a str> {
        if let Some(rank) = self.names.iter().position(|name| *name == field.name) {
            return Some(self.symbols.get(rank).map_or("", String::as_str));
        }
        let symbol = field.solver_name().symbol;
        let is_listed = self.symbols.is_empty() || self.symbols.iter().any(|listed| listed == symbol);
        (self.names.is_empty() && is_listed && is_of_result(field, &self.result)).then_some(symbol)
    }
}
