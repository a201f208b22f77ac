//! Random mixed meshes, with groups and partial fields, through each format and back.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;

use super::output::Outputs;
use super::vtk::{self, Encoding, Style, WedgeOrder};
use super::{Contents, abaqus, gmsh, mail, med, unv};
use crate::base::error::Result;
use crate::base::report::Report;
use crate::element::{CellType, Family, Rule};
use crate::field::{Component, Field, Layout, Location, Part, Stamp, Step, Support};
use crate::mesh::{Group, Mesh};
use crate::model::Dataset;
use crate::testing::{mesh_of, random_cell};

fn some(all: Vec<u32>, random: &mut Rng) -> Vec<u32> {
    let first = all[random.usize(..all.len())];
    all.into_iter().filter(|entity| *entity == first || random.u8(..3) > 0).collect()
}

fn random_mesh(kinds: &[CellType], random: &mut Rng) -> Mesh {
    let mut mesh = mesh_of([(CellType::Hexa27, random_cell(CellType::Hexa27, 0.1, random))]);
    for _ in 0..random.usize(1..40) {
        let kind = kinds[random.usize(..kinds.len())];
        let mut nodes = mesh.all_nodes();
        random.shuffle(&mut nodes);
        match kind {
            CellType::Polyhedron => mesh
                .cells
                .push_polyhedron(CellType::Penta6.faces().iter().map(|face| face.nodes.iter().map(|&k| nodes[k]))),
            _ => mesh.cells.push(kind, nodes[..if kind.is_poly() { 6 } else { kind.node_count() }].iter().copied()),
        }
        .unwrap();
    }
    // Sometimes more than get an array each in VTK.
    let count = if random.bool() { 3 } else { 40 };
    mesh.cell_groups = Group::collect(
        (0..count)
            .map(|rank| (format!("CELLS_{rank}"), some(mesh.all_cells(), random)))
            .chain([("EMPTY".to_owned(), Vec::new())]),
    );
    mesh.node_groups = Group::collect((0..count).map(|rank| (format!("NODES_{rank}"), some(mesh.all_nodes(), random))));
    mesh
}

fn random_field(mesh: &Mesh, location: Location, stamps: &[Stamp], random: &mut Rng) -> Field {
    let lists = [
        "TEMP",
        "DX DY DZ DRX DRY DRZ",
        "SIXX SIYY SIZZ SIXY SIXZ SIYZ",
        "N VY SIXX SIYY SIZZ SIXY SIXZ SIYZ MT",
        "A B",
    ];
    let components: Vec<Component> = lists[random.usize(..lists.len())].split(' ').map(Component::new).collect();
    let mut step = |&stamp: &Stamp| {
        let standard =
            some(mesh.all_cells().into_iter().filter(|&cell| !mesh.cells.kind(cell).is_poly()).collect(), random);
        let support = match location {
            Location::Nodes => Support::plain(location, some(mesh.all_nodes(), random)),
            Location::Cells => Support::plain(location, some(mesh.all_cells(), random)),
            Location::CellNodes => Support::cell_nodes(mesh, &standard),
            Location::Points => {
                let keyed: Vec<_> = standard
                    .iter()
                    .map(|&cell| (cell, (mesh.cells.kind(cell), random.bool(), random.usize(1..4))))
                    .collect();
                let layout = |_, &(kind, is_centre, sub_points): &_| {
                    let rule = Rule::of(kind, if is_centre { Family::Gauss(1) } else { Family::Corners }).unwrap();
                    Ok::<_, ()>(Some(Layout::gauss(Arc::new(rule), sub_points)))
                };
                Support::new(location, Part::group(keyed, layout).unwrap())
            }
        };
        let values = (0..support.rows() * components.len())
            .map(|_| (random.f64() - 0.5) * 10_f64.powi(random.i32(-20..20)))
            .collect();
        Step::in_memory(stamp, Arc::new(support), components.len(), values)
    };
    let steps = stamps.iter().map(&mut step).collect();
    Field::new(["é DEPL", "F ELEM", "F<ELNO>", "F_ELGA"][location as usize], location, components, steps)
}

fn assert_same(read: &Dataset, written: &Dataset, what: &str) {
    let ours = &written.mesh;
    let theirs = &read.mesh;
    assert_eq!((&theirs.nodes, &theirs.cells), (&ours.nodes, &ours.cells), "{what}");
    assert_eq!((&theirs.cell_groups, &theirs.node_groups), (&ours.cell_groups, &ours.node_groups), "{what}");
    let by_name = |dataset: &Dataset| {
        dataset.fields.iter().map(|field| (field.name.clone(), field.clone())).collect::<BTreeMap<_, _>>()
    };
    let ours = by_name(written);
    let theirs = by_name(read);
    assert!(ours.keys().eq(theirs.keys()), "{what}: {:?}", theirs.keys());
    for (ours, theirs) in ours.values().zip(theirs.values()) {
        assert_eq!(
            (theirs.location, &theirs.components, theirs.steps.len()),
            (ours.location, &ours.components, ours.steps.len()),
            "{what}"
        );
        for (ours, theirs) in ours.steps.iter().zip(&theirs.steps) {
            assert_eq!((theirs.stamp, theirs.support.entities()), (ours.stamp, ours.support.entities()), "{what}");
            assert!(theirs.support.agrees_with(&ours.support), "{what}");
            assert_eq!(theirs.load().unwrap(), ours.load().unwrap(), "{what}");
        }
    }
}

