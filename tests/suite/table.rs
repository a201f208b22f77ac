//! Columns, row order and layouts of tables, and the arrays of clouds.

use crate::meshes::{Mail, cube, square};
use crate::sandbox::{Sandbox, assert_close};

#[test]
fn each_location_has_the_columns_of_crea_table() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", square(1).text());
    for (on, place, rows) in [
        ("NOEU", "NOEUD", 4),
        ("cells", "MAILLE,SOUS_POINT", 1),
        ("ELNO", "MAILLE,NOEUD,SOUS_POINT", 4),
        ("points", "MAILLE,POINT,SOUS_POINT", 4),
    ] {
        sandbox.ok(&format!("eval m.mail --name RESU____TEMP --on {on} --set T=X+INST --time 0.5,2 -o steps.med"));
        let table = sandbox.table("table steps.med --step 2,1");
        assert_eq!(table.header.join(","), format!("RESULTAT,NOM_CHAM,INST,NUME_ORDRE,{place},COOR_X,COOR_Y,COOR_Z,T"));
        assert_eq!(
            (table.rows.len(), &table.rows[0][..4]),
            (2 * rows, &["RESU", "TEMP", "2.0", "2"].map(String::from)[..])
        );
        assert_close(
            table.only("NUME_ORDRE", 1).column("T"),
            table.only("INST", 0.5).column("COOR_X").iter().map(|x| x + 0.5),
            0.0,
        );
        let isolated = sandbox.table(&format!("eval m.mail --name F --on {on} --set T=1"));
        assert_eq!(isolated.header.join(","), format!("CHAM_GD,{place},COOR_X,COOR_Y,COOR_Z,T"));
    }
    assert_eq!(
        sandbox.table("table steps.med --no-fields --weights").header.join(","),
        "MAILLE,POINT,SOUS_POINT,COOR_X,COOR_Y,COOR_Z,W"
    );
}

#[test]
fn rows_follow_code_asters_numbers_and_its_order_of_nodes() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", cube(1).cell("", "SEG2", &[[0.0; 3], [1.0; 3]]).text());
    sandbox.ok("eval m.mail --name F --on cell-nodes --set T=X+2*Y+4*Z -o f.med");
    let table = sandbox.table("table f.med");
    assert_eq!(table.texts("NOEUD"), ["N1", "N2", "N3", "N4", "N5", "N6", "N7", "N8", "N1", "N7"]);
    assert_eq!(table.column("T"), [0.0, 1.0, 3.0, 2.0, 4.0, 5.0, 7.0, 6.0, 0.0, 7.0]);
    sandbox.ok("convert m.mail m.vtu");
    assert_eq!(sandbox.table("table m.vtu --on cells --conventions v18").texts("MAILLE"), ["1", "2"]);
}

#[test]
fn layouts_are_those_of_impr_table_and_of_french_spreadsheets() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", Mail::default().cell("", "POI1", &[[1.5, -0.002, 0.0]]).text());
    sandbox.ok("eval m.mail --name F --on nodes --set T=1e100 -o f.med");
    let rule = format!("#\n#{}\n#", "-".repeat(80));
    let header = "CHAM_GD  NOEUD    COOR_X       COOR_Y       COOR_Z       T           ";
    let types = "K8       K8       R            R            R            R           ";
    let row = "F        N1        1.50000E+00 -2.00000E-03  0.00000E+00 1.00000E+100";
    assert_eq!(sandbox.ok("table f.med --format tableau").out, format!("{rule}#souspoint m F\n{header}\n{row}\n"));
    assert_eq!(
        sandbox.ok("table f.med --format aster").out,
        format!("{rule}#DEBUT_TABLE\n#TITRE souspoint m F\n {header}\n {types}\n {row}\n#FIN_TABLE\n")
    );
    assert_eq!(
        sandbox.ok("table f.med --decimal-comma").out,
        "CHAM_GD;NOEUD;COOR_X;COOR_Y;COOR_Z;T\nF;N1;1,5;-0,002;0,0;1e+100\n"
    );
    sandbox.refuses(2, "table f.med --decimal-comma --separator ,", "separator");
}

