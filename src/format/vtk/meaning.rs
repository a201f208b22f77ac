//! The pieces of a VTK file as a mesh with fields: some arrays are groups, numbers or marks, and the rest are values.

use super::digest::{GroupDigests, hash};
use super::piece::{Data, Piece, Start};
use super::{FAMILIES, RECORD, TIME, dialects};
use crate::base::error::Result;
use crate::base::names;
use crate::base::report::Report;
use crate::field::{Location, Stamp};
use crate::format::arrays::GROUP;
use crate::format::loose::Loose;
use crate::format::record::{self, Record};
use crate::mesh::{Group, Mesh, Selection};

const NUMBERS: &str = "MAILLE";
const GHOST_TYPE: &str = "vtkGhostType";
/// Older VTK's mark, and VisIt's. Anything but zero is a ghost.
const GHOST_LEVELS: [&str; 2] = ["vtkGhostLevels", "avtGhostZones"];
/// The bits of a cell that is another piece's, is replaced by finer ones, or is hidden.
const UNREAL_CELL: u8 = 1 | 8 | 32;
const HIDDEN_POINT: u8 = 2;

pub(super) struct Finished {
    pub mesh: Mesh,
    /// One step of each field.
    pub loose: Vec<Loose>,
    pub record: Record,
    pub sources: Sources,
    /// The same for two steps that store one mesh in one way. Only a series has it.
    pub storage: Option<u64>,
}

/// What each step of a series has of its own, on a mesh that it may share.
pub(super) struct Varying {
    pub loose: Vec<Loose>,
    pub groups: GroupDigests,
}

/// Where the mesh's nodes and cells are among the file's, for arrays that are read later.
#[derive(Hash)]
pub(super) struct Sources {
    /// Those of each piece, and then the end.
    pub starts: Vec<Start>,
    pub nodes: Vec<u32>,
    pub cells: Vec<u32>,
}

impl Sources {
    /// Whether the mesh has each of the file's points and cells, once and in turn.
    pub fn are_whole(&self) -> bool {
        let end = self.starts.last().copied().unwrap_or_default();
        let is_each = |sources: &[u32], count: u32| sources.iter().copied().eq(0..count);
        end.cell == end.row && is_each(&self.nodes, end.node) && is_each(&self.cells, end.row)
    }
}

/// What the field data of a step's files say.
struct Preamble {
    record: Record,
    /// How many of the files have one.
    record_count: usize,
    time: Option<f64>,
}

impl Preamble {
    /// The record, if the step is one file of ours.
    fn own(&self) -> Option<&Record> {
        (self.record_count == 1).then_some(&self.record)
    }
}

impl Finished {
    /// The same for two steps that have one mesh.
    pub fn fingerprint(&self) -> u64 {
        let Mesh { nodes, cells, .. } = &self.mesh;
        let runs: Vec<_> = cells.kinds().chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
        hash((bytemuck::cast_slice::<_, u8>(nodes), runs, cells.connectivity(), cells.face_stream()))
    }
}

/// Whether an array says which nodes or cells are real.
pub(super) fn is_ghost_mark(name: &str) -> bool {
    name == GHOST_TYPE || GHOST_LEVELS.contains(&name)
}

/// Whether an array is part of the mesh, and so must be read with it.
pub(super) fn is_of_mesh(name: &str) -> bool {
    is_ghost_mark(name) || name.starts_with(GROUP) || name == NUMBERS || FAMILIES.iter().any(|(own, _)| *own == name)
}

/// Whether it has a vertex on each node, and nothing else.
fn is_cloud(mesh: &Mesh) -> bool {
    let count = mesh.nodes.len();
    mesh.cells.len() == count && mesh.cells.connectivity().iter().copied().eq(0..count as u32)
}

