//! A command file that has been followed, and the input that it should describe.

use std::path::{Path, PathBuf};

use super::call::{Call, Factor};
use crate::base::conventions::Conventions;
use crate::base::error::{Result, error};
use crate::base::report::Report;
use crate::model::Dataset;

#[derive(Default)]
pub(crate) struct Options<'a> {
    /// The name of an AFFE_CARA_ELEM or an AFFE_MODELE.
    pub concept: Option<&'a str>,
    /// Files for logical units, which win over the `.export`.
    pub units: &'a [(usize, PathBuf)],
    /// Those that the user stated, which say what a name such as M3 means.
    pub conventions: Option<Conventions>,
}

#[derive(Clone, Copy)]
pub(super) struct Script<'a> {
    pub calls: &'a [Call],
    pub path: &'a Path,
    pub dataset: &'a Dataset,
    pub options: &'a Options<'a>,
    pub report: &'a Report,
}

impl Script<'_> {
    /// The AFFE_MODELE that an AFFE_CARA_ELEM is for.
    pub fn model_of(&self, rank: usize) -> Result<usize> {
        let mut model = self.calls[rank].top()?.needs("MODELE", Factor::concept)?;
        // MODI_MODELE hands its model on.
        while self.calls[model].command != "AFFE_MODELE" {
            let call = &self.calls[model];
            let inner = call.concept("MODELE").filter(|_| call.command == "MODI_MODELE");
            model = inner
                .ok_or_else(|| error!("{}: the model is made by {}, expected AFFE_MODELE", call.line, call.command))?;
        }
        Ok(model)
    }
}
