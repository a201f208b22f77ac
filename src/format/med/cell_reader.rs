//! The connectivity of one MED geometry.

use super::geometry;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::parallel;
use crate::element::CellType;
use crate::format::hdf5::{Array, Group};
use crate::mesh::Cells;

const CELLS_PER_READ: usize = 1 << 13;

/// Appends the cells that `group` holds.
pub(super) fn read(group: &Group, kind: CellType, node_count: usize, cells: &mut Cells) -> Result<()> {
    ensure!(group.has("NOD") || !group.has("DES"), "{} lists faces and edges, expected nodes", group.path());
    let Some(array) = group.optional_array("NOD")?.filter(|array| array.len() > 0) else { return Ok(()) };
    if !kind.is_poly() {
        return cells.push_block(kind, read_block(&array, kind, node_count)?);
    }
    let mut nodes = Vec::new();
    for node in array.integers()? {
        nodes.push(index(&array, node, node_count)?);
    }
    if kind != CellType::Polyhedron {
        for polygon in cut(&nodes, &group.array("INN")?)? {
            cells.push(kind, polygon.iter().copied()).at(|| group.path())?;
        }
        return Ok(());
    }
    // Versions 2.x swap the names of the two indices. There are always more faces than cells.
    let mut indices = [group.array("IFN")?, group.array("INN")?];
    indices.sort_by_key(Array::len);
    let faces = cut(&nodes, &indices[1])?;
    for polyhedron in cut(&faces, &indices[0])? {
        cells.push_polyhedron(polyhedron.iter().map(|face| face.iter().copied())).at(|| group.path())?;
    }
    Ok(())
}

fn index(array: &Array, node: i64, node_count: usize) -> Result<u32> {
    ensure!((1..=node_count as i64).contains(&node), "{} has the node {node}, expected 1 to {node_count}", array.path);
    Ok(node as u32 - 1)
}

/// The nodes of each cell in turn, in code_aster's order.
pub(super) fn read_block(array: &Array, kind: CellType, node_count: usize) -> Result<Vec<u32>> {
    let size = kind.node_count();
    if !array.len().is_multiple_of(size) {
        bail!("{} has {} values, expected {size} for each {kind}", array.path, array.len());
    }
    let count = array.len() / size;
    let mut nodes = vec![0_u32; array.len()];
    parallel::each_of(nodes.chunks_mut(CELLS_PER_READ * size), |column: &mut Vec<i64>, batch, nodes| {
        column.resize(nodes.len() / size, 0);
        for (stored, &rank) in geometry::order(kind).iter().enumerate() {
            array.read_integers(stored * count + batch * CELLS_PER_READ, column)?;
            // Without a branch: a node out of range makes one of these differences negative.
            let signs = column
                .iter()
                .fold(0, |signs, &node| signs | node.wrapping_sub(1) | (node_count as i64).wrapping_sub(node));
            if signs < 0 {
                for &node in column.iter() {
                    index(array, node, node_count).map(drop)?;
                }
            }
            // A `for` loop takes more instructions here.
            nodes.chunks_exact_mut(size).zip(&*column).for_each(|(cell, &node)| cell[rank] = node as u32 - 1);
        }
        Ok(())
    })?;
    Ok(nodes)
}

/// Cuts `items` at the positions, from 1, that `index` lists.
fn cut<'a, T>(items: &'a [T], index: &Array) -> Result<Vec<&'a [T]>> {
    let stretch = |ends: &[i64]| {
        let position = |end: i64| usize::try_from(end).ok()?.checked_sub(1);
        let found = position(ends[0]).zip(position(ends[1])).and_then(|(start, end)| items.get(start..end));
        found.ok_or_else(|| {
            error!(
                "{} goes from {} to {}, expected it to rise from 1 to {}",
                index.path,
                ends[0],
                ends[1],
                items.len() + 1
            )
        })
    };
    index.integers()?.windows(2).map(stretch).collect()
}
