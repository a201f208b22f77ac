//! Choosing rows by their place, their fibres and their step, and saying what each is in.

use nalgebra::Rotation3;
use souspoint::{Location, Projection, Query, Study};

use crate::meshes::Mail;
use crate::post::{STUDY, plate, study, tube};
use crate::sandbox::{Sandbox, assert_close};

pub const FRAME: &str = "fixtures/frame.rmed --model fixtures/frame.toml";

/// Two beams along X, with a core of two fibres and one rod, whose stress is 10 + 100 y + 1000 z, times the time.
pub fn beam() -> Sandbox {
    let model = "[[elements]]\nmodelisation = 'POU_D_EM'\nfibres = ['CORE', 'ROD']\n\
                 [fibres.CORE]\npoints = [[0.1, 0, 2], [-0.1, 0, 2]]\n[fibres.ROD]\npoints = [[0, 0.2, 1]]";
    let segment = |start: f64| [[start, 0.0, 0.0], [start + 1.0, 0.0, 0.0]];
    let mesh = Mail::default().cell("ALL LEFT", "SEG2", &segment(0.0)).cell("ALL", "SEG2", &segment(1.0));
    study(mesh, Rotation3::identity(), model, ["(10+100*Y+1000*Z)*INST", "0", "0", "0", "0", "0"])
}

#[test]
fn a_place_gives_the_nearest_point_with_all_its_sub_points() {
    let sandbox = plate(Rotation3::identity());
    let table = sandbox.table(&format!("table {STUDY} --at 0.9,0.1,0.3 --step last"));
    let near = 0.75 + 0.25 / 3.0_f64.sqrt();
    assert_close(table.column("COOR_X"), [near; 6], 1e-14);
    assert_close(table.column("COOR_Y"), [1.0 - near; 6], 1e-14);
    assert_close(table.column("SIXX"), [-10.0, -5.0, 0.0, 0.0, 5.0, 10.0].map(|stress| stress * (1.0 + near)), 1e-12);
    assert_eq!(table.column("INST"), [3.0; 6]);
    assert_eq!(sandbox.table(&format!("table {STUDY} --at 0,0,0 --at 1,1,0 --time 1")).rows.len(), 12);
    sandbox.says(&format!("table {STUDY} --at 900,100,0"), "far from it");
}

#[test]
fn a_place_at_the_nodes_of_cells_keeps_every_cell_there() {
    let sandbox = plate(Rotation3::identity());
    let table = sandbox.table(&format!("table {STUDY} --at 0.45,0.55,0 --on cell-nodes --sub-point 6 --time 1"));
    assert_eq!(table.texts("MAILLE"), ["M1", "M2", "M3", "M4"]);
    assert_close(table.column("SIXX"), [15.0; 4], 1e-12);
}

#[test]
fn a_box_tests_each_sub_point_and_means_the_same_in_every_job() {
    let sandbox = plate(Rotation3::identity());
    let chosen = "--box 0.5,1,1,0,0,0.06 --time 1";
    let table = sandbox.table(&format!("table {STUDY} {chosen}"));
    assert_eq!(table.column("SOUS_POINT"), [6.0; 8]);

    sandbox.ok(&format!("cloud {STUDY} {chosen} --component SIXX --ascii -o c.vtu"));
    assert_close(sandbox.array("c.vtu", "SIEF_ELGA"), table.column("SIXX"), 1e-12);
    sandbox.ok(&format!("convert {STUDY} {chosen} c.med"));
    assert_eq!(sandbox.table("table c.med --model m.toml --where SIXX>0").positions(), table.positions());
    sandbox.ok("eval fixtures/block.mail --name T --on nodes --set T=Z -o t.med");
    assert_eq!(sandbox.table(&format!("project t.med {STUDY} --onto points {chosen}")).positions(), table.positions());
}

#[test]
fn a_selection_that_matches_nothing_shows_the_nearest() {
    let sandbox = beam();
    for (options, said) in [
        ("--box 5,0,0,6,1,1", "the nearest is M2 point 1 sub-point 1 at (1.7887, 0.1, 0)"),
        ("--cell M3", "the last is M2"),
        ("--cell 2 --group LEFT", "it is in ALL"),
        ("--node N3 --group LEFT --on nodes", "N3 is outside"),
        ("--node N1", "add --on nodes"),
        ("--fibre-group RODS", "did you mean ROD?"),
        ("--layer 1", "at most 2 points, 3 sub-points, 0 layers"),
        ("--time 2.2", "The nearest is at time 2"),
        ("--where SIXX>1e3", "SIXX goes from 0 to 630"),
    ] {
        sandbox.refuses(1, &format!("table {STUDY} {options} -o t.csv"), said);
    }
    sandbox.refuses(1, &format!("cloud {STUDY} --box 5,0,0,6,1,1 -o c.vtu"), "the nearest is M2");
    sandbox.refuses(1, &format!("convert {STUDY} --box 5,0,0,6,1,1 c.vtu"), "the nearest is M2");
    sandbox.refuses(2, &format!("table {STUDY} --at 1,2"), "expected 3");
    tube(Rotation3::identity()).refuses(1, &format!("table {STUDY} --angle 40"), "nearest to 40 is 45");
}

