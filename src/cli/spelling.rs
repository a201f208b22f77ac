//! The library's settings and choices, as the command line spells and explains them.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::{
    Average, Axis, Case, Conventions, Extrapolation, Extreme, Frame, GmshVersion, Invariant, Level, Location,
    MedVersion, Over, TableFormat, Variable, WedgeOrder,
};

/// The option, or the subcommand, that stands for a setting in a message.
pub(super) fn option(setting: &str, value: &str) -> String {
    let name = match setting {
        "cloud" | "convert" | "project" => return format!("`souspoint {setting}`"),
        "evaluate" => return "`souspoint eval`".to_owned(),
        "last_step" => return "--step last".to_owned(),
        "source_on" => "on",
        "within" => "box",
        "formulas" => "set",
        "conditions" => "where",
        "count" => "points",
        "model" if !value.is_empty() => return format!("--model {}", for_shell(value)),
        "model_text" => return "`souspoint model`".to_owned(),
        "angles" | "cells" | "components" | "fibre_groups" | "fields" | "groups" | "layers" | "levels" | "nodes"
        | "points" | "source_groups" | "steps" | "sub_points" | "tensors" | "times" | "units" | "zones" => {
            setting.trim_end_matches('s')
        }
        _ => setting,
    };
    format!("--{} {value}", name.replace('_', "-")).trim_end().to_owned()
}

/// A path as a shell must be given it.
fn for_shell(path: &str) -> String {
    let is_plain = path.chars().all(|c| c.is_alphanumeric() || "/._-+:".contains(c) || c == std::path::MAIN_SEPARATOR);
    if is_plain { path.to_owned() } else { format!("'{}'", path.replace('\'', r"'\''")) }
}

/// Offers the variants that are listed, under the library's names, each with its help.
macro_rules! offer {
    ($($type:ident { $($variant:ident $(: $help:literal)?),* $(,)? })*) => {$(
        #[doc(hidden)]
        impl ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                let (_, names) = Self::SPELLINGS.iter().find(|(variant, _)| variant == self)?;
                let value = PossibleValue::new(names[0]).aliases(names[1..].iter().copied());
                Some(match self {
                    $(Self::$variant => value$(.help($help))?),*
                })
            }
        }
    )*};
}

offer! {
    Average {
        Tensor: "The cells' tensors, whose mean gives the invariants",
        Invariants: "The cells' invariants, as in SIEQ_NOEU",
    }
    Axis { X, Y, Z }
    Case {
        Volumes: "Volumes",
        Plane: "Surfaces in the plane of X and Y; Z is ignored",
        Surfaces: "Surfaces in space",
        Lines: "Lines",
        Points: "Point cells: the nearest gives its value",
    }
    Conventions {
        V15: "Names such as M12 and N12; three points on a SEG3 pipe",
        V18: "Ranks for names; two points on a SEG3 pipe",
    }
    Extrapolation { Constant: "The first or last step", Linear: "The line through the first two or last two steps" }
    Extreme { Max: "The highest value", Min: "The lowest value", Abs: "The value of largest magnitude, with its sign" }
    Frame { Local: "As the file has them: local in shells, grids, fibres and pipes", Global: "Along X, Y and Z" }
    GmshVersion { V22: "The one that code_aster reads", V41: "Gmsh's own" }
    Invariant {
        VonMises: "VMIS of a stress, INVA_2 of a strain",
        Tresca: "TRESCA: the largest principal value less the smallest",
        Principal: "PRIN_1 to PRIN_3, ascending",
        Trace: "TRACE",
        Magnitude: "NORME of a vector",
        PrincipalAxes: "VECT_1_X to VECT_3_Z, the directions of PRIN_1 to PRIN_3",
    }
    Level { Bottom: "INF: the -n side of a shell's layer, the inside of a pipe's", Middle: "MOY", Top: "SUP" }
    Location {
        Nodes: "At nodes (NOEU)",
        Cells: "One value per cell (ELEM)",
        CellNodes: "At the nodes of each cell (ELNO)",
        Points: "At Gauss points and their sub-points (ELGA)",
    }
    MedVersion { V30, V33, V40 }
    Over { SubPoints: "One row per Gauss point", Cell: "One row per cell", Time: "One step" }
    TableFormat {
        Csv: "One header line, and reals that read back exactly",
        Tableau: "IMPR_TABLE's TABLEAU: a title, and padded columns",
        Aster: "IMPR_TABLE's ASTER, which LIRE_TABLE reads: also a line of types",
    }
    Variable { Temperature: "Temperature", Hydration: "Hydration", Drying: "Drying", Neutral: "NEUT1, NEUT2 or NEUT3" }
    WedgeOrder { Newer: "VTK 9.7 and later", Older: "VTK 9.6 and earlier, as in ParaView 5" }
}
