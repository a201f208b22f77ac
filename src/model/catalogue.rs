//! code_aster's modelisations, as tables: the cells that each takes, and its Gauss families there.
//!
//! The figures are those of version 15, which [`AMENDMENTS`] bring to version 18. They are what COOR_ELGA prints.

use crate::base::conventions::Conventions::{self, V15, V18};
use crate::element::CellType::{self, *};
use crate::element::Family::{self, Gauss, Nodes};
use crate::field::Bearer;

/// What AFFE_CARA_ELEM has to say about a modelisation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nature {
    Plain,
    /// Local axes, but no sub-points.
    Plate,
    Layers,
    /// Local axes as a grid has them.
    Membrane,
    /// Bars on the mesh surface.
    Bars,
    OffsetBars,
    /// Local axes, but no sub-points.
    Beam,
    Fibres,
    Pipe,
}

impl Nature {
    /// Whether the section decides where the values are.
    pub fn has_sub_points(self) -> bool {
        matches!(self, Layers | OffsetBars | Fibres | Pipe)
    }
}

/// The lists of points that an element has. MATER joins some of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum List {
    Rigi,
    Mass,
    Noeu,
    Fpg1,
}

use List::*;
use Nature::*;

/// A type of cell, with its counts of RIGI points and of MASS points. Zero is no such family.
#[derive(Debug, Clone, Copy)]
pub(super) struct Counts {
    pub kind: CellType,
    pub rigi: usize,
    pub mass: usize,
}

#[derive(Debug)]
pub(super) struct Row {
    pub name: &'static str,
    pub nature: Nature,
    /// `None` leaves it to the type of cell.
    pub bearer: Option<Bearer>,
    pub main: &'static [Counts],
    /// The faces and edges that carry loads.
    pub boundary: &'static [Counts],
    pub mater: &'static [List],
}

macro_rules! counts {
    ($($kind:ident $rigi:literal $mass:literal),* $(,)?) => {
        &[$(Counts { kind: $kind, rigi: $rigi, mass: $mass }),*]
    };
    ($($kind:ident $rigi:literal),* $(,)?) => { &[$(Counts { kind: $kind, rigi: $rigi, mass: 0 }),*] };
}

macro_rules! rows {
    ($($name:literal $nature:ident $bearer:ident $main:ident $boundary:ident $mater:ident;)*) => {
        &[$(Row {
            name: $name, nature: $nature, bearer: Some(Bearer::$bearer),
            main: $main, boundary: $boundary, mater: $mater,
        }),*]
    };
}

pub(super) static MECHANICAL: &[Row] = rows! {
//  name               nature      bearer       main cells      boundary         MATER
    "3D"               Plain       Volume       SOLIDS          FACES_AND_EDGES  OF_SOLIDS;
    "3D_SI"            Plain       Volume       REDUCED_SOLIDS  REDUCED_FACES    OF_SOLIDS;
    "D_PLAN"           Plain       Plane        PLANES          ALL_EDGES        OF_STRAINS;
    "D_PLAN_SI"        Plain       Plane        REDUCED_PLANES  EDGES            OF_STRAINS;
    "C_PLAN"           Plain       PlaneStress  PLANES          EDGES            WITH_NODES;
    "C_PLAN_SI"        Plain       PlaneStress  REDUCED_PLANES  EDGES            WITH_NODES;
    "AXIS"             Plain       Plane        MERIDIANS       EDGES            WITH_NODES;
    "AXIS_SI"          Plain       Plane        REDUCED_QUAD8   CURVED_EDGES     WITH_NODES;
    "DKT"              Layers      Shell        KIRCHHOFF       STRAIGHT_EDGES   WITH_NODES;
    "DST"              Layers      Shell        KIRCHHOFF       STRAIGHT_EDGES   WITH_NODES;
    "Q4G"              Layers      Shell        MINDLIN         STRAIGHT_EDGES   WITH_NODES;
    "DKTG"             Plate       Plate        KIRCHHOFF       STRAIGHT_EDGES   WITH_NODES;
    "Q4GG"             Plate       Plate        MINDLIN         STRAIGHT_EDGES   WITH_NODES;
    "COQUE_3D"         Layers      Shell        THICK_SHELLS    CURVED_EDGES     WITH_MASS;
    "COQUE_AXIS"       Layers      Meridian     SEG3_OF_4       NONE             SHORT;
    "GRILLE_EXCENTRE"  OffsetBars  Grid         FLAT_GRIDS      NONE             WITH_MASS;
    "GRILLE_MEMBRANE"  Bars        Grid         GRIDS           NONE             WITH_MASS;
    "MEMBRANE"         Membrane    Membrane     MEMBRANES       NONE             WITH_MASS;
    "POU_D_E"          Beam        Beam         SEG2_OF_3       NONE             WITH_NODES;
    "POU_D_T"          Beam        Beam         SEG2_OF_3       NONE             WITH_NODES;
    "POU_D_TG"         Beam        WarpingBeam  SEG2_OF_3       NONE             SHORT;
    "POU_D_EM"         Fibres      Fibres       SEG2_OF_2       NONE             WITH_NODES;
    "POU_D_SQUE"       Fibres      Fibres       SEG2_OF_2       NONE             NO_MATER;
    "POU_D_TGM"        Fibres      Fibres       SEG2_OF_3       NONE             SHORT;
    "BARRE"            Beam        Bar          SEG2_OF_1       NONE             SHORT;
    "CABLE"            Beam        Bar          SEG2_OF_1       NONE             SHORT;
    "TUYAU_3M"         Pipe        Pipe         PIPES           NONE             SHORT;
    "TUYAU_6M"         Pipe        Pipe         SEG3_PIPES      NONE             SHORT;
};

