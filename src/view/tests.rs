//! What is drawn, against geometry: the facets in sight must be the outside of the structure, and no more.

use std::f64::consts::PI;
use std::sync::Arc;

use super::{Contents, Page, Shown};
use crate::base::report::Report;
use crate::cloud::Placer;
use crate::element::{CellType, Vector};
use crate::field::{Field, Label, Location, Support};
use crate::formula::Formula;
use crate::mesh::{Group, Mesh};
use crate::model::{Beam, Entry, FibreGroup, Model, Modelisation, Orientation, Pipe, Section, Shell};
use crate::testing::{block, mesh_of};

fn modelled(mesh: Mesh, name: &str, section: Section) -> Placer {
    let modelisation = Modelisation::named(name, false).unwrap();
    let entry = Entry { place: String::new(), cells: None, modelisation, section };
    let model = Model::assign(&mesh, vec![entry], Vec::new(), &Report::default()).unwrap();
    Placer { mesh: Arc::new(mesh), model: Arc::new(model) }
}

fn everywhere(placer: &Placer, location: Location) -> Arc<Support> {
    let entities = if location == Location::Nodes { placer.mesh.all_nodes() } else { placer.mesh.all_cells() };
    placer.support(location, entities, None, &Report::default()).unwrap()
}

fn page_of(placer: &Placer, support: &Arc<Support>, cut_cells: Vec<u32>) -> Page {
    let field = Field::computed("F", &["F"], support, |_, _| Ok(()));
    let fields = vec![Shown { field, leading: 0, is_listed: true, displacement: None }];
    let contents = Contents { cells: placer.mesh.all_cells(), cut_cells, fields, first: 0, may_choose_fields: true };
    Page::plan(placer, contents, &Report::default()).unwrap()
}

/// The area of the facets in sight, with one family of cells hidden or none.
fn area(page: &Page, hidden: Option<u32>) -> f64 {
    let scene = &page.scene;
    let drawing = &page.drawings[0];
    let mut covers = &drawing.covers[..];
    let mut total = 0.0;
    for (rank, &cell) in scene.cells.iter().enumerate() {
        let Some(form) = drawing.form_at(rank) else { continue };
        let own = covers.split_off(..form.sides.len()).unwrap();
        let position = |[station, place]: [usize; 2]| {
            let [a, b] = form.places[place].map(f64::from);
            let mut sum = Vector::zeros();
            for (node, share) in form.shapes[station].iter().enumerate() {
                let frame = scene.sections.frames(cell).get(node).unwrap_or(&[0.0; 9]).map(f64::from);
                let [offset, u, v] = [0, 3, 6].map(|first| Vector::from_column_slice(&frame[first..first + 3]));
                sum += (scene.placer.mesh.point(scene.placer.mesh.cells.nodes(cell)[node]) + offset + u * a + v * b)
                    * *share;
            }
            sum
        };
        let is_open = |side: usize| own[side] == 0 || Some(own[side] - 1) == hidden;
        for facet in form.facets.iter().filter(|facet| facet.side.is_none_or(is_open)) {
            let corners: Vec<Vector> = facet.corners.iter().copied().map(position).collect();
            let fan = corners.windows(2).map(|side| (side[0] - corners[0]).cross(&(side[1] - corners[0])).norm() / 2.0);
            total += if Some(scene.families.of(cell)) == hidden { 0.0 } else { fan.sum() };
        }
    }
    total
}

#[track_caller]
fn assert_area(page: &Page, expected: f64) {
    let found = area(page, None);
    assert!((found / expected - 1.0).abs() < 1e-6, "found {found}, expected {expected}");
}

fn shell(layers: usize) -> Section {
    let [thickness, offset] = [0.1, 0.3].map(Formula::constant);
    Section::Shell(Shell { thickness, offset, layers, plies: Vec::new(), direction: Some(Vector::x()) })
}

/// Three cells along X, from 0 to 3.
fn line(kind: CellType) -> Mesh {
    let mut mesh = mesh_of([]);
    mesh.nodes = (0..7).map(|half| [f64::from(half) / 2.0, 0.0, 0.0]).collect();
    for first in [0, 2, 4] {
        mesh.cells.push(kind, [first, first + 2, first + 1].into_iter().take(kind.node_count())).unwrap();
    }
    mesh
}

#[test]
fn a_block_of_any_volumes_shows_its_six_faces_and_holds_no_inner_cell() {
    for kind in CellType::standard().filter(|kind| kind.dimension() == 3) {
        let placer = modelled(block(kind, 4, |point| point), "3D", Section::Plain);
        for location in [Location::Points, Location::Nodes, Location::CellNodes, Location::Cells] {
            let page = page_of(&placer, &everywhere(&placer, location), Vec::new());
            assert_area(&page, 6.0);
            assert!(page.scene.inner.len() * 8 >= placer.mesh.cells.len(), "{kind}");
        }
    }
}

