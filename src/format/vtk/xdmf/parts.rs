//! The grids that a document describes, as the frames of a series.

use std::collections::HashMap;
use std::rc::Rc;

use super::document::Document;
use super::item::Item;
use super::shape::Shape;
use crate::base::error::{Context, Result, error};
use crate::field::{Location, Stamp};
use crate::format::arrays::GROUP;
use crate::format::vtk::digest::hash;
use crate::format::vtk::frames::{Frame, Part};
use crate::format::vtk::numbers::index;
use crate::format::vtk::piece::{Data, Piece};
use crate::format::vtk::stored::Stored;

/// One instant of a grid of the domain.
pub(super) struct Found<'a> {
    pub name: &'a str,
    pub stamp: Stamp,
    pub grids: Vec<Grid>,
}

/// A uniform one.
#[derive(Clone)]
pub(super) struct Grid {
    pub shape: Rc<Shape>,
    pub arrays: Vec<Stored>,
    pub sets: Rc<[Set]>,
    /// The names that it has as a member of collections.
    pub blocks: Vec<String>,
}

/// Some nodes or cells, by their indices.
pub(super) struct Set {
    pub name: String,
    pub location: Location,
    pub members: Item,
}

/// FEniCS writes its tags on facets as a grid apart, on the points of the mesh. Those cells join that mesh.
pub(super) fn frames_of(found: Vec<Found>, document: &Document) -> Result<Vec<Frame>> {
    let mut highest: HashMap<u64, Option<usize>> = HashMap::new();
    for grid in found.iter().filter_map(Found::only_grid) {
        let dimension = highest.entry(grid.shape.points_key()).or_default();
        *dimension = grid.shape.dimension().max(*dimension);
    }
    let mut facets: HashMap<u64, Vec<Grid>> = HashMap::new();
    let mut others = Vec::new();
    for one in found {
        let is_of_facets = |grid: &&Grid| {
            let is_lower = grid.shape.dimension().is_some_and(|own| Some(own) < highest[&grid.shape.points_key()]);
            is_lower && grid.sets.is_empty() && grid.arrays.iter().all(|array| array.location == Location::Cells)
        };
        match one.only_grid().filter(|_| one.stamp.is_blank()).filter(is_of_facets) {
            Some(grid) => facets.entry(grid.shape.points_key()).or_default().push(grid.clone()),
            None => others.push(one),
        }
    }

    let mut frames = Vec::new();
    for one in others {
        let added = one.only_grid().and_then(|grid| facets.get(&grid.shape.points_key())).cloned().unwrap_or_default();
        document.visit(added.iter().map(|grid| 100 + 20 * grid.arrays.len()).sum())?;
        let own = one.grids.into_iter().map(|grid| grid.into_part(true));
        let parts = own.chain(added.into_iter().map(|grid| grid.into_part(false))).collect();
        frames.push(Frame { name: one.name.to_owned(), stamp: one.stamp, parts });
    }
    Ok(frames)
}

impl Found<'_> {
    fn only_grid(&self) -> Option<&Grid> {
        self.grids.first().filter(|_| self.grids.len() == 1)
    }
}

impl Grid {
    fn into_part(self, has_own_points: bool) -> Part {
        let Self { shape, arrays, sets, blocks } = self;
        let key = hash((shape.key(), sets.iter().map(|set| set.members.key).collect::<Vec<_>>()));
        let fill = move |piece: &mut Piece| {
            if !has_own_points {
                piece.reuse_points();
                return shape.add_cells(piece);
            }
            shape.fill(piece)?;
            sets.iter().try_for_each(|set| set.add_to(piece).at(|| format!("set {}", set.name)))
        };
        Part { key, blocks, fill: Box::new(fill), arrays }
    }
}

impl Set {
    fn add_to(&self, piece: &mut Piece) -> Result<()> {
        let count = piece.tuples(self.location);
        let mut mask = vec![0.0; count];
        for member in self.members.values()? {
            let slot = mask.get_mut(index(member)? as usize);
            *slot.ok_or_else(|| error!("found {member}, expected an index below {count}"))? = 1.0;
        }
        piece.add_data(self.location, Data::new(format!("{GROUP}{}", self.name), 1, true, mask)?)
    }
}