pub(super) static THERMAL: &[Row] = rows! {
    "3D"               Plain       Volume       THERMAL_SOLIDS  FACES            CENTRE;
    "PLAN"             Plain       Plane        THERMAL_PLANES  ALL_HEAT_EDGES   CENTRE;
    "AXIS"             Plain       Plane        THERMAL_PLANES  HEAT_EDGES       CENTRE;
};

/// What a cell gets when nothing is known of its element.
pub(super) static USUAL: Row = unnamed(counts! {
    Poi1 1 1, Seg2 2 2, Seg3 3 3, Seg4 4 4,
    Tria3 1 3, Quad4 4 4, Tria6 3 6, Tria7 7 7, Quad8 9 9, Quad9 9 9,
    Tetra4 1 4, Pyram5 5 5, Penta6 6 6, Hexa8 8 8, Tetra10 5 15,
    Pyram13 27 27, Penta15 21 21, Penta18 21 21, Hexa20 27 27, Hexa27 27 27,
    Polygon 1 1, Polygon2 1 1, Polyhedron 1 1,
});
pub(super) static DISCRETE: Row = unnamed(counts! { Poi1 1, Seg2 2 });
static LINES: Row = unnamed(counts! { Seg2 2, Seg3 3 });

const fn unnamed(main: &'static [Counts]) -> Row {
    Row { name: "", nature: Plain, bearer: None, main, boundary: NONE, mater: &[] }
}

// Main cells: the type, its RIGI points and its MASS points.
const SOLIDS: &[Counts] = counts! {
    Tetra4 1 4, Pyram5 5 5, Penta6 6 6, Hexa8 8 8, Tetra10 5 15,
    Pyram13 27 27, Penta15 21 21, Penta18 21 21, Hexa20 27 27, Hexa27 27 27,
};
const THERMAL_SOLIDS: &[Counts] = counts! {
    Tetra4 4 4, Pyram5 5 5, Penta6 6 6, Hexa8 8 8, Tetra10 15 15,
    Pyram13 27 27, Penta15 21 21, Hexa20 27 27, Hexa27 27 27,
};
const REDUCED_SOLIDS: &[Counts] = counts! { Hexa8 1 8, Tetra10 4 15, Hexa20 8 27 };
const MERIDIANS: &[Counts] = counts! { Tria3 1 3, Quad4 4 4, Tria6 6 6, Quad8 9 9, Quad9 9 9 };
const PLANES: &[Counts] = counts! { Tria3 1 3, Quad4 4 4, Tria6 3 6, Quad8 9 9, Quad9 9 9 };
const THERMAL_PLANES: &[Counts] = counts! { Tria3 3 3, Quad4 4 4, Tria6 6 6, Quad8 9 9, Quad9 9 9 };
const REDUCED_PLANES: &[Counts] = counts! { Quad4 1 4, Quad8 4 9 };
const REDUCED_QUAD8: &[Counts] = counts! { Quad8 4 9 };
const KIRCHHOFF: &[Counts] = counts! { Tria3 3 4, Quad4 4 9 };
const MINDLIN: &[Counts] = counts! { Tria3 1 4, Quad4 4 9 };
const THICK_SHELLS: &[Counts] = counts! { Tria7 3 7, Quad9 4 9 };
const FLAT_GRIDS: &[Counts] = counts! { Tria3 3 3, Quad4 4 4 };
const GRIDS: &[Counts] = counts! { Tria3 3 3, Quad4 4 4, Tria6 3 6, Quad8 9 9 };
const MEMBRANES: &[Counts] = counts! { Tria3 1 3, Quad4 4 4, Tria6 3 6, Tria7 3 7, Quad8 9 9, Quad9 9 9 };
const PIPES: &[Counts] = counts! { Seg3 3 3, Seg4 3 4 };
const SEG3_PIPES: &[Counts] = counts! { Seg3 3 3 };

