//! A study as a page for a browser: which fields and cells it shows.

use std::cmp::Reverse;
use std::io::Write;
use std::path::Path;

use super::chain::Chain;
use super::convert::name_apart;
use super::deformation::with_displacements;
use super::grouping::Groupings;
use super::leading::{add_von_mises, with_length};
use super::query::{RANKING, is_of_conversion};
use super::request::Request;
use super::subject::Subject;
use super::{Query, wording};
use crate::base::error::{Result, ensure};
use crate::base::report::Report;
use crate::element::Vector;
use crate::field::{Field, Location, Role};
use crate::format::Extension;
use crate::format::output::Outputs;
use crate::mesh::Selection;
use crate::view::{Contents, Heading, Page};

/// A page that shows a study in a browser. It is one HTML file, and needs no network and no server.
///
/// ```
/// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
/// let view = study.view(&souspoint::Query::of("SIEF_ELGA"))?;
/// assert!(view.html().starts_with("<!doctype html>"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Clone)]
pub struct View {
    html: String,
    report: Report,
}

impl View {
    /// The whole page.
    ///
    /// ```
    /// let view = souspoint::Study::open("fixtures/block.mail")?.view(&Default::default())?;
    /// assert!(view.html().contains("<title>block.mail</title>"));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn html(&self) -> &str {
        &self.html
    }

    /// Writes a `.html`, whole or not at all.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let view = souspoint::Study::open("fixtures/block.mail")?.view(&Default::default())?;
    /// view.write(folder.path().join("block.html"))?;
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        Extension::of(path, &[Extension::Page])?;
        let mut outputs = Outputs::new(&self.report);
        outputs.write(path, |mut file, _| Ok(file.write_all(self.html.as_bytes())?))?;
        outputs.commit()
    }
}

pub(super) fn of(subject: &Subject, query: &Query) -> Result<View> {
    let job = "a view";
    query.refuse(RANKING, job, "its page leads to the worst points")?;
    query.refuse(&["weights", "axes", "describe"], job, "it adds columns to a table or a cloud")?;
    query.check(job, |setting| !is_of_conversion(setting))?;
    let mut request = Request::new(subject, query)?;
    add_von_mises(&mut request)?;
    let chain = request.chain();

    let fields = fields(chain)?;
    let Selection { cells, nodes } = scope(chain, &fields)?;
    let contents = Contents {
        cut_cells: cut_cells(chain, &cells),
        cells,
        first: first_field(&fields, query),
        may_choose_fields: chain.formulas().is_empty() && query.tensors.is_empty(),
        fields: with_displacements(fields, &subject.dataset.fields, &nodes),
    };
    let page = subject.about(Page::plan(&subject.placer, contents, &subject.report))?;
    let groupings = Groupings::new(chain);
    let page = subject.about(page.with_extremes(|field| groupings.extremes(field)))?;
    let html = page.to_html(Heading { title: title(subject), choices: wording::choices(query) })?;
    Ok(View { html, report: subject.report.clone() })
}

/// Each where it is stored, or where it is asked for, so that its numbers are those of its table.
fn fields(chain: Chain) -> Result<Vec<Field>> {
    let Chain { subject, query } = chain;
    let sources = chain.sources()?;
    if sources.is_empty() {
        let is_of_mesh = |setting: &&str| ["no_fields", "groups", "cells"].contains(setting);
        let other = query.given().into_iter().find(|setting| !is_of_mesh(setting)).unwrap_or_default();
        ensure!(other.is_empty(), Unsuitable: "{}: <<{other}>> needs a field, and there is none", subject.name());
        return Ok(sources);
    }
    let mut fields = Vec::new();
    for field in chain.apart(chain.moved(sources, query.location(), None)?)? {
        if field.width() > 0 && !field.steps.is_empty() {
            fields.push(chain.enveloped_if_fit(with_length(chain, &field))?.without_padding());
        }
    }
    for support in fields.iter().flat_map(Field::supports) {
        subject.check_areas(support, "they are drawn as wide as the gaps between them");
    }
    name_apart(&mut fields);
    Ok(fields)
}

/// The chosen cells, and every node that may be drawn. A box keeps only the cells that have values in it.
fn scope(Chain { subject, query }: Chain, fields: &[Field]) -> Result<Selection> {
    let mesh = &subject.placer.mesh;
    let Selection { mut cells, mut nodes } = subject.chosen(query)?;
    if query.within.is_some() {
        let supports: Vec<_> = fields.iter().flat_map(Field::supports).collect();
        cells.retain(|&cell| {
            supports.iter().any(|support| match support.location {
                Location::Nodes => mesh.cells.nodes(cell).iter().all(|&node| support.contains(node)),
                _ => support.contains(cell),
            })
        });
    }
    ensure!(!cells.is_empty() || !fields.is_empty(), Unsuitable: "{}: there is no cell and no field", subject.name());
    nodes.extend(mesh.nodes_of(&cells));
    Ok(Selection { cells, nodes })
}

/// The volumes that reach out of the box.
fn cut_cells(Chain { subject, query }: Chain, cells: &[u32]) -> Vec<u32> {
    let mesh = &subject.placer.mesh;
    let Some([one, other]) = query.within.map(|corners| corners.map(Vector::from)) else { return Vec::new() };
    let is_inside = |&node: &u32| one.inf(&other) <= mesh.point(node) && mesh.point(node) <= one.sup(&other);
    let is_cut = |&cell: &u32| mesh.cells.kind(cell).dimension() == 3 && !mesh.cells.nodes(cell).iter().all(is_inside);
    cells.iter().copied().filter(is_cut).collect()
}

/// The one that the page opens with: the user's own criterion, or else the widest stress at Gauss points.
fn first_field(fields: &[Field], query: &Query) -> usize {
    let is_formula = |field: &Field| query.formulas.iter().any(|(name, _)| *name == field.name);
    let merit = |&rank: &usize| {
        let field = &fields[rank];
        let is_stress = field.column_with(Role::VonMises).is_some();
        let cells = if is_stress { field.steps[0].support.entities().len() } else { 0 };
        (is_stress, field.location == Location::Points, cells, Reverse(rank))
    };
    fields.iter().rposition(is_formula).or((0..fields.len()).max_by_key(merit)).unwrap_or(0)
}

/// The file's name without its folder, which means nothing to whoever is sent the page.
fn title(subject: &Subject) -> String {
    let name = subject.name();
    Path::new(name).file_name().map_or(name.to_owned(), |name| name.to_string_lossy().into_owned())
}
