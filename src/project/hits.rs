//! The host of every target row, found once on all cores.

use std::sync::{Arc, Mutex};

use super::locate::{Hint, Hit, Locator, Scratch};
use super::setup::Setup;
use super::summary::Summary;
use super::{Case, Zone};
use crate::base::error::{Result, ensure, error};
use crate::base::report::{Report, lock};
use crate::base::{names, parallel};
use crate::element::Vector;
use crate::field::{Location, Support};

pub(super) struct Hits {
    pub support: Arc<Support>,
    /// A piece of the source plus one, or zero for a row that gets no value.
    pub hosts: Vec<u32>,
    pub references: Vec<[f64; 3]>,
    /// Empty unless asked for.
    pub distances: Vec<f64>,
    gaps: usize,
}

/// The cells of one zone, ready for searching.
struct Region<'a> {
    entities: &'a [u32],
    valued: Locator<'a>,
    /// The zone's other cells: a point inside one has no value, rather than the nearest.
    bare: Option<Locator<'a>>,
    /// Nearer than this is round-off, not outside.
    tolerance: f64,
    /// Farther than this, it gives no value.
    reach: f64,
}

#[derive(Default)]
struct Buffers {
    positions: Vec<[f64; 3]>,
    hints: Vec<Hint>,
    scratch: Scratch,
}

impl Buffers {
    /// Calls `visit` with each row of `entities`, its position and its host. `regions` are the zones, last first.
    fn locate(
        &mut self,
        regions: &[Region],
        support: &Support,
        entities: &[u32],
        mut visit: impl FnMut(usize, [f64; 3], Option<Hit>),
    ) {
        let Self { positions, hints, scratch } = self;
        let mut row = 0;
        let mut last_region = None;
        for (entity, layout) in support.layouts(entities) {
            let holds = |region: &Region| regions.len() == 1 || region.entities.binary_search(&entity).is_ok();
            let region = regions.iter().position(holds).unwrap_or(0);
            if support.location == Location::Nodes && regions[region + 1..].iter().any(holds) {
                let rivals: Vec<&Region> = regions.iter().filter(|region| holds(region)).collect();
                visit(row, positions[row], host_of_shared_node(&rivals, positions[row].into(), scratch));
                row += 1;
                continue;
            }
            if last_region.replace(region) != Some(region) {
                hints.clear();
            }
            // Each sub-point has its own hints: its nearest neighbour so far is itself at the point before.
            let lanes = layout.sub_points.min(layout.rows());
            hints.resize(lanes.max(hints.len()), Hint::default());
            let points = &positions[row..row + layout.rows()];
            let mean = || points.iter().map(|&point| Vector::from(point)).sum::<Vector>() / points.len() as f64;
            let centre = (support.location == Location::CellNodes).then(mean);
            let mut last = None;
            for (&point, lane) in points.iter().zip((0..lanes).cycle()) {
                let hit = match last {
                    // The top of one layer is the bottom of the next.
                    Some((other, hit)) if other == point => hit,
                    _ => regions[region].locate(point.into(), centre, &mut hints[lane], scratch),
                };
                visit(row, point, hit);
                row += 1;
                last = Some((point, hit));
            }
        }
    }
}

/// As in VIS_A_VIS, the last zone wins unless its source is far from the node. `rivals` are last first.
fn host_of_shared_node(rivals: &[&Region], point: Vector, scratch: &mut Scratch) -> Option<Hit> {
    let (earliest, later) = rivals.split_last()?;
    for region in later {
        if let Some(hit) = region.locate(point, None, &mut Hint::default(), scratch)
            && hit.distance <= region.reach
            && !region.valued.is_far(point, hit, scratch)
        {
            return Some(hit);
        }
    }
    earliest.locate(point, None, &mut Hint::default(), scratch)
}

impl Hits {
    pub fn find(setup: &Setup, valued: &[Vec<u32>], support: &Arc<Support>, report: &Report) -> Result<Self> {
        let region = |(zone, valued): (_, &Vec<u32>)| Region::new(setup, zone, valued, support.location, report);
        let regions: Vec<Region> = setup.zones.iter().zip(valued).rev().map(region).collect::<Result<_>>()?;
        let settings = &setup.settings;
        let rows = support.rows();
        let mut hosts = vec![0; rows];
        let mut references = vec![[0.0; 3]; rows];
        let mut distances = vec![f64::NAN; if settings.keeps_distances { rows } else { 0 }];

        let sizes = || support.batches().iter().map(|batch| batch.rows.len());
        let distance_sizes = sizes().map(|size| if settings.keeps_distances { size } else { 0 });
        let stretches = parallel::split(&mut hosts, sizes())
            .into_iter()
            .zip(parallel::split(&mut references, sizes()))
            .zip(parallel::split(&mut distances, distance_sizes));
        let empty = Summary::new(regions.iter().map(|region| &region.valued));
        let whole = Mutex::new(empty.clone());
        let progress = report.progress("locating", support.batches().len());
        parallel::each_of(stretches, |buffers: &mut Buffers, batch, ((hosts, references), distances)| {
            let entities = support.batch(batch);
            let mut summary = empty.clone();
            setup.target.positions(support, entities, &mut buffers.positions);
            for position in &mut buffers.positions {
                *position = setup.map_target(*position)?;
            }
            buffers.locate(&regions, support, entities, |row, point, hit| {
                summary.add(point, hit.map(|hit| hit.distance), settings.max_distance);
                let Some(hit) = hit else { return };
                if settings.max_distance.is_none_or(|most| hit.distance <= most) {
                    hosts[row] = hit.cell + 1;
                    references[row] = hit.reference;
                }
                if let Some(distance) = distances.get_mut(row) {
                    *distance = hit.distance;
                }
            });
            lock(&whole).merge(&summary);
            progress.advance()
        })?;

        let gaps = lock(&whole).tell(settings, report)?;
        Ok(Self { support: Arc::clone(support), hosts, references, distances, gaps })
    }

