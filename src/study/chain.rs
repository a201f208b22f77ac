//! The stages that a query puts a field through. Each wraps one field in another, and nothing is read yet.
//!
//! ```text
//! sources -> moved -> together or apart -> enveloped -> ranked
//! ```
//!
//! The first and the last stages are here, and the two between in `moves` and `refine`.

use super::Query;
use super::subject::Subject;
use crate::base::error::{Result, bail, error};
use crate::base::names;
use crate::base::report::Remark;
use crate::field::{Field, Location, Role};
use crate::post::{self, Extreme, Fit, Frame, Invariant, Over, Ranking};

#[derive(Clone, Copy)]
pub(super) struct Chain<'a> {
    pub subject: &'a Subject,
    pub query: &'a Query,
}

impl Chain<'_> {
    /// The fields asked for, at the steps and in the scope asked for, once their warnings are given.
    pub fn sources(self) -> Result<Vec<Field>> {
        let Self { subject, query } = self;
        let fields = self.fitting(subject.narrowed(subject.asked(query)?, query)?)?;
        subject.check_sections(&fields)?;
        for field in &fields {
            subject.caution(field);
            self.note_axes(field);
        }
        Ok(fields)
    }

    /// Those of `fields` that may give any of the components asked for. Fails when an invariant fits none.
    pub fn fitting(self, mut fields: Vec<Field>) -> Result<Vec<Field>> {
        let Self { subject, query } = self;
        self.check_invariants(&fields)?;
        for field in &fields {
            self.warn_of_false_tensor(field);
        }
        if query.components.is_empty() || !self.formulas().is_empty() || query.section_forces {
            return Ok(fields);
        }
        // Turning a tensor may complete it.
        let derived = |field: &Field| post::derive(&self.turned(field), &query.derive, &subject.report);
        // A name that none has may be one that joining them gives.
        if self.check_components(&fields.iter().map(derived).collect::<Vec<_>>()).is_ok() {
            fields.retain(|field| derived(field).with_components(&query.components).is_some());
        }
        Ok(fields)
    }

    /// Warns of the invariants that cannot be had, and fails when none can.
    fn check_invariants(self, fields: &[Field]) -> Result<()> {
        let mut faults = Vec::new();
        let mut unfit = Vec::new();
        let mut is_any_derived = false;
        for invariant in &self.query.derive {
            let fits: Vec<Fit> = fields.iter().map(|field| invariant.fit(field)).collect();
            is_any_derived |= fits.contains(&Fit::Yes);
            if fits.iter().all(|fit| *fit == Fit::No) {
                unfit.push(invariant.name());
            }
            for (field, fit) in fields.iter().zip(fits) {
                if let Fit::Lacks(missing) = fit {
                    faults.push(error!(
                        Undetermined: "{} lacks {missing}, which cannot be taken for zero, so it gets no invariant \
                        that needs them; write the field whole",
                        field.name
                    ));
                }
            }
        }
        if !unfit.is_empty() {
            faults.push(error!(
                Unsuitable: "<<derive {}>> fits none of the fields: magnitude needs a vector, and the others a tensor \
                such as SIXX...",
                unfit.join(",")
            ));
        }
        if let Some(first) = faults.first().filter(|_| !is_any_derived) {
            return self.subject.about(Err(first.clone()));
        }
        for fault in faults {
            self.subject.report.warn(fault.message());
        }
        Ok(())
    }

    fn warn_of_false_tensor(self, field: &Field) {
        let report = &self.subject.report;
        let is_derived = self.query.derive.iter().any(|invariant| invariant.fits(field));
        let is_turned = self.query.frame == Some(Frame::Global);
        if (is_derived || is_turned) && field.quantity.is_envelope {
            let remark = "made by an envelope, whose components come from different points or times; derive and turn \
                          the original field instead";
            report.warn_of(&field.name, Remark::is(remark));
        }
        if is_derived && !is_turned && field.has_shear_angles() {
            let remark = "shear angles on pipes, which are twice a tensor's terms; for the true invariants, add \
                          <<frame global>>";
            report.warn_of(&field.name, Remark::has(remark));
        }
        if self.query.derive.contains(&Invariant::PrincipalAxes) && !is_turned && field.is_local() {
            let remark = "principal directions in the local axes of each element; <<frame global>> gives them along \
                          X, Y and Z";
            report.warn_of(&field.name, Remark::has(remark));
        }
        let assumed = field.assumed_terms();
        if (is_derived || is_turned) && !assumed.is_empty() {
            report.warn_of(&field.name, Remark::has(format!("no {}, which are taken for zero", names::list(assumed))));
        }
        if is_derived && field.is_taken_for_bars() {
            let remark = "XX alone on surfaces, which are taken for grids, with no other term; <<model>> would tell";
            report.warn_of(&field.name, Remark::has(remark));
        }
    }

    /// The field in the axes asked for.
    pub fn turned(self, field: &Field) -> Field {
        match self.query.frame {
            Some(Frame::Global) => post::to_global(&self.subject.placer, field, &self.subject.report),
            _ => field.clone(),
        }
    }

    /// Says so of a field that is not in global axes, unless the query is clear about that.
    pub fn note_axes(self, field: &Field) {
        let report = &self.subject.report;
        match field.quantity.axes.turned_by() {
            _ if self.query.section_forces && post::has_stresses(field) => {}
            Some(source) if self.query.axes && self.query.frame != Some(Frame::Global) => {
                report.warn_of(&field.name, Remark::is(format!("not in the axes shown, but in those of {source}")));
            }
            _ if self.query.frame.is_some() => {}
            Some(source) => report.note_of(&field.name, Remark::is(format!("in the axes of {source}"))),
            None if field.is_local() => {
                let remark = "in the local axes of shells, grids, fibres and pipes; see <<frame global>> and <<axes>>";
                report.note_of(&field.name, Remark::is(remark));
            }
            None => {}
        }
    }

    /// In a ranking, an envelope over nothing only says which end is the worst.
    pub fn enveloped(self, field: Field) -> Result<Field> {
        match (self.query.envelope, &self.query.over[..]) {
            (None, _) => Ok(field),
            (Some(_), []) if self.query.top.is_some() => Ok(field),
            (Some(extreme), []) => post::envelope(&field, extreme, &[Over::SubPoints]),
            (Some(extreme), over) => post::envelope(&field, extreme, over),
        }
    }

    /// As [`Chain::enveloped`] among several fields, where a nodal one has only time to be taken over.
    pub fn enveloped_if_fit(self, field: Field) -> Result<Field> {
        match self.query.envelope.filter(|_| field.location == Location::Nodes && !field.has_sub_points()) {
            Some(extreme) if self.query.over.contains(&Over::Time) => post::envelope(&field, extreme, &[Over::Time]),
            Some(_) => Ok(field),
            None => self.enveloped(field),
        }
    }

    /// How to find the `count` worst rows. The field may gain an invariant to be ranked by.
    pub fn ranking(self, mut field: Field, count: usize) -> Result<Ranking> {
        let Self { subject, query } = self;
        let extreme = query.envelope.unwrap_or(Extreme::Abs);
        if let Some(wanted) = &query.by {
            let column = subject.about(names::find("component", wanted, &field.component_names(), &subject.report))?;
            return Ok(Ranking { field, column, extreme, count });
        }
        // An envelope's components come from different points, so they form no tensor.
        if obvious_column(&field).is_none() && query.over.is_empty() {
            let usual = [Invariant::VonMises, Invariant::Magnitude].into_iter().find(|usual| usual.fits(&field));
            field = post::derive(&field, usual.as_slice(), &subject.report);
        }
        let Some(column) = obvious_column(&field) else {
            let names = names::list(field.component_names());
            bail!(Ambiguous: "<<top>> needs <<by>>, to choose among the components of {}: {names}", field.name)
        };
        subject.report.note(format!("the points are ranked by {}", field.components[column].name));
        Ok(Ranking { field, column, extreme, count })
    }

    /// The field's worst rows, if the query asks for them.
    pub fn ranked(self, field: Field) -> Result<Field> {
        match self.query.top {
            Some(count) => post::ranked(&self.ranking(field, count)?, &self.subject.report),
            None => Ok(field),
        }
    }
}

/// The first derived component, or the only one, or a stored von Mises stress.
fn obvious_column(field: &Field) -> Option<usize> {
    let is_direction = |role: Role| matches!(role, Role::Axis { .. });
    let is_value = |column: &usize| {
        let component = &field.components[*column];
        !component.is_count && component.role != Role::Place && !(component.is_derived && is_direction(component.role))
    };
    let values: Vec<usize> = (0..field.width()).filter(is_value).collect();
    let derived = values.iter().copied().find(|&column| field.components[column].is_derived);
    let only = values.first().copied().filter(|_| values.len() == 1);
    derived.or(only).or(field.column_with(Role::VonMises))
}
