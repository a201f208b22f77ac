//! Sums over groups, step by step: integrals over cells, and resultants over nodes.

use super::chain::Chain;
use super::query::RANKING;
use super::request::Request;
use super::sheet::{Sheet, add_stamp, stamp_of};
use super::subject::Subject;
use super::{Query, table};
use crate::base::error::{Result, ensure};
use crate::base::report::{Remark, Report};
use crate::cloud::Division;
use crate::field::{Field, Location, Role};
use crate::format::table::Records;
use crate::mesh::{Families, Group};
use crate::model::Section;
use crate::post::{self, Integral, Integrals, Resultant};

const MEASURES: [&str; 4] = ["points", "lines", "surfaces", "volumes"];

/// The rows that each step has.
struct Regions {
    /// One for each group that is asked for, and one more for them all if there are several, or none.
    names: Vec<String>,
    groups: usize,
    families: Families,
}

impl Regions {
    fn new(chain: Chain, location: Location) -> Result<Self> {
        let Chain { subject, query } = chain;
        let is_on_nodes = location == Location::Nodes;
        let mut groups: Vec<Group> = Vec::new();
        for name in &query.groups {
            let scope = subject.scope(std::slice::from_ref(name))?;
            let members = if is_on_nodes { scope.nodes } else { scope.cells };
            ensure!(
                is_on_nodes || !members.is_empty(),
                Unsuitable: "{}: `{name}` has no cell to integrate over; <<resultant>> sums over nodes", subject.name()
            );
            if groups.iter().all(|group| group.name != *name) {
                groups.push(Group { name: name.clone(), members });
            }
        }
        let mut names: Vec<String> = groups.iter().map(|group| group.name.clone()).collect();
        match groups.len() {
            0 => names.push("TOUT".to_owned()),
            1 => {}
            _ => names.push(format!("UNION_GROUP_{}", if is_on_nodes { "NO" } else { "MA" })),
        }
        let mesh = &subject.dataset.mesh;
        let families = Families::new(if is_on_nodes { mesh.nodes.len() } else { mesh.cells.len() }, &groups);
        Ok(Self { names, groups: groups.len(), families })
    }

    fn holds(&self, region: usize, family: u32) -> bool {
        region == self.groups || self.families.is_in(family, region)
    }
}

pub(super) fn integrals(subject: &Subject, query: &Query) -> Result<Sheet> {
    let job = "an integral";
    if query.on != Some(Location::Points) {
        query.refuse(&["on", "average"], job, "it is taken at the Gauss points")?;
    }
    query.refuse(&["nodes"], job, "it is over cells, and <<resultant>> sums over nodes")?;
    query.refuse(RANKING, job, "it is over all the points")?;
    query.check_for_figures(job)?;
    let request = Request::for_one_table(subject, &Query { on: Some(Location::Points), ..query.clone() })?;
    let chain = request.chain();
    let regions = Regions::new(chain, Location::Points)?;
    let field = chain.enveloped(table::values(chain)?)?.without_padding();
    ensure!(field.location == Location::Points, Usage: "<<over cell>> leaves no Gauss point to integrate at");
    warn_of_weights(chain, &field);
    let integrals = subject.about(Integrals::of(&subject.placer, &field, &regions.families, &subject.report))?;

    let dimensions: Vec<usize> =
        (0..regions.names.len()).map(|region| dimension_of(subject, &regions, region, &integrals)).collect();
    let mut records = Records::default();
    for step in 0..field.steps.len() {
        for (region, name) in regions.names.iter().enumerate() {
            add_stamp(&mut records, stamp_of(&field, step));
            records.text("GROUP_MA", name);
            let integral = integrals.at(step, dimensions[region], |family| regions.holds(region, family));
            add_integral(&mut records, &field, &integral);
            records.end_row();
        }
    }
    Ok(Sheet::new(subject, &field.name, records))
}

