//! Sections of words, each opened by a keyword and closed by FINSF. Records may span lines.

use std::collections::HashMap;
use std::sync::Arc;

use super::COLUMNS;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::element::CellType;
use crate::format::scanner::{self, Separators};
use crate::mesh::{Group, Listed, Mesh, Ranks};
use crate::model::Dataset;

const KEYWORDS: [&str; 8] = ["TITRE", "COOR_1D", "COOR_2D", "COOR_3D", "GROUP_NO", "GROUP_MA", "FINSF", "FIN"];
/// Sections that say nothing of the mesh.
const IGNORED: [&str; 8] = ["DUMP", "DEBUG", "SYS_UNIT", "SYS_COOR", "MACRO_AR", "MACRO_FA", "MACRO_EL", "MATERIAU"];

struct Section<'a> {
    keyword: String,
    /// The words of the keyword's line, and of the others that NBLIGE counts.
    header: Vec<&'a str>,
    body: Vec<&'a str>,
}

fn code(line: &str) -> &str {
    line.split('%').next().unwrap_or_default()
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    scanner::words(code(line), &const { Separators::blanks_and(b"=,;:()") })
}

/// A line of dashes or stars, which sets sections apart.
fn is_rule(line: &str) -> bool {
    !code(line).contains(char::is_alphanumeric)
}

fn is_end(word: &str) -> bool {
    word.eq_ignore_ascii_case("FINSF") || word.eq_ignore_ascii_case("FIN")
}

/// The line of `word`, which is a slice of `text`.
fn place(text: &str, word: &str) -> String {
    format!("line {}", text::line_of(text.as_bytes(), word.as_ptr() as usize - text.as_ptr() as usize))
}

impl<'a> Section<'a> {
    fn option(&self, name: &str) -> Option<&'a str> {
        self.header[1..].windows(2).find(|pair| pair[0].eq_ignore_ascii_case(name)).map(|pair| pair[1])
    }
}

fn sections<'a>(text: &'a str, report: &Report) -> Result<Vec<Section<'a>>> {
    let mut sections = Vec::new();
    let mut lines = text.lines().peekable();
    while let Some(line) = lines.next() {
        let header: Vec<&str> = words(line).collect();
        let mut section = match header.first().map(|word| word.to_uppercase()) {
            Some(keyword) if keyword == "FIN" => return Ok(sections),
            Some(keyword) if keyword != "FINSF" && !is_rule(line) => Section { keyword, header, body: Vec::new() },
            _ => continue,
        };
        let keyword = section.keyword.clone();
        let opening = section.header[0];
        let known: Vec<&str> = KEYWORDS.into_iter().chain(CellType::standard().map(CellType::name)).collect();
        if !known.contains(&keyword.as_str()) && !IGNORED.contains(&keyword.as_str()) {
            return Err(names::unknown("keyword", opening, &known)).at(|| place(text, opening));
        }
        let mut end = section.header.last().copied().filter(|word| word.eq_ignore_ascii_case("FINSF"));
        let header_lines = section
            .option("NBLIGE")
            .and_then(|count| count.parse().ok())
            .filter(|_| keyword != "TITRE")
            .unwrap_or(1_usize);
        // Comments count among the header's lines. If it goes on past them, its `KEY=value` items show it.
        let mut counted = 1;
        let mut filled = 1;
        while let Some(line) = lines.next_if(|line| {
            let code = code(line).trim();
            filled < header_lines && (counted < header_lines || code.is_empty() || code.contains('='))
        }) {
            section.header.extend(words(line));
            counted += 1;
            filled += usize::from(!code(line).trim().is_empty());
        }
        while end.is_none() {
            let line = lines.next().ok_or_else(|| {
                error!("{}: the file ends inside this {keyword}, expected FINSF", place(text, opening))
            })?;
            if keyword == "TITRE" {
                let mut words = words(line);
                end = words
                    .next()
                    .filter(|word| word.eq_ignore_ascii_case("FINSF") || is_end(word) && words.next().is_none());
                section.body.extend(Some(code(line).trim()).filter(|line| end.is_none() && !line.is_empty()));
                continue;
            }
            if code(line).trim_end().chars().count() > COLUMNS {
                report.warn(format!(
                    "some lines pass column {COLUMNS}: they are read whole, whereas code_aster drops the excess"
                ));
            }
            section.body.extend(words(line).take_while(|word| !is_end(word)));
            end = words(line).find(|word| is_end(word));
        }
        sections.push(section);
        if end.is_some_and(|word| word.eq_ignore_ascii_case("FIN")) {
            return Ok(sections);
        }
    }
    bail!("line {}: the file ends without FIN, so it may be cut short", text.lines().count())
}

/// The nodes or the cells, by name.
struct Index<'a> {
    text: &'a str,
    what: &'static str,
    positions: HashMap<&'a str, u32>,
    names: Vec<&'a str>,
}

impl<'a> Index<'a> {
    fn new(text: &'a str, what: &'static str) -> Self {
        Self { text, what, positions: HashMap::new(), names: Vec::new() }
    }

    fn add(&mut self, name: &'a str) -> Result<()> {
        if let Some(first) = self.positions.insert(name, self.names.len() as u32) {
            let first = place(self.text, self.names[first as usize]);
            bail!("{}: {} {name} is defined again, after {first}", place(self.text, name), self.what);
        }
        self.names.push(name);
        Ok(())
    }

