//! A mesh or a cloud, with all its steps, as one VTKHDF file of one piece.

use std::path::Path;

use super::ROOT;
use crate::base::error::Result;
use crate::format::hdf5::Attribute::{Integer, Word};
use crate::format::hdf5::{NewFile, NewGroup};
use crate::format::output::{Outputs, folder_of};
use crate::format::vtk::numbers::Kind;
use crate::format::vtk::plan::{Entry, Place, Plan};
use crate::format::vtk::rounds::Rounds;
use crate::format::vtk::spool::Spool;
use crate::format::vtk::tables::{Shelf, Table};

/// An array of point or cell data, with a block of rows for each round.
struct Column {
    entry: usize,
    tuples: usize,
    table: Table,
}

pub(in crate::format::vtk) fn write(
    outputs: &mut Outputs,
    path: &Path,
    rounds: &Rounds,
    is_compressed: bool,
) -> Result<()> {
    let report = outputs.report;
    outputs.write(path, |_, temporary| {
        let plan = rounds.plan(0);
        let file = NewFile::create(temporary)?;
        let root = file.root().group(ROOT, &[("Type", Word("UnstructuredGrid"))])?;
        let has_polyhedra = plan.of_cells("faces").is_some();
        root.set_integers("Version", &[2, if has_polyhedra { 5 } else { 0 }])?;
        let steps = (!rounds.times.is_empty()).then(|| write_steps(&root, rounds, has_polyhedra)).transpose()?;

        let mut columns = Vec::new();
        for place in [Place::PointData, Place::CellData] {
            let group = root.group(&format!("{place:?}"), &[])?;
            let offsets = steps.as_ref().map(|steps| steps.group(&format!("{place:?}Offsets"), &[])).transpose()?;
            for entry in (0..plan.entries.len()).filter(|&entry| plan.entries[entry].place == place) {
                columns.push(column(&plan, entry, rounds, Shelf { group: &group, is_compressed }, offsets.as_ref())?);
            }
        }
        rounds.run(folder_of(temporary), report, |round, spool| {
            if round == 0 {
                write_mesh(Shelf { group: &root, is_compressed }, spool)?;
                let group = root.group("FieldData", &[])?;
                let lists = plain(&group).field_data(spool, &rounds.record(&plan))?;
                steps.as_ref().map_or(Ok(()), |steps| repeat_field_data(steps, &lists, rounds.frames()))?;
            }
            columns.iter().try_for_each(|column| column.table.copy(round * column.tuples, spool, column.entry))
        })?;
        file.close()
    })
}

fn plain(group: &NewGroup) -> Shelf<'_> {
    Shelf { group, is_compressed: false }
}

/// Every step has the one piece of the one mesh.
fn write_steps(root: &NewGroup, rounds: &Rounds, has_polyhedra: bool) -> Result<NewGroup> {
    let count = rounds.frames();
    let steps = root.group("Steps", &[("NSteps", Integer(count as i64))])?;
    plain(&steps).list("Values", Kind::F64, &rounds.times)?;
    plain(&steps).list("NumberOfParts", Kind::I64, &vec![1.0; count])?;
    let mut offsets = vec!["PartOffsets", "PointOffsets", "CellOffsets", "ConnectivityIdOffsets"];
    if has_polyhedra {
        offsets.extend(["FaceConnectivityOffsets", "FaceOffsetsOffsets", "PolyhedronToFaceIdOffsets"]);
    }
    for name in offsets {
        plain(&steps).list(name, Kind::I64, &vec![0.0; count])?;
    }
    Ok(steps)
}

