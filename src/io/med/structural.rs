//! The structural elements that code_aster writes when IMPR_RESU is given CARA_ELEM.
//!
//! Each repeats an ordinary cell and adds its section: `SCALE` and `ANGLE` for each cell, and a mesh
//! with a node for each sub-point. `SCALE` and `ANGLE` belong to the mesh, so each CARA_ELEM that is written
//! replaces those of the one before. Only the section meshes, which belong to the fields, can reveal that.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::mesh_reader::{self, Stored};
use super::{cell_reader, geometry};
use crate::element::{CellType, Rule};
use crate::error::{Context, Result, ensure, error};
use crate::field::Layout;
use crate::formula::Formula;
use crate::io::hdf5::Group;
use crate::model::{
    Beam, Bend, Element, Fibre, FibreGroup, Grid, Model, Modelisation, Orientation, Pipe, Section, Shell, beam_axes,
    check_cells,
};
use crate::names;
use crate::report::Report;

/// What the elements of one array share: their section, but for two numbers that each has for itself.
enum Outline {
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
    /// The file names no modelisation, so this is the usual one for the section.
    fn element(&self, [first, second]: [f64; 2]) -> Result<Element> {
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
                (name, Section::Shell(Shell { thickness, offset, layers, direction: None }))
            }
        };
        section.check()?;
        Ok(Element::new(Modelisation::named(name, false)?, section))
    }
}

/// The sections that a mesh's fields store.
pub(super) enum Sections {
    None,
    One(Box<Model>),
    /// Some cell has two, and nothing says whose sizes are stored.
    Rival,
}

pub(super) struct Structural<'a> {
    root: &'a Group,
    stored: &'a Stored,
    report: &'a Report,
    model: Model,
    /// The section mesh of each of the model's elements that a field gave.
    section_names: Vec<String>,
    has_rivals: bool,
    /// The surface cells on which some field has a section of one point.
    with_lone_sub_point: HashSet<u32>,
    /// For each kind of element, the ordinary cell that each one repeats.
    twins: BTreeMap<String, Option<(CellType, Vec<u32>)>>,
    attributes: HashMap<(String, &'static str), Arc<Vec<f64>>>,
}

impl<'a> Structural<'a> {
    pub fn new(root: &'a Group, stored: &'a Stored, report: &'a Report) -> Self {
        Self {
            root,
            stored,
            report,
            model: Model::default(),
            section_names: Vec::new(),
            has_rivals: false,
            with_lone_sub_point: HashSet::new(),
            twins: BTreeMap::new(),
            attributes: HashMap::new(),
        }
    }

    pub fn finish(mut self) -> Result<Sections> {
        if self.has_rivals {
            return Ok(Sections::Rival);
        }
        self.learn_grids()?;
        Ok(if self.model.elements.is_empty() { Sections::None } else { Sections::One(Box::new(self.model)) })
    }

    /// The form of an array does not show which cells are grids. Beside grids, the forces of a shell get a grid's
    /// section; beside a membrane, a grid may get none. But `SCALE` covers every cell of the type, and a grid is what
    /// has no thickness there.
    fn learn_grids(&mut self) -> Result<()> {
        for (name, found) in self.twins.clone() {
            let Some((CellType::Tria3 | CellType::Quad4, twins)) = found else { continue };
            let scale = self.attribute(&name, "SCALE", twins.len(), 2)?;
            let mut sized = Vec::new();
            for (position, &cell) in (0..).zip(&twins) {
                let [thickness, offset] = [scale(position, 0), scale(position, 1)];
                let is_structure = offset != 0.0 || self.with_lone_sub_point.contains(&cell);
                if thickness == 0.0 && is_structure && self.model.element(cell).is_none() {
                    sized.push((cell, [thickness, offset]));
                }
            }
            self.add_elements(&Outline::Grid, None, sized)?;
        }
        Ok(())
    }

    /// `None` unless the elements of that name are code_aster's.
    pub fn cells(&mut self, name: &str) -> Result<Option<(CellType, Vec<u32>)>> {
        if !self.twins.contains_key(name) {
            self.twins.insert(name.to_owned(), name.starts_with("SP_").then(|| self.find_twins(name)).transpose()?);
        }
        Ok(self.twins[name].clone())
    }

