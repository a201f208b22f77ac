//! How a message names a setting, so that each face can spell it in its own way.
//!
//! The library writes `<<max_distance>>`, or `<<frame global>>` with a value. A program reads the name of the field
//! that it would set, in backquotes, and the command line shows its option.

/// Spells a setting and its value, which may be empty.
pub(crate) type Speller = fn(name: &str, value: &str) -> String;

/// The fields of the public structures, and the methods of `Study`, that messages speak of.
const NAMES: &str = "about angles ascii at average axes axisymmetric by case cells cloud components compress concept \
                     conditions conventions convert count decimal_comma derive describe digits discontinuous distance \
                     envelope evaluate extend family fibre_groups fields fill float32 format formulas frame from \
                     gmsh_version groups groups_from last_step layers levels linearise map_source map_target \
                     max_distance med_version merge_nodes mesh model model_text no_fields nodes on onto orient over \
                     points project resultant scale section_forces separator solid source_groups source_mesh \
                     source_on steps sub_points tensors times to top units variable wedge_order weights within zones";

pub(crate) fn as_in_library(name: &str, value: &str) -> String {
    let name = match name {
        "onto" => "on",
        "source_mesh" => "mesh",
        name => name,
    };
    if value.is_empty() { format!("`{name}`") } else { format!("`{name}` = {value}") }
}

/// Anything else between such marks is a user's text, and stays.
pub(crate) fn spell(message: &str, speller: Speller) -> String {
    let mut stretches = message.split("<<");
    let mut spelled = stretches.next().unwrap_or_default().to_owned();
    for stretch in stretches {
        let (marked, rest) = stretch.split_once(">>").unwrap_or_default();
        let (name, value) = marked.split_once(' ').unwrap_or((marked, ""));
        if NAMES.split(' ').any(|known| known == name) {
            spelled += &speller(name, value);
            spelled += rest;
        } else {
            spelled += "<<";
            spelled += stretch;
        }
    }
    spelled
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_spelled_and_other_marks_stay() {
        let message = "see <<frame global>> and <<axes>>, not <<G1>> or 1 << 2";
        assert_eq!(spell(message, as_in_library), "see `frame` = global and `axes`, not <<G1>> or 1 << 2");
    }
}
