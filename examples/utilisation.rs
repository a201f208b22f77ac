//! How near each group of a structure comes to a limit on its von Mises stress, and where and when.
//!
//! ```text
//! cargo run --example utilisation -- fixtures/frame.rmed fixtures/frame.toml 235
//! ```

use std::error::Error;

use souspoint::{ErrorKind, Invariant, Query, Study};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [result, model, limit] = &arguments[..] else { return Err("usage: utilisation RESULT MODEL LIMIT".into()) };
    let limit: f64 = limit.parse()?;
    let study = Study::open_with_model(result, model)?;

    let mut query = Query::of("SIEF_ELGA");
    query.derive = vec![Invariant::VonMises];
    query.components = vec!["VMIS".into()];
    query.top = Some(1);
    for group in study.info().meshes[0].cell_groups.keys() {
        query.groups = vec![group.clone()];
        let batches = match study.table(&query).batches() {
            // A group of loaded faces has no stress.
            Err(error) if error.kind() == ErrorKind::Unsuitable => continue,
            other => other?,
        };
        for batch in batches {
            for worst in batch?.rows() {
                let percent = 100.0 * worst.values[0] / limit;
                let place = format!("cell {}, point {}, sub-point {}", worst.cell, worst.point, worst.sub_point);
                println!("{group:<12} {percent:5.1}%  at time {}, {place}", worst.time);
            }
        }
    }
    for warning in study.warnings() {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
