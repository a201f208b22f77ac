//! The arrays of a cloud: a vertex for each row, or the solid pieces that the row stands for.

use std::sync::Arc;

use super::cell_types;
use super::groups::{GroupArrays, Membership};
use super::numbers::Kind;
use super::plan::{Buffers, Place, Plan, Sink};
use crate::base::error::Result;
use crate::base::report::Report;
use crate::cloud::{Cloud, Division, Nodal, Placer, Solid};
use crate::element::CellType;
use crate::field::{Label, Layout, Snapshot, Support};
use crate::format::arrays::{self, Record};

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
    /// Each entry with its position among MAILLE and the five others.
    numbers: Vec<(usize, usize)>,
    groups: GroupArrays,
}

impl<'a> Labels<'a> {
    pub fn new(placer: &'a Placer, support: &'a Support) -> Self {
        let (mut most, mut last) = ([0; 5], None);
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
        let names = ["MAILLE", "POINT", "SOUS_POINT"].into_iter().chain(Division::NAMES).enumerate();
        let present = names.zip([usize::MAX].into_iter().chain(self.most)).filter(|(_, most)| *most > 0);
        let kind = |most: usize| if most <= i16::MAX as usize { Kind::I16 } else { Kind::I32 };
        let numbers =
            present.map(|((k, name), most)| (plan.array(place, name, kind(most), 1, Vec::new()), k)).collect();
        let groups = self.membership.declare(plan, place, self.membership.compact_kind(), report);
        LabelArrays { numbers, groups }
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
        let entries = &arrays.numbers;
        let Buffers { integers: columns, families, .. } = buffers;
        families.clear();
        columns.iter_mut().for_each(Vec::clear);
        let (mut last, mut size): (Option<(*const Layout, Division)>, usize) = (None, 0);
        for (cell, layout) in self.support.layouts(cells) {
            let division = self.placer.division(cell, layout);
            if last.replace((layout, division)) == last && solid.is_none() {
                // A cell like the one before repeats its labels.
                entries[1..].iter().for_each(|&(_, k)| columns[k].extend_from_within(columns[0].len() - size..));
            } else {
                let mut labels: Vec<Label> = layout.labels().collect();
                if let Some(solid) = solid {
                    labels = solid.pattern(cell).pieces.iter().map(|(row, _)| labels[*row]).collect();
                }
                size = labels.len();
                entries[1..].iter().for_each(|&(_, k)| {
                    columns[k].extend(labels.iter().map(|&label| numbers(division, label)[k - 1] as u32))
                });
            }
            columns[0].extend(std::iter::repeat_n(self.placer.mesh.cell_labels.number(cell), size));
            if let Some(&family) = self.membership.families().get(cell as usize) {
                families.extend(std::iter::repeat_n(family, size));
            }
        }
        arrays.groups.write(first, families, sink)?;
        entries.iter().try_for_each(|&(entry, k)| sink.indices(entry, first, &columns[k]))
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
    real: Kind,
    report: &Report,
) -> Plan<'a> {
    let (placer, support) = (labels.placer, &cloud.support);
    let mut plan = Plan::new(support.rows(), support.rows(), real);
    let [points, connectivity, offsets, types] = plan.geometry(support.rows());
    let entries = labels.declare(&mut plan, Place::PointData, report);
    plan.task(support.batches().len(), move |buffers, batch, sink| {
        let (cells, first) = (support.batch(batch), support.batches()[batch].rows.start);
        placer.positions(support, cells, &mut buffers.points);
        sink.reals(points, 3 * first, buffers.points.as_flattened())?;
        labels.write(&entries, cells, first, None, buffers, sink)
    });
    plan.stretches(support.rows(), move |_, rows, sink| {
        sink.integers(connectivity, rows.start, rows.clone())?;
        sink.integers(offsets, rows.start, rows.start + 1..rows.end + 1)?;
        sink.integers(types, rows.start, rows.map(|_| 1))
    });
    let split = plan.split(snapshot, placer.mesh.lies_in_xy_plane(), |_| Place::PointData, report);
    for ((field, step), arrays) in snapshot.steps.iter().zip(&split) {
        plan.add_field(Place::PointData, field, step, support, arrays);
    }
    plan.add_record(record(placer), snapshot, split, |_| Place::PointData);
    plan
}