impl Piece {
    /// `stamp` is what a series says of this file.
    pub fn finish(mut self, stamp: Option<Stamp>, report: &Report) -> Result<Finished> {
        self.mesh.check_coordinates()?;
        let preamble = self.take_preamble(report);
        let storage = self.storage(&preamble);
        preamble.record.restore(&mut self.mesh);
        self.starts.push(self.end());
        dialects::mend(&mut self, preamble.own(), report);

        self.settle_groups(is_cloud(&self.mesh));
        let nodes = match self.take_ghosts(report) {
            Some(kept) => self.keep(&kept).map(|()| kept.nodes)?,
            None => self.mesh.all_nodes(),
        };
        if let Some(numbers) = self.take_numbers(&preamble) {
            self.mesh.cell_labels.set_numbers(numbers);
        }
        let loose = self.take_fields(&preamble, stamp, report);
        let sources = Sources { starts: self.starts, nodes, cells: self.row_of_cell };
        Ok(Finished { mesh: self.mesh, loose, record: preamble.record, sources, storage })
    }

    /// What [`Piece::finish`] would give, for one that is [`Piece::without_mesh`], on the starts of an
    /// `earlier` step. `None` unless it stores its mesh as that does.
    pub fn finish_like(mut self, earlier: &Finished, stamp: Stamp, report: &Report) -> Option<Varying> {
        let preamble = self.take_preamble(report);
        if self.storage(&preamble)? != earlier.storage? {
            return None;
        }
        self.settle_groups(is_cloud(&earlier.mesh));
        self.loose.retain(|one| !is_ghost_mark(&one.name));
        self.take_numbers(&preamble);
        let loose = self.take_fields(&preamble, Some(stamp), report);
        Some(Varying { loose, groups: GroupDigests::of(&self.mesh) })
    }

    /// The fields of one that is [`Piece::without_mesh`]. Arrays that mark groups are among them.
    pub fn into_fields(mut self, report: &Report) -> Vec<Loose> {
        let preamble = self.take_preamble(report);
        record::rejoin(self.loose, &preamble.record)
    }

    fn take_preamble(&mut self, report: &Report) -> Preamble {
        let records = self.take_field_data(RECORD);
        let json = records.last().map(|bytes| bytes.iter().map(|&byte| byte as u8).collect::<Vec<_>>());
        let times = [TIME, "TIME"].map(|name| self.take_field_data(name).concat());
        Preamble {
            record: json.map_or_else(Record::default, |json| Record::from_json(&json, report)),
            record_count: records.len(),
            time: times.into_iter().flatten().find(|time| time.is_finite()),
        }
    }

    /// `None` unless every piece has a digest.
    fn storage(&self, preamble: &Preamble) -> Option<u64> {
        let digests = self.digests.as_ref().filter(|digests| digests.len() == self.starts.len())?;
        let dialect = preamble.own().map(|record| record.has_older_wedges);
        Some(hash((digests, dialect)))
    }

    /// The arrays that are left, as one step of each field.
    fn take_fields(&mut self, preamble: &Preamble, stamp: Option<Stamp>, report: &Report) -> Vec<Loose> {
        let stamp = stamp.or(preamble.time.map(|time| Stamp::new(0, time))).unwrap_or(Stamp::NONE);
        for one in &mut self.loose {
            one.stamp = stamp;
        }
        self.warn_of_arrays(report);
        record::rejoin(std::mem::take(&mut self.loose), &preamble.record)
    }

    /// Makes a group of the cells that were added since `start`.
    pub fn name_block(&mut self, name: &str, start: Start) {
        let members: Vec<u32> = (start.cell..self.end().cell).collect();
        if !name.trim().is_empty() && !members.is_empty() {
            self.mesh.cell_groups.push(Group { name: name.trim().to_owned(), members });
        }
    }

    /// Turns the arrays that mark groups into those groups. Each file numbers its own families.
    pub fn take_groups(&mut self) {
        let of_nodes = self.marked_groups(Location::Nodes);
        let of_cells = self.marked_groups(Location::Cells);
        self.mesh.node_groups.extend(of_nodes);
        self.mesh.cell_groups.extend(of_cells);
    }