/// What a format holds.
struct Abilities<'a> {
    has_kind: fn(&CellType) -> bool,
    locations: &'a [Location],
    steps: usize,
}

fn round_trips(
    name: &str,
    Abilities { has_kind, locations, steps }: Abilities,
    write: impl Fn(&Path, &Dataset, &Report),
) {
    let kinds: Vec<CellType> = CellType::all().filter(has_kind).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let stamps = [Stamp::new(3, 0.1), Stamp::new(4, 0.25), Stamp::new(9, 7.0)];
    let double_modes = [Stamp::new(1, 2.5), Stamp::new(2, 2.5), Stamp::new(3, 8.0)];
    for seed in 0..25 {
        let random = &mut Rng::with_seed(seed);
        let mesh = random_mesh(&kinds, random);
        let stamps = [&[Stamp::NONE], &double_modes[..steps], &stamps[..steps]][(seed as usize % 5).min(2)];
        let fields = locations.iter().map(|&location| random_field(&mesh, location, stamps, random)).collect();
        let dataset = Dataset::new(mesh, fields);
        let report = Report::default();
        write(&path, &dataset, &report);
        assert_same(
            &Contents::open(&path, &report).unwrap().load_one(None, "", &report).unwrap(),
            &dataset,
            &format!("{name}, seed {seed}"),
        );
    }
}

const LOCATIONS: [Location; 4] = [Location::Nodes, Location::Cells, Location::CellNodes, Location::Points];

#[test]
fn med_keeps_everything() {
    let write = |path: &Path, dataset: &Dataset, report: &Report| {
        med::write(path, std::slice::from_ref(dataset), Default::default(), report).unwrap()
    };
    round_trips("a.med", Abilities { has_kind: |_| true, locations: &LOCATIONS, steps: 3 }, write);
}

#[test]
fn vtk_keeps_cells_groups_and_fields_on_nodes_and_cells_in_every_encoding() {
    use CellType::{Polygon2, Seg4, Tria7};
    use Encoding::*;
    for (name, encoding, steps) in [
        ("a.vtu", Raw, 1),
        ("a.vtu", Compressed, 1),
        ("a.vtu", Ascii, 1),
        ("a.pvd", Raw, 3),
        ("a.vtk", Raw, 1),
        ("a.vtk", Ascii, 1),
        ("a.vtkhdf", Raw, 3),
        ("a.vtkhdf", Compressed, 3),
        ("a.xdmf", Raw, 3),
        ("a.xdmf", Compressed, 3),
    ] {
        let has_kind: fn(&CellType) -> bool = match name {
            "a.xdmf" => |kind| ![Polygon2, Seg4, Tria7].contains(kind),
            _ => |_| true,
        };
        let wedges = if encoding == Raw { WedgeOrder::Newer } else { WedgeOrder::Older };
        round_trips(name, Abilities { has_kind, locations: &LOCATIONS[..2], steps }, |path, dataset, report| {
            let mut outputs = Outputs::new(report);
            vtk::write_mesh(&mut outputs, path, dataset, Style { encoding, wedges, ..Style::default() }).unwrap();
            outputs.commit().unwrap();
        });
    }
}

#[test]
fn gmsh_keeps_all_but_gauss_points() {
    let abilities = Abilities {
        has_kind: |kind| !kind.is_poly() && *kind != CellType::Tria7,
        locations: &LOCATIONS[..3],
        steps: 3,
    };
    round_trips("a.msh", abilities, |path, dataset, report| {
        gmsh::write(std::io::BufWriter::new(File::create(path).unwrap()), dataset, Default::default(), report).unwrap()
    });
}

#[test]
fn inp_and_unv_keep_cells_and_groups() {
    use CellType::*;
    type Write = fn(File, &Dataset, &Report) -> Result<()>;
    let formats: [(Write, &[CellType]); 2] = [
        (abaqus::write, &[Seg4, Tria7, Pyram13]),
        (unv::write, &[Seg4, Tria7, Quad9, Pyram5, Pyram13, Penta18, Hexa27]),
    ];
    for ((write, lacking), seed) in formats.into_iter().cycle().zip(0..20) {
        let kinds: Vec<CellType> = CellType::standard().filter(|kind| !lacking.contains(kind)).collect();
        let mut mesh = random_mesh(&kinds, &mut Rng::with_seed(seed));
        if lacking.contains(&Hexa27) {
            mesh = mesh.extract(&mesh.all_cells()[1..], &mesh.all_nodes()).unwrap();
        }
        // Both formats hold these whole.
        mesh.nodes.as_flattened_mut().iter_mut().for_each(|x| *x = (*x * 1e12).round() / 1e12);
        mesh.cell_groups.retain(|group| !group.members.is_empty());
        let file = tempfile::NamedTempFile::new().unwrap();
        let dataset = Dataset::new(mesh, Vec::new());
        write(file.reopen().unwrap(), &dataset, &Report::default()).unwrap();
        assert_same(&super::testing::read(&std::fs::read(file).unwrap()).unwrap(), &dataset, &format!("seed {seed}"));
    }
}

#[test]
fn mail_keeps_cells_and_groups_within_eighty_columns() {
    round_trips(
        "a.mail",
        Abilities { has_kind: |kind| !kind.is_poly(), locations: &[], steps: 0 },
        |path, dataset, report| {
            let mut text = Vec::new();
            mail::write(&mut text, dataset, report).unwrap();
            assert!(text.split(|byte| *byte == b'\n').all(|line| line.len() <= 80));
            std::fs::write(path, text).unwrap();
        },
    );
}
