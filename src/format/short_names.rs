//! The names that code_aster gives to the groups of Gmsh and I-DEAS files: the first word, cut to 8 characters.

use std::collections::HashSet;

use crate::base::names::{self, Legal};
use crate::base::report::Report;

const LENGTH: usize = 8;
/// Where a name may stop short. Any other sign makes code_aster drop the group, or stop.
const BREAKS: &str = " -./,+%=!&*:;()";

fn is_of_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// `None` for a name that code_aster refuses.
pub(super) fn as_read(name: &str) -> Option<&str> {
    let length = name.chars().take(LENGTH).take_while(|&character| is_of_word(character)).count();
    let (word, rest) = name.split_at(length);
    let ends_well = length == LENGTH || rest.chars().next().is_none_or(|next| BREAKS.contains(next));
    (ends_well && word.starts_with(|first: char| first.is_ascii_alphabetic())).then_some(word)
}

/// Names of at most `bytes` that stay distinct in code_aster. Each is left whole if it can be, for other programs.
pub(super) fn fit(wanted: &[&str], bytes: usize, report: &Report) -> Vec<String> {
    // The names that are short already go first, so that no long one takes their place.
    let mut order: Vec<usize> = (0..wanted.len()).collect();
    order.sort_by_key(|&rank| as_read(wanted[rank]) != Some(wanted[rank]));

    let whole = Legal { bytes, character: |c| c == ' ' || c.is_ascii_graphic() && c != '"' };
    let mut taken = HashSet::new();
    let mut fitted = vec![String::new(); wanted.len()];
    let mut spoiled = Vec::new();
    for rank in order {
        let name = whole.cut(wanted[rank], bytes);
        let is_usable = as_read(&name).is_some_and(|short| !is_reserved(&name) && taken.insert(short.to_owned()));
        if is_usable {
            fitted[rank] = name;
        } else {
            spoiled.push(rank);
        }
    }
    let mut serial = 0;
    for rank in spoiled {
        let stem = stem_of(wanted[rank]);
        fitted[rank] = stem.clone();
        while !taken.insert(fitted[rank].clone()) {
            serial += 1;
            let suffix = format!("_{serial}");
            fitted[rank] = format!("{}{suffix}", &stem[..stem.len().min(LENGTH.saturating_sub(suffix.len()))]);
        }
    }

    let mut changes = Vec::new();
    for (wanted, fitted) in wanted.iter().zip(&fitted) {
        let short = as_read(fitted).unwrap_or(fitted);
        if short != *wanted {
            changes.push(format!("`{wanted}` as `{short}`"));
        }
    }
    if !changes.is_empty() {
        let changes = names::list(changes);
        report.warn(format!("code_aster takes one word of {LENGTH} characters, and will know the groups {changes}"));
    }
    fitted
}

/// code_aster keeps the first for itself, and renames the second.
fn is_reserved(name: &str) -> bool {
    name.starts_with("COUL_") || name.starts_with("PERMANENT GROUP")
}

/// A word that code_aster takes whole.
fn stem_of(name: &str) -> String {
    let may_open = name.starts_with(|first: char| first.is_ascii_alphabetic()) && !name.starts_with("COUL");
    let prefix = if may_open { "" } else { "G" };
    Legal { bytes: LENGTH, character: is_of_word }.cut(&format!("{prefix}{name}"), LENGTH)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_cut_as_code_aster_cuts_them() {
        let read = ["Top face", "a-b", "Fixed_Support", "abcdefgh#", "a#b", "1st", "été"].map(as_read);
        assert_eq!(read, [Some("Top"), Some("a"), Some("Fixed_Su"), Some("abcdefgh"), None, None, None]);
    }

    #[test]
    fn written_names_stay_distinct_once_cut() {
        let wanted = ["Support_1", "Support_2", "Top face", "Top", "1st", "COUL_1"];
        let fitted = fit(&wanted, 40, &Report::default());
        assert_eq!(fitted, ["Support_1", "Suppor_1", "Top_face", "Top", "G1st", "GCOUL_1"]);
    }
}
