//! A command file that has been followed, and the input that it should describe.

use std::path::{Path, PathBuf};

use super::call::{Call, Factor};
use super::files::{Files, Usage};
use super::prints::Print;
use crate::base::conventions::Conventions;
use crate::base::error::{Result, error};
use crate::base::report::Report;
use crate::model::Dataset;

pub(crate) struct Options<'a> {
    /// The file that the input is from.
    pub input: Option<&'a Path>,
    /// The name of an AFFE_CARA_ELEM or an AFFE_MODELE.
    pub concept: Option<&'a str>,
    /// Those that the model is for; none stands for all.
    pub fields: &'a [String],
    /// Files for logical units, which win over the `.export`.
    pub units: &'a [(usize, PathBuf)],
    /// Those that the user stated, which say what a name such as M3 means.
    pub conventions: Option<Conventions>,
}

/// A *rank* is a position in `calls`, and a *moment* is the time just before the call of that rank.
#[derive(Clone, Copy)]
pub(super) struct Script<'a> {
    pub calls: &'a [Call],
    pub prints: &'a [Print],
    pub path: &'a Path,
    pub files: &'a Files<'a>,
    pub dataset: &'a Dataset,
    pub options: &'a Options<'a>,
    pub report: &'a Report,
}

impl Script<'_> {
    /// The ranks of the calls of a command.
    pub fn calls_of(&self, command: &str) -> Vec<usize> {
        (0..self.calls.len()).filter(|&rank| self.calls[rank].command == command).collect()
    }

    /// The AFFE_MODELE that an AFFE_CARA_ELEM is for; or itself.
    pub fn model_of(&self, rank: usize) -> Result<usize> {
        let mut model = rank;
        // MODI_MODELE hands its model on.
        while self.calls[model].command != "AFFE_MODELE" {
            let call = &self.calls[model];
            if !["AFFE_CARA_ELEM", "MODI_MODELE"].contains(&call.command.as_str()) {
                return Err(error!("{}: the model is made by {}, expected AFFE_MODELE", call.line, call.command));
            }
            model = call.top()?.needs("MODELE", Factor::concept)?;
        }
        Ok(model)
    }

    /// The commands that compute with an AFFE_CARA_ELEM or an AFFE_MODELE.
    pub fn uses_of(&self, concept: usize) -> Vec<usize> {
        let only_describes = |call: &Call| {
            ["AFFE_", "DEFI_", "MODI_MODELE", "IMPR_", "DETRUIRE"].iter().any(|start| call.command.starts_with(start))
        };
        let is_given = |call: &Call| call.concepts().into_iter().any(|given| self.calls[given].root == concept);
        (concept + 1..self.calls.len())
            .filter(|&rank| !only_describes(&self.calls[rank]) && is_given(&self.calls[rank]))
            .collect()
    }

    /// What the export or the user says that the study does with the input.
    pub fn usages_of_input(&self) -> Vec<Usage> {
        self.options.input.map(|input| self.files.usages(input)).unwrap_or_default()
    }

    /// The IMPR_RESU that may have written the input.
    pub fn prints_of_input(&self) -> Vec<&Print> {
        let usages = self.usages_of_input();
        let is_to_it = |print: &&Print| usages.iter().any(|usage| usage.unit == print.unit);
        let named: Vec<&Print> = self.prints.iter().filter(is_to_it).collect();
        if named.is_empty() { self.prints.iter().collect() } else { named }
    }
}
