//! Projection against mathematics, and the search against brute force.

use std::sync::Arc;

use fastrand::Rng;

use super::locate::{Hint, Locator, Scratch};
use super::{Case, Projector, Settings, Zone};
use crate::base::report::Report;
use crate::cloud::Placer;
use crate::element::{CellType, Family, Rule, Vector};
use crate::field::{Component, Field, Layout, Location, Part, Stamp, Step, Support};
use crate::mesh::Mesh;
use crate::testing::{block, mesh_of, point_inside, random_cell, random_vector};

fn onto_points(source: Mesh, support: Support, values: Vec<f64>, points: &[Vector]) -> Vec<f64> {
    let field = Field::new(
        "F",
        support.location,
        vec![Component::new("F")],
        vec![Step::in_memory(Stamp::NONE, Arc::new(support), 1, values)],
    );
    let target = Mesh { nodes: points.iter().map(|&point| point.into()).collect(), ..mesh_of([]) };
    let zone = Zone { source_cells: source.all_cells(), target_cells: Vec::new(), target_nodes: target.all_nodes() };
    let onto = Arc::new(Support::plain(Location::Nodes, target.all_nodes()));
    let placer = Placer { mesh: Arc::new(target), model: Arc::default() };
    let mut projector = Projector::new(&Arc::new(source), placer, vec![zone], Settings::default()).unwrap();
    projector.project(&field, &onto, false, &Report::default()).unwrap().steps[0].load().unwrap()
}

/// The largest error at `points` of a function known at the nodes.
fn error(source: Mesh, function: impl Fn(Vector) -> f64, points: &[Vector]) -> f64 {
    let support = Support::plain(Location::Nodes, source.all_nodes());
    let values = source.nodes.iter().map(|&node| function(node.into())).collect();
    let gaps = onto_points(source, support, values, points)
        .into_iter()
        .zip(points)
        .map(|(value, point)| (value - function(*point)).abs());
    gaps.max_by(f64::total_cmp).unwrap()
}

fn linear(point: Vector) -> f64 {
    1.0 + point.dot(&Vector::new(2.0, -3.0, 4.0))
}

fn inside_unit(dimension: usize, count: usize, random: &mut Rng) -> Vec<Vector> {
    (0..count)
        .map(|_| Vector::from_fn(|axis, _| if axis < dimension { 0.02 + 0.96 * random.f64() } else { 0.0 }))
        .collect()
}

fn blocks() -> impl Iterator<Item = CellType> {
    CellType::standard().filter(|kind| kind.dimension() >= 2)
}

#[test]
fn every_type_distorted_and_curved_reproduces_a_linear_field() {
    let random = &mut Rng::with_seed(318);
    for kind in CellType::standard().skip(1) {
        for trial in 0..60 {
            // Every other cell is inside-out.
            let mirror = Vector::new(if trial % 2 == 0 { 1.0 } else { -1.0 }, 1.0, 1.0);
            let nodes: Vec<Vector> =
                random_cell(kind, 0.04, random).iter().map(|node| node.component_mul(&mirror)).collect();
            let inside = (0..20).map(|_| kind.map(&nodes, point_inside(kind, random)).0);
            let points: Vec<Vector> = inside.chain(nodes.iter().copied()).collect();
            let error = error(mesh_of([(kind, nodes)]), linear, &points);
            assert!(error < 1e-10, "{kind}, trial {trial}: {error}");
        }
    }
}

#[test]
fn straight_quadratic_cells_reproduce_a_quadratic_field() {
    let shear = |p: Vector| Vector::new(p.x + 0.3 * p.y, 0.7 * p.y + 0.2 * p.z, p.z);
    for kind in blocks().filter(|kind| *kind != kind.linear()) {
        let points: Vec<Vector> =
            inside_unit(kind.dimension(), 200, &mut Rng::with_seed(2)).into_iter().map(shear).collect();
        let error = error(block(kind, 2, shear), |p| linear(p).powi(2) + p.x * p.y - p.z * p.z, &points);
        assert!(error < 1e-10, "{kind}: {error}");
    }
}

#[test]
fn the_error_falls_at_the_order_of_the_cells() {
    let smooth = |p: Vector| (p.x + 0.5 * p.y).sin() * (0.8 * p.z + p.y).exp();
    for kind in blocks() {
        let points = inside_unit(kind.dimension(), 3000, &mut Rng::with_seed(3));
        let [coarse, fine] = [4, 8].map(|count| error(block(kind, count, |point| point), smooth, &points));
        let order = (coarse / fine).log2();
        let expected = if kind == kind.linear() { 2.0 } else { 3.0 };
        assert!((order - expected).abs() < 0.45, "{kind}: order {order}");
    }
}

