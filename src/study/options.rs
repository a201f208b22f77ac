//! Which mesh of a file is meant, and its model.

use std::path::PathBuf;

use crate::base::conventions::Conventions;

/// Which mesh of an [`Input`](crate::Input) to take, and its model. The default is the only mesh, and no model.
///
/// ```
/// use souspoint::{Conventions, Input, Options, Report};
///
/// let mut options = Options::default();
/// options.model = Some("fixtures/frame.toml".into());
/// options.conventions = Some(Conventions::V15);
/// let study = Input::open("fixtures/frame.rmed", &Report::default())?.study(&options)?;
/// assert!(study.model_text()?.contains("conventions = \"v15\""));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which mesh, when the file has several.
    pub mesh: Option<String>,
    /// A model file, or the study's `.comm` or `.export`.
    pub model: Option<PathBuf>,
    /// Which AFFE_CARA_ELEM or AFFE_MODELE of the `.comm`, when several fit.
    pub concept: Option<String>,
    /// The fields that the model is for. It matters where the results in a file have different AFFE_CARA_ELEM.
    pub fields: Vec<String>,
    /// The file of each UNITE that the study reads, where no `.export` gives it.
    pub units: Vec<(usize, PathBuf)>,
    /// Which code_aster to mirror where the file does not say. The default is the model's, or else version 15.
    pub conventions: Option<Conventions>,
}
