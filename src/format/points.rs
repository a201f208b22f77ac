//! A CSV of positions, such as those of sensors, as a mesh of points.
//!
//! The header is the first line that names X and Y and has numbers below it, with any of the usual separators. Other
//! columns are labels, which tables repeat. A file without a header must be three numbers to a line.

use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::element::CellType;
use crate::mesh::{Mesh, Names};
use crate::model::Dataset;

const SEPARATORS: [u8; 4] = [b';', b'\t', b',', b' '];

/// The axis of a column named `X`, `COOR_X`, `x (mm)`, `X_m` or ParaView's `Points:0`.
fn axis_of(name: &str) -> Option<usize> {
    let name = name.trim_start_matches(['#', '%', ' ']).to_uppercase();
    let stem = name.split([' ', '(', '[', '/']).next()?;
    let stem = ["_MM", "_CM", "_M"].iter().find_map(|unit| stem.strip_suffix(unit)).unwrap_or(stem);
    (0..3).find(|&axis| {
        let letter = ["X", "Y", "Z"][axis];
        [letter.to_owned(), format!("COOR_{letter}"), format!("POINTS:{axis}"), format!("POINTS_{axis}")]
            .contains(&stem.to_owned())
    })
}

struct Record {
    /// The byte that it starts at.
    offset: usize,
    fields: Vec<String>,
}

struct Header {
    /// The byte that it starts at, after any title.
    offset: usize,
    /// One, or two with a row of units.
    lines: usize,
    separator: u8,
    names: Vec<String>,
}

/// Each record that holds anything.
fn records(text: &str, separator: u8) -> impl Iterator<Item = Result<Record>> {
    let mut format = csv::ReaderBuilder::new();
    format.delimiter(separator).has_headers(false).flexible(true);
    let tidy = move |record: csv::Result<csv::StringRecord>| {
        let record = record.map_err(|problem| error!("{problem}"))?;
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let blank_lines = text[start..].bytes().take_while(|byte| *byte == b'\n').count();
        let mut fields: Vec<String> = record.iter().map(|field| field.trim().to_owned()).collect();
        fields.retain(|field| separator != b' ' || !field.is_empty());
        Ok(Record { offset: start + blank_lines, fields })
    };
    let is_blank =
        |record: &Result<Record>| record.as_ref().is_ok_and(|record| record.fields.iter().all(String::is_empty));
    format.from_reader(text.as_bytes()).into_records().map(tidy).filter(move |record| !is_blank(record))
}

/// Empty when there is no such record.
fn fields_of(text: &str, separator: u8, rank: usize) -> Vec<String> {
    records(text, separator).nth(rank).and_then(Result::ok).map(|record| record.fields).unwrap_or_default()
}

fn is_number(field: &str) -> bool {
    text::number(field.replace(',', ".")).is_some()
}

fn is_length_unit(word: &str) -> bool {
    let word = word.trim_matches(['(', ')', '[', ']', '#', ' ']).to_lowercase();
    ["m", "mm", "cm", "km", "um", "µm", "in", "ft"].contains(&word.as_str())
}

fn is_row_of_units(fields: &[String]) -> bool {
    fields.iter().filter(|field| is_length_unit(field)).count() >= 2 && !fields.iter().any(|field| is_number(field))
}

/// The names of the columns, from the `words` of the header and the row `below`.
fn columns(words: Vec<String>, below: &[String], separator: u8) -> Vec<String> {
    let mut names = if separator == b' ' { with_their_units(words) } else { words };
    // A lone sign makes the line a comment, unless it heads a column of numbers.
    let has_sign = names.first().is_some_and(|first| ["#", "##", "%", "//", "!"].contains(&first.as_str()));
    let heads_column = names.len() <= below.len() && (separator != b' ' || !below[0].contains(['.', ',']));
    if has_sign && !heads_column {
        names.remove(0);
    }
    names
}

/// Where blanks separate, `x (mm)`, `x / mm`, `x mm` and `T [deg C]` are each one name.
fn with_their_units(words: Vec<String>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        let goes_on = |last: &&mut String| {
            let is_open = last.matches(['(', '[']).count() > last.matches([')', ']']).count() || last.ends_with('/');
            is_open
                || word.starts_with(['(', '[', '/'])
                || axis_of(last).is_some() && word.len() > 1 && is_length_unit(&word)
        };
        match names.last_mut().filter(goes_on) {
            Some(last) => *last = format!("{last} {word}"),
            None => names.push(word),
        }
    }
    names
}

