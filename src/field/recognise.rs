//! From the names of a field and of its components to its quantity. Nothing else reads meaning into those names.
//!
//! A tensor's terms share a prefix and end in two axes, written as letters or digits: `SIXY`, `ZX`, `S12`, `T21`.
//! A vector's components share a prefix and end in one axis: `DX`, `u_y`, or `D3` after a few well-known prefixes.

use super::bearer::Measure;
use super::component::{Component, Effort, Role, Term};
use super::quantity::{Axes, Quantity, Sense, TensorFacts, VectorFacts};
use super::variable::Variable;

/// The ways of writing the three axes.
const ALPHABETS: [[char; 3]; 4] = [['X', 'Y', 'Z'], ['x', 'y', 'z'], ['1', '2', '3'], ['0', '1', '2']];
/// code_aster's own, of which one component is enough to know them by.
const SOLVER_TENSORS: [(&str, Measure); 2] = [("SI", Measure::Stress), ("EP", Measure::Strain)];
const SOLVER_VECTORS: [&str; 3] = ["D", "DR", "FLU"];
/// CalculiX's and Abaqus's. Other numbered triples, such as X1 to X3, are seldom vectors.
const NUMBERED_VECTORS: [&str; 10] = ["", "D", "U", "UR", "A", "F", "RF", "RM", "CF", "HFL"];

const EFFORTS: [(Effort, &[&str]); 8] = [
    (Effort::Tension, &["N", "EPX"]),
    (Effort::Shear, &["VY", "VZ", "GAXY", "GAXZ"]),
    (Effort::Moment, &["MT", "MFY", "MFZ", "GAT", "KY", "KZ"]),
    (Effort::Warping, &["BX"]),
    (Effort::Membrane, &["NXX", "NYY", "NXY", "EYY", "EXY"]),
    (Effort::Stretch, &["EXX"]),
    (Effort::Bending, &["MXX", "MYY", "MXY", "QX", "QY", "KXX", "KYY", "KXY", "GAY"]),
    (Effort::Slide, &["GAX"]),
];
const INVARIANTS: [&str; 6] = ["VMIS_SG", "TRESCA", "TRSIG", "TRIAX", "INVA_2", "INVA_2SG"];

/// code_aster's RESULTAT and NOM_CHAM.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct SolverName<'a> {
    /// Empty unless the name joins the two as IMPR_RESU does.
    pub result: &'a str,
    /// Such as SIEF_ELGA, or else the whole name.
    pub symbol: &'a str,
}

impl<'a> SolverName<'a> {
    pub fn of(name: &'a str) -> Self {
        let whole = Self { result: "", symbol: name };
        let Some((result, symbol)) = name.split_at_checked(8) else { return whole };
        let symbol = symbol.trim_end_matches('_');
        // A table of several fields has their symbols with + between.
        let is_symbolic = symbol.split(['_', '+']).next().is_some_and(|word| word.len() == 4)
            && symbol.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || b"_+".contains(&byte));
        let is_known = contains_any(symbol, &["_EL", "_NO", "DEPL", "TEMP", "VITE", "ACCE"]);
        if is_symbolic && (result.ends_with('_') || is_known) {
            Self { result: result.trim_end_matches('_'), symbol }
        } else {
            whole
        }
    }
}

fn contains_any(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.contains(word))
}

fn column_of(components: &[Component], name: &str) -> Option<usize> {
    components.iter().position(|component| component.name == name)
}

