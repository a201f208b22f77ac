//! The nodes and cells of a piece of a `.vti`, a `.vtr` or a `.vts`.

use nalgebra::Matrix3;

use super::numbers::triples;
use super::piece::Piece;
use super::xml_data::Decoder;
use crate::base::error::{Context, Result, ensure, error};
use crate::element::Vector;
use crate::format::xml::Element;

pub(super) fn read(dataset: &Element, part: &Element, decoder: &Decoder, piece: &mut Piece) -> Result<()> {
    let extent: [f64; 6] = part.numbers_in("Extent")?.ok_or_else(|| error!("<Piece> has no attribute Extent"))?;
    let lowest = Vector::new(extent[0], extent[2], extent[4]);
    let sizes: [usize; 3] = std::array::from_fn(|axis| (extent[2 * axis + 1] - lowest[axis] + 1.0) as usize);
    if sizes.contains(&0) {
        piece.add_points(Vec::new());
        return Ok(());
    }
    if dataset.is("StructuredGrid") {
        let points = decoder.values(part.child("Points")?.child("DataArray")?).at(|| "Points")?;
        return piece.add_grid(&piece.grid(sizes, points.len())?, triples(points));
    }

    let grid = piece.grid(sizes, 0)?;
    if dataset.is("RectilinearGrid") {
        let arrays = part.child("Coordinates")?.all("DataArray");
        let ticks: Vec<Vec<f64>> =
            arrays.map(|array| decoder.values(array)).collect::<Result<_>>().at(|| "Coordinates")?;
        let found: Vec<usize> = ticks.iter().map(Vec::len).collect();
        ensure!(found == sizes, "found {found:?} coordinates, expected {sizes:?}");
        return piece.add_grid(&grid, grid.nodes(|at| std::array::from_fn(|axis| ticks[axis][at[axis]])));
    }

    // x = origin + direction (spacing * index), where the index counts from 0, and not from the extent's start.
    let origin = Vector::from(dataset.numbers_in("Origin")?.unwrap_or([0.0; 3]));
    let spacing = Vector::from(dataset.numbers_in("Spacing")?.unwrap_or([1.0; 3]));
    let direction =
        dataset.numbers_in::<9>("Direction")?.map_or(Matrix3::identity(), |rows| Matrix3::from_row_slice(&rows));
    let position = |at: [usize; 3]| {
        let index = lowest + Vector::from(at.map(|step| step as f64));
        (origin + direction * spacing.component_mul(&index)).into()
    };
    piece.add_grid(&grid, grid.nodes(position))
}
