//! Models from command files: groups, choices, section meshes and what is refused.

use crate::meshes::{Mail, square};
use crate::sandbox::Sandbox;

pub const SHELL: &str = "MA = LIRE_MAILLAGE()\nMO = AFFE_MODELE(MAILLAGE=MA, AFFE=_F(TOUT='OUI', \
                         PHENOMENE='MECANIQUE', MODELISATION='DKT'))\n";

/// Three squares in a row: the first two are group A, and the last two group B.
pub fn shell() -> Sandbox {
    let sandbox = Sandbox::new();
    let mesh = Mail::default().block("A", [0.0; 3], [1.0, 1.0, 0.0], [1, 1, 0]).block(
        "A B",
        [1.0, 0.0, 0.0],
        [2.0, 1.0, 0.0],
        [1, 1, 0],
    );
    sandbox.write("m.mail", mesh.block("B", [2.0, 0.0, 0.0], [3.0, 1.0, 0.0], [1, 1, 0]).text());
    sandbox
}

pub fn thicknesses(sandbox: &Sandbox, options: &str) -> Vec<f64> {
    sandbox
        .table(&format!("table {options} --model s.comm --point 1 --layer -1 --level top"))
        .column("COOR_Z")
        .iter()
        .map(|z| 2.0 * z)
        .collect()
}

#[test]
fn every_kind_of_section_matches_its_toml_and_prints_as_one() {
    let sandbox = Sandbox::new();
    for (input, stem) in [("mixed.mail", "mixed"), ("fixtures/frame.mail --conventions v18", "fixtures/frame")] {
        let table = |model: &str| sandbox.table(&format!("table {input} --weights --axes --model {model}"));
        sandbox.write("printed.toml", sandbox.ok(&format!("model {input} --model {stem}.comm")).out);
        assert_eq!(table(&format!("{stem}.comm")), table(&format!("{stem}.toml")));
        assert_eq!(table("printed.toml"), table(&format!("{stem}.toml")));
    }
}

#[test]
fn simple_groups_are_made_and_later_factors_win() {
    let sandbox = shell();
    let groups = "DEFI_GROUP(reuse=MA, MAILLAGE=MA, CREA_GROUP_MA=(_F(NOM='ALL', TOUT='OUI'), _F(NOM='U', \
                  UNION=('A', 'B')),\n\
                  _F(NOM='I', INTERSEC=('A', 'B')), _F(NOM='C', GROUP_MA='B'), _F(NOM='D', DIFFE=('C', 'I')), \
                  _F(NOM='S', OPTION='FISS_XFEM')))\n";
    let factors = "[_F(GROUP_MA=g, EPAIS=t + 1) for t, g in enumerate(['ALL', 'U', 'I', 'D'])]";
    sandbox.write("s.comm", format!("{SHELL}{groups}CA = AFFE_CARA_ELEM(MODELE=MO, COQUE={factors})"));
    assert_eq!(thicknesses(&sandbox, "m.mail"), [2.0, 3.0, 4.0]);
    sandbox.write("s.comm", format!("{SHELL}{groups}CA = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(GROUP_MA='S', EPAIS=1))"));
    sandbox.refuses(1, "table m.mail --model s.comm", "OPTION='FISS_XFEM' is not applied; use a result file");
}

#[test]
fn only_what_places_sub_points_has_to_be_known() {
    let sandbox = shell();
    let model = SHELL
        .replace("AFFE=_F", "AFFE=(_F(GROUP_MA='SPRINGS', PHENOMENE='MECANIQUE', MODELISATION='DIS_T'), _F")
        .replace("))", ")))");
    let cara = "CA = AFFE_CARA_ELEM(MODELE=MO, DISCRET=_F(GROUP_MA='SPRINGS', VALE=k), COQUE=_F(GROUP_MA=('A', \
                'B'), EPAIS=t, A_CIS=other))";
    sandbox.write("s.comm", format!("from data import k\nt = 2\n{model}{cara}"));
    assert_eq!(thicknesses(&sandbox, "m.mail"), [2.0; 3]);
    sandbox.write("s.comm", format!("import data\nt = 2 * data.t\n{model}{cara}"));
    let said = "s.comm: line 5: AFFE_CARA_ELEM, COQUE 1: EPAIS: cannot be worked out: at line 1, `data` comes from \
                the module data";
    sandbox.refuses(1, "table m.mail --model s.comm", said);
    sandbox.write("s.comm", format!("t = 2\n{model}{}", cara.replace("'B'", "'GONE'"))).refuses(
        1,
        "table m.mail --model s.comm",
        "no cell group `GONE`",
    );
    sandbox.write("s.comm", format!("t = 2\n{model}{}", cara.replace(", 'B'", ""))).refuses(
        1,
        "table m.mail --model s.comm",
        "cell M3 is a DKT",
    );
    sandbox.write("s.comm", format!("{SHELL}if os.getenv('A'):\n    {cara}")).refuses(
        1,
        "table m.mail --model s.comm",
        "cannot be worked out",
    );
}

