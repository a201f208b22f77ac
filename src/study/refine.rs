//! The stages that follow a field's move: invariants, the choice of rows, formulas, and the choice of components.
//!
//! A table makes one field of all those asked for. The other jobs keep them apart.

use std::sync::Arc;

use super::chain::Chain;
use super::moves::Moved;
use crate::base::error::{Error, ErrorKind, Result, ensure};
use crate::base::names;
use crate::base::report::Remark;
use crate::field::{Field, Location, Support};
use crate::post::{self, Average, Formulas, Places, RowFilter, Vocabulary};

impl<'a> Chain<'a> {
    /// One field, with the columns of all.
    pub fn together(self, Moved { fields, filter }: Moved) -> Result<Field> {
        let subject = self.subject;
        let fields: Vec<Field> = fields.iter().map(|field| self.derived(field)).collect();
        let field = subject.about(post::joined(&fields, &subject.placer.mesh, &subject.report))?;
        let field = self.filtered(field, filter)?;
        let field = subject.about(self.formulas().in_one(&field, &Vocabulary::of(&fields)))?;
        Ok(self.chosen(vec![field])?.swap_remove(0))
    }

    /// Each field, and one more for each formula. A field is left out if the choice of rows leaves it none.
    pub fn apart(self, Moved { fields, filter }: Moved) -> Result<Vec<Field>> {
        let subject = self.subject;
        let has_sub_points = fields.iter().any(Field::has_sub_points);
        let has_points = fields.iter().any(|field| field.location != Location::Nodes);
        let mut kept = Vec::new();
        let mut refusals: Vec<(&str, Error)> = Vec::new();
        for field in &fields {
            let own = match field.location {
                Location::Nodes if has_points => RowFilter::default(),
                _ if has_sub_points && !field.has_sub_points() => {
                    RowFilter { points: filter.points, ..RowFilter::default() }
                }
                _ => filter,
            };
            match self.filtered(self.derived(field), own) {
                Ok(field) => kept.push(field),
                Err(error) if self.query.fields.is_empty() && is_for_want_of_rows(&error, filter) => {
                    refusals.push((&field.name, error))
                }
                Err(error) => return Err(error),
            }
        }
        // A choice that no field has rows for must not pass because other fields ignore it.
        let has_met_choice =
            kept.iter().any(|field| field.has_sub_points() || !has_sub_points || !filter.chooses_sub_points());
        if let Some((_, error)) = refusals.first().filter(|_| !has_met_choice) {
            return Err(error.clone());
        }
        for (name, _) in refusals {
            subject.report.note_of(name, Remark::is("left out, having none of the chosen points"));
        }
        self.chosen(subject.about(self.formulas().in_each(&kept))?)
    }

    pub fn derived(self, field: &Field) -> Field {
        let has_means = field.components.iter().any(|component| component.is_derived);
        if has_means && self.query.average == Some(Average::Invariants) {
            return field.clone();
        }
        post::derive(field, &self.query.derive, &self.subject.report)
    }

    /// The rows that pass `filter`, and that are at the places asked for.
    pub fn filtered(self, field: Field, filter: RowFilter) -> Result<Field> {
        let is_by_nodes = matches!(field.location, Location::Nodes | Location::CellNodes);
        ensure!(
            is_by_nodes || self.query.nodes.is_empty(),
            Unsuitable: "<<nodes>> chooses nodes, and the rows are on {}; add <<on nodes>>, or see <<at>>",
            field.location
        );
        self.in_places(self.with_rows(field, filter)?, true)
    }

    pub fn with_rows(self, field: Field, filter: RowFilter) -> Result<Field> {
        let subject = self.subject;
        if filter.is_all() {
            return Ok(field);
        }
        let kept = subject.about(field.narrowed(|support| filter.apply(&subject.placer, support, &subject.report)))?;
        if kept.steps.is_empty() {
            return subject.about(Err(filter.explain(&subject.placer, field.supports())));
        }
        Ok(kept)
    }

