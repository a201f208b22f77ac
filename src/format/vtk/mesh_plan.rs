//! The arrays of a mesh: its cells, its groups and its fields.

use std::sync::Arc;

use super::cell_types;
use super::groups::Membership;
use super::numbers::Kind;
use super::plan::{Dialect, Owner, Place, Plan};
use crate::base::report::Report;
use crate::field::{Field, Location, Snapshot, Support};
use crate::format::record::Record;
use crate::mesh::Mesh;

/// `snapshot` holds fields on nodes and on cells only.
pub(super) fn plan<'a>(mesh: &'a Mesh, snapshot: &Snapshot, dialect: Dialect, report: &Report) -> Plan<'a> {
    let mut plan = Plan::new(mesh.nodes.len(), mesh.cells.len(), dialect);
    add_geometry(&mut plan, mesh);
    add_groups(&mut plan, Place::PointData, Membership::of_nodes(mesh), report);
    add_groups(&mut plan, Place::CellData, Membership::of_cells(mesh), report);
    if let Some(numbers) = &mesh.cell_labels.numbers {
        let entry = plan.array(Place::CellData, "MAILLE", Kind::I32, 1, Vec::new());
        plan.task(1, move |_, _, sink| sink.indices(entry, 0, numbers));
    }
    let place = |field: &Field| if field.location == Location::Nodes { Place::PointData } else { Place::CellData };
    let split = plan.split(snapshot, mesh.lies_in_xy_plane(), place, report);
    for (rank, ((field, step), arrays)) in snapshot.steps.iter().zip(&split).enumerate() {
        plan.owner = Owner::Field(rank);
        let count = if field.location == Location::Nodes { plan.points } else { plan.cells };
        let all = || Arc::new(Support::plain(field.location, (0..count as u32).collect()));
        let whole = if step.support.entities().len() == count { Arc::clone(&step.support) } else { all() };
        plan.add_field(place(field), field, step, &whole, arrays);
    }
    plan.add_record(Record::new(mesh), snapshot, split, place);
    plan
}

fn add_geometry<'a>(plan: &mut Plan<'a>, Mesh { nodes, cells, .. }: &'a Mesh) {
    let [points, connectivity, offsets, types] = plan.geometry(cells.connectivity().len());
    plan.stretches(nodes.len(), move |_, range, sink| sink.reals(points, 3 * range.start, nodes[range].as_flattened()));
    let has_older_wedges = plan.dialect.has_older_wedges;
    let order = move |kind| cell_types::written_order(kind, has_older_wedges);
    let is_reordered = cells.counts().iter().any(|(kind, _)| order(*kind).is_some());
    plan.stretches(cells.len(), move |buffers, range, sink| {
        let first = cells.start(range.start);
        let mut nodes = &cells.connectivity()[first..cells.start(range.end)];
        if is_reordered {
            let sorted = &mut buffers.integers[0];
            sorted.clear();
            for cell in range.start as u32..range.end as u32 {
                match order(cells.kind(cell)) {
                    Some(order) => sorted.extend(order.iter().map(|&rank| cells.nodes(cell)[rank])),
                    None => sorted.extend(cells.nodes(cell)),
                }
            }
            nodes = sorted;
        }
        sink.indices(connectivity, first, nodes)?;
        sink.integers(offsets, range.start, range.clone().map(|cell| cells.start(cell + 1)))?;
        sink.integers(types, range.start, cells.kinds()[range].iter().map(|&kind| cell_types::code(kind).into()))
    });
    if cells.has_polyhedra() {
        let mut stream = Vec::new();
        let mut ends = Vec::new();
        for cell in 0..cells.len() as u32 {
            let count = cells.faces(cell).count();
            stream.extend((count > 0).then_some(count as f64));
            stream.extend(
                cells
                    .faces(cell)
                    .flat_map(|face| std::iter::once(face.len() as f64).chain(face.iter().map(|&node| node.into()))),
            );
            ends.push(if count > 0 { stream.len() as f64 } else { -1.0 });
        }
        plan.constant(Place::Cells, "faces", Kind::I64, stream);
        plan.constant(Place::Cells, "faceoffsets", Kind::I64, ends);
    }
}

fn add_groups<'a>(plan: &mut Plan<'a>, place: Place, membership: Membership<'a>, report: &Report) {
    let arrays = membership.declare(plan, place, Kind::I32, report);
    plan.stretches(membership.families().len(), move |_, range, sink| {
        arrays.write(range.start, &membership.families()[range], sink)
    });
}
