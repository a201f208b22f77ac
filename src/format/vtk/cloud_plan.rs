//! The arrays of a cloud: a vertex for each row, or the solid pieces that the row stands for.

use std::sync::Arc;

use super::cell_types;
use super::groups::{GroupArrays, Membership};
use super::numbers::Kind;
use super::plan::{Buffers, Dialect, Owner, Place, Plan};
use super::sink::Sink;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::cloud::{Cloud, Division, Nodal, Placer, Solid};
use crate::element::CellType;
use crate::field::{Field, Label, Snapshot, Step, Support};
use crate::format::arrays::{self, Array};
use crate::format::record::Record;

/// The integer arrays that say which row a vertex or a piece is, and which groups its cell is in.
pub(super) struct Labels<'a> {
    placer: &'a Placer,
    support: &'a Support,
    /// The highest POINT, SOUS_POINT, LAYER, SECTOR and FIBRE; zero for those that no row has.
    most: [usize; 5],
    membership: Membership<'a>,
}

/// The entries of a plan that hold [`Labels`].
struct LabelArrays {
    cells: usize,
    numbers: Vec<NumberArray>,
    groups: GroupArrays,
}

#[derive(Clone, Copy)]
struct NumberArray {
    entry: usize,
    /// Among the five [`numbers`].
    rank: usize,
}

impl<'a> Labels<'a> {
    pub fn new(placer: &'a Placer, support: &'a Support) -> Self {
        let mut most = [0; 5];
        let mut last = None;
        for (part, cells) in support.runs(support.entities()) {
            let layout = &support.parts()[part].layout;
            let is_plain = layout.sub_points == 1 && placer.model.elements.is_empty();
            for &cell in &cells[..if is_plain { 1 } else { cells.len() }] {
                let division = placer.division(cell, layout);
                if last.replace((part, division)) != last {
                    let highest =
                        numbers(division, Label { point: layout.points - 1, sub_point: layout.sub_points - 1 });
                    most = std::array::from_fn(|k| most[k].max(highest[k]));
                }
            }
        }
        Self { placer, support, most, membership: Membership::of_cells(&placer.mesh) }
    }

    fn declare(&self, plan: &mut Plan, place: Place, report: &Report) -> LabelArrays {
        let cells = plan.array(place, "MAILLE", Kind::I32, 1, Vec::new());
        let mut numbers = Vec::new();
        for (rank, name) in ["POINT", "SOUS_POINT"].into_iter().chain(Division::NAMES).enumerate() {
            if self.most[rank] > 0 {
                let kind = if self.most[rank] <= i16::MAX as usize { Kind::I16 } else { Kind::I32 };
                numbers.push(NumberArray { entry: plan.array(place, name, kind, 1, Vec::new()), rank });
            }
        }
        let groups = self.membership.declare(plan, place, self.membership.compact_kind(), report);
        LabelArrays { cells, numbers, groups }
    }

    /// With `solid`, a tuple for each piece instead of each row.
    fn write(
        &self,
        arrays: &LabelArrays,
        cells: &[u32],
        first: usize,
        solid: Option<&Solid>,
        buffers: &mut Buffers,
        sink: &mut Sink,
    ) -> Result<()> {
        let Buffers { integers: [cell_numbers, columns @ ..], families, .. } = buffers;
        for column in columns.iter_mut().chain([&mut *cell_numbers, &mut *families]) {
            column.clear();
        }
        for (part, run) in self.support.runs(cells) {
            let layout = &self.support.parts()[part].layout;
            let division = |cell: &u32| self.placer.division(*cell, layout);
            // Cells that are divided alike repeat their labels.
            for alike in run.chunk_by(|a, b| solid.is_none() && division(a) == division(b)) {
                let mut labels: Vec<Label> = layout.labels().collect();
                if let Some(solid) = solid {
                    labels = solid.pattern(alike[0]).pieces.iter().map(|piece| labels[piece.row]).collect();
                }
                let division = division(&alike[0]);
                for &NumberArray { rank, .. } in &arrays.numbers {
                    let of_cell = labels.iter().map(|&label| numbers(division, label)[rank] as u32);
                    extend_repeating(&mut columns[rank], of_cell, alike.len());
                }
                for &cell in alike {
                    cell_numbers.extend(std::iter::repeat_n(self.placer.mesh.cell_labels.number(cell), labels.len()));
                    if let Some(&family) = self.membership.families().get(cell as usize) {
                        families.extend(std::iter::repeat_n(family, labels.len()));
                    }
                }
            }
        }
        arrays.groups.write(first, families, sink)?;
        sink.indices(arrays.cells, first, cell_numbers)?;
        for array in &arrays.numbers {
            sink.indices(array.entry, first, &columns[array.rank])?;
        }
        Ok(())
    }
}

