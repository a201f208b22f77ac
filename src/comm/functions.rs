//! The functions of space that give a thickness or an offset, as formulas of ours.

use super::call::{Call, Factor};
use crate::base::error::{Context, Result, bail, ensure};
use crate::formula::Formula;

const AXES: [&str; 3] = ["X", "Y", "Z"];

pub(super) fn function(call: &Call) -> Result<Formula> {
    match call.command.as_str() {
        "DEFI_CONSTANTE" => call.top()?.needs("VALE", Factor::real).map(Formula::constant),
        "DEFI_FONCTION" => tabulated(&call.top()?),
        "FORMULE" => formula(&call.top()?),
        other => bail!(
            "{}: a function made by {other} is not evaluated, expected FORMULE, DEFI_FONCTION or DEFI_CONSTANTE",
            call.line
        ),
    }
}

/// A DEFI_FONCTION's points, by rising abscissa.
fn points(top: &Factor) -> Result<Vec<[f64; 2]>> {
    top.refuse_others(
        "NOM_PARA NOM_RESU VALE ABSCISSE ORDONNEE INTERPOL PROL_DROITE PROL_GAUCHE VERIF INFO TITRE IDENTIFIER",
    )?;
    let mut values = top.reals("VALE")?;
    let abscissae = top.reals("ABSCISSE")?;
    let ordinates = top.reals("ORDONNEE")?;
    let is_paired = abscissae.len() == ordinates.len() && values.len().is_multiple_of(2);
    values.extend(abscissae.into_iter().zip(ordinates).flat_map(|(x, y)| [x, y]));
    ensure!(is_paired && !values.is_empty(), "{}: expected an ordinate for each abscissa", top.place);
    let mut points = values.as_chunks().0.to_vec();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(points)
}

fn tabulated(top: &Factor) -> Result<Formula> {
    let variable = top.word("NOM_PARA")?;
    ensure!(AXES.contains(&variable.as_str()), "{}: expected a function of X, Y or Z", top.place);
    let points = points(top)?;

    // One word of INTERPOL is for both axes.
    let scales: Vec<String> = top.texts("INTERPOL")?.iter().map(|scale| scale.to_uppercase()).collect();
    ensure!(scales.iter().all(|scale| scale == "LIN" || scale == "LOG"), "{}: expected LIN or LOG", top.place);
    let is_log = [scales.first(), scales.last()].map(|scale| scale.is_some_and(|scale| scale == "LOG"));
    let list = |axis: usize| {
        let values: Vec<f64> =
            points.iter().map(|point| if is_log[axis] { point[axis].ln() } else { point[axis] }).collect();
        format!("{values:?}")
    };
    let argument = if is_log[0] { format!("log({variable})") } else { variable.clone() };
    let mut text = format!("interp({argument}, {}, {})", list(0), list(1));
    if is_log[1] {
        text = format!("exp({text})");
    }

    let last = points.len() - 1;
    let slack = 1e-6 * (points[last][0] - points[0][0]);
    for (keyword, beyond, end, neighbour) in
        [("PROL_GAUCHE", '<', 0, last.min(1)), ("PROL_DROITE", '>', last, last.max(1) - 1)]
    {
        let [x, y] = points[end];
        let slope = (points[neighbour][1] - y) / (points[neighbour][0] - x);
        text = match top.word(keyword)?.as_str() {
            "CONSTANT" if !is_log[0] => continue,
            "CONSTANT" => format!("{y:?} if {variable} {beyond} {x:?} else {text}"),
            "LINEAIRE" => format!("{y:?} + {slope:?} * ({variable} - {x:?}) if {variable} {beyond} {x:?} else {text}"),
            // There is no value there, which is an error for the cell that needs one.
            _ => format!(
                "0 / 0 if {variable} {beyond} {:?} else {text}",
                if beyond == '<' { x - slack } else { x + slack }
            ),
        };
    }
    Formula::parse(&text).at(|| &top.place)
}

/// A FORMULE, with the constants that it is given put into its text.
fn formula(call: &Factor) -> Result<Formula> {
    let text = call.needs("VALE", Factor::text)?;
    let parameters = call.texts("NOM_PARA")?;
    ensure!(
        parameters.iter().all(|name| AXES.contains(&name.as_str())),
        "{}: expected a function of X, Y and Z alone",
        call.place
    );
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let mut filled = String::new();
    for stretch in text.split_inclusive(|c| !is_word(c)) {
        let word = stretch.trim_end_matches(|c| !is_word(c));
        let key = stretch.trim_end_matches(|c| !is_word(c)).to_uppercase();
        let is_variable = parameters.iter().any(|name| name == word);
        ensure!(
            call.names().filter(|name| *name == key).count() < 2,
            "{}: two constants are named `{word}`, in different case",
            call.place
        );
        let constant = if is_variable || word.is_empty() { None } else { call.real(&key)? };
        // Our formulas would take these for a variable or for Euler's number.
        let is_free = constant.is_none() && !is_variable && ["X", "Y", "Z", "INST", "E"].contains(&key.as_str());
        ensure!(!is_free, "{}: `{word}` is neither in NOM_PARA nor given as a keyword", call.place);
        filled += &constant.map_or(word.to_owned(), |value| format!("({value:?})"));
        filled += &stretch[word.len()..];
    }
    Formula::parse(&filled).at(|| &call.place)
}