    /// A field that `taker` can interpolate, from the one sub-point that `filter` leaves. With `is_among_layered`,
    /// other fields have sub-points, and one that has none ignores the filter.
    pub fn at_one_sub_point(
        self,
        field: Field,
        filter: RowFilter,
        is_among_layered: bool,
        taker: &str,
    ) -> Result<Field> {
        let filter = if is_among_layered && !field.has_sub_points() { RowFilter::default() } else { filter };
        let field = post::in_whole_cells(&self.with_rows(field, filter)?, true)?;
        ensure!(
            !field.has_sub_points(),
            Unsuitable: "{} has several sub-points, and {taker} takes one; choose it, as with <<layers>> and \
            <<levels>>",
            field.name
        );
        Ok(field)
    }

    /// With `is_final`, it says what the places have been taken for.
    pub fn in_places(self, field: Field, is_final: bool) -> Result<Field> {
        let places = self.places();
        if places.is_all() {
            return Ok(field);
        }
        let whole = field.whole_support()?;
        let chosen = places.apply(&whole)?;
        if chosen.rows() == 0 {
            return self.subject.about(Err(places.explain(&whole)));
        }
        if is_final {
            places.tell(&chosen)?;
        }
        narrowed_to(&field, &whole, &chosen)
    }

    pub fn places(self) -> Places<'a> {
        let Self { subject, query } = self;
        Places { within: query.within, at: &query.at, placer: &subject.placer, report: &subject.report }
    }

    pub fn formulas(self) -> Formulas<'a> {
        let Self { subject, query } = self;
        Formulas {
            definitions: &query.formulas,
            conditions: &query.conditions,
            placer: &subject.placer,
            report: &subject.report,
        }
    }

    /// Only the components asked for, of the fields that have any.
    pub fn chosen(self, fields: Vec<Field>) -> Result<Vec<Field>> {
        self.check_components(&fields)?;
        Ok(fields.iter().filter_map(|field| self.with_components(field)).collect())
    }

    pub fn check_components(self, fields: &[Field]) -> Result<()> {
        let known: Vec<&str> = fields.iter().flat_map(Field::component_names).collect();
        let is_unknown = |wanted: &&String| !known.iter().any(|name| name.eq_ignore_ascii_case(wanted));
        match self.query.components.iter().find(is_unknown) {
            Some(wanted) => self.subject.about(Err(names::unknown("component", wanted, &known))),
            None => Ok(()),
        }
    }

    /// Invariants stay unless the components asked for choose among them, and so do formulas.
    pub fn with_components(self, field: &Field) -> Option<Field> {
        let asked = &self.query.components;
        if asked.is_empty() {
            return Some(field.clone());
        }
        let unless_chosen = |added: Vec<&String>| {
            let is_asked = |name: &&String| asked.iter().any(|other| other.eq_ignore_ascii_case(name));
            if added.iter().any(is_asked) { Vec::new() } else { added.into_iter().cloned().collect() }
        };
        let formulas: Vec<&String> = self.query.formulas.iter().map(|(name, _)| name).collect();
        let derived = field.components.iter().filter(|one| one.is_derived && !formulas.contains(&&one.name));
        let invariants = unless_chosen(derived.map(|one| &one.name).collect());
        let formulas = unless_chosen(formulas);
        field.with_components(&[&asked[..], &formulas].concat())?;
        field.with_components(&[&asked[..], &invariants, &formulas].concat())
    }
}

fn is_for_want_of_rows(error: &Error, filter: RowFilter) -> bool {
    error.kind() == ErrorKind::NotFound || error.kind() == ErrorKind::Unsuitable && !filter.is_all()
}

/// The field, whose steps lie within `whole`, on the rows that `chosen` keeps of that.
pub(super) fn narrowed_to(field: &Field, whole: &Arc<Support>, chosen: &Arc<Support>) -> Result<Field> {
    field.narrowed(|own| {
        Ok(if Arc::ptr_eq(own, whole) { Arc::clone(chosen) } else { Arc::new(chosen.restrict(own.entities())) })
    })
}
