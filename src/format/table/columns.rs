//! The columns of a table, and its rows batch by batch.

use crate::base::conventions::Conventions;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::report::Report;
use crate::cloud::Placer;
use crate::field::{Field, Location, Reader, Step, is_blank};
use crate::mesh::{LabelStyle, Labels, Mesh, Names};

pub(crate) struct Table<'a> {
    pub placer: &'a Placer,
    /// A field without a name gives a table of coordinates, and may have no component.
    pub field: &'a Field,
    /// Columns of text for each node, or each cell, of a CSV of points.
    pub labels: &'a [(String, Names)],
}

/// What a column holds, in the order of the table.
#[derive(Clone, Copy)]
pub(super) enum Column<'a> {
    Constant(&'a str),
    Time,
    Step,
    Cell,
    Node,
    Point,
    SubPoint,
    Label(&'a Names),
    Coordinate(usize),
    Real(usize),
    Integer(usize),
    /// A component whose values stand for these texts.
    Coded(usize, &'a [String]),
}

/// One batch of one step.
#[derive(Default)]
pub(super) struct Rows {
    pub positions: Vec<[f64; 3]>,
    pub values: Vec<f64>,
    /// Whether each row failed a condition. Empty when there is no condition.
    pub failed: Vec<bool>,
}

impl Rows {
    #[inline]
    pub fn is_left_out(&self, row: usize) -> bool {
        self.failed.get(row) == Some(&true)
    }
}

/// The text that a value of a [`Column::Coded`] stands for.
pub(super) fn decode(legend: &[String], value: f64) -> &str {
    legend.get(value as usize).filter(|_| !value.is_nan()).map_or("", String::as_str)
}

impl Table<'_> {
    pub(super) fn columns<'a>(&'a self) -> Vec<(String, Column<'a>)> {
        let field = self.field;
        let name = field.solver_name();
        let origin = if field.name.is_empty() {
            vec![]
        } else if field.is_timeless() || field.steps.is_empty() {
            vec![("CHAM_GD", Column::Constant(&field.name))]
        } else {
            vec![
                ("RESULTAT", Column::Constant(name.result)),
                ("NOM_CHAM", Column::Constant(name.symbol)),
                ("INST", Column::Time),
                ("NUME_ORDRE", Column::Step),
            ]
        };
        let place = match field.location {
            Location::Nodes if field.has_sub_points() => {
                vec![("NOEUD", Column::Node), ("SOUS_POINT", Column::SubPoint)]
            }
            Location::Nodes => vec![("NOEUD", Column::Node)],
            Location::Cells => vec![("MAILLE", Column::Cell), ("SOUS_POINT", Column::SubPoint)],
            Location::CellNodes => {
                vec![("MAILLE", Column::Cell), ("NOEUD", Column::Node), ("SOUS_POINT", Column::SubPoint)]
            }
            Location::Points => {
                vec![("MAILLE", Column::Cell), ("POINT", Column::Point), ("SOUS_POINT", Column::SubPoint)]
            }
        };
        let labels = self
            .labels
            .iter()
            .map(|(name, values)| (if name.is_empty() { "LABEL" } else { name }, Column::Label(values)));
        let coordinates = ["COOR_X", "COOR_Y", "COOR_Z"].into_iter().zip((0..3).map(Column::Coordinate));
        let values = field.components.iter().enumerate().map(|(k, component)| {
            let column = match &component.legend {
                Some(legend) => Column::Coded(k, legend),
                None if field.is_integer || component.is_count => Column::Integer(k),
                None => Column::Real(k),
            };
            (component.name.as_str(), column)
        });
        let all: Vec<_> = origin.into_iter().chain(place).chain(labels).chain(coordinates).chain(values).collect();
        // A label or a component may bear the name of another column, which keeps it.
        let mut taken: std::collections::HashSet<String> =
            all.iter().filter(|(_, column)| !column.is_named_by_user()).map(|(name, _)| name.to_string()).collect();
        let distinct = |(name, column): (&str, Column<'a>)| {
            let mut name = name.to_owned();
            while column.is_named_by_user() && !taken.insert(name.clone()) {
                name.push('_');
            }
            (name, column)
        };
        all.into_iter().map(distinct).collect()
    }

    /// Computes batches on all cores, where `prepare` works on them too, and hands them to `consume` in order.
    pub(super) fn stream<Buffer: Default + Send>(
        &self,
        report: &Report,
        prepare: impl Fn(&Step, &[u32], &Rows, &mut Buffer) -> Result<()> + Sync,
        mut consume: impl FnMut(&mut Buffer) -> Result<()> + Send,
    ) -> Result<()> {
        let progress = report.progress("table", self.field.batch_count());
        for step in &self.field.steps {
            let reader = step.open()?;
            let support = &step.support;
            let fill = |(rows, buffer): &mut (Rows, Buffer), batch| {
                self.read(step, &reader, support.batch(batch), rows)?;
                prepare(step, support.batch(batch), rows, buffer)
            };
            parallel::in_order(support.batches().len(), fill, |(_, buffer), _| {
                consume(buffer)?;
                progress.advance()
            })?;
        }
        Ok(())
    }

    /// Whether it mirrors code_aster 18.
    pub(super) fn is_newer(&self) -> bool {
        self.placer.model.conventions == Some(Conventions::V18)
    }

    /// Fills `rows` with one batch of a step.
    pub(super) fn read(&self, step: &Step, reader: &Reader, entities: &[u32], rows: &mut Rows) -> Result<()> {
        self.placer.positions(&step.support, entities, &mut rows.positions);
        reader.read_into(entities, &mut rows.values)?;
        if self.field.quantity.is_sifted {
            rows.failed = rows.values.chunks_exact(step.width).map(is_blank).collect();
        }
        Ok(())
    }

    pub(super) fn labeller(&self, is_printed: bool) -> Labeller<'_> {
        Labeller { is_on_nodes: self.field.location == Location::Nodes, ..Labeller::new(self.placer, is_printed) }
    }

    /// Whether any text that it may hold is not ASCII.
    pub(super) fn has_accents(&self) -> bool {
        let mesh = &self.placer.mesh;
        let in_names = |names: Option<&Names>| names.is_some_and(|names| !names.iter().all(str::is_ascii));
        let in_column = |column: Column| match column {
            Column::Constant(text) => !text.is_ascii(),
            Column::Cell => in_names(mesh.cell_labels.names.as_ref()),
            Column::Node => in_names(mesh.node_labels.names.as_ref()),
            Column::Label(names) => in_names(Some(names)),
            Column::Coded(_, legend) => !legend.iter().all(|text| text.is_ascii()),
            _ => false,
        };
        self.columns().into_iter().any(|(name, column)| !name.is_ascii() || in_column(column))
    }
}

