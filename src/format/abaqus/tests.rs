//! Small decks: valid, cut short and invalid.

use super::types::ElementType;
use crate::element::CellType::*;
use crate::element::Vector;
use crate::format::testing::{assert_faults, assert_refused, members, read, read_among};
use crate::mesh::{Group, Mesh, Volume};

const FLAT: &str = "** two bricks\n*Heading\nA bar\n*NODE, NSET=All\n1, 0, 0, 0\n2, 1., , \n3, 1, 1, 0\n4, 0, 1, 0\n\
                    15, 0, 0, 1\n16, 1, 0, 1\n17, 1, 1, 1\n18, 0, 1, 1\n25, 0, 0, 3\n26, 1, 0, 3.D0\n27, 1, 1, 3\n\
                    28, 0, 1, 3, 0, 0, 1\n\
                    *element, type = c3d8r,\n elset = Low\n7, 1, 2, 3, 4,\n** between\n15, 16, 17, 18\n\
                    *ELEMENT, TYPE=C3D8, ELSET=\"High, thin\",\n9, 15, 16, 17\n18, 25, 26, 27, 28,\n\
                    *Elset, elset=Both\nLOW, \"high, thin\"\n*Nset, nset=Odd, generate\n1, 2000000000, 2\n\
                    *Nset, nset=Below, elset=low\n*Surface, name=Both\nBoth\n*Surface, name=Top\n9, S2\n\
                    *Surface, name=Spots, type=node\n28, 1.\n*Step\n*Static\n*Step\n*End Step\n";

const ASSEMBLY: &str = "*Part, name=Tile\n*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 2, 0\n*Element, type=S3\n1, 1, 2, 3\n\
                        *Nset, nset=Tip\n3\n*Elset, elset=Skin\n1\n*End Part\n*Part, name=Spare\n*End Part\n\
                        *Assembly, name=A\n*Instance, name=T-1, part=tile\n*End Instance\n\
                        *Instance, name=T-2, part=Tile\n10, 0, 0\n10, 0, 1, 10, 0, 5, 90\n*Nset, nset=Own\n1\n\
                        *End Instance\n*Element, type=SPRINGA, elset=Tie\n1, T-1.3, t-2.3\n\
                        *Nset, nset=Tips, instance=T-1\nTip\n*Nset, nset=Tips\nT-2.Tip, T-2.2\n\
                        *Surface, name=Under\nT-2.Skin, SNEG\n*Surface, name=Rim\nT-1.1, E2\n\
                        *Surface, name=Wet, combine=union\nUnder, Rim\n*End Assembly\n";

fn mesh_of(deck: &str) -> (Mesh, String) {
    let (dataset, warnings) = read_among(&[("deck.inp", deck.as_bytes())]).unwrap();
    (Mesh::clone(&dataset.mesh), warnings)
}

#[test]
fn a_deck_as_people_type_it_gives_its_mesh_and_sets() {
    let (mesh, said) = mesh_of(FLAT);
    assert_eq!(mesh.cells.counts(), [(Quad4, 10), (Hexa8, 2)]);
    assert_eq!((mesh.nodes[1], mesh.nodes[9]), ([1.0, 0.0, 0.0], [1.0, 0.0, 3.0]));
    assert_eq!(Group::names(&mesh.cell_groups), ["Both", "Both_2", "High, thin", "Low", "Top"]);
    assert_eq!(members(&mesh.cell_groups, "Both"), [0, 1]);
    assert_eq!(members(&mesh.node_groups, "Odd"), [0, 2, 4, 6, 8, 10]);
    assert_eq!(members(&mesh.node_groups, "Below"), Vec::from_iter(0..8));
    assert_eq!(members(&mesh.node_groups, "Spots"), [11]);
    assert_eq!(mesh.cells.nodes(members(&mesh.cell_groups, "Top")[0]), [8, 9, 10, 11]);
    assert_eq!(mesh.cell_labels.mesher_numbers.unwrap()[..3], [7, 9, 10]);
    assert_eq!(mesh.description, "A bar");
    assert!(said.lines().any(|line| line.ends_with("skipped: *STEP, *STATIC")), "{said}");
}

#[test]
fn each_face_of_each_solid_has_the_corners_of_the_manual_and_points_outwards() {
    for (name, kind, faces) in [
        ("C3D10", Tetra10, "123 142 243 341"),
        ("C3D5", Pyram5, "1234 152 253 354 451"),
        ("C3D15", Penta15, "123 465 1452 2563 3641"),
        ("C3D20R", Hexa20, "1234 5876 1562 2673 3784 4851"),
    ] {
        let mut deck = "*NODE\n".to_owned();
        for (tag, &rank) in (1..).zip(super::types::order(kind)) {
            let [x, y, z] = kind.reference_nodes()[rank];
            deck += &format!("{tag}, {x}, {y}, {z}\n");
        }
        let nodes: String = (1..=kind.node_count()).map(|tag| format!(", {tag}")).collect();
        deck += &format!("*ELEMENT, TYPE={name}\n1{nodes}\n*SURFACE, NAME=S\n");
        for (number, corners) in (1..).zip(faces.split(' ')) {
            let (mesh, _) = mesh_of(&format!("{deck}1, S{number}\n"));
            let face = mesh.cells.nodes(1);
            assert!(corners.bytes().all(|digit| face[..corners.len()].contains(&u32::from(digit - b'1'))), "{name}");
            let normal =
                (mesh.point(face[1]) - mesh.point(face[0])).cross(&(mesh.point(face[2]) - mesh.point(face[0])));
            assert!(normal.dot(&(mesh.mean_of(face) - mesh.mean_of(mesh.cells.nodes(0)))) > 0.0);
            assert_eq!(mesh.volumes(), [Volume::Sound; 2]);
        }
    }
}

