//! Values on nodes, cells, cell nodes or points, read on demand.
//!
//! A [`Step`] only describes its values. Opening it gives a [`Reader`], which any thread can ask
//! for the values of some entities. Projection, formulas and post-processing wrap one step in
//! another, so that a writer pulls each batch through the whole chain and nothing is held whole.

mod components;
mod mesh_values;
mod select;
mod step;
mod support;
mod timeline;

pub(crate) use components::{Tensor, Vectors};
pub(crate) use mesh_values::{average_at_nodes, explode, extract, mend_shell_centres, per_cell_or_node};
pub(crate) use select::{StepFilter, find_field};
pub(crate) use step::{Reader, Stamp, Step};
pub(crate) use support::{Layout, Location, MOST_COMPONENTS, MOST_SUB_POINTS, Part, Support};
pub(crate) use timeline::{Frame, frames, last_frame};

use std::sync::Arc;

use crate::base::error::{Result, error};
use crate::base::report::Remark;

#[derive(Clone)]
pub(crate) struct Field {
    pub name: String,
    pub location: Location,
    pub components: Vec<Component>,
    pub steps: Vec<Step>,
    pub time_unit: String,
    pub is_integer: bool,
    pub marks: Marks,
    /// Warnings to give whenever the field is used.
    pub caveats: Vec<Remark>,
}

/// What was done to a field that its values do not show. The files that we write record it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Marks {
    /// The user chose among the components, so an absent one cannot be taken for zero.
    pub is_cut: bool,
    /// Its tensor is in global axes, whatever cells it is on.
    pub is_global: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Component {
    pub name: String,
    pub unit: String,
    /// Added by post-processing; VTK output gives it an array of its own.
    pub is_derived: bool,
    /// The number of a point or a step, which tables print as an integer.
    pub is_count: bool,
}

impl Component {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), unit: String::new(), is_derived: false, is_count: false }
    }

    /// Components named as a file has them, with C1, C2... for blanks, and repeats told apart.
    pub fn distinct(names: impl IntoIterator<Item = String>) -> Vec<Self> {
        let mut taken = std::collections::HashSet::new();
        let named = |(mut name, rank): (String, usize)| {
            if name.is_empty() {
                name = format!("C{rank}");
            }
            while !taken.insert(name.clone()) {
                name = format!("{name}_{rank}");
            }
            Self::new(name)
        };
        names.into_iter().zip(1..).map(named).collect()
    }

    pub fn derived(name: impl Into<String>) -> Self {
        Self { is_derived: true, ..Self::new(name) }
    }
}

impl Field {
    pub fn new(name: impl Into<String>, location: Location, components: Vec<Component>, steps: Vec<Step>) -> Self {
        Self {
            name: name.into(),
            location,
            components,
            steps,
            time_unit: String::new(),
            is_integer: false,
            marks: Marks::default(),
            caveats: Vec::new(),
        }
    }

    /// An isolated field whose rows `fill` computes.
    pub fn computed(
        name: &str,
        components: &[impl AsRef<str>],
        support: &Arc<Support>,
        fill: impl Fn(&[u32], &mut [f64]) -> Result<()> + Clone + Send + Sync + 'static,
    ) -> Self {
        let step = Step::new(Stamp::NONE, Arc::clone(support), components.len(), move || Ok(fill.clone()));
        Self::new(
            name,
            support.location,
            components.iter().map(|name| Component::new(name.as_ref())).collect(),
            vec![step],
        )
    }

    /// The support that holds every step's, unless the steps differ in their points.
    pub fn whole_support(&self) -> Result<Arc<Support>> {
        let supports = self.supports();
        let whole =
            Support::union(supports.iter().copied()).filter(|whole| supports.iter().all(|one| whole.agrees_with(one)));
        whole.ok_or_else(|| error!("the steps of {} do not have the same points; choose one with --step", self.name))
    }

    pub fn width(&self) -> usize {
        self.components.len()
    }

    pub fn component_names(&self) -> Vec<&str> {
        self.components.iter().map(|component| component.name.as_str()).collect()
    }

