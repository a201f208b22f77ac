//! The component that says best how bad things are. A summary and a view add it without being asked.

use super::chain::Chain;
use super::request::Request;
use crate::base::error::Result;
use crate::base::report::Remark;
use crate::field::{Field, Role};
use crate::post::{self, Invariant};

/// Unless the components asked for leave it out.
pub(super) fn add_von_mises(Request { subject, query }: &mut Request) -> Result<()> {
    let is_named = query.components.iter().any(|name| Invariant::giving(name) == Some(Invariant::VonMises));
    if query.section_forces || !query.components.is_empty() && !is_named {
        return Ok(());
    }
    let fields = subject.narrowed(subject.asked(query)?, query)?;
    if fields.iter().any(|field| Invariant::VonMises.fits(field)) {
        query.derive.push(Invariant::VonMises);
        return Ok(());
    }
    for field in fields.iter().filter(|field| field.tensor().is_some()) {
        subject.report.warn_of(&field.name, Remark::has("no von Mises value, for want of some terms"));
    }
    Ok(())
}

/// A vector with its length, unless components were asked for.
pub(super) fn with_length(Chain { subject, query }: Chain, field: &Field) -> Field {
    let has_length = query.components.is_empty() && field.tensor().is_none() && field.leading_vector().is_some();
    post::derive(field, has_length.then_some(Invariant::Magnitude).as_slice(), &subject.report)
}

/// `None` if no component stands out.
pub(super) fn leading_column(field: &Field) -> Option<usize> {
    let is_value = |role: Role| !matches!(role, Role::Axis { .. } | Role::Place);
    let derived = field.components.iter().rposition(|one| one.is_derived && is_value(one.role));
    field.column_with(Role::VonMises).or(derived).or((field.width() == 1).then_some(0))
}
