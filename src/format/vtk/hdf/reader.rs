//! The frames of a VTKHDF file.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::{DATA, ROOT};
use crate::base::error::{Context, Result, ensure, error};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::field::{Location, Stamp};
use crate::format::hdf5::{Array, Group};
use crate::format::listing::ListedMesh;
use crate::format::vtk::cell_types;
use crate::format::vtk::digest::hash;
use crate::format::vtk::frames::{self, Blank, Frame, Part};
use crate::format::vtk::lists::Lists;
use crate::format::vtk::piece::Piece;
use crate::format::vtk::stored::Stored;
use crate::format::vtk::{TIME, numbers, tables};

/// Sizes or offsets, one for each piece or for each step.
struct Counts {
    name: String,
    values: Vec<usize>,
}

/// The rows of one piece, in the arrays that describe the mesh.
#[derive(Clone, Hash)]
struct Extent {
    piece: usize,
    points: Range<usize>,
    cells: Range<usize>,
    references: Range<usize>,
}

/// An array of values, over all pieces and steps.
struct Column {
    name: String,
    location: Location,
    array: Arc<Array>,
    rows: usize,
    /// Without them, it follows the mesh.
    offsets: Option<Counts>,
}

struct File {
    root: Rc<Group>,
    steps: Option<Group>,
    /// Those of the points, the cells and the references of each piece.
    sizes: [Counts; 3],
    columns: Vec<Column>,
}

pub(in crate::format) fn read(file: &Group, path: &Path, report: &Report) -> Result<Vec<ListedMesh>> {
    let root = Rc::new(file.group(ROOT)?);
    let kind = root.text("Type")?;
    ensure!(
        kind == "UnstructuredGrid" || kind.is_empty() && root.has("Connectivity"),
        "found a VTKHDF `{}`, expected UnstructuredGrid; ParaView's Merge Blocks makes one",
        names::excerpt(&kind)
    );
    let file = File::open(&root, report)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let frames = file.frames(&name)?;
    let blank: Blank = Rc::new(move || file.blank());
    frames::list(frames, &blank, report)
}

impl Counts {
    fn read(group: &Group, name: &str) -> Result<Self> {
        let array = group.array(name)?;
        let mut values = Vec::new();
        for value in array.all_rows()? {
            // Far above any file, and far enough below the largest integer for sums.
            ensure!((0.0..1e12).contains(&value), "{} holds {value}, expected a count", array.path);
            values.push(value as usize);
        }
        Ok(Self { name: array.path, values })
    }

    fn optional(group: Option<&Group>, name: &str) -> Result<Option<Self>> {
        group.filter(|group| group.has(name)).map(|group| Self::read(group, name)).transpose()
    }

    fn at(&self, rank: usize) -> Result<usize> {
        let found = self.values.get(rank).copied();
        found.ok_or_else(|| error!("{} has {} values, expected more", self.name, self.values.len()))
    }

    /// The rows of a piece, when every piece before it has its own.
    fn span(&self, piece: usize) -> Result<Range<usize>> {
        let size = self.at(piece)?;
        let start = self.values[..piece].iter().fold(0, |sum: usize, size| sum.saturating_add(*size));
        Ok(start..start.saturating_add(size))
    }
}

impl File {
    fn open(root: &Rc<Group>, report: &Report) -> Result<Self> {
        let steps = root.optional_group("Steps")?;
        let [points, cells, references] =
            ["NumberOfPoints", "NumberOfCells", "NumberOfConnectivityIds"].map(|name| Counts::read(root, name));
        let mut file =
            Self { root: Rc::clone(root), steps, sizes: [points?, cells?, references?], columns: Vec::new() };
        for (data, location) in DATA {
            let Some(group) = root.optional_group(data)? else { continue };
            let offsets = file.group_of_steps(&format!("{data}Offsets"))?;
            for name in group.children() {
                let array = Arc::new(group.array(name)?);
                if !array.holds_numbers() {
                    report.warn_of(name, Remark::is("not numbers, and so left out"));
                    continue;
                }
                let rows = array.shape()?.first().copied().unwrap_or(0);
                let offsets = Counts::optional(offsets.as_ref(), name)?;
                let tuples = file.sizes[usize::from(location == Location::Cells)].values.iter().sum();
                if offsets.is_none() && rows > tuples {
                    let remark =
                        "more rows than the mesh, but no offsets for the steps; as in VTK, the rest are left out";
                    report.warn_of(name, Remark::has(remark));
                }
                file.columns.push(Column { name: name.to_owned(), location, array, rows, offsets });
            }
        }
        Ok(file)
    }

    fn group_of_steps(&self, name: &str) -> Result<Option<Group>> {
        self.steps.as_ref().map_or(Ok(None), |steps| steps.optional_group(name))
    }

    fn blank(&self) -> Result<Piece> {
        let mut piece = Piece::default();
        if let Some(group) = self.root.optional_group("FieldData")? {
            // Each step has a count of components, and then one of tuples.
            let sizes = self.group_of_steps("FieldDataSizes")?;
            let size = |name: &str| Counts::optional(sizes.as_ref(), name).ok()??.at(1).ok();
            tables::read_field_data(&group, size, &mut piece)?;
        }
        Ok(piece)
    }

