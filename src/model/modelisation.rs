//! A modelisation by its name, and what the catalogue says of it.

use super::catalogue::{
    AMENDMENTS, Counts, DISCRETE, List, MECHANICAL, Nature, OTHER_BEARERS, OTHER_MATERS, RELATIVES, Relative, Row,
    STAND_INS, THERMAL, USUAL,
};
use crate::base::conventions::Conventions;
use crate::base::error::Result;
use crate::base::names;
use crate::element::{CellType, Family, Rule};
use crate::field::Bearer;

#[derive(Debug, Clone)]
pub(crate) struct Modelisation {
    pub name: String,
    pub is_thermal: bool,
    /// Outside the catalogue: it borrows the families of a stand-in, where `relative` has none.
    pub is_assumed: bool,
    row: &'static Row,
    relative: Option<&'static Relative>,
}

/// The row of that name. A thermal one comes first for a thermal model.
fn row_named(name: &str, is_thermal: bool) -> Option<&'static Row> {
    let tables = if is_thermal { [THERMAL, MECHANICAL] } else { [MECHANICAL, THERMAL] };
    tables.into_iter().flatten().find(|row| row.name == name)
}

fn stand_in(name: &str, is_thermal: bool) -> Option<&'static Row> {
    let (_, row) = STAND_INS.iter().find(|(starts, _)| starts.iter().any(|start| name.starts_with(start)))?;
    Some(row_named(row.name, is_thermal).unwrap_or(row))
}

impl Modelisation {
    /// A name in the catalogue, or a relative of one, such as 3D_INCO_UPG or DIS_TR.
    pub fn named(name: &str, is_thermal: bool) -> Result<Self> {
        let mut name = name.trim().to_uppercase();
        // The name that TUYAU_3M had before TUYAU_6M.
        if name == "TUYAU" {
            name.push_str("_3M");
        }
        let Some(row) = row_named(&name, is_thermal).or_else(|| stand_in(&name, is_thermal)) else {
            let known: Vec<&str> =
                MECHANICAL.iter().chain(THERMAL).map(|row| row.name).chain(["DIS_T", "DIS_TR"]).collect();
            return Err(names::unknown("modelisation", &name, &known));
        };
        let is_thermal = is_thermal || name == "PLAN";
        let is_exact = row.name == name && (!is_thermal || THERMAL.iter().any(|thermal| thermal.name == name));
        let row = if is_exact || row.nature == Nature::Plain { row } else { &USUAL };
        let relative = RELATIVES.iter().find(|relative| !is_thermal && relative.names.contains(&name.as_str()));
        Ok(Self { is_assumed: !is_exact, is_thermal, name, row, relative })
    }

    /// Any name, taken to have no sub-points and the usual families.
    pub fn other(name: &str) -> Self {
        Self { name: name.to_uppercase(), is_thermal: false, is_assumed: !name.is_empty(), row: &USUAL, relative: None }
    }

    pub fn nature(&self) -> Nature {
        self.row.nature
    }

    /// The sort of element that it puts on its main cells, where that is known.
    pub fn bearer(&self) -> Option<Bearer> {
        let other = OTHER_BEARERS.iter().find(|(names, _)| names.contains(&self.name.as_str()));
        other.map(|(_, bearer)| *bearer).or(self.row.bearer)
    }

    /// Whether W holds the factor X. code_aster leaves it out on the edges of a thermal model.
    pub fn weighs_by_radius(&self, kind: CellType) -> bool {
        self.name.contains("AXIS") && !(self.is_thermal && self.is_boundary(kind))
    }

    /// A spring, a mass or a damper.
    pub fn is_discrete(&self) -> bool {
        std::ptr::eq(self.row, &DISCRETE)
    }

    /// Whether AFFE_MODELE gives it a cell of this type.
    #[cfg(feature = "comm")]
    pub fn takes(&self, kind: CellType) -> bool {
        self.counts(kind).is_some() && (self.relative.is_none() || self.relative_family(kind).is_some())
    }

    /// Whether [`Modelisation::rule`] borrows these points from another modelisation.
    pub fn borrows(&self, kind: CellType, family: Option<&str>) -> bool {
        match family {
            _ if !self.is_assumed || kind == CellType::Poi1 => false,
            None | Some("RIGI") => self.relative_family(kind).is_none(),
            Some(family) => matches!(family, "MASS" | "MATER"),
        }
    }

