//! A mesh with its groups at one moment of the study, and what a command selects in it.

use std::sync::Arc;

use super::groups::{Groups, Kind};
use super::naming::Naming;
use crate::base::conventions::Conventions;
use crate::base::error::{Context, Error, Result, ensure};
use crate::base::report::Report;
use crate::comm::call::Factor;
use crate::mesh::{Lineage, Mesh, Ranks};
use crate::model::Dataset;

#[derive(Clone)]
pub(in crate::comm) struct Stage {
    /// Its own lists of groups are those of the file, or empty.
    pub mesh: Arc<Mesh>,
    pub(super) groups: Groups,
    newer_ranks: Arc<Ranks>,
    conventions: Option<Conventions>,
    pub(super) report: Report,
    /// Each command that has changed the study's mesh and not this one, with the reason.
    pub unapplied: Vec<String>,
    /// A command has done something that it would not have done to its own result.
    pub(super) has_grown: bool,
    /// It has been turned about an axis other than Z, so that what is upright is so only to round-off.
    pub is_tilted: bool,
}

impl Stage {
    pub(super) fn of_file(dataset: &Dataset, conventions: Option<Conventions>, report: &Report) -> Self {
        Self {
            mesh: Arc::clone(&dataset.mesh),
            groups: Groups::of_file(dataset),
            newer_ranks: Arc::clone(&dataset.newer_ranks),
            conventions,
            report: report.clone(),
            unapplied: Vec::new(),
            has_grown: false,
            is_tilted: false,
        }
    }

    pub(super) fn mesh_mut(&mut self) -> &mut Mesh {
        let mesh = Arc::make_mut(&mut self.mesh);
        mesh.cell_groups.clear();
        mesh.node_groups.clear();
        mesh
    }

    pub(super) fn renumber(&mut self, lineage: &Lineage) {
        self.groups.follow(lineage);
        self.newer_ranks = Arc::default();
    }

    /// The mesh with the groups of this moment.
    pub(super) fn whole_mesh(&self) -> Mesh {
        let mut mesh = Mesh::clone(&self.mesh);
        mesh.cell_groups = self.groups.for_mesh(Kind::Cells);
        mesh.node_groups = self.groups.for_mesh(Kind::Nodes);
        mesh
    }

    /// What a factor selects by TOUT, by groups or by names, ascending. `suffix` ends the keywords of a section mesh.
    /// `missing` decides what becomes of a group that is not there.
    pub fn select_with(
        &self,
        factor: &Factor,
        kind: Kind,
        suffix: &str,
        mut missing: impl FnMut(&str, Error) -> Result<()>,
    ) -> Result<Vec<u32>> {
        if factor.has(&format!("TOUT{suffix}")) {
            return Ok(if kind == Kind::Cells { self.mesh.all_cells() } else { self.mesh.all_nodes() });
        }
        let groups = format!("{}{suffix}", kind.groups());
        let members = format!("{}{suffix}", kind.members());
        ensure!(factor.has(&groups) || factor.has(&members), "{}: expected {groups} or {members}", factor.place);
        let mut selected = Vec::new();
        for name in factor.texts(&groups)? {
            match self.groups.find(kind, &name, &self.report).at(|| &factor.place) {
                Ok(members) => selected.extend(members.iter()),
                Err(error) => missing(&name, error)?,
            }
        }
        match self.named(kind, &factor.texts(&members)?).at(|| &factor.place) {
            Ok(named) => selected.extend(named),
            Err(error) => missing(&members, error)?,
        }
        selected.sort_unstable();
        selected.dedup();
        Ok(selected)
    }

    pub fn select(&self, factor: &Factor, kind: Kind) -> Result<Vec<u32>> {
        self.select_with(factor, kind, "", |_, error| Err(error))
    }

    /// The members of each group that a keyword names, as they are listed.
    pub(super) fn lists(&self, factor: &Factor, kind: Kind, keyword: &str) -> Result<Vec<Vec<u32>>> {
        let list = |name: &String| Ok(self.groups.find(kind, name, &self.report).at(|| &factor.place)?.to_vec());
        factor.texts(keyword)?.iter().map(list).collect()
    }

    pub(super) fn named(&self, kind: Kind, names: &[String]) -> Result<Vec<u32>> {
        let naming = Naming::new(&self.mesh, &self.newer_ranks, self.conventions);
        match kind {
            _ if names.is_empty() => Ok(Vec::new()),
            Kind::Cells => naming.cells(names, &self.report),
            Kind::Nodes => naming.nodes(names, &self.report),
        }
    }

    /// The nodes of these cells, ascending.
    pub(super) fn nodes_of(&self, cells: &[u32]) -> Vec<u32> {
        let mut nodes: Vec<u32> = cells.iter().flat_map(|&cell| self.mesh.cells.nodes(cell)).copied().collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}
