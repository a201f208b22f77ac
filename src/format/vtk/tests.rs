//! One triangle, in legacy and XML files: valid, cut short and invalid.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::format::testing::{assert_faults, assert_is_triangle, assert_refused, assert_refused_when_cut, read};

const LEGACY: &str = "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID\n\
                      POINTS 3 double\n1 0 0 0 2 0 0 0 3\nCELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\n\
                      POINT_DATA 3\nSCALARS T float\nLOOKUP_TABLE default\n1 2 3\n";
const XML: &str = "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece NumberOfPoints='3' NumberOfCells='1'>\n\
                   <Points><DataArray type='Float64' NumberOfComponents='3'>1 0 0 0 2 0 0 0 3</DataArray></Points>\n\
                   <Cells><DataArray type='Int32' Name='connectivity'>0 1 2</DataArray>\n\
                   <DataArray type='Int32' Name='offsets'>3</DataArray>\n\
                   <DataArray type='UInt8' Name='types'>5</DataArray></Cells>\n\
                   <PointData><DataArray type='UInt8' Name='T'>1 2 3</DataArray></PointData>\n\
                   </Piece></UnstructuredGrid></VTKFile>";
const VALUES: &str = "Name='T'>1 2 3";

fn sizes(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn appended(data: &[u8]) -> Vec<u8> {
    let head = XML.replace(VALUES, "Name='T' format='appended' offset='0'>").replace("</VTKFile>", "");
    [head.as_bytes(), b"<AppendedData encoding='raw'>_", data, b"</AppendedData></VTKFile>"].concat()
}

/// One block of zlib, which claims to unpack to `size` bytes.
fn compressed(size: u32) -> String {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&[1, 2, 3]).unwrap();
    let block = encoder.finish().unwrap();
    let data = STANDARD.encode(sizes(&[1, size, size, block.len() as u32])) + &STANDARD.encode(block);
    XML.replace(VALUES, &format!("Name='T' format='binary'>{data}"))
        .replace("<VTKFile", "<VTKFile compressor='vtkZLibDataCompressor'")
}

#[test]
fn every_layout_of_a_legacy_file_gives_the_triangle() {
    let newer = LEGACY.replace("CELLS 1 4\n3 0 1 2", "CELLS 2 3\nOFFSETS int\n0 3\nCONNECTIVITY int\n0 1 2");
    let polydata = LEGACY.replace("UNSTRUCTURED_GRID", "POLYDATA").replace("CELLS", "POLYGONS");
    for text in [LEGACY.to_owned(), newer, polydata.replace("CELL_TYPES 1\n5\n", ""), LEGACY.replace('\n', "\r\n")] {
        assert_is_triangle(&read(text.as_bytes()).unwrap());
    }
}

#[test]
fn every_encoding_of_an_xml_file_gives_the_triangle() {
    let raw = [sizes(&[3]), vec![1, 2, 3]].concat();
    let inline = XML.replace(VALUES, &format!("Name='T' format='binary'>{}", STANDARD.encode(&raw)));
    for bytes in [XML.into(), inline.into(), appended(&raw), compressed(3).into()] {
        assert_is_triangle(&read(&bytes).unwrap());
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    assert_refused_when_cut(LEGACY.as_bytes(), b"5\nPOINT_DATA");
    assert_refused(LEGACY.trim_end_matches("3\n").as_bytes(), "cut short");
    assert_refused_when_cut(XML.as_bytes(), b"</VTKFile>");
    assert_refused(&appended(&sizes(&[300])), "cut short");
}

#[test]
fn the_faults_of_a_legacy_file_are_named() {
    let faults = [
        ["ASCII", "TEXT", "expected ASCII or BINARY"],
        ["3 double", "3 real", "line 5: found the type `real`"],
        ["3 0 1 2", "3 0 1 3", "found the point 3, expected one below 3"],
        ["3 0 1 2", "4 0 1 2", "runs outside"],
        ["1\n5", "1\n10", "a TETRA4 has 3 nodes"],
        ["POINT_DATA 3", "POINT_DATA 2", "found data for 2 nodes, expected 3"],
    ];
    assert_faults(LEGACY, &faults);
}

#[test]
fn the_faults_of_an_xml_file_are_named() {
    let faults = [
        ["type='UnstructuredGrid'", "type='ImageData'", "found a VTK ImageData"],
        ["NumberOfPoints='3'", "NumberOfPoints='4'", "Points has 9 values"],
        ["offsets'>3", "offsets'>4", "array offsets: found 4"],
        ["types'>5", "types'>99", "cell type 99"],
        [VALUES, "Name='T'>1 2", "array T has 2 values, expected 3"],
        [VALUES, "Name='T' format='binary'>@@@@", "base64 is damaged"],
        ["</Cells>", "</Cell>", "line 5"],
    ];
    assert_faults(XML, &faults);
    assert_refused(compressed(4).as_bytes(), "does not unpack to its 4 bytes");
}
