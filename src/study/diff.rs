//! What changed between two results on the same mesh.

use std::fmt;

use super::Query;
use super::page::{self, Align::Left, Align::Right};
use super::query::RANKING;
use super::request::Request;
use super::results::{Job, Results};
use super::sheet::{Sheet, Spot};
use super::subject::Subject;
use crate::base::error::{Result, bail, ensure};
use crate::base::text;
use crate::field::Field;
use crate::format::table::{Labeller, Records};
use crate::mesh::Mesh;
use crate::post::{Largest, Pair};

/// How a second study differs from a first. It prints the largest difference of each field, and where that is.
///
/// ```
/// use souspoint::{Query, Study};
///
/// let block = Study::open("fixtures/block.mail")?;
/// let heated = |formula| block.evaluate("HEAT", &[("TEMP", formula)], &Query::default()).study();
/// let difference = heated("100")?.diff(&heated("101")?, &Query::default())?;
/// assert!(difference.exceeds(0.009) && !difference.exceeds(0.011));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Clone)]
pub struct Difference {
    changes: Vec<Change>,
    /// What only one of the two has.
    unpaired: Vec<String>,
    sheet: Sheet,
    results: Results,
}

/// The largest difference of one field.
#[derive(Clone)]
struct Change {
    field: String,
    component: String,
    /// Infinite where only one of the two has a value.
    value: f64,
    /// Of the field's largest magnitude in the first study.
    share: f64,
    spot: Spot,
}

impl Change {
    fn new(subject: &Subject, labeller: &Labeller, difference: &Field, largest: Largest) -> Self {
        let Largest { pick, column, scale } = largest;
        Self {
            field: difference.name.clone(),
            component: difference.components[column].name.clone(),
            value: pick.value,
            share: if pick.value == 0.0 { 0.0 } else { pick.value.abs() / scale },
            spot: Spot::new(subject, labeller, difference, pick.step, pick.entity, pick.label),
        }
    }
}

pub(super) fn between(first: &Subject, second: &Subject, query: &Query) -> Result<Difference> {
    let job = "a difference";
    let reason = "it would choose other rows in each of the two";
    query.refuse(&[RANKING, &["conditions", "envelope"]].concat(), job, reason)?;
    query.check_for_figures(job)?;
    check_meshes(first, second)?;
    let ours = fields_of(first, query)?;
    let mut theirs = fields_of(second, query)?;

    let labeller = Labeller::new(&first.placer, false);
    let mut unpaired = Vec::new();
    let mut changes = Vec::new();
    let mut differences = Vec::new();
    for field in &ours {
        let Some(rank) = counterpart(field, &ours, &theirs) else {
            unpaired.push(format!("{} is only in {}", field.name, first.name()));
            continue;
        };
        let pair = Pair::new(field, &theirs.remove(rank))?;
        unpaired.extend(pair.unpaired.iter().map(|what| format!("only one of the two has {what} of {}", field.name)));
        let difference = pair.difference();
        if let Some(largest) = pair.largest(&first.report)? {
            changes.push(Change::new(first, &labeller, &difference, largest));
            differences.push(difference);
        }
    }
    unpaired.extend(theirs.iter().map(|field| format!("{} is only in {}", field.name, second.name())));
    for what in &unpaired {
        first.report.warn(what);
    }
    ensure!(
        !changes.is_empty(),
        Unsuitable: "{} and {} have no values in common to compare", first.name(), second.name()
    );

    let results = Results { subject: first.clone(), job: Job::Given(differences), query: query.clone() };
    Ok(Difference { sheet: Sheet::new(first, "difference", records(&changes)), changes, unpaired, results })
}

fn fields_of(subject: &Subject, query: &Query) -> Result<Vec<Field>> {
    let request = Request::new(subject, query)?;
    let chain = request.chain();
    chain.apart(chain.moved(chain.sources()?, query.location(), None)?)
}

