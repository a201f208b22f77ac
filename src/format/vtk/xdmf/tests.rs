//! One triangle, as several writers describe it, and a structured grid: valid, cut short and invalid.

use crate::element::CellType::*;
use crate::format::Contents;
use crate::format::testing::{assert_faults, assert_is_triangle, assert_refused_when_cut, members, read, read_among};

const MESH: &str = "<Topology TopologyType='Triangle'><DataItem DataType='Int' Dimensions='1 3'>0 1 2</DataItem>\
                    </Topology><Geometry><DataItem Dimensions='3 3'>1 0 0 0 2 0 0 0 3</DataItem></Geometry>";
const VALUES: &str = "<DataItem Dimensions='3'>1 2 3</DataItem>";

fn document(grids: &str) -> String {
    format!("<Xdmf Version='3.0'><Domain>{grids}</Domain></Xdmf>")
}

fn grid(mesh: &str, values: &str) -> String {
    format!("<Grid Name='mesh' GridType='Uniform'>{mesh}<Attribute Name='T'>{values}</Attribute></Grid>")
}

fn series(head: &str, grids: &str) -> String {
    format!("<Grid Name='heat' GridType='Collection' CollectionType='Temporal'>{head}{grids}</Grid>")
}

#[test]
fn every_way_of_pointing_at_the_mesh_gives_the_triangle() {
    let shared = format!("<Grid Name='a[1]' GridType='Uniform'>{MESH}</Grid>");
    let include = |pointer: &str| format!("<xi:include xpointer=\"{pointer}\"/>");
    for mesh in [
        include("xpointer(//Grid[@Name=&apos;a[1]&apos;]/*[self::Topology or self::Geometry])"),
        include("xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]/*[self::Topology or self::Geometry])"),
        include("element(/1/1/1/1)") + &include("element(/1/1/1/2)"),
        "<Topology Reference='/Xdmf/Domain/Grid/Topology'/><Geometry Reference='XML'>/*/*/Grid/Geometry</Geometry>"
            .to_owned(),
        MESH.replace("'Triangle'", "'Mixed' BaseOffset='1'").replace("'1 3'>0 1 2", "'4'>4 1 2 3"),
    ] {
        let text = document(&(shared.clone() + &series("", &grid(&format!("{mesh}<Time Value='0.5'/>"), VALUES))));
        let dataset = read(text.as_bytes()).unwrap();
        assert_is_triangle(&dataset);
        assert_eq!(dataset.fields[0].steps[0].stamp.time, 0.5);
    }
}

#[test]
fn values_may_be_raw_or_a_slab_and_are_read_only_when_wanted() {
    let raw: Vec<u8> = [9_i16, 1, 9, 2, 9, 3].iter().flat_map(|value| value.to_be_bytes()).collect();
    let slab = |file: &str| {
        format!(
            "<DataItem ItemType='HyperSlab'><DataItem Dimensions='3 2'>0 1 1 1 3 1</DataItem><DataItem Format='Binary' \
             DataType='Int' Precision='2' Endian='Big' Dimensions='3 2'>{file}</DataItem></DataItem>"
        )
    };
    let times = "<Time TimeType='List'><DataItem Dimensions='2'>4 6</DataItem></Time>";
    let text = document(&series(times, &(grid(MESH, &slab("a&amp;b.bin")) + &grid(MESH, &slab("absent.bin")))));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a&b.bin"), raw).unwrap();
    std::fs::write(folder.path().join("a.xdmf"), text).unwrap();
    let report = Default::default();
    let dataset = Contents::open(&folder.path().join("a.xdmf"), &report).unwrap();
    let dataset = dataset.load_one(None, "", &report).unwrap();
    assert_is_triangle(&dataset);
    assert_eq!(dataset.fields[0].steps[1].stamp.time, 6.0);
    assert!(dataset.fields[0].steps[1].load().unwrap_err().to_string().contains("absent.bin"));
}

#[test]
fn each_step_may_have_its_own_file_in_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let values = "<DataItem Reference='/Xdmf/Domain/DataItem'/>";
    let stored = "<DataItem Format='Binary' DataType='UChar' Dimensions='3'>t.bin</DataItem>";
    let step = "<xi:include href='steps/a.xmf' xpointer='xpointer(//Xdmf/Domain/Grid)'/>";
    std::fs::create_dir(folder.path().join("steps")).unwrap();
    write("steps/t.bin", &[1, 2, 3]);
    write("steps/a.xmf", document(&format!("{stored}{}", grid(MESH, values))).as_bytes());
    write("all.xmf", document(&series("", step)).as_bytes());
    let report = Default::default();
    let open = || Contents::open(&folder.path().join("all.xmf"), &report)?.load_one(None, "", &report);
    assert_is_triangle(&open().unwrap());
    write("steps/a.xmf", document(&series("", step)).as_bytes());
    assert!(open().err().unwrap().to_string().contains("a file that is included itself"));
}

