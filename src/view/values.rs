//! A field as the script is given it: its steps, its values in single precision, and its extremes.

use std::sync::Arc;

use serde::Serialize;

use super::contents::{Shown, Timetable};
use super::manifest::known_unit;
use super::pack::{Pack, Packed};
use crate::base::error::Result;
use crate::base::report::{Remark, Report};
use crate::field::{Field, Sense, Support};
use crate::post::Extreme;
use crate::post::extremes::{Extremes, Pick, Range};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct FieldData<'a> {
    name: &'a str,
    is_listed: bool,
    drawing: usize,
    /// Which axes its components are in, where that needs saying.
    axes: Option<String>,
    time_unit: &'a str,
    is_timeless: bool,
    steps: Vec<StepData>,
    components: Vec<ComponentData<'a>>,
    leading: usize,
    /// The columns of its translation and its rotation, if it is a displacement.
    vectors: Option<[[Option<usize>; 3]; 2]>,
    /// It has rotations, so the centre of a QUAD9 or a TRIA7 is COQUE_3D's, where translations are not computed.
    skips_centres: bool,
    displacement: Option<usize>,
    summary: Vec<GroupData<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct StepData {
    number: i64,
    time: f64,
    /// The rank of the step of its displacement.
    displacement: Option<usize>,
}

#[derive(Serialize)]
struct ComponentData<'a> {
    name: &'a str,
    unit: &'a str,
    /// Step by step, and row by row.
    values: Option<Packed>,
    /// Of largest magnitude, as double precision decides.
    worst: Option<Spot>,
}

#[derive(Serialize)]
struct GroupData<'a> {
    name: &'a str,
    /// For each component that has a value, its highest and its lowest.
    ends: Vec<Option<[Spot; 2]>>,
}

/// A step, a node or a cell of the page, a point and a sub-point, all from 0.
type Spot = [usize; 4];

impl<'a> FieldData<'a> {
    /// With no value yet. `shown` is one of `all`.
    pub fn new(shown: &'a Shown, all: &[Shown], drawing: usize) -> Self {
        let field = &shown.field;
        let timetable = shown.displacement.map(|rank| Timetable::of(&all[rank].field));
        let mut steps = Vec::new();
        for stamp in field.steps.iter().map(|step| step.stamp) {
            let displacement = timetable.as_ref().and_then(|timetable| timetable.step_at(stamp));
            steps.push(StepData { number: stamp.order(), time: stamp.time, displacement });
        }
        let mut components = Vec::new();
        for component in &field.components {
            components.push(ComponentData {
                name: &component.name,
                unit: known_unit(&component.unit),
                values: None,
                worst: None,
            });
        }
        let rotation = field.vector(Sense::Rotation).map_or([None; 3], |vector| vector.columns);
        Self {
            name: &field.name,
            is_listed: shown.is_listed,
            drawing,
            axes: axes(field),
            time_unit: known_unit(&field.time_unit),
            is_timeless: field.is_timeless(),
            steps,
            components,
            leading: shown.leading,
            vectors: field.leading_vector().filter(|_| field.is_motion()).map(|vector| [vector.columns, rotation]),
            skips_centres: field.has_axis(Sense::Rotation, 0),
            displacement: shown.displacement,
            summary: Vec::new(),
        }
    }

    /// Those at the rows of `support`, with NaN where a step has none.
    pub fn add_values(
        &mut self,
        field: &Field,
        support: &Arc<Support>,
        pack: &mut Pack,
        report: &Report,
    ) -> Result<()> {
        let progress = report.progress(&field.name, field.steps.len());
        let mut columns = vec![Vec::with_capacity(support.rows() * field.steps.len()); field.width()];
        let mut overflows = false;
        for step in &field.steps {
            for row in step.spread(support).load()?.chunks_exact(field.width()) {
                for (column, &value) in columns.iter_mut().zip(row) {
                    overflows |= value.is_finite() && (value as f32).is_infinite();
                    column.push(if value.is_nan() { f32::NAN } else { value as f32 });
                }
            }
            progress.advance()?;
        }
        if overflows {
            report
                .warn_of(&field.name, Remark::has("values beyond single precision, which the page shows as infinite"));
        }

        // A value may be like that of the point, the cell or the step before.
        let mut strides = vec![support.rows()];
        if let Some(part) = support.parts().iter().max_by_key(|part| part.entities.len() * part.layout.rows()) {
            strides.extend([part.layout.sub_points, part.layout.rows()]);
        }
        for (component, column) in self.components.iter_mut().zip(columns) {
            component.values = Some(pack.reals(column, &strides));
        }
        Ok(())
    }

    /// `entities` are the page's nodes or cells.
    pub fn add_extremes(&mut self, extremes: &'a Extremes, entities: &[u32]) {
        let spot = |range: &Range, extreme: Extreme| {
            let Pick { step, entity, label, .. } = range.end(extreme)?;
            Some([step, entities.binary_search(&entity).ok()?, label.point, label.sub_point])
        };
        for (component, range) in self.components.iter_mut().zip(&extremes.whole) {
            component.worst = spot(range, Extreme::Abs);
        }
        let ends = |range: &Range| Some([spot(range, Extreme::Max)?, spot(range, Extreme::Min)?]);
        for group in &extremes.groups {
            self.summary.push(GroupData { name: &group.name, ends: group.ranges.iter().map(ends).collect() });
        }
    }
}

fn axes(field: &Field) -> Option<String> {
    match field.quantity.axes.turned_by() {
        Some(source) => Some(format!("in the axes of {source}")),
        None if field.is_local() || field.has_section_forces() => Some("in each element's own axes".to_owned()),
        None => field.tensor().map(|_| "in global axes".to_owned()),
    }
}
