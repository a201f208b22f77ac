//! Keeping the rows that are in a box, or nearest to some places. Only positions are looked at, and no value is read.

use std::collections::HashSet;
use std::sync::Arc;

use crate::base::error::{Error, Result, error};
use crate::base::report::Report;
use crate::base::{parallel, text};
use crate::cloud::Placer;
use crate::element::Vector;
use crate::field::{Label, Location, Sieve, Support};

#[derive(Clone, Copy)]
pub(crate) struct Places<'a> {
    /// Two opposite corners of a box. Each sub-point is tested at its own place.
    pub within: Option<[[f64; 3]; 2]>,
    /// Each keeps the point that has the nearest row, with all its sub-points.
    pub at: &'a [[f64; 3]],
    pub placer: &'a Placer,
    pub report: &'a Report,
}

/// A row, and how far it is from what is sought.
#[derive(Clone, Copy)]
struct Found {
    distance: f64,
    entity: u32,
    label: Label,
    position: [f64; 3],
}

impl Places<'_> {
    pub fn is_all(&self) -> bool {
        self.within.is_none() && self.at.is_empty()
    }

    /// The rows that are chosen. A box may hold none.
    pub fn apply(&self, support: &Arc<Support>) -> Result<Arc<Support>> {
        let mut chosen = Arc::clone(support);
        if let Some(corners) = self.within {
            chosen = self.in_box(&chosen, corners)?;
        }
        if !self.at.is_empty() {
            chosen = self.nearest_points(&chosen)?;
        }
        Ok(chosen)
    }

    /// The error for a box that holds no row of `support`.
    pub fn explain(&self, support: &Support) -> Error {
        let corners = self.within.unwrap_or_default();
        match self.nearest(support, |position| distance_to_box(corners, position)) {
            Ok(Some(found)) => {
                error!(NotFound: "nothing is in <<within>>; the nearest is {}", self.show(support, found))
            }
            Ok(None) => error!(NotFound: "nothing is in <<within>>"),
            Err(error) => error,
        }
    }

    /// Notes what each place has been taken for, and warns if that is far from it.
    pub fn tell(&self, chosen: &Support) -> Result<()> {
        for &place in self.at {
            let Some(found) = self.nearest(chosen, |position| distance(place, position))? else { continue };
            let message = format!("the nearest to {} is {}", text::place(place), self.show(chosen, found));
            if found.distance > self.reach(chosen, found.entity) {
                self.report.warn(format!("{message}, which is far from it"));
            } else {
                self.report.note(message);
            }
        }
        Ok(())
    }

    /// How far from its nearest row a place in the structure may be: the size of a cell there.
    fn reach(&self, support: &Support, entity: u32) -> f64 {
        let mesh = &self.placer.mesh;
        let is_there = |cell: &u32| match support.location {
            Location::Nodes => mesh.cells.nodes(*cell).contains(&entity),
            _ => *cell == entity,
        };
        let mut reach: f64 = 0.0;
        for cell in (0..mesh.cells.len() as u32).filter(is_there) {
            let (_, radius) = mesh.centre_and_radius(cell);
            reach = reach.max(2.0 * radius);
        }
        // Scattered points have no size.
        if reach > 0.0 { reach } else { mesh.bounds().map_or(0.0, |[low, high]| (high - low).norm() / 10.0) }
    }

    fn show(&self, support: &Support, found: Found) -> String {
        let row = self.placer.row_name(support, found.entity, found.label);
        format!("{row} at {}, {} away", text::place(found.position), text::brief(found.distance))
    }

    fn in_box(&self, support: &Support, corners: [[f64; 3]; 2]) -> Result<Arc<Support>> {
        // A point on a face of the box is in it, whatever the round-off in its position.
        let tolerance = 1e-10 * self.placer.mesh.largest_coordinate();
        let mut sieve = Sieve::new(support);
        let mut rows = Vec::new();
        self.for_each_batch(support, |entities, positions| {
            let mut positions = positions.iter();
            for (entity, layout) in support.layouts(entities) {
                let placed = layout.kept_rows().zip(&mut positions);
                let inside = placed.filter(|(_, position)| distance_to_box(corners, **position) <= tolerance);
                rows.clear();
                rows.extend(inside.map(|(row, _)| row as u32));
                sieve.keep(entity, &rows);
            }
        })?;
        Ok(sieve.finish())
    }

    /// At the nodes of cells, every cell that has the nearest node is kept.
    fn nearest_points(&self, support: &Support) -> Result<Arc<Support>> {
        let point_of = |entity: u32, label: Label| match support.location {
            Location::CellNodes => (self.placer.mesh.cells.nodes(entity)[label.point], 0),
            _ => (entity, label.point),
        };
        let mut points = HashSet::new();
        let mut entities = Vec::new();
        for &place in self.at {
            let Some(found) = self.nearest(support, |position| distance(place, position))? else { continue };
            points.insert(point_of(found.entity, found.label));
            entities.push(found.entity);
        }
        if support.location == Location::CellNodes {
            let has_node =
                |cell: &u32| self.placer.mesh.cells.nodes(*cell).iter().any(|&node| points.contains(&(node, 0)));
            entities = support.entities().iter().copied().filter(has_node).collect();
        }
        entities.sort_unstable();
        entities.dedup();
        Ok(support.restrict(&entities).sifted(|entity, label| points.contains(&point_of(entity, label))))
    }

    /// The first of the nearest rows.
    fn nearest(&self, support: &Support, distance: impl Fn([f64; 3]) -> f64 + Sync) -> Result<Option<Found>> {
        let mut best: Option<Found> = None;
        self.for_each_batch(support, |entities, positions| {
            let mut positions = positions.iter();
            for (entity, layout) in support.layouts(entities) {
                for (label, &position) in layout.labels().zip(&mut positions) {
                    let distance = distance(position);
                    // Round-off must not choose among points that are as near.
                    if distance < best.map_or(f64::INFINITY, |best| best.distance * (1.0 - 1e-12)) {
                        best = Some(Found { distance, entity, label, position });
                    }
                }
            }
        })?;
        Ok(best)
    }

    /// The positions are found on all cores, and visited in order.
    fn for_each_batch(&self, support: &Support, mut visit: impl FnMut(&[u32], &[[f64; 3]]) + Send) -> Result<()> {
        let progress = self.report.progress("searching", support.batches().len());
        let fill = |positions: &mut Vec<[f64; 3]>, batch| {
            self.placer.positions(support, support.batch(batch), positions);
            Ok(())
        };
        parallel::in_order(support.batches().len(), fill, |positions, batch| {
            visit(support.batch(batch), positions);
            progress.advance()
        })
    }
}

fn distance(place: [f64; 3], position: [f64; 3]) -> f64 {
    (Vector::from(place) - Vector::from(position)).norm()
}

fn distance_to_box(corners: [[f64; 3]; 2], position: [f64; 3]) -> f64 {
    let [first, second] = corners.map(Vector::from);
    let inside = Vector::from(position).sup(&first.inf(&second)).inf(&first.sup(&second));
    distance(inside.into(), position)
}
