//! Where a step has values, and how many rows each node or cell holds.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::base::choice::choices;
use crate::element::Rule;
use crate::mesh::Mesh;

/// code_aster's largest pipe has 1,365 sub-points, and fibre sections seldom pass 10,000.
pub(crate) const MOST_SUB_POINTS: usize = 100_000;

/// A damage law has a few hundred internal variables.
pub(crate) const MOST_COMPONENTS: usize = 10_000;

/// Rows in a batch: enough to make reads and writes long, few enough to stay in the cache.
/// Batches never depend on the number of threads, so neither does any output.
const BATCH_ROWS: usize = 1 << 14;

/// Where a field's values are.
///
/// ```
/// use souspoint::{Location, Query, Study};
///
/// let mut query = Query::of("DEPL");
/// query.on = Some(Location::Points);
/// let batch = Study::open("fixtures/frame.rmed")?.table(&query).batches()?.next().unwrap()?;
/// assert_eq!(batch.points[0], 1);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Location {
    /// At nodes (NOEU).
    Nodes,
    /// One value per cell (ELEM).
    Cells,
    /// At the nodes of each cell (ELNO).
    CellNodes,
    /// At Gauss points and their sub-points (ELGA).
    Points,
}

choices!(Location, "location", {
    Nodes = "nodes" | "NOEU",
    Cells = "cells" | "ELEM",
    CellNodes = "cell-nodes" | "ELNO",
    Points = "points" | "ELGA",
});

/// Which of its entity's rows a row is, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Label {
    /// A Gauss point, or the rank of a node in its cell.
    pub point: usize,
    pub sub_point: usize,
}

/// Where an entity is in a support.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot {
    pub part: usize,
    pub rank: usize,
}

/// The rows of one entity: point by point, sub-point fastest.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    /// Gauss points, or the cell's nodes, or one.
    pub points: usize,
    pub sub_points: usize,
    /// For Gauss points only.
    pub rule: Option<Arc<Rule>>,
    /// The rows that a selection left, ascending; `None` keeps them all.
    pub kept: Option<Arc<[u32]>>,
}

impl Layout {
    pub fn plain(points: usize) -> Self {
        Self { points, sub_points: 1, rule: None, kept: None }
    }

    pub fn gauss(rule: Arc<Rule>, sub_points: usize) -> Self {
        Self { points: rule.len(), sub_points, rule: Some(rule), kept: None }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.kept.as_ref().map_or(self.points * self.sub_points, |kept| kept.len())
    }

    /// The place of each row among all those of the entity, kept or not.
    pub fn kept_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.rows()).map(|row| self.kept.as_ref().map_or(row, |kept| kept[row] as usize))
    }

    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.kept_rows().map(|row| Label { point: row / self.sub_points, sub_point: row % self.sub_points })
    }

    /// The inverse of [`Layout::labels`], when every row is kept.
    pub fn row_of(&self, label: Label) -> usize {
        label.point * self.sub_points + label.sub_point
    }

    pub fn matches(&self, other: &Self) -> bool {
        let same_rule = match (&self.rule, &other.rule) {
            (Some(ours), Some(theirs)) => Arc::ptr_eq(ours, theirs) || ours.has_points_of(theirs),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        same_rule && (self.points, self.sub_points, &self.kept) == (other.points, other.sub_points, &other.kept)
    }
}

/// Entities that share a layout, in the order in which their values are stored.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    pub entities: Vec<u32>,
    pub layout: Layout,
}

impl Part {
    /// One part for each distinct key, in order of first appearance.
    pub fn group<Key: Eq + Hash + Clone, E>(
        keyed: impl IntoIterator<Item = (u32, Key)>,
        mut layout: impl FnMut(u32, &Key) -> Result<Option<Layout>, E>,
    ) -> Result<Vec<Self>, E> {
        let mut parts: Vec<Self> = Vec::new();
        let mut positions: HashMap<Key, Option<usize>> = HashMap::new();
        let mut last: Option<(Key, Option<usize>)> = None;
        for (entity, key) in keyed {
            if last.as_ref().is_none_or(|(last, _)| *last != key) {
                if !positions.contains_key(&key) {
                    let part = layout(entity, &key)?.map(|layout| Self { entities: Vec::new(), layout });
                    positions.insert(key.clone(), part.as_ref().map(|_| parts.len()));
                    parts.extend(part);
                }
                last = Some((key.clone(), positions[&key]));
            }
            if let Some((_, Some(position))) = last {
                parts[position].entities.push(entity);
            }
        }
        Ok(parts)
    }
}

