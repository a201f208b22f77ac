//! One mesh with everything that a file says about it.

use std::collections::HashSet;
use std::sync::Arc;

use crate::base::conventions::Conventions;
use crate::base::error::Result;
use crate::field::{self, Field, Location};
use crate::mesh::{Mesh, Names, Ranks, Selection};
use crate::model::Model;

#[derive(Clone)]
pub(crate) struct Dataset {
    pub mesh: Arc<Mesh>,
    pub fields: Vec<Field>,
    /// The sections that MED's structural elements store.
    pub sections: Option<Model>,
    /// The other columns of a CSV of points, which tables repeat.
    pub labels: Vec<(String, Names)>,
    /// It is a CSV of points without a column Z, which may have gone unrecognised.
    pub lacks_z: bool,
    /// `None` for every other format.
    pub med: Option<MedOrigin>,
    /// Those that code_aster 18 gives on reading the file. A result keeps those of the run that wrote it.
    pub newer_ranks: Arc<Ranks>,
}

/// What a MED file shows of how it was made.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct MedOrigin {
    /// The file or its mesh is signed by code_aster.
    pub is_from_solver: bool,
    /// Those of the code_aster that wrote it.
    pub conventions: Option<Conventions>,
    /// Its cells have the numbers that it stores, and not their places in it.
    pub is_numbered: bool,
    /// Its fields were written with several CARA_ELEM, which spoils the sections that it stores.
    pub has_rival_sections: bool,
}

impl Dataset {
    pub fn new(mesh: impl Into<Arc<Mesh>>, fields: Vec<Field>) -> Self {
        Self {
            mesh: mesh.into(),
            fields,
            sections: None,
            labels: Vec::new(),
            lacks_z: false,
            med: None,
            newer_ranks: Arc::default(),
        }
    }

    /// With its cells and nodes ranked as code_aster 18 ranks them.
    pub fn in_newer_order(self) -> Result<Self> {
        let Ranks { cells, nodes, .. } = &*self.newer_ranks;
        if cells.is_empty() && nodes.is_empty() {
            return Ok(self);
        }
        let mut mesh = Arc::unwrap_or_clone(self.mesh);
        let cell_order = mesh.rank_cells(cells)?;
        let node_order = mesh.rank_nodes(nodes)?;
        let [cell_order, node_order] = [cell_order, node_order].map(Arc::new);
        let mut fields = Vec::new();
        for field in self.fields {
            let order = if field.location == Location::Nodes { &node_order } else { &cell_order };
            fields.push(if order.is_empty() { field } else { field::extract(&field, order)? });
        }
        Ok(Self { mesh: Arc::new(mesh), fields, newer_ranks: Arc::default(), ..self })
    }

    /// Whether the fields that have stored sections may be of several results. Those of the last one written would
    /// then stand for all, with nothing to show it.
    pub fn may_mix_sections(&self) -> bool {
        let Some(stored) = &self.sections else { return false };
        let mut results = HashSet::new();
        for field in self.fields.iter().filter(|field| field.location == Location::Points) {
            let has_sections = field.supports().iter().flat_map(|support| support.parts()).any(|part| {
                let element = part.entities.first().and_then(|&cell| stored.element(cell));
                element.is_some_and(|element| element.sub_points.len() == part.layout.sub_points)
            });
            if has_sections {
                // A field that the user named may be of any result.
                let result = field.solver_name().result;
                results.insert(if result.is_empty() { &field.name } else { result });
            }
        }
        results.len() > 1
    }

    /// Whether code_aster wrote it. A conversion keeps the mesh's description, which says so.
    pub fn is_from_solver(&self) -> bool {
        self.med.is_some_and(|origin| origin.is_from_solver) || self.mesh.description.contains("CODE_ASTER")
    }

    pub fn with_fields(&self, fields: Vec<Field>) -> Self {
        Self {
            mesh: Arc::clone(&self.mesh),
            fields,
            sections: self.sections.clone(),
            labels: self.labels.clone(),
            lacks_z: self.lacks_z,
            med: self.med,
            newer_ranks: Arc::clone(&self.newer_ranks),
        }
    }

    pub fn has_rival_sections(&self) -> bool {
        self.med.is_some_and(|origin| origin.has_rival_sections)
    }

    /// These cells and nodes, with their values. Stored sections do not follow.
    pub fn extract(&self, Selection { cells, nodes }: Selection) -> Result<Self> {
        let mesh = self.mesh.extract(&cells, &nodes)?;
        let cells = Arc::new(cells);
        let nodes = Arc::new(nodes);
        let originals = |field: &Field| if field.location == Location::Nodes { &nodes } else { &cells };
        let fields = self.fields.iter().map(|field| field::extract(field, originals(field)));
        Ok(Self::new(mesh, fields.collect::<Result<_>>()?))
    }
}
