//! What a loader knows its model by: the type, the nodes and the sub-points of each cell.

use std::sync::Arc;

use crate::base::conventions::Conventions;
use crate::base::error::Result;
use crate::cloud::Placer;
use crate::element::{CellType, Rule, Vector};
use crate::field::{self, Location, Part, Stamp, Step, Support};
use crate::mesh::Mesh;
use crate::model::Element;

/// The `Layout` of `load.py`. Each step is one of its arrays.
pub(super) struct Layout {
    pub kinds: Vec<CellType>,
    pub cells: Step,
    pub sections: Step,
}

fn has_section(element: &Element) -> bool {
    element.modelisation.nature().has_sub_points()
}

impl Layout {
    pub fn new(placer: &Placer) -> Result<Self> {
        let Placer { mesh, model } = placer;
        let cells = model.stiff_cells(mesh);
        let kinds: Vec<CellType> = mesh.cells.counts().into_iter().map(|(kind, _)| kind).collect();
        let mut rows = Vec::new();
        for &cell in &cells {
            let Some(element) = model.element(cell) else { continue };
            let kind = kinds.partition_point(|kind| *kind < mesh.cells.kind(cell));
            rows.extend([kind, element.sub_points.len(), has_section(element).into()].map(|count| count as f64));
            rows.extend(&mesh.mean_of(mesh.cells.nodes(cell)));
            rows.extend(&leaning(mesh, cell));
        }
        let sections = sections(placer, &cells)?;
        let support = Arc::new(Support::plain(Location::Cells, cells));
        Ok(Self { kinds, cells: Step::in_memory(Stamp::NONE, support, 9, rows), sections })
    }

    /// For each cell, how many points `support` gives it.
    pub fn points(&self, support: &Support) -> Step {
        let mut counts = Vec::new();
        for &cell in self.cells.support.entities() {
            counts.push(support.layout(cell).map_or(0.0, |layout| layout.points as f64));
        }
        Step::in_memory(Stamp::NONE, Arc::clone(&self.cells.support), 1, counts)
    }
}

/// The mean of the nodes, where the one of rank k weighs the root of k. It moves when they change their order.
fn leaning(mesh: &Mesh, cell: u32) -> Vector {
    let mut sum = Vector::zeros();
    let mut total = 0.0;
    for (rank, &node) in (1_u32..).zip(mesh.cells.nodes(cell)) {
        let weight = f64::from(rank).sqrt();
        sum += mesh.point(node) * weight;
        total += weight;
    }
    sum / total
}

/// Where COOR_ELGA has the sub-points of the first Gauss point, on those of `cells` that have a section.
fn sections(placer: &Placer, cells: &[u32]) -> Result<Step> {
    let Placer { mesh, model } = placer;
    let keyed = cells.iter().map(|&cell| (cell, (mesh.cells.kind(cell), model.position(cell))));
    let parts = Part::group(keyed, |cell, &(kind, _)| {
        let first_point = |element: &Element| {
            let rule = element.modelisation.rule(kind, None, Conventions::V18)?;
            let first = Rule::new(kind, &rule.family, [(rule.points[0], rule.weights[0])]);
            Some(field::Layout::gauss(Arc::new(first), element.sub_points.len()))
        };
        Result::<_>::Ok(model.element(cell).filter(|element| has_section(element)).and_then(first_point))
    })?;

    let support = Arc::new(Support::new(Location::Points, parts));
    let placer = Placer { mesh: Arc::clone(mesh), model: Arc::new(model.with_tilted_rings()) };
    let shared = Arc::clone(&support);
    let fill = move |cells: &[u32], out: &mut [f64]| {
        let mut positions = Vec::new();
        placer.positions(&shared, cells, &mut positions);
        out.copy_from_slice(positions.as_flattened());
        Ok(())
    };
    Ok(Step::new(Stamp::NONE, support, 3, move || Ok(fill.clone())))
}