    fn find_twins(&self, name: &str) -> Result<(CellType, Vec<u32>)> {
        let (mesh, code) = (&self.stored.mesh, self.root.group("STRUCT")?.group(name)?.integer("GEO")?);
        let kind = CellType::standard().find(|&kind| geometry::code(kind) == code && matches!(kind.dimension(), 1 | 2));
        let kind = kind.ok_or_else(|| error!("{name} stands on the geometry {code}, expected a line or a surface"))?;
        let nodes = cell_reader::read_block(
            &self.stored.body.group("STR")?.group(name)?.array("NOD")?,
            kind,
            mesh.nodes.len(),
        )?;
        let cells = self.stored.blocks.get(&kind).map_or(&[][..], Vec::as_slice);
        if nodes.chunks(kind.node_count()).eq(cells.iter().map(|&cell| mesh.cells.nodes(cell))) {
            return Ok((kind, cells.to_vec()));
        }
        let by_nodes: HashMap<&[u32], u32> = cells.iter().map(|&cell| (mesh.cells.nodes(cell), cell)).collect();
        let twins: Option<Vec<u32>> =
            nodes.chunks(kind.node_count()).map(|nodes| by_nodes.get(nodes).copied()).collect();
        Ok((kind, twins.ok_or_else(|| error!("an element of {name} repeats no {kind} of the mesh"))?))
    }

    fn support_nodes(&self, name: &str) -> Result<Vec<[f64; 3]>> {
        let header = self.root.group("ENS_SUP_MAA")?.group(name)?;
        Ok(mesh_reader::coordinates(&header, &mesh_reader::body(&header, self.report)?.group("NOE")?)?.0)
    }

    /// The reference cell that the Gauss points are given in.
    pub fn reference(&self, name: &str) -> Result<Vec<[f64; 3]>> {
        self.support_nodes(&self.root.group("STRUCT")?.group(name)?.text("NOM")?)
    }

    /// A function from an element and a component to the value of one attribute.
    fn attribute(
        &mut self,
        name: &str,
        attribute: &'static str,
        count: usize,
        least: usize,
    ) -> Result<impl Fn(u32, usize) -> f64 + use<>> {
        let key = (name.to_owned(), attribute);
        if !self.attributes.contains_key(&key) {
            let values = self.stored.body.group("STR")?.group(name)?.group("VARATR")?.array(attribute)?.reals()?;
            self.attributes.insert(key.clone(), Arc::new(values));
        }
        let values = Arc::clone(&self.attributes[&key]);
        ensure!(
            values.len() >= least * count,
            "{attribute} has {} values, expected {least} for each of {count} elements",
            values.len()
        );
        Ok(move |element: u32, component: usize| values[component * count + element as usize])
    }

    /// Records the sections of the elements at `positions`, or of all.
    pub fn learn(&mut self, name: &str, localisation: &str, layout: &Layout, positions: Option<&[u32]>) -> Result<()> {
        let Some((kind, twins)) = self.cells(name)? else { return Ok(()) };
        let mut positions: Vec<u32> = positions.map_or_else(|| (0..twins.len() as u32).collect(), <[u32]>::to_vec);
        let section_name = self.root.group("GAUSS")?.group(localisation)?.text("NOM")?;
        if section_name.is_empty() {
            return Ok(());
        }
        if kind.dimension() == 2 && layout.sub_points == 1 {
            self.with_lone_sub_point.extend(positions.iter().map(|&at| twins[at as usize]));
            return Ok(());
        }
        self.has_rivals |=
            positions.iter().any(|&at| self.has_other_section(twins[at as usize], &section_name, layout));
        positions.retain(|&position| self.model.element(twins[position as usize]).is_none());
        if positions.is_empty() || self.has_rivals {
            return Ok(());
        }
        let (nodes, count, sub_points) = (self.support_nodes(&section_name)?, twins.len(), layout.sub_points);
        ensure!(nodes.len() == sub_points, "section {section_name} has {} nodes, expected {sub_points}", nodes.len());
        let outline = match kind {
            CellType::Seg2 => {
                let fibre = |&[y, z, _]: &[f64; 3]| Fibre { at: [y, z], area: f64::NAN, outline: Vec::new() };
                let fibres = FibreGroup { name: section_name.clone(), fibres: nodes.iter().map(fibre).collect() };
                Outline::Beam { fibres: Arc::new(fibres), points: layout.points }
            }
            CellType::Seg3 | CellType::Seg4 => {
                let (layers, sectors) = pipe_division(&nodes).at(|| &section_name)?;
                self.orient_pipes(name, &twins, &positions)?;
                Outline::Pipe { layers, sectors }
            }
            _ => {
                ensure!(
                    sub_points.is_multiple_of(3),
                    "section {section_name} has {sub_points} nodes, expected three per layer"
                );
                Outline::Shell { kind, layers: sub_points / 3 }
            }
        };
        let (attribute, width) = if kind == CellType::Seg2 { ("ANGLE", 1) } else { ("SCALE", 2) };
        let size = self.attribute(name, attribute, count, width)?;
        let sized = positions.iter().map(|&at| (twins[at as usize], [size(at, 0), size(at, width - 1)]));
        self.add_elements(&outline, layout.rule.as_ref(), sized.collect())?;
        self.section_names.resize(self.model.elements.len(), section_name);
        Ok(())
    }

