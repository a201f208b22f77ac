//! The loader: a Python file whose `load(model, cara)` gives code_aster a result of command variables.
//!
//! code_aster reads no value at sub-points from MED but stresses, strains and internal variables, and it runs a study
//! far from its files. So the file is `load.py`, followed by the data. `load.py` describes them.

mod layout;
mod writer;

pub(crate) use writer::{Load, write};
