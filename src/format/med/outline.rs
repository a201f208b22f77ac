//! The element that a structural element's section mesh and sizes describe.

use std::collections::HashSet;
use std::sync::Arc;

use crate::base::error::{Result, ensure};
use crate::element::CellType;
use crate::field::Layout;
use crate::formula::Formula;
use crate::model::{Beam, Element, Fibre, FibreGroup, Grid, Modelisation, Orientation, Pipe, Section, Shell};

/// What the elements of one array share: their section, but for two numbers that each has for itself.
pub(super) enum Outline {
    /// The first number is the twist, in radians.
    Beam { fibres: Arc<FibreGroup>, points: usize },
    /// The numbers are the inner and the outer radius.
    Pipe { layers: usize, sectors: usize },
    /// The numbers are the thickness and the offset.
    Shell { kind: CellType, layers: usize },
    /// The second number is the offset.
    Grid,
}

impl Outline {
    /// From the `nodes` of the section mesh `name`, which has one for each sub-point of `layout`.
    pub fn new(kind: CellType, layout: &Layout, name: &str, nodes: &[[f64; 3]]) -> Result<Self> {
        let count = nodes.len();
        ensure!(count == layout.sub_points, "found {count} nodes, expected {}", layout.sub_points);
        match kind {
            CellType::Seg2 => {
                let fibre = |&[y, z, _]: &[f64; 3]| Fibre { at: [y, z], area: f64::NAN, outline: Vec::new() };
                let fibres = FibreGroup { name: name.to_owned(), fibres: nodes.iter().map(fibre).collect() };
                Ok(Self::Beam { fibres: Arc::new(fibres), points: layout.points })
            }
            CellType::Seg3 | CellType::Seg4 => {
                let (layers, sectors) = pipe_division(nodes)?;
                Ok(Self::Pipe { layers, sectors })
            }
            _ => {
                ensure!(count.is_multiple_of(3), "found {count} nodes, expected three per layer");
                Ok(Self::Shell { kind, layers: count / 3 })
            }
        }
    }

    /// The file names no modelisation, so this is the usual one for the section.
    pub fn element(&self, [first, second]: [f64; 2]) -> Result<Element> {
        let (name, section) = match *self {
            Self::Beam { ref fibres, points } => {
                let orientation = Orientation::Twist(first.to_degrees());
                let name = if points == 2 { "POU_D_EM" } else { "POU_D_TGM" };
                (name, Section::Beam(Beam { groups: vec![Arc::clone(fibres)], orientation }))
            }
            Self::Pipe { layers, sectors } => {
                ("TUYAU_3M", Section::Pipe(Pipe::new(second, second - first, layers, sectors)))
            }
            Self::Grid => {
                let grid =
                    Grid { area: None, offset: Formula::constant(second), direction: None, is_transverse: false };
                ("GRILLE_EXCENTRE", Section::Grid(grid))
            }
            Self::Shell { kind, layers } => {
                let name = if kind.without_centre().is_some() { "COQUE_3D" } else { "DKT" };
                let [thickness, offset] = [first, second].map(Formula::constant);
                (name, Section::Shell(Shell { thickness, offset, layers, plies: Vec::new(), direction: None }))
            }
        };
        section.check()?;
        Ok(Element::new(Modelisation::named(name, false)?, section))
    }
}

/// The layers and sectors of a section whose rings have the nominal radii 0.5 to 1.
fn pipe_division(nodes: &[[f64; 3]]) -> Result<(usize, usize)> {
    let rings = nodes.iter().map(|[y, z, _]| (y.hypot(*z) * 1e6).round() as i64).collect::<HashSet<_>>().len();
    let layers = rings / 2;
    let sectors = nodes.len() / rings.max(1) / 2;
    let nominal = Pipe::new(1.0, 0.5, layers, sectors);
    let is_usual = |(rank, [y, z, _]): (usize, &[f64; 3])| {
        let [along, across] = nominal.point((rank / (2 * sectors + 1)) as f64, (rank % (2 * sectors + 1)) as f64);
        (y - across).hypot(z + along) < 1e-5
    };
    let is_whole = (2 * layers + 1) * (2 * sectors + 1) == nodes.len();
    ensure!(
        is_whole && nodes.iter().enumerate().all(is_usual),
        "its nodes are not the rings and angles that code_aster writes"
    );
    Ok((layers, sectors))
}