/// A stretch of [`Support::entities`], and the rows that it holds.
#[derive(Debug, Clone)]
pub(crate) struct Batch {
    pub entities: Range<usize>,
    pub rows: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Support {
    pub location: Location,
    parts: Vec<Part>,
    /// The entities when they are consecutive in a single part, which needs no index.
    span: Option<Range<u32>>,
    /// The part, counted from 1, and the rank in it of each entity.
    index: OnceLock<Vec<[u32; 2]>>,
    ascending: OnceLock<Vec<u32>>,
    batches: OnceLock<Vec<Batch>>,
    first_rows: OnceLock<Vec<usize>>,
}

impl Support {
    /// An entity that is in several parts belongs to the last.
    pub fn new(location: Location, parts: Vec<Part>) -> Self {
        let span = match &parts[..] {
            [Part { entities, .. }] => {
                let first = entities.first().copied().unwrap_or_default();
                let span = first..first + entities.len() as u32;
                // Without a branch for each entity, this is several times faster.
                let gaps = entities.iter().zip(span.clone()).fold(0, |gaps, (entity, next)| gaps | (entity ^ next));
                (gaps == 0).then_some(span)
            }
            _ => None,
        };
        Self {
            location,
            parts,
            span,
            index: OnceLock::new(),
            ascending: OnceLock::new(),
            batches: OnceLock::new(),
            first_rows: OnceLock::new(),
        }
    }

    /// One row for each node or cell.
    pub fn plain(location: Location, entities: Vec<u32>) -> Self {
        Self::new(location, vec![Part { entities, layout: Layout::plain(1) }])
    }

    pub fn cell_nodes(mesh: &Mesh, cells: &[u32]) -> Self {
        let keyed = cells.iter().map(|&cell| (cell, mesh.cells.nodes(cell).len()));
        let Ok(parts) = Part::group(keyed, |_, &size| Ok::<_, std::convert::Infallible>(Some(Layout::plain(size))));
        Self::new(Location::CellNodes, parts)
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    #[inline]
    pub fn find(&self, entity: u32) -> Option<Slot> {
        if let Some(span) = &self.span {
            return span.contains(&entity).then(|| Slot { part: 0, rank: (entity - span.start) as usize });
        }
        let &[part, rank] = self.index().get(entity as usize)?;
        Some(Slot { part: (part as usize).checked_sub(1)?, rank: rank as usize })
    }

    #[inline]
    pub fn layout(&self, entity: u32) -> Option<&Layout> {
        self.find(entity).map(|slot| &self.parts[slot.part].layout)
    }

    #[inline]
    pub fn contains(&self, entity: u32) -> bool {
        self.find(entity).is_some()
    }

    fn index(&self) -> &[[u32; 2]] {
        self.index.get_or_init(|| {
            let highest = self.parts.iter().flat_map(|part| &part.entities).max();
            let mut index = vec![[0; 2]; highest.map_or(0, |&highest| highest as usize + 1)];
            for (part, number) in self.parts.iter().zip(1..) {
                for (&entity, rank) in part.entities.iter().zip(0..) {
                    index[entity as usize] = [number, rank];
                }
            }
            index
        })
    }

    /// Every entity, ascending: the order of rows in tables and clouds.
    pub fn entities(&self) -> &[u32] {
        if self.span.is_some() {
            return &self.parts[0].entities;
        }
        self.ascending
            .get_or_init(|| (0..).zip(self.index()).filter(|(_, [part, _])| *part > 0).map(|(i, _)| i).collect())
    }

    /// Cuts `entities`, which are all in the support, into stretches that lie in one part.
    pub fn runs<'a>(&'a self, mut entities: &'a [u32]) -> impl Iterator<Item = (usize, &'a [u32])> {
        std::iter::from_fn(move || {
            let part = self.find(*entities.first()?)?.part;
            let is_alike = |entity: &&u32| self.find(**entity).is_some_and(|slot| slot.part == part);
            let length =
                if self.parts.len() == 1 { entities.len() } else { entities.iter().take_while(is_alike).count() };
            Some((part, entities.split_off(..length)?))
        })
    }

    /// Each of `entities` with its layout.
    pub fn layouts<'a>(&'a self, entities: &'a [u32]) -> impl Iterator<Item = (u32, &'a Layout)> {
        self.runs(entities)
            .flat_map(move |(part, run)| run.iter().map(move |&entity| (entity, &self.parts[part].layout)))
    }

