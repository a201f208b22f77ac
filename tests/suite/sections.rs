//! Plies, assemblies of fibres, tabulated thicknesses, and sections that are not known.

use crate::comm::{SHELL, shell, thicknesses};
use crate::meshes::Mail;
use crate::sandbox::{Sandbox, Table, assert_close};

/// The command file, the model file that is printed from it, and `toml` all give this table.
fn common_table(sandbox: &Sandbox, toml: &str) -> Table {
    let table = |model: &str| sandbox.table(&format!("table m.mail --weights --point 1 --model {model}"));
    sandbox.write("printed.toml", sandbox.ok("model m.mail --model s.comm").out).write("typed.toml", toml);
    assert_eq!(table("printed.toml"), table("s.comm"));
    assert_eq!(table("typed.toml"), table("s.comm"));
    table("s.comm")
}

#[test]
fn plies_are_at_their_true_heights_on_the_cells_of_their_material() {
    let sandbox = shell();
    let study = "CA = AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS=8, COQUE_NCOU=2, EXCENTREMENT=4))\n\
                 STACK = DEFI_COMPOSITE(COUCHE=[_F(EPAIS=t) for t in (6, 2)])\n\
                 AFFE_MATERIAU(MAILLAGE=MA, AFFE=(_F(TOUT='OUI', MATER=STACK), \
                 _F(GROUP_MA='B', MATER=DEFI_MATERIAU())))";
    sandbox.write("s.comm", format!("{SHELL}{study}"));
    let toml = "[[elements]]\nmodelisation = 'DKT'\nplies = [6, 2]\noffset = 4\n\
                [[elements]]\ngroups = 'B'\nmodelisation = 'DKT'\nthickness = 8\nlayers = 2\noffset = 4\n";
    let table = common_table(&sandbox, toml);
    assert_eq!(table.only("MAILLE", "M1").column("COOR_Z"), [0.0, 3.0, 6.0, 6.0, 7.0, 8.0]);
    assert_eq!(table.only("MAILLE", "M2").column("COOR_Z"), [0.0, 2.0, 4.0, 4.0, 6.0, 8.0]);
    assert_close(table.only("MAILLE", "M1").column("W"), [6.0, 24.0, 6.0, 2.0, 8.0, 2.0].map(|w| w / 24.0), 1e-12);
    assert_eq!(
        sandbox.table("table m.mail --model s.comm --point 1 --layer 2 --level middle").column("COOR_Z"),
        [7.0, 6.0, 6.0]
    );

    sandbox.write("s.comm", format!("{SHELL}{}", study.replace("(6, 2)", "(6, 1, 1)")));
    sandbox.says("table m.mail --model s.comm", "as if of equal thickness: line 4: DEFI_COMPOSITE: found 3 plies");
    sandbox.write("typed.toml", toml.replace("plies", "thickness = 9\nplies"));
    sandbox.refuses(1, "table m.mail --model typed.toml", "line 4: the plies add up to 8, expected the thickness, 9");
}

#[test]
fn an_assembly_has_each_fibre_of_each_member_even_one_of_no_area() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", Mail::default().cell("BEAM", "SEG2", &[[0.0; 3], [2.0, 0.0, 0.0]]).text());
    let study = "F = DEFI_GEOM_FIBRE(FIBRE=_F(GROUP_FIBRE='ROD', COOR_AXE_POUTRE=(0, 0), VALE=(1, 0, 5, 0, 2, 0)),\n\
                 ASSEMBLAGE_FIBRE=_F(GROUP_ASSE_FIBRE='PAIR', GROUP_FIBRE=('ROD', 'ROD'), \
                 COOR_GROUP_FIBRE=(10, 20, 30, 40)))\n\
                 AFFE_CARA_ELEM(MODELE=MO, GEOM_FIBRE=F, MULTIFIBRE=_F(GROUP_MA='BEAM', GROUP_FIBRE='PAIR'))";
    sandbox.write("s.comm", SHELL.replace("DKT", "POU_D_SQUE") + study);
    let toml = "[[elements]]\nmodelisation = 'POU_D_SQUE'\nfibres = 'PAIR'\n\
                [fibres.ROD]\npoints = [[1, 0, 5], [0, 2, 0]]\n\
                [fibres.PAIR]\nmembers = ['ROD', 'ROD']\nplaces = [[10, 20], [30, 40]]\n";
    let table = common_table(&sandbox, toml);
    assert_eq!(table.column("COOR_Y"), [11.0, 10.0, 31.0, 30.0]);
    assert_eq!(table.column("COOR_Z"), [20.0, 22.0, 40.0, 42.0]);
    assert_eq!(table.column("W"), [5.0, 0.0, 5.0, 0.0]);

    sandbox.write("typed.toml", toml.replace(", [30, 40]", ""));
    sandbox.refuses(1, "table m.mail --model typed.toml", "found 2 coordinates, expected 4");
    sandbox.write("old.toml", "[[elements]]\nmodelisation = 'POU_D_SQUE'\n");
    sandbox.says("table m.mail --model old.toml", "has no sub-points without them");
}