#[test]
fn hiding_a_group_bares_the_faces_beside_it() {
    let mut mesh = block(CellType::Hexa8, 4, |point| point);
    mesh.cell_groups = vec![Group { name: "LOW".into(), members: (0..16).collect() }];
    let placer = modelled(mesh, "3D", Section::Plain);
    let page = page_of(&placer, &everywhere(&placer, Location::Points), Vec::new());
    assert!((area(&page, Some(1)) - 5.0).abs() < 1e-9);
    assert!((area(&page, Some(0)) - 3.0).abs() < 1e-9);
}

#[test]
fn a_cut_through_volumes_shows_the_faces_between_their_points() {
    let placer = modelled(block(CellType::Hexa8, 1, |point| point), "3D", Section::Plain);
    let whole = everywhere(&placer, Location::Points);
    let is_low = |cell: u32, label: Label| placer.position(&whole, cell, label)[2] < 0.5;
    assert_area(&page_of(&placer, &whole.sifted(is_low), vec![0]), 4.0);
    let corner = Arc::new(Support::plain(Location::Nodes, vec![0]));
    assert_area(&page_of(&placer, &corner, vec![0]), 1.5);
}

#[test]
fn a_shell_has_two_faces_and_walls_only_round_its_edge() {
    for (name, kind) in [("DKT", CellType::Quad4), ("DKT", CellType::Tria3), ("COQUE_3D", CellType::Quad9)] {
        let placer = modelled(block(kind, 3, |point| point), name, shell(3));
        let points = everywhere(&placer, Location::Points);
        assert_area(&page_of(&placer, &points, Vec::new()), 2.4);
        assert_area(&page_of(&placer, &everywhere(&placer, Location::Nodes), Vec::new()), 2.4);
        // The first layer and the last are two plates.
        let outer = points.sifted(|_, label| !(3..6).contains(&label.sub_point));
        assert_area(&page_of(&placer, &outer, Vec::new()), 4.0 + 0.4 * 2.0 / 3.0);
    }
    let placer = modelled(block(CellType::Quad4, 3, |point| point), "DKTG", shell(0));
    assert_area(&page_of(&placer, &everywhere(&placer, Location::Points), Vec::new()), 2.4);
}

#[test]
fn a_slight_fold_is_joined_and_a_sharp_one_is_not() {
    for (slope, walls) in [(0.2_f64, 0.0), (2.0, 2.0)] {
        let fold = |point: Vector| point + Vector::z() * slope * (point.x - 0.5).max(0.0);
        let placer = modelled(block(CellType::Quad4, 2, fold), "DKT", shell(1));
        let length = 0.5 + 0.5 * slope.hypot(1.0);
        let expected = 2.0 * length + 0.1 * (2.0 * length + 2.0 + walls);
        assert_area(&page_of(&placer, &everywhere(&placer, Location::Points), Vec::new()), expected);
    }
}

#[test]
fn a_pipe_is_a_tube_with_two_ends() {
    let placer = modelled(line(CellType::Seg3), "TUYAU_3M", Section::Pipe(Pipe::new(0.5, 0.1, 2, 8)));
    // Its section has 15 sides of one sector's half, and two of half that.
    let perimeter = 15.0 * 2.0 * (PI / 16.0).sin() + 4.0 * (PI / 32.0).sin();
    let disc = (15.0 * (PI / 8.0).sin() + 2.0 * (PI / 16.0).sin()) / 2.0;
    let expected = 3.0 * perimeter * (0.5 + 0.4) + 2.0 * disc * (0.25 - 0.16);
    assert_area(&page_of(&placer, &everywhere(&placer, Location::Points), Vec::new()), expected);
}

#[test]
fn a_bar_within_a_beam_shows_only_at_its_ends() {
    let core = FibreGroup::listed("CORE", &[[-0.1, 0.0, 0.04], [0.1, 0.0, 0.04]]).unwrap();
    let rod = FibreGroup::listed("ROD", &[[0.0, 0.05, 1e-4]]).unwrap();
    let beam = Beam { groups: vec![Arc::new(core), Arc::new(rod)], orientation: Orientation::Twist(30.0) };
    let placer = modelled(line(CellType::Seg2), "POU_D_EM", Section::Beam(beam));
    assert_area(&page_of(&placer, &everywhere(&placer, Location::Points), Vec::new()), 3.0 * 1.2 + 2.0 * 0.0801);
}