#[test]
fn six_terms_go_row_by_row() {
    let values = format!("<DataItem Dimensions='3 6'>{}</DataItem>", "11 12 13 22 23 33 ".repeat(3));
    let text = document(&grid(MESH, &values)).replace("Name='T'", "Name='S' AttributeType='Tensor6'");
    let field = &read(text.as_bytes()).unwrap().fields[0];
    assert_eq!(field.tensor().unwrap().column(crate::field::Term::YY), Some(3));
}

#[test]
fn a_regular_grid_lists_z_first() {
    let mesh = "<Topology TopologyType='3DCoRectMesh' Dimensions='2 2 3'/><Geometry GeometryType='ORIGIN_DXDYDZ'>\
                <DataItem>30 20 10</DataItem><DataItem>3 2 1</DataItem></Geometry>";
    let mesh = read(document(&format!("<Grid>{mesh}</Grid>")).as_bytes()).unwrap().mesh;
    assert_eq!((mesh.nodes[1], mesh.nodes[11]), ([11.0, 20.0, 30.0], [12.0, 22.0, 33.0]));
    assert_eq!(mesh.cells.counts(), [(Hexa8, 2)]);
}

#[test]
fn grids_side_by_side_and_sets_become_groups() {
    let set = "<Set Name='TIP' SetType='Node'><DataItem>2</DataItem></Set><Attribute Name='F' Center='Face'/>";
    let other = format!("<Grid Name='other'>{MESH}{set}</Grid>");
    let text = document(&format!("<Grid GridType='Collection'>{other}{}</Grid>", grid(MESH, VALUES)));
    let (dataset, said) = read_among(&[("a.xmf", text.as_bytes())]).unwrap();
    assert_eq!([members(&dataset.mesh.cell_groups, "mesh"), members(&dataset.mesh.node_groups, "TIP")], [[1], [2]]);
    assert_eq!(dataset.fields[0].steps[0].support.entities(), [3, 4, 5]);
    assert!(said.ends_with("left out: F"), "{said}");
}

#[test]
fn tags_on_facets_join_the_mesh_whose_points_they_share() {
    let facets = "<Grid Name='facets'><Geometry Reference='/Xdmf/Domain/Grid[1]/Geometry'/>\
                  <Topology TopologyType='PolyLine'><DataItem Dimensions='1 2'>2 0</DataItem></Topology>\
                  <Attribute Name='tags' Center='Cell'><DataItem DataType='Int'>7</DataItem></Attribute></Grid>";
    let step = grid("<xi:include xpointer='xpointer(/Xdmf/Domain/Grid[1]/*)'/>", VALUES);
    for steps in [1, 2] {
        let text = document(&format!("<Grid>{MESH}</Grid>{facets}{}", series("", &step.repeat(steps))));
        let dataset = read(text.as_bytes()).unwrap();
        assert_eq!((dataset.mesh.nodes.len(), dataset.mesh.cells.connectivity()), (3, &[0, 1, 2, 2, 0][..]));
        assert!(dataset.fields[0].is_timeless() && dataset.fields[0].steps[0].support.entities() == [1]);
        assert_eq!(dataset.fields[1].steps.len(), steps);
    }
}

#[test]
fn faults_are_named() {
    let text = document(&grid(MESH, VALUES));
    assert_refused_when_cut(text.as_bytes(), b"</Xdmf>");
    let faults = [
        ["'Triangle'", "'Hexahedron_64'", "topology `Hexahedron_64`"],
        ["0 1 2", "0 1 3", "found the point 3"],
        ["'3'>1 2 3", "'3'>1 2", "has 2 values, expected [3]"],
        ["'3'>1 2 3", "'4'>1 2 3 4", "array T has 4 values"],
        ["<Geometry>", "<Geometry Reference='//Geometry'>", "leads back to itself"],
        ["<Geometry>", "<Geometry Reference='//Grid[last()]'>", "more of XPath"],
        ["<Geometry>", "<xi:include xpointer='xpointer(//Grid)'/><Geometry>", "nest more than 16 deep"],
    ];
    assert_faults(&text, &faults);
}
