//! A resolved model as the file that would give it.

use std::sync::Arc;

use crate::base::conventions::Conventions;
use crate::base::text::quoted;
use crate::element::Vector;
use crate::formula::Formula;
use crate::mesh::Mesh;
use crate::model::{Element, FibreGroup, Generatrix, Model, Modelisation, Orientation, Pipe, Section};

fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    if items.iter().map(|item| item.len() + 2).sum::<usize>() < 80 {
        return format!("[{}]", items.join(", "));
    }
    let per_line = (90 / items.iter().map(|item| item.len() + 2).max().unwrap_or(1)).max(1);
    format!("[\n{}]", items.chunks(per_line).map(|line| format!("  {},\n", line.join(", "))).collect::<String>())
}

fn reals(values: &[f64]) -> String {
    format!("[{}]", values.iter().map(|value| format!("{:?}", value + 0.0)).collect::<Vec<_>>().join(", "))
}

fn formula(formula: &Formula) -> String {
    formula.as_constant().map_or_else(|| quoted(formula.text()), |value| format!("{value:?}"))
}

struct Writer<'a> {
    mesh: &'a Mesh,
    lines: Vec<String>,
    /// Each group written, under a name of its own.
    fibres: Vec<(Arc<FibreGroup>, String)>,
    /// Those not written yet.
    given: Vec<Generatrix>,
}

pub(crate) fn write(model: &Model, mesh: &Mesh) -> String {
    let mut writer = Writer { mesh, lines: Vec::new(), fibres: Vec::new(), given: model.given.clone() };
    match model.conventions {
        Some(Conventions::V15) => writer.key("conventions", quoted("v15")),
        Some(Conventions::V18) => writer.key("conventions", quoted("v18")),
        None => {}
    }
    for (element, cells) in model.elements.iter().zip(model.cells_by_element()).filter(|(_, cells)| !cells.is_empty()) {
        writer.element(element, &cells);
    }
    for (group, name) in std::mem::take(&mut writer.fibres) {
        writer.lines.push(format!("\n[fibres.{}]", quoted(&name)));
        let points = group
            .fibres
            .iter()
            .map(|fibre| reals(&[fibre.at[0], fibre.at[1], fibre.area][..if fibre.area.is_nan() { 2 } else { 3 }]));
        writer.key("points", list(points));
    }
    writer.lines.join("\n").trim_start().to_owned() + "\n"
}

impl Writer<'_> {
    fn key(&mut self, name: &str, value: impl std::fmt::Display) {
        self.lines.push(format!("{name} = {value}"));
    }

    fn element(&mut self, Element { modelisation, section, .. }: &Element, cells: &[u32]) {
        let mesh = self.mesh;
        self.lines.push("\n[[elements]]".to_owned());
        let (groups, others) = mesh.cover(cells);
        let is_all_that_fit = cells.len() == mesh.cells.len();
        if !groups.is_empty() && (others.is_empty() || !is_all_that_fit) {
            self.key("groups", list(groups.into_iter().map(quoted)));
        }
        if !others.is_empty() && !is_all_that_fit {
            self.key("cells", list(others.into_iter().map(|cell| quoted(&mesh.cell_name(cell)))));
        }
        self.key("modelisation", quoted(&modelisation.name));
        if modelisation.is_thermal {
            self.key("phenomenon", quoted("thermal"));
        } else if modelisation.is_assumed
            && !Modelisation::named(&modelisation.name, false).is_ok_and(|named| named.is_assumed)
        {
            self.key("phenomenon", quoted("other"));
        }
        match section {
            Section::Plain => {}
            Section::Shell(shell) => {
                if shell.layers > 0 {
                    self.key("thickness", formula(&shell.thickness));
                    self.key("layers", shell.layers);
                    self.key("offset", formula(&shell.offset));
                }
                self.direction("direction", shell.direction);
            }
            Section::Grid(grid) => {
                grid.area.into_iter().for_each(|area| self.key("area", format!("{area:?}")));
                self.key("offset", formula(&grid.offset));
                self.direction(if grid.is_transverse { "transverse_direction" } else { "direction" }, grid.direction);
            }
            Section::Beam(beam) => {
                if !beam.groups.is_empty() {
                    let names = list(beam.groups.iter().map(|group| self.fibre_name(group)).collect::<Vec<_>>());
                    self.key("fibres", names);
                }
                match beam.orientation {
                    Orientation::Twist(degrees) => self.key("twist", format!("{degrees:?}")),
                    Orientation::YAxis(vector) => self.key("y_axis", reals(vector.as_slice())),
                    Orientation::ZAxis(vector) => self.key("z_axis", reals(vector.as_slice())),
                }
            }
            Section::Pipe(pipe) => self.pipe(pipe, cells),
        }
    }

    fn direction(&mut self, name: &str, direction: Option<Vector>) {
        self.key(name, direction.map_or_else(|| quoted("unknown"), |vector| reals(vector.as_slice())));
    }

    fn fibre_name(&mut self, group: &Arc<FibreGroup>) -> String {
        if let Some((_, name)) = self.fibres.iter().find(|(other, _)| Arc::ptr_eq(other, group)) {
            return quoted(name);
        }
        let is_taken = self.fibres.iter().any(|(_, name)| *name == group.name);
        let name = if is_taken { format!("{}#{}", group.name, self.fibres.len() + 1) } else { group.name.clone() };
        self.fibres.push((Arc::clone(group), name.clone()));
        quoted(&name)
    }

    fn pipe(&mut self, pipe: &Pipe, cells: &[u32]) {
        let (mesh, nodes) = (self.mesh, self.mesh.nodes_of(cells));
        self.key("radius", format!("{:?}", pipe.radius));
        self.key("thickness", format!("{:?}", pipe.thickness));
        self.key("layers", pipe.layers);
        self.key("sectors", pipe.sectors);
        if pipe.has_tilted_rings {
            self.key("elbow_rings", quoted("code_aster"));
        }
        if pipe.precision != Pipe::PRECISION {
            self.key("precision", format!("{:?}", pipe.precision));
        }
        let table = |Generatrix { node, vector }| {
            let at = mesh
                .node_groups
                .iter()
                .find(|group| group.members == [node])
                .map_or_else(|| mesh.node_name(node), |group| group.name.clone());
            format!("{{ at = {}, vector = {} }}", quoted(&at), reals(vector.as_slice()))
        };
        let mut own: Vec<String> =
            self.given.extract_if(.., |given| nodes.binary_search(&given.node).is_ok()).map(table).collect();
        match own.len() {
            0 => {}
            1 => self.key("generatrix", own.remove(0)),
            _ => self.key("generatrix", list(own)),
        }
    }
}
