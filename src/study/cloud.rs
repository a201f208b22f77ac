//! Fields at every Gauss point and sub-point, for ParaView.

use std::sync::Arc;

use super::Query;
use super::chain::Chain;
use super::moves::Moved;
use super::query::is_of_conversion;
use super::refine::narrowed_to;
use super::request::Request;
use super::subject::Subject;
use crate::base::error::{Error, Result, ensure};
use crate::base::report::Report;
use crate::cloud::Cloud;
use crate::field::{Field, Location, Support};
use crate::format::Extension;
use crate::post::{self, Over, RowFilter};

/// One cloud for each set of points.
pub(super) fn clouds(subject: &Subject, query: &Query, extension: Extension) -> Result<Vec<Cloud>> {
    let reason = "its rows are at Gauss points, and <<convert>> writes values at nodes";
    query.refuse(&["on", "average", "nodes"], "a cloud", reason)?;
    query.check("a cloud", |setting| !is_of_conversion(setting))?;
    let request = Request::new(subject, query)?;
    let chain = request.chain();
    let Moved { fields, filter } = chain.moved(chain.sources()?, None, None)?;

    let whole = gathered(chain, &fields)?;
    let holds_one_step = matches!(extension, Extension::Vtu | Extension::Vtk) && !query.over.contains(&Over::Time);
    let mut clouds = Vec::new();
    for cloud in &whole {
        if let Some(cloud) = at_chosen_rows(chain, cloud.clone(), filter)? {
            clouds.push(with_formulas(chain, cloud, holds_one_step)?);
        }
    }
    if clouds.is_empty() {
        return chain.subject.about(Err(why_none(chain, &whole, filter)));
    }
    let all_fields: Vec<Field> = clouds.iter().flat_map(|cloud| cloud.fields.clone()).collect();
    chain.check_components(&all_fields)?;
    clouds.into_iter().map(|cloud| finished(chain, cloud)).collect()
}

/// The fields, sorted by their points.
fn gathered(chain: Chain, fields: &[Field]) -> Result<Vec<Cloud>> {
    let Chain { subject, query } = chain;
    let needs_catalogue = query.family.is_some() || fields.iter().all(|field| field.location != Location::Points);
    let points =
        needs_catalogue.then(|| subject.support(Location::Points, subject.chosen(query)?, query.family.as_deref()));
    let clouds = subject.about(subject.placer.clouds(fields, points.transpose()?, &subject.report))?;
    let count = clouds.len();
    ensure!(
        count <= 1 || query.top.is_none(),
        Ambiguous: "<<top>> ranks one set of points, and the fields have {count}; choose one with <<fields>>"
    );
    ensure!(
        count <= 1 || chain.formulas().is_empty(),
        Ambiguous: "<<formulas>> and <<conditions>> are for one set of points, and the fields have {count}; choose \
        with <<fields>>"
    );
    Ok(clouds)
}

/// The error for a choice that leaves no row: that of the places, unless the filter left none before them.
fn why_none(chain: Chain, clouds: &[Cloud], filter: RowFilter) -> Error {
    let Subject { placer, report, .. } = chain.subject;
    let mut filtered = clouds.iter().filter_map(|cloud| filter.apply(placer, &cloud.support, report).ok());
    match filtered.find(|rows| rows.rows() > 0) {
        Some(rows) => chain.places().explain(&rows),
        None => filter.explain(placer, clouds.iter().map(|cloud| &cloud.support)),
    }
}

/// With its invariants. `None` when the choice of points and places leaves no row.
fn at_chosen_rows(chain: Chain, mut cloud: Cloud, filter: RowFilter) -> Result<Option<Cloud>> {
    let Subject { placer, report, .. } = chain.subject;
    for field in &mut cloud.fields {
        *field = chain.derived(field);
    }
    let places = chain.places();
    if filter.is_all() && places.is_all() {
        return Ok(Some(cloud));
    }
    let rows =
        if filter.is_all() { Arc::clone(&cloud.support) } else { filter.apply(placer, &cloud.support, report)? };
    let rows = places.apply(&rows)?;
    if rows.rows() == 0 {
        report.note(format!("the points of {} are left out: none is selected", cloud.name));
        return Ok(None);
    }
    places.tell(&rows)?;
    narrowed(cloud, rows).map(Some)
}

/// With a field for each formula, and only the points that meet the conditions at some step that is written.
fn with_formulas(chain: Chain, mut cloud: Cloud, holds_one_step: bool) -> Result<Cloud> {
    let Chain { subject, query } = chain;
    let is_bare = cloud.fields.is_empty();
    if chain.formulas().is_empty() {
        return Ok(cloud);
    }
    if is_bare {
        // The points alone have coordinates to compute with.
        cloud.fields.push(Field::computed("", &[""], &cloud.support, |_, out| {
            out.fill(0.0);
            Ok(())
        }));
    }
    cloud.fields = subject.about(chain.formulas().in_each(&cloud.fields))?;
    if !query.conditions.is_empty() {
        let mut witnesses = post::joined(&cloud.fields, &subject.placer.mesh, &Report::default())?;
        if holds_one_step && query.top.is_none() {
            witnesses.steps.drain(..witnesses.steps.len() - 1);
        }
        let rows = witnesses.valued_rows(&subject.report)?;
        ensure!(
            rows.rows() > 0,
            NotFound: "no point meets <<conditions>> at the last step; choose another with <<steps>>, or write a \
            .pvd"
        );
        cloud = narrowed(cloud, rows)?;
    }
    cloud.fields.drain(..usize::from(is_bare));
    Ok(cloud)
}

fn finished(chain: Chain, mut cloud: Cloud) -> Result<Cloud> {
    let Chain { subject: Subject { placer, report, .. }, query } = chain;
    cloud.fields = cloud.fields.iter().filter_map(|field| chain.with_components(field)).collect();
    if query.envelope.is_some() {
        // The extremes of a displacement are not a shape to warp by.
        cloud.motions.clear();
        let mut supports = Vec::new();
        for field in &mut cloud.fields {
            *field = chain.enveloped(field.clone())?;
            supports.push(field.whole_support()?);
        }
        cloud.support = Support::union(&supports).unwrap_or(cloud.support);
    }
    if let Some(count) = query.top {
        ensure!(!cloud.fields.is_empty(), Unsuitable: "<<top>> needs a field");
        let has_component = |field: &Field| query.by.as_ref().is_none_or(|wanted| field.position(wanted).is_some());
        let rank = cloud.fields.iter().position(has_component).unwrap_or(0);
        let ranking = chain.ranking(cloud.fields[rank].clone(), count)?;
        let support = post::worst_rows(&ranking, report)?;
        cloud.fields[rank] = ranking.field;
        cloud = narrowed(cloud, support)?;
    }
    if query.weights {
        cloud.fields.push(placer.weights(&cloud.support)?);
    }
    if query.axes {
        for axis in 0..3 {
            cloud.fields.push(placer.axis(&cloud.support, axis)?);
        }
    }
    if query.describe {
        chain.subject.check_fibre_groups(&[&cloud.support]);
        cloud.fields.extend(post::descriptions(placer, &cloud.support));
    }
    chain.subject.check_weights_and_axes(query, &cloud.support);
    Ok(cloud)
}

/// The cloud with only the rows of `support`.
fn narrowed(mut cloud: Cloud, support: Arc<Support>) -> Result<Cloud> {
    for field in &mut cloud.fields {
        *field = narrowed_to(field, &cloud.support, &support)?;
    }
    cloud.fields.retain(|field| !field.steps.is_empty());
    Ok(Cloud { support, ..cloud })
}