/// Gives each component its role, and says what they are together.
pub(super) fn recognise(field_name: &str, components: &mut [Component]) -> Quantity {
    let upper_name = field_name.to_uppercase();
    for component in components.iter_mut() {
        component.role = own_role(&component.name);
    }
    // Beside a beam's curvatures, EPXX is the stretch of its axis.
    let has_curvatures = ["GAXY", "GAT", "KY", "KZ"].iter().any(|name| column_of(components, name).is_some());
    if has_curvatures && let Some(column) = column_of(components, "EPXX") {
        components[column].role = Role::Section(Effort::Tension);
    }

    let tensor = take_tensor(components);
    let vectors = take_vectors(&upper_name, components);
    take_variables(field_name, components);
    let measure = tensor.as_ref().map(|tensor| tensor.measure);
    let starts_with_vector = components.first().is_some_and(|first| matches!(first.role, Role::Axis { .. }));
    let is_force = contains_any(SolverName::of(field_name).symbol, &["FORC", "REAC"]);
    let is_place = |name: &str| name.ends_with("_SOUS_POINT") || name.ends_with("_NUME_ORDRE");
    Quantity {
        tensor,
        vectors,
        axes: if matches!(measure, Some(Measure::Stress | Measure::Strain)) { Axes::Element } else { Axes::Global },
        bearers: None,
        is_motion: starts_with_vector && !is_force && contains_any(&upper_name, &["DEPL", "VITE", "ACCE", "DISP"]),
        is_rate: !contains_any(&SolverName::of(field_name).symbol.to_uppercase(), &["DEPL", "DISP"]),
        is_envelope: components.iter().any(|component| is_place(&component.name)),
        is_with_stresses: measure == Some(Measure::Stress)
            || contains_any(field_name, &["SIEF_ELGA", "SIGM_ELGA", "VARI_ELGA"]),
        is_cut: false,
        is_vouched_for: false,
        is_sifted: false,
    }
}

/// The role that a name has by itself. A tensor or a vector may yet claim it, as CalculiX's strain does EXX.
fn own_role(name: &str) -> Role {
    if let Some((effort, _)) = EFFORTS.iter().find(|(_, names)| names.contains(&name)) {
        Role::Section(*effort)
    } else if ["_POINT", "_INST", "_NUME_ORDRE"].iter().any(|end| name.ends_with(end)) {
        Role::Place
    } else if name == "VMIS" {
        Role::VonMises
    } else if INVARIANTS.contains(&name) || name.starts_with("PRIN_") {
        Role::Invariant
    } else if name.strip_prefix('V').is_some_and(|rank| rank.parse::<u32>().is_ok()) {
        Role::Internal
    } else {
        Role::Plain
    }
}

/// A component's own name tells a command variable. A lone one may also go by its field's name, as in `HYDR_ELNO`.
fn take_variables(field_name: &str, components: &mut [Component]) {
    let symbol = SolverName::of(field_name).symbol;
    let stem = ["_NOEU", "_ELNO", "_ELGA", "_ELEM"].iter().find_map(|end| symbol.strip_suffix(end)).unwrap_or(symbol);
    let is_alone = components.len() == 1;
    let of_field = Variable::spelled(stem).filter(|_| is_alone);
    for component in components.iter_mut().filter(|component| component.role == Role::Plain) {
        let variable = match (Variable::spelled(&component.name), of_field) {
            // Older versions keep drying in the component TEMP.
            (Some(Variable::Temperature), Some(Variable::Drying)) => of_field,
            // The temperature of one face of a thermal shell is not that of its whole thickness.
            (None, _) if component.name.starts_with("TEMP_") => None,
            (None, None) if is_alone && component.name == "X1" => Some(Variable::Neutral),
            (own, _) => own.or(of_field),
        };
        component.role = variable.map_or(Role::Plain, Role::Variable);
    }
}

/// The first tensor among the components.
fn take_tensor(components: &mut [Component]) -> Option<TensorFacts> {
    for column in 0..components.len() {
        for alphabet in ALPHABETS {
            let name = &components[column].name;
            let Some(prefix) = name.strip_suffix(alphabet).and_then(|stem| stem.strip_suffix(alphabet)) else {
                continue;
            };
            let Some(tensor) = tensor_with(prefix, alphabet, components) else { continue };
            for term in &tensor.required {
                if let Some(column) = column_of(components, &tensor.names[term.index()]) {
                    components[column].role = Role::Term(*term);
                }
            }
            return Some(tensor);
        }
    }
    None
}

