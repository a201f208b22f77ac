//! Mending a mesh in a conversion, and what `info` finds to mend.

use crate::sandbox::{Sandbox, assert_close};

/// Two cubes of 1000 that touch but share no node, the second inside-out; a line of no length; and a stray node.
fn loose(sandbox: &Sandbox) {
    let corners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
    let mut text = "COOR_3D\n".to_owned();
    for (letter, shift) in [('A', 0.0), ('B', 1000.00001)] {
        for (rank, [x, y, z]) in corners.into_iter().enumerate() {
            text += &format!("{letter}{rank} {} {} {}\n", shift + 1e3 * f64::from(x), 1000 * y, 1000 * z);
        }
    }
    text += "STRAY 5 5 5\nFINSF\nHEXA8\nLEFT A0 A1 A2 A3 A4 A5 A6 A7\nRIGHT B4 B5 B6 B7 B0 B1 B2 B3\nFINSF\n\
             SEG2\nDOT A0 A0\nFINSF\nGROUP_NO\nSEAM B0 B6\nFINSF\nGROUP_MA\nCUBES LEFT RIGHT\nFINSF\nFIN\n";
    sandbox.write("loose.mail", text);
}

fn faults(sandbox: &Sandbox, file: &str) -> [u64; 4] {
    let mesh = &sandbox.info(file)["meshes"][0];
    ["coincident_nodes", "unused_nodes", "flat_cells", "inside_out"].map(|key| mesh[key].as_u64().unwrap())
}

#[test]
fn a_loose_mesh_is_reported_and_mended() {
    let sandbox = Sandbox::new();
    loose(&sandbox);
    assert_eq!(faults(&sandbox, "loose.mail"), [4, 1, 1, 1]);
    let said = sandbox.ok("convert loose.mail sound.med --scale 0.001 --orient --merge-nodes 0.01").said;
    assert!(
        said.contains("takes away 4 nodes") && said.contains("turns 1 volume") && !said.contains("warning"),
        "{said}"
    );
    assert_eq!(faults(&sandbox, "sound.med"), [0, 1, 1, 0]);
    let seam = sandbox.table("table sound.med --on nodes --group SEAM");
    assert_eq!(seam.texts("NOEUD"), ["A1", "B6"]);
    assert_close(seam.column("COOR_X"), [1.0, 2.00000001], 1e-12);
    sandbox.says("convert loose.mail lump.med --merge-nodes 1100", "--merge-nodes may be too large");
}

#[test]
fn values_stay_at_their_places() {
    let sandbox = Sandbox::new();
    loose(&sandbox);
    sandbox.ok("convert loose.mail cubes.med --group CUBES");
    for on in ["nodes", "cell-nodes", "points"] {
        sandbox.ok(&format!("eval cubes.med --name F --on {on} --set 'V=X+10*Y+100*Z' -o before.med"));
        let said = sandbox.ok("convert before.med after.med --merge-nodes 0.01 --orient --scale 2").said;
        assert!(!said.contains("warning"), "{said}");
        let table = sandbox.table("table after.med");
        let expected = table.positions().into_iter().map(|at| (at.x + 10.0 * at.y + 100.0 * at.z) / 2.0);
        assert_close(table.column("V"), expected, 1e-4);
    }
    sandbox.ok("eval cubes.med --name F --on nodes --set 'V=1e5*max(0,min(X-1000,1e-5))' -o jump.med");
    sandbox.says("convert jump.med after.med --merge-nodes 0.01", "F has different values on nodes that are merged");
}

#[test]
fn senseless_sizes_are_refused() {
    let sandbox = Sandbox::new();
    for (option, said) in [("--scale 0", "above 0"), ("--scale -1", "above 0"), ("--merge-nodes nan", "a distance")] {
        sandbox.refuses(2, &format!("convert mixed.mail o.med {option}"), said);
    }
    sandbox.refuses(1, "convert fixtures/frame.mail o.med --scale 1e308", "expected finite coordinates");
}
