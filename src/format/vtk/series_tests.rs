//! Series of three files, whose second may differ from the others in anything that a mesh depends on.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::base::error::Result;
use crate::base::report::Report;
use crate::format::Contents;
use crate::format::arrays::GROUP;
use crate::model::Dataset;

const WEDGE: &str = "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece NumberOfPoints='6' NumberOfCells='1'>\
    <PointData><DataArray type='UInt8' Name='T'>VALUES</DataArray></PointData>\
    <CellData><DataArray type='UInt8' Name='vtkGhostType'>0</DataArray></CellData>\
    <Points><DataArray type='UInt8' NumberOfComponents='3'>0 0 0 1 0 0 0 1 0 0 0 1 1 0 1 0 1 1</DataArray></Points>\
    <Cells><DataArray type='UInt8' Name='connectivity'>0 1 2 3 4 5</DataArray>\
    <DataArray type='UInt8' Name='offsets'>6</DataArray>\
    <DataArray type='UInt8' Name='types'>13</DataArray></Cells>\
    </Piece></UnstructuredGrid></VTKFile>";
const IMAGE: &str = "<VTKFile type='ImageData'><ImageData Origin='0 0 0'><Piece Extent='0 2 0 1 0 0'>\
    <PointData><DataArray type='UInt8' Name='T'>VALUES</DataArray></PointData></Piece></ImageData></VTKFile>";

const LEGACY: &str = "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID\n\
    POINTS 6 float\n0 0 0 1 0 0 0 1 0 0 0 1 1 0 1 0 1 1\nCELLS 1 7\n6 0 1 2 3 4 5\nCELL_TYPES 1\n13\n\
    CELL_DATA 1\nSCALARS vtkGhostType unsigned_char\n0\nPOINT_DATA 6\nSCALARS T float\nVALUES\n";

#[derive(Clone, Copy, Debug)]
enum Storage {
    Text,
    Raw,
    Base64,
}

impl Storage {
    const ALL: [Self; 3] = [Self::Text, Self::Raw, Self::Base64];

    /// A file whose arrays are bytes as text, in this form. Appended arrays start after a `gap`.
    fn of(self, file: &str, gap: usize) -> Vec<u8> {
        let encoding = match self {
            _ if file.starts_with("# vtk") => return file.into(),
            Self::Text => return file.into(),
            Self::Raw => "raw",
            Self::Base64 => "base64",
        };
        let mut head = String::new();
        let mut data = vec![b' '; gap];
        let mut rest = file;
        while let Some((array, after)) = rest.split_once("</DataArray>") {
            let (tag, text) = array.rsplit_once('>').unwrap();
            head += &format!("{tag} format='appended' offset='{}'/>", data.len());
            let values: Vec<u8> = text.split(' ').map(|word| word.parse().unwrap()).collect();
            let block = [&(values.len() as u32).to_le_bytes(), &values[..]].concat();
            data.extend(if encoding == "raw" { block } else { STANDARD.encode(block).into() });
            rest = after;
        }
        head += &rest.replace("</VTKFile>", &format!("<AppendedData encoding='{encoding}'>_"));
        [head.as_bytes(), &data, b"</AppendedData></VTKFile>"].concat()
    }
}

/// The meshes of a series. In each file, the VALUES are the file's rank, and the arrays are at other offsets.
fn open(folder: &Path, files: [&str; 3], storage: Storage, report: &Report) -> Result<Vec<Dataset>> {
    let mut entries = String::new();
    for (rank, file) in files.iter().enumerate() {
        let file = file.replace("VALUES", &vec![rank.to_string(); 6].join(" "));
        std::fs::write(folder.join(format!("{rank}.vtu")), storage.of(&file, 4 * rank)).unwrap();
        entries += &format!("<DataSet timestep='{rank}' file='{rank}.vtu'/>");
    }
    let path = folder.join("series.pvd");
    std::fs::write(&path, format!("<VTKFile type='Collection'><Collection>{entries}</Collection></VTKFile>")).unwrap();
    Contents::open(&path, report)?.load(None, report)
}

