//! AFFE_CARA_ELEM: which factor gives each cell its section. A later one replaces an earlier one.

use std::collections::HashMap;

use super::call::Factor;
use super::meshes::{Kind, Stage};
use super::owners::{Fault, Owners};
use super::sections;
use crate::base::error::{Error, ErrorKind, Result};
use crate::model::{Generatrix, Nature, Pipe};

/// The factors under one keyword, and the last one that names each cell.
#[derive(Default)]
pub(super) struct Assigned<'a> {
    pub keyword: &'static str,
    pub factors: Vec<Factor<'a>>,
    pub of_cell: HashMap<u32, usize>,
    /// Why it is not known which cells they name.
    pub failure: Option<Error>,
}

pub(super) struct Characteristics<'a> {
    shells: Assigned<'a>,
    grids: Assigned<'a>,
    fibres: Assigned<'a>,
    membranes: Assigned<'a>,
    pub pipes: Assigned<'a>,
    /// Those of `pipes` that give an EP.
    pub walls: Assigned<'a>,
    pub orientations: Assigned<'a>,
    pub generatrices: Vec<Generatrix>,
    /// The threshold of elbows.
    pub precision: f64,
}

struct Reader<'a, 'b> {
    top: Option<&'b Factor<'a>>,
    stage: &'b Stage,
    owners: &'b Owners<'a>,
}

fn says(factor: &Factor, keyword: &str, word: &str) -> bool {
    factor.word(keyword).is_ok_and(|found| found == word)
}

impl<'a> Characteristics<'a> {
    /// `top` is `None` for a model that has no AFFE_CARA_ELEM.
    pub fn new(top: Option<&Factor<'a>>, stage: &Stage, owners: &Owners<'a>) -> Result<Self, Fault> {
        let reader = Reader { top, stage, owners };
        let is_of_cells =
            |factor: &Factor| !says(factor, "CARA", "GENE_TUYAU") && !factor.has("GROUP_NO") && !factor.has("NOEUD");
        // A bend's flexibility leaves its section as it was.
        let is_section = |factor: &Factor| !says(factor, "SECTION", "COUDE");
        let may_give_wall =
            |factor: &Factor| is_section(factor) && !matches!(sections::pipe_size(factor, "EP"), Ok(None));
        let mut this = Self {
            shells: reader.assigned("COQUE", Some(Nature::Layers), |_| true)?,
            grids: reader.assigned("GRILLE", Some(Nature::OffsetBars), |_| true)?,
            fibres: reader.assigned("MULTIFIBRE", Some(Nature::Fibres), |_| true)?,
            membranes: reader.assigned("MEMBRANE", None, |_| true)?,
            pipes: reader.assigned("POUTRE", Some(Nature::Pipe), is_section)?,
            walls: reader.assigned("POUTRE", Some(Nature::Pipe), may_give_wall)?,
            orientations: reader.assigned("ORIENTATION", Some(Nature::Fibres), is_of_cells)?,
            generatrices: Vec::new(),
            precision: Pipe::PRECISION,
        };
        if let Some(top) = top.filter(|_| owners.has(Nature::Pipe))
            && let Err(error) = this.read_generatrices(top, stage)
        {
            this.pipes.failure.get_or_insert(error);
        }
        Ok(this)
    }

    fn read_generatrices(&mut self, top: &Factor, stage: &Stage) -> Result<()> {
        for factor in top.factors("ORIENTATION")? {
            if factor.word("CARA")? == "GENE_TUYAU" {
                let vector = factor.needs("VALE", Factor::array::<3>)?.into();
                let nodes = stage.select(&factor, Kind::Nodes)?;
                self.generatrices.retain(|earlier| !nodes.contains(&earlier.node));
                self.generatrices.extend(nodes.into_iter().map(|node| Generatrix { node, vector }));
                self.precision = factor.real("PRECISION")?.unwrap_or(self.precision);
            }
        }
        Ok(())
    }

    pub fn of(&self, nature: Nature) -> &Assigned<'a> {
        match nature {
            Nature::Layers | Nature::Plate => &self.shells,
            Nature::OffsetBars | Nature::Bars => &self.grids,
            Nature::Membrane => &self.membranes,
            Nature::Pipe => &self.pipes,
            Nature::Fibres | Nature::Beam | Nature::Plain => &self.fibres,
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// A group that the mesh lacks shows a misfit only if it might reach the cells of `vital`.
    fn assigned(
        &self,
        keyword: &'static str,
        vital: Option<Nature>,
        is_relevant: impl Fn(&Factor) -> bool,
    ) -> Result<Assigned<'a>, Fault> {
        let is_vital = vital.is_some_and(|nature| self.owners.has(nature));
        let mut assigned = Assigned { keyword, ..Assigned::default() };
        match self.top.map_or(Ok(Vec::new()), |top| top.factors(keyword)) {
            Ok(factors) => assigned.factors.extend(factors.into_iter().filter(is_relevant)),
            Err(error) => assigned.failure = Some(error),
        }
        for (rank, factor) in assigned.factors.iter().enumerate() {
            let is_other_beam = keyword == "POUTRE" && factor.word("SECTION").is_ok_and(|shape| shape != "CERCLE");
            let selected = self.stage.select_with(factor, Kind::Cells, "", |group, error| {
                let is_spare = !is_vital || is_other_beam || self.owners.excused.iter().any(|name| name == group);
                if is_spare && error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) }
            });
            match selected.map_err(Fault::of_selection) {
                Ok(cells) => assigned.of_cell.extend(cells.into_iter().map(|cell| (cell, rank))),
                Err(fault) if fault.is_misfit => return Err(fault),
                Err(_) if is_other_beam => {}
                Err(fault) => assigned.failure = assigned.failure.or(Some(fault.error)),
            }
        }
        Ok(assigned)
    }
}
