//! DEFI_GROUP's options that choose cells and nodes by where they are.

use super::groups::Kind;
use super::stage::Stage;
use crate::base::error::{Result, bail, ensure, error};
use crate::comm::call::Factor;
use crate::element::Vector;
use crate::model::direction_of;

/// Within this share of a bound, code_aster's round-off may decide otherwise than ours.
const ROUND_OFF: f64 = 1e-13;

#[derive(Clone, Copy)]
enum Centre {
    Point(Vector),
    /// A point and a unit vector along the line, or across the plane.
    Line(Vector, Vector),
    Plane(Vector, Vector),
}

impl Centre {
    fn distance(self, node: Vector) -> f64 {
        match self {
            Self::Point(point) => (node - point).norm(),
            Self::Line(point, along) => (node - point).cross(&along).norm(),
            Self::Plane(point, normal) => (node - point).dot(&normal).abs(),
        }
    }
}

fn direction(factor: &Factor, is_plane: bool) -> Result<Vector> {
    match factor.reals("ANGL_NAUT")?[..] {
        [] => factor.needs("VECT_NORMALE", Factor::direction),
        [alpha, beta, ..] if !is_plane => Ok(direction_of([alpha, beta])),
        [alpha, ..] => Ok(direction_of([alpha, 0.0])),
    }
}

/// Whether enough of a cell's nodes are marked.
fn has_enough(criterion: &str, marks: &[bool], corner_count: usize) -> Result<bool> {
    let count = marks.iter().filter(|mark| **mark).count();
    Ok(match criterion {
        "" | "AU_MOINS_UN" => count > 0,
        "TOUS" | "TOUT" => count == marks.len(),
        "MAJORITE" => 2 * count >= marks.len(),
        "SOMMET" => marks[..corner_count].iter().all(|mark| *mark),
        other => bail!("found the criterion '{other}', which is not applied"),
    })
}

impl Stage {
    /// Ascending, but for the options that end in ORDO.
    pub(super) fn region(&self, factor: &Factor, kind: Kind) -> Result<Vec<u32>> {
        let option = factor.word("OPTION")?;
        let size = |keyword: &str| factor.needs(keyword, Factor::real);
        let near = |radius: f64, reach: f64| self.nodes_near(self.centre(factor, &option)?, radius, reach);
        let marks = match (kind, option.as_str()) {
            (Kind::Cells, "FACE_NORMALE") => return self.facing(factor),
            (Kind::Nodes, "NOEUD_ORDO") => return self.along_chain(factor),
            (Kind::Nodes, "SEGM_DROI_ORDO") => return self.along_segment(factor),
            (Kind::Nodes, "TUNNEL") => return self.in_tunnel(factor),
            (Kind::Cells, "APPUI") => {
                let chosen = self.select(factor, Kind::Nodes)?;
                self.mesh.all_nodes().iter().map(|node| chosen.binary_search(node).is_ok()).collect()
            }
            (Kind::Cells, "SPHERE" | "CYLINDRE") => near(0.0, size("RAYON")?)?,
            (Kind::Cells, "BANDE") => near(0.0, size("DIST")?)?,
            (Kind::Nodes, "ENV_SPHERE" | "ENV_CYLINDRE") => near(size("RAYON")?, size("PRECISION")?)?,
            (Kind::Nodes, "PLAN") => near(0.0, size("PRECISION")?)?,
            _ => bail!("{}: OPTION='{option}' is not applied; use a result file, which holds the group", factor.place),
        };
        if kind == Kind::Nodes {
            return Ok(self.mesh.all_nodes().into_iter().filter(|&node| marks[node as usize]).collect());
        }

        let criterion = factor.word(if option == "APPUI" { "TYPE_APPUI" } else { "CRIT_NOEUD" })?;
        // In code_aster, a node at a cylinder's own point brings its cells whatever the criterion.
        let decisive = if option == "CYLINDRE" { Some(self.central_point(factor)?) } else { None };
        let mut cells = Vec::new();
        for cell in self.mesh.all_cells() {
            let is_decided = self.mesh.cells.nodes(cell).iter().any(|&node| Some(self.mesh.point(node)) == decisive);
            let own: Vec<bool> = self.mesh.cells.nodes(cell).iter().map(|&node| marks[node as usize]).collect();
            if is_decided || has_enough(&criterion, &own, self.mesh.cells.kind(cell).linear().node_count())? {
                cells.push(cell);
            }
        }
        Ok(cells)
    }

