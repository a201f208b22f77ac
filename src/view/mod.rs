//! One HTML file that shows fields on their structure.
//!
//! A page holds a mesh, and not its triangles. Cells that are alike share a *form*: the facets of one reference cell,
//! each with the point and the sub-point whose value colours it. The script puts a form on each cell.
//!
//! ```text
//! scene      the cells that can be seen    <- sections, neighbours
//! drawing    a form for each of them       <- form <- profile
//! manifest   all that, and the values      -> pack -> html
//! ```
//!
//! `page/types.js` describes what the script is given. There, cells and nodes are counted among those of the page.

mod contents;
mod drawing;
mod form;
mod html;
mod manifest;
mod neighbours;
mod outline;
mod pack;
mod plan;
mod profile;
mod scene;
mod sections;
mod size;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use contents::{Contents, Heading, Shown, Timetable};
pub(crate) use plan::Page;