    fn take_field_data(&mut self, name: &str) -> Vec<Vec<f64>> {
        self.field_data.extract_if(.., |data| data.name == name).map(|data| data.values).collect()
    }

    fn warn_of_arrays(&mut self, report: &Report) {
        self.skipped.extend(self.field_data.drain(..).map(|data| data.name));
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
    }

    /// Takes the last groups, once all the pieces are in.
    fn settle_groups(&mut self, is_cloud: bool) {
        // A cloud has the families of its cells as point data.
        for array in self.loose.iter_mut().filter(|array| is_cloud && array.name == FAMILIES[1].0) {
            array.location = Location::Cells;
        }
        self.take_groups();
        // Blocks of one name make one group.
        Group::add(&mut self.mesh.node_groups, []);
        Group::add(&mut self.mesh.cell_groups, []);
    }

    fn marked_groups(&mut self, location: Location) -> Vec<Group> {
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

    /// The real cells and nodes, unless all are.
    fn take_ghosts(&mut self, report: &Report) -> Option<Selection> {
        let marks: Vec<Loose> = self.loose.extract_if(.., |one| is_ghost_mark(&one.name)).collect();
        if marks.is_empty() {
            return None;
        }
        let mut is_unreal = vec![false; self.mesh.cells.len()];
        let mut is_hidden = vec![false; self.mesh.nodes.len()];
        for mark in marks {
            let (flags, bits) = match (mark.location, mark.name == GHOST_TYPE) {
                (Location::Nodes, true) => (&mut is_hidden, HIDDEN_POINT),
                (Location::Nodes, false) => continue,
                (_, true) => (&mut is_unreal, UNREAL_CELL),
                (_, false) => (&mut is_unreal, u8::MAX),
            };
            for (&entity, &value) in mark.entities.iter().zip(&mark.values) {
                flags[entity as usize] |= value as u8 & bits != 0;
            }
        }
        for (cell, is_unreal) in (0..).zip(&mut is_unreal) {
            *is_unreal |= self.mesh.cells.nodes(cell).iter().any(|&node| is_hidden[node as usize]);
        }

        let mut kept = self.mesh.all_but(&is_unreal);
        kept.nodes.retain(|&node| !is_hidden[node as usize]);
        let is_all = kept.cells.len() == is_unreal.len() && kept.nodes.len() == is_hidden.len();
        if !is_all {
            report.note("cells and points that the file marks as hidden, or as ghosts of other pieces, are left out");
        }
        (!is_all).then_some(kept)
    }

    fn keep(&mut self, kept: &Selection) -> Result<()> {
        self.mesh = self.mesh.extract(&kept.cells, &kept.nodes)?;
        self.mesh.cell_labels.numbers = None;
        self.row_of_cell = kept.cells.iter().map(|&cell| self.row_of_cell[cell as usize]).collect();
        for one in &mut self.loose {
            let old = if one.location == Location::Nodes { &kept.nodes } else { &kept.cells };
            one.keep_rows(|entity, _| old.binary_search(&entity).ok().map(|new| new as u32));
        }
        Ok(())
    }

    /// code_aster's cell numbers, unless a filter has since reordered the cells.
    fn take_numbers(&mut self, preamble: &Preamble) -> Option<Vec<u32>> {
        if preamble.record_count == 0 {
            return None;
        }
        let count = self.end().cell as usize;
        let is_numbers = |one: &mut Loose| {
            (one.name.as_str(), one.location, one.values.len(), one.entities.len())
                == (NUMBERS, Location::Cells, count, count)
                && one.is_integer
                && one.values.is_sorted_by(|a, b| a < b)
                && one.values.iter().all(|number| (1.0..=f64::from(i32::MAX)).contains(number))
        };
        let numbers = self.loose.extract_if(.., is_numbers).last()?;
        Some(numbers.values.iter().map(|&number| number as u32).collect())
    }
}