#[test]
fn a_tabulated_thickness_goes_on_beyond_its_ends_as_it_says() {
    let sandbox = shell();
    let study = |keywords: &str| {
        let function = format!("DEFI_FONCTION(NOM_PARA='X', VALE=(1, 2, 2, 4), {keywords})");
        sandbox.write("s.comm", format!("{SHELL}AFFE_CARA_ELEM(MODELE=MO, COQUE=_F(TOUT='OUI', EPAIS_FO={function}))"))
    };
    study("PROL_GAUCHE='CONSTANT', PROL_DROITE='LINEAIRE'");
    assert_eq!(thicknesses(&sandbox, "m.mail"), [2.0, 3.0, 5.0]);
    common_table(&sandbox, "[[elements]]\nmodelisation = 'DKT'\nthickness = 'interp(X, [1, 3], [2, 6])'\n");
    study("PROL_GAUCHE='CONSTANT'").refuses(1, "table m.mail --model s.comm", "the thickness is NaN on cell M3");
}

#[test]
fn a_later_radius_keeps_the_wall_of_a_pipe() {
    let sandbox = Sandbox::new();
    let mesh = Mail::default().pipe("LINE", 1, |t| [t, 0.0, 0.0]).pipe("LINE SLEEVE", 1, |t| [1.0 + t, 0.0, 0.0]);
    let study = "AFFE_CARA_ELEM(MODELE=MO, POUTRE=(\n\
                 _F(GROUP_MA='LINE', SECTION='CERCLE', CARA=('R', 'EP'), VALE=(4, 1)),\n\
                 _F(GROUP_MA='SLEEVE', SECTION='CERCLE', CARA='R', VALE=6)))";
    sandbox.write("m.mail", mesh.text()).write("s.comm", SHELL.replace("DKT", "TUYAU_3M") + study);
    let inside = sandbox.table("table m.mail --model s.comm --point 1 --sub-point 1").positions();
    assert_close(inside.iter().map(|point| point.yz().norm()), [3.0, 5.0], 1e-12);
}

#[test]
fn a_section_that_is_not_known_stops_only_the_work_that_needs_it() {
    let sandbox = shell();
    let study = |thickness: &str| {
        let factors = format!("_F(GROUP_MA='A', EPAIS={thickness}), _F(GROUP_MA='B', EPAIS=2)");
        sandbox.write("s.comm", format!("{SHELL}T = CALC_TABLE()\nAFFE_CARA_ELEM(MODELE=MO, COQUE=({factors}))"))
    };
    study("1").ok("eval m.mail --model s.comm --name F --on points --set A=1 -o r.med");
    study("missing");
    for input in ["m.mail", "r.med"] {
        assert_eq!(thicknesses(&sandbox, &format!("{input} --group B")), [2.0; 2]);
        let said = "`missing` is not defined. It concerns 1 cell, which --group can leave out";
        sandbox.refuses(1, &format!("table {input} --model s.comm"), said);
    }

    study("T['EP', 1]");
    sandbox.says("table m.mail --model s.comm", "what code_aster computes. It concerns 1 cell, left out here");
    assert_eq!(thicknesses(&sandbox, "m.mail"), [2.0; 2]);
    sandbox.says("table r.med --model s.comm", "where values stand at their Gauss point");
    sandbox.refuses(1, "eval m.mail --model s.comm --group B --name T --set TEMP=1 -o t.py", "code_aster computes");
}