    fn find(&self, name: &str) -> Result<u32> {
        let in_other_case =
            || [name.to_uppercase(), name.to_lowercase()].iter().find_map(|name| self.positions.get(name.as_str()));
        let found = self.positions.get(name).or_else(in_other_case).copied();
        found.ok_or_else(|| {
            error!("{}: found `{}`, expected the name of a {}", place(self.text, name), names::excerpt(name), self.what)
        })
    }

    /// Calls `visit` with what follows the name in each record of `size` words.
    fn records(
        &mut self,
        section: &Section<'a>,
        size: usize,
        mut visit: impl FnMut(&[&'a str]) -> Result<()>,
    ) -> Result<()> {
        for record in section.body.chunks(size + 1) {
            visit(&record[1..]).at(|| format!("{} {}", self.what, names::excerpt(record[0])))?;
            let name = record[0];
            let found = record.len() - 1;
            ensure!(
                found == size,
                "{}: {} {name} has {found} values, expected {size} in {}",
                place(self.text, name),
                self.what,
                section.keyword
            );
            self.add(name)?;
        }
        Ok(())
    }

    /// `listed` gets those whose members are not ascending in the file.
    fn groups(
        &self,
        sections: &[Section],
        keyword: &str,
        listed: &mut HashMap<String, Vec<u32>>,
        report: &Report,
    ) -> Result<Vec<Group>> {
        let mut named: Vec<(String, Vec<u32>)> = Vec::new();
        for section in sections.iter().filter(|section| section.keyword == keyword) {
            let (name, members) = match (section.option("NOM"), &section.header[1..], &section.body[..]) {
                (Some(name), _, members) => (name, members),
                (None, _, [word, name, members @ ..])
                    if word.eq_ignore_ascii_case("NOM") && self.find(name).is_err() =>
                {
                    (*name, members)
                }
                (None, [name], members @ [first, ..]) if self.find(first).is_ok() => {
                    report.warn(format!(
                        "group {name} is named on its keyword's line without NOM=, which code_aster does not see"
                    ));
                    (*name, members)
                }
                (None, _, [name, members @ ..]) => (*name, members),
                (None, _, []) => bail!("{}: this {keyword} has no name", place(self.text, section.header[0])),
            };
            let members = members.iter().map(|member| self.find(member)).collect::<Result<_>>();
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
}

pub(in crate::format) fn read(text: &str, report: &Report) -> Result<Dataset> {
    // Text that is pasted from a page brings spaces that do not break.
    let spaced = text.contains('\u{a0}').then(|| text.replace('\u{a0}', " "));
    let text = spaced.as_deref().unwrap_or(text);
    let sections = sections(text, report)?;
    let mut mesh = Mesh::default();
    let mut nodes = Index::new(text, "node");
    let mut cells = Index::new(text, "cell");
    for section in &sections {
        if section.keyword == "TITRE" {
            mesh.description = section.body.join(" ");
        } else if let Some(axes) =
            ["COOR_1D", "COOR_2D", "COOR_3D"].iter().position(|keyword| *keyword == section.keyword)
        {
            mesh.dimension = mesh.dimension.max(axes + 1);
            nodes.records(section, axes + 1, |words| {
                let mut point = [0.0; 3];
                for (x, word) in point.iter_mut().zip(words) {
                    text::finite(word).map(|value| *x = value).at(|| place(text, word))?;
                }
                mesh.nodes.push(point);
                Ok(())
            })?;
        }
    }
    ensure!(!mesh.nodes.is_empty(), "found no node, expected a COOR_2D or COOR_3D section");
    for section in &sections {
        if let Some(kind) = CellType::standard().find(|kind| kind.name() == section.keyword) {
            let mut block = Vec::new();
            cells.records(section, kind.node_count(), |words| {
                for word in words {
                    nodes.find(word).map(|node| block.push(node))?;
                }
                Ok(())
            })?;
            mesh.cells.push_block(kind, block)?;
        }
    }
    let mut listed = Listed::default();
    mesh.node_groups = nodes.groups(&sections, "GROUP_NO", &mut listed.node_groups, report)?;
    mesh.cell_groups = cells.groups(&sections, "GROUP_MA", &mut listed.cell_groups, report)?;
    mesh.node_labels.names = Some(nodes.names.into_iter().collect());
    mesh.cell_labels.names = Some(cells.names.into_iter().collect());
    Ok(Dataset { newer_ranks: Arc::new(Ranks { listed, ..Ranks::default() }), ..Dataset::new(mesh, Vec::new()) })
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
        let mesh = read(MESH, &Report::default()).unwrap().mesh;
        assert_eq!(mesh.nodes, [[0.0, 1.0, 0.0], [0.015, 2.0, 0.0]]);
        assert_eq!((mesh.cells.nodes(0), mesh.cell_name(0)), (&[0, 1][..], "E1".to_owned()));
        assert_eq!(mesh.cell_groups, [Group { name: "ALL".to_owned(), members: vec![0] }]);
        assert_eq!(mesh.node_groups, [Group { name: "END".to_owned(), members: vec![1] }]);
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused() {
        // A FINSF that loses its end would pass for FIN, so the cuts are at the ends of lines.
        for (end, _) in MESH[..MESH.rfind("FIN").unwrap()].match_indices('\n') {
            assert!(read(&MESH[..end], &Report::default()).is_err(), "read when cut to {end} bytes");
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
        ] {
            let message = read(&MESH.replace(from, to), &Report::default()).err().unwrap().to_string();
            assert!(message.contains(said), "{message}");
        }
    }
}
