//! The stages that change where a field's rows are: its location, the sum over its sections, and the mean at nodes.
//!
//! ```text
//! nodes --interpolated--> points --fitted--> cell-nodes --averaged--> nodes
//! ```
//!
//! A sum or a mean uses up the sub-points, so the choice among them is made before it.

use std::sync::Arc;

use super::chain::Chain;
use super::scope::Reach;
use crate::base::error::{Result, bail, ensure};
use crate::base::report::Remark;
use crate::field::{self, Field, Label, Location, Role, Support};
use crate::post::{self, Average, Folds, RowFilter};

/// Fields where they are wanted.
pub(super) struct Moved<'a> {
    pub fields: Vec<Field>,
    /// The choice of rows that is still to be made.
    pub filter: RowFilter<'a>,
}

struct Move<'a> {
    chain: Chain<'a>,
    /// The points that nodal values are carried to, if a field gives them.
    points: Option<Arc<Support>>,
    /// The only nodes whose values are needed, if not all are. Ascending.
    focus: Option<&'a [u32]>,
    /// Whether any field has sub-points. Those that have none then ignore the choice among them.
    has_sub_points: bool,
}

impl<'a> Chain<'a> {
    /// The fields in the axes asked for, and at the location `to`. `None` leaves each where it is.
    pub fn moved(self, fields: Vec<Field>, to: Option<Location>, focus: Option<&'a [u32]>) -> Result<Moved<'a>> {
        let Self { subject, query } = self;
        // Plain beams and some plates store their forces in place of stresses.
        if query.section_forces && !fields.iter().any(|field| post::has_stresses(field) || field.has_section_forces()) {
            bail!(Unsuitable: "{}: <<section_forces>> needs stresses at sub-points, such as SIEF_ELGA", subject.name());
        }
        let is_averaged = to == Some(Location::Nodes) && fields.iter().any(|field| field.location != Location::Nodes);
        let is_fitted =
            to == Some(Location::CellNodes) && fields.iter().any(|field| field.location == Location::Points);
        ensure!(
            query.points.is_empty() || !(is_averaged || is_fitted),
            Usage: "<<points>> chooses among Gauss points, and the values at nodes need them all; see <<nodes>>"
        );
        let mut filter = query.row_filter();
        if is_averaged || query.section_forces && fields.iter().any(post::has_stresses) {
            filter = RowFilter { points: filter.points, ..RowFilter::default() };
        }

        let needs_points =
            to == Some(Location::Points) && fields.iter().any(|field| field.location != Location::Points);
        let giver = fields.iter().find(|field| needs_points && field.location == Location::Points);
        let points = giver.filter(|_| query.family.is_none()).map(Field::whole_support).transpose()?;
        let stage = Move { chain: self, points, focus, has_sub_points: fields.iter().any(Field::has_sub_points) };
        let mut moved = Vec::new();
        for field in fields {
            let is_spared = stage.has_sub_points && !field.has_sub_points() && query.row_filter().chooses_sub_points();
            if is_spared && field.is_per_sub_point() {
                let remark = "no sub-points, so the choice among them does not change its values";
                subject.report.warn_of(&field.name, Remark::has(remark));
            }
            moved.push(stage.of(&field, to)?);
        }
        Ok(Moved { fields: moved, filter })
    }
}

impl Move<'_> {
    fn of(&self, field: &Field, to: Option<Location>) -> Result<Field> {
        let Chain { subject, query } = self.chain;
        let is_summed = query.section_forces && post::has_stresses(field);
        let is_averaged = to == Some(Location::Nodes) && field.location != Location::Nodes;
        let mut field = self.chain.turned(field);
        if let Some(to) = to {
            field = self.located(field, if is_averaged { Location::CellNodes } else { to })?;
        }
        let reach = self.reach(&field)?;
        let is_layered = field.has_sub_points() || !self.has_sub_points;
        if is_summed || is_averaged && is_layered {
            field = self.chain.with_rows(field, RowFilter { points: &[], ..query.row_filter() })?;
        }
        if is_summed {
            field = subject.about(post::section_forces(&subject.placer, &field, &subject.report))?;
        }
        let focus = self.focus.filter(|_| is_averaged);
        if reach.is_some() || focus.is_some() {
            field = self.at_chosen_nodes(&field, reach.as_ref(), focus)?;
        }
        if is_averaged { self.averaged(field) } else { Ok(field) }
    }

