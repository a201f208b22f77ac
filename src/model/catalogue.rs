//! code_aster's modelisations: the cells that each takes, and its Gauss families there.

use super::relatives::Relative;
use crate::base::conventions::Conventions;
use crate::base::error::Result;
use crate::base::names;
use crate::element::CellType::*;
use crate::element::{CellType, Family, Rule};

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

/// The lists that MATER joins.
#[derive(Debug, Clone, Copy)]
enum List {
    Rigi,
    Mass,
    Noeu,
    Fpg1,
}

use List::*;
use Nature::*;

#[derive(Debug)]
struct Facts {
    name: &'static str,
    nature: Nature,
    /// Each type with its count of RIGI points, and of MASS points or 0.
    main: &'static [(CellType, usize, usize)],
    /// The faces and edges that carry loads, with their RIGI points.
    boundary: &'static [(CellType, usize)],
    mater: &'static [List],
}

const fn facts(
    name: &'static str,
    nature: Nature,
    main: &'static [(CellType, usize, usize)],
    boundary: &'static [(CellType, usize)],
    mater: &'static [List],
) -> Facts {
    Facts { name, nature, main, boundary, mater }
}

type Main = &'static [(CellType, usize, usize)];
type Boundary = &'static [(CellType, usize)];

#[rustfmt::skip]
const SOLIDS: Main = &[
    (Tetra4, 1, 4), (Pyram5, 5, 5), (Penta6, 6, 6), (Hexa8, 8, 8), (Tetra10, 5, 15),
    (Pyram13, 27, 27), (Penta15, 21, 21), (Penta18, 21, 21), (Hexa20, 27, 27), (Hexa27, 27, 27),
];
#[rustfmt::skip]
const THERMAL_SOLIDS: Main = &[
    (Tetra4, 4, 4), (Pyram5, 5, 5), (Penta6, 6, 6), (Hexa8, 8, 8), (Tetra10, 15, 15),
    (Pyram13, 27, 27), (Penta15, 21, 21), (Hexa20, 27, 27), (Hexa27, 27, 27),
];
const REDUCED_SOLIDS: Main = &[(Hexa8, 1, 8), (Tetra10, 4, 15), (Hexa20, 8, 27)];
const MERIDIANS: Main = &[(Tria3, 1, 3), (Quad4, 4, 4), (Tria6, 6, 6), (Quad8, 9, 9), (Quad9, 9, 9)];
const PLANES: Main = &[(Tria3, 1, 3), (Quad4, 4, 4), (Tria6, 3, 6), (Quad8, 9, 9), (Quad9, 9, 9)];
const THERMAL_PLANES: Main = &[(Tria3, 3, 3), (Quad4, 4, 4), (Tria6, 6, 6), (Quad8, 9, 9), (Quad9, 9, 9)];
const REDUCED_PLANES: Main = &[(Quad4, 1, 4), (Quad8, 4, 9)];
const KIRCHHOFF: Main = &[(Tria3, 3, 4), (Quad4, 4, 9)];
const MINDLIN: Main = &[(Tria3, 1, 4), (Quad4, 4, 9)];
const MEMBRANES: Main = &[(Tria3, 1, 3), (Quad4, 4, 4), (Tria6, 3, 6), (Tria7, 3, 7), (Quad8, 9, 9), (Quad9, 9, 9)];
const FACES: Boundary = &[(Tria3, 3), (Quad4, 4), (Tria6, 6), (Quad8, 9), (Quad9, 9)];
#[rustfmt::skip]
const FACES_AND_EDGES: Boundary = &[
    (Tria3, 3), (Quad4, 4), (Tria6, 6), (Quad8, 9), (Quad9, 9), (Seg2, 2), (Seg3, 3), (Seg4, 4),
];
const EDGES: Boundary = &[(Seg2, 2), (Seg3, 4)];
// MTGA, which ends some lists, has the points of RIGI.
const SOLID_MATER: &[List] = &[Rigi, Mass, Noeu, Fpg1, Rigi];
const STRAIN_MATER: &[List] = &[Rigi, Noeu, Fpg1, Rigi];
const WITH_NODES: &[List] = &[Rigi, Noeu, Fpg1];
const WITH_MASS: &[List] = &[Rigi, Mass, Fpg1];
const SHORT: &[List] = &[Rigi, Fpg1];

