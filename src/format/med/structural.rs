//! The structural elements that code_aster writes when IMPR_RESU is given CARA_ELEM.
//!
//! Each repeats an ordinary cell and adds its section: `SCALE` and `ANGLE` for each cell, and a mesh
//! with a node for each sub-point. `SCALE` and `ANGLE` belong to the mesh, so each CARA_ELEM that is written
//! replaces those of the one before. Only the section meshes, which belong to the fields, can reveal that.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::mesh_reader::{self, Stored};
use super::outline::Outline;
use super::{cell_reader, geometry};
use crate::base::error::{Context, Result, ensure, error};
use crate::base::names;
use crate::base::report::Report;
use crate::element::{CellType, Rule};
use crate::field::{Field, Layout};
use crate::format::hdf5::Group;
use crate::model::{Bend, Model, Orientation, Pipe, Section, beam_axes, check_cells};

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

    /// `fields` are all those of the mesh, since one in the flat form may have another section too.
    pub fn finish(mut self, fields: &[Field]) -> Result<Sections> {
        if self.has_rivals || fields.iter().any(|field| self.has_other_counts(field)) {
            return Ok(Sections::Rival);
        }
        self.learn_grids()?;
        Ok(if self.model.elements.is_empty() { Sections::None } else { Sections::One(Box::new(self.model)) })
    }

    fn has_other_counts(&self, field: &Field) -> bool {
        let parts = field.supports().into_iter().flat_map(|support| support.parts());
        parts.filter(|part| part.layout.sub_points > 1).any(|part| {
            let mut elements = part.entities.iter().filter_map(|&cell| self.model.element(cell));
            elements.any(|element| element.sub_points.len() != part.layout.sub_points)
        })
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
        let mesh = &self.stored.mesh;
        let code = self.root.group("STRUCT")?.group(name)?.integer("GEO")?;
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
        self.has_rivals |= positions.iter().any(|&at| self.has_other_section(twins[at as usize], &section_name));
        positions.retain(|&position| self.model.element(twins[position as usize]).is_none());
        if positions.is_empty() || self.has_rivals {
            return Ok(());
        }
        let nodes = self.support_nodes(&section_name)?;
        let outline = Outline::new(kind, layout, &section_name, &nodes).at(|| format!("section {section_name}"))?;
        if matches!(outline, Outline::Pipe { .. }) {
            self.orient_pipes(name, &twins, &positions)?;
        }
        let (attribute, width) = if kind == CellType::Seg2 { ("ANGLE", 1) } else { ("SCALE", 2) };
        let size = self.attribute(name, attribute, twins.len(), width)?;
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

    /// Whether an earlier field gave the cell another division. Two divisions of a pipe may have as many sub-points.
    fn has_other_section(&self, cell: u32, section_name: &str) -> bool {
        let Some(position) = self.model.position(cell) else { return false };
        // A beam's section mesh is named after the first cell that has it, which depends on the field.
        let is_beam = matches!(self.model.elements[position].section, Section::Beam(_));
        !is_beam && self.section_names[position] != section_name
    }

    /// The third ANGLE twists a beam's axes about the tangent at node 3, and the generatrix is their -z.
    fn orient_pipes(&mut self, name: &str, twins: &[u32], positions: &[u32]) -> Result<()> {
        let angle = self.attribute(name, "ANGLE", twins.len(), 3)?;
        let mesh = &self.stored.mesh;
        let mut nodes = Vec::new();
        let mut doubtful = Vec::new();
        for &position in positions {
            let cell = twins[position as usize];
            let twist = angle(position, 2);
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
