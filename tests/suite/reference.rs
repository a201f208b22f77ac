//! The figures of code_aster's validation cases, on meshes made from their dimensions.
//!
//! Every model is given three ways: as TOML, as a `.comm` written by hand, and as AsterStudy writes one.

use std::f64::consts::PI;

use nalgebra::Vector3;

use crate::meshes::{Mail, Point};
use crate::sandbox::{Sandbox, Table, assert_close};

/// The keywords of one `_F`, or of a command.
type Keywords<'a> = &'a [(&'a str, &'a str)];

struct Model<'a> {
    toml: &'a str,
    /// Each group with its modelisation.
    elements: Keywords<'a>,
    characteristics: &'a [(&'a str, Keywords<'a>)],
    /// Triples of y, z and area.
    fibres: &'a str,
}

impl Model<'_> {
    fn by_hand(&self) -> String {
        let factor = |keywords: Keywords| {
            format!("_F({})", keywords.iter().map(|(key, value)| format!("{key} = {value},")).collect::<String>())
        };
        let characteristics: String =
            self.characteristics.iter().map(|(name, keywords)| format!("\n\t{name}={},", factor(keywords))).collect();
        format!(
            "DEBUT();\nprint 'calcul', 1\nMA=LIRE_MAILLAGE()\nLISTE=[]\nfor g, m in \
             {:?}:\n\tLISTE.append(_F(GROUP_MA=g, PHENOMENE='MECANIQUE', \
             MODELISATION=m))\nMO=AFFE_MODELE(MAILLAGE=MA, AFFE=LISTE,);\n\
             GF=DEFI_GEOM_FIBRE(FIBRE=_F(GROUP_FIBRE='F', CARA='SURFACE', \
             COOR_AXE_POUTRE=(0.,)*2, VALE=[{}]))\nCA=AFFE_CARA_ELEM(MODELE=MO, GEOM_FIBRE=GF,{characteristics})\n\
             FIN();\n",
            self.elements, self.fibres
        )
    }

    fn generated(&self) -> String {
        let lines = |keywords: Keywords| {
            keywords.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(",\n        ")
        };
        let elements = self.elements.iter().map(|(group, name)| {
            format!("_F(GROUP_MA=('{group}', ),\n    MODELISATION=('{name}', ),\n    PHENOMENE='MECANIQUE'),")
        });
        let characteristics =
            self.characteristics.iter().map(|(name, keywords)| format!("    {name}=_F({}),\n", lines(keywords)));
        format!(
            "DEBUT(LANG='EN')\n\nmesh = LIRE_MAILLAGE(identifier=u'0:1',\n    FORMAT='MED',\n    UNITE=20)\n\nmodel \
             = AFFE_MODELE(identifier=u'1:1',\n    \
             AFFE=({}),\n    MAILLAGE=mesh)\n\ngfibre = DEFI_GEOM_FIBRE(identifier=u'2:1',\n    \
             FIBRE=_F(COOR_AXE_POUTRE=(0.0, 0.0),\n    \
             GROUP_FIBRE='F',\n    VALE=({})))\n\nelemprop = AFFE_CARA_ELEM(identifier=u'3:1',\n{}    \
             GEOM_FIBRE=gfibre,\n    MODELE=model)\n\nFIN()",
            elements.collect::<String>(),
            self.fibres,
            characteristics.collect::<String>()
        )
    }

    /// The table of a command, which must be the same from all three, and from what `model` prints.
    fn table(&self, sandbox: &Sandbox, command: &str) -> Table {
        sandbox.write("m.toml", self.toml).write("hand.comm", self.by_hand()).write("generated.comm", self.generated());
        sandbox.write("printed.toml", sandbox.ok("model mesh.mail --model hand.comm").out);
        let table = sandbox.table(&format!("{command} --model m.toml"));
        for model in ["hand.comm", "generated.comm", "printed.toml"] {
            assert_eq!(sandbox.table(&format!("{command} --model {model}")), table, "{model}");
        }
        table
    }
}

