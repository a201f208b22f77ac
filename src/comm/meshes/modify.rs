//! MODI_MAILLAGE, which moves the nodes of a mesh and turns its cells over, in place.

use super::groups::Kind;
use super::stage::Stage;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::comm::call::Factor;
use crate::element::Vector;
use crate::mesh::{Motion, Seed};

/// The order in which one call applies its keywords, however they are typed.
pub(super) const ORDER: [&str; 10] = [
    "TRANSLATION",
    "MODI_BASE",
    "ROTATION",
    "SYMETRIE",
    "ECHELLE",
    "ORIE_PEAU",
    "ORIE_PEAU_2D",
    "ORIE_PEAU_3D",
    "ORIE_NORM_COQUE",
    "ORIE_LIGNE",
];

fn unit(vector: Vector, factor: &Factor) -> Result<Vector> {
    vector.try_normalize(0.0).ok_or_else(|| error!("{}: its direction is zero, expected a vector", factor.place))
}

fn rotation(factor: &Factor) -> Result<Motion> {
    factor.refuse_others("POIN_1 POIN_2 DIR ANGLE ANGL")?;
    let centre = factor.needs("POIN_1", Factor::vector)?;
    let axis = match factor.vector("POIN_2")? {
        _ if factor.reals("POIN_1")?.len() == 2 => Vector::z(),
        Some(second) => unit(second - centre, factor)?,
        None => factor.needs("DIR", Factor::direction)?,
    };
    Ok(Motion::Rotation { centre, axis, degrees: factor.real("ANGLE")?.or(factor.real("ANGL")?).unwrap_or(0.0) })
}

fn new_axes(factor: &Factor) -> Result<Motion> {
    factor.refuse_others("VECT_X VECT_Y")?;
    let x = factor.needs("VECT_X", Factor::direction)?;
    let y = if factor.reals("VECT_X")?.len() == 2 {
        Vector::z().cross(&x)
    } else {
        factor.needs("VECT_Y", Factor::direction)?
    };
    ensure!(x.dot(&y).abs() < 1e-6, "{}: VECT_X and VECT_Y are not at a right angle", factor.place);
    Ok(Motion::NewAxes { x, y })
}

fn mirror(factor: &Factor) -> Result<Motion> {
    factor.refuse_others("POINT AXE_1 AXE_2")?;
    let first = factor.needs("AXE_1", Factor::direction)?;
    let second =
        if factor.reals("POINT")?.len() == 2 { Vector::z() } else { factor.needs("AXE_2", Factor::direction)? };
    Ok(Motion::Mirror { point: factor.needs("POINT", Factor::vector)?, normal: unit(first.cross(&second), factor)? })
}

impl Stage {
    /// One keyword of MODI_MAILLAGE.
    pub(super) fn modify(&mut self, top: &Factor, operation: &str) -> Result<()> {
        match operation {
            "TRANSLATION" => return self.move_by(Motion::Translation(top.needs(operation, Factor::vector)?)),
            "ECHELLE" => return self.move_by(Motion::Scaling(top.needs(operation, Factor::real)?)),
            _ => {
                ensure!(ORDER.contains(&operation), "{operation} is not applied");
            }
        }
        for factor in top.factors(operation)? {
            match operation {
                "MODI_BASE" => self.move_by(new_axes(&factor)?)?,
                "ROTATION" => self.move_by(rotation(&factor)?)?,
                "SYMETRIE" => self.move_by(mirror(&factor)?)?,
                "ORIE_NORM_COQUE" => self.orient(&factor, "VECT_NORM")?,
                "ORIE_LIGNE" => self.orient(&factor, "VECT_TANG")?,
                _ => self.orient_skin(&factor)?,
            }
        }
        Ok(())
    }

