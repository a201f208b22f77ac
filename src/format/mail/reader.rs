//! The mesh that the sections of a `.mail` describe.

use std::collections::HashMap;
use std::sync::Arc;

use super::SEPARATORS;
use super::body::Form;
use super::index::{Index, Twins};
use super::sections::{Section, blanked, sections};
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::element::CellType;
use crate::format::scanner::{self, Scanner};
use crate::mesh::{Group, Listed, Mesh, Names, Ranks};
use crate::model::Dataset;

const COORDINATES: [&str; 3] = ["COOR_1D", "COOR_2D", "COOR_3D"];

/// The names of the nodes or of the cells, and the sections that gave them.
#[derive(Default)]
struct Defined<'a> {
    names: Names,
    sections: Vec<(&'a Section<'a>, Form<'a>)>,
}

impl Defined<'_> {
    fn index(&self, what: &'static str) -> Result<Index<'_>> {
        Index::new(what, &self.names).map_err(|Twins { first, second }| {
            let name = self.names.get(first);
            error!("{}: {what} {name} is defined again, after {}", self.place_of(second), self.place_of(first))
        })
    }

    fn place_of(&self, index: u32) -> String {
        let mut record = index as usize;
        for (section, form) in &self.sections {
            match record.checked_sub(section.body.record_count(form)) {
                Some(later) => record = later,
                None => return section.body.place_of(record, form),
            }
        }
        String::new()
    }
}

pub(in crate::format) fn read(text: String, report: &Report) -> Result<Dataset> {
    let text = blanked(text);
    let sections = sections(&text, report)?;
    let mut mesh = Mesh::default();
    if let Some(title) = sections.iter().rfind(|section| section.keyword == "TITRE") {
        let lines = title.body.text().lines().map(str::trim).filter(|line| !line.is_empty());
        mesh.description = lines.collect::<Vec<_>>().join(" ");
    }
    let nodes = read_nodes(&sections, &mut mesh)?;
    let node_index = nodes.index("node")?;
    let cells = read_cells(&sections, &node_index, &mut mesh)?;
    let cell_index = cells.index("cell")?;

    let mut listed = Listed::default();
    mesh.node_groups = read_groups(&sections, "GROUP_NO", &node_index, &mut listed.node_groups, report)?;
    mesh.cell_groups = read_groups(&sections, "GROUP_MA", &cell_index, &mut listed.cell_groups, report)?;
    drop([node_index, cell_index]);
    mesh.node_labels.names = Some(nodes.names);
    mesh.cell_labels.names = Some(cells.names);
    Ok(Dataset { newer_ranks: Arc::new(Ranks { listed, ..Ranks::default() }), ..Dataset::new(mesh, Vec::new()) })
}

fn read_nodes<'a>(sections: &'a [Section], mesh: &mut Mesh) -> Result<Defined<'a>> {
    let mut defined = Defined::default();
    for section in sections {
        if let Some(last_axis) = COORDINATES.iter().position(|keyword| *keyword == section.keyword) {
            let form = Form { keyword: &section.keyword, what: "node", values: last_axis + 1, stride: 3 };
            mesh.dimension = mesh.dimension.max(form.values);
            defined.sections.push((section, form));
        }
    }
    mesh.nodes = vec![[0.0; 3]; defined.sections.iter().map(|(section, form)| section.body.record_count(form)).sum()];
    ensure!(!mesh.nodes.is_empty(), "found no node, expected a COOR_2D or COOR_3D section");
    for (section, form) in &defined.sections {
        let unfilled = mesh.nodes[defined.names.len()..].as_flattened_mut();
        section.body.records(form, unfilled, &mut defined.names, coordinate)?;
    }
    Ok(defined)
}

#[inline]
fn coordinate(scanner: &mut Scanner) -> Result<f64> {
    let start = scanner.next_word_start();
    scanner.number().filter(|value| value.is_finite()).ok_or_else(|| {
        scanner.move_to(start);
        scanner::unexpected_bytes(scanner.token(), "a finite number")
    })
}