#[test]
fn instances_are_moved_and_then_turned_and_their_sets_told_apart() {
    let (mesh, said) = mesh_of(ASSEMBLY);
    for (node, expected) in [(3, [10.0, 0.0, 0.0]), (4, [10.0, 1.0, 0.0]), (5, [8.0, 0.0, 0.0])] {
        assert!((mesh.point(node) - Vector::from(expected)).norm() < 1e-14);
    }
    assert_eq!(Group::names(&mesh.node_groups), ["Own", "T-1.Tip", "T-2.Tip", "Tips"]);
    assert_eq!(members(&mesh.node_groups, "Tips"), [2, 4, 5]);
    assert_eq!(mesh.cells.nodes(members(&mesh.cell_groups, "Tie")[0]), [2, 5]);
    assert_eq!(members(&mesh.cell_groups, "T-2"), [1]);
    assert_eq!(members(&mesh.cell_groups, "Wet"), [1, 3]);
    assert_eq!(mesh.cells.nodes(3), [1, 2]);
    assert!(said.contains("Under is on the negative side") && said.contains("the part Spare"), "{said}");
}

#[test]
fn nodes_follow_their_coordinate_system() {
    let deck =
        "*SYSTEM\n1, 0, 0, 1, 5, 0\n1, 0, 9\n*NODE, SYSTEM=C\n1, 2, 90, 3\n*SYSTEM\n*NODE, SYSTEM=S\n2, 2, 90, 30\n";
    let (mesh, _) = mesh_of(deck);
    assert!((mesh.point(0) - Vector::new(4.0, 0.0, 2.0)).norm() < 1e-14);
    assert!((mesh.point(1) - Vector::new(0.0, 3_f64.sqrt(), 1.0)).norm() < 1e-14);
}

#[test]
fn included_files_may_hold_data_alone_but_not_themselves() {
    let deck = b"*NODE\n*INCLUDE, INPUT=a.txt\n3, 0, 1\n*ELEMENT, TYPE=CPS3, INPUT=b.txt\n";
    let files = |first: &'static [u8]| [("deck.inp", &deck[..]), ("a.txt", first), ("b.txt", b"1, 1, 2, 3")];
    let mesh = read_among(&files(b"1, 0, 0\n2, 1, 0")).unwrap().0.mesh;
    assert_eq!((mesh.cells.nodes(0), mesh.dimension), (&[0, 1, 2][..], 2));
    for (first, said) in
        [(&b"*INCLUDE, INPUT=a.txt"[..], "include themselves"), (b"\n1, x", "a.txt: line 2: found `x`")]
    {
        let message = read_among(&files(first)).err().unwrap().to_string();
        assert!(message.contains(said), "{message}");
    }
}

#[test]
fn names_of_types_give_their_cells() {
    for (names, kind) in [
        ("C3D8RH DC3D8 SC8R COH3D8", Some(Hexa8)),
        ("S8R5 CPEG8R CAX8H M3D8", Some(Quad8)),
        ("STRI65 S6 CPE6M", Some(Tria6)),
        ("B32R PIPE32 T3D3 SAX2", Some(Seg3)),
        ("B33 SPRING2 SAX1 CONN3D2", Some(Seg2)),
        ("U1 CIN3D8 SAXA11 C3D7", None),
    ] {
        for name in names.split(' ') {
            assert_eq!(ElementType::named(name).map(|found| found.kind), kind, "{name}");
        }
    }
}

#[test]
fn a_deck_that_is_cut_short_is_refused() {
    assert_refused(&FLAT.as_bytes()[..FLAT.find("18, 25").unwrap()], "the last element, 9, has too few nodes");
    assert_refused(&ASSEMBLY.as_bytes()[..ASSEMBLY.find("*End Part").unwrap()], "has no end");
}

#[test]
fn faults_are_named() {
    let faults = [
        ["3, 1, 1, 0", "3, 1, one, 0", "line 7: found `one`, expected a number"],
        ["4, 0, 1, 0", "3, 0, 1, 0", "node 3 is defined twice"],
        ["17, 18\n*EL", "17, 19\n*EL", "element 7: there is no node 19"],
        ["17, 18\n*EL", "17, 18, 1\n*EL", "element 7 has 9 nodes, expected 8"],
        ["LOW, ", "LOWER, ", "set Both: there is no set `LOWER`"],
        ["9, S2", "9, S7", "a HEXA8 has no face `S7`"],
        ["*Static", "*NFILL", "*NFILL is not followed"],
        ["1, 2000000000, 2", "1, 5, 0", "expected a rising range"],
    ];
    assert_faults(FLAT, &faults);
    assert_faults(ASSEMBLY, &[["part=tile", "part=tale", "no part tale"], ["T-1.3", "T-3.3", "no instance T-3"]]);
}

#[test]
fn sets_of_sets_cannot_multiply_without_end() {
    let deck = format!("*NODE, NSET=A\n1, 0, 0, 0\n{}", "*NSET, NSET=A\nA, A, A\n".repeat(40));
    assert!(read(deck.as_bytes()).err().unwrap().to_string().contains("more than a deck of this size may hold"));
}