/// A plate of 2 by 1, tilted by 60 degrees about X and then turned by 30 about Z.
fn plate(points: &[[f64; 2]]) -> Vec<Point> {
    let turn = nalgebra::Rotation3::from_euler_angles(PI / 3.0, 0.0, PI / 6.0);
    points.iter().map(|&[x, y]| (turn * Vector3::new(x, y, 0.0)).into()).collect()
}

const CORNERS: [[f64; 2]; 4] = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]];

fn layered_plate(name: &str, mesh: Mail) -> Table {
    let toml = format!("[[elements]]\nmodelisation = '{name}'\nthickness = 0.5\nlayers = 4");
    let model = Model {
        toml: &toml,
        elements: &[("P", name)],
        characteristics: &[("COQUE", &[("GROUP_MA", "'P'"), ("EPAIS", "0.5"), ("COQUE_NCOU", "4")])],
        fibres: "",
    };
    model.table(Sandbox::new().write("mesh.mail", mesh.text()), "table mesh.mail")
}

/// The twelve sub-points of four layers, from the figures for the first and the last.
fn through_layers(first: f64, last: f64) -> [f64; 12] {
    [0, 1, 2, 2, 3, 4, 4, 5, 6, 6, 7, 8].map(|eighth| first + (last - first) * f64::from(eighth) / 8.0)
}

#[test]
fn zzzz294_a_and_b_dkt_and_dst() {
    for name in ["DKT", "DST"] {
        let first = layered_plate(name, Mail::default().cell("P", "QUAD4", &plate(&CORNERS))).only("POINT", 1);
        assert_close(first.column("COOR_X"), through_layers(0.204941012, 0.421447363), 2e-9);
        assert_close(first.column("COOR_Y"), through_layers(0.490331216, 0.115331216), 2e-9);
        assert_close(first.column("COOR_Z"), through_layers(0.058012702, 0.308012702), 2e-9);
    }
}

#[test]
fn zzzz294_c_coque_3d() {
    let nodes = [&CORNERS[..], &[[1.0, 0.0], [2.0, 0.5], [1.0, 1.0], [0.0, 0.5], [1.0, 0.5]]].concat();
    let table = layered_plate("COQUE_3D", Mail::default().cell("P", "QUAD9", &plate(&nodes)));
    let first = table.only("POINT", 1);
    assert_close(first.column("COOR_X"), through_layers(0.058776419, 0.27528277), 2e-9);
    assert_close(first.column("COOR_Y"), through_layers(0.349002918, -0.025997082), 2e-9);
    assert_close(first.column("COOR_Z"), through_layers(-0.027397495, 0.222602505), 2e-9);
    assert_close(table.only("POINT", 9).column("COOR_Z"), through_layers(0.308012702, 0.558012702), 2e-9);
}

#[test]
fn zzzz294_d_offset_grid() {
    let model = Model {
        toml: "[[elements]]\ngroups = ['P']\nmodelisation = 'DKT'\nthickness = 0.05\n\
               [[elements]]\ngroups = ['G']\nmodelisation = 'GRILLE_EXCENTRE'\narea = 0.01\noffset = 0.05\nangles = \
               [10, 10]",
        elements: &[("P", "DKT"), ("G", "GRILLE_EXCENTRE")],
        characteristics: &[
            ("COQUE", &[("GROUP_MA", "'P'"), ("EPAIS", "0.05")]),
            (
                "GRILLE",
                &[("GROUP_MA", "'G'"), ("SECTION", "0.01"), ("EXCENTREMENT", "0.05"), ("ANGL_REP_1", "(10.0, 10.0)")],
            ),
        ],
        fibres: "",
    };
    let mesh = Mail::default().cell("P", "QUAD4", &plate(&CORNERS)).cell("G", "QUAD4", &plate(&CORNERS));
    let table = model.table(Sandbox::new().write("mesh.mail", mesh.text()), "table mesh.mail --axes");
    assert_close(
        table.at(2, 1, 1).positions()[0].iter().copied(),
        [0.334844822528, 0.265331216351, 0.208012701892],
        1e-11,
    );
}

