//! Fields of one source, carried to the rows of one target.

use std::sync::Arc;

use super::apply;
use super::hits::Hits;
use super::pieces::Pieces;
use super::setup::{Settings, Setup, Zone};
use crate::base::error::{Context, Result, ensure};
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::field::{Field, Location, Support};
use crate::mesh::Mesh;

/// One search, with the source cells of each zone that had values.
struct Search {
    valued: Vec<Vec<u32>>,
    hits: Arc<Hits>,
}

pub(crate) struct Projector {
    setup: Setup,
    searches: Vec<Search>,
}

impl Projector {
    /// Where zones overlap in the target, the later wins, except at a node that is far from its source.
    pub fn new(source: &Arc<Mesh>, target: Placer, zones: Vec<Zone>, settings: Settings) -> Result<Self> {
        let source = Arc::new(Pieces::new(source, settings.source_map.as_ref())?);
        Ok(Self { setup: Setup { source, target, zones, settings }, searches: Vec::new() })
    }

    /// The field at the rows of `onto`. With `is_pruned`, nodes and cells that get no value are left out.
    pub fn project(&mut self, field: &Field, onto: &Arc<Support>, is_pruned: bool, report: &Report) -> Result<Field> {
        check_source(field)?;
        let Settings { source_map, target_map, axis, fill, .. } = self.setup.settings.clone();
        let is_oriented = field.tensor().is_some() || !field.vectors().is_empty();
        if is_oriented && (source_map.is_some() || target_map.is_some()) {
            report.note_of(&field.name, Remark::is("not turned by the map, which only moves points"));
        }

        let field = field.detached();
        let source = Arc::clone(&self.setup.source);
        let mut has_gaps = false;
        let search = |support: &Arc<Support>| {
            let hits = self.search(support, onto, report).at(|| &field.name)?;
            has_gaps |= hits.has_gaps();
            let is_partial = hits.has_gaps() && fill.is_none() && is_pruned;
            let rows = if is_partial { Arc::new(onto.restrict(&hits.reached())) } else { Arc::clone(onto) };
            Ok((hits, rows))
        };
        let outline = Arc::new(Field { steps: Vec::new(), ..field.clone() });
        let mut projected = field.map_steps(field.components.clone(), search, |step, (hits, rows)| {
            apply::project(&source, hits, rows, &outline, step)
        })?;
        projected.is_integer &= matches!(field.location, Location::Cells | Location::Points) && !has_gaps;

        if let Some(axis) = axis {
            projected = axis.turn(&projected, &self.setup.target, target_map.as_ref(), report);
        }
        let Some(fill) = fill.filter(|_| has_gaps) else { return Ok(projected) };
        Ok(projected.map_rows(projected.components.clone(), move |row, out| {
            for (out, &value) in out.iter_mut().zip(row) {
                *out = if value.is_nan() { fill } else { value };
            }
        }))
    }

    /// How far each row was from the source, for each search made.
    pub fn distances(&self) -> Vec<Field> {
        let mut fields = Vec::new();
        for (search, number) in self.searches.iter().zip(1..) {
            let name = if number == 1 { "DISTANCE".to_owned() } else { format!("DISTANCE_{number}") };
            fields.push(apply::distances(&name, &search.hits));
        }
        fields
    }

    fn search(&mut self, held: &Support, onto: &Arc<Support>, report: &Report) -> Result<Arc<Hits>> {
        let Setup { source, zones, .. } = &self.setup;
        let valued: Vec<Vec<u32>> = zones.iter().map(|zone| source.valued(held, &zone.source_cells)).collect();
        let is_same = |search: &&Search| Arc::ptr_eq(&search.hits.support, onto) && search.valued == valued;
        if let Some(search) = self.searches.iter().find(is_same) {
            return Ok(Arc::clone(&search.hits));
        }
        let hits = Arc::new(Hits::find(&self.setup, &valued, onto, report)?);
        self.searches.push(Search { valued, hits: Arc::clone(&hits) });
        Ok(hits)
    }
}

fn check_source(field: &Field) -> Result<()> {
    let name = &field.name;
    ensure!(
        !field.has_sub_points(),
        Unsuitable: "{name} has sub-points, which cannot be a source; choose one, with <<source_on nodes>>, <<layers>> \
        and <<levels>>, or reduce it first, with <<convert>> and <<envelope>>"
    );
    for part in field.supports().iter().flat_map(|support| support.parts()) {
        let is_placed = part.layout.rule.as_ref().is_none_or(|rule| rule.is_placed);
        ensure!(is_placed, Undetermined: "{name} cannot be a source: the file does not say where its Gauss points are");
    }
    Ok(())
}
