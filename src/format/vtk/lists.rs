//! The nodes of cells as VTK lists them: end to end, and where each cell's end.

use crate::base::error::{Result, ensure, error};

#[derive(Default)]
pub(super) struct Lists {
    nodes: Vec<u32>,
    ends: Vec<u32>,
}

impl Lists {
    pub fn new(mut nodes: Vec<u32>, ends: Vec<u32>) -> Result<Self> {
        let mut start = 0;
        for &end in &ends {
            ensure!(
                (start..=nodes.len()).contains(&(end as usize)),
                "found {end}, expected it to rise up to {}",
                nodes.len()
            );
            start = end as usize;
        }
        nodes.truncate(start);
        Ok(Self { nodes, ends })
    }

    /// From the older form, in which each of `count` cells has its size and then its nodes.
    pub fn of_counted(mut numbers: Vec<u32>, count: usize) -> Result<Self> {
        let size = numbers.len();
        let mut ends = Vec::new();
        let mut next = 0;
        let mut kept = 0;
        for _ in 0..count {
            let length = *numbers.get(next).ok_or_else(|| error!("{size} numbers are too few for {count} cells"))?;
            let nodes = next + 1..next + 1 + length as usize;
            ensure!(nodes.end <= size, "a cell runs outside its {size} numbers");
            next = nodes.end;
            numbers.copy_within(nodes, kept);
            kept += length as usize;
            ends.push(kept as u32);
        }
        Self::new(numbers, ends)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.nodes[std::mem::replace(&mut start, end as usize)..end as usize])
    }

    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    pub fn into_nodes(mut self) -> Vec<u32> {
        self.nodes.shrink_to_fit();
        self.nodes
    }
}