    /// Gives each cell the element of its two numbers. Cells with equal numbers share one.
    fn add_elements(
        &mut self,
        outline: &Outline,
        rule: Option<&Arc<Rule>>,
        mut sized: Vec<(u32, [f64; 2])>,
    ) -> Result<()> {
        let mesh = &self.stored.mesh;
        let bits = |(_, sizes): &(u32, [f64; 2])| sizes.map(f64::to_bits);
        sized.sort_by_key(bits);
        for alike in sized.chunk_by(|a, b| bits(a) == bits(b)) {
            let (first, sizes) = alike[0];
            let cells: Vec<u32> = alike.iter().map(|(cell, _)| *cell).collect();
            let mut element = outline.element(sizes).at(|| format!("cell {}", mesh.cell_name(first)))?;
            element.stored_rule = rule.cloned();
            check_cells(mesh, &element, &cells, self.report)?;
            self.model.set(mesh, element, &cells);
        }
        Ok(())
    }

    /// Whether an earlier field gave the cell another section.
    fn has_other_section(&self, cell: u32, section_name: &str, layout: &Layout) -> bool {
        let Some(position) = self.model.position(cell) else { return false };
        let earlier = &self.model.elements[position];
        match earlier.section {
            // A beam's section mesh is named after the first cell that has it, which depends on the field.
            Section::Beam(_) => earlier.sub_points.len() != layout.sub_points,
            _ => self.section_names[position] != section_name,
        }
    }

    /// The third ANGLE twists a beam's axes about the tangent at node 3, and the generatrix is their -z.
    fn orient_pipes(&mut self, name: &str, twins: &[u32], positions: &[u32]) -> Result<()> {
        let (angle, mesh) = (self.attribute(name, "ANGLE", twins.len(), 3)?, &self.stored.mesh);
        let (mut nodes, mut doubtful) = (Vec::new(), Vec::new());
        for &position in positions {
            let (cell, twist) = (twins[position as usize], angle(position, 2));
            ensure!(twist.is_finite(), "cell {} has the angle {twist}, expected a finite one", mesh.cell_name(cell));
            mesh.gather(cell, &mut nodes);
            let bend = Bend::new(&nodes, Pipe::PRECISION);
            // On a straight cell, the chord itself says whether the cell is exactly vertical.
            let tangent = match bend.normal {
                Some(_) => bend.tangent(mesh.cells.kind(cell).reference_nodes()[2][0]),
                None => nodes[1] - nodes[0],
            };
            let generatrix = -beam_axes(tangent, Orientation::Twist(twist.to_degrees()))[2];
            if bend.normal.is_some_and(|normal| (normal - generatrix).norm() > 1e-3) {
                doubtful.push(mesh.cell_name(cell));
            }
            self.model.set_generatrix(cell, generatrix);
        }
        if !doubtful.is_empty() {
            let cells = names::list(doubtful);
            self.report.warn(format!(
                "the stored angles of elbows {cells} do not start at the normal to the bend, \
                 as their stresses do; the normal is used"
            ));
        }
        Ok(())
    }
}

/// The layers and sectors of a section whose rings have the nominal radii 0.5 to 1.
fn pipe_division(nodes: &[[f64; 3]]) -> Result<(usize, usize)> {
    let rings = nodes.iter().map(|[y, z, _]| (y.hypot(*z) * 1e6).round() as i64).collect::<HashSet<_>>().len();
    let (layers, sectors) = (rings / 2, nodes.len() / rings.max(1) / 2);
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