    pub fn main_kinds(&self) -> impl Iterator<Item = CellType> {
        self.row.main.iter().map(|counts| counts.kind)
    }

    pub fn is_main(&self, kind: CellType) -> bool {
        self.main_kinds().any(|main| main == kind)
    }

    pub fn is_boundary(&self, kind: CellType) -> bool {
        self.row.boundary.iter().any(|counts| counts.kind == kind)
    }

    /// Fails unless some element has a family of this name.
    pub fn check_family(name: &str) -> Result<()> {
        let explicit: Vec<String> = Family::all().map(Family::name).collect();
        let mut known = vec!["RIGI", "MASS", "MATER"];
        known.extend(explicit.iter().map(String::as_str));
        if known.contains(&name) { Ok(()) } else { Err(names::unknown("family", name, &known)) }
    }

    /// The family that holds stresses.
    pub fn stress_family(&self, kind: CellType) -> &'static str {
        if self.name == "COQUE_3D" && self.is_main(kind) { "MASS" } else { "RIGI" }
    }

    /// The points of a family, or of the one that holds stresses. `None` when there is no such family here.
    pub fn rule(&self, kind: CellType, family: Option<&str>, conventions: Conventions) -> Option<Rule> {
        match family.unwrap_or(self.stress_family(kind)) {
            "RIGI" => Rule::of(kind, self.family(kind, List::Rigi, conventions)?),
            "MASS" => Rule::of(kind, self.family(kind, List::Mass, conventions)?),
            "MATER" => {
                let mut points = Vec::new();
                for &list in self.mater(kind) {
                    points.extend(self.family(kind, list, conventions)?.points(kind)?);
                }
                (!points.is_empty()).then(|| Rule::new(kind, "MATER", points))
            }
            name => Rule::of(kind, Family::all().find(|family| family.name() == name)?),
        }
    }

    fn counts(&self, kind: CellType) -> Option<&'static Counts> {
        self.row.main.iter().chain(self.row.boundary).find(|counts| counts.kind == kind)
    }

    fn relative_family(&self, kind: CellType) -> Option<Family> {
        self.relative?.families.iter().find(|(taken, _)| *taken == kind).map(|(_, family)| *family)
    }

    fn amended(&self, name: &str, kind: CellType, list: List, conventions: Conventions) -> Option<Family> {
        let mut fitting = AMENDMENTS.iter().filter(|one| one.name == name && one.kind == kind && one.list == list);
        fitting.find(|one| one.version.is_none_or(|version| version == conventions)).map(|one| one.family)
    }

    fn family(&self, kind: CellType, list: List, conventions: Conventions) -> Option<Family> {
        let own = self.amended(&self.name, kind, list, conventions).filter(|_| !self.is_thermal);
        if let Some(family) = own.or(self.relative_family(kind).filter(|_| list == List::Rigi)) {
            return Some(family);
        }
        let counts = self.counts(kind)?;
        let is_boundary = self.is_boundary(kind);
        if kind == CellType::Seg4 && is_boundary && conventions == Conventions::V15 {
            return None;
        }
        if let Some(family) = self.amended("", kind, list, conventions) {
            return Some(family);
        }
        match list {
            List::Noeu => Some(Family::Nodes),
            List::Fpg1 => Some(Family::Gauss(1)),
            List::Rigi if kind == CellType::Tria3 && self.is_thermal && is_boundary => Some(Family::Sides),
            List::Rigi => Some(Family::Gauss(counts.rigi)),
            List::Mass => (counts.mass > 0).then_some(Family::Gauss(counts.mass)),
        }
    }

    fn mater(&self, kind: CellType) -> &'static [List] {
        if self.is_thermal {
            return self.row.mater;
        }
        if self.is_boundary(kind) {
            let is_face_of_main = self.main_kinds().all(|main| main.dimension() == kind.dimension() + 1);
            return if self.nature() == Nature::Plain && is_face_of_main { &[List::Rigi] } else { &[] };
        }
        let other = OTHER_MATERS.iter().find(|other| other.name == self.row.name && other.kind == kind);
        other.map_or(self.row.mater, |other| other.mater)
    }
}