/// A cell or a node, as a table of text and as a program would have it.
#[derive(Clone)]
pub(crate) struct Named {
    pub name: String,
    pub number: u32,
}

/// Writes the columns MAILLE and NOEUD.
pub(crate) struct Labeller<'a> {
    mesh: &'a Mesh,
    is_on_nodes: bool,
    cells: LabelStyle,
    nodes: LabelStyle,
}

impl<'a> Labeller<'a> {
    /// `is_printed` is for IMPR_TABLE's layouts.
    pub fn new(placer: &'a Placer, is_printed: bool) -> Self {
        let Placer { mesh, model } = placer;
        let style = |labels: &Labels, letter: char| {
            if model.conventions != Some(Conventions::V18) {
                return LabelStyle::Name;
            }
            // Scripts read stored names in CSV and Parquet, so those stay where they cannot mislead.
            let must_go = if model.keeps_names { labels.has_false_ranks(letter) } else { labels.has_own_names(letter) };
            if is_printed || must_go { LabelStyle::Rank } else { LabelStyle::NameOrRank }
        };
        Self { mesh, is_on_nodes: true, cells: style(&mesh.cell_labels, 'M'), nodes: style(&mesh.node_labels, 'N') }
    }

    pub fn cell(&self, cell: u32) -> Named {
        let mut name = String::new();
        self.write_cell(cell, &mut name);
        Named { name, number: self.mesh.cell_labels.number(cell) }
    }

    pub fn node(&self, node: u32) -> Named {
        let mut name = String::new();
        self.mesh.node_labels.write(node, 'N', self.nodes, &mut name);
        Named { name, number: self.mesh.node_labels.number(node) }
    }

    pub(super) fn write_cell(&self, cell: u32, out: &mut String) {
        self.mesh.cell_labels.write(cell, 'M', self.cells, out);
    }

    /// `entity` is the node itself, or the cell whose node of rank `point` is meant.
    pub(super) fn write_node(&self, entity: u32, point: usize, out: &mut String) {
        let node = if self.is_on_nodes { entity } else { self.mesh.cells.nodes(entity)[point] };
        self.mesh.node_labels.write(node, 'N', self.nodes, out);
    }
}

impl Column<'_> {
    pub(super) fn is_named_by_user(self) -> bool {
        matches!(self, Self::Label(_) | Self::Real(_) | Self::Integer(_) | Self::Coded(..))
    }

    /// Whether it is among the numbers of [`Rows`].
    pub(super) fn is_stored(self) -> bool {
        matches!(self, Self::Coordinate(_) | Self::Real(_) | Self::Integer(_) | Self::Coded(..))
    }

    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Cell | Self::Node | Self::Label(_) | Self::Coded(..))
    }

    pub(super) fn is_integer(self) -> bool {
        matches!(self, Self::Step | Self::Point | Self::SubPoint | Self::Integer(_))
    }
}