/// Each copy doubles what is there, so that a short pattern takes few.
fn extend_repeating(column: &mut Vec<u32>, pattern: impl ExactSizeIterator<Item = u32>, times: usize) {
    let start = column.len();
    let end = start + times * pattern.len();
    column.extend(pattern);
    while column.len() < end {
        let copied = (column.len() - start).min(end - column.len());
        column.extend_from_within(start..start + copied);
    }
}

fn numbers(division: Division, Label { point, sub_point }: Label) -> [usize; 5] {
    let [layer, sector, fibre] = division.numbers(sub_point);
    [point + 1, sub_point + 1, layer, sector, fibre]
}

fn record(placer: &Placer) -> Record {
    Record { dimension: 3, ..Record::new(&placer.mesh) }
}

pub(super) fn vertices<'a>(
    labels: &'a Labels,
    cloud: &'a Cloud,
    snapshot: &Snapshot,
    dialect: Dialect,
    report: &Report,
) -> Plan<'a> {
    let placer = labels.placer;
    let support = &cloud.support;
    let mut plan = Plan::new(support.rows(), support.rows(), dialect);
    let [points, connectivity, offsets, types] = plan.geometry(support.rows());
    let entries = labels.declare(&mut plan, Place::PointData, report);
    plan.task(support.batches().len(), move |buffers, batch, sink| {
        let cells = support.batch(batch);
        let rows = support.batches()[batch].rows.clone();
        placer.positions(support, cells, &mut buffers.points);
        sink.reals(points, 3 * rows.start, buffers.points.as_flattened())?;
        labels.write(&entries, cells, rows.start, None, buffers, sink)?;
        sink.integers(connectivity, rows.start, rows.clone())?;
        sink.integers(offsets, rows.start, rows.start + 1..rows.end + 1)?;
        sink.integers(types, rows.start, rows.map(|_| 1))
    });
    let split = plan.split(snapshot, placer.mesh.lies_in_xy_plane(), |_| Place::PointData, report);
    for (rank, ((field, step), arrays)) in snapshot.steps.iter().zip(&split).enumerate() {
        plan.owner = Owner::Field(rank);
        plan.add_field(Place::PointData, field, step, support, arrays);
    }
    plan.add_record(record(placer), snapshot, split, |_| Place::PointData);
    plan
}

/// How many pieces and corners come before a batch.
#[derive(Clone, Copy, Default)]
struct Start {
    piece: usize,
    corner: usize,
}

/// A cloud as solid pieces, with where each batch starts, and then where the last one ends.
#[derive(Clone)]
struct Drawing<'a> {
    solid: &'a Solid,
    cloud: &'a Cloud,
    starts: Arc<[Start]>,
}

/// Values are cell data. Displacements are also point data, for Warp By Vector.
pub(super) fn pieces<'a>(
    labels: &'a Labels,
    solid: &'a Solid,
    cloud: &'a Cloud,
    snapshot: &Snapshot,
    dialect: Dialect,
    report: &Report,
) -> Plan<'a> {
    let placer = labels.placer;
    let is_plane = placer.mesh.lies_in_xy_plane();
    let drawing = Drawing::new(solid, cloud);
    let end = drawing.starts[drawing.batches()];
    let mut plan = Plan::new(end.corner, end.piece, dialect);
    drawing.clone().add_geometry(&mut plan, labels, report);

    let split = plan.split(snapshot, is_plane, |_| Place::CellData, report);
    for (rank, ((field, step), arrays)) in snapshot.steps.iter().zip(&split).enumerate() {
        plan.owner = Owner::Field(rank);
        drawing.clone().add_values(&mut plan, step, arrays);
        if let Some(motion) = cloud.motions.iter().find(|motion| motion.name == field.name)
            && let Some(step) = motion.steps.iter().find(|other| other.stamp == step.stamp)
        {
            drawing.clone().add_motion(&mut plan, placer, motion, step, &arrays::split(motion, is_plane)[..1]);
        }
    }
    plan.add_record(record(placer), snapshot, split, |_| Place::CellData);
    plan
}

