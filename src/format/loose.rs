//! Steps as a reader finds them, one by one, and collecting them into fields.

use std::sync::Arc;

use crate::field::{Component, Field, Location, Marks, Stamp, Step, Support, is_blank};
use crate::mesh::Mesh;

/// One step of an array or a field, in memory.
pub(super) struct Loose {
    pub name: String,
    pub location: Location,
    pub components: Vec<Component>,
    /// The file's own names for the arrays that it is made of, where a reader may want those again.
    pub arrays: Vec<String>,
    pub is_integer: bool,
    pub marks: Marks,
    pub stamp: Stamp,
    /// Ascending.
    pub entities: Vec<u32>,
    pub values: Vec<f64>,
}

impl Loose {
    pub fn drop_empty_rows(&mut self) {
        self.keep_rows(|entity, row| (!is_blank(row)).then_some(entity));
    }

    /// Keeps the rows for which `renumber` gives a node or a cell.
    pub fn keep_rows(&mut self, renumber: impl Fn(u32, &[f64]) -> Option<u32>) {
        let entities = std::mem::take(&mut self.entities);
        let values = std::mem::take(&mut self.values);
        for (entity, row) in entities.into_iter().zip(values.chunks_exact(self.components.len())) {
            if let Some(entity) = renumber(entity, row) {
                self.entities.push(entity);
                self.values.extend_from_slice(row);
            }
        }
    }
}

/// Collects steps into fields. Steps on the same nodes or cells share a support.
#[derive(Default)]
pub(super) struct Collector {
    pub fields: Vec<Field>,
    /// For each field, as its file gives them.
    headings: Vec<(Vec<Component>, Marks)>,
    supports: Vec<Arc<Support>>,
}

impl Collector {
    /// The fields of a file that has been read whole.
    pub fn in_memory(mesh: &Mesh, loose: Vec<Loose>) -> Vec<Field> {
        let mut collector = Self::default();
        for one in loose {
            collector.add(mesh, one, Step::in_memory);
        }
        collector.fields
    }

    /// `step` makes the step from its support and its values.
    pub fn add(&mut self, mesh: &Mesh, one: Loose, step: impl FnOnce(Stamp, Arc<Support>, usize, Vec<f64>) -> Step) {
        let known = self
            .supports
            .iter()
            .rfind(|support| support.location == one.location && support.entities() == one.entities);
        let support = known.cloned().unwrap_or_else(|| {
            let is_at_nodes = one.location == Location::CellNodes;
            let support = Arc::new(if is_at_nodes {
                Support::cell_nodes(mesh, &one.entities)
            } else {
                Support::plain(one.location, one.entities)
            });
            self.supports.push(Arc::clone(&support));
            support
        });
        let step = step(one.stamp, support, one.components.len(), one.values);
        let heading = (one.components, one.marks);
        for (field, known) in self.fields.iter_mut().zip(&self.headings) {
            if field.name == one.name && field.location == one.location && *known == heading {
                field.is_integer &= one.is_integer;
                field.steps.push(step);
                return;
            }
        }
        let field = Field::new(one.name, one.location, heading.0.clone(), vec![step]).marked(one.marks);
        self.fields.push(Field { is_integer: one.is_integer, ..field });
        self.headings.push(heading);
    }
}
