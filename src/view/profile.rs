//! A section as the page draws it: a tile for each sub-point.
//!
//! Places are the coordinates (a, b) of `model::station`. A shell's are fractions of its thickness.

use serde::Serialize;

use crate::cloud::{Division, tiles};
use crate::element::CellType;
use crate::model::{Beam, Element, Section};

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Sort {
    Shell,
    /// A shell without sub-points.
    Plate,
    Grid,
    Beam,
    Pipe,
}

/// The lists that do not apply to its sort are empty.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Profile {
    pub sort: Sort,
    pub places: Vec<[f64; 2]>,
    /// The two ends of a stretch of thickness, or a polygon. A grid's is a single place.
    pub tiles: Vec<Vec<[f64; 2]>>,
    layers: Vec<usize>,
    sectors: Vec<usize>,
    angles: Vec<f64>,
    fibre_groups: Vec<String>,
    /// Where tiles overlap, as bars do their concrete, the higher one is seen.
    #[serde(skip)]
    pub lifts: Vec<u8>,
}

impl Profile {
    /// `None` for an element that has no extent but its cell's. `names_fibres` is false for a result's own sections.
    pub fn new(element: &Element, kind: CellType, names_fibres: bool) -> Option<Self> {
        let sort = match (&element.section, kind.dimension()) {
            _ if kind.is_poly() => return None,
            (Section::Shell(shell), 1 | 2) if shell.layers > 0 => Sort::Shell,
            (Section::Shell(shell), 2) if shell.thickness.as_constant().is_none_or(|size| size > 0.0) => Sort::Plate,
            (Section::Grid(_), 2) => Sort::Grid,
            (Section::Beam(beam), 1) if !beam.groups.is_empty() => Sort::Beam,
            (Section::Pipe(_), 1) => Sort::Pipe,
            _ => return None,
        };
        let count = element.sub_points.len();
        let mut profile = Self {
            sort,
            places: element.sub_points.iter().map(|sub_point| sub_point.at).collect(),
            tiles: tiles(element),
            layers: Vec::new(),
            sectors: Vec::new(),
            angles: Vec::new(),
            fibre_groups: Vec::new(),
            lifts: vec![0; count],
        };
        let numbers = |division: Division, which: usize| (0..count).map(|rank| division.numbers(rank)[which]).collect();
        match &element.section {
            Section::Shell(_) if sort == Sort::Plate => profile.tiles = vec![vec![[-0.5, 0.0], [0.5, 0.0]]],
            Section::Shell(shell) => profile.layers = numbers(Division::Layers(shell.layers), 0),
            Section::Pipe(pipe) => {
                let division = Division::Pipe { layers: pipe.layers, sectors: pipe.sectors };
                profile.layers = numbers(division, 0);
                profile.sectors = numbers(division, 1);
                profile.angles = (0..count).filter_map(|rank| division.angle(rank)).collect();
            }
            Section::Beam(beam) => {
                profile.fibre_groups = beam.group_names().filter(|_| names_fibres).map(str::to_owned).collect();
                profile.lifts = lifts(beam);
            }
            _ => profile.tiles = vec![vec![[0.0; 2]]],
        }
        Some(profile)
    }

    /// False for a lone fibre whose area is unknown.
    pub fn has_area(&self) -> bool {
        self.tiles.iter().any(|tile| tile.iter().any(|corner| *corner != tile[0]))
    }
}

/// For each fibre, how many groups have more area than its own.
fn lifts(beam: &Beam) -> Vec<u8> {
    const HIGHEST: usize = 4;
    let areas: Vec<f64> = beam.groups.iter().map(|group| group.fibres.iter().map(|one| one.area).sum()).collect();
    let mut lifts = Vec::new();
    for (group, area) in beam.groups.iter().zip(&areas) {
        let larger = areas.iter().filter(|other| *other > area).count();
        lifts.extend(std::iter::repeat_n(larger.min(HIGHEST) as u8, group.fibres.len()));
    }
    lifts
}
