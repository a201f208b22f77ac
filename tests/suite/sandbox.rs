//! A folder to run the program in, and readers for what it writes.

use std::path::{Path, PathBuf};
use std::process::Command;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Sandbox(tempfile::TempDir);

pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub said: String,
}

impl Sandbox {
    /// With copies of `fixtures` and of the samples, the latter at the top.
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(sandbox.path("fixtures")).unwrap();
        for (from, to) in [("fixtures", "fixtures"), ("tests/samples", "")] {
            for file in std::fs::read_dir(Path::new(ROOT).join(from))
                .unwrap()
                .map(Result::unwrap)
                .filter(|file| file.path().is_file())
            {
                std::fs::copy(file.path(), sandbox.path(to).join(file.file_name())).unwrap();
            }
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn files(&self) -> std::collections::BTreeSet<String> {
        std::fs::read_dir(self.0.path()).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap()).collect()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_souspoint"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        let output = self.command(line).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Outcome { status: output.status.code(), out: text(&output.stdout), said: text(&output.stderr) }
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Outcome {
        let outcome = self.run(line);
        assert_eq!(outcome.status, Some(0), "{line}\n{}", outcome.said);
        outcome
    }

    /// Asserts the exit status, a part of the message, and that no file appeared.
    #[track_caller]
    pub fn refuses(&self, status: i32, line: &str, said: &str) {
        let before = self.files();
        let outcome = self.run(line);
        assert!(
            outcome.status == Some(status) && outcome.said.contains(said),
            "{line}\n{:?}: {}",
            outcome.status,
            outcome.said
        );
        assert_eq!(self.files(), before, "{line}");
    }

    #[track_caller]
    pub fn says(&self, line: &str, said: &str) {
        let outcome = self.ok(line);
        assert!(outcome.said.contains(said), "{line}\n{}", outcome.said);
    }

    /// The table that a command writes, given all but its output.
    #[track_caller]
    pub fn table(&self, line: &str) -> Table {
        self.ok(&format!("{line} -o table.csv"));
        Table::read(csv::Reader::from_path(self.path("table.csv")).unwrap())
    }

    /// A table that IMPR_TABLE printed with commas.
    pub fn printed(&self, name: &str) -> Table {
        let mut format = csv::ReaderBuilder::new();
        Table::read(format.comment(Some(b'#')).trim(csv::Trim::All).from_path(self.path(name)).unwrap())
    }

    #[track_caller]
    pub fn info(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("info '{name}' --json")).out).unwrap()
    }

    /// The values of an array in a `.vtu` written with `--ascii`.
    #[track_caller]
    pub fn array(&self, file: &str, name: &str) -> Vec<f64> {
        let text = self.text(file);
        let (_, rest) = text.split_once(&format!(" Name=\"{name}\"")).unwrap_or_else(|| panic!("no array {name}"));
        rest.split(['>', '<']).nth(1).unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    fn read(mut reader: csv::Reader<std::fs::File>) -> Self {
        let header = reader.headers().unwrap().iter().map(str::to_owned).collect();
        Self { header, rows: reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect() }
    }

    #[track_caller]
    pub fn texts(&self, name: &str) -> Vec<&str> {
        let column = self
            .header
            .iter()
            .position(|other| other == name)
            .unwrap_or_else(|| panic!("no {name} in {:?}", self.header));
        self.rows.iter().map(|row| row[column].as_str()).collect()
    }

    /// NaN where an entry is empty.
    #[track_caller]
    pub fn column(&self, name: &str) -> Vec<f64> {
        self.texts(name)
            .into_iter()
            .map(|text| if text.is_empty() { f64::NAN } else { text.parse().unwrap() })
            .collect()
    }

    #[track_caller]
    pub fn vectors(&self, names: [&str; 3]) -> Vec<nalgebra::Vector3<f64>> {
        let [x, y, z] = names.map(|name| self.column(name));
        (0..x.len()).map(|row| [x[row], y[row], z[row]].into()).collect()
    }

    pub fn positions(&self) -> Vec<nalgebra::Vector3<f64>> {
        self.vectors(["COOR_X", "COOR_Y", "COOR_Z"])
    }

    #[track_caller]
    pub fn only(&self, name: &str, wanted: impl ToString) -> Self {
        let rows = self.rows.iter().zip(self.texts(name)).filter(|(_, text)| *text == wanted.to_string());
        Self { header: self.header.clone(), rows: rows.map(|(row, _)| row.clone()).collect() }
    }

    pub fn at(&self, cell: usize, point: usize, sub_point: usize) -> Self {
        self.only("MAILLE", format!("M{cell}")).only("POINT", point).only("SOUS_POINT", sub_point)
    }

    pub fn near(&self, point: [f64; 3]) -> Self {
        let rows = self
            .rows
            .iter()
            .zip(self.positions())
            .filter(|(_, position)| (position - nalgebra::Vector3::from(point)).norm() < 1e-7);
        Self { header: self.header.clone(), rows: rows.map(|(row, _)| row.clone()).collect() }
    }
}

/// As many values as expected, and at least one.
#[track_caller]
pub fn assert_close(found: impl IntoIterator<Item = f64>, expected: impl IntoIterator<Item = f64>, tolerance: f64) {
    let found: Vec<f64> = found.into_iter().collect();
    let expected: Vec<f64> = expected.into_iter().collect();
    assert!(!found.is_empty() && found.len() == expected.len(), "{} values for {}", found.len(), expected.len());
    for (rank, (found, expected)) in found.iter().zip(&expected).enumerate() {
        assert!(
            (found - expected).abs() <= tolerance || found.is_nan() && expected.is_nan(),
            "value {rank} is {found}, expected {expected}"
        );
    }
}
