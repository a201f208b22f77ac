//! A study's changes to its mesh: when they are applied, and when the input has them already.
//!
//! What each command does is compared with code_aster in `tests/interop/test_mesh_commands.py`.

use crate::comm::{SHELL, shell, thicknesses};
use crate::meshes::square;
use crate::sandbox::{Sandbox, assert_close};

const CARA: &str = "CA = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS=2))\n";
const LIFT: &str = "MODI_MAILLAGE(reuse=MA, MAILLAGE=MA, TRANSLATION=(0, 0, 10))\n";
const SOLVE: &str = "R = MECA_STATIQUE(MODELE=MO, CARA_ELEM=CA)\n";
const PRINT: &str = "IMPR_RESU(RESU=_F(RESULTAT=R))\n";
const FIELD: &str = "--name R_______SIEF_ELGA --on points --set SIXX=1";

/// The height of the top face of each cell.
fn tops(sandbox: &Sandbox, input: &str) -> Vec<f64> {
    sandbox.table(&format!("table {input} --model s.comm --point 1 --level top")).column("COOR_Z")
}

#[test]
fn a_change_is_applied_once_whatever_is_written_and_read_again() {
    let sandbox = shell();
    sandbox.write("s.comm", format!("{SHELL}{LIFT}{CARA}"));
    sandbox
        .says("table m.mail --model s.comm", "note: the mesh is changed as in the study, by MODI_MAILLAGE at line 3");
    assert_eq!(tops(&sandbox, "m.mail"), [11.0; 3]);
    for output in ["c.med", "c.mail", "c.vtu", "c.msh"] {
        sandbox.ok(&format!("convert m.mail {output} --model s.comm"));
        assert_eq!(tops(&sandbox, output), [11.0; 3], "{output}");
    }
    // Files that are kept must still be known for what they are.
    assert!(sandbox.text("c.mail").starts_with("TITRE\n STUDY CHANGES BAB30229"), "{}", sandbox.text("c.mail"));
    sandbox.ok(&format!("eval m.mail --model s.comm {FIELD} -o r.med"));
    assert_eq!(tops(&sandbox, "r.med"), [11.0; 3]);
    assert_eq!(tops(&sandbox, "c.med --unit 20=c.med"), [21.0; 3]);

    sandbox.write("s.comm", format!("{SHELL}{}{CARA}", LIFT.replace("10", "20")));
    sandbox.says("table c.med --model s.comm", "warning: the input has another study's changes");
}

#[test]
fn an_input_with_fields_is_not_changed_and_is_doubted_unless_the_study_writes_it() {
    let sandbox = shell();
    sandbox.write("s.comm", format!("{SHELL}{LIFT}{CARA}{SOLVE}{PRINT}"));
    sandbox.ok("eval m.mail --name R_______DEPL --on nodes --set DX=1 -o own.med");
    assert_eq!(sandbox.ok("table own.med --model s.comm").said, "");
    sandbox.ok("eval m.mail --name R_______TEMP --on nodes --set TEMP=1 -o other.med");
    sandbox.says("table other.med --model s.comm", "the study does not seem to write it: MODI_MAILLAGE at line 3");
    sandbox.says("table own.med --model s.comm --unit 20=own.med", "the input has fields, which could not follow");
}

#[test]
fn a_bare_mesh_that_code_aster_wrote_is_doubted_unless_a_unit_says_what_it_is() {
    let sandbox = shell();
    sandbox.write("s.comm", format!("{SHELL}{LIFT}{CARA}{SOLVE}{PRINT}"));
    sandbox.write("signed.mail", format!("TITRE\nCREE PAR CODE_ASTER\nFINSF\n{}", sandbox.text("m.mail")));
    sandbox.says("table signed.mail --model s.comm", "warning: code_aster wrote the input, and nothing shows");
    assert_eq!(tops(&sandbox, "signed.mail --unit 80=signed.mail"), [1.0; 3]);
    sandbox.write("s.export", "F comm s.comm D 1\nF mail signed.mail D 20\n");
    assert!(!sandbox.ok("table signed.mail --model s.comm").said.contains("warning"));
    assert_eq!(tops(&sandbox, "signed.mail"), [11.0; 3]);
}