/// As [`open`], and checks that each step has its file's VALUES.
fn read(files: [&str; 3], storage: Storage) -> Result<Vec<Dataset>> {
    let folder = tempfile::tempdir().unwrap();
    let datasets = open(folder.path(), files, storage, &Report::default())?;
    for step in datasets.iter().flat_map(|dataset| &dataset.fields).flat_map(|field| &field.steps) {
        assert_eq!(step.load()?, [step.stamp.time; 6]);
    }
    Ok(datasets)
}

#[test]
fn a_mesh_that_stays_has_all_the_steps_and_no_field_of_marks() {
    let spelled_otherwise = WEDGE.replace("Name='types'", "Name='types' RangeMin='13'");
    for storage in Storage::ALL {
        for files in [[WEDGE; 3], [IMAGE; 3], [LEGACY; 3], [WEDGE, &spelled_otherwise, LEGACY]] {
            let [only] = &read(files, storage).unwrap()[..] else { panic!("several meshes in {storage:?}") };
            let fields: Vec<_> = only.fields.iter().map(|field| (field.name.as_str(), field.steps.len())).collect();
            assert_eq!(fields, [("T", 3)]);
            assert_eq!(only.mesh.nodes.len(), 6);
        }
    }
}

#[test]
fn any_change_to_the_nodes_or_the_cells_starts_another_mesh() {
    let record: Vec<String> = br#"{"has_older_wedges": true}"#.iter().map(u8::to_string).collect();
    let ours =
        format!("<FieldData><DataArray type='UInt8' Name='souspoint'>{}</DataArray></FieldData>", record.join(" "));
    for storage in Storage::ALL {
        for (file, text, replacement) in [
            (WEDGE, "0 1 1<", "0 1 2<"),
            (WEDGE, "0 1 2 3 4 5", "1 2 0 4 5 3"),
            (WEDGE, ">13<", ">22<"),
            (WEDGE, "NumberOfCells='1'", "NumberOfCells='0'"),
            (WEDGE, "<Piece", &format!("{ours}<Piece")),
            (LEGACY, "0 1 1\n", "0 1 2\n"),
            (LEGACY, "0 1 2 3 4 5", "1 2 0 4 5 3"),
            (LEGACY, "\n13\n", "\n22\n"),
            (IMAGE, "Origin='0 0 0'", "Origin='0 0 1'"),
            (IMAGE, "0 2 0 1", "0 1 0 2"),
        ] {
            let changed = file.replace(text, replacement);
            let datasets = read([file, &changed, &changed], storage).unwrap();
            let steps: Vec<usize> = datasets.iter().map(|dataset| dataset.fields[0].steps.len()).collect();
            assert_eq!(steps, [1, 2], "{replacement} in {storage:?}");
        }
    }
}

#[test]
fn a_cell_that_is_hidden_at_one_step_starts_another_mesh() {
    let bare = WEDGE.replace("<DataArray type='UInt8' Name='T'>VALUES</DataArray>", "");
    let hidden = bare.replace("'vtkGhostType'>0", "'vtkGhostType'>32");
    let bare_legacy = LEGACY.replace("SCALARS T float\nVALUES", "");
    let hidden_legacy = bare_legacy.replace("char\n0", "char\n32");
    for storage in Storage::ALL {
        for [bare, hidden] in [[&bare, &hidden], [&bare_legacy, &hidden_legacy]] {
            let datasets = read([bare, hidden, bare], storage).unwrap();
            assert_eq!(datasets.iter().map(|dataset| dataset.mesh.cells.len()).collect::<Vec<_>>(), [1, 0, 1]);
        }
    }
}