// Cells that have RIGI points alone.
const SEG2_OF_1: &[Counts] = counts! { Seg2 1 };
const SEG2_OF_2: &[Counts] = counts! { Seg2 2 };
const SEG2_OF_3: &[Counts] = counts! { Seg2 3 };
const SEG3_OF_4: &[Counts] = counts! { Seg3 4 };
const FACES: &[Counts] = counts! { Tria3 3, Quad4 4, Tria6 6, Quad8 9, Quad9 9 };
const FACES_AND_EDGES: &[Counts] = counts! { Tria3 3, Quad4 4, Tria6 6, Quad8 9, Quad9 9, Seg2 2, Seg3 3, Seg4 4 };
const REDUCED_FACES: &[Counts] = counts! { Quad4 4, Tria6 6, Quad8 9 };
const EDGES: &[Counts] = counts! { Seg2 2, Seg3 4 };
const ALL_EDGES: &[Counts] = counts! { Seg2 2, Seg3 4, Seg4 4 };
const STRAIGHT_EDGES: &[Counts] = counts! { Seg2 2 };
const CURVED_EDGES: &[Counts] = counts! { Seg3 4 };
const HEAT_EDGES: &[Counts] = counts! { Seg2 4, Seg3 4 };
const ALL_HEAT_EDGES: &[Counts] = counts! { Seg2 4, Seg3 4, Seg4 4 };
const NONE: &[Counts] = &[];

// MTGA, which ends some lists, has the points of RIGI.
const OF_SOLIDS: &[List] = &[Rigi, Mass, Noeu, Fpg1, Rigi];
const OF_STRAINS: &[List] = &[Rigi, Noeu, Fpg1, Rigi];
const WITH_NODES: &[List] = &[Rigi, Noeu, Fpg1];
const WITH_MASS: &[List] = &[Rigi, Mass, Fpg1];
const NO_MATER: &[List] = &[];
const SHORT: &[List] = &[Rigi, Fpg1];
const CENTRE: &[List] = &[Fpg1];

/// A modelisation whose MATER is another on one type of cell.
pub(super) struct OtherMater {
    pub name: &'static str,
    pub kind: CellType,
    pub mater: &'static [List],
}

pub(super) const OTHER_MATERS: &[OtherMater] = &[
    OtherMater { name: "3D_SI", kind: Hexa8, mater: SHORT },
    OtherMater { name: "D_PLAN_SI", kind: Quad4, mater: WITH_NODES },
    OtherMater { name: "MEMBRANE", kind: Tria7, mater: &[Rigi, Mass] },
    OtherMater { name: "MEMBRANE", kind: Quad9, mater: &[Rigi, Mass] },
];

/// A family that is not the one that the counts give. An empty name is any, and so is no version.
pub(super) struct Amendment {
    pub name: &'static str,
    pub kind: CellType,
    pub list: List,
    pub version: Option<Conventions>,
    pub family: Family,
}

#[rustfmt::skip]
pub(super) const AMENDMENTS: &[Amendment] = &[
    Amendment { name: "",              kind: Pyram13, list: Rigi, version: Some(V18), family: Gauss(10) },
    Amendment { name: "",              kind: Pyram13, list: Mass, version: Some(V18), family: Gauss(10) },
    Amendment { name: "TUYAU_3M",      kind: Seg3,    list: Rigi, version: Some(V18), family: Gauss(2) },
    Amendment { name: "TUYAU_6M",      kind: Seg3,    list: Rigi, version: Some(V18), family: Gauss(2) },
    Amendment { name: "TUYAU_3M",      kind: Seg4,    list: Mass, version: Some(V18), family: Gauss(3) },
    Amendment { name: "COQUE_3D",      kind: Quad9,   list: Mass, version: None,      family: Family::Shell9 },
    Amendment { name: "AXIS_INCO_UPG", kind: Quad8,   list: Rigi, version: Some(V15), family: Gauss(9) },
];

