//! A plan as a legacy `.vtk` file, through `vtkio`. The whole file is held in memory.

use std::fs::File;
use std::io::Write;

use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, FieldArray, IOBuffer, UnstructuredGridPiece, Version,
    VertexNumbers, Vtk,
};

use super::numbers::Kind;
use super::plan::Place;
use super::spool::Spool;
use crate::base::error::{Result, ensure, error};

pub(super) fn write(spool: &Spool, mut file: &File, is_ascii: bool) -> Result<()> {
    let arrays = |place: Place| {
        let entries = spool.plan.entries.iter().enumerate().filter(|(_, entry)| entry.place == place);
        let array = entries.map(|(index, entry)| {
            Ok(FieldArray {
                name: escape(&entry.name),
                elem: entry.width as u32,
                data: buffer(entry.kind, spool.values(index)?),
            })
        });
        array.collect::<Result<Vec<_>>>()
    };
    let attributes = |place: Place| {
        let data_array = arrays(place)?;
        Result::<_>::Ok(Vec::from_iter(
            (!data_array.is_empty()).then(|| Attribute::Field { name: "FieldData".to_owned(), data_array }),
        ))
    };
    let data = Attributes { point: attributes(Place::PointData)?, cell: attributes(Place::CellData)? };
    let piece = UnstructuredGridPiece { points: arrays(Place::Points)?.remove(0).data, cells: cells(spool)?, data };
    let grid = encode(piece.into(), is_ascii)?;
    // vtkio cannot give a grid field data, so it writes that as a file of its own, and we splice it in.
    let field =
        encode(DataSet::Field { name: "FieldData".to_owned(), data_array: arrays(Place::FieldData)? }, is_ascii)?;
    let find = |bytes: &[u8], word: &str| {
        memchr::memmem::find(bytes, word.as_bytes()).ok_or_else(|| error!("vtkio wrote no {word}"))
    };
    let (head, body) = grid.split_at(find(&grid, "POINTS ")?);
    for bytes in &[head, &field[find(&field, "FIELD ")?..], body] {
        file.write_all(bytes)?;
    }
    Ok(())
}

/// VTK reads vtkio's binary output only as big-endian 4.2.
fn encode(data: DataSet, is_ascii: bool) -> Result<Vec<u8>> {
    let vtk = Vtk {
        version: Version::new_legacy(4, 2),
        title: "souspoint".to_owned(),
        byte_order: ByteOrder::BigEndian,
        data,
        file_path: None,
    };
    let mut text = String::new();
    let mut bytes = Vec::new();
    if is_ascii { vtk.write_legacy_ascii(&mut text) } else { vtk.write_legacy(&mut bytes) }
        .map_err(|problem| error!("{problem}"))?;
    Ok(if is_ascii { text.into_bytes() } else { bytes })
}

/// Names end at a blank, so VTK writes those as `%20`.
fn escape(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"%\"".contains(&byte);
    name.bytes()
        .map(|byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect()
}

/// The size of a `long` depends on who reads it, so integers are `int` or else `double`.
fn buffer(kind: Kind, values: Vec<f64>) -> IOBuffer {
    match kind {
        Kind::U8 => IOBuffer::U8(values.into_iter().map(|value| value as u8).collect()),
        Kind::F32 => IOBuffer::F32(values.into_iter().map(|value| value as f32).collect()),
        _ if kind.is_integer() && values.iter().all(|&value| f64::from(value as i32) == value) => {
            IOBuffer::I32(values.into_iter().map(|value| value as i32).collect())
        }
        _ => IOBuffer::F64(values),
    }
}

fn cells(spool: &Spool) -> Result<Cells> {
    let nodes = spool.of_cells("connectivity")?;
    let faces = spool.of_cells("faces")?;
    let face_ends = spool.of_cells("faceoffsets")?;
    let mut vertices = Vec::new();
    let mut start = 0;
    let mut face_start = 0;
    for (cell, end) in spool.of_cells("offsets")?.into_iter().enumerate() {
        let mut listed = &nodes[std::mem::replace(&mut start, end as usize)..end as usize];
        if let Some(&end) = face_ends.get(cell).filter(|end| **end >= 0.0) {
            listed = &faces[std::mem::replace(&mut face_start, end as usize)..end as usize];
        }
        vertices.push(listed.len() as u32);
        vertices.extend(listed.iter().map(|&node| node as u32));
    }
    ensure!(vertices.len() <= i32::MAX as usize, "there are too many cells for a legacy file; write a .vtu");
    let kind = |code: f64| {
        <CellType as num_traits::FromPrimitive>::from_f64(code)
            .ok_or_else(|| error!("vtkio cannot write VTK's cell type {code}; write a .vtu"))
    };
    let types: Vec<CellType> = spool.of_cells("types")?.into_iter().map(kind).collect::<Result<_>>()?;
    Ok(Cells { cell_verts: VertexNumbers::Legacy { num_cells: types.len() as u32, vertices }, types })
}