#[test]
fn the_mesh_is_the_one_that_is_first_computed_on() {
    let sandbox = shell();
    sandbox.write("s.comm", format!("{SHELL}{CARA}{LIFT}{SOLVE}{LIFT}{PRINT}"));
    assert_eq!(tops(&sandbox, "m.mail"), [11.0; 3]);
    sandbox.ok("eval m.mail --name R_______DEPL --on nodes --set DX=1 -o r.med");
    sandbox.says("table r.med --model s.comm", "warning: the input is not the mesh that was computed on");
    sandbox.write("s.comm", format!("{SHELL}{CARA}{SOLVE}{LIFT}{SOLVE}"));
    sandbox.says("table m.mail --model s.comm", "computes both before and after MODI_MAILLAGE at line 5");
}

#[test]
fn what_affe_cara_elem_has_fixed_before_a_move_is_pointed_out() {
    let sandbox = shell();
    let varying = CARA.replace("EPAIS=2", "EPAIS_FO=FORMULE(VALE='1 + Z', NOM_PARA=('X', 'Y', 'Z'))");
    sandbox.write("s.comm", format!("{SHELL}{varying}{LIFT}"));
    sandbox.says("table m.mail --model s.comm", "code_aster keeps the sizes of shells from before it");
}

#[test]
fn a_change_that_is_not_applied_keeps_its_warning() {
    let sandbox = shell();
    for (change, said) in [
        ("MODI_MAILLAGE(reuse=MA, MAILLAGE=MA, DEFORME=_F(OPTION='TRAN'))\n", "DEFORME is not applied"),
        (&format!("if os.getenv('UP'):\n    {LIFT}"), "MODI_MAILLAGE at line 3: cannot be worked out"),
        (&format!("try:\n    {LIFT}except:\n    pass\n"), "an exception may be caught"),
        (&LIFT.replace("10", "height"), "`height` is not defined"),
        ("from tools import bend\nbend(MA)\n", "a function that is not read is given the mesh"),
    ] {
        sandbox.write("s.comm", format!("{SHELL}{change}{CARA}"));
        sandbox.says("table m.mail --model s.comm", said);
        assert_eq!(tops(&sandbox, "m.mail"), [1.0; 3]);
    }
}

#[test]
fn a_model_for_viewing_is_not_taken_for_one_whose_mesh_cannot_be_made() {
    let sandbox = shell();
    let study = "MA = LIRE_MAILLAGE()\nVIEW = AFFE_MODELE(MAILLAGE=MA, AFFE=_F(TOUT='OUI', MODELISATION='DKTG'))\n\
                 CUT = CREA_MAILLAGE(MAILLAGE=MA, CREA_FISS=_F(NOM='NEW'))\n\
                 MO = AFFE_MODELE(MAILLAGE=CUT, AFFE=_F(GROUP_MA='NEW', MODELISATION='DKT'))\n";
    sandbox.write("s.comm", format!("{study}{CARA}"));
    sandbox.refuses(1, "table m.mail --model s.comm", "perhaps for want of CREA_MAILLAGE at line 3 (CREA_FISS)");
}

#[test]
fn copied_cells_have_their_group_their_ranks_and_a_model_file() {
    let sandbox = shell();
    let copy = "MA = CREA_MAILLAGE(MAILLAGE=LIRE_MAILLAGE(), CREA_MAILLE=_F(NOM='TWINS', GROUP_MA='B'))";
    sandbox.write("s.comm", format!("{}{CARA}", SHELL.replace("MA = LIRE_MAILLAGE()", copy)));
    let table = sandbox.table("table m.mail --model s.comm --group TWINS --point 1 --sub-point 1");
    assert_eq!(table.texts("MAILLE"), ["M4", "M5"]);

    let printed = sandbox.ok("model m.mail --model s.comm");
    assert!(printed.said.contains("warning: this model is for the mesh that the study makes"));
    sandbox.write("s.toml", printed.out).ok("convert m.mail made.med --model s.comm");
    assert_eq!(sandbox.table("table made.med --model s.toml"), sandbox.table("table m.mail --model s.comm"));
}

