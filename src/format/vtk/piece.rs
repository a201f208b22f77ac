//! What any VTK file holds, gathered from its pieces, and its meaning as a mesh with fields.

use std::collections::BTreeSet;

use super::numbers::index;
use super::{FAMILIES, RECORD, TIME, cell_types};
use crate::base::error::{Context, Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::field::{Component, Location, MOST_COMPONENTS, Stamp};
use crate::format::arrays::{self, GROUP, Loose, Record};
use crate::mesh::{Group, Mesh};

pub(super) struct Data {
    pub name: String,
    /// Blank where the file gives no name.
    pub components: Vec<String>,
    pub is_integer: bool,
    pub values: Vec<f64>,
}

impl Data {
    pub fn new(name: String, width: usize, is_integer: bool, values: Vec<f64>) -> Result<Self> {
        ensure!(
            (1..=MOST_COMPONENTS).contains(&width),
            "array {name} has {width} components, expected 1 to {MOST_COMPONENTS}"
        );
        Ok(Self { name, components: vec![String::new(); width], is_integer, values })
    }
}

/// The pieces read so far, end to end. Their common nodes are not merged.
#[derive(Default)]
pub(super) struct Piece {
    pub mesh: Mesh,
    pub field_data: Vec<Data>,
    /// Arrays of strings or bits.
    pub skipped: BTreeSet<String>,
    overlong: BTreeSet<String>,
    loose: Vec<Loose>,
    /// The first node and cell of the current piece.
    first: [u32; 2],
    /// How many of our cells each of the current piece's became.
    splits: Vec<u32>,
}

impl Piece {
    /// Starts a piece.
    pub fn add_points(&mut self, points: &[[f64; 3]]) {
        self.first = [self.mesh.nodes.len() as u32, self.mesh.cells.len() as u32];
        self.mesh.nodes.extend_from_slice(points);
        self.splits.clear();
    }

    pub fn add_cell(&mut self, code: i64, nodes: &[f64]) -> Result<()> {
        let before = self.mesh.cells.len();
        let count = self.mesh.nodes.len() as u32 - self.first[0];
        let mut push = || {
            let nodes = nodes
                .iter()
                .map(|&node| index(node).map(|node| node.min(i32::MAX as u32)))
                .collect::<Result<Vec<_>>>()?;
            cell_types::push(&mut self.mesh.cells, code, &nodes, self.first[0])?;
            let added = &self.mesh.cells.connectivity()[self.mesh.cells.start(before)..];
            match added.iter().map(|node| node - self.first[0]).find(|node| *node >= count) {
                Some(node) => bail!("found the point {node}, expected one below {count}"),
                None => Ok(()),
            }
        };
        push().at(|| format!("cell {}", self.splits.len()))?;
        self.splits.push((self.mesh.cells.len() - before) as u32);
        Ok(())
    }

    /// Takes the cells that were put straight into the mesh as the current piece's.
    pub fn adopt_cells(&mut self) {
        self.splits = vec![1; self.mesh.cells.len()];
    }

    /// How many tuples an array of the current piece has.
    pub fn tuples(&self, location: Location) -> usize {
        if location == Location::Nodes { self.mesh.nodes.len() - self.first[0] as usize } else { self.splits.len() }
    }

    pub fn add_data(
        &mut self,
        location: Location,
        Data { name, mut components, is_integer, mut values }: Data,
    ) -> Result<()> {
        let width = components.len();
        let tuples = self.tuples(location);
        ensure!(
            values.len() >= tuples * width,
            "array {name} has {} values, expected {}",
            values.len(),
            tuples * width
        );
        if values.len() > tuples * width {
            values.truncate(tuples * width);
            self.overlong.insert(name.clone());
        }
        if location == Location::Cells && self.splits.iter().any(|split| *split != 1) {
            values =
                values.chunks(width).zip(&self.splits).flat_map(|(row, &split)| row.repeat(split as usize)).collect();
        }
        if components.iter().all(String::is_empty) {
            components = arrays::usual_components(&name, width);
        }
        let first = self.first[usize::from(location == Location::Cells)];
        let entities = first..first + (values.len() / width) as u32;
        let components = Component::distinct(components);
        let is_same = |one: &&mut Loose| (&one.name, one.location, &one.components) == (&name, location, &components);
        match self.loose.iter_mut().filter(|one| one.entities.last().is_none_or(|last| *last < first)).find(is_same) {
            Some(one) => {
                one.entities.extend(entities);
                one.values.append(&mut values);
            }
            None => {
                let is_taken =
                    |name: &str| self.loose.iter().any(|one| (one.name.as_str(), one.location) == (name, location));
                let name = if is_taken(&name) { format!("{name}_{}", self.loose.len() + 1) } else { name };
                self.loose.push(Loose {
                    name,
                    location,
                    components,
                    is_integer,
                    marks: Default::default(),
                    stamp: Stamp::NONE,
                    entities: entities.collect(),
                    values,
                });
            }
        }
        Ok(())
    }

    /// The mesh, and one step of each field. `stamp` is what a series says of this file.
    pub fn finish(mut self, stamp: Option<Stamp>, report: &Report) -> Result<(Mesh, Vec<Loose>)> {
        self.mesh.check_coordinates()?;
        let mut take =
            |name: &str| self.field_data.extract_if(.., |data| data.name == name).last().map(|data| data.values);
        let bytes = take(RECORD).map(|values| values.into_iter().map(|byte| byte as u8).collect::<Vec<_>>());
        let time = [TIME, "TIME"].into_iter().filter_map(&mut take).flatten().find(|time| time.is_finite());
        let record = bytes.as_ref().map_or_else(Record::default, |json| Record::from_json(json, report));
        record.restore(&mut self.mesh);
        self.give_families_to_vertices();
        self.mesh.node_groups = self.take_groups(Location::Nodes);
        self.mesh.cell_groups = self.take_groups(Location::Cells);
        if bytes.is_some() {
            self.take_numbers();
        }
        let stamp = stamp.or(time.map(|time| Stamp::new(0, time))).unwrap_or(Stamp::NONE);
        for one in &mut self.loose {
            one.stamp = stamp;
        }
        self.skipped.extend(self.field_data.into_iter().map(|data| data.name));
        if !self.skipped.is_empty() {
            report.warn(format!(
                "arrays that are not numbers on points or cells are left out: {}",
                names::list(&self.skipped)
            ));
        }
        if !self.overlong.is_empty() {
            let arrays = names::list(&self.overlong);
            report.warn(format!(
                "arrays with more tuples than there are points or cells lose the excess, as in VTK: {arrays}"
            ));
        }
        Ok((self.mesh, arrays::rejoin(self.loose, &record)))
    }

    /// A cloud has the families of its cells as point data, and a vertex on each point.
    fn give_families_to_vertices(&mut self) {
        let cells = &self.mesh.cells;
        let count = self.mesh.nodes.len();
        if cells.len() != count || !cells.connectivity().iter().copied().eq(0..count as u32) {
            return;
        }
        for array in self.loose.iter_mut().filter(|array| array.name == FAMILIES[1].0) {
            array.location = Location::Cells;
        }
    }

    fn take_groups(&mut self, location: Location) -> Vec<Group> {
        let (family, prefix) = FAMILIES[usize::from(location == Location::Cells)];
        let is_column = |one: &Loose| one.location == location && one.components.len() == 1;
        let mut named: Vec<(String, Vec<u32>)> = Vec::new();
        for mask in self.loose.extract_if(.., |one| is_column(one) && one.name.starts_with(GROUP)) {
            let members = mask.entities.iter().zip(&mask.values).filter(|(_, value)| **value == 1.0);
            named.push((mask.name[GROUP.len()..].to_owned(), members.map(|(entity, _)| *entity).collect()));
        }
        let lists: Vec<Data> = self.field_data.extract_if(.., |data| data.name.starts_with(prefix)).collect();
        named.extend(lists.iter().map(|list| (list.name[prefix.len()..].to_owned(), Vec::new())));
        for families in self.loose.extract_if(.., |one| is_column(one) && one.name == family && !lists.is_empty()) {
            let pairs = lists
                .iter()
                .flat_map(|list| list.values.iter().map(|&family| (family as i64, &list.name[prefix.len()..])));
            for group in Group::from_families(families.values.iter().map(|&family| family as i64), pairs) {
                named.push((group.name, group.members.iter().map(|&rank| families.entities[rank as usize]).collect()));
            }
        }
        Group::collect(named)
    }

    /// code_aster's cell numbers, unless a filter has since reordered the cells.
    fn take_numbers(&mut self) {
        let count = self.mesh.cells.len();
        let is_numbers = |one: &mut Loose| {
            let rises = one.values.is_sorted_by(|a, b| a < b)
                && one.values.iter().all(|number| (1.0..=f64::from(i32::MAX)).contains(number));
            (one.name.as_str(), one.location, one.values.len(), one.entities.len())
                == ("MAILLE", Location::Cells, count, count)
                && one.is_integer
                && rises
        };
        if let Some(numbers) = self.loose.extract_if(.., is_numbers).last() {
            self.mesh.cell_labels.set_numbers(numbers.values.iter().map(|&number| number as u32).collect());
        }
    }
}
