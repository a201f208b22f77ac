//! The nodes and cells that a query chooses, and its fields there.
//!
//! Groups, cells and nodes narrow each other. A cell brings its nodes. A mean at a node is of the chosen cells; at
//! a chosen node where none of them has a value, it is of every cell round that node.

use std::sync::Arc;

use super::Query;
use super::subject::Subject;
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::Remark;
use crate::field::{Field, Location, Support};
use crate::mesh::{Group, Mesh, Selection, marks};

/// Which cells give their values to which nodes.
pub(super) struct Reach {
    is_chosen_cell: Vec<bool>,
    is_chosen_node: Vec<bool>,
    /// No chosen cell with a value has it.
    is_loose_node: Vec<bool>,
}

impl Reach {
    /// For a field on cells. `None` when whole cells are chosen, and not nodes.
    pub fn new(mesh: &Mesh, scope: &Selection, query: &Query, field: &Field) -> Option<Self> {
        let goes_by_nodes = match query.location().unwrap_or(field.location) {
            Location::Nodes => true,
            Location::CellNodes => !query.nodes.is_empty() || scope.cells.is_empty(),
            Location::Cells | Location::Points => false,
        };
        if !goes_by_nodes {
            return None;
        }
        let supports = field.supports();
        let is_chosen_node = marks(&scope.nodes, mesh.nodes.len());
        let mut is_loose_node = is_chosen_node.clone();
        for &cell in scope.cells.iter().filter(|&&cell| supports.iter().any(|held| held.contains(cell))) {
            for &node in mesh.cells.nodes(cell) {
                is_loose_node[node as usize] = false;
            }
        }
        Some(Self { is_chosen_cell: marks(&scope.cells, mesh.cells.len()), is_chosen_node, is_loose_node })
    }

    pub fn gives(&self, cell: u32, node: u32) -> bool {
        let node = node as usize;
        self.is_loose_node[node] || self.is_chosen_node[node] && self.is_chosen_cell[cell as usize]
    }
}

/// Fails unless all of `named` are among `members`, with the groups that the first stray one is in.
fn check_within(named: &[u32], members: &[u32], groups: &[&[Group]], name: impl Fn(u32) -> String) -> Result<()> {
    let Some(&stray) = named.iter().find(|one| members.binary_search(one).is_err()) else { return Ok(()) };
    let own = groups.iter().copied().flatten().filter(|group| group.members.binary_search(&stray).is_ok());
    let own = names::list(own.map(|group| &group.name));
    let own = if own.is_empty() { "no group".to_owned() } else { own };
    bail!(NotFound: "{} is outside the chosen groups and cells; it is in {own}", name(stray))
}

impl Subject {
    /// The cells and the nodes of these groups, or all of them.
    pub fn scope(&self, groups: &[String]) -> Result<Selection> {
        let mesh = &self.dataset.mesh;
        if groups.is_empty() {
            return Ok(Selection { cells: mesh.all_cells(), nodes: mesh.all_nodes() });
        }
        self.about(mesh.select(groups, &self.report))
    }

    /// Those of the query's groups, cells and nodes.
    pub fn chosen(&self, query: &Query) -> Result<Selection> {
        let mesh = &self.dataset.mesh;
        let mut scope = self.scope(&query.groups)?;
        if !query.cells.is_empty() {
            let cells = self.about(mesh.cells_named(&query.cells))?;
            self.about(check_within(&cells, &scope.cells, &[&mesh.cell_groups], |cell| mesh.cell_name(cell)))?;
            scope = Selection { nodes: mesh.nodes_of(&cells), cells };
        }
        if !query.nodes.is_empty() {
            let nodes = self.about(mesh.nodes_named(&query.nodes))?;
            if query.chooses_cells() {
                let groups = [&mesh.node_groups[..], &mesh.cell_groups_at_nodes()];
                self.about(check_within(&nodes, &scope.nodes, &groups, |node| mesh.node_name(node)))?;
            }
            scope.nodes = nodes;
        }
        Ok(scope)
    }

    /// Rows at `location` in a scope, from the catalogue.
    pub fn support(&self, location: Location, scope: Selection, family: Option<&str>) -> Result<Arc<Support>> {
        ensure!(
            family.is_none() || location == Location::Points,
            Usage: "<<family>> chooses Gauss points, but the rows are on {location}"
        );
        let entities = if location == Location::Nodes { scope.nodes } else { scope.cells };
        self.about(self.placer.support(location, entities, family, &self.report))
    }

    /// `fields` at the chosen steps and in the chosen scope, without those that have nothing there.
    pub fn narrowed(&self, fields: Vec<Field>, query: &Query) -> Result<Vec<Field>> {
        let fields = self.at_steps(fields, &query.step_filter())?;
        if !query.has_scope() {
            return Ok(fields);
        }
        let scope = self.chosen(query)?;
        let mut kept = Vec::new();
        for field in fields {
            let mut part = self.in_scope(&field, &scope, query)?;
            part.steps.retain(|step| step.support.rows() > 0);
            if !part.steps.is_empty() {
                kept.push(part);
                continue;
            }
            let namesakes = self.dataset.fields.iter().filter(|other| other.name == field.name).count();
            if !query.fields.is_empty() && namesakes == 1 {
                bail!(Unsuitable: "{}: {}", self.name(), self.absence(&field, &scope));
            }
            let remark = format!("no value on the {} of the chosen groups", field.location);
            self.report.note_of(&field.name, Remark::has(remark));
        }
        Ok(kept)
    }

    fn in_scope(&self, field: &Field, scope: &Selection, query: &Query) -> Result<Field> {
        let mesh = &self.dataset.mesh;
        if field.location == Location::Nodes {
            return field.restrict(&scope.nodes);
        }
        let Some(reach) = Reach::new(mesh, scope, query, field) else { return field.restrict(&scope.cells) };
        let givers = |held: &Arc<Support>| {
            let gives = |cell: &u32| mesh.cells.nodes(*cell).iter().any(|&node| reach.gives(*cell, node));
            let cells: Vec<u32> = held.entities().iter().copied().filter(gives).collect();
            if !scope.cells.is_empty() && cells.iter().any(|&cell| !reach.is_chosen_cell[cell as usize]) {
                let remark = "taken from the cells round those chosen nodes that no chosen cell gives a value";
                self.report.note_of(&field.name, Remark::is(remark));
            }
            Ok(Arc::new(held.restrict(&cells)))
        };
        field.map_steps(field.components.clone(), givers, |step, support| step.on(Arc::clone(support)))
    }

    /// Says that a field has nothing in a scope, and where it has values.
    pub fn absence(&self, field: &Field, scope: &Selection) -> String {
        let mesh = &self.dataset.mesh;
        let name = &field.name;
        if scope.cells.is_empty() && !scope.nodes.is_empty() && field.location != Location::Nodes {
            return format!("{name} has no value on the chosen groups, which are of nodes; add <<on nodes>>");
        }
        let supports = field.supports();
        let is_held = |member: &u32| supports.iter().any(|support| support.contains(*member));
        let groups = match field.location {
            Location::Nodes => [mesh.cell_groups_at_nodes(), mesh.node_groups.clone()].concat(),
            _ => mesh.cell_groups.clone(),
        };
        let own = names::list(groups.iter().filter(|group| group.members.iter().any(is_held)).map(|group| &group.name));
        let hint = if own.is_empty() { own } else { format!("; it has some on {own}") };
        format!("{name} has no value on the chosen groups{hint}")
    }
}
