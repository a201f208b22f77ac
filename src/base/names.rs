//! Finding a name that a user typed, listing names in messages, and fitting names to a format.

use std::collections::HashSet;

use crate::base::error::{Error, Result, error};
use crate::base::report::Report;

/// The position of `wanted` among `known`. Other letter case is accepted when only one name fits.
pub(crate) fn find(what: &str, wanted: &str, known: &[&str], report: &Report) -> Result<usize> {
    if let Some(position) = known.iter().position(|name| *name == wanted) {
        return Ok(position);
    }
    let folded = wanted.trim().to_lowercase();
    let mut alike = (0..known.len()).filter(|&i| known[i].to_lowercase() == folded);
    match (alike.next(), alike.next()) {
        (Some(position), None) => {
            report.warn(format!("{what} `{wanted}` is taken to mean `{}`", known[position]));
            Ok(position)
        }
        _ => Err(unknown(what, wanted, known)),
    }
}

/// The error for a name that is not among `known`, with the near matches.
pub(crate) fn unknown(what: &str, wanted: &str, known: &[&str]) -> Error {
    let folded: String = wanted.to_lowercase().chars().take(100).collect();
    let likeness = |name: &str| {
        let name: Vec<char> = name.trim_end_matches('_').to_lowercase().chars().take(100).collect();
        // A field is often named by its end alone.
        let end = &name[name.len().saturating_sub(folded.chars().count())..];
        let score = |text: &[char]| strsim::normalized_damerau_levenshtein(&folded, &String::from_iter(text));
        score(&name).max(0.9 * score(end))
    };
    let mut near: Vec<(f64, &str)> = known.iter().map(|name| (likeness(name), *name)).collect();
    near.retain(|(score, _)| *score >= 0.5);
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    near.dedup_by_key(|(_, name)| *name);
    let wanted = excerpt(wanted);
    if known.is_empty() {
        error!(NotFound: "no {what} `{wanted}`: there is none at all")
    } else if near.is_empty() {
        error!(NotFound: "no {what} `{wanted}`; expected one of {}", list(known))
    } else {
        error!(NotFound: "no {what} `{wanted}`; did you mean {}?", list(near.iter().take(5).map(|(_, name)| name)))
    }
}

/// Names for a message, cut short when there are many.
pub(crate) fn list(names: impl IntoIterator<Item = impl ToString>) -> String {
    const SHOWN: usize = 20;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| name.to_string()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The start of a piece of input, for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// "1 cell", "2 cells".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// What a format allows in a name.
#[derive(Clone, Copy)]
pub(crate) struct Legal {
    pub bytes: usize,
    pub character: fn(char) -> bool,
}

impl Legal {
    /// Legal, distinct names. A name that is legal already is never changed to make room for another.
    pub fn fit(&self, what: &str, names: &[impl AsRef<str>], report: &Report) -> Vec<String> {
        let mut fitted: Vec<String> = names.iter().map(|name| self.cut(name.as_ref(), self.bytes)).collect();
        let mut taken = HashSet::new();
        let changed: Vec<usize> =
            (0..names.len()).filter(|&i| fitted[i] != names[i].as_ref() || !taken.insert(fitted[i].clone())).collect();
        let mut serial = 0;
        for &i in &changed {
            while !taken.insert(fitted[i].clone()) {
                serial += 1;
                let suffix = format!("_{serial}");
                fitted[i] = self.cut(names[i].as_ref(), self.bytes.saturating_sub(suffix.len())) + &suffix;
            }
        }
        if !changed.is_empty() {
            let changes = changed.iter().map(|&i| format!("`{}` to `{}`", names[i].as_ref(), fitted[i]));
            report.warn(format!("{what} names were changed to fit the output: {}", list(changes)));
        }
        fitted
    }

    pub fn cut(&self, name: &str, bytes: usize) -> String {
        let mut legal: String = name.chars().map(|c| if (self.character)(c) { c } else { '_' }).collect();
        legal.truncate(legal.floor_char_boundary(bytes));
        legal.truncate(legal.trim_end().len());
        if legal.is_empty() || legal == "." { "_".to_owned() } else { legal }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_matches_are_listed() {
        let message = unknown("field", "SIEF_ELG", &["RESU____DEPL", "RESU____SIEF_ELGA"]).to_string();
        assert_eq!(message, "no field `SIEF_ELG`; did you mean RESU____SIEF_ELGA?");
    }

    #[test]
    fn letter_case_decides_only_between_rivals() {
        let report = Report::default();
        assert_eq!(find("group", "slab", &["BEAM", "SLAB"], &report).unwrap(), 1);
        assert!(find("group", "slab", &["Slab", "SLAB"], &report).is_err());
    }

    #[test]
    fn shortened_names_stay_distinct_and_spare_the_legal_ones() {
        let legal = Legal { bytes: 4, character: |c| c != ' ' };
        let fitted = legal.fit("group", &["ABCDE", "ABCD", "ABCDF", "é é"], &Report::default());
        assert_eq!(fitted, ["AB_1", "ABCD", "AB_2", "é_"]);
    }
}
