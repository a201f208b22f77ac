//! Sorting fields into clouds, by the points that they have.

use std::sync::Arc;

use super::Placer;
use crate::base::error::Result;
use crate::base::report::{Remark, Report};
use crate::field::{Field, Location, Support};

/// Fields on one set of points.
#[derive(Clone)]
pub(crate) struct Cloud {
    /// The field that gave the points, which names the cloud among others.
    pub name: String,
    pub support: Arc<Support>,
    /// Each step's support is part of the cloud's.
    pub fields: Vec<Field>,
    /// Nodal displacements, which solid pieces take at their corners.
    pub motions: Vec<Field>,
}

impl Cloud {
    pub fn has_field(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.name == name)
    }
}

impl Placer {
    /// One cloud for each set of points among `fields`, the largest first, after that of `chosen`.
    /// Fields that are not on points are interpolated in every cloud where they have values.
    pub fn clouds(&self, fields: &[Field], chosen: Option<Arc<Support>>, report: &Report) -> Result<Vec<Cloud>> {
        let cloud =
            |name: &str, support| Cloud { name: name.to_owned(), support, fields: Vec::new(), motions: Vec::new() };
        let mut clouds: Vec<Cloud> = chosen.into_iter().map(|support| cloud("points", support)).collect();
        let first_free = clouds.len();
        for field in fields.iter().filter(|field| field.location == Location::Points) {
            let support = field.whole_support()?;
            let position = clouds.iter().position(|cloud| cloud.support.agrees_with(&support)).unwrap_or_else(|| {
                clouds.push(cloud(&field.name, Arc::clone(&support)));
                clouds.len() - 1
            });
            let cloud = &mut clouds[position];
            cloud.support = Support::union([&cloud.support, &support]).unwrap_or(support);
            cloud.fields.push(field.clone());
        }
        clouds[first_free..].sort_by_key(|cloud| std::cmp::Reverse(cloud.support.rows()));
        for field in fields.iter().filter(|field| field.location != Location::Points) {
            let mut is_shown = false;
            for cloud in &mut clouds {
                let carried = self.carry(field, &cloud.support, report)?;
                if carried.steps.iter().any(|step| step.support.rows() > 0) {
                    cloud.fields.push(carried);
                    cloud.motions.extend(field.is_motion().then(|| field.clone()));
                    is_shown = true;
                }
            }
            if !is_shown {
                report.warn_of(&field.name, Remark::is("left out, covering none of the cells of the cloud"));
            }
        }
        Ok(clouds)
    }
}