#[rustfmt::skip]
static MECHANICAL: [Facts; 27] = [
    facts("3D", Plain, SOLIDS, FACES_AND_EDGES, SOLID_MATER),
    facts("3D_SI", Plain, REDUCED_SOLIDS, &[(Quad4, 4), (Tria6, 6), (Quad8, 9)], SOLID_MATER),
    facts("D_PLAN", Plain, PLANES, &[(Seg2, 2), (Seg3, 4), (Seg4, 4)], STRAIN_MATER),
    facts("D_PLAN_SI", Plain, REDUCED_PLANES, EDGES, STRAIN_MATER),
    facts("C_PLAN", Plain, PLANES, EDGES, WITH_NODES),
    facts("C_PLAN_SI", Plain, REDUCED_PLANES, EDGES, WITH_NODES),
    facts("AXIS", Plain, MERIDIANS, EDGES, WITH_NODES),
    facts("AXIS_SI", Plain, &[(Quad8, 4, 9)], &[(Seg3, 4)], WITH_NODES),
    facts("DKT", Layers, KIRCHHOFF, &[(Seg2, 2)], WITH_NODES),
    facts("DST", Layers, KIRCHHOFF, &[(Seg2, 2)], WITH_NODES),
    facts("Q4G", Layers, MINDLIN, &[(Seg2, 2)], WITH_NODES),
    facts("DKTG", Plate, KIRCHHOFF, &[(Seg2, 2)], WITH_NODES),
    facts("Q4GG", Plate, MINDLIN, &[(Seg2, 2)], WITH_NODES),
    facts("COQUE_3D", Layers, &[(Tria7, 3, 7), (Quad9, 4, 9)], &[(Seg3, 4)], WITH_MASS),
    facts("COQUE_AXIS", Layers, &[(Seg3, 4, 0)], &[], SHORT),
    facts("GRILLE_EXCENTRE", OffsetBars, &[(Tria3, 3, 3), (Quad4, 4, 4)], &[], WITH_MASS),
    facts("GRILLE_MEMBRANE", Bars, &[(Tria3, 3, 3), (Quad4, 4, 4), (Tria6, 3, 6), (Quad8, 9, 9)], &[], WITH_MASS),
    facts("MEMBRANE", Membrane, MEMBRANES, &[], WITH_MASS),
    facts("POU_D_E", Beam, &[(Seg2, 3, 0)], &[], WITH_NODES),
    facts("POU_D_T", Beam, &[(Seg2, 3, 0)], &[], WITH_NODES),
    facts("POU_D_TG", Beam, &[(Seg2, 3, 0)], &[], SHORT),
    facts("POU_D_EM", Fibres, &[(Seg2, 2, 0)], &[], WITH_NODES),
    facts("POU_D_TGM", Fibres, &[(Seg2, 3, 0)], &[], SHORT),
    facts("BARRE", Beam, &[(Seg2, 1, 0)], &[], SHORT),
    facts("CABLE", Beam, &[(Seg2, 1, 0)], &[], SHORT),
    facts("TUYAU_3M", Pipe, &[(Seg3, 3, 3), (Seg4, 3, 4)], &[], SHORT),
    facts("TUYAU_6M", Pipe, &[(Seg3, 3, 3)], &[], SHORT),
];

static THERMAL: [Facts; 3] = [
    facts("3D", Plain, THERMAL_SOLIDS, FACES, &[Fpg1]),
    facts("PLAN", Plain, THERMAL_PLANES, &[(Seg2, 4), (Seg3, 4), (Seg4, 4)], &[Fpg1]),
    facts("AXIS", Plain, THERMAL_PLANES, &[(Seg2, 4), (Seg3, 4)], &[Fpg1]),
];