fn read_cells<'a>(sections: &'a [Section], nodes: &Index, mesh: &mut Mesh) -> Result<Defined<'a>> {
    let mut defined = Defined::default();
    for section in sections {
        if let Some(kind) = CellType::standard().find(|kind| kind.name() == section.keyword) {
            let size = kind.node_count();
            let form = Form { keyword: &section.keyword, what: "cell", values: size, stride: size };
            let mut block = vec![0; section.body.record_count(&form) * size];
            section.body.records(&form, &mut block, &mut defined.names, |scanner| nodes.take(scanner))?;
            mesh.cells.push_block(kind, block)?;
            defined.sections.push((section, form));
        }
    }
    Ok(defined)
}

/// `listed` gets those whose members are not ascending in the file.
fn read_groups(
    sections: &[Section],
    keyword: &str,
    index: &Index,
    listed: &mut HashMap<String, Vec<u32>>,
    report: &Report,
) -> Result<Vec<Group>> {
    let mut named: Vec<(String, Vec<u32>)> = Vec::new();
    for section in sections.iter().filter(|section| section.keyword == keyword) {
        let is_member = |word: &str| index.get(word.as_bytes()).is_some();
        let opening: Vec<&str> = scanner::words(section.body.text(), &SEPARATORS).take(2).collect();
        let (name, first_member) = match (section.option("NOM"), &section.header[1..], &opening[..]) {
            (Some(name), ..) => (name, 0),
            (None, _, [word, name]) if word.eq_ignore_ascii_case("NOM") && !is_member(name) => (*name, 2),
            (None, [name], [first, ..]) if is_member(first) => {
                report.warn(format!(
                    "group {name} is named on its keyword's line without NOM=, which code_aster does not see"
                ));
                (*name, 0)
            }
            (None, _, [name, ..]) => (*name, 1),
            (None, _, []) => bail!("{}: this {keyword} has no name", section.place()),
        };
        let members = section.body.list(first_member, |scanner| index.take(scanner));
        named.push((name.to_owned(), members.at(|| format!("group {name}"))?));
    }
    listed.extend(named.iter().filter(|(_, members)| !members.is_sorted()).cloned());
    let count = named.len();
    let groups = Group::collect(named);
    if groups.len() < count {
        report.warn(format!("some {keyword} share a name, and are merged"));
    }
    Ok(groups)
}

#[cfg(test)]
mod tests {
    use super::*;

    const MESH: &str = "TITRE\n FIN de la poutre\nFINSF\n --- * ---\ncoor_2d NBLIGE=2 % two lines\n \
                        AUTEUR=X\n A = 0 1.D0\n B 1.5E-002\n 2\nFINSF\n\
                        SEG2\n E1 A\tB\nFINSF\nGROUP_MA NOM = ALL NBLIGE=2\n%FORMAT\n E1\nFINSF\nGROUP_NO\n END B\n\
                        FIN\nanything";

    #[test]
    fn the_liberties_of_real_files_are_read() {
        let mesh = read(MESH.to_owned(), &Report::default()).unwrap().mesh;
        assert_eq!(mesh.nodes, [[0.0, 1.0, 0.0], [0.015, 2.0, 0.0]]);
        assert_eq!((mesh.cells.nodes(0), mesh.cell_name(0)), (&[0, 1][..], "E1".to_owned()));
        assert_eq!(mesh.cell_groups, [Group { name: "ALL".to_owned(), members: vec![0] }]);
        assert_eq!(mesh.node_groups, [Group { name: "END".to_owned(), members: vec![1] }]);
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused() {
        // A FINSF that loses its end would pass for FIN, so the cuts are at the ends of lines.
        for (end, _) in MESH[..MESH.rfind("FIN").unwrap()].match_indices('\n') {
            assert!(read(MESH[..end].to_owned(), &Report::default()).is_err(), "read when cut to {end} bytes");
        }
    }

    #[test]
    fn faults_are_given_their_line() {
        for (from, to, said) in [
            ("A\tB", "A C", "cell E1: line 12: found `C`, expected the name of a node"),
            ("1.D0", "NaN", "line 7: found `NaN`, expected a finite number"),
            ("SEG2", "SEG5", "line 11: no keyword `SEG5`; did you mean SEG2"),
            ("\nFIN\nanything", "", "line 18: the file ends inside this GROUP_NO"),
            (" B 1.5", " A 1.5", "line 8: node A is defined again, after line 7"),
            ("A\tB", "A", "line 12: cell E1 has 1 values, expected 2 in SEG2"),
        ] {
            let message = read(MESH.replace(from, to), &Report::default()).err().unwrap().to_string();
            assert!(message.contains(said), "{message}");
        }
    }
}
