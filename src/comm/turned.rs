//! The fields that the study turned with MODI_REPERE, which nothing in a result file shows.
//!
//! A turn marks its result, and whatever is then computed from that. IMPR_RESU says under which names each result was
//! written; a field that no IMPR_RESU accounts for goes by the name of the result's variable. With REPERE='COQUE' the
//! new axes are known. After any other turn they are not, nor for a field whose origin cannot be traced.

use std::collections::HashMap;
use std::sync::Arc;

use super::call::{Call, Factor};
use super::meshes::Naming;
use super::prints::{Print, is_of_result};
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

struct History<'a> {
    script: &'a Script<'a>,
    /// By the call that first made the result.
    turns: HashMap<usize, Turn>,
    /// Each with what had been done to its result by then.
    prints: Vec<(&'a Print, Option<Turn>)>,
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

impl History<'_> {
    fn follow(&mut self, rank: usize) {
        let call = &self.script.calls[rank];
        let own = call.root;
        let given = call.concepts().into_iter().map(|concept| self.script.calls[concept].root);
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
                for print in self.script.prints.iter().filter(|print| print.rank == rank) {
                    self.prints.push((print, print.root.and_then(|root| self.turns.get(&root)).cloned()));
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
            cells.extend(
                Naming::new(mesh, &dataset.newer_ranks, options.conventions).cells(&factor.texts("MAILLE")?, report)?,
            );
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

    fn axes_of(&self, field: &Field, doubt: &Axes) -> Option<Axes> {
        let is_oriented = field.tensor().is_some() || !field.vectors().is_empty() || field.has_section_forces();
        // What we have written says its own axes.
        if !is_oriented || field.quantity.is_vouched_for || field.quantity.axes.turned_by().is_some() {
            return None;
        }
        let mut found: Vec<Option<Axes>> = Vec::new();
        for (print, turn) in &self.prints {
            if let Some(symbol) = print.symbol_of(field) {
                found.push(turn.as_ref().and_then(|turn| turn.axes_of(symbol)));
            }
        }
        if found.is_empty() && !self.is_lost {
            for call in self.script.calls {
                if is_of_result(field, &call.name) {
                    let turn = self.turns.get(&call.root);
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
