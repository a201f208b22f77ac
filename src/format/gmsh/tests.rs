//! One triangle, in each version: valid, cut short and invalid.

use crate::format::testing::{assert_faults, assert_is_triangle, assert_refused_when_cut, read};

const VIEW: &str = "$NodeData\n1\n\"T\"\n1\n0.5\n3\n0\n1\n3\n30 3\n10 1\n20 2\n$EndNodeData\n";
const OLD: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 7 \"SKIN\"\n$EndPhysicalNames\n\
                   $Nodes\n3\n20 0 2 0\n10 1 0 0\n30 0 0 3\n$EndNodes\n\
                   $Elements\n2\n1 2 2 7 1 10 20 30\n2 2 2 8 1 10 20 30\n$EndElements\n";
const NEW: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n1 0 0 0 1 2 3 1 7 0\n$EndEntities\n\
                   $Nodes\n1 3 10 30\n2 1 0 3\n10\n20\n30\n1 0 0\n0 2 0\n0 0 3\n$EndNodes\n\
                   $Elements\n1 1 1 1\n2 1 2 1\n1 10 20 30\n$EndElements\n";

const FIRST: &str = "$NOD\n3\n10 1 0 0\n20 0 2 0\n30 0 0 3\n$ENDNOD\n$ELM\n1\n1 2 7 1 3 10 20 30\n$ENDELM\n";
const FOUR: &str = "$MeshFormat\n4 0 8\n$EndMeshFormat\n$Entities\n1 0 1 0\n1 0 0 0 0 0 0 0\n5 0 0 0 1 2 3 1 7 0\n\
                    $EndEntities\n$Nodes\n1 3\n5 2 0 3\n10 1 0 0\n20 0 2 0\n30 0 0 3\n$EndNodes\n\
                    $Elements\n1 1\n5 2 2 1\n1 10 20 30\n$EndElements\n";

fn big_endian() -> Vec<u8> {
    let ints = |values: &[i32]| values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<u8>>();
    let mut bytes = [b"$MeshFormat\n2.2 1 8\n", &ints(&[1])[..], b"\n$EndMeshFormat\n$Nodes\n2\n"].concat();
    for tag in [1, 2] {
        bytes.extend(ints(&[tag]));
        bytes.extend([f64::from(tag), 0.0, 0.0].into_iter().flat_map(f64::to_be_bytes));
    }
    [&bytes[..], b"\n$EndNodes\n$Elements\n1\n", &ints(&[1, 1, 0, 1, 2, 1]), b"\n$EndElements\n"].concat()
}

#[test]
fn every_version_gives_the_triangle_and_its_groups() {
    for (mesh, groups) in [(OLD, &["G_2D_8", "SKIN"][..]), (NEW, &["G_2D_7"]), (FIRST, &["GM7"]), (FOUR, &["G_2D_7"])] {
        let dataset = read(format!("{mesh}{VIEW}").as_bytes()).unwrap();
        assert_is_triangle(&dataset);
        assert_eq!(crate::mesh::Group::names(&dataset.mesh.cell_groups), groups);
        assert_eq!(dataset.fields[0].steps[0].stamp.time, 0.5);
    }
}

#[test]
fn views_of_one_name_are_steps_if_their_times_differ_and_else_fields() {
    let other = VIEW.replace("10 1\n", "10 9\n");
    let fields = read(format!("{NEW}{VIEW}{other}{}", other.replace("0.5", "0.7")).as_bytes()).unwrap().fields;
    let firsts = |rank: usize| fields[rank].steps.iter().map(|step| step.load().unwrap()[0]).collect::<Vec<_>>();
    assert_eq!([&fields[0].name, &fields[1].name], ["T", "T_2"]);
    assert_eq!([firsts(0), firsts(1)], [vec![1.0, 9.0], vec![9.0]]);
    assert_eq!(fields[0].steps[1].stamp.number, 1);
}

#[test]
fn ghosts_are_left_out_with_their_own_nodes() {
    let partitions = "$PartitionedEntities\n2\n1\n4 1\n0 0 0 0\n$EndPartitionedEntities\n$Nodes\n1 4";
    let text = NEW.replace("$Nodes\n1 3", partitions).replace("0 3\n10\n20\n30\n", "0 4\n5\n10\n20\n30\n9 9 9\n");
    let text = text.replace("1 1 1 1\n", "2 2 1 2\n2 4 2 1\n2 5 10 20\n");
    assert_is_triangle(&read(format!("{text}{VIEW}").as_bytes()).unwrap());
}

#[test]
fn binary_files_say_their_byte_order() {
    let mesh = read(&big_endian()).unwrap().mesh;
    assert_eq!(mesh.nodes, [[1.0, 0.0, 0.0], [2.0, 0.0, 0.0]]);
    assert_eq!(mesh.cells.nodes(0), [1, 0]);
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for bytes in [OLD.as_bytes(), NEW.as_bytes(), FOUR.as_bytes(), &big_endian()] {
        assert_refused_when_cut(bytes, b"$EndElements");
    }
}

#[test]
fn faults_are_named() {
    let faults = [
        ["4.1 0 8", "3.0 0 8", "found version 3"],
        ["2 1 2 1", "2 1 99 1", "element type 99"],
        ["1 10 20 30", "1 10 20 31", "element 1: there is no node 31"],
        ["0 2 0", "0 two 0", "line 15: found `two`, expected a number"],
        ["10\n20\n", "10\n10\n", "node 10 is defined twice"],
        ["2 1 0 3", "2 1 0 99999", "the count 99999"],
        ["30 3", "40 3", "view T: there is no node 40"],
    ];
    assert_faults(&format!("{NEW}{VIEW}"), &faults);
}
