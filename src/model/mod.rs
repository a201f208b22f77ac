//! Modelisations and sections: which element stands on each cell, and how it is turned.

mod assign;
mod axes;
mod bend;
mod catalogue;
mod dataset;
mod element;
mod evidence;
mod fibres;
mod intake;
mod interpret;
mod modelisation;
mod pipe_line;
mod points;
#[cfg(feature = "comm")]
mod rivals;
mod section;
mod station;
mod stored;
mod whole;

pub(crate) use assign::{Entry, check_cells};
pub(crate) use axes::Trihedron;
pub(crate) use bend::Bend;
pub(crate) use catalogue::Nature;
pub(crate) use dataset::{Dataset, MedOrigin};
pub(crate) use element::Element;
pub(crate) use fibres::{Fibre, FibreGroup};
pub(crate) use intake::{Form, Obstacles};
pub(crate) use interpret::interpret;
pub(crate) use modelisation::Modelisation;
pub(crate) use points::{Basis, CellPoints};
pub(crate) use section::{Beam, Gap, Grid, Orientation, Pipe, Section, Shell, SubPoint, direction_of, transverse_of};
pub(crate) use station::{Placed, Station, beam_axes};
pub(crate) use stored::Authority;

pub(crate) use whole::{Generatrix, Model};
