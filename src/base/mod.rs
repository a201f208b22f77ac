//! What every other module needs: errors, reports, names, text and threads.

pub(crate) mod choice;
pub(crate) mod conventions;
pub(crate) mod conveyor;
pub(crate) mod error;
pub(crate) mod names;
pub(crate) mod parallel;
mod queue;
pub(crate) mod report;
pub(crate) mod setting;
pub(crate) mod temporary;
pub(crate) mod text;
