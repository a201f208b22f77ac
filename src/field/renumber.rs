//! A field on a mesh that is made from its own.

use std::sync::Arc;

use super::{Axes, Bearers, Field, Location, Part, Step, Support};
use crate::base::error::Result;
use crate::mesh::Mesh;

/// The field on a mesh whose node or cell `i` was `originals[i]`.
pub(crate) fn extract(field: &Field, originals: &Arc<Vec<u32>>) -> Result<Field> {
    let renumber = |support: &Arc<Support>| {
        let keyed = (0..).zip(originals.iter()).filter_map(|(new, &old)| Some((new, support.find(old)?.part)));
        let parts = Part::group(keyed, |_, &part| Result::<_>::Ok(Some(support.parts()[part].layout.clone())))?;
        Ok(Arc::new(Support::new(support.location, parts)))
    };
    let mut extracted = field.map_steps(field.components.clone(), renumber, |step, support| {
        let originals = Arc::clone(originals);
        step.wrap(Arc::clone(support), step.width, move |inner, entities, out| {
            let old_entities: Vec<u32> = entities.iter().map(|&new| originals[new as usize]).collect();
            inner.fill(&old_entities, out)
        })
    })?;

    if let Some(bearers) = &field.quantity.bearers {
        let is_on_nodes = field.location == Location::Nodes;
        let kept = originals.iter().map(|&old| bearers.at(is_on_nodes, old)).collect();
        let mut renumbered = Bearers::default();
        if is_on_nodes {
            renumbered.of_node = kept;
        } else {
            renumbered.of_cell = kept;
        }
        extracted.quantity.bearers = Some(Arc::new(renumbered));
    }
    if let Axes::Shell(directions) = &field.quantity.axes {
        extracted.quantity.axes = Axes::Unknown(Arc::clone(&directions.source));
    }
    Ok(extracted)
}

/// An ELNO field without sub-points, as a nodal field on [`Mesh::explode`].
pub(crate) fn explode(field: &Field, mesh: &Mesh) -> Result<Field> {
    let copies = |support: &Arc<Support>| {
        let mut nodes = Vec::new();
        for &cell in support.entities() {
            nodes.extend(mesh.cells.start(cell as usize) as u32..mesh.cells.start(cell as usize + 1) as u32);
        }
        Ok(Arc::new(Support::plain(Location::Nodes, nodes)))
    };
    let mut exploded = field.map_steps(field.components.clone(), copies, |step, support| {
        let inner = step.clone();
        Step::loaded(step.stamp, Arc::clone(support), step.width, move || inner.load().map(Arc::new))
    })?;
    exploded.quantity.is_cut = field.marks().is_cut;
    exploded.quantity.bearers = None;
    Ok(exploded)
}