/// What a cell gets when nothing is known of its element.
#[rustfmt::skip]
static USUAL: Facts = facts("", Plain, &[
    (Poi1, 1, 1), (Seg2, 2, 2), (Seg3, 3, 3), (Seg4, 4, 4),
    (Tria3, 1, 3), (Quad4, 4, 4), (Tria6, 3, 6), (Tria7, 7, 7), (Quad8, 9, 9), (Quad9, 9, 9),
    (Tetra4, 1, 4), (Pyram5, 5, 5), (Penta6, 6, 6), (Hexa8, 8, 8), (Tetra10, 5, 15),
    (Pyram13, 27, 27), (Penta15, 21, 21), (Penta18, 21, 21), (Hexa20, 27, 27), (Hexa27, 27, 27),
    (Polygon, 1, 1), (Polygon2, 1, 1), (Polyhedron, 1, 1),
], &[], &[]);
static DISCRETE: Facts = facts("", Plain, &[(Poi1, 1, 0), (Seg2, 2, 0)], &[], &[]);
static LINES: Facts = facts("", Plain, &[(Seg2, 2, 0), (Seg3, 3, 0)], &[], &[]);

#[derive(Debug, Clone)]
pub(crate) struct Modelisation {
    pub name: String,
    pub is_thermal: bool,
    /// Outside the catalogue: it borrows the families of its nearest relative, where `relative` has none.
    pub is_assumed: bool,
    facts: &'static Facts,
    relative: Option<&'static Relative>,
}

impl Modelisation {
    /// A name in the catalogue, or a relative of one, such as 3D_INCO_UPG or DIS_TR.
    pub fn named(name: &str, is_thermal: bool) -> Result<Self> {
        let name = name.trim().to_uppercase();
        // The name that TUYAU_3M had before TUYAU_6M.
        let name = if name == "TUYAU" { "TUYAU_3M".to_owned() } else { name };
        let catalogue = || THERMAL.iter().filter(|_| is_thermal).chain(&MECHANICAL).chain(&THERMAL);
        let find = |name: &str| catalogue().find(|facts| facts.name == name);
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        let relative = || match () {
            () if starts(&["DIS_", "2D_DIS_"]) => Some(&DISCRETE),
            () if starts(&["POU_D_T_", "POU_D_SQUE", "POU_C_T", "CABLE_", "2D_BARRE", "FLUI_STRU"]) => Some(&LINES),
            () if starts(&["3D_", "COQUE_SOLIDE", "SHB"]) => find("3D"),
            () if starts(&["AXIS_"]) => find("AXIS"),
            () if starts(&["D_PLAN_", "C_PLAN_", "PLAN_", "2D_"]) => find("D_PLAN"),
            () => None,
        };
        let known = || catalogue().map(|facts| facts.name).chain(["DIS_T", "DIS_TR"]).collect::<Vec<_>>();
        let facts = find(&name).or_else(relative).ok_or_else(|| names::unknown("modelisation", &name, &known()))?;
        let is_thermal = is_thermal || name == "PLAN";
        let is_exact = facts.name == name && (!is_thermal || THERMAL.iter().any(|thermal| thermal.name == name));
        let facts = if is_exact || facts.nature == Plain { facts } else { &USUAL };
        let relative = Relative::named(&name).filter(|_| !is_thermal);
        Ok(Self { is_assumed: !is_exact, is_thermal, name, facts, relative })
    }

    /// Any name, taken to have no sub-points and the usual families.
    pub fn other(name: &str) -> Self {
        Self {
            name: name.to_uppercase(),
            is_thermal: false,
            is_assumed: !name.is_empty(),
            facts: &USUAL,
            relative: None,
        }
    }

    pub fn nature(&self) -> Nature {
        self.facts.nature
    }

    /// Whether W holds the factor X. code_aster leaves it out on the edges of a thermal model.
    pub fn weighs_by_radius(&self, kind: CellType) -> bool {
        self.name.contains("AXIS") && !(self.is_thermal && self.is_boundary(kind))
    }

    /// A spring, a mass or a damper.
    pub fn is_discrete(&self) -> bool {
        std::ptr::eq(self.facts, &DISCRETE)
    }

    /// Whether AFFE_MODELE gives it a cell of this type.
    pub fn takes(&self, kind: CellType) -> bool {
        (self.is_main(kind) || self.is_boundary(kind)) && self.relative.is_none_or(|relative| relative.takes(kind))
    }

