//! What a command means by the name of a cell or a node.
//!
//! To code_aster 15, `M3` is the cell of that name. Version 18 drops the names of a mesh, and takes `M3` and `3` for
//! the third cell. It also ranks the cells of a MED or Gmsh mesh in another order.

use std::collections::HashMap;

use crate::base::conventions::Conventions;
use crate::base::error::Result;
use crate::base::names;
use crate::base::report::Report;
use crate::mesh::{Labels, Mesh, Ranks};

pub(in crate::comm) struct Naming<'a> {
    mesh: &'a Mesh,
    newer_ranks: &'a Ranks,
    conventions: Option<Conventions>,
}

/// The nodes or the cells of a mesh.
struct Entities<'a> {
    what: &'static str,
    letter: char,
    labels: &'a Labels,
    count: usize,
    /// The entity that has each of code_aster 18's ranks, where those are not the present numbers.
    of_newer_rank: HashMap<u32, u32>,
}

impl<'a> Naming<'a> {
    pub fn new(mesh: &'a Mesh, newer_ranks: &'a Ranks, conventions: Option<Conventions>) -> Self {
        Self { mesh, newer_ranks, conventions }
    }

    pub fn cells(&self, names: &[String], report: &Report) -> Result<Vec<u32>> {
        let cells = Entities {
            what: "cell",
            letter: 'M',
            labels: &self.mesh.cell_labels,
            count: self.mesh.cells.len(),
            of_newer_rank: self.newer_ranks.cells.iter().copied().zip(0..).collect(),
        };
        self.find(&cells, names, report)
    }

    pub fn nodes(&self, names: &[String], report: &Report) -> Result<Vec<u32>> {
        let nodes = Entities {
            what: "node",
            letter: 'N',
            labels: &self.mesh.node_labels,
            count: self.mesh.nodes.len(),
            of_newer_rank: self.newer_ranks.nodes.iter().copied().zip(0..).collect(),
        };
        self.find(&nodes, names, report)
    }

    fn find(&self, entities: &Entities, names: &[String], report: &Report) -> Result<Vec<u32>> {
        let find_by_name = entities.labels.finder(entities.count, entities.letter);
        let mut found = Vec::new();
        let mut ambiguous = Vec::new();
        for name in names {
            let by_name = find_by_name(name);
            let by_rank = entities.by_rank(name);
            if self.conventions.is_none() && by_name.is_some() && by_rank.is_some() && by_name != by_rank {
                ambiguous.push(name);
            }
            let meant = match self.conventions {
                Some(Conventions::V18) => by_rank.or(by_name),
                _ => by_name,
            };
            let unknown = || entities.labels.unknown(entities.what, name, entities.count, entities.letter);
            found.push(meant.ok_or_else(unknown)?);
        }
        if !ambiguous.is_empty() {
            report.warn(format!(
                "code_aster 15 and 18 do not mean the same {} by {}. Version 15 is followed; \
                 choose with <<conventions>>",
                entities.what,
                names::list(ambiguous)
            ));
        }
        Ok(found)
    }
}

impl Entities<'_> {
    /// The one that code_aster 18 means.
    fn by_rank(&self, name: &str) -> Option<u32> {
        let rank = name.strip_prefix(self.letter).unwrap_or(name).parse().ok()?;
        // Those that the study adds come after the file's.
        let added =
            || self.labels.index_of(rank, self.count).filter(|&index| index as usize >= self.of_newer_rank.len());
        self.of_newer_rank.get(&rank).copied().or_else(added)
    }
}
