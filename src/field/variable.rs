//! The command variables that code_aster takes at sub-points.

use crate::base::choice::choices;

/// NOM_VARC: what a field stands for in AFFE_VARC.
///
/// ```
/// assert_eq!("SECH".parse::<souspoint::Variable>()?, souspoint::Variable::Drying);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variable {
    /// TEMP.
    Temperature,
    /// HYDR.
    Hydration,
    /// SECH.
    Drying,
    /// Any of NEUT1, NEUT2 and NEUT3, which have one form.
    Neutral,
}

choices!(Variable, "command variable", {
    Temperature = "TEMP" | "TEMPERATURE",
    Hydration = "HYDR",
    Drying = "SECH",
    Neutral = "NEUT" | "NEUT1" | "NEUT2" | "NEUT3",
});