#[test]
fn the_model_that_fits_is_taken_and_rivals_are_listed() {
    let sandbox = shell();
    let cara = |name: &str, layers: usize| {
        format!(
            "{name} = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(GROUP_MA=('A', 'B'), EPAIS={layers}, COQUE_NCOU={layers}))\n"
        )
    };
    let thermal =
        "TH = AFFE_MODELE(MAILLAGE=MA, AFFE=_F(GROUP_MA='BLOCK', PHENOMENE='THERMIQUE', MODELISATION='3D'))\n";
    sandbox.write("s.comm", format!("{SHELL}{thermal}{}{}", cara("THIN", 1), cara("THICK", 2)));
    sandbox.refuses(
        1,
        "table m.mail --model s.comm",
        "THIN (AFFE_CARA_ELEM of MO, line 4): fits\n  THICK (AFFE_CARA_ELEM of MO, line 5): fits",
    );
    assert_eq!(thicknesses(&sandbox, "m.mail --concept THIN"), [1.0; 3]);
    sandbox.ok("eval m.mail --model s.comm --concept THICK --name SIEF_ELGA --on points --set SIXX=1 -o r.med");
    assert_eq!(thicknesses(&sandbox, "r.med"), [2.0; 3]);
    // A rival that cannot be worked out might be the right one.
    sandbox.write("s.comm", format!("{SHELL}{}{}", cara("THICK", 2), cara("OTHER", 2).replace("EPAIS=2", "EPAIS=t")));
    sandbox.refuses(1, "table r.med --model s.comm", "several of its models may fit");
}

#[test]
fn a_section_mesh_comes_from_the_export_or_from_an_option() {
    let sandbox = Sandbox::new();
    let table = "table fixtures/frame.mail --group BEAM --model fixtures/frame.comm";
    sandbox.write("fixtures/frame.export", "P mode interactif\nF mmed C:\\old study\\section.mail D  21\n");
    assert_eq!(sandbox.table(table).rows.len(), 8 * 2 * 22);
    std::fs::remove_file(sandbox.path("fixtures/frame.export")).unwrap();
    sandbox.refuses(1, table, "--unit 21=FILE");
    assert_eq!(
        sandbox.write("square.mail", square(2).text()).table(&format!("{table} --unit 21=square.mail")).rows.len(),
        8 * 2 * 4
    );
}

#[test]
fn a_beams_z_axis_places_its_fibres_as_the_matching_y_axis_does() {
    let sandbox = Sandbox::new();
    let table = |model: &str| sandbox.table(&format!("table mixed.mail --group BEAM --axes --model {model}"));
    sandbox
        .write("z.comm", sandbox.text("mixed.comm").replace("'VECT_Y', VALE=[0, 0, 1]", "'VECT_Z', VALE=[3, -2, 0]"));
    sandbox.write("z.toml", sandbox.ok("model mixed.mail --model z.comm").out);
    assert_eq!(table("z.comm").positions(), table("mixed.comm").positions());
    assert_eq!(table("z.toml"), table("z.comm"));
}

#[test]
fn a_keyword_that_is_not_applied_never_passes_in_silence() {
    let sandbox = shell();
    let cara = "CA = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS=1, DECALAGE=2))";
    sandbox.write("s.comm", format!("{SHELL}{cara}")).says("table m.mail --model s.comm", "are ignored: DECALAGE");

    let round =
        "GRILLE=_F(TOUT='OUI', SECTION=1, VECT_1=(1, 0, 0), REPERE='CYLINDRIQUE', ORIGINE=(0, 0, 0), AXE_Z=(0, 0, 1))";
    sandbox
        .write("s.comm", format!("{}CA = AFFE_CARA_ELEM(MODELE=MO, {round})", SHELL.replace("DKT", "GRILLE_EXCENTRE")));
    sandbox.ok("eval m.mail --model s.comm --name S --on points --set SIXX=1 -o r.med");
    sandbox.refuses(1, "table r.med --model s.comm --frame global -o t.csv", "its reference direction is unknown");
}

#[test]
fn one_affe_may_name_several_modelisations() {
    let sandbox = shell();
    let model = SHELL.replace("'DKT'", "('3D', 'DKT')");
    sandbox.write("s.comm", format!("{model}CA = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS=2))"));
    assert_eq!(thicknesses(&sandbox, "m.mail"), [2.0; 3]);
}

#[test]
fn the_export_of_another_study_is_not_taken() {
    let sandbox = Sandbox::new();
    let table = "table fixtures/frame.mail --group BEAM --model fixtures/frame.comm";
    let export = "F comm other.comm D 1\nF mail section.mail D 21\n";
    sandbox.write("fixtures/frame.export", export).says(table, "warning: frame.export runs a command file of another");
    std::fs::remove_file(sandbox.path("fixtures/frame.export")).unwrap();
    sandbox.write("fixtures/other.export", export).refuses(
        1,
        table,
        "run by other.export; give it with --unit 21=FILE",
    );
}

