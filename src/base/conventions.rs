//! What differs between versions of code_aster.

use crate::base::choice::choices;

/// Which code_aster to mirror where a file does not say.
///
/// ```
/// assert_eq!("V18".parse::<souspoint::Conventions>()?, souspoint::Conventions::V18);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conventions {
    /// Names such as M12 and N12; three points on a SEG3 pipe.
    #[default]
    V15,
    /// Ranks for names; two points on a SEG3 pipe.
    V18,
}

choices!(Conventions, "conventions", { V15 = "v15", V18 = "v18" });

impl Conventions {
    /// `None` for versions 16 and 17, since it is not known when each convention changed.
    pub(crate) fn of_version(major: u32) -> Option<Self> {
        match major {
            ..=15 => Some(Self::V15),
            16 | 17 => None,
            18.. => Some(Self::V18),
        }
    }
}