fn header(text: &str) -> Option<Header> {
    let mut last = None;
    let mut offset = 0;
    for line in text.split('\n').take(200) {
        // Starting a parser is slow, and most lines cannot name both axes.
        let may_name_axes = line.contains(['y', 'Y', 'p', 'P']);
        for separator in SEPARATORS.into_iter().filter(|_| may_name_axes) {
            let names = fields_of(line, separator, 0);
            let has = |axis| names.iter().any(|name| axis_of(name) == Some(axis));
            if !has(0) || !has(1) {
                continue;
            }
            let mut lines = 1;
            let mut below = fields_of(&text[offset..], separator, lines);
            if is_row_of_units(&below) {
                lines += 1;
                below = fields_of(&text[offset..], separator, lines);
            }
            let names = columns(names, &below, separator);
            // A title may mention X and Y too, but no numbers follow it.
            let x = names.iter().position(|name| axis_of(name) == Some(0)).and_then(|column| below.get(column));
            last = Some(Header { offset, lines, separator, names });
            if x.is_some_and(|field| is_number(field)) {
                return last;
            }
        }
        offset += line.len() + 1;
    }
    last
}

/// Says so if `target` is a CSV without Z, and `source` does not lie where that puts it.
pub(crate) fn warn_of_missing_z(target: &Dataset, source: &Mesh, report: &Report) {
    if !target.lacks_z || source.lies_in_xy_plane() {
        return;
    }
    let others = names::list(target.labels.iter().map(|(name, _)| format!("`{name}`")));
    let hint = if others.is_empty() { String::new() } else { format!("; if it is among {others}, name it Z") };
    report.warn(format!("the CSV has no column Z, so its points are put at Z = 0 of a source that is not flat{hint}"));
}

pub(super) fn is_table(start: &str) -> bool {
    header(&start.replace('\r', "\n")).is_some()
}

pub(super) fn read(bytes: Vec<u8>, report: &Report) -> Result<Dataset> {
    let is_guessed = text::utf16(&bytes).is_none() && str::from_utf8(&bytes).is_err();
    let dataset = parse(&text::decode(bytes)?)?;
    if is_guessed && !dataset.labels.is_empty() {
        report
            .warn("the CSV is not UTF-8, so its labels are read as Windows-1252; save it as UTF-8 if they look wrong");
    }
    let is_total = |label: &&str| {
        ["total", "totals", "sum", "somme", "average", "moyenne"].contains(&label.to_lowercase().as_str())
    };
    if let Some(label) = dataset.labels.iter().filter_map(|(_, labels)| labels.iter().last()).find(is_total) {
        report.warn(format!("the last row of the CSV is labelled `{label}`, and is taken as a point like the others"));
    }
    Ok(dataset)
}

fn parse(text: &str) -> Result<Dataset> {
    let header = match header(text) {
        Some(header) => header,
        None => Header {
            offset: 0,
            lines: 0,
            separator: bare_separator(text)?,
            names: ["X", "Y", "Z"].map(String::from).into(),
        },
    };
    let axes: Vec<Option<usize>> = header.names.iter().map(|name| axis_of(name)).collect();
    for axis in 0..3 {
        let rivals: Vec<&String> = header.names.iter().filter(|name| axis_of(name) == Some(axis)).collect();
        ensure!(rivals.len() < 2, "the columns {} give the same coordinate; keep one", names::list(rivals));
    }

    let mut mesh = Mesh { dimension: if axes.contains(&Some(2)) { 3 } else { 2 }, ..Mesh::default() };
    let mut labels: Vec<(String, Names)> = header.names.iter().map(|name| (name.clone(), Names::default())).collect();
    let mut mark = None;
    for record in records(&text[header.offset..], header.separator).skip(header.lines) {
        let Record { offset, fields } = record?;
        // A spreadsheet's #N/A is no comment.
        let is_remark = axes[0].is_some() && fields[0].split(' ').next() == Some("#");
        if is_remark || fields[0].starts_with('#') && fields.len() < axes.len() {
            continue;
        }
        let line = || format!("line {}", text::line_of(text.as_bytes(), header.offset + offset));
        check_width(&fields, &axes, header.separator).at(line)?;
        let mut point = [0.0; 3];
        for (column, (_, label)) in labels.iter_mut().enumerate() {
            let field = fields.get(column).map_or("", String::as_str);
            match axes[column] {
                Some(axis) => point[axis] = coordinate(field, &mut mark).at(line)?,
                None => label.push(field),
            }
        }
        mesh.cells.push(CellType::Poi1, [mesh.nodes.len() as u32])?;
        mesh.nodes.push(point);
    }
    ensure!(!mesh.nodes.is_empty(), "found a header and no row, expected positions");
    labels.retain(|(name, values)| {
        axis_of(name).is_none() && (!name.is_empty() || values.iter().any(|value| !value.is_empty()))
    });
    Ok(Dataset { labels, lacks_z: mesh.dimension == 2, ..Dataset::new(mesh, Vec::new()) })
}