#[test]
fn parquet_has_typed_columns_and_nulls() {
    use parquet::file::reader::{FileReader, SerializedFileReader};
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", cube(1).text()).write("p.csv", "tag,X,Y,Z\nin,0.5,1,1\nout,9,0,0");
    sandbox.ok("eval m.mail --name RESU____TEMP --on nodes --set T=X --time 2 -o t.med");
    sandbox.ok("project t.med p.csv --max-distance 1 -o t.parquet");
    let file = SerializedFileReader::new(std::fs::File::open(sandbox.path("t.parquet")).unwrap()).unwrap();
    let rows: Vec<String> = file.get_row_iter(None).unwrap().map(|row| row.unwrap().to_string()).collect();
    let start = r#"{RESULTAT: "RESU", NOM_CHAM: "TEMP", INST: 2.0, NUME_ORDRE: 1, NOEUD: "#;
    assert_eq!(rows[0], format!(r#"{start}"N1", tag: "in", COOR_X: 0.5, COOR_Y: 1.0, COOR_Z: 1.0, T: 0.5}}"#));
    assert!(rows[1].ends_with("T: null}"), "{}", rows[1]);
}

#[test]
fn unknown_names_get_their_near_matches() {
    let sandbox = Sandbox::new();
    let frame = "table fixtures/frame.rmed";
    sandbox.refuses(1, frame, "choose among these with --field: RESU____DEPL, RESU____SIEF_ELGA");
    sandbox.refuses(1, &format!("{frame} --field SIEF_ELG"), "did you mean RESU____SIEF_ELGA?");
    sandbox.refuses(
        1,
        &format!("{frame} --field DEPL --group VAUT"),
        "frame.rmed: no group `VAUT`; did you mean VAULT?",
    );
    sandbox.refuses(1, &format!("{frame} --field DEPL --component DRW"), "did you mean DRX");
    sandbox.refuses(1, &format!("{frame} --field DEPL --step 4"), "no step 4; the steps are 1 (time 0.5), 2 (time 1)");
    sandbox.refuses(1, &format!("{frame} --no-fields --family RIGGI"), "did you mean RIGI?");
}

#[test]
fn a_cloud_has_the_rows_of_the_table_and_interpolates_the_other_fields() {
    let sandbox = Sandbox::new();
    let study = "fixtures/frame.rmed --model fixtures/frame.toml";
    let table = sandbox.table(&format!("table {study} --field SIEF_ELGA --time 1"));
    sandbox.ok("eval fixtures/frame.rmed --name T --on cell-nodes --set T=X+Z -o more.med");
    sandbox.ok("cloud more.med --model fixtures/frame.toml --ascii -o c.vtu");
    assert_close(sandbox.array("c.vtu", "Points"), table.positions().iter().flatten().copied(), 1e-12);
    assert_eq!(sandbox.array("c.vtu", "SOUS_POINT"), table.column("SOUS_POINT"));
    assert_eq!(
        sandbox.array("c.vtu", "RESU____SIEF_ELGA").into_iter().step_by(6).collect::<Vec<_>>(),
        table.column("SIXX")
    );
    let highest = |name| sandbox.array("c.vtu", name).into_iter().fold(0.0, f64::max);
    assert_eq!(["MAILLE", "POINT", "LAYER", "SECTOR", "FIBRE"].map(highest), [79.0, 4.0, 3.0, 12.0, 22.0]);
    assert_close(sandbox.array("c.vtu", "T").into_iter().rev().take(44), [3.8; 44], 1e-12);
    assert_eq!(sandbox.array("c.vtu", "RESU____DEPL_ROTATION").len(), 3 * table.rows.len());
}

#[test]
fn a_cloud_marks_the_groups_of_its_cells_and_gives_them_back() {
    let sandbox = Sandbox::new();
    for style in ["", "--solid"] {
        sandbox.ok(&format!("cloud fixtures/frame.rmed --ascii {style} -o c.vtu"));
        let is_vault = |cell: f64| f64::from((12.0..=71.0).contains(&cell));
        let expected: Vec<f64> = sandbox.array("c.vtu", "MAILLE").into_iter().map(is_vault).collect();
        assert_eq!(sandbox.array("c.vtu", "group:VAULT"), expected);
        assert_eq!(sandbox.info("c.vtu")["meshes"][0]["cell_groups"]["VAULT"], expected.iter().sum::<f64>() as u64);
    }
}

#[test]
fn a_cloud_with_many_groups_keeps_them_as_families() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", cube(7).text());
    sandbox.ok("eval m.mail --name ZONE --on cells --set 'N=floor(7*X)+7*floor(7*Y)+49*floor(7*Z)' -o zones.med");
    sandbox.ok("convert zones.med groups.med --groups-from ZONE --no-fields");
    sandbox.says("cloud groups.med -o c.vtu", "numpy.isin(cell_family");
    assert_eq!(sandbox.info("c.vtu")["meshes"][0]["cell_groups"]["ZONE_342"], 8);
}

#[test]
fn fields_with_other_points_get_a_cloud_of_their_own() {
    let sandbox = Sandbox::new();
    sandbox.ok("convert fixtures/frame.rmed flat.med");
    sandbox.ok("eval flat.med --name EFGE_ELGA --on points --family FPG1 --set N=1 -o both.med");
    sandbox
        .says("cloud both.med --model fixtures/frame.toml --ascii -o c.vtu", "EFGE_ELGA is written to c.EFGE_ELGA.vtu");
    assert_eq!(sandbox.array("c.EFGE_ELGA.vtu", "EFGE_ELGA"), [1.0; 79]);
    assert!(!sandbox.text("c.vtu").contains("Name=\"EFGE_ELGA\""));
}

#[test]
fn code_asters_truncated_fields_are_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.ok("eval fixtures/frame.rmed --name RESU____SIGM_ELNO --on cell-nodes --set SIXX=1 -o cut.med");
    sandbox.says("table cut.med --field SIGM_ELNO -q -o t.csv", "RESU____SIGM_ELNO is probably truncated");
    sandbox
        .write("m.mail", cube(1).text())
        .ok("eval m.mail --name RESU____SIGM_ELNO --on cell-nodes --set SIXX=1 -o whole.med");
    assert_eq!(sandbox.ok("table whole.med -o t.csv").said, "");
}

#[test]
fn info_reads_at_a_glance() {
    let out = Sandbox::new().ok("info fixtures/frame.rmed").out;
    for part in
        ["MED 3.3.0", "11 SEG3", "VAULT (60)", "QUAD4 (4 points x 9 sub-points)", "1 to 2 (2 steps), time 0.5 to 1"]
    {
        assert!(out.contains(part), "{part} in {out}");
    }
}
