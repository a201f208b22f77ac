//! The study's meshes, as each command sees them.
//!
//! A [`Stage`] is a mesh with its groups at one moment. `replay` gets there from the files that the study reads, by
//! applying `create`, `modify` and `define`. Where the input is a result, it has been through all that already, and
//! `recall` goes back from it. `role` tells which it is.

mod create;
mod define;
mod groups;
mod history;
mod modify;
mod naming;
mod paths;
mod recall;
mod regions;
mod replay;
mod role;
mod stage;
mod timeline;

pub(super) use groups::Kind;
pub(super) use history::Change;
pub(super) use naming::Naming;
pub(super) use replay::section_mesh;
pub(super) use stage::Stage;
pub(super) use timeline::Timeline;
