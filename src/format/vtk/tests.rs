//! One triangle, in legacy and XML files: valid, cut short and invalid.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::element::CellType;
use crate::format::testing::{
    assert_faults, assert_is_triangle, assert_refused, assert_refused_when_cut, members, read, read_among,
};
use crate::mesh::Volume;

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

/// A legacy file of these points and cells, each of which is a type and its nodes.
fn legacy(points: &[[f64; 3]], cells: &[(u8, Vec<usize>)], data: &str) -> String {
    let mut text =
        format!("# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {} double\n", points.len());
    text.extend(points.iter().map(|[x, y, z]| format!("{x} {y} {z}\n")));
    text += &format!("CELLS {} {}\n", cells.len(), cells.iter().map(|(_, nodes)| 1 + nodes.len()).sum::<usize>());
    for (_, nodes) in cells {
        text.extend([nodes.len()].iter().chain(nodes).map(|number| format!("{number} ")));
    }
    text += &format!("\nCELL_TYPES {}\n", cells.len());
    text.extend(cells.iter().map(|(code, _)| format!("{code}\n")));
    text + data
}

#[test]
fn ghosts_and_hidden_cells_are_left_out_with_their_values() {
    let points: Vec<[f64; 3]> = (0..7).map(|x| [f64::from(x), 0.0, 0.0]).collect();
    let cells: Vec<_> = (0..6).map(|first| (3, vec![first, first + 1])).collect();
    let data = "CELL_DATA 6\nFIELD f 2\nvtkGhostType 1 6 unsigned_char\n1 0 32 16 8 0\nT 1 6 int\n0 1 2 3 4 5\n\
                POINT_DATA 7\nSCALARS mask bit\n0 1 0 1 0 1 0\nSCALARS vtkGhostType char\n0 1 0 0 0 0 2\n";
    let dataset = read(legacy(&points, &cells, data).as_bytes()).unwrap();
    assert_eq!(dataset.mesh.nodes, points[1..5]);
    assert_eq!(dataset.mesh.cells.connectivity(), [0, 1, 2, 3]);
    assert_eq!((dataset.fields.len(), dataset.fields[0].steps[0].load().unwrap()), (1, vec![1.0, 3.0]));
}

#[test]
fn wedges_are_turned_together_so_that_most_are_sound() {
    let [newer, older] = [vec![0, 1, 2, 3, 4, 5], vec![0, 2, 1, 3, 5, 4]].map(|nodes| (13, nodes));
    for cells in [[newer.clone(), newer.clone(), older.clone()], [older.clone(), older, newer]] {
        let mesh = read(legacy(CellType::Penta6.reference_nodes(), &cells, "").as_bytes()).unwrap().mesh;
        assert_eq!(mesh.volumes(), [Volume::Sound, Volume::Sound, Volume::InsideOut]);
    }
}

#[test]
fn a_lagrange_hexahedron_of_either_era_has_its_nodes_in_place() {
    let newer = super::cell_types::order(CellType::Hexa27).unwrap().to_vec();
    let mut older = newer.clone();
    older.swap(18, 19);
    let text = legacy(CellType::Hexa27.reference_nodes(), &[(72, newer), (72, older)], "");
    assert!(read(text.as_bytes()).unwrap().mesh.cells.connectivity().iter().copied().eq((0..27).chain(0..27)));
}

#[test]
fn blocks_become_groups_and_an_image_follows_its_direction() {
    let image = b"<VTKFile type='ImageData'><ImageData Origin='1 0 0' Spacing='2 1 1' Direction='0 -1 0 1 0 0 0 0 1'>\
                  <Piece Extent='3 4 0 0 5 5'/></ImageData></VTKFile>";
    let blocks = "<VTKFile type='vtkMultiBlockDataSet'><vtkMultiBlockDataSet><Block name='all'><DataSet name='none'/>\
                  <DataSet name='rod' file='a.vti'/><DataSet file='b.vtu'/></Block></vtkMultiBlockDataSet></VTKFile>";
    let read = |blocks: &str| read_among(&[("x.vtm", blocks.as_bytes()), ("a.vti", image), ("b.vtu", XML.as_bytes())]);
    let (dataset, _) = read(blocks).unwrap();
    assert_eq!(dataset.mesh.nodes[..2], [[1.0, 6.0, 5.0], [1.0, 8.0, 5.0]]);
    assert_eq!(dataset.mesh.cell_groups.len(), 2);
    assert_eq!(
        [members(&dataset.mesh.cell_groups, "all"), members(&dataset.mesh.cell_groups, "rod")],
        [&[0, 1][..], &[0]]
    );
    assert_eq!(dataset.fields[0].steps[0].support.entities(), [2, 3, 4]);
    assert!(read(&blocks.replace("b.vtu", "x.vtm")).err().unwrap().to_string().contains("listed twice"));
}

#[test]
fn a_series_is_sorted_by_time_and_may_mix_formats() {
    let series = br#"{"files": [{"name": "b.vtk", "time": 7}, {"name": "a.vtu", "time": 0.1}]}"#;
    let later = LEGACY.replace("\n1 2 3\n", "\n4 5 6\n");
    let (dataset, _) =
        read_among(&[("x.series", series), ("a.vtu", XML.as_bytes()), ("b.vtk", later.as_bytes())]).unwrap();
    let times: Vec<f64> = dataset.fields[0].steps.iter().map(|step| step.stamp.time).collect();
    assert_eq!(times, [0.1, 7.0]);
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
        ["type='UnstructuredGrid'", "type='Table'", "found a VTK Table"],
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