/// The field of the same name. Two studies may name their results differently, so the same NOM_CHAM does too.
fn counterpart(field: &Field, ours: &[Field], theirs: &[Field]) -> Option<usize> {
    let is_alike =
        |other: &&Field| other.location == field.location && other.solver_name().symbol == field.solver_name().symbol;
    let is_only = [ours, theirs].iter().all(|fields| fields.iter().filter(is_alike).count() == 1);
    theirs.iter().position(|other| is_alike(&other) && (is_only || other.name == field.name))
}

/// Values are paired by the ranks of their nodes and cells, so those must mean the same in both.
fn check_meshes(first: &Subject, second: &Subject) -> Result<()> {
    let [ours, theirs]: [&Mesh; 2] = [&first.dataset.mesh, &second.dataset.mesh];
    let names = format!("{} and {}", first.name(), second.name());
    let hint = "<<project>> can carry the fields of one onto the other";
    let sizes = [ours, theirs].map(|mesh| format!("{} nodes and {} cells", mesh.nodes.len(), mesh.cells.len()));
    ensure!(
        sizes[0] == sizes[1],
        Unsuitable: "{names} have different meshes, of {}, and of {}; {hint}", sizes[0], sizes[1]
    );
    let differs = |cell: &u32| {
        ours.cells.kind(*cell) != theirs.cells.kind(*cell) || ours.cells.nodes(*cell) != theirs.cells.nodes(*cell)
    };
    if let Some(cell) = (0..ours.cells.len() as u32).find(differs) {
        bail!(Unsuitable: "{names} have different meshes, as at cell {}; {hint}", ours.cell_name(cell));
    }

    let gap = |node: u32| (ours.point(node) - theirs.point(node)).norm();
    // One of the two may hold its coordinates in single precision.
    let tolerance = 1e-6 * ours.largest_coordinate();
    let farthest = (0..ours.nodes.len() as u32).max_by(|a, b| gap(*a).total_cmp(&gap(*b)));
    if let Some(node) = farthest.filter(|&node| gap(node) > tolerance) {
        let node_name = ours.node_name(node);
        first.report.warn(format!(
            "the nodes of {names} are not at the same places, by up to {} at {node_name}; values are paired by number",
            text::brief(gap(node))
        ));
    }
    Ok(())
}

fn records(changes: &[Change]) -> Records {
    let mut records = Records::default();
    for change in changes {
        records.text("NOM_CHAM", &change.field);
        records.text("NOM_CMP", &change.component);
        records.real("VALE", change.value);
        records.real("SHARE", change.share);
        change.spot.add_to(&mut records);
        records.end_row();
    }
    records
}

impl Difference {
    /// Whether a field differs by more than this share of its largest magnitude in the first study. A field, a step, a
    /// component or a value that only one of the two has is beyond any tolerance.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert!(!study.diff(&study, &Default::default())?.exceeds(0.0));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn exceeds(&self, tolerance: f64) -> bool {
        let is_within = |change: &Change| change.share <= tolerance && change.value.is_finite();
        !self.unpaired.is_empty() || !self.changes.iter().all(is_within)
    }

    /// A row for each field: its largest difference VALE, that as a SHARE of its largest magnitude, and where it is.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert_eq!(study.diff(&study, &Default::default())?.sheet().numbers("SHARE").unwrap(), [0.0, 0.0]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    /// The second study less the first, on the mesh of the first.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// let difference = study.diff(&study, &souspoint::Query::of("DEPL"))?;
    /// assert!(difference.results().batches()?.next().unwrap()?.values.iter().all(|value| *value == 0.0));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn results(&self) -> &Results {
        &self.results
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = vec![["field", "", "difference", "share", "where", "at", "INST"].map(str::to_owned)];
        for Change { field, component, value, share, spot } in &self.changes {
            let [value_text, share] = match value.is_finite() {
                true => [*value, *share].map(text::brief),
                false => ["in one only".to_owned(), String::new()],
            };
            let mut row = [
                field.clone(),
                component.clone(),
                value_text,
                share,
                spot.short_name(),
                text::place(spot.position),
                spot.time(),
            ];
            if *value == 0.0 {
                row[1].clear();
                row[4..].fill(String::new());
            }
            rows.push(row);
        }
        page::table(out, 0, [Left, Left, Right, Right, Left, Left, Right], &rows)
    }
}
