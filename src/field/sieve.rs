//! Supports made row by row, and a step's values on rows that are laid out otherwise.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Label, Layout, Part, Step, Support};

/// Gathers the rows of a support that are to be kept.
pub(crate) struct Sieve<'a> {
    support: &'a Support,
    parts: Vec<Part>,
    /// For each part of the support, the new part of each choice of rows.
    choices: Vec<HashMap<Vec<u32>, usize>>,
}

impl<'a> Sieve<'a> {
    pub fn new(support: &'a Support) -> Self {
        Self { support, parts: Vec::new(), choices: vec![HashMap::new(); support.parts().len()] }
    }

    /// Keeps some of an entity's [`Layout::kept_rows`], which are ascending.
    pub fn keep(&mut self, entity: u32, rows: &[u32]) {
        let Some(slot) = self.support.find(entity).filter(|_| !rows.is_empty()) else { return };
        if let Some(&part) = self.choices[slot.part].get(rows) {
            return self.parts[part].entities.push(entity);
        }
        let mut layout = self.support.parts()[slot.part].layout.clone();
        if rows.len() < layout.rows() {
            layout.kept = Some(rows.into());
        }
        self.choices[slot.part].insert(rows.to_vec(), self.parts.len());
        self.parts.push(Part { entities: vec![entity], layout });
    }

    pub fn finish(self) -> Arc<Support> {
        Arc::new(Support::new(self.support.location, self.parts))
    }
}

impl Support {
    /// The rows that pass a test of their entity and their label.
    pub fn sifted(&self, passes: impl Fn(u32, Label) -> bool) -> Arc<Self> {
        let mut sieve = Sieve::new(self);
        let mut rows = Vec::new();
        for (entity, layout) in self.layouts(self.entities()) {
            rows.clear();
            rows.extend(
                layout.labels().filter(|&label| passes(entity, label)).map(|label| layout.row_of(label) as u32),
            );
            sieve.keep(entity, &rows);
        }
        sieve.finish()
    }

    /// The same nodes or cells, each with the layout that `change` makes of its own.
    pub fn with_layouts(&self, change: impl Fn(&Layout) -> Layout) -> Arc<Self> {
        let changed = |part: &Part| Part { entities: part.entities.clone(), layout: change(&part.layout) };
        Arc::new(Self::new(self.location, self.parts().iter().map(changed).collect()))
    }
}

impl Layout {
    /// One row for each of its points.
    pub fn without_sub_points(&self) -> Self {
        Self { sub_points: 1, kept: None, ..self.clone() }
    }

    /// The sub-points that any of its rows is at, ascending.
    pub fn kept_sub_points(&self) -> Vec<u32> {
        let mut sub_points: Vec<u32> = self.labels().map(|label| label.sub_point as u32).collect();
        sub_points.sort_unstable();
        sub_points.dedup();
        sub_points
    }

    /// Which of its rows gives each row of `other`. A lone sub-point stands for any.
    fn sources_of(&self, other: &Self) -> Vec<Option<usize>> {
        let sub_points = self.kept_sub_points();
        let is_lone = sub_points.len() == 1 && self.sub_points != other.sub_points;
        let rows: Vec<usize> = self.kept_rows().collect();
        let mut sources = Vec::new();
        for mut label in other.labels() {
            if is_lone {
                label.sub_point = sub_points[0] as usize;
            }
            sources.push(rows.binary_search(&self.row_of(label)).ok());
        }
        sources
    }
}

impl Step {
    /// The values on a support that has the same points, with NaN where this step has no such row.
    pub fn relaid(&self, support: &Arc<Support>) -> Self {
        if Arc::ptr_eq(support, &self.support) || self.width == 0 {
            return self.on(Arc::clone(support));
        }
        let target = Arc::clone(support);
        self.wrap(Arc::clone(support), self.width, move |inner, entities, out| {
            let present: Vec<u32> = entities.iter().copied().filter(|&entity| inner.support.contains(entity)).collect();
            let values = inner.read(&present)?;
            let width = inner.width;
            let mut rows = out.chunks_exact_mut(width);
            let mut start = 0;
            let mut last_pair = None;
            let mut sources = Vec::new();
            for (entity, layout) in target.layouts(entities) {
                let held = inner.support.layout(entity);
                let pair = (held.map(std::ptr::from_ref), std::ptr::from_ref(layout));
                if last_pair.replace(pair) != Some(pair) {
                    sources = held.map_or_else(|| vec![None; layout.rows()], |held| held.sources_of(layout));
                }
                for (source, row) in sources.iter().zip(&mut rows) {
                    match source {
                        Some(source) => row.copy_from_slice(&values[(start + source) * width..][..width]),
                        None => row.fill(f64::NAN),
                    }
                }
                start += held.map_or(0, Layout::rows);
            }
            Ok(())
        })
    }
}