    /// Whether [`Modelisation::rule`] borrows these points from another modelisation.
    pub fn borrows(&self, kind: CellType, family: Option<&str>) -> bool {
        match family {
            _ if !self.is_assumed || kind == Poi1 => false,
            None | Some("RIGI") => !self.relative.is_some_and(|relative| relative.takes(kind)),
            Some(family) => matches!(family, "MASS" | "MATER"),
        }
    }

    pub fn main_kinds(&self) -> impl Iterator<Item = CellType> {
        self.facts.main.iter().map(|line| line.0)
    }

    pub fn is_main(&self, kind: CellType) -> bool {
        self.main_kinds().any(|main| main == kind)
    }

    pub fn is_boundary(&self, kind: CellType) -> bool {
        self.facts.boundary.iter().any(|line| line.0 == kind)
    }

    /// Fails unless some element has a family of this name.
    pub fn check_family(name: &str) -> Result<()> {
        let explicit: Vec<String> = Family::all().map(Family::name).collect();
        let known: Vec<&str> =
            ["RIGI", "MASS", "MATER"].into_iter().chain(explicit.iter().map(String::as_str)).collect();
        if known.contains(&name) { Ok(()) } else { Err(names::unknown("family", name, &known)) }
    }

    /// The family that holds stresses.
    pub fn stress_family(&self, kind: CellType) -> &'static str {
        if self.name == "COQUE_3D" && self.is_main(kind) { "MASS" } else { "RIGI" }
    }

    /// The points of a family, or of the one that holds stresses. `None` when there is no such family here.
    pub fn rule(&self, kind: CellType, family: Option<&str>, conventions: Conventions) -> Option<Rule> {
        let of_list = |list| self.family(kind, list, conventions);
        match family.unwrap_or(self.stress_family(kind)) {
            "RIGI" => Rule::of(kind, of_list(Rigi)?),
            "MASS" => Rule::of(kind, of_list(Mass)?),
            "MATER" => {
                let points: Option<Vec<_>> = self.mater(kind).iter().map(|&list| of_list(list)?.points(kind)).collect();
                Some(Rule::new(kind, "MATER", points.filter(|lists| !lists.is_empty())?.concat()))
            }
            name => Rule::of(kind, Family::all().find(|family| family.name() == name)?),
        }
    }

    fn family(&self, kind: CellType, list: List, conventions: Conventions) -> Option<Family> {
        if let (Rigi, Some(relative)) = (list, self.relative)
            && let Some(family) = relative.family(&self.name, kind, conventions)
        {
            return Some(family);
        }
        let boundary = self.facts.boundary.iter().map(|&(kind, rigi)| (kind, rigi, 0));
        let (_, rigi, mass) = self.facts.main.iter().copied().chain(boundary).find(|line| line.0 == kind)?;
        let is_newer = conventions == Conventions::V18;
        Some(match (list, kind) {
            (_, Seg4) if !is_newer && self.is_boundary(kind) => return None,
            (Noeu, _) => Family::Nodes,
            (Fpg1, _) => Family::Gauss(1),
            (_, Pyram13) if is_newer => Family::Gauss(10),
            (Rigi, Seg3) if is_newer && self.nature() == Pipe => Family::Gauss(2),
            (Mass, Seg4) if is_newer && self.nature() == Pipe => Family::Gauss(3),
            (Mass, Quad9) if self.name == "COQUE_3D" => Family::Shell9,
            (Rigi, Tria3) if self.is_thermal && self.is_boundary(kind) => Family::Sides,
            (Rigi, _) => Family::Gauss(rigi),
            (Mass, _) => Family::Gauss(Some(mass).filter(|count| *count > 0)?),
        })
    }

    fn mater(&self, kind: CellType) -> &'static [List] {
        let is_face_of_main =
            self.nature() == Plain && self.main_kinds().all(|main| main.dimension() == kind.dimension() + 1);
        match (self.facts.name, kind) {
            _ if self.is_thermal => self.facts.mater,
            _ if self.is_boundary(kind) && is_face_of_main => &[Rigi],
            _ if self.is_boundary(kind) => &[],
            ("3D_SI", Hexa8) => SHORT,
            ("D_PLAN_SI", Quad4) => WITH_NODES,
            ("MEMBRANE", Tria7 | Quad9) => &[Rigi, Mass],
            _ => self.facts.mater,
        }
    }
}
