//! One triangle, laid out group by group as MED has it: valid, cut short and invalid.

use super::geometry::NO_PROFILE;
use crate::base::error::Result;
use crate::format::hdf5::Attribute::{Integer, Real, Text};
use crate::format::hdf5::NewFile;
use crate::format::testing::{assert_is_triangle, assert_refused, read};

#[derive(Clone, Copy)]
struct Triangle {
    version: [i64; 2],
    geometry: &'static str,
    nodes: &'static [i32],
    /// The nodes that `values` are for, or all.
    profile: &'static [i32],
    values: &'static [f64],
}

const VALID: Triangle =
    Triangle { version: [4, 1], geometry: "TR3", nodes: &[1, 2, 3], profile: &[], values: &[1.0, 2.0, 3.0] };

impl Triangle {
    fn bytes(self) -> Vec<u8> {
        let file = tempfile::NamedTempFile::new().unwrap();
        self.write(NewFile::create(file.path()).unwrap()).unwrap();
        std::fs::read(file).unwrap()
    }

    fn write(self, file: NewFile) -> Result<()> {
        let root = file.root();
        root.group("INFOS_GENERALES", &[("MAJ", Integer(self.version[0])), ("MIN", Integer(self.version[1]))])?;
        let stamp = [("NDT", Integer(-1)), ("NOR", Integer(-1)), ("PDT", Real(0.0))];
        let mesh = root.group("ENS_MAA", &[])?.group("M", &[("ESP", Integer(3))])?.group("STEP", &stamp)?;
        let coordinates = [1.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 3.0];
        mesh.group("NOE", &[])?.array::<f64>("COO", 9, &[("NBR", Integer(3))])?.write(0, &coordinates)?;
        let cells = mesh.group("MAI", &[])?.group(self.geometry, &[])?;
        cells.array::<i32>("NOD", self.nodes.len(), &[])?.write(0, self.nodes)?;

        let profile = if self.profile.is_empty() { NO_PROFILE } else { "P" };
        let listed = root.group("PROFILS", &[])?.group("P", &[])?;
        listed.array::<i32>("PFL", self.profile.len(), &[])?.write(0, self.profile)?;
        let field =
            root.group("CHA", &[])?.group("T", &[("MAI", Text("M")), ("NCO", Integer(1)), ("TYP", Integer(6))])?;
        let holder = field.group("STEP", &stamp)?.group("NOE", &[])?.group(profile, &[("NGA", Integer(1))])?;
        holder.array::<f64>("CO", self.values.len(), &[])?.write(0, self.values)?;
        file.close()
    }
}

#[test]
fn values_come_in_the_order_of_the_nodes_with_or_without_a_profile() {
    for triangle in [VALID, Triangle { profile: &[3, 1, 2], values: &[3.0, 1.0, 2.0], ..VALID }] {
        assert_is_triangle(&read(&triangle.bytes()).unwrap());
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let bytes = VALID.bytes();
    for tenth in 0..10 {
        assert!(read(&bytes[..bytes.len() * tenth / 10]).is_err(), "read when cut to {tenth} tenths");
    }
}

#[test]
fn faults_are_named_with_their_place() {
    for (triangle, said) in [
        (Triangle { version: [2, 1], ..VALID }, "MED 2.1, which is too old"),
        (Triangle { geometry: "TR5", ..VALID }, "/MAI/TR5 is a type of cell that is not supported"),
        (Triangle { nodes: &[1, 2, 4], ..VALID }, "/TR3/NOD has the node 4, expected 1 to 3"),
        (Triangle { nodes: &[1, 2], ..VALID }, "expected 3 for each TRIA3"),
        (Triangle { values: &[1.0, 2.0], ..VALID }, "/CO has 2 values, expected 3"),
        (Triangle { profile: &[0, 1, 2], ..VALID }, "profile P has the position 0"),
    ] {
        assert_refused(&triangle.bytes(), said);
    }
}
