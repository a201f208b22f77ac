//! Sub-points against geometry: volumes, rigid motions, and the pipe's generatrix.

use std::f64::consts::PI;
use std::sync::Arc;

use fastrand::Rng;

use super::{Placer, Solid};
use crate::base::report::Report;
use crate::element::{CellType, Rule, Vector, measure};
use crate::field::{Location, Support};
use crate::formula::Formula;
use crate::mesh::Mesh;
use crate::model::{Beam, Entry, FibreGroup, Generatrix, Grid, Model, Modelisation, Orientation, Pipe, Section, Shell};
use crate::testing::{mesh_of, random_rotation, random_vector};

fn place(mesh: Mesh, name: &str, section: Section, given: Vec<Generatrix>) -> (Placer, Arc<Support>) {
    let report = Report::default();
    let modelisation = Modelisation::named(name, false).unwrap();
    let entry = Entry { place: String::new(), cells: None, modelisation, section };
    let model = Model::assign(&mesh, vec![entry], given, &report).unwrap();
    let placer = Placer { mesh: Arc::new(mesh), model: Arc::new(model) };
    let support = placer.support(Location::Points, placer.mesh.all_cells(), None, &report).unwrap();
    (placer, support)
}

fn positions((placer, support): &(Placer, Arc<Support>)) -> Vec<Vector> {
    let mut positions = Vec::new();
    placer.positions(support, support.entities(), &mut positions);
    positions.into_iter().map(Vector::from).collect()
}

/// A cell that is its reference cell, moved, with every kind of section that it can carry and that section's size.
fn specimens(random: &mut Rng, motion: impl Fn(Vector) -> Vector) -> Vec<((Placer, Arc<Support>), f64)> {
    let turn = |vector: Vector| motion(vector) - motion(Vector::zeros());
    let thickness = 0.1 + random.f64();
    let offset = random.f64() - 0.5;
    let layers = random.usize(1..6);
    let shell = |offset: f64| {
        let [thickness, offset] = [thickness, offset].map(Formula::constant);
        Section::Shell(Shell { thickness, offset, layers, plies: Vec::new(), direction: Some(turn(Vector::x())) })
    };
    let grid =
        Section::Grid(Grid { area: None, offset: Formula::constant(offset), direction: None, is_transverse: false });
    let triples: Vec<[f64; 3]> =
        (0..random.usize(1..9)).map(|_| [random.f64(), random.f64(), 0.1 + random.f64()]).collect();
    let groups = vec![Arc::new(FibreGroup::listed("F", &triples).unwrap())];
    let beam = Section::Beam(Beam { groups, orientation: Orientation::YAxis(turn(Vector::new(0.3, 1.0, 0.5))) });
    let fibres = triples.iter().map(|fibre| fibre[2]).sum();
    let pipe = Section::Pipe(Pipe::new(2.0, thickness, layers, random.usize(8..33)));
    let wall = PI * (4.0 - (2.0 - thickness).powi(2));
    let all = [
        ("DKT", CellType::Tria3, shell(offset), thickness),
        ("DST", CellType::Quad4, shell(offset), thickness),
        ("Q4G", CellType::Tria3, shell(offset), thickness),
        ("COQUE_3D", CellType::Tria7, shell(0.0), thickness),
        ("COQUE_3D", CellType::Quad9, shell(0.0), thickness),
        ("GRILLE_EXCENTRE", CellType::Quad4, grid, 1.0),
        ("POU_D_EM", CellType::Seg2, beam.clone(), fibres),
        ("POU_D_TGM", CellType::Seg2, beam, fibres),
        ("TUYAU_6M", CellType::Seg3, pipe.clone(), wall),
        ("TUYAU_3M", CellType::Seg4, pipe, wall),
    ];
    let build = |(name, kind, section, size): (&str, CellType, Section, f64)| {
        let nodes = kind.reference_nodes().iter().map(|&node| motion(node.into())).collect();
        let given = Vec::from_iter(
            name.starts_with("TUYAU").then(|| Generatrix { node: 1, vector: turn(Vector::new(0.2, 0.6, 1.0)) }),
        );
        (place(mesh_of([(kind, nodes)]), name, section, given), size * kind.shape().unwrap().measure())
    };
    all.into_iter().map(build).collect()
}

#[test]
fn weights_sum_to_the_volume_of_the_section() {
    for seed in 0..30 {
        let random = &mut Rng::with_seed(seed);
        let rotation = random_rotation(random);
        for ((placer, support), volume) in specimens(random, |point| rotation * point) {
            let sum: f64 = placer.weights(&support).unwrap().steps[0].load().unwrap().iter().sum();
            assert!(
                (sum - volume).abs() < 1e-12 * volume,
                "{}: {sum} for {volume}",
                placer.model.elements[0].modelisation.name
            );
        }
    }
}

