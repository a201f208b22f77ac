//! Results as numbers in memory, a batch at a time.

use crate::base::error::Result;
use crate::base::report::{Progress, Report};
use crate::cloud::Placer;
use crate::field::{Field, Location, Reader, is_blank};

/// One row of a result: a node, a cell, a Gauss point or a sub-point, at one step.
///
/// Numbers start at 1, as in code_aster, and are 0 where a table would have no such column.
///
/// ```
/// let study = souspoint::Study::open("fixtures/frame.rmed")?;
/// let mut most = 0;
/// study.for_each_point("SIEF_ELGA", |point| most = most.max(point.sub_point))?;
/// assert!(most > 1);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Point<'a> {
    /// NUME_ORDRE, or -1 for a field without steps.
    pub step: i64,
    /// INST.
    pub time: f64,
    /// The number of the cell.
    pub cell: usize,
    /// The number of the node.
    pub node: usize,
    /// POINT.
    pub point: usize,
    /// SOUS_POINT.
    pub sub_point: usize,
    /// X, Y and Z.
    pub position: [f64; 3],
    /// One for each component, and NaN where there is none.
    pub values: &'a [f64],
}

/// Some 16,000 rows of one step, as columns with the meanings of a [`Point`]'s fields.
///
/// ```
/// let study = souspoint::Study::open("fixtures/frame.rmed")?;
/// let batch = study.table(&souspoint::Query::of("DEPL")).batches()?.next().unwrap()?;
/// assert_eq!(batch.nodes[..3], [1, 2, 3]);
/// assert_eq!(batch.values.len(), batch.positions.len() * batch.width);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Batch {
    /// NUME_ORDRE, or -1 for a field without steps.
    pub step: i64,
    /// INST.
    pub time: f64,
    /// MAILLE.
    pub cells: Vec<u32>,
    /// NOEUD.
    pub nodes: Vec<u32>,
    /// POINT.
    pub points: Vec<u32>,
    /// SOUS_POINT.
    pub sub_points: Vec<u32>,
    /// COOR_X, COOR_Y and COOR_Z.
    pub positions: Vec<[f64; 3]>,
    /// Row after row, `width` to each.
    pub values: Vec<f64>,
    /// How many components there are.
    pub width: usize,
}

impl Batch {
    /// Takes the rows without a value out of the values and the positions, and says of each row whether it is kept.
    fn drop_blank_rows(&mut self) -> Vec<bool> {
        let is_kept: Vec<bool> = self.values.chunks_exact(self.width).map(|row| !is_blank(row)).collect();
        let mut of_rows = is_kept.iter();
        self.positions.retain(|_| of_rows.next() == Some(&true));
        self.values = self.values.chunks_exact(self.width).filter(|row| !is_blank(row)).flatten().copied().collect();
        is_kept
    }

    /// The batch row by row.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// let batch = study.table(&souspoint::Query::of("DEPL")).batches()?.next().unwrap()?;
    /// assert!(batch.rows().all(|row| row.position == study.nodes()[row.node - 1]));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Point<'_>> {
        (0..self.positions.len()).map(|row| Point {
            step: self.step,
            time: self.time,
            cell: self.cells[row] as usize,
            node: self.nodes[row] as usize,
            point: self.points[row] as usize,
            sub_point: self.sub_points[row] as usize,
            position: self.positions[row],
            values: &self.values[row * self.width..][..self.width],
        })
    }

    /// The values of one component, counted from 0. There are none beyond the last.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// let batch = study.table(&souspoint::Query::of("DEPL")).batches()?.next().unwrap()?;
    /// let dz: Vec<f64> = batch.column(2).collect();
    /// assert_eq!(dz.len(), study.nodes().len());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn column(&self, component: usize) -> impl Iterator<Item = f64> {
        self.rows().filter_map(move |row| row.values.get(component).copied())
    }
}

