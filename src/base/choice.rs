//! Enumerations that users choose among by name.

/// Gives an enumeration its names, with any aliases after each, and with them `Display` and `FromStr`.
macro_rules! choices {
    ($type:ident, $what:literal, { $($variant:ident = $name:literal $(| $alias:literal)*),* $(,)? }) => {
        impl $type {
            /// Each variant with its name, and then its aliases.
            pub(crate) const SPELLINGS: &[(Self, &[&str])] = &[$((Self::$variant, &[$name $(, $alias)*])),*];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),*
                }
            }

            /// The variant that has this name or alias, in any letter case.
            pub(crate) fn spelled(text: &str) -> Option<Self> {
                let is_it = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
                Self::SPELLINGS.iter().find(|(_, names)| is_it(names)).map(|(variant, _)| *variant)
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::base::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                Self::spelled(text).ok_or_else(|| $crate::base::names::unknown($what, text, &[$($name),*]))
            }
        }
    };
}

pub(crate) use choices;