/// A row may go on with empty fields. It may end early among its labels, unless blanks separate and a label comes
/// first: a name of two words would then shift the coordinates.
fn check_width(fields: &[String], axes: &[Option<usize>], separator: u8) -> Result<()> {
    let has_too_many = fields.iter().skip(axes.len()).any(|field| !field.is_empty());
    let may_be_shifted = separator == b' ' && fields.len() < axes.len() && !axes.is_sorted_by_key(Option::is_none);
    if has_too_many || may_be_shifted || axes.iter().skip(fields.len()).any(Option::is_some) {
        let may_be_french = has_too_many && separator == b',';
        let hint = if may_be_french { "; decimal commas need semicolons between the columns" } else { "" };
        bail!("found {} columns, expected {}{hint}", fields.len(), axes.len());
    }
    Ok(())
}

fn bare_separator(text: &str) -> Result<u8> {
    let is_three_numbers = |separator: &u8| {
        let first = fields_of(text, *separator, 0);
        first.len() == 3 && first.iter().all(|field| coordinate(field, &mut None).is_ok())
    };
    let first = names::excerpt(text.trim_start().lines().next().unwrap_or_default());
    SEPARATORS
        .into_iter()
        .find(is_three_numbers)
        .ok_or_else(|| error!("found `{first}`, expected a header with the columns X, Y and Z"))
}

/// `mark` is the decimal mark seen so far. With both in one file, one of them may group thousands.
fn coordinate(field: &str, mark: &mut Option<char>) -> Result<f64> {
    for found in field.matches(['.', ',']).flat_map(str::chars) {
        ensure!(
            *mark.get_or_insert(found) == found,
            "found `{field}`: with both points and commas in its numbers, the file is ambiguous"
        );
    }
    text::finite(&field.replace(',', "."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreadsheets_of_any_country_give_the_same_points() {
        for text in [
            "name,X,Y,Z\nT1,1.5,2,3\n",
            "Sensors in X and Y\n\nname;x (mm);y (mm);z (mm);\nT1;1,5;2;3;\n;;;;\n",
            "name\tCOOR_X\tCOOR_Y\tCOOR_Z\n\"T1\"\t0.15D1\t2\t3",
            "Z  Y  X  name\n3  2  1.5  T1\n",
            "# x y z name\n1.5 2 3 T1\n# the end of the list\n",
            "%\tx\ty\tz\tname\n1.5\t2\t3\tT1\n",
            "name [no unit] x (mm) y / mm z mm\nT1 1.5 2 3\n",
            "# X Y Z\nT1 1.5 2 3\n",
            "name;X;Y;Z\n-;[mm];[mm];[mm]\nT1;1,5;2;3\n",
        ] {
            let dataset = parse(text).unwrap();
            assert_eq!(dataset.mesh.nodes, [[1.5, 2.0, 3.0]], "{text}");
            assert_eq!((dataset.labels.len(), dataset.labels[0].1.get(0)), (1, "T1"));
        }
    }

    #[test]
    fn ambiguous_files_name_their_cause() {
        for (text, said) in [
            ("X,Y,Z\n\n1,5,2,3", "line 3: found 4 columns"),
            ("X;Y;Z\n1,5;2.000;3", "ambiguous"),
            ("a,b\n1,2", "header"),
            ("sensor number X Y Z T\n7 1 2 3 20", "line 2: found 5 columns"),
            ("# x y z\n1.0 2.0 3.0 4.0", "line 2: found 4 columns"),
            ("X,Y,Z\n1,2,3\n4,5", "line 3: found 2 columns"),
            ("X,Y,Z\n", "no row"),
        ] {
            let message = parse(text).err().unwrap().to_string();
            assert!(message.contains(said), "{message}");
        }
    }
}
