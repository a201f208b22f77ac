//! A study from arrays in memory, and its mesh as arrays.
//!
//! Nodes and cells are indexed from 0 here. A cell's nodes are in code_aster's order.

use std::sync::Arc;

use super::subject::{Origin, Subject};
use super::{Options, Study};
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::element::CellType;
use crate::field::{Component, Field, Location, Stamp, Step};
use crate::mesh::{Group, Mesh};
use crate::model::Dataset;

impl Study {
    /// A mesh from its nodes, and from blocks of cells of one type whose node indices, from 0, are end to end.
    ///
    /// A block of polygons holds one. Polyhedra come only from files.
    ///
    /// ```
    /// use souspoint::{CellType, Report, Study};
    ///
    /// let nodes = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    /// let square = Study::from_arrays(&nodes, &[(CellType::Tria3, &[0, 1, 2, 0, 2, 3])], &Report::default())?;
    /// assert_eq!(square.cells().len(), 2);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn from_arrays(nodes: &[[f64; 3]], cells: &[(CellType, &[u32])], report: &Report) -> Result<Self> {
        let mut mesh = Mesh { name: "MESH".to_owned(), dimension: 3, nodes: nodes.to_vec(), ..Mesh::default() };
        mesh.check_coordinates()?;
        for &(kind, indices) in cells {
            if let Some(node) = indices.iter().find(|&&node| node as usize >= nodes.len()) {
                bail!("a {kind} has the node {node}, expected an index below {}", nodes.len());
            }
            ensure!(kind != CellType::Polyhedron, "a {kind} needs its faces, which only a file can give");
            if kind.is_poly() {
                mesh.cells.push(kind, indices.iter().copied())?;
                continue;
            }
            let size = kind.node_count();
            ensure!(
                indices.len().is_multiple_of(size),
                "found {} nodes, expected {size} for each {kind}",
                indices.len()
            );
            mesh.cells.push_block(kind, indices.to_vec())?;
        }
        let origin = Origin { name: "the arrays".to_owned(), format: "arrays".to_owned(), path: None };
        Ok(Self { subject: Subject::new(origin, Dataset::new(mesh, Vec::new()), &Options::default(), report)? })
    }

    /// With a group of [`Location::Nodes`] or [`Location::Cells`], by their indices from 0. A group of that name grows.
    ///
    /// ```
    /// use souspoint::{Location, Study};
    ///
    /// let block = Study::open("fixtures/block.mail")?.with_group("FIRST", Location::Cells, &[0])?;
    /// assert_eq!(block.group("FIRST", Location::Cells)?, [0]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn with_group(&self, name: &str, of: Location, members: &[u32]) -> Result<Self> {
        let mut dataset = Dataset::clone(&self.subject.dataset);
        let mesh = Arc::make_mut(&mut dataset.mesh);
        let count = if is_of_nodes(of)? { mesh.nodes.len() } else { mesh.cells.len() };
        ensure!(!name.trim().is_empty(), Usage: "a group's name is blank");
        if let Some(member) = members.iter().find(|&&member| member as usize >= count) {
            bail!("group {name} has the member {member}, expected an index below {count}");
        }
        let groups = if is_of_nodes(of)? { &mut mesh.node_groups } else { &mut mesh.cell_groups };
        Group::add(groups, [(name.to_owned(), members.to_vec())]);
        Ok(Self { subject: self.subject.with(dataset) })
    }

    /// With the model and the conventions of `options`, in place of its own.
    ///
    /// ```
    /// let mut options = souspoint::Options::default();
    /// options.model = Some("fixtures/frame.toml".into());
    /// let frame = souspoint::Study::open("fixtures/frame.mail")?.with_model(&options)?;
    /// assert!(frame.model_text()?.contains("TUYAU_3M"));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn with_model(&self, options: &Options) -> Result<Self> {
        let Subject { origin, dataset, report, .. } = &self.subject;
        if let Some(name) = &options.mesh {
            names::find("mesh", name, &[&dataset.mesh.name], report)?;
        }
        Ok(Self { subject: Subject::new(origin.clone(), Dataset::clone(dataset), options, report)? })
    }

    /// With a field on the whole mesh, or with one more step of it. Without a `time`, it is an isolated field.
    ///
    /// The values come row after row, in the order of a [`Study::table`] on that location, and NaN is no value. Steps
    /// are numbered from 1, and their times must rise. As in a file, the names of the components say what they are.
    ///
    /// ```
    /// use souspoint::{CellType, Kind, Location, Report, Study};
    ///
    /// let bar = Study::from_arrays(&[[0.0; 3], [1.0, 0.0, 0.0]], &[(CellType::Seg2, &[0, 1])], &Report::default())?;
    /// let values = [0.0, 0.0, 0.0, 0.1, 0.0, 0.0];
    /// let pulled = bar.with_field("DEPL", Location::Nodes, &["DX", "DY", "DZ"], Some(1.0), &values)?;
    /// assert_eq!(pulled.info().fields[0].kind, Kind::Vector);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn with_field(
        &self,
        name: &str,
        on: Location,
        components: &[&str],
        time: Option<f64>,
        values: &[f64],
    ) -> Result<Self> {
        let columns = Component::distinct(components.iter().map(|&name| name.to_owned()));
        let are_named =
            !columns.is_empty() && columns.iter().map(|column| column.name.as_str()).eq(components.iter().copied());
        ensure!(!name.trim().is_empty() && are_named, Usage: "expected a name, and distinct names of components");
        ensure!(time.is_none_or(f64::is_finite), "the time of {name} is not finite");
        let support = self.subject.support(on, self.subject.scope(&[])?, None)?;
        let width = components.len();
        let rows = support.rows();
        let found = values.len();
        ensure!(found == rows * width, "{name} has {found} values, expected {width} for each of {rows} rows on {on}");

        let mut dataset = Dataset::clone(&self.subject.dataset);
        let Some(field) = dataset.fields.iter_mut().find(|field| field.name == name) else {
            let stamp = time.map_or(Stamp::NONE, |time| Stamp::new(1, time));
            let step = Step::in_memory(stamp, support, width, values.to_vec());
            dataset.fields.push(Field::new(name, on, columns, vec![step]));
            return Ok(Self { subject: self.subject.with(dataset) });
        };
        let last = &field.steps[field.steps.len() - 1];
        let is_alike = field.location == on && field.component_names() == components && !field.is_timeless();
        let Some(time) = time.filter(|time| is_alike && *time > last.stamp.time) else {
            bail!(
                Unsuitable: "there is a field {name} already; \
                a new step needs its location, its components and a later time"
            )
        };
        // Steps that share a support are located and laid out once.
        let is_same = last.support.entities() == support.entities() && last.support.agrees_with(&support);
        let support = if is_same { Arc::clone(&last.support) } else { support };
        let stamp = Stamp::new(last.stamp.order() + 1, time);
        field.steps.push(Step::in_memory(stamp, support, width, values.to_vec()));
        field.is_integer = false;
        Ok(Self { subject: self.subject.with(dataset) })
    }

    /// The position of each node.
    ///
    /// ```
    /// let sensors = souspoint::Study::open("fixtures/sensors.csv")?;
    /// assert_eq!(sensors.nodes().len(), sensors.cells().len());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn nodes(&self) -> &[[f64; 3]] {
        &self.subject.dataset.mesh.nodes
    }

    /// The type of each cell, and the indices of its nodes.
    ///
    /// ```
    /// let block = souspoint::Study::open("fixtures/block.mail")?;
    /// assert!(block.cells().all(|(kind, nodes)| kind == souspoint::CellType::Hexa8 && nodes.len() == 8));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn cells(&self) -> impl ExactSizeIterator<Item = (CellType, &[u32])> {
        let cells = &self.subject.dataset.mesh.cells;
        (0..cells.len() as u32).map(|cell| (cells.kind(cell), cells.nodes(cell)))
    }

    /// code_aster's number of each of the [`Location::Nodes`] or [`Location::Cells`], as a table has it.
    ///
    /// ```
    /// let frame = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert_eq!(frame.numbers(souspoint::Location::Cells)?[..2], [1, 2]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn numbers(&self, of: Location) -> Result<Vec<u32>> {
        let mesh = &self.subject.dataset.mesh;
        Ok(match is_of_nodes(of)? {
            true => (0..mesh.nodes.len() as u32).map(|node| mesh.node_labels.number(node)).collect(),
            false => (0..mesh.cells.len() as u32).map(|cell| mesh.cell_labels.number(cell)).collect(),
        })
    }

    /// The names of the groups of [`Location::Nodes`] or [`Location::Cells`].
    ///
    /// ```
    /// let frame = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert!(frame.groups(souspoint::Location::Nodes)?.contains(&"TIP"));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn groups(&self, of: Location) -> Result<Vec<&str>> {
        let mesh = &self.subject.dataset.mesh;
        Ok(Group::names(if is_of_nodes(of)? { &mesh.node_groups } else { &mesh.cell_groups }))
    }

    /// The indices of a group of [`Location::Nodes`] or [`Location::Cells`], ascending.
    ///
    /// ```
    /// let frame = souspoint::Study::open("fixtures/frame.mail")?;
    /// assert!(!frame.group("VAULT", souspoint::Location::Cells)?.is_empty());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn group(&self, name: &str, of: Location) -> Result<&[u32]> {
        let Subject { dataset, report, .. } = &self.subject;
        let groups = if is_of_nodes(of)? { &dataset.mesh.node_groups } else { &dataset.mesh.cell_groups };
        let position = self.subject.about(names::find("group", name, &Group::names(groups), report))?;
        Ok(&groups[position].members)
    }
}

fn is_of_nodes(location: Location) -> Result<bool> {
    match location {
        Location::Nodes => Ok(true),
        Location::Cells => Ok(false),
        _ => bail!(Usage: "a group is of nodes or cells, not of {location}"),
    }
}
