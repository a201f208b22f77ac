//! Carrying fields from one mesh to the rows of another, as PROJ_CHAMP does.
//!
//! Each target row is located once, as a host cell and a point in its reference cell. Every field
//! and step that has values on the same source cells then reuses those [`hits::Hits`].

mod apply;
mod axisymmetric;
mod boundary;
mod hits;
mod invert;
mod locate;
mod pieces;
mod summary;
#[cfg(test)]
mod tests;
mod time;
mod tree;

pub(crate) use axisymmetric::Axis;
pub(crate) use locate::Case;
pub(crate) use time::{Extension, at_times};

use std::sync::Arc;

use crate::base::error::{Context, Result, bail, ensure};
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::element::Vector;
use crate::field::{Field, Location, Support, Tensor, Vectors};
use crate::formula::Formula;
use crate::mesh::Mesh;
use hits::Hits;
use pieces::Pieces;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// `None` chooses by the source's highest dimension.
    pub case: Option<Case>,
    pub source_map: Option<Map>,
    pub target_map: Option<Map>,
    pub axis: Option<Axis>,
    /// Rows farther than this from the source get no value, or `fill`.
    pub max_distance: Option<f64>,
    pub fill: Option<f64>,
    pub keeps_distances: bool,
}

/// TRANSF_GEOM: new coordinates, used only for locating.
#[derive(Debug, Clone)]
pub(crate) struct Map(Vec<Formula>);

impl Map {
    pub fn parse(text: &str) -> Result<Self> {
        let formulas = Formula::parse_list(text)?;
        ensure!(
            matches!(formulas.len(), 2 | 3),
            "`{text}` has {} formulas, expected two or three with commas between",
            formulas.len()
        );
        Ok(Self(formulas))
    }

    fn apply(&self, point: [f64; 3]) -> Result<[f64; 3]> {
        let mapped = Vector::from_fn(|axis, _| self.0.get(axis).map_or(0.0, |formula| formula.at(point, 0.0)));
        ensure!(mapped.iter().all(|x| x.is_finite()), "`{}` has no finite value at {point:?}", self.0[0].text());
        Ok(mapped.into())
    }
}

/// VIS_A_VIS: these source cells give values to these target cells and nodes. All are ascending.
pub(crate) struct Zone {
    pub source_cells: Vec<u32>,
    pub target_cells: Vec<u32>,
    pub target_nodes: Vec<u32>,
}

/// One search, with what decided it.
struct Search {
    valued: Vec<Vec<u32>>,
    hits: Arc<Hits>,
}

pub(crate) struct Projector {
    source: Arc<Pieces>,
    target: Placer,
    zones: Vec<Zone>,
    settings: Settings,
    searches: Vec<Search>,
}

impl Projector {
    /// Where zones overlap in the target, the later wins.
    pub fn new(source: &Arc<Mesh>, target: Placer, zones: Vec<Zone>, settings: Settings) -> Result<Self> {
        let source = Arc::new(Pieces::new(source, settings.source_map.as_ref())?);
        Ok(Self { source, target, zones, settings, searches: Vec::new() })
    }

    /// The field at the rows of `onto`. With `is_pruned`, nodes and cells that get no value are left out.
    pub fn project(&mut self, field: &Field, onto: &Arc<Support>, is_pruned: bool, report: &Report) -> Result<Field> {
        for part in field.supports().iter().flat_map(|support| support.parts()) {
            if part.layout.sub_points > 1 {
                bail!(
                    "{} has sub-points, which cannot be a source; reduce it first with `convert --envelope`",
                    field.name
                );
            }
            let is_placed = part.layout.rule.as_ref().is_none_or(|rule| rule.is_placed);
            ensure!(is_placed, "{} cannot be a source: the file does not say where its Gauss points are", field.name);
        }
        let is_oriented = Tensor::find(field).is_some() || !Vectors::find_all(field).is_empty();
        if is_oriented && (self.settings.source_map.is_some() || self.settings.target_map.is_some()) {
            report.note_of(&field.name, Remark::is("not turned by the map, which only moves points"));
        }
        let (fill, source, mut has_gaps) = (self.settings.fill, Arc::clone(&self.source), false);
        let search = |support: &Arc<Support>| {
            let hits = self.search(support, onto, report).at(|| &field.name)?;
            let is_partial = hits.has_gaps() && fill.is_none();
            has_gaps |= hits.has_gaps();
            let rows =
                if is_partial && is_pruned { Arc::new(onto.restrict(&hits.reached())) } else { Arc::clone(onto) };
            Ok((hits, rows))
        };
        let outline = Arc::new(Field { steps: Vec::new(), ..field.clone() });
        let mut projected = field.map_steps(field.components.clone(), search, |step, (hits, rows)| {
            apply::project(&source, hits, rows, &outline, step)
        })?;
        projected.is_integer &= matches!(field.location, Location::Cells | Location::Points) && !has_gaps;
        if let Some(axis) = self.settings.axis {
            projected = axis.turn(&projected, &self.target, self.settings.target_map.as_ref())?;
        }
        Ok(match fill.filter(|_| has_gaps) {
            Some(fill) => projected.map_rows(projected.components.clone(), move |row, out| {
                out.iter_mut().zip(row).for_each(|(out, &value)| *out = if value.is_nan() { fill } else { value });
            }),
            None => projected,
        })
    }

    /// How far each row was from the source, for each search made.
    pub fn distances(&self) -> Vec<Field> {
        let name = |rank: usize| if rank == 0 { "DISTANCE".to_owned() } else { format!("DISTANCE_{}", rank + 1) };
        self.searches.iter().enumerate().map(|(rank, search)| apply::distances(&name(rank), &search.hits)).collect()
    }

    fn search(&mut self, held: &Support, onto: &Arc<Support>, report: &Report) -> Result<Arc<Hits>> {
        let valued: Vec<Vec<u32>> =
            self.zones.iter().map(|zone| self.source.valued(held, &zone.source_cells)).collect();
        if let Some(search) =
            self.searches.iter().find(|search| Arc::ptr_eq(&search.hits.support, onto) && search.valued == valued)
        {
            return Ok(Arc::clone(&search.hits));
        }
        let hits = Arc::new(Hits::find(self, &valued, onto, report)?);
        self.searches.push(Search { valued, hits: Arc::clone(&hits) });
        Ok(hits)
    }
}
