//! Fields at every Gauss point and sub-point, for ParaView.

use std::path::Path;
use std::sync::Arc;

use super::output::{Output, VTK};
use super::rows::NONE_LEFT;
use super::{Study, Styles, View};
use crate::base::error::{Result, bail, ensure};
use crate::cloud::Cloud;
use crate::field::{Field, Location, Support};
use crate::post;

pub(crate) fn cloud(study: &Study, view: &View, path: &Path, styles: &Styles) -> Result<()> {
    let (output, selection, report) = (Output::new(Some(path), &[VTK], styles)?, &view.selection, &study.report);
    let named = if view.no_fields { Vec::new() } else { study.named(&selection.fields)? };
    let chosen_fields = view.values.fitting(study, study.narrowed(named, selection)?, &selection.components)?;
    study.check_sections(&chosen_fields)?;
    let mut fields = Vec::new();
    for field in chosen_fields {
        study.caution(&field);
        fields.push(view.values.turned(study, &field, false)?);
    }
    let needs_catalogue = view.family.is_some() || fields.iter().all(|field| field.location != Location::Points);
    let chosen = needs_catalogue
        .then(|| study.support(Location::Points, &selection.groups, view.family.as_deref()))
        .transpose()?;
    let mut clouds = study.about(study.placer.clouds(&fields, chosen, report))?;
    if view.rows.top.is_some() && clouds.len() > 1 {
        bail!("--top ranks one set of points, and the fields have {}; choose one with --field", clouds.len());
    }
    clouds = clouds.into_iter().filter_map(|cloud| refine(study, view, cloud).transpose()).collect::<Result<_>>()?;
    ensure!(!clouds.is_empty(), "{}: {NONE_LEFT}", study.path.display());
    for cloud in &clouds {
        study.check_weights_and_axes(view, &cloud.support);
    }
    output.clouds(study, &clouds)
}

/// The cloud with only the rows of `support`.
fn narrowed(cloud: Cloud, support: Arc<Support>) -> Result<Cloud> {
    let within = |own: &Arc<Support>| {
        Ok(if Arc::ptr_eq(own, &cloud.support) {
            Arc::clone(&support)
        } else {
            Arc::new(support.restrict(own.entities()))
        })
    };
    let narrow =
        |field: &Field| field.map_steps(field.components.clone(), within, |step, support| step.narrow(support));
    let fields = cloud.fields.iter().map(narrow).collect::<Result<_>>()?;
    Ok(Cloud { fields, support, ..cloud })
}

/// `None` when the selection leaves no row.
fn refine(study: &Study, view: &View, mut cloud: Cloud) -> Result<Option<Cloud>> {
    let (View { values, rows, .. }, placer, filter) = (view, &study.placer, view.rows.filter());
    cloud.fields = cloud.fields.iter().map(|field| values.shaped(field, &view.selection.components)).collect();
    if !filter.is_all() {
        let support = filter.apply(placer, &cloud.support, &study.report)?;
        if support.rows() == 0 {
            study.report.note(format!("the points of {} are left out: none is selected", cloud.name));
            return Ok(None);
        }
        cloud = narrowed(cloud, support)?;
    }
    if values.envelope.is_some() {
        // The extremes of a displacement are not a shape to warp by.
        cloud.motions.clear();
        cloud.fields =
            cloud.fields.into_iter().map(|field| values.enveloped(field, rows.top.is_some())).collect::<Result<_>>()?;
        let supports = cloud.fields.iter().map(Field::whole_support).collect::<Result<Vec<_>>>()?;
        cloud.support = Support::union(&supports).unwrap_or(cloud.support);
    }
    if let Some(count) = rows.top {
        let has_it = |field: &Field| rows.by.as_ref().is_none_or(|wanted| field.position(wanted).is_some());
        let Some(rank) = cloud.fields.iter().position(has_it).or((!cloud.fields.is_empty()).then_some(0)) else {
            bail!("--top needs a field")
        };
        let (field, column, extreme) = rows.ranking(study, &cloud.fields[rank], values)?;
        let support = post::worst_rows(&field, column, extreme, count.get(), &study.report)?;
        cloud.fields[rank] = field;
        cloud = narrowed(cloud, support)?;
    }
    if view.weights {
        cloud.fields.push(placer.weights(&cloud.support)?);
    }
    for axis in (0..3).filter(|_| view.axes) {
        cloud.fields.push(placer.axis(&cloud.support, axis)?);
    }
    Ok(Some(cloud))
}
