//! Structured grids, spelled out as nodes and cells.

use super::{Cells, MOST_ENTITIES};
use crate::base::error::{Result, ensure};
use crate::element::CellType;

/// How many nodes there are along each axis. The first axis varies fastest.
pub(crate) struct Grid([usize; 3]);

impl Grid {
    /// A few numbers describe a grid of any size, so the nodes are bounded by the size of the file.
    pub fn new(sizes: [usize; 3], file_bytes: usize) -> Result<Self> {
        let most = file_bytes.saturating_mul(8).saturating_add(10_000_000).min(MOST_ENTITIES / 8);
        let nodes = sizes.iter().try_fold(1_usize, |product, size| product.checked_mul(*size));
        ensure!(
            nodes.is_some_and(|nodes| (1..=most).contains(&nodes)),
            "the grid has {sizes:?} nodes, expected 1 to {most} in all"
        );
        Ok(Self(sizes))
    }

    pub fn node_count(&self) -> usize {
        self.0.iter().product()
    }

    pub fn nodes(&self, at: impl Fn([usize; 3]) -> [f64; 3]) -> Vec<[f64; 3]> {
        let [x, y, _] = self.0;
        (0..self.node_count()).map(|node| at([node % x, node / x % y, node / (x * y)])).collect()
    }

    /// `corners` gives the steps from a cell's lowest node to each of its nodes, in 2D and then in 3D.
    pub fn cells(&self, corners: ([[usize; 2]; 4], [[usize; 3]; 8])) -> Result<Cells> {
        let [x, y, z] = self.0;
        let strides: Vec<usize> =
            [1, x, x * y].into_iter().zip(self.0).filter(|(_, size)| *size > 1).map(|(stride, _)| stride).collect();
        let offset = |steps: &[usize]| steps.iter().zip(&strides).map(|(step, stride)| step * stride).sum();
        let (kind, offsets): (_, Vec<usize>) = match strides[..] {
            [] => (CellType::Poi1, vec![0]),
            [stride] => (CellType::Seg2, vec![0, stride]),
            [_, _] => (CellType::Quad4, corners.0.iter().map(|steps| offset(steps)).collect()),
            _ => (CellType::Hexa8, corners.1.iter().map(|steps| offset(steps)).collect()),
        };
        let along = |size: usize| 0..(size - 1).max(1);
        let lowest = along(z).flat_map(|k| along(y).flat_map(move |j| along(x).map(move |i| i + x * (j + y * k))));
        let mut cells = Cells::default();
        cells.push_block(
            kind,
            lowest.flat_map(|lowest| offsets.iter().map(move |offset| (lowest + offset) as u32)).collect(),
        )?;
        Ok(cells)
    }
}
