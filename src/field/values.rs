//! A field: its components, its quantity and its steps, and the ways of making one field from another.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::bearer::BearerSet;
use super::component::{Component, Role};
use super::quantity::{Marks, Quantity};
use super::recognise::{SolverName, recognise};
use super::step::{Stamp, Step};
use super::support::{Layout, Location, Support};
use crate::base::error::{Result, error};
use crate::base::report::Remark;

#[derive(Clone)]
pub(crate) struct Field {
    pub name: String,
    pub location: Location,
    pub components: Vec<Component>,
    pub quantity: Quantity,
    pub steps: Vec<Step>,
    pub time_unit: String,
    pub is_integer: bool,
    /// Warnings to give whenever the field is used.
    pub caveats: Vec<Remark>,
}

/// Whether a row has no value at all.
#[inline]
pub(crate) fn is_blank(row: &[f64]) -> bool {
    row.iter().all(|value| value.is_nan())
}

/// Which end of a field's components.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    After,
}

impl Field {
    /// A field as a file or a user names it. Those names decide its quantity.
    pub fn new(name: impl Into<String>, location: Location, mut components: Vec<Component>, steps: Vec<Step>) -> Self {
        let name = name.into();
        let quantity = recognise(&name, &mut components);
        Self {
            name,
            location,
            components,
            quantity,
            steps,
            time_unit: String::new(),
            is_integer: false,
            caveats: Vec::new(),
        }
    }

    /// With what its file records of it.
    pub fn marked(mut self, marks: Marks) -> Self {
        self.quantity.take_marks(marks);
        self
    }

    /// An isolated field whose rows `fill` computes.
    pub fn computed(
        name: &str,
        components: &[impl AsRef<str>],
        support: &Arc<Support>,
        fill: impl Fn(&[u32], &mut [f64]) -> Result<()> + Clone + Send + Sync + 'static,
    ) -> Self {
        let step = Step::new(Stamp::NONE, Arc::clone(support), components.len(), move || Ok(fill.clone()));
        let components = components.iter().map(|name| Component::new(name.as_ref())).collect();
        Self::new(name, support.location, components, vec![step])
    }

    pub fn width(&self) -> usize {
        self.components.len()
    }

    pub fn component_names(&self) -> Vec<&str> {
        self.components.iter().map(|component| component.name.as_str()).collect()
    }

    /// The column of a component that the user names.
    pub fn position(&self, component: &str) -> Option<usize> {
        self.components.iter().position(|other| other.name == component)
    }

    pub fn column_with(&self, role: Role) -> Option<usize> {
        self.components.iter().position(|component| component.role == role)
    }

    pub fn has_section_forces(&self) -> bool {
        self.components.iter().any(|component| matches!(component.role, Role::Section(_)))
    }

