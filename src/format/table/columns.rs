//! The columns of a table, and its rows batch by batch.

use crate::base::conventions::Conventions;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::report::Report;
use crate::cloud::Placer;
use crate::field::{Field, Location, Step};
use crate::mesh::{LabelStyle, Labels, Mesh, Names};

pub(crate) struct Table<'a> {
    pub placer: &'a Placer,
    /// A field without a name gives a table of coordinates, and may have no component.
    pub field: Field,
    /// Columns of text for each node, or each cell, of a CSV of points.
    pub labels: &'a [(String, Names)],
}

/// What a column holds, in the order of the table.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "parquet"), expect(dead_code, reason = "text prints a row's numbers in their order"))]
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
}

/// One batch of one step.
#[derive(Default)]
pub(super) struct Rows {
    pub positions: Vec<[f64; 3]>,
    pub values: Vec<f64>,
}

impl Table<'_> {
    pub(super) fn columns<'a>(&'a self) -> Vec<(String, Column<'a>)> {
        let field = &self.field;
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
            (
                component.name.as_str(),
                if field.is_integer || component.is_count { Column::Integer(k) } else { Column::Real(k) },
            )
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
    pub(super) fn stream<Buffer: Default>(
        &self,
        report: &Report,
        prepare: impl Fn(&Step, &[u32], &Rows, &mut Buffer) + Sync,
        mut consume: impl FnMut(&mut Buffer) -> Result<()> + Send,
    ) -> Result<()> {
        let progress = report.progress("table", self.field.steps.iter().map(|step| step.support.batches().len()).sum());
        for step in &self.field.steps {
            let reader = step.open()?;
            let support = &step.support;
            let fill = |(rows, buffer): &mut (Rows, Buffer), batch| {
                self.placer.positions(support, support.batch(batch), &mut rows.positions);
                reader.read_into(support.batch(batch), &mut rows.values)?;
                prepare(step, support.batch(batch), rows, buffer);
                Ok(())
            };
            parallel::in_order(support.batches().len(), fill, |(_, buffer), _| {
                consume(buffer).map(|()| progress.advance())
            })?;
        }
        Ok(())
    }

    /// Whether it mirrors code_aster 18.
    pub(super) fn is_newer(&self) -> bool {
        self.placer.model.conventions == Some(Conventions::V18)
    }

    /// `is_printed` is for IMPR_TABLE's layouts.
    pub(super) fn labeller(&self, is_printed: bool) -> Labeller<'_> {
        let mesh = &*self.placer.mesh;
        let style = |labels: &Labels, letter: char| {
            if !self.is_newer() {
                return LabelStyle::Name;
            }
            // Scripts read stored names in CSV and Parquet, so those stay where they cannot mislead.
            let must_go = match self.placer.model.keeps_names {
                true => labels.has_false_ranks(letter),
                false => labels.has_own_names(letter),
            };
            if is_printed || must_go { LabelStyle::Rank } else { LabelStyle::NameOrRank }
        };
        Labeller {
            mesh,
            is_on_nodes: self.field.location == Location::Nodes,
            cells: style(&mesh.cell_labels, 'M'),
            nodes: style(&mesh.node_labels, 'N'),
        }
    }
}

/// Writes the columns MAILLE and NOEUD.
pub(super) struct Labeller<'a> {
    mesh: &'a Mesh,
    is_on_nodes: bool,
    cells: LabelStyle,
    nodes: LabelStyle,
}

impl Labeller<'_> {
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
        matches!(self, Self::Label(_) | Self::Real(_) | Self::Integer(_))
    }

    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Cell | Self::Node | Self::Label(_))
    }

    pub(super) fn is_integer(self) -> bool {
        matches!(self, Self::Step | Self::Point | Self::SubPoint | Self::Integer(_))
    }
}
