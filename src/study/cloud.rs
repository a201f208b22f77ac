//! Fields at every Gauss point and sub-point, for ParaView.

use std::sync::Arc;

use super::Query;
use super::chain::{Chain, NONE_LEFT};
use super::query::is_of_conversion;
use super::subject::Subject;
use crate::base::error::{Result, ensure};
use crate::cloud::Cloud;
use crate::field::{Field, Location, Support};
use crate::post;

/// One cloud for each set of points.
pub(super) fn clouds(subject: &Subject, query: &Query) -> Result<Vec<Cloud>> {
    query.check("a cloud", |setting| setting != "on" && !is_of_conversion(setting))?;
    let chain = Chain { subject, query };
    let chosen = chain.fitting(subject.narrowed(subject.asked(query)?, query)?)?;
    subject.check_sections(&chosen)?;
    let mut fields = Vec::new();
    for field in chosen {
        subject.caution(&field);
        chain.note_axes(&field);
        fields.push(chain.turned(&field));
    }

    let needs_catalogue = query.family.is_some() || fields.iter().all(|field| field.location != Location::Points);
    let points = needs_catalogue.then(|| subject.support(Location::Points, &query.groups, query.family.as_deref()));
    let whole = subject.about(subject.placer.clouds(&fields, points.transpose()?, &subject.report))?;
    ensure!(
        query.top.is_none() || whole.len() <= 1,
        Ambiguous: "<<top>> ranks one set of points, and the fields have {}; choose one with <<fields>>", whole.len()
    );

    let mut clouds = Vec::new();
    for cloud in whole {
        clouds.extend(refined(chain, cloud)?);
    }
    ensure!(!clouds.is_empty(), Unsuitable: "{}: {NONE_LEFT}", subject.name());
    for cloud in &clouds {
        subject.check_weights_and_axes(query, &cloud.support);
    }
    Ok(clouds)
}

/// `None` when the selection leaves no row.
fn refined(chain: Chain, mut cloud: Cloud) -> Result<Option<Cloud>> {
    let Chain { subject: Subject { placer, report, .. }, query } = chain;
    for field in &mut cloud.fields {
        *field = chain.shaped(field);
    }
    let filter = query.row_filter();
    if !filter.is_all() {
        let support = filter.apply(placer, &cloud.support, report)?;
        if support.rows() == 0 {
            report.note(format!("the points of {} are left out: none is selected", cloud.name));
            return Ok(None);
        }
        cloud = narrowed(cloud, support)?;
    }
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
    Ok(Some(cloud))
}

/// The cloud with only the rows of `support`.
fn narrowed(mut cloud: Cloud, support: Arc<Support>) -> Result<Cloud> {
    let within = |own: &Arc<Support>| {
        let is_whole = Arc::ptr_eq(own, &cloud.support);
        Ok(if is_whole { Arc::clone(&support) } else { Arc::new(support.restrict(own.entities())) })
    };
    for field in &mut cloud.fields {
        *field = field.map_steps(field.components.clone(), within, |step, support| step.narrow(support))?;
    }
    Ok(Cloud { support, ..cloud })
}