    fn central_point(&self, factor: &Factor) -> Result<Vector> {
        let mut point = match self.lone_node(factor, "CENTRE")? {
            Some(node) => self.mesh.point(node),
            None => factor.needs("POINT", Factor::vector)?,
        };
        if self.mesh.dimension < 3 {
            point.z = 0.0;
        }
        Ok(point)
    }

    fn centre(&self, factor: &Factor, option: &str) -> Result<Centre> {
        let point = self.central_point(factor)?;
        let is_plane = self.mesh.dimension < 3;
        Ok(match option {
            "SPHERE" | "ENV_SPHERE" => Centre::Point(point),
            "CYLINDRE" | "ENV_CYLINDRE" => Centre::Line(point, direction(factor, false)?),
            _ => Centre::Plane(point, direction(factor, is_plane)?),
        })
    }

    /// For each node, whether its distance from `centre` is within `reach` of `radius`.
    fn nodes_near(&self, centre: Centre, radius: f64, reach: f64) -> Result<Vec<bool>> {
        let mut marks = Vec::new();
        for node in self.mesh.all_nodes() {
            let position = self.mesh.point(node);
            let excess = (centre.distance(position) - radius).abs() - reach;
            marks.push(self.is_within(node, excess, reach + radius)?);
        }
        Ok(marks)
    }

    /// The nodes of some cells that are within RAYON of a line of segments.
    fn in_tunnel(&self, factor: &Factor) -> Result<Vec<u32>> {
        let radius = factor.needs("RAYON", Factor::real)?;
        let axis = self.lists(factor, Kind::Cells, "GROUP_MA_AXE")?.concat();
        ensure!(
            axis.iter().all(|&cell| self.mesh.cells.kind(cell).dimension() == 1),
            "{}: expected lines",
            factor.place
        );
        let mut stretches = Vec::new();
        for cell in axis {
            let points: Vec<Vector> = self.nodes_along(cell).into_iter().map(|node| self.mesh.point(node)).collect();
            stretches.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
        }
        let distance = |node: u32, [start, end]: [Vector; 2]| {
            let from_start = self.mesh.point(node) - start;
            let chord = end - start;
            let share = (from_start.dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
            (from_start - chord * share).norm()
        };
        let mut inside = Vec::new();
        for node in self.nodes_of(&self.select(factor, Kind::Cells)?) {
            let nearest = stretches.iter().map(|&stretch| distance(node, stretch)).fold(f64::INFINITY, f64::min);
            if self.is_within(node, nearest - radius, radius)? {
                inside.push(node);
            }
        }
        Ok(inside)
    }

    /// From how far a node is beyond the boundary of a region of that `size`.
    fn is_within(&self, node: u32, excess: f64, size: f64) -> Result<bool> {
        ensure!(
            excess == 0.0 || excess.abs() > ROUND_OFF * size,
            "node {} is on its boundary to within round-off; use a result file, which holds the group",
            self.mesh.node_name(node)
        );
        Ok(excess <= 0.0)
    }

    /// The surfaces that face a direction; in a plane mesh, the lines.
    fn facing(&self, factor: &Factor) -> Result<Vec<u32>> {
        let is_plane = self.mesh.dimension < 3;
        let wanted = direction(factor, is_plane)?;
        let widest = factor.real("ANGL_PREC")?.unwrap_or(0.5).to_radians();
        let takes_opposite = factor.word("VERI_SIGNE")? == "NON";
        let mut cells = Vec::new();
        for cell in self.mesh.all_cells() {
            if self.mesh.cells.kind(cell).dimension() != if is_plane { 1 } else { 2 } {
                continue;
            }
            let normal = self.mesh.corner_normal(cell).try_normalize(0.0);
            let cosine = normal.ok_or_else(|| error!("cell {} has no normal", self.mesh.cell_name(cell)))?.dot(&wanted);
            if (if takes_opposite { cosine.abs() } else { cosine }) >= widest.cos() {
                cells.push(cell);
            }
        }
        Ok(cells)
    }
}
