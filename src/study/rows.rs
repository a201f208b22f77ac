//! Which rows are kept: by their numbers, their place in the section, or their rank.

use std::sync::Arc;

use super::study::real;
use super::{Study, ValueOptions};
use crate::base::error::{Result, bail};
use crate::base::names;
use crate::field::{Field, Support};
use crate::post::{self, Extreme, Level, Quantity, RowFilter};

#[derive(Default, Clone, clap::Args)]
#[command(next_help_heading = "Points")]
pub(crate) struct RowOptions {
    /// Only these Gauss points
    #[arg(long = "point", value_name = "N", value_delimiter = ',')]
    pub points: Vec<usize>,
    /// Only these sub-points
    #[arg(long = "sub-point", value_name = "N", value_delimiter = ',')]
    pub sub_points: Vec<usize>,
    /// Only these layers of shells and pipes; -1 is the last
    #[arg(long = "layer", value_name = "N", value_delimiter = ',', allow_hyphen_values = true)]
    pub layers: Vec<i64>,
    /// Only these levels of each layer
    #[arg(long = "level", value_name = "LEVEL", value_delimiter = ',', ignore_case = true)]
    pub levels: Vec<Level>,
    /// Only the sub-points of pipes at these angles
    #[arg(long = "angle", value_name = "DEGREES", value_delimiter = ',', value_parser = real)]
    pub angles: Vec<f64>,
    /// Only the N worst points, each at its worst step: of largest magnitude, or as --envelope says
    #[arg(long, value_name = "N")]
    pub top: Option<std::num::NonZeroUsize>,
    /// The component that --top ranks by [default: the first derived, else von Mises or the magnitude]
    #[arg(long, value_name = "COMPONENT", requires = "top")]
    pub by: Option<String>,
}

impl RowOptions {
    pub(super) fn filter(&self) -> RowFilter {
        let Self { points, sub_points, layers, levels, angles, .. } = self.clone();
        RowFilter { points, sub_points, layers, levels, angles }
    }

    /// The field's rows that pass the filter; `None` when there is none.
    pub(super) fn filtered(&self, study: &Study, field: &Field) -> Result<Option<Field>> {
        let filter = self.filter();
        if filter.is_all() {
            return Ok(Some(field.clone()));
        }
        let kept = |support: &Arc<Support>| filter.apply(&study.placer, support, &study.report);
        let mut field = field.map_steps(field.components.clone(), kept, |step, support| step.narrow(support))?;
        field.steps.retain(|step| step.support.rows() > 0);
        Ok((!field.steps.is_empty()).then_some(field))
    }

    /// The field, perhaps with an invariant added, and the column and the sense to rank it by.
    pub(super) fn ranking(
        &self,
        study: &Study,
        field: &Field,
        values: &ValueOptions,
    ) -> Result<(Field, usize, Extreme)> {
        let extreme = values.envelope.unwrap_or(Extreme::Abs);
        let names = field.component_names();
        if let Some(wanted) = &self.by {
            return Ok((field.clone(), study.about(names::find("component", wanted, &names, &study.report))?, extreme));
        }
        let find = |field: &Field| {
            let values = || {
                field
                    .components
                    .iter()
                    .enumerate()
                    .filter(|(_, component)| !component.is_count && !component.name.ends_with("_INST"))
            };
            let only = values().next().filter(|_| values().count() == 1);
            values()
                .find(|(_, component)| component.is_derived)
                .or(only)
                .map(|(column, _)| column)
                .or(field.position("VMIS"))
        };
        // An envelope's components come from different points, so they form no tensor.
        let usual = [Quantity::VonMises, Quantity::Magnitude]
            .into_iter()
            .find(|quantity| quantity.fits(field) && values.over.is_empty());
        let field = if find(field).is_some() { field.clone() } else { post::derive(field, usual.as_slice()) };
        let Some(column) = find(&field) else {
            bail!("--top needs --by, to choose among the components of {}: {}", field.name, names::list(names))
        };
        study.report.note(format!("the points are ranked by {}", field.components[column].name));
        Ok((field, column, extreme))
    }
}

pub(super) const NONE_LEFT: &str = "no point is left by --point, --sub-point, --layer, --level and --angle";