/// The row that stands for a name which is not in the tables, by the start of that name.
pub(super) static STAND_INS: [(&[&str], &Row); 5] = [
    (&["DIS_", "2D_DIS_"], &DISCRETE),
    (&["POU_D_T_", "POU_C_T", "CABLE_", "2D_BARRE", "FLUI_STRU"], &LINES),
    (&["3D_", "COQUE_SOLIDE", "SHB"], &MECHANICAL[0]),
    (&["AXIS_"], &MECHANICAL[6]),
    (&["D_PLAN_", "C_PLAN_", "PLAN_", "2D_"], &MECHANICAL[2]),
];

/// The bearers of modelisations that are not in the tables.
pub(super) const OTHER_BEARERS: &[(&[&str], Bearer)] = &[
    (&["DIS_T", "2D_DIS_T"], Bearer::Spring),
    (&["DIS_TR", "2D_DIS_TR", "POU_D_T_GD"], Bearer::Beam),
    (&["2D_BARRE", "CABLE_POULIE"], Bearer::Bar),
];

/// Modelisations of which only the cells, with those that carry loads, and the RIGI points are known.
#[derive(Debug)]
pub(super) struct Relative {
    pub names: &'static [&'static str],
    pub families: &'static [(CellType, Family)],
}

macro_rules! relatives {
    ($($($name:literal)+: $($kind:ident $points:literal),+;)*) => {
        &[$(Relative {
            names: &[$($name),+],
            families: &[$(($kind, if $points == 0 { Nodes } else { Gauss($points) })),+],
        }),*]
    };
}

/// Zero points stands for the cell's nodes.
pub(super) static RELATIVES: &[Relative] = relatives! {
    "DIS_T" "DIS_TR" "2D_DIS_T" "2D_DIS_TR": Poi1 0, Seg2 0;
    "2D_BARRE" "POU_D_T_GD":        Seg2 1;
    "CABLE_POULIE":                 Seg3 1;
    "CABLE_GAINE":                  Seg3 2;
    "3D_INCO_UPG":                  Seg3 3, Tria6 6, Quad8 9, Tetra10 4, Penta15 21, Hexa20 8;
    "3D_INCO_UP":                   Seg2 2, Seg3 3, Tria3 3, Tria6 6, Quad8 9, Tetra4 1, Tetra10 4, Penta15 21,
                                    Hexa20 8;
    "3D_INCO_UPO":                  Seg2 2, Seg3 3, Tria3 3, Quad4 4, Tetra4 4, Pyram5 5, Penta6 6, Hexa8 8;
    "3D_MIX_STA":                   Seg2 2, Tria3 3, Quad4 4, Tetra4 4, Pyram5 5, Penta6 6, Hexa8 8;
    "3D_GRAD_VARI" "3D_GRAD_INCO":  Seg3 3, Tria6 6, Quad8 9, Tetra10 4, Pyram13 5, Penta15 6, Hexa20 8;
    "3D_DIL":                       Seg3 3, Tria6 6, Quad8 9, Tetra10 4, Penta15 6, Hexa20 8;
    "D_PLAN_INCO_UPG":              Seg3 4, Tria6 3, Quad8 9;
    "AXIS_INCO_UPG" "AXIS_GRAD_VARI" "AXIS_GRAD_INCO":  Seg3 4, Tria6 3, Quad8 4;
    "D_PLAN_GRAD_VARI" "D_PLAN_GRAD_INCO" "D_PLAN_DIL": Seg3 4, Tria6 3, Quad8 4;
    "AXIS_INCO_UP" "D_PLAN_INCO_UP":    Seg2 2, Seg3 4, Tria3 1, Tria6 3, Quad8 9;
    "AXIS_INCO_UPO" "D_PLAN_INCO_UPO":  Seg2 2, Seg3 4, Tria3 3, Quad4 9;
    "D_PLAN_MIX_STA":               Seg2 2, Tria3 3, Quad4 4;
};