    pub fn position(&self, component: &str) -> Option<usize> {
        self.components.iter().position(|other| other.name == component)
    }

    pub fn has_any(&self, components: &[&str]) -> bool {
        components.iter().any(|component| self.position(component).is_some())
    }

    /// An isolated field, as opposed to a result with steps.
    pub fn is_timeless(&self) -> bool {
        matches!(&self.steps[..], [only] if only.stamp.number == Stamp::NONE.number)
    }

    /// The supports of the steps, each once.
    pub fn supports(&self) -> Vec<&Arc<Support>> {
        let mut seen = std::collections::HashSet::new();
        self.steps.iter().map(|step| &step.support).filter(|support| seen.insert(Arc::as_ptr(support))).collect()
    }

    /// The same field with other steps and components.
    pub fn with(&self, components: Vec<Component>, steps: Vec<Step>) -> Self {
        Self {
            name: self.name.clone(),
            location: steps.first().map_or(self.location, |step| step.support.location),
            components,
            steps,
            time_unit: self.time_unit.clone(),
            is_integer: self.is_integer,
            marks: self.marks,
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
        let prepared = self.supports().into_iter().map(|support| Ok((Arc::as_ptr(support), prepare(support)?)));
        let prepared: std::collections::HashMap<_, _> = prepared.collect::<Result<_>>()?;
        let steps = self.steps.iter().map(|step| rebuild(step, &prepared[&Arc::as_ptr(&step.support)]));
        Ok(self.with(components, steps.collect()))
    }

    /// A field whose every row is computed from the same row of this one.
    pub fn map_rows(
        &self,
        components: Vec<Component>,
        compute: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        let (compute, from, to) = (Arc::new(compute), self.width(), components.len());
        let wrap = |step: &Step| {
            let compute = Arc::clone(&compute);
            step.wrap(Arc::clone(&step.support), to, move |inner, entities, out| {
                let rows = inner.read(entities)?;
                rows.chunks_exact(from).zip(out.chunks_exact_mut(to)).for_each(|(row, out)| compute(row, out));
                Ok(())
            })
        };
        self.with(components, self.steps.iter().map(wrap).collect())
    }

    /// This field's components and then those that `other` makes for each support, or the reverse.
    pub fn beside(&self, is_after: bool, other: impl Fn(&Arc<Support>) -> Result<Self>) -> Result<Self> {
        let Some(first) = self.steps.first() else { return Ok(self.clone()) };
        let mut lists = [self.components.clone(), other(&first.support)?.components];
        lists.rotate_left(usize::from(!is_after));
        self.map_steps(lists.concat(), other, |step, other| {
            let mut pair = [step.clone(), other.steps[0].at(step.stamp)];
            pair.rotate_left(usize::from(!is_after));
            Step::side_by_side(pair)
        })
    }

    /// The values on `entities` only, which are ascending.
    pub fn restrict(&self, entities: &[u32]) -> Result<Self> {
        let rebuild = |step: &Step, support: &Arc<Support>| step.on(Arc::clone(support));
        self.map_steps(self.components.clone(), |support| Ok(Arc::new(support.restrict(entities))), rebuild)
    }

    /// code_aster's RESULTAT and NOM_CHAM, where the name joins them as IMPR_RESU does.
    pub fn result_and_quantity(&self) -> (&str, &str) {
        let split = self.name.split_at_checked(8).filter(|(result, quantity)| {
            let quantity = quantity.trim_end_matches('_');
            let is_symbolic = quantity.split('_').next().is_some_and(|word| word.len() == 4)
                && quantity.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || byte == b'_');
            let is_known = ["_EL", "_NO", "DEPL", "TEMP", "VITE", "ACCE"].iter().any(|mark| quantity.contains(mark));
            is_symbolic && (result.ends_with('_') || is_known)
        });
        split.map_or(("", &self.name), |(result, quantity)| {
            (result.trim_end_matches('_'), quantity.trim_end_matches('_'))
        })
    }
}