    fn frames(&self, name: &str) -> Result<Vec<Frame>> {
        let all_pieces = self.sizes[0].values.len();
        let Some(steps) = &self.steps else {
            let time = self.blank()?.field_data.into_iter().find(|data| data.name == TIME);
            let time = time.and_then(|data| data.values.into_iter().find(|time| time.is_finite()));
            let stamp = time.map_or(Stamp::NONE, |time| Stamp::new(0, time));
            return Ok(vec![Frame { name: name.to_owned(), stamp, parts: self.parts(0, 0..all_pieces, [0; 3])? }]);
        };

        let count = steps.count("NSteps")?;
        let times = steps.array("Values")?.rows(0..count)?;
        let firsts = Counts::read(steps, "PartOffsets")?;
        let pieces = Counts::optional(Some(steps), "NumberOfParts")?;
        let [points, cells, references] =
            ["PointOffsets", "CellOffsets", "ConnectivityIdOffsets"].map(|name| Counts::read(steps, name));
        let starts = [points?, cells?, references?];
        let mut room = self.root.file_size() + 1_000_000;
        let mut frames = Vec::new();
        for (step, &time) in times.iter().take(count).enumerate() {
            ensure!(time.is_finite(), "step {step} has the time {time}, expected a finite one");
            let first = firsts.at(step)?;
            let size = pieces.as_ref().map_or(Ok((all_pieces / count).max(1)), |pieces| pieces.at(step))?;
            let arrays = size.max(1).saturating_mul(self.columns.len() + 1);
            room =
                room.checked_sub(arrays).ok_or_else(|| error!("the steps claim more pieces than the file can hold"))?;
            let starts = [starts[0].at(step)?, starts[1].at(step)?, starts[2].at(step)?];
            let parts = self.parts(step, first..first + size, starts)?;
            frames.push(Frame { name: name.to_owned(), stamp: Stamp::new(step as i64, time), parts });
        }
        Ok(frames)
    }

    /// `starts` are the step's first point, cell and reference.
    fn parts(&self, step: usize, pieces: Range<usize>, starts: [usize; 3]) -> Result<Vec<Part>> {
        let mut next = starts;
        let mut parts = Vec::new();
        for piece in pieces {
            let mut spans = [0..0, 0..0, 0..0];
            for ((span, start), sizes) in spans.iter_mut().zip(&mut next).zip(&self.sizes) {
                *span = *start..start.saturating_add(sizes.at(piece)?);
                *start = span.end;
            }
            let mut arrays = Vec::new();
            for column in &self.columns {
                let side = usize::from(column.location == Location::Cells);
                let of_step = column.offsets.as_ref().map_or(Ok(starts[side]), |offsets| offsets.at(step))?;
                let first = of_step.saturating_add(spans[side].start - starts[side]);
                arrays.push(column.stored(first..first.saturating_add(spans[side].len()))?);
            }
            let [points, cells, references] = spans;
            let extent = Extent { piece, points, cells, references };
            let key = hash(&extent);
            let root = Rc::clone(&self.root);
            let fill = Box::new(move |piece: &mut Piece| extent.fill(&root, piece));
            parts.push(Part { key, blocks: Vec::new(), fill, arrays });
        }
        Ok(parts)
    }
}

impl Column {
    fn stored(&self, rows: Range<usize>) -> Result<Stored> {
        ensure!(rows.end <= self.rows, "{} has {} rows, expected at least {}", self.array.path, self.rows, rows.end);
        let array = Arc::clone(&self.array);
        Ok(Stored {
            name: self.name.clone(),
            location: self.location,
            components: &[],
            is_integer: array.is_integer(),
            size: array.len() / self.rows.max(1) * rows.len(),
            key: hash(&rows),
            load: Arc::new(move || array.rows(rows.clone())),
        })
    }
}

impl Extent {
    fn fill(&self, root: &Group, piece: &mut Piece) -> Result<()> {
        let points = root.array("Points")?.rows(self.points.clone())?;
        ensure!(points.len() == 3 * self.points.len(), "Points has not three columns");
        piece.add_points(numbers::triples(points));
        if self.cells.is_empty() {
            return Ok(());
        }
        let types = numbers::indices(&root.array("Types")?.sized_rows(self.cells.clone())?).at(|| "Types")?;
        let nodes = numbers::indices(&root.array("Connectivity")?.sized_rows(self.references.clone())?);
        let ends = numbers::indices(&self.ends(root, "Offsets", &self.cells)?).at(|| "Offsets")?;
        let lists = Lists::new(nodes.at(|| "Connectivity")?, ends).at(|| "Offsets")?;
        piece.add_cells(types, lists, || self.face_streams(root))
    }

    /// The offsets at which these `rows` end. Each piece has one offset more than it has rows, a leading zero.
    fn ends(&self, root: &Group, name: &str, rows: &Range<usize>) -> Result<Vec<f64>> {
        let [start, end] = [rows.start, rows.end].map(|row| row.saturating_add(self.piece + 1));
        root.array(name)?.sized_rows(start..end)
    }

    fn cut<'a>(&self, items: &'a [f64], root: &Group, name: &str, rows: &Range<usize>) -> Result<Vec<&'a [f64]>> {
        numbers::cut(items, &self.ends(root, name, rows)?).at(|| name)
    }

    fn face_streams(&self, root: &Group) -> Result<Vec<Vec<f64>>> {
        let span = |name: &str| Counts::read(root, name)?.span(self.piece);
        let nodes = root.array("FaceConnectivity")?.sized_rows(span("NumberOfFaceConnectivityIds")?)?;
        let faces = self.cut(&nodes, root, "FaceOffsets", &span("NumberOfFaces")?)?;
        let listed = root.array("PolyhedronToFaces")?.sized_rows(span("NumberOfPolyhedronToFaceIds")?)?;
        cell_types::face_streams(self.cut(&listed, root, "PolyhedronOffsets", &self.cells)?, &faces)
    }
}