fn tensor_with(prefix: &str, alphabet: [char; 3], components: &[Component]) -> Option<TensorFacts> {
    let spell = |row: usize, column: usize| format!("{prefix}{}{}", alphabet[row], alphabet[column]);
    let is_stored = |name: &str| column_of(components, name).is_some();
    // V11 and X12 are among V1, V2... and X1, X2...
    let is_numbered = alphabet[0].is_ascii_digit();
    if is_numbered && (is_stored(&format!("{prefix}1")) || is_stored(&format!("{prefix}14"))) {
        return None;
    }

    let mut names: [String; 9] = std::array::from_fn(|index| spell(index / 3, index % 3));
    let mut is_full = false;
    for term in [Term::XY, Term::XZ, Term::YZ] {
        is_full |= is_stored(&names[term.index()]) && is_stored(&spell(term.column(), term.row()));
    }
    for term in [Term::XY, Term::XZ, Term::YZ] {
        let mirrored = spell(term.column(), term.row());
        if !is_full && is_stored(&mirrored) {
            names[term.index()] = mirrored;
        }
    }

    let solver_measure = SOLVER_TENSORS.iter().find(|(known, _)| *known == prefix && alphabet == ALPHABETS[0]);
    let measure = solver_measure.map_or(Measure::Other, |(_, measure)| *measure);
    let mut tensor = TensorFacts { measure, is_full, names, required: Vec::new(), assumed: Vec::new() };
    for &term in tensor.terms() {
        let column = column_of(components, &tensor.names[term.index()]);
        if column.is_some_and(|column| components[column].role != Role::Section(Effort::Tension)) {
            tensor.required.push(term);
        }
    }

    let has = |term: Term| tensor.required.contains(&term);
    // NXX, NYY and NXY are a shell's forces, but EXX, EYY and EZZ are a solid's strain.
    let is_of_sections = matches!(own_role(&tensor.names[0]), Role::Section(_)) && !has(Term::ZZ);
    let is_tensor = match measure {
        Measure::Other => has(Term::XX) && has(Term::YY) && !is_of_sections,
        _ => !tensor.required.is_empty(),
    };
    if measure == Measure::Other {
        tensor.require(if is_full { Term::ALL } else { Term::PLANE });
    }
    is_tensor.then_some(tensor)
}

fn take_vectors(upper_name: &str, components: &mut [Component]) -> Vec<VectorFacts> {
    let mut vectors = Vec::new();
    for column in 0..components.len() {
        for alphabet in ALPHABETS {
            let Some(prefix) = components[column].name.strip_suffix(alphabet) else { continue };
            let Some(vector) = vector_with(prefix, alphabet, upper_name, components) else { continue };
            for (axis, name) in vector.names.iter().enumerate() {
                if let Some(column) = column_of(components, name) {
                    components[column].role = Role::Axis { vector: vectors.len(), axis };
                }
            }
            vectors.push(vector);
        }
    }
    vectors
}

