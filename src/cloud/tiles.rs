//! The part of a section that is nearest to each sub-point, in the coordinates of [`SubPoint`](crate::model::SubPoint).

use crate::model::{Beam, Element, Fibre, Section};

/// The part of the section round each sub-point: a stretch of a shell's thickness, or a polygon.
pub(crate) fn tiles(element: &Element) -> Vec<Vec<[f64; 2]>> {
    let around =
        |station: usize, last: usize| [(station as f64 - 0.5).max(0.0), (station as f64 + 0.5).min(last as f64)];
    match &element.section {
        Section::Shell(shell) => {
            let slices = shell.slices();
            let height = |rank: usize, level: f64| [slices[rank / 3].height(level), 0.0];
            (0..3 * shell.layers).map(|rank| around(rank % 3, 2).map(|level| height(rank, level)).to_vec()).collect()
        }
        Section::Pipe(pipe) => {
            let tile = |rank: usize| {
                let [inner, outer] = around(rank / (2 * pipe.sectors + 1), 2 * pipe.layers);
                let [first, last] = around(rank % (2 * pipe.sectors + 1), 2 * pipe.sectors);
                vec![
                    pipe.point(inner, last),
                    pipe.point(outer, last),
                    pipe.point(outer, first),
                    pipe.point(inner, first),
                ]
            };
            (0..element.sub_points.len()).map(tile).collect()
        }
        Section::Beam(beam) => beam.fibres().map(|fibre| fibre_tile(beam, fibre)).collect(),
        _ => Vec::new(),
    }
}

/// The fibre's cell in the section mesh, anticlockwise, or else a square of its area.
fn fibre_tile(beam: &Beam, fibre: &Fibre) -> Vec<[f64; 2]> {
    if let [a, b, c, ..] = fibre.outline[..] {
        let mut outline = fibre.outline.clone();
        if (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0]) {
            outline.reverse();
        }
        return outline;
    }
    let [y, z] = fibre.at;
    let gaps = beam.fibres().map(|other| (y - other.at[0]).abs().max((z - other.at[1]).abs()));
    let side = match fibre.area.is_nan() {
        true => gaps.filter(|gap| *gap > 0.0).reduce(f64::min).unwrap_or(0.0),
        false => fibre.area.sqrt(),
    };
    let half = side / 2.0;
    vec![[y - half, z - half], [y + half, z - half], [y + half, z + half], [y - half, z + half]]
}