    pub fn has_gaps(&self) -> bool {
        self.gaps > 0
    }

    /// The nodes or cells that have a value in at least one row.
    pub fn reached(&self) -> Vec<u32> {
        let layouts = self.support.layouts(self.support.entities());
        let has_value = |entity: u32, rows: usize| {
            self.hosts[self.support.first_row(entity)..][..rows].iter().any(|host| *host > 0)
        };
        layouts.filter(|(entity, layout)| has_value(*entity, layout.rows())).map(|(entity, _)| entity).collect()
    }
}

impl Setup {
    #[inline]
    fn map_target(&self, point: [f64; 3]) -> Result<[f64; 3]> {
        let point = self.settings.target_map.as_ref().map_or(Ok(point), |map| map.apply(point))?;
        Ok(self.settings.axis.map_or(point, |axis| axis.meridian(point)))
    }

    /// As code_aster, from the coordinates before any map.
    fn default_case(&self, cells: &[u32]) -> Option<Case> {
        let mesh = &self.source.original;
        let is_level = || {
            let nodes = mesh.nodes_of(cells);
            let [low, high] = nodes
                .iter()
                .map(|&node| mesh.point(node))
                .fold([mesh.point(nodes[0]); 2], |[low, high], p| [low.inf(&p), high.sup(&p)]);
            low.z.abs().max(high.z.abs()) <= 1e-8 * (high - low).xy().max()
        };
        Some(match cells.iter().map(|&cell| mesh.cells.kind(cell).dimension()).max()? {
            3 => Case::Volumes,
            2 if is_level() => Case::Plane,
            2 => Case::Surfaces,
            1 => Case::Lines,
            _ => Case::Points,
        })
    }
}

impl<'a> Region<'a> {
    fn new(setup: &'a Setup, zone: &'a Zone, valued: &[u32], location: Location, report: &Report) -> Result<Self> {
        let source = &setup.source;
        let settings = &setup.settings;
        let found = setup.default_case(valued).ok_or_else(|| error!("it has values on no whole cell of the source"))?;
        let case = settings.case.unwrap_or(found);
        let is_meridian = matches!(case, Case::Plane | Case::Lines);
        ensure!(settings.axis.is_none() || is_meridian, "<<axisymmetric>> needs a source in the plane of X and Y");
        let pieces = source.of_dimension(valued, case.dimension());
        let locator = Locator::new(&source.mesh, &pieces, case);
        let what = ["point cell", "line", "surface", "volume"][case.dimension()];
        ensure!(!locator.cells.is_empty(), "it has values on no {what} of the source that has a size");
        if locator.cells.len() < pieces.len() {
            report.warn(format!(
                "skipped in the source, for having no size: {}",
                names::count(pieces.len() - locator.cells.len(), what)
            ));
        }
        let bare = (valued.len() < zone.source_cells.len()).then(|| {
            let others: Vec<u32> =
                zone.source_cells.iter().copied().filter(|cell| valued.binary_search(cell).is_err()).collect();
            Locator::new(&source.mesh, &source.of_dimension(&others, case.dimension()), case)
        });
        let [low, high] = locator.bounds;
        let tolerance = 1e-10 * (high - low).norm() + 1e-14 * low.amax().max(high.amax());
        let entities = if location == Location::Nodes { &zone.target_nodes } else { &zone.target_cells };
        let reach = settings.max_distance.unwrap_or(f64::INFINITY);
        Ok(Self { entities, valued: locator, bare, tolerance, reach })
    }

    /// A cell's node looks towards the cell's `centre` for its host, so that a jump in the source is kept.
    #[inline]
    fn locate(&self, point: Vector, centre: Option<Vector>, hint: &mut Hint, scratch: &mut Scratch) -> Option<Hit> {
        let hit = self.valued.locate(point, hint, scratch)?;
        let leaning = centre.and_then(|centre| {
            let host = self.valued.locate(point.lerp(&centre, 1e-5), hint, scratch)?.cell;
            self.valued.within(host, point, scratch).filter(|other| other.distance <= hit.distance + self.tolerance)
        });
        let hit = leaning.unwrap_or(hit);
        if hit.distance <= self.tolerance {
            return Some(Hit { distance: 0.0, ..hit });
        }
        let is_on_bare_cell = |bare: &Locator| {
            let hint = &mut Hint::default();
            let on_it = if matches!(bare.case, Case::Volumes | Case::Plane) {
                bare.inside(point, hint, scratch)
            } else {
                bare.nearest(point, hint, scratch)
            };
            on_it.is_some_and(|other| other.distance + self.tolerance < hit.distance)
        };
        (!self.bare.iter().any(is_on_bare_cell)).then_some(hit)
    }
}