/// Values are cell data. Displacements are also point data, for Warp By Vector.
pub(super) fn pieces<'a>(
    labels: &'a Labels,
    solid: &'a Solid,
    cloud: &'a Cloud,
    snapshot: &Snapshot,
    real: Kind,
    report: &Report,
) -> Plan<'a> {
    let (placer, support, is_plane) = (labels.placer, &*cloud.support, labels.placer.mesh.lies_in_xy_plane());
    let (mut firsts, batches) = (vec![(0, 0)], support.batches().len());
    for batch in 0..batches {
        let patterns = support.batch(batch).iter().map(|&cell| solid.pattern(cell));
        firsts.push(patterns.fold(firsts[batch], |(piece, corner), pattern| {
            (piece + pattern.pieces.len(), corner + pattern.corners.len())
        }));
    }
    let (mut plan, firsts) = (Plan::new(firsts[batches].1, firsts[batches].0, real), Arc::new(firsts));
    let [points, connectivity, offsets, types] = plan.geometry(plan.points);
    let (entries, starts) = (labels.declare(&mut plan, Place::CellData, report), Arc::clone(&firsts));
    plan.task(batches, move |buffers, batch, sink| {
        let (cells, (piece, mut corner)) = (support.batch(batch), starts[batch]);
        solid.positions(cells, &mut buffers.points);
        sink.reals(points, 3 * corner, buffers.points.as_flattened())?;
        sink.integers(connectivity, corner, corner..starts[batch + 1].1)?;
        let kinds: Vec<_> = cells.iter().flat_map(|&cell| &solid.pattern(cell).pieces).map(|(_, kind)| *kind).collect();
        sink.integers(types, piece, kinds.iter().map(|&kind| cell_types::code(kind).into()))?;
        let end = |kind: &CellType| {
            corner += kind.node_count();
            corner
        };
        sink.integers(offsets, piece, kinds.iter().map(end))?;
        labels.write(&entries, cells, piece, Some(solid), buffers, sink)
    });

    let split = plan.split(snapshot, is_plane, |_| Place::CellData, report);
    for ((field, step), arrays) in snapshot.steps.iter().zip(&split) {
        let (entries, starts, spread) =
            (plan.declare(Place::CellData, arrays, false), Arc::clone(&firsts), step.spread(&cloud.support));
        plan.opened_task(batches, move || {
            let (reader, entries, starts) = (spread.open()?, entries.clone(), Arc::clone(&starts));
            Ok(move |Buffers { values, picked, .. }: &mut Buffers, batch: usize, sink: &mut Sink| {
                let (rows, width, mut start) = (reader.read(support.batch(batch))?, reader.width, 0);
                values.clear();
                for (cell, layout) in support.layouts(support.batch(batch)) {
                    values.extend(
                        solid.pattern(cell).pieces.iter().flat_map(|(row, _)| &rows[(start + row) * width..][..width]),
                    );
                    start += layout.rows();
                }
                sink.rows(&entries, starts[batch].0, values, width, picked)
            })
        });
        let motion = cloud.motions.iter().find(|motion| motion.name == field.name);
        let Some((motion, step)) =
            motion.and_then(|motion| Some((motion, motion.steps.iter().find(|other| other.stamp == step.stamp)?)))
        else {
            continue;
        };
        let (entries, starts) =
            (plan.declare(Place::PointData, &arrays::split(motion, is_plane)[..1], false), Arc::clone(&firsts));
        plan.opened_task(batches, move || {
            let (nodal, entries, starts) =
                (Nodal::load(&placer.mesh, motion, step)?, entries.clone(), Arc::clone(&starts));
            Ok(move |Buffers { values, picked, .. }: &mut Buffers, batch: usize, sink: &mut Sink| {
                solid.motions(&nodal, support.batch(batch), values);
                sink.rows(&entries, starts[batch].1, values, nodal.width, picked)
            })
        });
    }
    plan.add_record(record(placer), snapshot, split, |_| Place::CellData);
    plan
}
