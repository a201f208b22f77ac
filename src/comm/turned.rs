//! The fields that the study turned with MODI_REPERE, which nothing in a result file shows.
//!
//! A turn marks its result, and whatever is then computed from that. IMPR_RESU says under which names each result was
//! written; a field that no IMPR_RESU accounts for goes by the name of the result's variable. With REPERE='COQUE' the
//! new axes are known. After any other turn they are not, nor for a field whose origin cannot be traced.

use std::collections::HashMap;
use std::sync::Arc;

use super::call::{Call, Factor};
use super::naming::Naming;
use super::script::Script;
use super::sections;
use crate::base::error::{Result, ensure};
use crate::field::{Axes, Field, ShellDirections};

/// The commands whose results keep the axes of what they are given.
const HEIRS: [&str; 6] = ["CALC_CHAMP", "POST_CHAMP", "CREA_CHAMP", "CREA_RESU", "EXTR_RESU", "PROJ_CHAMP"];

/// What turns did to one result.
#[derive(Clone)]
struct Turn {
    source: Arc<str>,
    /// Each NOM_CHAM that was turned, with its new axes.
    listed: Vec<(String, Axes)>,
    /// The result was turned in place, so most of its other fields are as they were.
    keeps_others: bool,
}

/// One RESU of an IMPR_RESU.
struct Print {
    result: String,
    /// NOM_CHAM, and NOM_CHAM_MED for each. Either may be empty.
    symbols: Vec<String>,
    names: Vec<String>,
    turn: Option<Turn>,
}

struct History<'a> {
    script: &'a Script<'a>,
    /// By the call that first made the result.
    turns: HashMap<usize, Turn>,
    prints: Vec<Print>,
    /// A turn whose result is not known.
    is_lost: bool,
}

/// For each field of the input, the axes that the study gave it, if it did.
pub(super) fn axes_of_fields(script: &Script) -> Vec<Option<Axes>> {
    let Some(first) = script.calls.iter().find(|call| call.command == "MODI_REPERE") else { return Vec::new() };
    let mut history = History { script, turns: HashMap::new(), prints: Vec::new(), is_lost: false };
    for rank in 0..script.calls.len() {
        history.follow(rank);
    }
    let doubt = Axes::Unknown(format!("{}, unless that made another result", source_of(first)).into());
    script.dataset.fields.iter().map(|field| history.axes_of(field, &doubt)).collect()
}

fn source_of(call: &Call) -> Arc<str> {
    format!("MODI_REPERE at {}", call.line).into()
}

/// A result's name as it starts those of its fields.
fn short(name: &str) -> &str {
    name[..name.floor_char_boundary(8)].trim_end_matches('_')
}

fn is_of_result(field: &Field, result: &str) -> bool {
    !result.is_empty() && [field.solver_name().result, field.name.trim_end_matches('_')].contains(&short(result))
}

impl Turn {
    fn axes_of(&self, symbol: &str) -> Option<Axes> {
        if let Some((_, axes)) = self.listed.iter().find(|(listed, _)| listed == symbol) {
            return Some(axes.clone());
        }
        // SIGM_NOEU, or SIEF_ELNO, may have been computed from a turned SIGM_ELNO.
        let is_kin = self.listed.iter().any(|(listed, _)| listed.contains("_EL") && listed.get(..2) == symbol.get(..2));
        let may_differ = !self.keeps_others || is_kin && symbol.contains('_') || !symbol.contains(char::is_uppercase);
        may_differ.then(|| Axes::Unknown(Arc::clone(&self.source)))
    }
}

impl Print {
    /// The NOM_CHAM of the field, if this wrote it.
    fn symbol_of<'a>(&'a self, field: &'a Field) -> Option<&'a str> {
        if let Some(rank) = self.names.iter().position(|name| *name == field.name) {
            return Some(self.symbols.get(rank).map_or("", String::as_str));
        }
        let symbol = field.solver_name().symbol;
        let is_listed = self.symbols.is_empty() || self.symbols.iter().any(|listed| listed == symbol);
        (self.names.is_empty() && is_listed && is_of_result(field, &self.result)).then_some(symbol)
    }
}

