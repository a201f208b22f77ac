//! A field's vectors, such as DX, DY and DZ, as read from each row.

use super::component::{Component, Role};
use super::quantity::Sense;
use super::values::Field;
use crate::element::Vector;

#[derive(Debug, Clone, Copy)]
pub(crate) struct VectorColumns {
    /// Among the field's vectors.
    rank: usize,
    pub sense: Sense,
    /// Plane elements lack Z.
    pub columns: [Option<usize>; 3],
}

impl VectorColumns {
    pub fn is_whole(&self) -> bool {
        self.columns.iter().all(Option::is_some)
    }

    /// Absent axes read as zero, so ask [`Field::missing_axes`] first.
    #[inline]
    pub fn read(&self, row: &[f64]) -> Vector {
        self.columns.map(|column| column.map_or(0.0, |column| row[column])).into()
    }

    #[inline]
    pub fn write(&self, vector: &Vector, row: &mut [f64]) {
        for (column, value) in self.columns.iter().zip(vector) {
            if let Some(column) = column {
                row[*column] = *value;
            }
        }
    }
}

impl Field {
    /// Each vector of which the field has a component.
    pub fn vectors(&self) -> Vec<VectorColumns> {
        let mut vectors = Vec::new();
        for (rank, facts) in self.quantity.vectors.iter().enumerate() {
            let columns = [0, 1, 2].map(|axis| self.column_with(Role::Axis { vector: rank, axis }));
            if columns != [None; 3] {
                vectors.push(VectorColumns { rank, sense: facts.sense, columns });
            }
        }
        vectors
    }

    /// The vector that the field stands for: that of its first component.
    pub fn leading_vector(&self) -> Option<VectorColumns> {
        self.vectors().into_iter().find(|vector| vector.columns.contains(&Some(0)))
    }

    pub fn vector(&self, sense: Sense) -> Option<VectorColumns> {
        self.vectors().into_iter().find(|vector| vector.sense == sense)
    }

    /// Whether it has a vector of this sense, with its component along `axis`.
    pub fn has_axis(&self, sense: Sense, axis: usize) -> bool {
        self.vector(sense).is_some_and(|vector| vector.columns[axis].is_some())
    }

    pub fn axis_name(&self, vector: &VectorColumns, axis: usize) -> &str {
        &self.quantity.vectors[vector.rank].names[axis]
    }

    /// The names of the components that are absent, and not zero by nature.
    pub fn missing_axes(&self, vector: &VectorColumns) -> Vec<&str> {
        let required = self.quantity.vectors[vector.rank].required;
        let missing = (0..3).filter(|&axis| required[axis] && vector.columns[axis].is_none());
        missing.map(|axis| self.axis_name(vector, axis)).collect()
    }

    /// The vector once the axes that it lacks are appended to `components`.
    pub fn complete_vector(&self, vector: &VectorColumns, components: &mut Vec<Component>) -> VectorColumns {
        let mut whole = *vector;
        for axis in 0..3 {
            if whole.columns[axis].is_none() {
                whole.columns[axis] = Some(components.len());
                let role = Role::Axis { vector: vector.rank, axis };
                components.push(Component::with_role(self.axis_name(vector, axis), role));
            }
        }
        whole
    }
}