#[test]
fn zzzz296_pipes() {
    let model = Model {
        toml: "[[elements]]\nmodelisation = 'TUYAU_3M'\nradius = 10\nthickness = 1\nlayers = 2\nsectors = 8",
        elements: &[("T", "TUYAU_3M")],
        characteristics: &[(
            "POUTRE",
            &[
                ("GROUP_MA", "'T'"),
                ("SECTION", "'CERCLE'"),
                ("CARA", "('R', 'EP')"),
                ("VALE", "(10.0, 1.0)"),
                ("TUYAU_NCOU", "2"),
                ("TUYAU_NSEC", "8"),
            ],
        )],
        fibres: "",
    };
    let sandbox = Sandbox::new();
    sandbox.write(
        "mesh.mail",
        Mail::default().pipe("T", 1, |t| [2.0 * t; 3]).pipe("T", 1, |t| [12_f64.sqrt() * t, 0.0, 0.0]).text(),
    );
    let table = model.table(&sandbox, "table mesh.mail");
    assert_eq!(table.rows.len(), 2 * 3 * 85);
    for ((cell, point, sub_point), position) in [
        ((1, 1, 1), [-6.138557699920411, 6.589364361437444, 0.225403330758517]),
        ((1, 1, 48), [-5.928414422487635, -0.787051471098762, 7.391675885861947]),
        ((1, 2, 10), [5.473464628476673, -6.285602055410715, 3.812137426934042]),
        ((1, 3, 66), [-5.914985893057941, 3.835014106942055, 7.403761793840337]),
        ((2, 1, 25), [0.390410021069003, -8.545885675729401, -3.539821749377082]),
        ((2, 2, 81), [1.732050807568877, 0.0, 10.0]),
    ] {
        assert_close(table.at(cell, point, sub_point).positions()[0].iter().copied(), position, 1e-12);
    }
    let newer = model.table(&sandbox, "table mesh.mail --conventions v18");
    assert_eq!(newer.rows.len(), 2 * 2 * 85);
    assert_close(
        newer.at(1, 1, 1).positions()[0].iter().copied(),
        [-4.786610761489303, 7.941311299868554, 1.577350269189626],
        1e-12,
    );
}

/// Each figure is a cell, a point, a sub-point and the temperature there at time 0.
fn zzzz318(mesh: Mail, model: Model, figures: &[(usize, usize, usize, f64)]) {
    let sandbox = Sandbox::new();
    sandbox
        .write("mesh.mail", mesh.text())
        .write("bar.mail", Mail::default().block("", [0.0; 3], [4.0, 1.0, 1.0], [4, 1, 1]).text());
    sandbox.ok("eval bar.mail --name TEMP --on nodes --set TEMP=2*X+3*Y+4*Z+5*INST --time 0,1,2 -o temp.med");
    sandbox.ok("eval bar.mail --name HYDR --on cell-nodes --set HYDR=-2*X-3*Y-4*Z -o hydr.med");
    let temperature = model.table(&sandbox, "project temp.med mesh.mail --onto points --family MATER --time 0,0.5,2");
    let hydration = model.table(&sandbox, "project hydr.med mesh.mail --family MATER");
    for &(cell, point, sub_point, value) in figures {
        assert_close(temperature.at(cell, point, sub_point).column("TEMP"), [value, value + 2.5, value + 10.0], 1e-10);
        assert_close(hydration.at(cell, point, sub_point).column("HYDR"), [-value], 1e-10);
    }
}

fn fibre_beam(name: &str, figures: &[(usize, usize, usize, f64)]) {
    let fibres = "-0.25, -0.25, 0.25, -0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, -0.25, 0.25";
    let toml = format!("[[elements]]\nmodelisation = '{name}'\nfibres = ['F']\n[fibres.F]\npoints = [{fibres}]");
    let characteristics: &[(&str, Keywords)] = &[
        ("MULTIFIBRE", &[("GROUP_MA", "'B'"), ("GROUP_FIBRE", "('F', )")]),
        ("ORIENTATION", &[("GROUP_MA", "'B'"), ("CARA", "'ANGL_VRIL'"), ("VALE", "0.0")]),
    ];
    let mesh = (0..4)
        .map(f64::from)
        .fold(Mail::default(), |mesh, x| mesh.cell("B", "SEG2", &[[x, 0.5, 0.5], [x + 1.0, 0.5, 0.5]]));
    zzzz318(mesh, Model { toml: &toml, elements: &[("B", name)], characteristics, fibres }, figures);
}