/// The batches of a result, each read when it is asked for. After an error there are no more.
///
/// ```
/// let study = souspoint::Study::open("fixtures/frame.rmed")?;
/// let mut rows = 0;
/// for batch in study.table(&souspoint::Query::of("SIEF_ELGA")).batches()? {
///     rows += batch?.rows().len();
/// }
/// assert!(rows > 1000);
/// # Ok::<(), souspoint::Error>(())
/// ```
pub struct Batches {
    field: Field,
    placer: Placer,
    report: Report,
    progress: Progress,
    /// The step and the batch that come next.
    step: usize,
    batch: usize,
    reader: Option<Reader>,
}

impl Batches {
    pub(super) fn new(field: Field, placer: &Placer, report: &Report) -> Self {
        let progress = report.progress("reading", field.batch_count());
        Self { field, placer: placer.clone(), report: report.clone(), progress, step: 0, batch: 0, reader: None }
    }

    /// The names of the values in each row, with those that the query adds.
    ///
    /// ```
    /// let mut query = souspoint::Query::of("SIEF_ELGA");
    /// query.weights = true;
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// assert_eq!(study.table(&query).batches()?.components()[..2], ["W", "SIXX"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn components(&self) -> Vec<&str> {
        self.field.component_names()
    }

    /// The texts that the values of a component stand for, counted from 0. Those that `describe` adds have them.
    ///
    /// ```
    /// let mut query = souspoint::Query::of("SIEF_ELGA");
    /// query.groups = vec!["VAULT".into()];
    /// query.describe = true;
    /// let mut batches = souspoint::Study::open("fixtures/frame.rmed")?.table(&query).batches()?;
    /// let group = batches.next().unwrap()?.values[0];
    /// assert_eq!(batches.legend(0).unwrap()[group as usize], "VAULT");
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn legend(&self, component: usize) -> Option<&[String]> {
        self.field.components.get(component)?.legend.as_deref()
    }

    fn read(&mut self) -> Result<Batch> {
        let step = &self.field.steps[self.step];
        let reader = match &mut self.reader {
            Some(reader) => reader,
            closed => closed.insert(step.open()?),
        };
        let entities = step.support.batch(self.batch);
        let number = if self.field.is_timeless() { step.stamp.number } else { step.stamp.order() };
        let mut batch = Batch { step: number, time: step.stamp.time, width: step.width, ..Batch::default() };
        self.placer.positions(&step.support, entities, &mut batch.positions);
        reader.read_into(entities, &mut batch.values)?;

        let mesh = &self.placer.mesh;
        let location = step.support.location;
        let is_sifted = self.field.quantity.is_sifted;
        let mut is_kept = if is_sifted { batch.drop_blank_rows() } else { Vec::new() }.into_iter();
        for (entity, layout) in step.support.layouts(entities) {
            for label in layout.labels().filter(|_| is_kept.next().unwrap_or(true)) {
                let node = match location {
                    Location::Nodes => Some(entity),
                    Location::CellNodes => Some(mesh.cells.nodes(entity)[label.point]),
                    Location::Cells | Location::Points => None,
                };
                let is_in_cell = location != Location::Nodes;
                batch.cells.push(if is_in_cell { mesh.cell_labels.number(entity) } else { 0 });
                batch.nodes.push(node.map_or(0, |node| mesh.node_labels.number(node)));
                batch.points.push(if location == Location::Points { label.point as u32 + 1 } else { 0 });
                batch.sub_points.push(if is_in_cell || layout.sub_points > 1 { label.sub_point as u32 + 1 } else { 0 });
            }
        }
        Ok(batch)
    }

    fn advance(&mut self) -> Option<Result<Batch>> {
        while self.batch == self.field.steps.get(self.step)?.support.batches().len() {
            self.step += 1;
            self.batch = 0;
            self.reader = None;
        }
        let batch = self.progress.advance().and_then(|()| self.read());
        self.batch += 1;
        if batch.is_err() {
            self.step = self.field.steps.len();
        }
        Some(self.report.flushed(batch))
    }
}

impl Iterator for Batches {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Result<Batch>> {
        // A condition may leave a batch no row.
        std::iter::from_fn(|| self.advance())
            .find(|batch| !batch.as_ref().is_ok_and(|batch| batch.positions.is_empty()))
    }
}