/// Every array must be in every frame, so those where its field has no step share one more block, of NaN.
fn column(plan: &Plan, entry: usize, rounds: &Rounds, shelf: Shelf, offsets: Option<&NewGroup>) -> Result<Column> {
    let Entry { name, kind, width, values, owner, .. } = &plan.entries[entry];
    let tuples = values / width;
    let filled = rounds.count(*owner);
    let shown: Vec<usize> = (0..rounds.frames()).map(|frame| rounds.shown(*owner, frame).unwrap_or(filled)).collect();
    let has_gap = shown.contains(&filled);
    let table = shelf.table(name, *kind, (filled + usize::from(has_gap)) * tuples, *width)?;
    if has_gap {
        table.fill(filled * tuples, tuples, |start, end| Ok(vec![f64::NAN; end - start]))?;
    }
    if let Some(offsets) = offsets {
        let starts: Vec<f64> = shown.iter().map(|block| (block * tuples) as f64).collect();
        plain(offsets).list(name, Kind::I64, &starts)?;
    }
    Ok(Column { entry, tuples, table })
}

fn repeat_field_data(steps: &NewGroup, lists: &[(String, usize)], frames: usize) -> Result<()> {
    let offsets = steps.group("FieldDataOffsets", &[])?;
    let sizes = steps.group("FieldDataSizes", &[])?;
    for (name, size) in lists {
        plain(&offsets).list(name, Kind::I64, &vec![0.0; frames])?;
        plain(&sizes).table(name, Kind::I64, frames, 2)?.write(0, &[1.0, *size as f64].repeat(frames))?;
    }
    Ok(())
}

fn write_mesh(shelf: Shelf, spool: &Spool) -> Result<()> {
    let plan = spool.plan;
    shelf.list("NumberOfPoints", Kind::I64, &[plan.points as f64])?;
    shelf.list("NumberOfCells", Kind::I64, &[plan.cells as f64])?;
    for (index, entry) in plan.entries.iter().enumerate() {
        let (name, leading_zeros) = match (entry.place, entry.name.as_str()) {
            (Place::Points, _) => ("Points", 0),
            (Place::Cells, "types") => ("Types", 0),
            (Place::Cells, "offsets") => ("Offsets", 1),
            (Place::Cells, "connectivity") => {
                shelf.list("NumberOfConnectivityIds", Kind::I64, &[entry.values as f64])?;
                ("Connectivity", 0)
            }
            _ => continue,
        };
        let table = shelf.table(name, entry.kind, leading_zeros + entry.values / entry.width, entry.width)?;
        table.write(0, &vec![0.0; leading_zeros])?;
        table.copy(leading_zeros, spool, index)?;
    }
    if plan.of_cells("faces").is_some() {
        write_faces(shelf, &spool.of_cells("faces")?, &spool.of_cells("faceoffsets")?)?;
    }
    Ok(())
}

/// `stream` has each polyhedron's count of faces, then each face's size and nodes. Other cells have -1 in `ends`.
fn write_faces(shelf: Shelf, stream: &[f64], ends: &[f64]) -> Result<()> {
    let mut nodes = Vec::new();
    let mut face_ends = vec![0.0];
    let mut cell_ends = vec![0.0];
    let mut next = 0;
    for &end in ends {
        next += usize::from(end >= 0.0);
        while (next as f64) < end {
            let size = stream[next] as usize;
            nodes.extend_from_slice(&stream[next + 1..][..size]);
            face_ends.push(nodes.len() as f64);
            next += 1 + size;
        }
        cell_ends.push(face_ends.len() as f64 - 1.0);
    }
    let faces: Vec<f64> = (0..face_ends.len() - 1).map(|face| face as f64).collect();
    for (name, values) in [
        ("NumberOfFaces", &[faces.len() as f64][..]),
        ("NumberOfPolyhedronToFaceIds", &[faces.len() as f64]),
        ("NumberOfFaceConnectivityIds", &[nodes.len() as f64]),
        ("FaceConnectivity", &nodes),
        ("FaceOffsets", &face_ends),
        ("PolyhedronToFaces", &faces),
        ("PolyhedronOffsets", &cell_ends),
    ] {
        shelf.list(name, Kind::I64, values)?;
    }
    Ok(())
}