    fn reach(&self, field: &Field) -> Result<Option<Reach>> {
        let Chain { subject, query } = self.chain;
        if field.location != Location::CellNodes || !query.has_scope() {
            return Ok(None);
        }
        Ok(Reach::new(&subject.placer.mesh, &subject.chosen(query)?, query, field))
    }

    fn located(&self, field: Field, to: Location) -> Result<Field> {
        let Chain { subject, query } = self.chain;
        let name = &field.name;
        let moved = match (field.location, to) {
            (Location::Points, Location::Points) if query.family.is_some() => {
                ensure!(
                    self.points()?.agrees_with(&*field.whole_support()?),
                    Unsuitable: "{name} is stored at other points than those of <<family>>; <<project>> can carry it \
                    there"
                );
                return Ok(field);
            }
            (from, to) if from == to => return Ok(field),
            (_, Location::Points) => self.carried(&field)?,
            (Location::Nodes, Location::CellNodes) => {
                post::from_nodes(&subject.placer, &field, &subject.chosen(query)?.cells)?
            }
            (_, Location::CellNodes) => subject.about(post::to_cell_nodes(&subject.placer, &field, &subject.report))?,
            (from, to) => bail!(Unsuitable: "{name} is on {from}; <<project>> can carry it onto {to}"),
        };
        ensure!(moved.steps.iter().any(|step| step.support.rows() > 0), Unsuitable: "{name} covers no whole cell");
        Ok(moved)
    }

    fn points(&self) -> Result<Arc<Support>> {
        let Chain { subject, query } = self.chain;
        let of_catalogue = || subject.support(Location::Points, subject.chosen(query)?, query.family.as_deref());
        self.points.clone().map_or_else(of_catalogue, Ok)
    }

    fn carried(&self, field: &Field) -> Result<Field> {
        let Chain { subject, query } = self.chain;
        let points = self.points()?;
        let carried = subject.placer.carry(field, &points, &subject.report)?;
        if query.at.is_empty() || field.location != Location::Nodes {
            return Ok(carried);
        }
        // A nodal step is loaded whole, so it is first cut down to the cells that will be kept.
        let kept = self.chain.filtered(carried, query.row_filter())?.whole_support()?;
        let needed = field.restrict(&subject.placer.mesh.nodes_of(kept.entities()))?;
        subject.placer.carry(&needed, &Arc::new(points.restrict(kept.entities())), &subject.report)
    }

    /// Of a field at the nodes of cells, the rows that the scope and the focus want.
    fn at_chosen_nodes(&self, field: &Field, reach: Option<&Reach>, focus: Option<&[u32]>) -> Result<Field> {
        let subject = self.chain.subject;
        let is_wanted = |cell: u32, label: Label| {
            let node = subject.placer.mesh.cells.nodes(cell)[label.point];
            reach.is_none_or(|reach| reach.gives(cell, node))
                && focus.is_none_or(|all| all.binary_search(&node).is_ok())
        };
        let kept = field.narrowed(|held| Ok(held.sifted(is_wanted)))?;
        let name = &field.name;
        ensure!(!kept.steps.is_empty(), NotFound: "{}: {name} has no value at the chosen nodes", subject.name());
        Ok(kept)
    }

    fn averaged(&self, field: Field) -> Result<Field> {
        let Chain { subject, query } = self.chain;
        let report = &subject.report;
        // Choosing the place now spares the reading of every other cell.
        let mut field = self.chain.in_places(field, false)?;
        let mut is_in_axes = true;
        if query.average == Some(Average::Invariants) {
            field = post::derive(&field, &query.derive, report);
            let chosen = field.with_components(&query.components).unwrap_or_else(|| field.clone());
            is_in_axes = !query.formulas.is_empty()
                || chosen.components.iter().any(|one| matches!(one.role, Role::Term(_) | Role::Section(_)));
        }
        let means = subject.about(field::average_at_nodes(&field, &subject.placer.mesh, report))?;
        let folds = Folds::of(&subject.placer, &field);
        folds.warn_of_sides(&subject.placer, &field, report);
        if is_in_axes {
            let remedy = "keep the cells apart with <<groups>> or <<on cell-nodes>>";
            folds.warn_of_axes(&subject.placer, &field, remedy, report);
            folds.warn_of_unknown_axes(&field, report);
        }
        Ok(means)
    }
}
