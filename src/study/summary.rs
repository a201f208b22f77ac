//! What is in a result, and where the worst of it is: the extremes of each field in each group.

use std::cell::OnceCell;
use std::fmt;

use super::Query;
use super::chain::Chain;
use super::page::{self, Align::Left, Align::Right};
use super::query::RANKING;
use super::request::Request;
use super::sheet::{Sheet, Spot};
use super::subject::Subject;
use crate::base::error::{Result, ensure};
use crate::base::report::Remark;
use crate::base::{names, text};
use crate::field::{Field, Location, Role};
use crate::format::table::{Labeller, Records};
use crate::mesh::{Families, Group};
use crate::post::extremes::{self, Pick, Range};
use crate::post::{self, Extreme, Invariant};

/// The name of the rows for a whole field, as in code_aster's `TOUT='OUI'`.
const WHOLE: &str = "TOUT";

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

/// The groups that the nodes, or the cells, are summed up by.
struct Grouping {
    groups: Vec<Group>,
    /// The first so many are groups of cells.
    of_cells: usize,
    /// The user named them, so they hold every row.
    are_chosen: bool,
    families: Families,
}

impl Grouping {
    fn new(Chain { subject, query }: Chain, is_on_nodes: bool) -> Result<Self> {
        let mesh = &subject.dataset.mesh;
        let mut of_cells = Vec::new();
        let mut of_nodes = Vec::new();
        for name in &query.groups {
            let scope = subject.scope(std::slice::from_ref(name))?;
            let list = if scope.cells.is_empty() { &mut of_nodes } else { &mut of_cells };
            list.push(Group { name: name.clone(), members: if is_on_nodes { scope.nodes } else { scope.cells } });
        }
        if query.groups.is_empty() && is_on_nodes {
            of_cells = mesh.cell_groups_at_nodes();
            of_nodes = mesh.node_groups.iter().filter(|group| !of_cells.contains(group)).cloned().collect();
        } else if query.groups.is_empty() {
            of_cells = mesh.cell_groups.clone();
        }
        let groups = [&of_cells[..], &of_nodes].concat();
        let families = Families::new(if is_on_nodes { mesh.nodes.len() } else { mesh.cells.len() }, &groups);
        Ok(Self { groups, of_cells: of_cells.len(), are_chosen: !query.groups.is_empty(), families })
    }

    /// Whether a family is in no group of cells, so that only a row for the whole field would show it.
    fn is_stray(&self, family: u32) -> bool {
        !self.are_chosen && self.families.groups[family as usize].iter().all(|&group| group >= self.of_cells)
    }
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

    let groupings: [OnceCell<Result<Grouping>>; 2] = Default::default();
    let mut summaries = Vec::new();
    for field in fields.iter().filter(|field| field.width() > 0) {
        let is_on_nodes = field.location == Location::Nodes;
        let grouping = groupings[usize::from(is_on_nodes)].get_or_init(|| Grouping::new(chain, is_on_nodes));
        let has_length = query.components.is_empty() && field.tensor().is_none() && field.leading_vector().is_some();
        let field = post::derive(field, has_length.then_some(Invariant::Magnitude).as_slice(), &subject.report);
        summaries.push(of_field(subject, &field.without_padding(), grouping.as_ref().map_err(Clone::clone)?)?);
    }
    let mesh = &subject.dataset.mesh;
    let sizes = [(mesh.nodes.len(), "node"), (mesh.cells.len(), "cell")].map(|(size, noun)| names::count(size, noun));
    let heading = format!("{}: {}", subject.name(), sizes.join(", "));
    Ok(Summary { heading, sheet: Sheet::new(subject, "summary", records(&summaries)), fields: summaries })
}

/// Unless the components asked for leave it out.
fn add_von_mises(Request { subject, query }: &mut Request) -> Result<()> {
    let is_named = query.components.iter().any(|name| Invariant::giving(name) == Some(Invariant::VonMises));
    if query.section_forces || !query.components.is_empty() && !is_named {
        return Ok(());
    }
    let fields = subject.asked(query)?;
    if fields.iter().any(|field| Invariant::VonMises.fits(field)) {
        query.derive.push(Invariant::VonMises);
        return Ok(());
    }
    for field in fields.iter().filter(|field| field.tensor().is_some()) {
        subject.report.warn_of(&field.name, Remark::has("no von Mises value, for want of some terms"));
    }
    Ok(())
}

fn of_field(subject: &Subject, field: &Field, grouping: &Grouping) -> Result<OfField> {
    let ranges = extremes::by_family(field, &grouping.families, &subject.report)?;
    let labeller = Labeller::new(&subject.placer, false);
    let end = |column: usize, Pick { value, step, entity, label }: Pick| End {
        component: field.components[column].name.clone(),
        value,
        spot: Spot::new(subject, &labeller, field, step, entity, label),
    };
    let of_group = |name: &str, is_of_nodes: bool, ranges: Vec<Range>| {
        let both = |(column, range): (usize, &Range)| {
            Some([end(column, range.end(Extreme::Min)?), end(column, range.end(Extreme::Max)?)])
        };
        OfGroup { name: name.to_owned(), is_of_nodes, ends: ranges.iter().enumerate().filter_map(both).collect() }
    };

    let mut groups = Vec::new();
    let strays = ranges.of(|family| grouping.is_stray(family));
    if strays.iter().any(|range| range.end(Extreme::Max).is_some()) {
        groups.push(of_group(WHOLE, false, ranges.of_all()));
    }
    for (rank, group) in grouping.groups.iter().enumerate() {
        let own = ranges.of(|family| grouping.families.is_in(family, rank));
        groups.push(of_group(&group.name, rank >= grouping.of_cells, own));
    }
    groups.retain(|group| !group.ends.is_empty());
    let worst = leading_column(field).and_then(|column| Some(end(column, ranges.of_all()[column].end(Extreme::Abs)?)));
    Ok(OfField { name: field.name.clone(), heading: heading(field), worst, groups })
}

/// The component that says best how bad things are, if one does.
fn leading_column(field: &Field) -> Option<usize> {
    let derived = field.components.iter().rposition(|one| one.is_derived && !matches!(one.role, Role::Axis { .. }));
    field.column_with(Role::VonMises).or(derived).or((field.width() == 1).then_some(0))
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