fn vector_with(prefix: &str, alphabet: [char; 3], upper_name: &str, components: &[Component]) -> Option<VectorFacts> {
    let names = alphabet.map(|axis| format!("{prefix}{axis}"));
    let roles = names.each_ref().map(|name| column_of(components, name).map(|column| components[column].role));
    let is_stored = roles.map(|role| role.is_some());
    let is_taken = |role: &Role| matches!(role, Role::Term(_) | Role::Axis { .. });
    // QX and QY are a shell's shear forces. VY is a beam's, unless there is a VX.
    let is_of_sections = matches!(roles[0], Some(Role::Section(_)));
    let is_row_of_tensor = prefix
        .strip_suffix(alphabet)
        .is_some_and(|stem| column_of(components, &format!("{stem}{0}{0}", alphabet[0])).is_some());
    if roles.iter().flatten().any(is_taken) || is_of_sections || is_row_of_tensor {
        return None;
    }

    let is_vector = if alphabet[0].is_ascii_digit() {
        // V1 to V3 are CalculiX's velocity, and code_aster's internal variables.
        let is_velocity = prefix == "V" && (upper_name == "V" || upper_name.contains("VELO"));
        let has_more = ['0', '3', '4']
            .iter()
            .any(|digit| !alphabet.contains(digit) && column_of(components, &format!("{prefix}{digit}")).is_some());
        (NUMBERED_VECTORS.contains(&prefix) || is_velocity) && is_stored[0] && is_stored[1] && !has_more
    } else {
        SOLVER_VECTORS.contains(&prefix) || is_stored[0] && is_stored[1]
    };
    let sense = match prefix {
        "D" | "U" => Sense::Translation,
        "DR" | "UR" => Sense::Rotation,
        "VECT_1_" | "VECT_2_" | "VECT_3_" => Sense::Principal,
        _ => Sense::Other,
    };
    // A plane element has X and Y, and turns about Z.
    let is_plane_rotation = sense == Sense::Rotation && is_stored == [false, false, true];
    let required = if is_plane_rotation { is_stored } else { [true, true, is_stored[2]] };
    is_vector.then_some(VectorFacts { sense, names, required })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A letter for each role: a term's index, `x` to `z` for an axis, `s` for a section's force, `-` for the rest.
    fn roles(field: &str, names: &str) -> String {
        let mut components: Vec<Component> = names.split(' ').map(Component::new).collect();
        recognise(field, &mut components);
        let letter = |component: &Component| match component.role {
            Role::Term(term) => char::from(b'0' + term.index() as u8),
            Role::Axis { axis, .. } => ALPHABETS[1][axis],
            Role::Section(_) => 's',
            _ => '-',
        };
        components.iter().map(letter).collect()
    }

    #[test]
    fn tensors_are_known_in_every_usual_spelling() {
        for (names, expected) in [
            ("SIXX SIYY SIZZ SIXY SIXZ SIYZ", "048125"),
            ("XX YY ZZ XY YZ ZX", "048152"),
            ("s_xx s_yy s_zz s_yx s_zy s_zx", "048152"),
            ("EXX EYY EZZ EXY EYZ EZX", "048152"),
            ("S11 S22 S33 S12 S13 S23", "048125"),
            ("T11 T12 T13 T21 T22 T23 T31 T32 T33", "012345678"),
            ("XX YX ZX XY YY ZY XZ YZ ZZ", "036147258"),
            ("SIYY", "4"),
            ("N VY SIXX NXX NYY NXY", "ss0sss"),
        ] {
            assert_eq!(roles("F", names), expected, "{names}");
        }
    }

    #[test]
    fn vectors_are_known_in_every_usual_spelling() {
        for (field, names, expected) in [
            ("DEPL", "DX DY DZ DRX DRY DRZ", "xyzxyz"),
            ("DEPL", "DX DY DRZ", "xyz"),
            ("DISP", "D1 D2 D3 ALL", "xyz-"),
            ("VELO", "V1 V2 V3", "xyz"),
            ("F", "u_x u_y u_z", "xyz"),
            ("F", "VX VY VZ", "xyz"),
            ("F", "0 1 2", "xyz"),
            ("F", "1 2 3", "xyz"),
        ] {
            assert_eq!(roles(field, names), expected, "{names}");
        }
    }

    #[test]
    fn command_variables_are_known_by_their_component_or_their_field() {
        for (field, name, expected) in [
            ("THER____TEMP", "TEMP", Some(Variable::Temperature)),
            ("Temperature", "C1", Some(Variable::Temperature)),
            ("THER____HYDR_ELNO", "V", Some(Variable::Hydration)),
            ("SECH", "TEMP", Some(Variable::Drying)),
            ("TEMP", "SECH", Some(Variable::Drying)),
            ("F", "X1", Some(Variable::Neutral)),
            ("THER____TEMP", "TEMP_SUP", None),
            ("TEMP_GRADIENT", "G", None),
            ("T", "T", None),
        ] {
            let mut components = [Component::new(name)];
            recognise(field, &mut components);
            assert_eq!(components[0].role, expected.map_or(Role::Plain, Role::Variable), "{field} {name}");
        }
    }

    #[test]
    fn lookalikes_are_neither() {
        let variables: Vec<String> = (1..=40).map(|rank| format!("V{rank}")).collect();
        assert_eq!(roles("VARI_ELGA", &variables.join(" ")), "-".repeat(40));
        for (names, expected) in [
            ("V1 V2 V3", "---"),
            ("X1 X2 X3", "---"),
            ("PRIN_1 PRIN_2 PRIN_3", "---"),
            ("F1 F2 F3 F4", "----"),
            ("NXX NYY NXY MXX MYY MXY QX QY", "ssssssss"),
            ("EXX EYY EXY KXX KYY KXY GAX GAY", "ssssssss"),
            ("EPXX GAXY GAXZ GAT KY KZ", "ssssss"),
        ] {
            assert_eq!(roles("F", names), expected, "{names}");
        }
    }
}