#[test]
fn zzzz318_a_and_b_fibre_beams() {
    fibre_beam(
        "POU_D_EM",
        &[(1, 1, 3, 6.82735026918963), (2, 2, 1, 4.17264973081037), (3, 3, 4, 7.25), (4, 5, 2, 10.75)],
    );
    fibre_beam("POU_D_TGM", &[(1, 1, 4, 3.47540333075852), (2, 3, 1, 5.52459666924148), (3, 4, 2, 8.75)]);
}

/// A strip of 4 by 1 at a height, in quadrangles and in triangles.
fn strips(z: f64) -> [Mail; 2] {
    let triangles = (0..4).map(f64::from).fold(Mail::default(), |mesh, x| {
        mesh.cell("S", "TRIA3", &[[x, 1.0, z], [x, 0.0, z], [x + 1.0, 1.0, z]]).cell(
            "S",
            "TRIA3",
            &[[x + 1.0, 0.0, z], [x + 1.0, 1.0, z], [x, 0.0, z]],
        )
    });
    [Mail::default().block("S", [0.0, 0.0, z], [4.0, 1.0, z], [4, 1, 0]), triangles]
}

#[test]
fn zzzz318_c_and_d_shells() {
    let model = || Model {
        toml: "[[elements]]\nmodelisation = 'DKT'\nthickness = 1\nlayers = 2",
        elements: &[("S", "DKT")],
        characteristics: &[("COQUE", &[("GROUP_MA", "'S'"), ("EPAIS", "1.0"), ("COQUE_NCOU", "2")])],
        fibres: "",
    };
    let [quadrangles, triangles] = strips(0.5);
    zzzz318(
        quadrangles,
        model(),
        &[(1, 1, 4, 3.05662432702594), (2, 3, 1, 5.94337567297406), (3, 6, 2, 7.0), (4, 9, 5, 11.5)],
    );
    zzzz318(
        triangles,
        model(),
        &[(1, 1, 4, 4.83333333333333), (4, 3, 1, 3.16666666666667), (6, 5, 2, 10.0), (7, 7, 5, 11.6666666666667)],
    );
}

#[test]
fn zzzz318_e_and_f_grids() {
    let model = || Model {
        toml: "[[elements]]\nmodelisation = 'GRILLE_EXCENTRE'\narea = 1\noffset = 0.5",
        elements: &[("S", "GRILLE_EXCENTRE")],
        characteristics: &[(
            "GRILLE",
            &[("GROUP_MA", "'S'"), ("SECTION", "1.0"), ("EXCENTREMENT", "0.5"), ("ANGL_REP_1", "(0.0, 0.0)")],
        )],
        fibres: "",
    };
    let [quadrangles, triangles] = strips(0.0);
    zzzz318(quadrangles, model(), &[(1, 1, 1, 3.05662432703), (2, 2, 1, 6.21132486541)]);
    zzzz318(triangles, model(), &[(1, 1, 1, 4.83333333333), (2, 2, 1, 5.66666666667)]);
}