    pub fn solver_name(&self) -> SolverName<'_> {
        SolverName::of(&self.name)
    }

    /// An isolated field, as opposed to a result with steps.
    pub fn is_timeless(&self) -> bool {
        matches!(&self.steps[..], [only] if only.stamp.is_blank())
    }

    /// The supports of the steps, each once.
    pub fn supports(&self) -> Vec<&Arc<Support>> {
        let mut seen = HashSet::new();
        self.steps.iter().map(|step| &step.support).filter(|support| seen.insert(Arc::as_ptr(support))).collect()
    }

    pub fn has_sub_points(&self) -> bool {
        self.steps.iter().any(|step| step.support.has_sub_points())
    }

    /// The support that holds every step's, unless the steps differ in their points.
    pub fn whole_support(&self) -> Result<Arc<Support>> {
        let supports = self.supports();
        match Support::union(supports.iter().copied()) {
            Some(whole) if supports.iter().all(|one| whole.agrees_with(one)) => Ok(whole),
            _ => Err(error!(
                Ambiguous: "the steps of {} do not have the same points; choose one with <<steps>>", self.name
            )),
        }
    }

    /// The sorts of element that it has values on. Empty when the mesh has solids alone.
    pub fn bearers(&self) -> BearerSet {
        let mut found = BearerSet::default();
        let Some(bearers) = &self.quantity.bearers else { return found };
        for support in self.supports() {
            for &entity in support.entities() {
                found = found.with(bearers.at(self.location == Location::Nodes, entity));
            }
        }
        found
    }

    /// The same field with other steps and components.
    pub fn with(&self, components: Vec<Component>, steps: Vec<Step>) -> Self {
        Self {
            name: self.name.clone(),
            location: steps.first().map_or(self.location, |step| step.support.location),
            components,
            quantity: self.quantity.clone(),
            steps,
            time_unit: self.time_unit.clone(),
            is_integer: self.is_integer,
            caveats: self.caveats.clone(),
        }
    }

    /// Rebuilds each step with what `prepare` makes of its support, once for steps that share one.
    pub fn map_steps<Prepared>(
        &self,
        components: Vec<Component>,
        mut prepare: impl FnMut(&Arc<Support>) -> Result<Prepared>,
        rebuild: impl Fn(&Step, &Prepared) -> Step,
    ) -> Result<Self> {
        let mut prepared = HashMap::new();
        for support in self.supports() {
            prepared.insert(Arc::as_ptr(support), prepare(support)?);
        }
        let mut steps = Vec::new();
        for step in &self.steps {
            steps.push(rebuild(step, &prepared[&Arc::as_ptr(&step.support)]));
        }
        Ok(self.with(components, steps))
    }

    /// A field on the same rows. For each batch, `compute` gets this one's values and fills the new ones.
    pub fn map_batches(
        &self,
        components: Vec<Component>,
        compute: impl Fn(Stretch<'_>, &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        let compute = Arc::new(compute);
        let mut steps = Vec::new();
        for step in &self.steps {
            let compute = Arc::clone(&compute);
            steps.push(step.wrap(Arc::clone(&step.support), components.len(), move |inner, entities, out| {
                let values = inner.read(entities)?;
                compute(Stretch { support: &inner.support, entities, values: &values }, out)
            }));
        }
        self.with(components, steps)
    }

    /// A field whose every row is computed from the same row of this one.
    pub fn map_rows(
        &self,
        components: Vec<Component>,
        compute: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        let old_width = self.width();
        let new_width = components.len();
        self.map_batches(components, move |stretch, out| {
            for (row, out) in stretch.values.chunks_exact(old_width).zip(out.chunks_exact_mut(new_width)) {
                compute(row, out);
            }
            Ok(())
        })
    }

    /// With more columns on one side: those of the field that `other` makes for each support.
    pub fn beside(&self, side: Side, other: impl Fn(&Arc<Support>) -> Result<Self>) -> Result<Self> {
        let Some(first) = self.steps.first() else { return Ok(self.clone()) };
        let mut added = other(&first.support)?.components;
        for component in &mut added {
            component.role = Role::Plain;
        }
        let own = self.components.clone();
        let components = if side == Side::After { [own, added] } else { [added, own] };
        let wider = self.map_steps(components.concat(), other, |step, other| {
            let added = other.steps[0].at(step.stamp);
            Step::side_by_side(if side == Side::After { [step.clone(), added] } else { [added, step.clone()] })
        })?;
        if !self.quantity.is_sifted {
            return Ok(wider);
        }
        let first = if side == Side::After { 0 } else { wider.width() - self.width() };
        let own = first..first + self.width();
        Ok(wider.map_rows(wider.components.clone(), move |row, out| match is_blank(&row[own.clone()]) {
            true => out.fill(f64::NAN),
            false => out.copy_from_slice(row),
        }))
    }

    /// Of all its steps together.
    pub fn batch_count(&self) -> usize {
        self.steps.iter().map(|step| step.support.batches().len()).sum()
    }

    /// The earliest time and the latest.
    pub fn time_span(&self) -> [f64; 2] {
        [f64::min, f64::max].map(|pick| self.steps.iter().map(|step| step.stamp.time).reduce(pick).unwrap_or_default())
    }

    /// The rows that `kept` leaves of each support, without the steps that have none.
    pub fn narrowed(&self, kept: impl FnMut(&Arc<Support>) -> Result<Arc<Support>>) -> Result<Self> {
        let mut field = self.map_steps(self.components.clone(), kept, |step, support| step.narrow(support))?;
        field.steps.retain(|step| step.support.rows() > 0);
        Ok(field)
    }

    /// These columns, in this order.
    pub fn with_columns(&self, columns: Vec<usize>) -> Self {
        let components = columns.iter().map(|&column| self.components[column].clone()).collect();
        self.map_rows(components, move |row, out| {
            for (out, &column) in out.iter_mut().zip(&columns) {
                *out = row[column];
            }
        })
    }

    /// The values on `entities` only, which are ascending.
    pub fn restrict(&self, entities: &[u32]) -> Result<Self> {
        let restrict = |support: &Arc<Support>| Ok(Arc::new(support.restrict(entities)));
        self.map_steps(self.components.clone(), restrict, |step, support| step.on(Arc::clone(support)))
    }
}

/// Some nodes or cells of a support, with their rows end to end.
pub(crate) struct Stretch<'a> {
    pub support: &'a Support,
    pub entities: &'a [u32],
    pub values: &'a [f64],
}

impl<'a> Stretch<'a> {
    /// Each node or cell, with its layout and its rows, which are `width` wide.
    pub fn by_entity(&self, width: usize) -> impl Iterator<Item = (u32, &'a Layout, &'a [f64])> + use<'a> {
        let mut values = self.values;
        let layouts = self.support.layouts(self.entities);
        layouts.map_while(move |(entity, layout)| Some((entity, layout, values.split_off(..layout.rows() * width)?)))
    }
}