#[test]
fn sub_points_follow_a_rigid_motion() {
    for seed in 0..30 {
        let random = &mut Rng::with_seed(seed);
        let rotation = random_rotation(random);
        let shift = 10.0 * random_vector(random);
        let motion = |point: Vector| rotation * point + shift;
        for ((still, _), (moved, _)) in
            specimens(&mut Rng::with_seed(seed), |point| point).iter().zip(specimens(&mut Rng::with_seed(seed), motion))
        {
            let gaps = positions(still)
                .into_iter()
                .zip(positions(&moved))
                .map(|(before, after)| (motion(before) - after).norm());
            assert!(gaps.fold(0.0, f64::max) < 1e-12, "{}", moved.0.model.elements[0].modelisation.name);
        }
    }
}

#[test]
fn solid_pieces_are_right_side_out_and_fill_the_section() {
    for ((placer, support), volume) in specimens(&mut Rng::with_seed(1), |point| point) {
        let solid = Solid::new(&placer, &support);
        let mut corners = Vec::new();
        let mut sum = 0.0;
        solid.positions(&[0], &mut corners);
        let mut corners = corners.into_iter().map(Vector::from);
        for kind in solid.pattern(0).pieces.iter().map(|piece| piece.kind) {
            let nodes: Vec<Vector> = corners.by_ref().take(kind.node_count()).collect();
            let (_, [a, b, c]) = kind.map(&nodes, kind.reference_centre());
            assert!(kind.dimension() < 3 || a.cross(&b).dot(&c) > 0.0);
            sum += measure(kind.dimension(), [a, b, c]) * Rule::centre(kind).weights[0];
        }
        // A pipe's pieces have flat sides.
        let tolerance = if placer.mesh.cells.kind(0).node_count() > 2 && placer.mesh.cells.kind(0).dimension() == 1 {
            0.03
        } else {
            1e-12
        };
        assert!(
            (sum / volume - 1.0).abs() < tolerance,
            "{}: {sum} for {volume}",
            placer.model.elements[0].modelisation.name
        );
    }
}

/// Along X, a quarter turn of radius 5 about Z, then along Y.
fn elbow(pipe: Pipe, given: Vec<Generatrix>) -> Vec<Vec<Vector>> {
    let arc = |angle: f64| Vector::new(5.0 * angle.sin(), 5.0 - 5.0 * angle.cos(), 0.0);
    let mut mesh = mesh_of([]);
    mesh.nodes = [
        Vector::new(-2.0, 0.0, 0.0),
        arc(0.0),
        arc(PI / 2.0),
        Vector::new(5.0, 7.0, 0.0),
        -Vector::x(),
        arc(PI / 4.0),
        Vector::new(5.0, 6.0, 0.0),
    ]
    .map(Into::into)
    .into();
    mesh.cells.push_block(CellType::Seg3, vec![0, 1, 4, 1, 2, 5, 2, 3, 6]).unwrap();
    let ring = 2 * pipe.sectors + 1;
    // The outer ring at each of the nine Gauss points, measured from its centre.
    let rings = positions(&place(mesh, "TUYAU_3M", Section::Pipe(pipe), given));
    let centred = |ring: &[Vector]| ring.iter().map(|point| point - (ring[0] + ring[8]) / 2.0).collect();
    rings.chunks(ring).skip(2).step_by(3).map(centred).collect()
}

#[test]
fn the_generatrix_turns_with_an_elbow_from_either_end() {
    for given in [
        Generatrix { node: 0, vector: Vector::new(0.0, 1.0, 1.0) },
        Generatrix { node: 3, vector: Vector::new(-1.0, 0.0, 1.0) },
    ] {
        let rings = elbow(Pipe::new(2.0_f64.sqrt(), 0.5, 1, 8), vec![given]);
        assert!((rings[0][0] - Vector::new(0.0, 1.0, 1.0)).norm() < 1e-12);
        assert!((rings[8][0] - Vector::new(-1.0, 0.0, 1.0)).norm() < 1e-12);
    }
}

#[test]
fn elbow_rings_start_at_the_normal_and_reach_the_extrados_at_a_quarter_turn() {
    let outwards = |angle: f64| Vector::new(angle.sin(), -angle.cos(), 0.0);
    let gauss = [-1.0, 0.0, 1.0].map(|side| PI / 4.0 * (1.0 + side * 0.6_f64.sqrt()));
    for (has_tilted_rings, angles) in [(false, gauss), (true, [0.0, PI / 2.0, PI / 4.0])] {
        let rings = elbow(Pipe { has_tilted_rings, ..Pipe::new(1.0, 0.5, 1, 8) }, Vec::new());
        for (ring, angle) in rings[3..6].iter().zip(angles) {
            assert!((ring[0] + Vector::z()).norm() < 1e-12 && (ring[4] - outwards(angle)).norm() < 1e-12);
        }
    }
}
