//! What is done to a field's values: frames, invariants, components and envelopes.

use super::Study;
use crate::base::error::{Error, Result, bail};
use crate::base::names;
use crate::base::report::Remark;
use crate::field::{Field, Location};
use crate::post::{self, Extreme, Over, Quantity};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Frame {
    /// As the file has them: local in shells, grids, fibres and pipes
    #[default]
    Local,
    /// Along X, Y and Z
    Global,
}

#[derive(Default, Clone, clap::Args)]
#[command(next_help_heading = "Post-processing")]
pub(crate) struct ValueOptions {
    /// Add invariants to tensors and vectors
    #[arg(long, value_name = "QUANTITY", value_delimiter = ',', ignore_case = true)]
    pub derive: Vec<Quantity>,
    /// The axes of stresses and strains [default: local]
    #[arg(long, ignore_case = true)]
    pub frame: Option<Frame>,
    /// Keep each component's extreme, with where and when it occurs
    #[arg(long, value_name = "EXTREME", ignore_case = true)]
    pub envelope: Option<Extreme>,
    /// What the envelope is taken over [default: sub-points]
    #[arg(long, value_name = "WHAT", value_delimiter = ',', requires = "envelope", ignore_case = true)]
    pub over: Vec<Over>,
}

impl ValueOptions {
    /// Those of `fields` that have any of `components`. Fails when something asked for fits none.
    pub(super) fn fitting(&self, study: &Study, mut fields: Vec<Field>, components: &[String]) -> Result<Vec<Field>> {
        let name = |quantity: &Quantity| {
            clap::ValueEnum::to_possible_value(quantity).map(|value| value.get_name().to_owned()).unwrap_or_default()
        };
        let unfit: Vec<String> =
            self.derive.iter().filter(|quantity| !fields.iter().any(|field| quantity.fits(field))).map(name).collect();
        if !unfit.is_empty() {
            let message = format!(
                "--derive {} fits none of the fields: magnitude needs a vector, and the others a tensor such as \
                 SIXX...",
                unfit.join(",")
            );
            if unfit.len() == self.derive.len() {
                bail!("{}: {message}", study.path.display());
            }
            study.report.warn(message);
        }
        fields.iter().for_each(|field| self.warn_of_false_tensor(study, field));
        // Turning a tensor may complete it.
        let derived: Vec<Field> = fields
            .iter()
            .map(|field| Ok(post::derive(&self.turned(study, field, true)?, &self.derive)))
            .collect::<Result<_>>()?;
        let known: Vec<&str> = derived.iter().flat_map(Field::component_names).collect();
        if let Some(wanted) =
            components.iter().find(|wanted| !known.iter().any(|name| name.eq_ignore_ascii_case(wanted)))
        {
            return study.about(Err(names::unknown("component", wanted, &known)));
        }
        let mut has_any =
            derived.iter().map(|field| components.is_empty() || field.with_components(components).is_some());
        fields.retain(|_| has_any.next().unwrap_or(false));
        Ok(fields)
    }

    fn warn_of_false_tensor(&self, study: &Study, field: &Field) {
        let (is_derived, is_turned) =
            (self.derive.iter().any(|quantity| quantity.fits(field)), self.frame == Some(Frame::Global));
        if (is_derived || is_turned) && post::is_envelope(field) {
            let remark = "made by an envelope, whose components come from different points or times; derive and turn \
                          the original field instead";
            study.report.warn_of(&field.name, Remark::is(remark));
        }
        if is_derived && !is_turned && post::has_shear_angles(&study.placer, field) {
            let remark = "shear angles on pipes, which are twice a tensor's terms; for the true invariants, add \
                          --frame global";
            study.report.warn_of(&field.name, Remark::has(remark));
        }
    }

    /// The field in the axes asked for. Unless `is_quiet`, a tensor that stays local is said to be so.
    pub(super) fn turned(&self, study: &Study, field: &Field, is_quiet: bool) -> Result<Field> {
        if self.frame == Some(Frame::Global) {
            return post::to_global(&study.placer, field, &study.report);
        }
        if !is_quiet && self.frame.is_none() && post::is_local(&study.placer, field) {
            let remark = "in the local axes of shells, grids, fibres and pipes; see --frame global and --axes";
            study.report.note_of(&field.name, Remark::is(remark));
        }
        Ok(field.clone())
    }

    /// With its invariants, and only `components`. Invariants stay unless `components` chooses among them.
    pub(super) fn shaped(&self, field: &Field, components: &[String]) -> Field {
        let derived = post::derive(field, &self.derive);
        let invariants: Vec<String> = derived
            .components
            .iter()
            .filter(|component| component.is_derived)
            .map(|component| component.name.clone())
            .collect();
        let chooses = components.iter().any(|wanted| invariants.iter().any(|name| name.eq_ignore_ascii_case(wanted)));
        let wanted = [components, if chooses { &[] } else { &invariants }].concat();
        derived.with_components(&wanted).filter(|_| !components.is_empty()).unwrap_or(derived)
    }

    /// With `is_ranked`, `--envelope` alone only says which end is the worst.
    pub(super) fn enveloped(&self, field: Field, is_ranked: bool) -> Result<Field> {
        match (self.envelope, &self.over[..]) {
            (None, _) => Ok(field),
            (Some(_), []) if is_ranked => Ok(field),
            (Some(extreme), over) => {
                post::envelope(&field, extreme, if over.is_empty() { &[Over::SubPoints] } else { over })
            }
        }
    }

    /// As [`ValueOptions::enveloped`] among several fields, where a nodal one has only time to be taken over.
    pub(super) fn enveloped_if_fit(&self, field: Field) -> Result<Field> {
        match self.envelope.filter(|_| field.location == Location::Nodes) {
            Some(extreme) if self.over.contains(&Over::Time) => post::envelope(&field, extreme, &[Over::Time]),
            Some(_) => Ok(field),
            None => self.enveloped(field, false),
        }
    }

    pub(super) fn refuse_frame(&self) -> Result<()> {
        if self.frame.is_some() {
            Err(Error::usage("--frame does not apply to project: turn the source first, with convert"))
        } else {
            Ok(())
        }
    }
}
