//! What is in a result, and where the worst of it is: the extremes of each field in each group.

use std::fmt;

use super::Query;
use super::grouping::Groupings;
use super::leading::{add_von_mises, leading_column, with_length};
use super::page::{self, Align::Left, Align::Right};
use super::query::RANKING;
use super::request::Request;
use super::sheet::{Sheet, Spot};
use super::subject::Subject;
use crate::base::error::{Result, ensure};
use crate::base::{names, text};
use crate::field::Field;
use crate::format::table::{Labeller, Records};
use crate::post::Extreme;
use crate::post::extremes::{Extremes, GroupRanges, Pick, Range};

/// The lowest and the highest value of each component in each group, over all steps, with where and when they are.
///
/// It prints in at most 120 columns.
///
/// ```
/// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
/// let summary = study.summary(&Default::default())?;
/// assert!(summary.to_string().contains("worst: VMIS"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Clone)]
pub struct Summary {
    heading: String,
    fields: Vec<OfField>,
    sheet: Sheet,
}

#[derive(Clone)]
struct OfField {
    name: String,
    heading: String,
    worst: Option<End>,
    groups: Vec<OfGroup>,
}

#[derive(Clone)]
struct OfGroup {
    name: String,
    is_of_nodes: bool,
    /// The lowest and the highest of each component that has a value.
    ends: Vec<[End; 2]>,
}

#[derive(Clone)]
struct End {
    component: String,
    value: f64,
    spot: Spot,
}

pub(super) fn of(subject: &Subject, query: &Query) -> Result<Summary> {
    let job = "a summary";
    query.refuse(&[RANKING, &["envelope"]].concat(), job, "it gives the extremes already")?;
    query.check_for_figures(job)?;
    let mut request = Request::new(subject, query)?;
    add_von_mises(&mut request)?;
    let chain = request.chain();
    let fields = chain.apart(chain.moved(chain.sources()?, query.location(), None)?)?;
    ensure!(!fields.is_empty(), Unsuitable: "{}: there is no field to sum up", subject.name());

    let groupings = Groupings::new(chain);
    let mut summaries = Vec::new();
    for field in fields.iter().filter(|field| field.width() > 0) {
        let field = with_length(chain, field).without_padding();
        summaries.push(of_field(subject, &field, &groupings.extremes(&field)?));
    }
    let mesh = &subject.dataset.mesh;
    let sizes = [(mesh.nodes.len(), "node"), (mesh.cells.len(), "cell")].map(|(size, noun)| names::count(size, noun));
    let heading = format!("{}: {}", subject.name(), sizes.join(", "));
    Ok(Summary { heading, sheet: Sheet::new(subject, "summary", records(&summaries)), fields: summaries })
}

fn of_field(subject: &Subject, field: &Field, extremes: &Extremes) -> OfField {
    let labeller = Labeller::new(&subject.placer, false);
    let end = |column: usize, Pick { value, step, entity, label }: Pick| End {
        component: field.components[column].name.clone(),
        value,
        spot: Spot::new(subject, &labeller, field, step, entity, label),
    };
    let both = |(column, range): (usize, &Range)| {
        Some([end(column, range.end(Extreme::Min)?), end(column, range.end(Extreme::Max)?)])
    };
    let mut groups = Vec::new();
    for GroupRanges { name, is_of_nodes, ranges } in &extremes.groups {
        let ends = ranges.iter().enumerate().filter_map(both).collect();
        groups.push(OfGroup { name: name.clone(), is_of_nodes: *is_of_nodes, ends });
    }
    let worst = leading_column(field).and_then(|column| Some(end(column, extremes.whole[column].end(Extreme::Abs)?)));
    OfField { name: field.name.clone(), heading: heading(field), worst, groups }
}

fn heading(field: &Field) -> String {
    let mut heading = format!("{}: on {}", field.name, field.location);
    let [first, last] = field.time_span().map(text::brief);
    match field.steps.len() {
        _ if field.is_timeless() => {}
        1 => heading += &format!(", at INST {first}"),
        count => heading += &format!(", {count} steps from INST {first} to {last}"),
    }
    heading
}

fn records(fields: &[OfField]) -> Records {
    let mut records = Records::default();
    for field in fields {
        for group in &field.groups {
            for [lowest, highest] in &group.ends {
                for (extreme, end) in [("MAX", highest), ("MIN", lowest)] {
                    records.text("NOM_CHAM", &field.name);
                    records.text("GROUP_MA", if group.is_of_nodes { "" } else { &group.name });
                    records.text("GROUP_NO", if group.is_of_nodes { &group.name } else { "" });
                    records.text("NOM_CMP", &end.component);
                    records.text("EXTREMA", extreme);
                    records.real("VALE", end.value);
                    end.spot.add_to(&mut records);
                    records.end_row();
                }
            }
        }
    }
    records
}

impl Summary {
    /// The same as a table, with a row for each extreme, and with its coordinates.
    ///
    /// ```
    /// let summary = souspoint::Study::open("fixtures/frame.rmed")?.summary(&souspoint::Query::of("DEPL"))?;
    /// assert_eq!(summary.sheet().texts("EXTREMA").unwrap()[..2], ["MAX", "MIN"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        page::paragraph(out, 0, &self.heading)?;
        for field in &self.fields {
            writeln!(out)?;
            page::paragraph(out, 0, &field.heading)?;
            if let Some(End { component, value, spot }) = &field.worst {
                let when = spot.stamp.map(|_| format!(", INST {}", spot.time())).unwrap_or_default();
                let place = text::place(spot.position);
                page::paragraph(
                    out,
                    2,
                    &format!("worst: {component} = {}, {} at {place}{when}", text::brief(*value), spot.name),
                )?;
            }
            page::table(out, 2, [Left, Left, Right, Left, Right, Right, Left, Right], &field.rows())?;
        }
        Ok(())
    }
}

impl OfField {
    /// A component that is zero throughout a group has no row.
    fn rows(&self) -> Vec<[String; 8]> {
        let mut rows = vec![["group", "", "min", "where", "INST", "max", "where", "INST"].map(str::to_owned)];
        for group in &self.groups {
            let mut name = group.name.clone();
            for [lowest, highest] in group.ends.iter().filter(|ends| ends.iter().any(|end| end.value != 0.0)) {
                let [[low, low_place, low_time], [high, high_place, high_time]] =
                    [lowest, highest].map(|end| [text::brief(end.value), end.spot.short_name(), end.spot.time()]);
                rows.push([
                    std::mem::take(&mut name),
                    lowest.component.clone(),
                    low,
                    low_place,
                    low_time,
                    high,
                    high_place,
                    high_time,
                ]);
            }
            if !name.is_empty() {
                rows.push([&name, "all", "0", "", "", "0", "", ""].map(str::to_owned));
            }
        }
        rows
    }
}