    pub fn rows_of(&self, entities: &[u32]) -> usize {
        self.runs(entities).map(|(part, run)| self.parts[part].layout.rows() * run.len()).sum()
    }

    pub fn rows(&self) -> usize {
        self.batches().last().map_or(0, |batch| batch.rows.end)
    }

    pub fn batches(&self) -> &[Batch] {
        self.batches.get_or_init(|| {
            let mut batches = Vec::new();
            let mut open = Batch { entities: 0..0, rows: 0..0 };
            for (part, run) in self.runs(self.entities()) {
                let rows = self.parts[part].layout.rows();
                let mut left = run.len();
                while left > 0 {
                    let taken = left.min((BATCH_ROWS - open.rows.len()).div_ceil(rows.max(1)));
                    open.entities.end += taken;
                    open.rows.end += taken * rows;
                    left -= taken;
                    if open.rows.len() >= BATCH_ROWS {
                        let next = Batch {
                            entities: open.entities.end..open.entities.end,
                            rows: open.rows.end..open.rows.end,
                        };
                        batches.push(std::mem::replace(&mut open, next));
                    }
                }
            }
            batches.extend((!open.entities.is_empty()).then_some(open));
            batches
        })
    }

    /// The entities of a batch.
    pub fn batch(&self, batch: usize) -> &[u32] {
        &self.entities()[self.batches()[batch].entities.clone()]
    }

    /// The row at which one of its entities starts.
    #[inline]
    pub fn first_row(&self, entity: u32) -> usize {
        match &self.span {
            Some(span) => (entity - span.start) as usize * self.parts[0].layout.rows(),
            None => self.first_rows()[entity as usize],
        }
    }

    fn first_rows(&self) -> &[usize] {
        self.first_rows.get_or_init(|| {
            let mut first_rows = vec![0; self.entities().last().map_or(0, |&last| last as usize + 1)];
            let mut row = 0;
            for (entity, layout) in self.layouts(self.entities()) {
                first_rows[entity as usize] = row;
                row += layout.rows();
            }
            first_rows
        })
    }

    /// Whether its entities are consecutive, and in one part.
    pub fn is_span(&self) -> bool {
        self.span.is_some()
    }

    /// Copies the rows of `entities` to `out`, from those of all.
    pub fn gather<T: Copy>(&self, all: &[T], width: usize, entities: &[u32], mut out: &mut [T]) {
        for run in entities.chunk_by(|a, b| a + 1 == *b) {
            let (rows, rest) = out.split_at_mut(self.rows_of(run) * width);
            rows.copy_from_slice(&all[self.first_row(run[0]) * width..][..rows.len()]);
            out = rest;
        }
    }

    pub fn restrict(&self, entities: &[u32]) -> Self {
        let mut parts: Vec<Part> =
            self.parts.iter().map(|part| Part { entities: Vec::new(), layout: part.layout.clone() }).collect();
        for &entity in entities {
            if let Some(slot) = self.find(entity) {
                parts[slot.part].entities.push(entity);
            }
        }
        parts.retain(|part| !part.entities.is_empty());
        Self::new(self.location, parts)
    }

    /// Whether both have the same points on the entities that they share.
    pub fn agrees_with(&self, other: &Self) -> bool {
        if std::ptr::eq(self, other) {
            return true;
        }
        let mut checked = HashSet::new();
        let mut last = None;
        for &entity in other.entities() {
            let (Some(ours), Some(theirs)) = (self.find(entity), other.find(entity)) else { continue };
            let pair = [ours.part, theirs.part];
            let is_new = last.replace(pair) != Some(pair) && checked.insert(pair);
            if is_new && !self.parts[ours.part].layout.matches(&other.parts[theirs.part].layout) {
                return false;
            }
        }
        true
    }

    /// The entities of all of `supports`, which agree with each other. `None` when there is none.
    pub fn union<'a>(supports: impl IntoIterator<Item = &'a Arc<Self>>) -> Option<Arc<Self>> {
        supports.into_iter().cloned().reduce(|union, next| {
            if Arc::ptr_eq(&union, &next) {
                return union;
            }
            let missing: Vec<u32> = next.entities().iter().copied().filter(|&entity| !union.contains(entity)).collect();
            if missing.is_empty() {
                return union;
            }
            Arc::new(Self::new(union.location, [&union.parts[..], &next.restrict(&missing).parts].concat()))
        })
    }

    pub fn has_sub_points(&self) -> bool {
        self.parts.iter().any(|part| part.layout.sub_points > 1)
    }
}
