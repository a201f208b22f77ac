//! MED's localisations: where a field's Gauss points are, and how many sub-points each has.
//!
//! In code_aster's flat form, the name holds the number of sub-points, and each Gauss point is listed once for
//! each of them. With two points and three sub-points, version 18 lists 1 1 1 2 2 2, as the values run. Version 15
//! and souspoint 0.1 list 1 2 1 2 1 2, though their values run the same way.

use std::sync::Arc;

use super::geometry;
use crate::base::error::{Result, ensure};
use crate::base::report::Remark;
use crate::element::{CellType, Rule, Vector};
use crate::field::Layout;
use crate::format::hdf5::Attribute::*;
use crate::format::hdf5::{Group, NewGroup};

pub(super) struct Localisation {
    pub layout: Layout,
    /// Why the positions are not to be trusted.
    pub doubt: Option<Remark>,
}

/// Points from a component-major array.
fn points(values: &[f64], count: usize) -> Vec<[f64; 3]> {
    (0..count)
        .map(|point| std::array::from_fn(|axis| values.get(axis * count + point).copied().unwrap_or(0.0)))
        .collect()
}

/// In code_aster's flat form, characters 17 to 24 of the name count the sub-points.
fn named_sub_points(name: &str) -> Option<usize> {
    name.get(16..24)?.trim_matches('_').parse().ok().filter(|count| *count > 0)
}

/// Where each Gauss point first comes in a list that repeats it for `sub_points`. `None` if the list does not.
fn first_entries(listed: &[[f64; 3]], sub_points: usize) -> Option<Vec<usize>> {
    if listed.is_empty() || !listed.len().is_multiple_of(sub_points) {
        return None;
    }
    let count = listed.len() / sub_points;
    if listed.chunks(sub_points).all(|run| run.iter().all(|point| *point == run[0])) {
        return Some((0..count).map(|point| point * sub_points).collect());
    }
    if listed.chunks(count).all(|round| round == &listed[..count]) {
        return Some((0..count).collect());
    }
    None
}

/// The localisation of `rows` values on each cell. `support` is the reference cell of a structural element.
pub(super) fn read(
    root: &Group,
    name: &str,
    kind: CellType,
    rows: usize,
    support: Option<Vec<[f64; 3]>>,
) -> Result<Localisation> {
    let group = root.optional_group("GAUSS")?.map_or(Ok(None), |all| all.optional_group(name))?;
    let stored = group.as_ref().map_or(Ok(rows), |group| group.count("NBR"))?;
    let fits = if support.is_some() { stored > 0 && rows.is_multiple_of(stored) } else { stored == rows };
    ensure!(fits, "localisation {name} has {stored} points, but the field has {rows} values on each {kind}");
    let array = |name: &str| {
        group
            .as_ref()
            .map_or(Ok(None), |group| group.optional_array(name))?
            .map_or(Ok(Vec::new()), |array| array.reals())
    };
    let listed_points = points(&array("GAU")?, stored);
    let listed_weights = array("VAL")?;
    let flat_sub_points = named_sub_points(name).filter(|_| support.is_none());
    let flat_entries = flat_sub_points.and_then(|sub_points| first_entries(&listed_points, sub_points));
    ensure!(
        flat_entries.is_some() || !name.ends_with("ASTER_SP"),
        "localisation {name} does not repeat its Gauss points for the sub-points that its name counts"
    );
    let entries = flat_entries.unwrap_or_else(|| (0..stored).collect());
    let count = entries.len();
    let all: Vec<[f64; 3]> = entries.iter().map(|&entry| listed_points[entry]).collect();
    let weights: Vec<f64> = entries.iter().map_while(|&entry| listed_weights.get(entry).copied()).collect();

    let mut nodes = vec![[0.0; 3]; kind.node_count()];
    let listed = support.map_or_else(|| array("COO").map(|values| points(&values, kind.node_count())), Ok)?;
    for (&rank, node) in geometry::order(kind).iter().zip(listed) {
        nodes[rank] = node;
    }
    let fit = |points: &[[f64; 3]]| {
        let weights: Vec<f64> = weights.iter().copied().chain(std::iter::repeat(f64::NAN)).take(points.len()).collect();
        Rule::from_other_reference(kind, &nodes[..kind.linear().node_count()], points, &weights)
    };
    let is_spread = count == 1 || kind == CellType::Poi1 || all.iter().any(|point| *point != all[0]);
    let rule = (group.is_some() && is_spread && !kind.is_poly()).then(|| fit(&all)).flatten();
    let is_near = |(a, b): (&[f64; 3], &[f64; 3])| (Vector::from(*a) - Vector::from(*b)).amax() < 1e-4;
    let doubt = match &rule {
        None => Some(format!(
            "the localisation `{name}`, which does not say where its points are, so the values on {kind} stand at \
             the cell's centre"
        )),
        Some(_) if fit(&nodes).is_some_and(|nodes| nodes.points.iter().zip(kind.reference_nodes()).all(is_near)) => {
            None
        }
        Some(_) => Some(format!(
            "the localisation `{name}`, which does not list the middle nodes of {kind} in MED's order; its corners \
             alone are followed"
        )),
    };
    let rule = Arc::new(rule.unwrap_or_else(|| Rule::unplaced(kind, count)));
    Ok(Localisation { layout: Layout::gauss(rule, rows / count), doubt: doubt.map(Remark::has) })
}

