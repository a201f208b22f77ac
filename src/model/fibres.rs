//! The fibres of a beam's section, as DEFI_GEOM_FIBRE defines them.

use std::sync::Arc;

use nalgebra::{Rotation2, Vector2};

use crate::base::error::{Result, bail, ensure};
use crate::element::CellType;
use crate::field::MOST_SUB_POINTS;
use crate::mesh::Mesh;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Fibre {
    /// y and z in the beam's axes.
    pub at: [f64; 2],
    /// NaN where a result file gives the positions alone.
    pub area: f64,
    /// The corners of its cell in a section mesh; none for a listed fibre.
    pub outline: Vec<[f64; 2]>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct FibreGroup {
    pub name: String,
    pub fibres: Vec<Fibre>,
}

impl FibreGroup {
    /// From triples of y, z and area.
    pub fn listed(name: &str, triples: &[[f64; 3]]) -> Result<Self> {
        ensure!(!triples.is_empty(), "found no fibre, expected at least one");
        if let Some(rank) = triples.iter().position(|[_, _, area]| *area < 0.0) {
            bail!("fibre {} has the area {}, expected a positive one or zero", rank + 1, triples[rank][2]);
        }
        let fibres = triples.iter().map(|&[y, z, area]| Fibre { at: [y, z], area, outline: Vec::new() });
        Ok(Self { name: name.to_owned(), fibres: fibres.collect() })
    }

    /// One fibre for each triangle or quadrangle among `cells`, which are ascending.
    pub fn meshed(name: &str, mesh: &Mesh, cells: &[u32]) -> Result<Self> {
        let mut fibres = Vec::new();
        for &cell in cells {
            match mesh.cells.kind(cell) {
                CellType::Seg2 | CellType::Poi1 => continue,
                CellType::Tria3 | CellType::Quad4 => {}
                kind => bail!("cell {} of the section mesh is a {kind}, expected TRIA3 or QUAD4", mesh.cell_name(cell)),
            }
            let nodes = mesh.cells.nodes(cell);
            let corners: Vec<Vector2<f64>> = nodes.iter().map(|&node| mesh.point(node).xy()).collect();
            let fan = corners[1..].windows(2).map(|side| (side[0] - corners[0]).perp(&(side[1] - corners[0])).abs());
            let area = fan.sum::<f64>() / 2.0;
            ensure!(
                area > 0.0,
                "cell {} of the section mesh has no area in the plane of X and Y",
                mesh.cell_name(cell)
            );
            let outline = corners.into_iter().map(Into::into).collect();
            fibres.push(Fibre { at: mesh.mean_of(nodes).xy().into(), area, outline });
        }
        ensure!(!fibres.is_empty(), "the section mesh gives no fibre: expected TRIA3 or QUAD4 cells");
        Ok(Self { name: name.to_owned(), fibres })
    }

    /// The fibres of each of `members` in turn, moved to the member's place.
    pub fn assembled(name: &str, members: &[Arc<Self>], places: &[f64]) -> Result<Self> {
        let expected = 2 * members.len();
        ensure!(
            places.len() == expected,
            "found {} coordinates, expected {expected}: two for each member",
            places.len()
        );
        let count: usize = members.iter().map(|member| member.fibres.len()).sum();
        ensure!(count <= MOST_SUB_POINTS, "found {count} fibres, expected at most {MOST_SUB_POINTS}");
        let mut fibres = Vec::new();
        for (member, [y, z]) in members.iter().zip(places.as_chunks().0) {
            fibres.extend(Self::clone(member).placed([-y, -z], 0.0).fibres);
        }
        Ok(Self { name: name.to_owned(), fibres })
    }

    /// Measured from COOR_AXE_POUTRE, and turned by ANGLE.
    pub fn placed(mut self, axis: [f64; 2], degrees: f64) -> Self {
        let turn = Rotation2::new(degrees.to_radians());
        for fibre in &mut self.fibres {
            for point in fibre.outline.iter_mut().chain([&mut fibre.at]) {
                *point = (turn * (Vector2::from(*point) - Vector2::from(axis))).into();
            }
        }
        self
    }
}
