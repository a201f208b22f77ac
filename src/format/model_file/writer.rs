//! A resolved model as the file that would give it.

use std::sync::Arc;

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, Value};

use crate::base::text;
use crate::element::Vector;
use crate::formula::Formula;
use crate::mesh::Mesh;
use crate::model::{Element, FibreGroup, Generatrix, Model, Modelisation, Orientation, Pipe, Section};

/// A list that is longer than this goes on several lines.
const COLUMNS: usize = 80;

struct Writer<'a> {
    mesh: &'a Mesh,
    /// Each group written, under a name of its own.
    fibres: Vec<(Arc<FibreGroup>, String)>,
    /// Those not written yet.
    given: Vec<Generatrix>,
}

pub(crate) fn write(model: &Model, mesh: &Mesh) -> String {
    let mut writer = Writer { mesh, fibres: Vec::new(), given: model.given.clone() };
    let mut document = DocumentMut::new();
    if let Some(conventions) = model.conventions {
        set(&mut document, "conventions", conventions.name());
    }

    let mut elements = ArrayOfTables::new();
    for (element, cells) in model.elements.iter().zip(model.cells_by_element()) {
        if !cells.is_empty() && element.gap().is_none() {
            elements.push(writer.element(element, &cells));
        }
    }
    document.insert("elements", Item::ArrayOfTables(elements));

    let mut fibres = Table::new();
    fibres.set_implicit(true);
    for (group, name) in &writer.fibres {
        let mut table = Table::new();
        set(
            &mut table,
            "points",
            list(group.fibres.iter().map(|fibre| {
                let [y, z] = fibre.at;
                if fibre.area.is_nan() { reals(&[y, z]) } else { reals(&[y, z, fibre.area]) }
            })),
        );
        fibres.insert(name, Item::Table(table));
    }
    document.insert("fibres", Item::Table(fibres));
    text::escaped(&document.to_string())
}

fn set(table: &mut Table, key: &str, value: impl Into<Value>) {
    table.insert(key, Item::Value(value.into()));
}

fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Array {
    let mut list = Array::from_iter(items);
    let widths: Vec<usize> = list.iter().map(|item| item.to_string().trim().len() + 2).collect();
    if widths.iter().sum::<usize>() < COLUMNS {
        return list;
    }
    let per_line = ((COLUMNS + 10) / widths.into_iter().max().unwrap_or(1)).max(1);
    for item in list.iter_mut().step_by(per_line) {
        item.decor_mut().set_prefix("\n  ");
    }
    list.set_trailing_comma(true);
    list.set_trailing("\n");
    list
}

fn reals(values: &[f64]) -> Array {
    // Adding zero turns -0 into 0.
    values.iter().map(|value| value + 0.0).collect()
}

/// Without the round-off of a right angle's cosine, which TOML would spell out in thirty digits.
fn vector(vector: Vector) -> Array {
    let noise = 1e-15 * vector.amax();
    reals(vector.map(|x| if x.abs() < noise { 0.0 } else { x }).as_slice())
}

fn formula(formula: &Formula) -> Value {
    formula.as_constant().map_or_else(|| formula.text().into(), Value::from)
}

fn direction(direction: Option<Vector>) -> Value {
    direction.map_or_else(|| "unknown".into(), |vector| self::vector(vector).into())
}

impl Writer<'_> {
    fn element(&mut self, Element { modelisation, section, .. }: &Element, cells: &[u32]) -> Table {
        let mut table = self.selection(cells);
        set(&mut table, "modelisation", &modelisation.name);
        let has_stand_in = Modelisation::named(&modelisation.name, false).is_ok_and(|named| named.is_assumed);
        if modelisation.is_thermal {
            set(&mut table, "phenomenon", "thermal");
        } else if modelisation.is_assumed && !has_stand_in {
            set(&mut table, "phenomenon", "other");
        }
        self.section(section, cells, &mut table);
        table
    }

    fn selection(&self, cells: &[u32]) -> Table {
        let mut table = Table::new();
        let (groups, others) = self.mesh.cover(cells);
        let is_all = cells.len() == self.mesh.cells.len();
        if !groups.is_empty() && (others.is_empty() || !is_all) {
            set(&mut table, "groups", list(groups));
        }
        if !others.is_empty() && !is_all {
            set(&mut table, "cells", list(others.into_iter().map(|cell| self.mesh.cell_name(cell))));
        }
        table
    }

    fn section(&mut self, section: &Section, cells: &[u32], table: &mut Table) {
        match section {
            Section::Plain | Section::Unknown(_) => {}
            Section::Shell(shell) => {
                if shell.layers > 0 {
                    set(table, "thickness", formula(&shell.thickness));
                    set(table, "layers", shell.layers as i64);
                    if !shell.plies.is_empty() {
                        set(table, "plies", list(shell.plies.iter().copied()));
                    }
                    set(table, "offset", formula(&shell.offset));
                }
                set(table, "direction", direction(shell.direction));
            }
            Section::Grid(grid) => {
                if let Some(area) = grid.area {
                    set(table, "area", area);
                }
                set(table, "offset", formula(&grid.offset));
                let key = if grid.is_transverse { "transverse_direction" } else { "direction" };
                set(table, key, direction(grid.direction));
            }
            Section::Beam(beam) => {
                if !beam.groups.is_empty() {
                    set(table, "fibres", list(beam.groups.iter().map(|group| self.fibre_name(group))));
                }
                match beam.orientation {
                    Orientation::Twist(degrees) => set(table, "twist", degrees),
                    Orientation::YAxis(vector) => set(table, "y_axis", self::vector(vector)),
                    Orientation::ZAxis(vector) => set(table, "z_axis", self::vector(vector)),
                }
            }
            Section::Pipe(pipe) => self.pipe(pipe, cells, table),
        }
    }

    fn fibre_name(&mut self, group: &Arc<FibreGroup>) -> String {
        if let Some((_, name)) = self.fibres.iter().find(|(other, _)| Arc::ptr_eq(other, group) || other == group) {
            return name.clone();
        }
        let is_taken = self.fibres.iter().any(|(_, name)| *name == group.name);
        let name = if is_taken { format!("{}#{}", group.name, self.fibres.len() + 1) } else { group.name.clone() };
        self.fibres.push((Arc::clone(group), name.clone()));
        name
    }

    fn pipe(&mut self, pipe: &Pipe, cells: &[u32], table: &mut Table) {
        set(table, "radius", pipe.radius);
        set(table, "thickness", pipe.thickness);
        set(table, "layers", pipe.layers as i64);
        set(table, "sectors", pipe.sectors as i64);
        if pipe.has_tilted_rings {
            set(table, "elbow_rings", "code_aster");
        }
        if pipe.precision != Pipe::PRECISION {
            set(table, "precision", pipe.precision);
        }

        let mesh = self.mesh;
        let nodes = mesh.nodes_of(cells);
        let mut own = Vec::new();
        for Generatrix { node, vector } in self.given.extract_if(.., |given| nodes.binary_search(&given.node).is_ok()) {
            let group = mesh.node_groups.iter().find(|group| group.members == [node]);
            let mut generatrix = InlineTable::new();
            generatrix.insert("at", group.map_or_else(|| mesh.node_name(node), |group| group.name.clone()).into());
            generatrix.insert("vector", self::vector(vector).into());
            own.push(generatrix);
        }
        match own.len() {
            0 => {}
            1 => set(table, "generatrix", own.remove(0)),
            _ => set(table, "generatrix", list(own)),
        }
    }
}