/// The highest measure among a region's cells, which is the one that counts.
fn dimension_of(subject: &Subject, regions: &Regions, region: usize, integrals: &Integrals) -> usize {
    let name = &regions.names[region];
    let dimensions = integrals.dimensions(|family| regions.holds(region, family));
    let Some((&highest, lower)) = dimensions.split_last() else {
        subject.report.warn_of(name, Remark::has("no value to integrate"));
        return 0;
    };
    if !lower.is_empty() {
        let lower: Vec<&str> = lower.iter().map(|&dimension| MEASURES[dimension]).collect();
        let remark = format!(
            "integrated over {} alone, without the {} there; give those a <<groups>> of their own",
            MEASURES[highest],
            lower.join(" and ")
        );
        // Beside solids alone, the lower cells are a skin that only carries loads.
        let mut elements = subject.placer.model.elements.iter();
        let has_structures = elements.any(|element| !matches!(element.section, Section::Plain))
            || subject.dataset.fields.iter().any(|field| field.quantity.bearers.is_some());
        let say = if has_structures || regions.groups > 0 { Report::warn_of } else { Report::note_of };
        say(&subject.report, name, Remark::is(remark));
    }
    highest
}

fn add_integral(records: &mut Records, field: &Field, integral: &Integral) {
    records.real("VOL", integral.volume);
    for (column, component) in field.components.iter().enumerate().filter(|(_, one)| one.role != Role::Place) {
        let is_absent = integral.volumes[column] == 0.0 && integral.volume > 0.0;
        records.real(&format!("INTE_{}", component.name), if is_absent { f64::NAN } else { integral.sums[column] });
        records.real(&format!("MOYE_{}", component.name), integral.sums[column] / integral.volumes[column]);
    }
}

/// Says so where W may not be what the user takes it for.
fn warn_of_weights(chain: Chain, field: &Field) {
    let Chain { subject: Subject { placer, report, .. }, query } = chain;
    if placer.model.elements.is_empty() && placer.mesh.cells.top_dimension() == 2 && placer.mesh.lies_in_xy_plane() {
        report.warn("the cells are taken to be plane; only <<model>> can say that they are axisymmetric");
    }
    let mut cells = field.supports().into_iter().flat_map(|support| support.layouts(support.entities()));
    let cuts_pipes = !query.layers.is_empty()
        && cells.any(|(cell, layout)| matches!(placer.division(cell, layout), Division::Pipe { .. }));
    if cuts_pipes || !query.levels.is_empty() || !query.angles.is_empty() {
        report.warn("VOL and INTE add the weights of the chosen sub-points, which do not make up whole layers");
    }
}

pub(super) fn resultants(subject: &Subject, query: &Query, about: [f64; 3]) -> Result<Sheet> {
    let job = "a resultant";
    let of_components = ["components", "derive", "section_forces", "envelope", "family"];
    query.refuse(&of_components, job, "it sums a whole nodal vector")?;
    query.refuse(&[RANKING, &["on", "average"]].concat(), job, "it sums the values as they are, at every node")?;
    query.check_for_figures(job)?;
    ensure!(about.iter().all(|x| x.is_finite()), Usage: "<<about>> must be finite");
    ensure!(query.fields.len() <= 1, Usage: "a resultant is of one field; give <<fields>> once");
    let request = Request::for_one_table(subject, query)?;
    let chain = request.chain();
    let Chain { subject: Subject { placer, report, .. }, query } = chain;
    if !query.fields.is_empty() {
        // Said first, since a field on cells has nothing on a group of nodes.
        subject.about(post::check_nodal(&chain.subject.asked(query)?[0]))?;
    }
    let regions = Regions::new(chain, Location::Nodes)?;
    let field = table::values(chain)?;
    let of_step = subject.about(post::resultants(&placer.mesh, &field, about.into(), &regions.families, report))?;

    let mut records = Records::default();
    for (step, of_family) in of_step.iter().enumerate() {
        for (region, name) in regions.names.iter().enumerate() {
            let mut total = Resultant::default();
            for (_, resultant) in of_family.iter().filter(|(family, _)| regions.holds(region, **family)) {
                total += *resultant;
            }
            add_stamp(&mut records, stamp_of(&field, step));
            records.text("GROUP_NO", name);
            for (what, vector) in [("RESULT", total.force), ("MOMENT", total.moment)] {
                for (axis, value) in ["X", "Y", "Z"].into_iter().zip(&vector) {
                    records.real(&format!("{what}_{axis}"), *value);
                }
            }
            records.end_row();
        }
    }
    Ok(Sheet::new(subject, &field.name, records))
}
