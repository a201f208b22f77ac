//! The groups that a field's extremes are given by.

use std::cell::OnceCell;

use super::chain::Chain;
use crate::base::error::Result;
use crate::field::{Field, Location};
use crate::mesh::{Families, Group};
use crate::post::extremes::{self, Extremes, GroupRanges, Range};

/// The name of the rows for a whole field, as in code_aster's `TOUT='OUI'`.
const WHOLE: &str = "TOUT";

/// Those of cells and those of nodes, each made when a field first needs it.
pub(super) struct Groupings<'a> {
    chain: Chain<'a>,
    of_cells: OnceCell<Result<Grouping>>,
    of_nodes: OnceCell<Result<Grouping>>,
}

impl<'a> Groupings<'a> {
    pub fn new(chain: Chain<'a>) -> Self {
        Self { chain, of_cells: OnceCell::new(), of_nodes: OnceCell::new() }
    }

    /// `field` has at least one component.
    pub fn extremes(&self, field: &Field) -> Result<Extremes> {
        let is_on_nodes = field.location == Location::Nodes;
        let slot = if is_on_nodes { &self.of_nodes } else { &self.of_cells };
        let grouping = slot.get_or_init(|| Grouping::new(self.chain, is_on_nodes)).as_ref().map_err(Clone::clone)?;
        let ranges = extremes::by_family(field, &grouping.families, &self.chain.subject.report)?;
        let has_values = |ranges: &[Range]| ranges.iter().flat_map(Range::picks).next().is_some();

        let mut groups = Vec::new();
        if has_values(&ranges.of(|family| grouping.is_stray(family))) {
            groups.push(GroupRanges { name: WHOLE.to_owned(), is_of_nodes: false, ranges: ranges.of_all() });
        }
        for (rank, group) in grouping.groups.iter().enumerate() {
            let ranges = ranges.of(|family| grouping.families.is_in(family, rank));
            if has_values(&ranges) {
                groups.push(GroupRanges { name: group.name.clone(), is_of_nodes: rank >= grouping.of_cells, ranges });
            }
        }
        Ok(Extremes { whole: ranges.of_all(), groups })
    }
}

/// The groups that the nodes, or the cells, are summed up by.
struct Grouping {
    groups: Vec<Group>,
    /// The first so many are groups of cells.
    of_cells: usize,
    /// The user named them, so they hold every row.
    are_chosen: bool,
    families: Families,
}

impl Grouping {
    fn new(Chain { subject, query }: Chain, is_on_nodes: bool) -> Result<Self> {
        let mesh = &subject.dataset.mesh;
        let mut of_cells = Vec::new();
        let mut of_nodes = Vec::new();
        for name in &query.groups {
            let scope = subject.scope(std::slice::from_ref(name))?;
            let list = if scope.cells.is_empty() { &mut of_nodes } else { &mut of_cells };
            list.push(Group { name: name.clone(), members: if is_on_nodes { scope.nodes } else { scope.cells } });
        }
        if query.groups.is_empty() && is_on_nodes {
            of_cells = mesh.cell_groups_at_nodes();
            of_nodes = mesh.node_groups.iter().filter(|group| !of_cells.contains(group)).cloned().collect();
        } else if query.groups.is_empty() {
            of_cells = mesh.cell_groups.clone();
        }
        let groups = [&of_cells[..], &of_nodes].concat();
        let families = Families::new(if is_on_nodes { mesh.nodes.len() } else { mesh.cells.len() }, &groups);
        Ok(Self { groups, of_cells: of_cells.len(), are_chosen: !query.groups.is_empty(), families })
    }

    /// Whether a family is in no group of cells, so that only a row for the whole field would show it.
    fn is_stray(&self, family: u32) -> bool {
        !self.are_chosen && self.families.groups[family as usize].iter().all(|&group| group >= self.of_cells)
    }
}