#[test]
fn an_angle_goes_on_round_the_pipe() {
    let sandbox = tube(Rotation3::identity());
    let at = |angle: &str| sandbox.table(&format!("table {STUDY} --angle {angle}"));
    assert_eq!(at("-90"), at("270"));
    assert_eq!(at("450"), at("90"));
    assert_ne!(at("360"), at("0"));
}

#[test]
fn fibres_are_chosen_and_described_by_their_groups() {
    let sandbox = beam();
    let rod = sandbox.table(&format!("table {STUDY} --fibre-group ROD --cell M1 --point 2 --describe"));
    assert_close(rod.column("SIXX"), [210.0, 420.0, 630.0], 1e-12);
    assert_eq!(rod.texts("GROUP_FIBRE"), ["ROD"; 3]);
    assert_eq!(rod.texts("GROUP_MA"), ["ALL+LEFT"; 3]);
    assert_eq!([rod.column("LOCAL_Y")[0], rod.column("LOCAL_Z")[0]], [0.0, 0.2]);

    sandbox.ok(&format!("cloud {STUDY} --describe --cell 1 --point 1 --ascii -o c.vtu"));
    assert_eq!(sandbox.array("c.vtu", "fibres:ROD"), [0.0, 0.0, 1.0]);
    assert_eq!(sandbox.array("c.vtu", "LOCAL_Y"), [0.1, -0.1, 0.0]);
}

#[test]
fn a_result_that_stores_its_sections_keeps_the_names_of_the_model() {
    let sandbox = Sandbox::new();
    let table = sandbox.table(&format!("table {FRAME} --field SIEF_ELGA --fibre-group STEEL --describe"));
    assert_eq!(table.only("GROUP_FIBRE", "STEEL").only("GROUP_MA", "BEAM"), table);
    assert!(sandbox.ok(&format!("model {FRAME}")).out.contains("[fibres.STEEL]"));
    sandbox.refuses(1, "table fixtures/frame.rmed --field SIEF_ELGA --fibre-group STEEL", "--model");
    sandbox.says("table fixtures/frame.rmed --field SIEF_ELGA --describe", "GROUP_FIBRE is empty");
}

#[test]
fn shells_and_pipes_are_described_by_layer_sector_and_place() {
    let shell = plate(Rotation3::identity()).table(&format!("table {STUDY} --describe --cell 1 --point 1 --time 1"));
    assert_eq!(shell.texts("LAYER"), ["1", "1", "1", "2", "2", "2"]);
    assert_close(shell.column("LOCAL_Z"), shell.column("COOR_Z"), 1e-15);

    let options = "--describe --angle 90 --layer 2 --level top --cell 1 --point 1 --time 1";
    let pipe = tube(Rotation3::identity()).table(&format!("table {STUDY} {options}"));
    let found = ["LAYER", "SECTOR", "ANGLE", "RADIUS", "LOCAL_Y", "LOCAL_Z", "COOR_Z"].map(|name| pipe.column(name)[0]);
    assert_close(found, [2.0, 2.0, 90.0, 1.0, -1.0, 0.0, -1.0], 1e-14);
}

#[test]
fn a_spreadsheet_gets_accents_and_no_formula() {
    let sandbox = Sandbox::new();
    sandbox.write("p.csv", "name,X,Y,Z\nclé,0,0,0\n=1+1,1,0,0\n");
    sandbox.ok("table p.csv --decimal-comma -o t.csv");
    assert!(sandbox.text("t.csv").starts_with("\u{feff}MAILLE;") && sandbox.text("t.csv").contains(";'=1+1;"));
    assert!(sandbox.ok("table p.csv --decimal-comma").out.starts_with('\u{feff}'));
    assert!(sandbox.ok("table fixtures/block.mail --decimal-comma").out.starts_with("MAILLE"));
    assert_eq!(sandbox.table("table t.csv").positions(), sandbox.table("table p.csv").positions());
}

#[test]
fn a_projection_onto_one_sub_point_keeps_its_place_as_a_study() {
    let sandbox = plate(Rotation3::identity());
    let block = Study::open(sandbox.path("fixtures/block.mail")).unwrap();
    let source = block.evaluate("HEAT", &[("TEMP", "Z")], &Query::default()).study().unwrap();
    let target = Study::open_with_model(sandbox.path("m.mail"), sandbox.path("m.toml")).unwrap();
    let mut query = Query::default();
    query.on = Some(Location::Points);
    query.sub_points = vec![6];
    let projected = source.project(&target, &Projection::default(), &query).study().unwrap();
    let batch = projected.table(&Query::default()).batches().unwrap().next().unwrap().unwrap();
    assert_close(batch.rows().flat_map(|row| [row.position[2], row.values[0]]), [0.1; 32], 1e-14);
}