/// code_aster's name for a localisation, with a `serial` from 1 for other points of the same family.
pub(super) fn name(rule: &Rule, sub_points: usize, serial: usize) -> String {
    let family = if serial == 0 { rule.family.clone() } else { format!("{:.4}_{serial}", rule.family) };
    let stem = format!("{:_<8}{family}", geometry::name(rule.kind));
    if sub_points == 1 { stem } else { format!("{stem:_<16}{sub_points:_>8}________ASTER_SP") }
}

pub(super) fn write(all: &NewGroup, name: &str, rule: &Rule, sub_points: usize) -> Result<()> {
    let kind = rule.kind;
    let count = rule.len() * sub_points;
    let dimension = kind.dimension().max(1);
    let attributes = [
        ("DIM", Integer(dimension as i64)),
        ("GEO", Integer(geometry::code(kind))),
        ("NBR", Integer(count as i64)),
        ("INM", Text("")),
    ];
    let group = all.group(name, &attributes)?;
    // Points whose places were unknown stay so.
    let known = |value: f64| if rule.is_placed { value } else { 0.0 };
    let nodes = (0..dimension)
        .flat_map(|axis| geometry::order(kind).iter().map(move |&rank| kind.reference_nodes()[rank][axis]));
    group.list("COO", nodes.map(known))?;
    // Listed as the values run, so that other readers put each value at its own Gauss point.
    let repeated = |value: f64| std::iter::repeat_n(known(value), sub_points);
    let points = (0..dimension).flat_map(|axis| rule.points.iter().map(move |point| point[axis]));
    group.list("GAU", points.flat_map(repeated))?;
    group.list("VAL", rule.weights.iter().copied().flat_map(repeated))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entries(abscissae: &[f64], sub_points: usize) -> Option<Vec<usize>> {
        first_entries(&points(abscissae, abscissae.len()), sub_points)
    }

    #[test]
    fn both_nestings_of_the_flat_form_give_each_point_once() {
        assert_eq!(entries(&[1.0, 1.0, 1.0, 2.0, 2.0, 2.0], 3), Some(vec![0, 3]));
        assert_eq!(entries(&[1.0, 2.0, 1.0, 2.0, 1.0, 2.0], 3), Some(vec![0, 1]));
        assert_eq!(entries(&[1.0, 1.0, 1.0], 3), Some(vec![0]));
    }

    #[test]
    fn a_family_may_hold_one_place_twice() {
        assert_eq!(entries(&[1.0, 1.0, 2.0, 2.0, 1.0, 1.0], 2), Some(vec![0, 2, 4]));
        assert_eq!(entries(&[1.0, 2.0, 1.0, 1.0, 2.0, 1.0], 2), Some(vec![0, 1, 2]));
    }

    #[test]
    fn a_list_without_repeats_is_not_the_flat_form() {
        assert_eq!(entries(&[1.0, 2.0, 3.0, 4.0], 2), None);
        assert_eq!(entries(&[1.0, 1.0, 1.0], 2), None);
        assert_eq!(entries(&[], 2), None);
    }
}