#[test]
fn the_input_may_be_either_of_two_meshes_that_are_superposed() {
    let sandbox = shell();
    sandbox.write("up.mail", square(1).moved(|[x, y, _]| [x, y, 5.0]).text());
    let both =
        "MA = ASSE_MAILLAGE(MAILLAGE_1=LIRE_MAILLAGE(), MAILLAGE_2=LIRE_MAILLAGE(UNITE=21), OPERATION='SUPERPOSE')";
    sandbox.write("s.comm", format!("{}{CARA}", SHELL.replace("MA = LIRE_MAILLAGE()", both)));
    assert_eq!(tops(&sandbox, "m.mail --unit 21=up.mail"), [1.0, 1.0, 1.0, 6.0]);
    assert_eq!(tops(&sandbox, "up.mail --unit 20=m.mail"), [1.0, 1.0, 1.0, 6.0]);
    sandbox.says("table m.mail --model s.comm", "give it with --unit 21=FILE");
}

#[test]
fn each_command_sees_a_group_as_it_is_then() {
    let sandbox = shell();
    let work = |source: &str| {
        format!("DEFI_GROUP(MAILLAGE=MA, DETR_GROUP_MA=_F(NOM='A'), CREA_GROUP_MA=_F(NOM='A', {source}))\n")
    };
    let cara = "CA = AFFE_CARA_ELEM(MODELE=MO, COQUE=(_F(TOUT='OUI', EPAIS=1), _F(GROUP_MA='A', EPAIS=2)))\n";
    sandbox.write("s.comm", format!("{SHELL}{}{cara}{}{SOLVE}{PRINT}", work("GROUP_MA='B'"), work("TOUT='OUI'")));
    assert_eq!(thicknesses(&sandbox, "m.mail"), [1.0, 2.0, 2.0]);
    // A result has the last A, and the one before it can be made again.
    sandbox.ok(&format!("eval m.mail --model s.comm {FIELD} -o r.med"));
    assert_eq!(thicknesses(&sandbox, "r.med"), [1.0, 2.0, 2.0]);
    sandbox.write("s.comm", format!("{SHELL}{cara}{}{SOLVE}{PRINT}", work("TOUT='OUI'")));
    sandbox.refuses(1, "table r.med --model s.comm", "group A is deleted at line 4, so the input does not have it");
}

#[test]
fn a_section_mesh_is_moved_as_the_study_moves_it() {
    let sandbox = Sandbox::new();
    let table =
        |model: &str| sandbox.table(&format!("table fixtures/frame.mail --group BEAM --weights --model {model}"));
    let study = sandbox.text("fixtures/frame.comm");
    let (before, after) = study.split_at(study[..study.find("DEFI_GEOM_FIBRE").unwrap()].rfind('\n').unwrap());
    let name = study.split("MAILLAGE_SECT=").nth(1).unwrap().split([',', ')']).next().unwrap();
    sandbox.write("s.comm", format!("{before}\nMODI_MAILLAGE(MAILLAGE={name}, ECHELLE=2){after}"));
    let plain = table("fixtures/frame.comm").only("SOUS_POINT", 1).column("W");
    let scaled = table("s.comm --unit 21=fixtures/section.mail").only("SOUS_POINT", 1).column("W");
    assert_close(scaled, plain.iter().map(|weight| 4.0 * weight), 1e-12);
}

#[test]
fn a_study_that_copies_its_mesh_without_end_is_stopped() {
    let sandbox = shell();
    let copies = "MA = LIRE_MAILLAGE()\nfor i in range(60):\n    \
                  MA = ASSE_MAILLAGE(MAILLAGE_1=MA, MAILLAGE_2=MA, OPERATION='SUPERPOSE')";
    sandbox.write("s.comm", format!("{}{CARA}", SHELL.replace("MA = LIRE_MAILLAGE()", copies)));
    sandbox.says("table m.mail --model s.comm --group A", "changes its mesh in a way that is not applied");
}

#[test]
fn a_long_chain_of_changes_is_applied_whole() {
    let sandbox = Sandbox::new();
    let command = "table mixed.mail --model mixed-changed.comm --conventions v18 --point 1 --sub-point 1";
    assert!(!sandbox.ok(command).said.contains("warning"));
    // Two shells, two pipes, the first mesh's seven cells with one split in two, and then the copies of those two.
    assert_eq!(sandbox.table(command).texts("MAILLE"), ["1", "2", "13", "14"]);
}