#[test]
fn the_search_agrees_with_brute_force_on_graded_curved_meshes() {
    let random = &mut Rng::with_seed(4);
    for (kind, case) in blocks().flat_map(|kind| {
        if kind.dimension() == 3 {
            vec![(kind, Case::Volumes)]
        } else {
            vec![(kind, Case::Plane), (kind, Case::Surfaces)]
        }
    }) {
        let lift = if case == Case::Plane { 0.0 } else { 0.2 };
        let mesh = block(kind, 4, |p| {
            Vector::new((3.0 * p.x).exp() / 20.0, p.y + 0.1 * (3.0 * p.x).sin(), p.z + lift * (2.0 * p.y).cos())
        });
        let whole = Locator::new(&mesh, &mesh.all_cells(), case);
        let singles: Vec<Locator> = mesh.all_cells().iter().map(|&cell| Locator::new(&mesh, &[cell], case)).collect();
        let hint = &mut Hint::default();
        let scratch = &mut Scratch::default();
        for _ in 0..40 {
            let point = random_vector(random).add_scalar(0.5);
            let found = whole.locate(point, hint, scratch).unwrap();
            let each = singles.iter().map(|single| single.locate(point, &mut Hint::default(), scratch).unwrap());
            let best = each.min_by(|a, b| a.distance.total_cmp(&b.distance)).unwrap();
            assert!(
                (found.distance - best.distance).abs() < 1e-7,
                "{kind} {case:?} at {point:?}: {found:?} for {best:?}"
            );
            assert!(best.distance > 0.0 || found.cell == best.cell);
        }
    }
}

#[test]
fn a_point_outside_takes_the_nearest_point_of_the_boundary() {
    let random = &mut Rng::with_seed(5);
    for kind in blocks().filter(|kind| kind.dimension() == 3) {
        let mesh = block(kind, 2, |point| point);
        let points: Vec<Vector> = (0..200).map(|_| 3.0 * random_vector(random)).collect();
        let error = error(mesh, |point| linear(point.map(|x| x.clamp(0.0, 1.0))), &points);
        assert!(error < 1e-7, "{kind}: {error}");
    }
}

#[test]
fn a_point_on_a_shared_face_goes_to_the_lowest_cell_whatever_came_before() {
    let mesh = block(CellType::Hexa8, 2, |point| point);
    let support = Support::plain(Location::Cells, mesh.all_cells());
    let values = (0..8).map(f64::from).collect();
    let on_face = Vector::new(0.5, 0.2, 0.2);
    let points = [
        Vector::new(0.7, 0.2, 0.2),
        on_face,
        Vector::new(0.3, 0.2, 0.2),
        on_face,
        Vector::repeat(0.9),
        Vector::repeat(0.5),
    ];
    assert_eq!(onto_points(mesh, support, values, &points), [1.0, 0.0, 0.0, 0.0, 7.0, 0.0]);
}

#[test]
fn a_gauss_value_holds_in_its_own_part_of_the_cell() {
    let random = &mut Rng::with_seed(6);
    for (kind, count) in [
        (CellType::Hexa8, 8),
        (CellType::Tetra10, 4),
        (CellType::Tria6, 3),
        (CellType::Quad8, 9),
        (CellType::Penta6, 6),
        (CellType::Seg3, 3),
    ] {
        let nodes = random_cell(kind, 0.02, random);
        let rule = Arc::new(Rule::of(kind, Family::Gauss(count)).unwrap());
        let near = |point: &[f64; 3]| {
            kind.map(&nodes, Vector::from(*point).lerp(&kind.reference_centre().into(), 0.2).into()).0
        };
        let points: Vec<Vector> = rule.points.iter().map(near).collect();
        let values: Vec<f64> = (0..count).map(|point| point as f64).collect();
        let support = Support::new(Location::Points, vec![Part { entities: vec![0], layout: Layout::gauss(rule, 1) }]);
        assert_eq!(onto_points(mesh_of([(kind, nodes)]), support, values.clone(), &points), values, "{kind}");
    }
}

#[test]
fn polyhedra_reproduce_a_linear_field_and_flat_cells_are_skipped() {
    let mut mesh = block(CellType::Hexa8, 1, |point| point);
    mesh.cells = Default::default();
    mesh.cells.push(CellType::Tetra4, [0, 1, 2, 3]).unwrap();
    mesh.cells
        .push_polyhedron(CellType::Hexa8.faces().iter().map(|face| face.nodes.iter().map(|&node| node as u32)))
        .unwrap();
    let points = [inside_unit(3, 100, &mut Rng::with_seed(7)), inside_unit(2, 10, &mut Rng::with_seed(8))].concat();
    assert!(error(mesh, linear, &points) < 1e-12);
}
