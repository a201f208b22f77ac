//! The public library: a [`Study`], a [`Query`] about it, and the [`Results`].
//!
//! Each job has a file, which turns a query into a lazy chain of fields. `output` and `batch` then pull its rows.

mod api;
mod arrays;
mod batch;
mod cautions;
mod chain;
mod cloud;
mod columns;
mod convert;
mod diff;
mod evaluate;
mod for_file;
mod info;
mod input;
mod integrate;
mod line;
mod load_cells;
mod loader;
mod mend;
mod model_text;
mod modelling;
mod moves;
mod options;
mod output;
mod page;
mod plugin;
mod project;
mod projection;
mod query;
mod refine;
mod request;
mod results;
mod scope;
mod sheet;
mod style;
mod subject;
mod suggestion;
mod summary;
mod table;

pub use api::Study;
pub use batch::{Batch, Batches, Point};
pub use columns::ColumnBatches;
pub use diff::Difference;
pub use info::{FieldInfo, Info, LayoutInfo, MeshInfo, StepInfo};
pub use input::Input;
pub use line::Line;
pub use options::Options;
pub use plugin::write_paraview_plugin;
pub use projection::Projection;
pub use query::Query;
pub use results::Results;
pub use sheet::Sheet;
pub use style::Style;
pub use summary::Summary;
