//! What a format's reader hands back: the meshes of a file, each to be read when it is chosen.

use crate::base::error::Result;
use crate::model::Dataset;

pub(super) struct Listing {
    /// For people, as in `MED 4.1.0`.
    pub format: String,
    pub meshes: Vec<ListedMesh>,
}

pub(super) struct ListedMesh {
    pub name: String,
    pub load: Box<dyn FnOnce() -> Result<Dataset>>,
}

impl ListedMesh {
    pub fn new(name: String, load: impl FnOnce() -> Result<Dataset> + 'static) -> Self {
        Self { name, load: Box::new(load) }
    }

    /// One that has been read already.
    pub fn ready(dataset: Dataset) -> Self {
        Self::new(dataset.mesh.name.clone(), || Ok(dataset))
    }
}
