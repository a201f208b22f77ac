//! Modelisations of which only the cells and the points of stresses (RIGI) are known: springs, incompressible and
//! non-local solids, and some cables. The figures are those that code_aster 18 prints as COOR_ELGA.

use crate::base::conventions::Conventions;
use crate::element::CellType::*;
use crate::element::Family::{Gauss, Nodes};
use crate::element::{CellType, Family};

/// Modelisations that share their cells and points.
#[derive(Debug)]
pub(super) struct Relative {
    names: &'static [&'static str],
    /// The cells that they take, with the faces and edges that carry loads.
    families: &'static [(CellType, Family)],
}

#[rustfmt::skip]
static RELATIVES: [Relative; 15] = [
    Relative {
        names: &["DIS_T", "DIS_TR", "2D_DIS_T", "2D_DIS_TR"],
        families: &[(Poi1, Nodes), (Seg2, Nodes)],
    },
    Relative { names: &["2D_BARRE", "POU_D_T_GD"], families: &[(Seg2, Gauss(1))] },
    Relative { names: &["CABLE_POULIE"], families: &[(Seg3, Gauss(1))] },
    Relative { names: &["CABLE_GAINE"], families: &[(Seg3, Gauss(2))] },
    Relative {
        names: &["3D_INCO_UPG"],
        families: &[
            (Seg3, Gauss(3)), (Tria6, Gauss(6)), (Quad8, Gauss(9)),
            (Tetra10, Gauss(4)), (Penta15, Gauss(21)), (Hexa20, Gauss(8)),
        ],
    },
    Relative {
        names: &["3D_INCO_UP"],
        families: &[
            (Seg2, Gauss(2)), (Seg3, Gauss(3)), (Tria3, Gauss(3)), (Tria6, Gauss(6)), (Quad8, Gauss(9)),
            (Tetra4, Gauss(1)), (Tetra10, Gauss(4)), (Penta15, Gauss(21)), (Hexa20, Gauss(8)),
        ],
    },
    Relative {
        names: &["3D_INCO_UPO"],
        families: &[
            (Seg2, Gauss(2)), (Seg3, Gauss(3)), (Tria3, Gauss(3)), (Quad4, Gauss(4)),
            (Tetra4, Gauss(4)), (Pyram5, Gauss(5)), (Penta6, Gauss(6)), (Hexa8, Gauss(8)),
        ],
    },
    Relative {
        names: &["3D_MIX_STA"],
        families: &[
            (Seg2, Gauss(2)), (Tria3, Gauss(3)), (Quad4, Gauss(4)),
            (Tetra4, Gauss(4)), (Pyram5, Gauss(5)), (Penta6, Gauss(6)), (Hexa8, Gauss(8)),
        ],
    },
    Relative {
        names: &["3D_GRAD_VARI", "3D_GRAD_INCO"],
        families: &[
            (Seg3, Gauss(3)), (Tria6, Gauss(6)), (Quad8, Gauss(9)),
            (Tetra10, Gauss(4)), (Pyram13, Gauss(5)), (Penta15, Gauss(6)), (Hexa20, Gauss(8)),
        ],
    },
    Relative {
        names: &["3D_DIL"],
        families: &[
            (Seg3, Gauss(3)), (Tria6, Gauss(6)), (Quad8, Gauss(9)),
            (Tetra10, Gauss(4)), (Penta15, Gauss(6)), (Hexa20, Gauss(8)),
        ],
    },
    Relative {
        names: &["D_PLAN_INCO_UPG"],
        families: &[(Seg3, Gauss(4)), (Tria6, Gauss(3)), (Quad8, Gauss(9))],
    },
    Relative {
        names: &[
            "AXIS_INCO_UPG", "AXIS_GRAD_VARI", "AXIS_GRAD_INCO", "D_PLAN_GRAD_VARI", "D_PLAN_GRAD_INCO", "D_PLAN_DIL",
        ],
        families: &[(Seg3, Gauss(4)), (Tria6, Gauss(3)), (Quad8, Gauss(4))],
    },
    Relative {
        names: &["AXIS_INCO_UP", "D_PLAN_INCO_UP"],
        families: &[(Seg2, Gauss(2)), (Seg3, Gauss(4)), (Tria3, Gauss(1)), (Tria6, Gauss(3)), (Quad8, Gauss(9))],
    },
    Relative {
        names: &["AXIS_INCO_UPO", "D_PLAN_INCO_UPO"],
        families: &[(Seg2, Gauss(2)), (Seg3, Gauss(4)), (Tria3, Gauss(3)), (Quad4, Gauss(9))],
    },
    Relative {
        names: &["D_PLAN_MIX_STA"],
        families: &[(Seg2, Gauss(2)), (Tria3, Gauss(3)), (Quad4, Gauss(4))],
    },
];

impl Relative {
    pub fn named(name: &str) -> Option<&'static Self> {
        RELATIVES.iter().find(|relative| relative.names.contains(&name))
    }

    pub fn takes(&self, kind: CellType) -> bool {
        self.families.iter().any(|(taken, _)| *taken == kind)
    }

    /// The points of the one of this `name`.
    pub fn family(&self, name: &str, kind: CellType, conventions: Conventions) -> Option<Family> {
        if name == "AXIS_INCO_UPG" && kind == Quad8 && conventions == Conventions::V15 {
            return Some(Gauss(9));
        }
        self.families.iter().find(|(taken, _)| *taken == kind).map(|(_, family)| *family)
    }
}
