//! Temperatures from another solver's arrays, carried onto the sub-points of a structure and written as a
//! loader for AFFE_VARC.
//!
//! ```text
//! cargo run --example fire -- fixtures/frame.mail fixtures/frame.toml target/fire.py
//! ```

use std::error::Error;

use souspoint::{CellType, Event, Location, Projection, Query, Report, Study};

/// How many layers of gas stand for the room.
const LAYERS: u32 = 20;

/// ISO 834's curve at the ceiling, falling to 20 degrees at the floor. `height` runs from 0 to 1.
fn gas_temperature(height: f64, minutes: f64) -> f64 {
    20.0 + height * height * 345.0 * (8.0 * minutes + 1.0).log10()
}

/// A box between two corners, cut into level slices.
fn room([low, high]: [[f64; 3]; 2], report: &Report) -> souspoint::Result<Study> {
    let mut nodes = Vec::new();
    for level in 0..=LAYERS {
        let z = low[2] + (high[2] - low[2]) * f64::from(level) / f64::from(LAYERS);
        nodes.extend([[low[0], low[1], z], [high[0], low[1], z], [high[0], high[1], z], [low[0], high[1], z]]);
    }
    let slices: Vec<u32> = (0..LAYERS).flat_map(|level| 4 * level..4 * level + 8).collect();
    Study::from_arrays(&nodes, &[(CellType::Hexa8, &slices)], report)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [mesh, model, output] = &arguments[..] else { return Err("usage: fire MESH MODEL OUTPUT".into()) };
    let report = Report::new(|event| {
        if let Event::Warning(text) | Event::Note(text) = event {
            eprintln!("{text}");
        }
    });

    let structure = Study::open_with_model(mesh, model)?;
    let [low, high] = structure.info().meshes[0].bounds.ok_or("the mesh has no node")?;
    // Sections stand out from the mesh, so the room is larger than it.
    let [low, high] = [low.map(|x| x - 1.0), high.map(|x| x + 1.0)];
    let mut gas = room([low, high], &report)?;
    for minutes in [0.0, 15.0, 30.0, 60.0] {
        let heights = gas.nodes().iter().map(|node| (node[2] - low[2]) / (high[2] - low[2]));
        let values: Vec<f64> = heights.map(|height| gas_temperature(height, minutes)).collect();
        gas = gas.with_field("GAS", Location::Nodes, &["TEMP"], Some(60.0 * minutes), &values)?;
    }

    gas.project(&structure, &Projection::default(), &Query::of("GAS")).write(output)?;
    for warning in structure.warnings() {
        eprintln!("{warning}");
    }
    Ok(())
}
