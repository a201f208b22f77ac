//! A page in three stages: its cells and their drawings, which decide its size; its extremes; and its text.

use std::sync::Arc;

use serde::Serialize;

use super::contents::{Contents, Heading};
use super::drawing::Drawing;
use super::html;
use super::manifest::{DrawingData, MeshData, NodeGroups};
use super::pack::Pack;
use super::scene::Scene;
use super::size::Sizer;
use super::values::FieldData;
use crate::base::error::{Error, Result};
use crate::base::names;
use crate::base::report::Report;
use crate::cloud::Placer;
use crate::field::{Field, Location, Support};
use crate::post::extremes::{self, Extremes, Range};

pub(crate) struct Page {
    contents: Contents,
    /// For each field, the support that holds all its steps.
    supports: Vec<Arc<Support>>,
    pub(super) scene: Scene,
    pub(super) drawings: Vec<Drawing>,
    drawing_of_field: Vec<usize>,
    node_groups: NodeGroups,
    /// For each field that is listed.
    extremes: Vec<Extremes>,
    report: Report,
}

/// All that the script is told. See `page/types.js`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Manifest<'a> {
    title: &'a str,
    /// The size of the study's mesh, and what was chosen.
    about: Vec<String>,
    version: &'static str,
    warnings: Vec<String>,
    mesh: MeshData<'a>,
    drawings: Vec<DrawingData<'a>>,
    fields: Vec<FieldData<'a>>,
    first: usize,
}

impl Page {
    /// Fails if it would be too large, before any value is read.
    pub fn plan(placer: &Placer, contents: Contents, report: &Report) -> Result<Self> {
        let supports: Vec<_> =
            contents.fields.iter().map(|shown| shown.field.whole_support()).collect::<Result<_>>()?;
        let listed = supports.iter().zip(&contents.fields).filter(|(_, shown)| shown.is_listed);
        let listed: Vec<&Support> = listed.map(|(support, _)| &**support).collect();
        let scene = Scene::new(placer, &contents, &listed)?;
        let mut page = Self {
            node_groups: NodeGroups::new(&placer.mesh, listed.iter().any(|one| one.location == Location::Nodes)),
            contents,
            supports,
            scene,
            drawings: Vec::new(),
            drawing_of_field: Vec::new(),
            extremes: Vec::new(),
            report: report.clone(),
        };
        page.draw()?;
        Ok(page)
    }

    fn draw(&mut self) -> Result<()> {
        let Self { contents, supports, scene, drawings, drawing_of_field, .. } = self;
        drawings.clear();
        drawing_of_field.clear();
        for (shown, support) in contents.fields.iter().zip(supports) {
            let is_sifted = shown.field.quantity.is_sifted;
            let found = drawings.iter().position(|drawing| drawing.suits(scene, support, is_sifted));
            drawing_of_field.push(found.unwrap_or(drawings.len()));
            if found.is_none() {
                drawings.push(Drawing::new(scene, support, is_sifted));
            }
        }
        if drawings.is_empty() {
            drawings.push(Drawing::new(scene, &Support::new(Location::Cells, Vec::new()), false));
        }
        Sizer { scene, contents, drawings, drawing_of_field }.check()
    }

    /// With the summary that `find` gives of each field, and with the inner cells that hold an extreme.
    pub fn with_extremes(mut self, find: impl Fn(&Field) -> Result<Extremes>) -> Result<Self> {
        let mut cells = Vec::new();
        let mut nodes = Vec::new();
        for shown in self.contents.fields.iter().filter(|shown| shown.is_listed) {
            let found = find(&shown.field)?;
            let wanted = if shown.field.location == Location::Nodes { &mut nodes } else { &mut cells };
            let ranges = found.groups.iter().flat_map(|group| &group.ranges).chain(&found.whole);
            wanted.extend(ranges.flat_map(Range::picks).map(|pick| pick.entity));
            wanted.extend(self.extremes_of_each_step(&shown.field)?);
            self.extremes.push(found);
        }
        if self.scene.take_in(&cells, &nodes) {
            self.draw()?;
        }
        Ok(self)
    }

    /// Where they are, in each family. With those, the page's range is the field's whatever it shows.
    fn extremes_of_each_step(&self, field: &Field) -> Result<Vec<u32>> {
        let mut entities = Vec::new();
        if self.scene.inner.is_empty() {
            return Ok(entities);
        }
        let is_on_nodes = field.location == Location::Nodes;
        let families = if is_on_nodes { &self.node_groups.families } else { &self.scene.families };
        for step in &field.steps {
            let alone = field.with(field.components.clone(), vec![step.clone()]);
            entities.extend(extremes::by_family(&alone, families, &self.report)?.picks().map(|pick| pick.entity));
        }
        Ok(entities)
    }

    pub fn to_html(&self, heading: Heading) -> Result<String> {
        let Self { contents, scene, report, .. } = self;
        let mut pack = Pack::default();
        let mut fields = Vec::new();
        for (rank, shown) in contents.fields.iter().enumerate() {
            let drawing = self.drawing_of_field[rank];
            let mut data = FieldData::new(shown, &contents.fields, drawing);
            data.add_values(&shown.field, &self.drawings[drawing].support, &mut pack, report)?;
            if let Some(extremes) = self.extremes.get(rank) {
                data.add_extremes(extremes, scene.entities(shown.field.location));
            }
            fields.push(data);
        }
        let sizes = [names::count(scene.placer.mesh.nodes.len(), "node"), names::count(scene.own_cells, "cell")];
        let manifest = Manifest {
            title: &heading.title,
            about: [sizes.join(", ")].into_iter().chain(heading.choices).collect(),
            version: env!("CARGO_PKG_VERSION"),
            mesh: MeshData::new(scene, &self.node_groups, &mut pack),
            drawings: self.drawings.iter().map(|drawing| DrawingData::new(scene, drawing, &mut pack)).collect(),
            fields,
            first: contents.first,
            // Reading the values may have given more.
            warnings: report.flushed(report).all_warnings(),
        };
        html::write(&heading.title, serde_json::to_vec(&manifest).map_err(Error::invalid)?, &pack.into_texts()?)
    }
}
