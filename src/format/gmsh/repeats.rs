//! From the elements that a Gmsh file lists to cells, which are in the order of their tags.
//!
//! Partitions repeat an element under its tag, and version 2 repeats it, under new tags, for each group that it is in.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sections::{Key, Owners, Run};
use crate::base::error::{Result, bail};
use crate::element::CellType;
use crate::format::tags::Tags;
use crate::mesh::Cells;

/// What the repeats of one element share.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'a> {
    kind: CellType,
    entity: Key,
    nodes: &'a [u32],
}

struct Sighting {
    cell: u32,
    physical: i64,
}

pub(super) struct Made {
    /// For each element, as listed.
    pub cell_of: Vec<u32>,
    /// For each cell.
    pub is_ghost: Vec<bool>,
}

impl Made {
    /// A cell for each element, in turn.
    fn as_listed(runs: &[Run]) -> Self {
        let mut is_ghost = Vec::new();
        for Run { elements, owners } in runs {
            is_ghost.resize(elements.end, owners.is_ghost);
        }
        Self { cell_of: (0..is_ghost.len() as u32).collect(), is_ghost }
    }

    /// The cell of each of the elements' `tags`.
    pub fn numbering(&self, tags: &[i64]) -> Result<Tags> {
        let mut pairs: Vec<(i64, u32)> = tags.iter().copied().zip(self.cell_of.iter().copied()).collect();
        pairs.sort_unstable();
        pairs.dedup();
        if let Some(twins) = pairs.windows(2).find(|twins| twins[0].0 == twins[1].0) {
            bail!("several elements have the tag {}, so the values on elements have no sure place", twins[0].0);
        }
        Tags::of_pairs("element", pairs.iter().copied())
    }
}

/// The ranks of `tags`, by rising tag and then as listed.
pub(super) fn by_tag(tags: &[i64]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..tags.len() as u32).collect();
    order.sort_by_key(|&rank| tags[rank as usize]);
    order
}

/// Makes the `cells` of the `listed` elements, which have these `tags`.
pub(super) fn without_repeats(listed: Cells, tags: &[i64], runs: &[Run], cells: &mut Cells) -> Result<Made> {
    let crowded = in_several_groups(runs);
    if crowded.is_empty() && tags.is_sorted_by(|a, b| a < b) {
        *cells = listed;
        return Ok(Made::as_listed(runs));
    }

    let mut made = Made { cell_of: vec![0; tags.len()], is_ghost: Vec::new() };
    // The element that each cell is made from.
    let mut originals: Vec<u32> = Vec::new();
    let mut first_seen: FxHashMap<Identity, Sighting> = FxHashMap::default();
    for namesakes in by_tag(tags).chunk_by(|a, b| tags[*a as usize] == tags[*b as usize]) {
        for (rank, &element) in namesakes.iter().enumerate() {
            let Owners { entity, physical, is_ghost } = owners_of(runs, element);
            let nodes = listed.nodes(element);
            let new_cell = originals.len() as u32;

            // A partition repeats the first element of its tag.
            let first_cell = made.cell_of[namesakes[0] as usize];
            let is_repeat = rank > 0 && listed.nodes(originals[first_cell as usize]) == nodes;
            let mut cell = if is_repeat { first_cell } else { new_cell };

            // A group repeats an element of another group.
            if physical != 0 && crowded.contains(&entity) {
                let identity = Identity { kind: listed.kind(element), entity, nodes };
                let first = first_seen.entry(identity).or_insert(Sighting { cell, physical });
                if first.physical != physical {
                    cell = first.cell;
                }
            }

            if cell == new_cell {
                originals.push(element);
                made.is_ghost.push(true);
            }
            made.is_ghost[cell as usize] &= is_ghost;
            made.cell_of[element as usize] = cell;
        }
    }
    drop(first_seen);
    let is_as_listed = originals.len() == tags.len() && originals.is_sorted();
    *cells = if is_as_listed { listed } else { listed.pick(&originals, |node| node)? };
    Ok(made)
}

fn owners_of(runs: &[Run], element: u32) -> Owners {
    runs[runs.partition_point(|run| run.elements.end <= element as usize)].owners
}

/// The entities whose elements name several physical groups. Only theirs can be repeated for a group.
fn in_several_groups(runs: &[Run]) -> FxHashSet<Key> {
    let mut first_groups = FxHashMap::default();
    let mut crowded = FxHashSet::default();
    for Run { owners, .. } in runs.iter().filter(|run| run.owners.physical != 0) {
        if *first_groups.entry(owners.entity).or_insert(owners.physical) != owners.physical {
            crowded.insert(owners.entity);
        }
    }
    crowded
}