#[test]
fn an_export_gives_the_command_files_and_what_they_include() {
    let sandbox = shell();
    sandbox.write("first.comm", format!("DEBUT()\nt = 1\nINCLUDE(UNITE=11)\n{SHELL}FIN()\nt = 9\n"));
    sandbox.write("sizes.txt", "t = 3 * t\n");
    sandbox.write("next.com1", "POURSUITE()\nCA = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS=t))\nFIN()\n");
    let export = "P time_limit 60\nF comm /old/first.comm D 1\nF comm next.com1 D 1\nF libr sizes.txt D 11\n";
    let tops = |options: &str| {
        sandbox.table(&format!("table m.mail --model s.export --point 1 --level top {options}")).column("COOR_Z")
    };
    sandbox.write("s.export", export).write("other.txt", "t = 5");
    assert_eq!(tops(""), [1.5; 3]);
    assert_eq!(tops("--unit 11=other.txt"), [2.5; 3]);

    sandbox.write("other.txt", "\nt = unknown");
    sandbox.refuses(1, "table m.mail --model s.export --unit 11=other.txt", "at line 2 of other.txt, `unknown` is not");
    sandbox.write("s.export", export.replace("D 11", "D 12"));
    sandbox.says("table m.mail --model s.export", "other code at line 3 of first.comm (no .export of the study says");
    sandbox.write("s.export", "P time_limit 60\n").refuses(1, "table m.mail --model s.export", "found no command file");
}

#[test]
fn the_command_file_beside_the_input_is_suggested() {
    let sandbox = shell();
    std::fs::create_dir(sandbox.path("my run")).unwrap();
    sandbox.write("my run/s.comm", format!("{SHELL}CA = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS=1))"));
    sandbox.ok("eval m.mail --model 'my run/s.comm' --name F --on points --set A=1 -o 'my run/r.med'");
    sandbox.says("table 'my run/r.med'", "Give --model 'my run/s.comm', or a file with");
}

#[test]
fn models_with_the_same_points_need_no_choice_until_their_axes_are_asked_for() {
    let sandbox = shell();
    let cara = |angle: u8| format!("AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS=2, ANGL_REP=({angle}, 0)))\n");
    let viewing = "VIEW = AFFE_MODELE(MAILLAGE=MA, AFFE=_F(TOUT='OUI', MODELISATION='DKTG'))\n";
    sandbox.write("s.comm", format!("{SHELL}{viewing}ALONG = {}ACROSS = {}", cara(0), cara(90)));
    assert_eq!(thicknesses(&sandbox, "m.mail"), [2.0; 3]);
    sandbox.says("table m.mail --model s.comm --axes", "differ in its axes; choose one with --concept");
    assert_eq!(sandbox.table("table m.mail --model s.comm --axes --concept ACROSS").column("AXIS_1_Y")[0], 1.0);
}

#[test]
fn a_result_has_the_model_that_its_print_leads_to() {
    let sandbox = shell();
    let run = |name: &str, thickness: u8| {
        format!(
            "C{name} = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS={thickness}))\n\
             R = MECA_STATIQUE(MODELE=MO, CARA_ELEM=C{name})\nP = CALC_CHAMP(RESULTAT=R)\n\
             IMPR_RESU(RESU=_F(RESULTAT=P, NOM_CHAM='SIEF_ELGA', NOM_CHAM_MED='{name}'))\n"
        )
    };
    sandbox.write("s.comm", format!("{SHELL}{}{}", run("THIN", 1), run("THICK", 2)));
    sandbox.ok("eval m.mail --model s.comm --concept CTHIN --name THICK --on points --set SIXX=1 -o r.med");
    assert_eq!(thicknesses(&sandbox, "r.med"), [2.0; 3]);
    sandbox.says("table r.med --model s.comm --concept CTHIN", "warning: THICK is computed with CTHICK, and not with");
}

#[test]
fn values_on_cells_are_not_given_to_the_model_that_has_an_offset_for_that_reason() {
    let sandbox = shell();
    let grid = |name: &str, offset: u8| {
        let cara = format!("{name} = AFFE_CARA_ELEM(MODELE=MO, GRILLE=_F(TOUT='OUI', EXCENTREMENT={offset}))\n");
        SHELL.replace("DKT", name) + &cara
    };
    sandbox.write("s.comm", grid("GRILLE_MEMBRANE", 0) + &grid("GRILLE_EXCENTRE", 1));
    sandbox.ok("eval m.mail --model s.comm --concept GRILLE_MEMBRANE --name S --on points --set SIXX=1 -o r.med");
    sandbox.refuses(1, "table r.med --model s.comm", "several of its models may fit");
}
