//! A CSV of positions, such as those of sensors, as a mesh of points.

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

/// Each record that holds anything, with its line counted from the start of `text`.
fn records(text: &str, separator: u8) -> impl Iterator<Item = Result<(usize, Vec<String>)>> {
    let reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let fields = move |record: csv::Result<csv::StringRecord>| {
        let record = record.map_err(|problem| error!("{problem}"))?;
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let fields =
            record.iter().map(|field| field.trim().to_owned()).filter(|field| separator != b' ' || !field.is_empty());
        Ok((start + text[start..].bytes().take_while(|byte| *byte == b'\n').count(), fields.collect::<Vec<_>>()))
    };
    reader
        .into_records()
        .map(fields)
        .filter(|record| !matches!(record, Ok((_, fields)) if fields.iter().all(String::is_empty)))
}

/// Where the header starts, after any title; its separator; and its names.
fn header(text: &str) -> Option<(usize, u8, Vec<String>)> {
    let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(end, _)| end + 1)).take(200);
    let candidates =
        starts.flat_map(|start| SEPARATORS.map(|separator| (start, separator))).filter_map(|(start, separator)| {
            let (_, names) = records(text[start..].split('\n').next()?, separator).next()?.ok()?;
            let has = |axis| names.iter().any(|name| axis_of(name) == Some(axis));
            (has(0) && has(1)).then_some((start, separator, names))
        });
    // A title may mention X and Y too, but no numbers follow it.
    let candidates: Vec<_> = candidates.collect();
    let has_numbers = |(start, separator, names): &&(usize, u8, Vec<String>)| {
        let first = records(&text[*start..], *separator).nth(1).and_then(Result::ok).unwrap_or_default().1;
        names
            .iter()
            .zip(first)
            .any(|(name, field)| axis_of(name) == Some(0) && text::number(&field.replace(',', ".")).is_some())
    };
    candidates.iter().find(has_numbers).or(candidates.last()).cloned()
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
    let (start, separator, names, skipped) = match header(text) {
        Some((start, separator, names)) => (start, separator, names, 1),
        None => (0, bare_separator(text)?, ["X", "Y", "Z"].map(String::from).to_vec(), 0),
    };
    let axes: Vec<Option<usize>> = names.iter().map(|name| axis_of(name)).collect();
    for axis in 0..3 {
        let rivals: Vec<&String> = names.iter().filter(|name| axis_of(name) == Some(axis)).collect();
        ensure!(rivals.len() < 2, "the columns {} give the same coordinate; keep one", names::list(rivals));
    }
    let mut mesh = Mesh { dimension: if axes.contains(&Some(2)) { 3 } else { 2 }, ..Mesh::default() };
    let mut labels: Vec<(String, Names)> = names.iter().map(|name| (name.clone(), Names::default())).collect();
    let mut mark = None;
    for record in records(&text[start..], separator).skip(skipped) {
        let (offset, fields) = record?;
        if fields[0].starts_with('#') && fields.len() < names.len() {
            continue;
        }
        let mut point = [0.0; 3];
        let mut read = || {
            let has_too_many = fields.iter().skip(names.len()).any(|field| !field.is_empty());
            if has_too_many || axes.iter().skip(fields.len()).any(Option::is_some) {
                let hint = if has_too_many && separator == b',' {
                    "; decimal commas need semicolons between the columns"
                } else {
                    ""
                };
                bail!("found {} columns, expected {}{hint}", fields.len(), names.len());
            }
            for (column, (axis, (_, label))) in axes.iter().zip(&mut labels).enumerate() {
                let field = fields.get(column).map_or("", String::as_str);
                match axis {
                    Some(axis) => point[*axis] = coordinate(field, &mut mark)?,
                    None => label.push(field),
                }
            }
            Ok(())
        };
        read().at(|| format!("line {}", text::line_of(text.as_bytes(), start + offset)))?;
        mesh.cells.push(CellType::Poi1, [mesh.nodes.len() as u32])?;
        mesh.nodes.push(point);
    }
    ensure!(!mesh.nodes.is_empty(), "found a header and no row, expected positions");
    labels.retain(|(name, values)| {
        axis_of(name).is_none() && (!name.is_empty() || values.iter().any(|value| !value.is_empty()))
    });
    Ok(Dataset { labels, ..Dataset::new(mesh, Vec::new()) })
}

/// A file without a header must be three numbers to a line.
fn bare_separator(text: &str) -> Result<u8> {
    let is_three_numbers = |separator: &u8| {
        let first = records(text, *separator).next().and_then(Result::ok).unwrap_or_default().1;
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
        ] {
            let message = parse(text).err().unwrap().to_string();
            assert!(message.contains(said), "{message}");
        }
    }
}