impl History<'_> {
    /// The call that first made the object which a call returns.
    fn root(&self, mut rank: usize) -> usize {
        while let Some(earlier) = self.script.calls[rank].concept("REUSE") {
            rank = earlier;
        }
        rank
    }

    fn follow(&mut self, rank: usize) {
        let call = &self.script.calls[rank];
        let own = self.root(rank);
        let given = call.concepts().into_iter().map(|concept| self.root(concept));
        let inherited = given.filter_map(|root| self.turns.get(&root)).next().cloned();
        match call.command.as_str() {
            "MODI_REPERE" => {
                let listed = self.listed(call, inherited.is_some());
                self.is_lost |= call.keywords.is_err();
                let keeps_others = own != rank && inherited.is_none() && listed.is_ok();
                self.turns
                    .insert(own, Turn { source: source_of(call), listed: listed.unwrap_or_default(), keeps_others });
            }
            "IMPR_RESU" => {
                for factor in call.top().and_then(|top| top.factors("RESU")).unwrap_or_default() {
                    self.prints.extend(self.print(&factor).ok().flatten());
                }
            }
            command if HEIRS.contains(&command) && !self.turns.contains_key(&own) => {
                if let Some(Turn { source, .. }) = inherited {
                    self.turns.insert(own, Turn { source, listed: Vec::new(), keeps_others: false });
                }
            }
            _ => {}
        }
    }

    fn listed(&self, call: &Call, is_turned_already: bool) -> Result<Vec<(String, Axes)>> {
        let top = call.top()?;
        let unknown = Axes::Unknown(source_of(call));
        let is_of_shells = top.word("REPERE")? == "COQUE" && !is_turned_already;
        let directions = is_of_shells.then(|| self.directions(&top, source_of(call)).ok()).flatten();
        let mut listed = Vec::new();
        for factor in top.factors("MODI_CHAM")? {
            let is_whole_tensor = factor.word("TYPE_CHAM")? == "TENS_3D" && !factor.has("GROUP_MA");
            let axes = directions.clone().filter(|_| is_whole_tensor).map_or(unknown.clone(), Axes::Shell);
            let keyword = if factor.has("NOM_CHAM_RESU") { "NOM_CHAM_RESU" } else { "NOM_CHAM" };
            listed.push((factor.word(keyword)?, axes));
        }
        Ok(listed)
    }

    fn directions(&self, top: &Factor, source: Arc<str>) -> Result<Arc<ShellDirections>> {
        let Script { dataset, options, report, .. } = *self.script;
        let mesh = &dataset.mesh;
        let mut of_cell = vec![None; mesh.cells.len()];
        for factor in top.factors("AFFE")? {
            ensure!(!factor.has("GROUP_NO") && !factor.has("NOEUD"), "shells are chosen by their cells");
            let mut cells = mesh.cells_in(&factor.texts("GROUP_MA")?, report)?;
            cells.extend(Naming::new(dataset, options.conventions).cells(&factor.texts("MAILLE")?, report)?);
            if !factor.has("GROUP_MA") && !factor.has("MAILLE") {
                cells = mesh.all_cells();
            }
            let direction = sections::direction(&factor)?.vector;
            for cell in cells {
                of_cell[cell as usize] = direction;
            }
        }
        Ok(Arc::new(ShellDirections { source, of_cell }))
    }

    fn print(&self, factor: &Factor) -> Result<Option<Print>> {
        let Some(concept) = factor.concept("RESULTAT")?.or(factor.concept("CHAM_GD")?) else { return Ok(None) };
        let root = self.root(concept);
        Ok(Some(Print {
            result: factor.text("NOM_RESU_MED")?.unwrap_or_else(|| self.script.calls[root].name.clone()),
            symbols: factor.texts("NOM_CHAM")?,
            names: factor.texts("NOM_CHAM_MED")?,
            turn: self.turns.get(&root).cloned(),
        }))
    }

    fn axes_of(&self, field: &Field, doubt: &Axes) -> Option<Axes> {
        let is_oriented = field.tensor().is_some() || !field.vectors().is_empty() || field.has_section_forces();
        // What we have written says its own axes.
        if !is_oriented || field.quantity.is_vouched_for || field.quantity.axes.turned_by().is_some() {
            return None;
        }
        let mut found: Vec<Option<Axes>> = Vec::new();
        for print in &self.prints {
            if let Some(symbol) = print.symbol_of(field) {
                found.push(print.turn.as_ref().and_then(|turn| turn.axes_of(symbol)));
            }
        }
        if found.is_empty() && !self.is_lost {
            for (rank, call) in self.script.calls.iter().enumerate() {
                if is_of_result(field, &call.name) {
                    let turn = self.turns.get(&self.root(rank));
                    found.push(turn.and_then(|turn| turn.axes_of(field.solver_name().symbol)));
                }
            }
        }
        let source = |axes: &Option<Axes>| axes.as_ref().and_then(Axes::turned_by).cloned();
        match found.split_first() {
            Some((first, others)) if !self.is_lost && others.iter().all(|other| source(other) == source(first)) => {
                first.clone()
            }
            _ => Some(doubt.clone()),
        }
    }
}
