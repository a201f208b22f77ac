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

fn header(text: &str) -> Option<Header> {
    let mut last = None;
    let mut offset = 0;
    for line in text.split('\n').take(200) {
        for separator in SEPARATORS {
            let names = fields_of(line, separator, 0);
            let column = |axis| names.iter().position(|name| axis_of(name) == Some(axis));
            let (Some(x), Some(_)) = (column(0), column(1)) else { continue };
            // A title may mention X and Y too, but no numbers follow it.
            let below = fields_of(&text[offset..], separator, 1);
            last = Some(Header { offset, separator, names });
            if below.get(x).is_some_and(|field| text::number(&field.replace(',', ".")).is_some()) {
                return last;
            }
        }
        offset += line.len() + 1;
    }
    last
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
    let found = header(text);
    let skipped = usize::from(found.is_some());
    let header = match found {
        Some(header) => header,
        None => Header { offset: 0, separator: bare_separator(text)?, names: ["X", "Y", "Z"].map(String::from).into() },
    };
    let axes: Vec<Option<usize>> = header.names.iter().map(|name| axis_of(name)).collect();
    for axis in 0..3 {
        let rivals: Vec<&String> = header.names.iter().filter(|name| axis_of(name) == Some(axis)).collect();
        ensure!(rivals.len() < 2, "the columns {} give the same coordinate; keep one", names::list(rivals));
    }

    let mut mesh = Mesh { dimension: if axes.contains(&Some(2)) { 3 } else { 2 }, ..Mesh::default() };
    let mut labels: Vec<(String, Names)> = header.names.iter().map(|name| (name.clone(), Names::default())).collect();
    let mut mark = None;
    for record in records(&text[header.offset..], header.separator).skip(skipped) {
        let Record { offset, fields } = record?;
        if fields[0].starts_with('#') && fields.len() < axes.len() {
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
    Ok(Dataset { labels, ..Dataset::new(mesh, Vec::new()) })
}

/// A row may end early among its labels, or go on with empty fields.
fn check_width(fields: &[String], axes: &[Option<usize>], separator: u8) -> Result<()> {
    let has_too_many = fields.iter().skip(axes.len()).any(|field| !field.is_empty());
    if has_too_many || axes.iter().skip(fields.len()).any(Option::is_some) {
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
            ("X,Y,Z\n1,2,3\n4,5", "line 3: found 2 columns"),
            ("X,Y,Z\n", "no row"),
        ] {
            let message = parse(text).err().unwrap().to_string();
            assert!(message.contains(said), "{message}");
        }
    }
}
