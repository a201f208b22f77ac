//! A shell and a fibre beam: valid, cut short and invalid, and written back.

use std::path::Path;

use super::{read, write};
use crate::base::error::Result;
use crate::base::report::Report;
use crate::element::{CellType, Vector};
use crate::mesh::{Group, Mesh};
use crate::model::Model;
use crate::testing::mesh_of;

const MODEL: &str = "[[elements]]\nGROUP_MA = 'a \"b\"'\nmodelisation = 'dkt'\nEPAIS = 1.D-1\nlayers = 2\n\
                     [[elements]]\nmodelisation = 'POU_D_EM'\nfibres = 'F'\n\
                     [fibres.F]\npoints = [[0, 1, 2], [3, 4, 5]]";

fn mesh() -> Mesh {
    let triangle = (CellType::Tria3, vec![Vector::x(), Vector::y(), Vector::z()]);
    let mut mesh = mesh_of([triangle, (CellType::Seg2, vec![Vector::zeros(), Vector::x()])]);
    mesh.cell_groups = Group::collect([("a \"b\"".to_owned(), vec![0])]);
    mesh
}

fn model(text: &str) -> Result<Model> {
    read(text, Path::new("."), &mesh(), &Report::default())
}

#[test]
fn a_model_is_read_and_its_text_gives_it_again() {
    let text = write(&model(MODEL).unwrap(), &mesh());
    assert!(text.contains("thickness = 0.1\n"), "{text}");
    let again = model(&text).unwrap();
    assert_eq!([0, 1].map(|cell| again.element(cell).unwrap().sub_points.len()), [6, 2]);
    assert_eq!(again.element(1).unwrap().sub_points[1].at, [3.0, 4.0]);
    assert_eq!(write(&again, &mesh()), text);
}

#[test]
fn a_file_that_is_cut_short_in_its_fibres_is_refused() {
    for length in MODEL.find("modelisation = 'POU").unwrap()..MODEL.len() {
        assert!(model(&MODEL[..length]).is_err(), "read when cut to {length} bytes");
    }
}

#[test]
fn faults_are_given_their_line() {
    for (text, replacement, said) in [
        ("layers = 2", "layer = 2", "line 5: no key `layer`; did you mean layers"),
        ("layers = 2", "layers = 1.5", "line 5: layers is `1.5`, expected a whole number"),
        ("layers = 2", "thickness = 2", "line 5: `thickness` says again what `EPAIS` said"),
        ("layers = 2", "radius = 2", "line 5: `radius` does not apply to DKT"),
        ("'dkt'", "dkt", "line 3: `modelisation = dkt` is not valid TOML"),
        ("4, 5]", "4, -5]", "line 10: fibre 2 has the area -5"),
    ] {
        let message = model(&MODEL.replace(text, replacement)).unwrap_err().to_string();
        assert!(message.contains(said), "{message}");
    }
}