#[test]
fn zzzz110_a_squares_a_line_and_a_turned_cube() {
    let sandbox = Sandbox::new();
    let squares = Mail::default().block("FINE", [0.0; 3], [1.0, 1.0, 0.0], [2, 4, 0]).block(
        "THIRDS",
        [0.0; 3],
        [1.0, 1.0, 0.0],
        [3, 3, 0],
    );
    sandbox.write("flat.mail", squares.pipe("AC", 1, |t| [t, t, 0.0]).text());
    sandbox.write("cube.mail", Mail::default().block("", [-0.5, -0.5, 0.0], [0.5, 0.5, 1.0], [6; 3]).text());
    sandbox.ok("eval flat.mail --name TEMP --on nodes --set TEMP=3+X+Y -o temp.med");
    let map = "2*X+3*Y+4,-3*X+2*Y+7,0";
    for (options, point, value) in [
        ("flat.mail --source-group FINE --group THIRDS", [1.0, 2.0 / 3.0, 0.0], 4.666666666666667),
        ("flat.mail --source-group THIRDS --group FINE", [0.5, 0.25, 0.0], 3.75),
        (
            &format!("flat.mail --source-group THIRDS --group AC --map-source {map} --map-target {map}"),
            [0.5, 0.5, 0.0],
            4.0,
        ),
        ("flat.mail --source-group AC --group THIRDS", [1.0 / 3.0, 0.0, 0.0], 3.333333333333333),
        (
            "cube.mail --source-group THIRDS --map-target sqrt(X^2+Y^2),Z,0",
            [0.5, -1.0 / 6.0, 1.0 / 6.0],
            3.693712943361396,
        ),
    ] {
        assert_close(sandbox.table(&format!("project temp.med {options}")).near(point).column("TEMP"), [value], 1e-12);
    }
    sandbox.ok("eval flat.mail --group THIRDS --name SIGM --on cell-nodes --set SIXX=2 --set SIYY=Y --set SIZZ=1 \
                --set SIXY=0 -o stress.med");
    let stress = sandbox.table("project stress.med cube.mail --axisymmetric z");
    for (point, values) in [
        ([-1.0 / 3.0, -1.0 / 3.0, 1.0 / 6.0], [1.5, 1.5, 1.0 / 6.0, 0.5, 0.0, 0.0]),
        ([0.0, 0.5, 2.0 / 3.0], [1.0, 2.0, 2.0 / 3.0, 0.0, 0.0, 0.0]),
    ] {
        assert_close(
            ["SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ"].map(|name| stress.near(point).column(name)[0]),
            values,
            1e-12,
        );
    }
}

#[test]
fn zzzz110_b_mixed_volumes_onto_a_wider_block() {
    let at = |x: f64, y: f64, z: f64| [2.0 * x, 2.0 * y, z];
    let a = |z| at(0.0, 0.0, z);
    let b = |z| at(1.0, 0.0, z);
    let c = |z| at(1.0, 1.0, z);
    let d = |z| at(0.0, 1.0, z);
    let source = Mail::default()
        .block("", a(1.0), c(1.5), [1, 1, 1])
        .cell("", "PENTA6", &[a(1.5), b(1.5), c(1.5), a(2.0), b(2.0), c(2.0)])
        .cell("", "PENTA6", &[a(1.5), c(1.5), d(1.5), a(2.0), c(2.0), d(2.0)])
        .cell("", "PYRAM5", &[a(2.0), b(2.0), c(2.0), d(2.0), c(3.0)])
        .cell("", "PYRAM5", &[a(2.0), a(3.0), b(3.0), b(2.0), c(3.0)])
        .cell("", "TETRA4", &[a(2.0), d(2.0), d(3.0), c(3.0)])
        .cell("", "TETRA4", &[a(2.0), d(3.0), a(3.0), c(3.0)]);
    let sandbox = Sandbox::new();
    sandbox
        .write("source.mail", source.text())
        .write("mesh.mail", Mail::default().block("V", a(1.0), [2.1, 2.0, 3.0], [3; 3]).text());
    sandbox.ok("eval source.mail --name DEPL --on nodes --set DX=0 --set DY=0 --set DZ=Z-1 --time 3.2 -o depl.med");
    sandbox.ok(
        "eval source.mail --name SIEF_ELGA --on points --set SIXX=0 --set SIYY=0 --set SIZZ=2 --time 3.2 -o stress.med",
    );
    let moved = sandbox.table("project depl.med mesh.mail");
    assert_close(moved.column("DZ"), moved.column("COOR_Z").iter().map(|z| z - 1.0), 1e-7);
    assert_close(moved.near([2.1, 0.0, 5.0 / 3.0]).column("DZ"), [2.0 / 3.0], 1e-7);
    let model =
        Model { toml: "[[elements]]\nmodelisation = '3D'", elements: &[("V", "3D")], characteristics: &[], fibres: "" };
    let stress = model.table(&sandbox, "project stress.med mesh.mail --onto points");
    assert_close(
        stress.column("SIZZ").into_iter().chain([stress.column("INST")[0]]),
        [2.0; 27 * 8].into_iter().chain([3.2]),
        0.0,
    );
}