    fn move_by(&mut self, motion: Motion) -> Result<()> {
        let is_along = |vector: Vector| vector.iter().filter(|x| **x != 0.0).count() == 1;
        self.is_tilted |= match motion {
            Motion::Translation(_) | Motion::Scaling(_) => false,
            Motion::Rotation { axis, degrees, .. } => degrees != 0.0 && (axis.x != 0.0 || axis.y != 0.0),
            Motion::NewAxes { x, y } => (x.z != 0.0 || y.z != 0.0) && !(is_along(x) && is_along(y)),
            Motion::Mirror { normal, .. } => normal.z != 0.0 && !is_along(normal),
        };
        self.mesh_mut().move_by(motion)
    }

    /// Each group agrees with its first cell; or, given a vector under `keyword`, with the cells at a node, once those
    /// are on that vector's side.
    fn orient(&mut self, factor: &Factor, keyword: &str) -> Result<()> {
        factor.refuse_others(&format!("GROUP_MA GROUP_NO NOEUD {keyword}"))?;
        let vector = factor.direction(keyword)?;
        let has_node = factor.has("GROUP_NO") || factor.has("NOEUD");
        let nodes = has_node.then(|| self.select(factor, Kind::Nodes)).transpose()?;
        for cells in self.lists(factor, Kind::Cells, "GROUP_MA")? {
            let Some(&first) = cells.first() else { continue };
            let kinds = self.mesh.cells.by_kind(&cells);
            let dimension = self.mesh.cells.kind(first).dimension();
            let fits = dimension == 1 || dimension == 2 && keyword == "VECT_NORM";
            if !fits || kinds.iter().any(|(kind, _)| kind.dimension() != dimension || kind.is_poly()) {
                bail!("{}: a group has other cells than lines alone, or surfaces alone", factor.place);
            }
            match vector {
                None => self.mesh_mut().agree_with_first(&cells).at(|| &factor.place)?,
                Some(vector) => {
                    let nodes = nodes.as_deref().unwrap_or(&self.mesh.cells.nodes(first)[..1]);
                    let seeds = self.seeds_at(nodes, &cells, vector, keyword == "VECT_TANG");
                    seeds.and_then(|seeds| self.mesh_mut().agree_with(&cells, &seeds)).at(|| &factor.place)?
                }
            }
        }
        Ok(())
    }

    /// Each of `cells` that has one of `nodes`, which are ascending. It turns if its normal, or its tangent, is
    /// against `vector`.
    fn seeds_at(&self, nodes: &[u32], cells: &[u32], vector: Vector, is_tangent: bool) -> Result<Vec<Seed>> {
        let mesh = &self.mesh;
        let mut seeds = Vec::new();
        for &cell in
            cells.iter().filter(|&&cell| mesh.cells.nodes(cell).iter().any(|node| nodes.binary_search(node).is_ok()))
        {
            // A warped cell has several normals.
            let own = if is_tangent { vec![mesh.chord(cell)] } else { mesh.corner_normals(cell) };
            let is_along = |wanted: Vector| own.iter().all(|own| own.dot(&wanted) > 1e-9 * own.norm());
            ensure!(
                is_along(vector) || is_along(-vector),
                "the vector is on neither side of cell {}",
                mesh.cell_name(cell)
            );
            seeds.push(Seed { cell, is_turned: is_along(-vector) });
        }
        Ok(seeds)
    }

    /// Old versions have other names for both keywords.
    fn orient_skin(&mut self, factor: &Factor) -> Result<()> {
        const SKIN: &str = "GROUP_MA_PEAU GROUP_MA";
        const INSIDE: &str = "GROUP_MA_INTERNE GROUP_MA_VOLU GROUP_MA_SURF";
        factor.refuse_others(&format!("{SKIN} {INSIDE}"))?;
        let cells_under = |keywords: &str| {
            let lists = keywords.split(' ').map(|keyword| Ok(self.lists(factor, Kind::Cells, keyword)?.concat()));
            lists.collect::<Result<Vec<_>>>().map(|lists| lists.concat())
        };
        let skin = cells_under(SKIN)?;
        let inside = cells_under(INSIDE)?;
        let hosts = if inside.is_empty() { self.mesh.all_cells() } else { inside };
        self.mesh_mut().turn_outwards(&skin, &hosts).at(|| &factor.place)
    }
}