#[test]
fn a_polyhedron_with_other_faces_on_the_same_nodes_starts_another_mesh() {
    let with_faces = |faces: &str| {
        let size = faces.split(' ').count();
        let arrays = format!(
            ">42</DataArray><DataArray type='UInt8' Name='faces'>{faces}</DataArray>\
             <DataArray type='UInt8' Name='faceoffsets'>{size}<"
        );
        WEDGE.replace(">13<", &arrays)
    };
    let whole = with_faces("5 3 0 2 1 3 3 4 5 4 0 1 4 3 4 1 2 5 4 4 2 0 3 5");
    let cut = with_faces("6 3 0 2 1 3 3 4 5 3 0 1 4 3 0 4 3 4 1 2 5 4 4 2 0 3 5");
    let datasets = read([&whole, &cut, &cut], Storage::Raw).unwrap();
    assert_eq!(datasets.iter().map(|dataset| dataset.mesh.cells.faces(0).count()).collect::<Vec<_>>(), [5, 6]);
}

#[test]
fn groups_that_change_are_named_and_stay_as_at_the_first_step() {
    let with_groups = |hot: &str| {
        let mask = |name, marks| format!("<DataArray type='UInt8' Name='{GROUP}{name}'>{marks}</DataArray>");
        WEDGE.replace("</PointData>", &(mask("BASE", "1 1 1 0 0 0") + &mask("HOT", hot) + "</PointData>"))
    };
    let first = with_groups("0 0 0 0 0 1");
    let spread = with_groups("0 0 0 1 1 1");
    let spelled_otherwise = first.replace("Name='types'", "Name='types' RangeMin='13'");
    for storage in Storage::ALL {
        for (last, changed) in [(&*first, ""), (&spelled_otherwise, ""), (&spread, "HOT"), (WEDGE, "BASE, HOT")] {
            let folder = tempfile::tempdir().unwrap();
            let report = Report::default();
            let dataset = open(folder.path(), [&first, &first, last], storage, &report).unwrap().remove(0);
            assert_eq!(dataset.mesh.node_groups[1].members, [5]);
            let said = report.warnings().concat();
            assert_eq!(said.rsplit_once("throughout: ").map_or(&*said, |(_, names)| names), changed);
        }
    }
}

#[test]
fn a_field_has_its_own_values_whichever_is_asked_for_first() {
    let names = ["A", "T", "T", "T", "T_3", "B"];
    let mut xml = String::new();
    let mut legacy = String::new();
    for (rank, name) in names.iter().enumerate() {
        let values = vec![rank.to_string(); 6].join(" ");
        xml += &format!("<DataArray type='UInt8' Name='{name}'>{values}</DataArray>");
        legacy += &format!("SCALARS {name} float\n{values}\n");
    }
    let xml = WEDGE.replace("<DataArray type='UInt8' Name='T'>VALUES</DataArray>", &xml);
    let legacy = LEGACY.replace("SCALARS T float\nVALUES", &legacy);
    for file in [&xml, &legacy] {
        for first in 0..names.len() {
            let folder = tempfile::tempdir().unwrap();
            let files = [file.as_str(); 3];
            let dataset = open(folder.path(), files, Storage::Raw, &Report::default()).unwrap().remove(0);
            for rank in (first..names.len()).chain(0..first) {
                let steps: Vec<_> = dataset.fields[rank].steps.iter().map(|step| step.load().unwrap()).collect();
                assert_eq!(steps, [[rank as f64; 6]; 3], "{first}");
            }
        }
    }
}

#[test]
fn a_fault_in_a_later_file_is_named() {
    for storage in Storage::ALL {
        for [text, replacement, said] in
            [["VALUES", "1 1", "array T has 2 values"], ["3 4 5<", "3 4 6<", "found the point 6"]]
        {
            let message = read([WEDGE, WEDGE, &WEDGE.replace(text, replacement)], storage).err().unwrap().to_string();
            assert!(message.contains("2.vtu") && message.contains(said), "{message}");
        }
    }
}