impl<'a> Drawing<'a> {
    fn new(solid: &'a Solid, cloud: &'a Cloud) -> Self {
        let mut next = Start::default();
        let mut starts = vec![next];
        for batch in 0..cloud.support.batches().len() {
            for &cell in cloud.support.batch(batch) {
                let pattern = solid.pattern(cell);
                next.piece += pattern.pieces.len();
                next.corner += pattern.corners.len();
            }
            starts.push(next);
        }
        Self { solid, cloud, starts: starts.into() }
    }

    fn batches(&self) -> usize {
        self.starts.len() - 1
    }

    fn add_geometry(self, plan: &mut Plan<'a>, labels: &'a Labels, report: &Report) {
        let [points, connectivity, offsets, types] = plan.geometry(plan.points);
        let entries = labels.declare(plan, Place::CellData, report);
        let has_older_wedges = plan.dialect.has_older_wedges;
        plan.task(self.batches(), move |buffers, batch, sink| {
            let cells = self.cloud.support.batch(batch);
            let Start { piece, corner } = self.starts[batch];
            self.solid.positions(cells, &mut buffers.points);
            sink.reals(points, 3 * corner, buffers.points.as_flattened())?;

            let pieces = cells.iter().flat_map(|&cell| &self.solid.pattern(cell).pieces);
            let kinds: Vec<CellType> = pieces.map(|piece| piece.kind).collect();
            let mut corners: Vec<usize> = Vec::with_capacity(buffers.points.len());
            for &kind in &kinds {
                let first = corner + corners.len();
                match cell_types::written_order(kind, has_older_wedges) {
                    Some(order) => corners.extend(order.iter().map(|rank| first + rank)),
                    None => corners.extend(first..first + kind.node_count()),
                }
            }
            sink.integers(connectivity, corner, corners.into_iter())?;
            sink.integers(types, piece, kinds.iter().map(|&kind| cell_types::code(kind).into()))?;
            let mut end = corner;
            let ends = kinds.iter().map(|kind| {
                end += kind.node_count();
                end
            });
            sink.integers(offsets, piece, ends)?;
            labels.write(&entries, cells, piece, Some(self.solid), buffers, sink)
        });
    }

    fn add_values(self, plan: &mut Plan<'a>, step: &Step, arrays: &[Array]) {
        let entries = plan.declare(Place::CellData, arrays, false);
        let step = step.spread(&self.cloud.support);
        plan.opened_task(self.batches(), move || {
            let reader = step.open()?;
            let entries = entries.clone();
            let Self { solid, cloud, starts } = self.clone();
            Ok(move |Buffers { values, picked, .. }: &mut Buffers, batch: usize, sink: &mut Sink| {
                let cells = cloud.support.batch(batch);
                let rows = reader.read(cells)?;
                let width = reader.width;
                let mut start = 0;
                values.clear();
                for (cell, layout) in cloud.support.layouts(cells) {
                    for piece in &solid.pattern(cell).pieces {
                        values.extend_from_slice(&rows[(start + piece.row) * width..][..width]);
                    }
                    start += layout.rows();
                }
                sink.rows(&entries, starts[batch].piece, values, width, picked)
            })
        });
    }

    fn add_motion(self, plan: &mut Plan<'a>, placer: &'a Placer, motion: &'a Field, step: &'a Step, arrays: &[Array]) {
        let entries = plan.declare(Place::PointData, arrays, false);
        plan.opened_task(self.batches(), move || {
            let nodal = Nodal::load(&placer.mesh, motion, step)?;
            let entries = entries.clone();
            let Self { solid, cloud, starts } = self.clone();
            Ok(move |Buffers { values, picked, .. }: &mut Buffers, batch: usize, sink: &mut Sink| {
                solid.motions(&nodal, cloud.support.batch(batch), values);
                sink.rows(&entries, starts[batch].corner, values, nodal.width, picked)
            })
        });
    }
}
