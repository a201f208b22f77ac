//! Every result of a folder as a compressed series for ParaView, with the invariants that its fields allow.
//!
//! A result that has a model file of the same name beside it is drawn solid. One bad file does not stop the others.
//!
//! ```text
//! cargo run --example for_paraview -- fixtures target
//! ```

use std::error::Error;
use std::path::Path;

use souspoint::{Event, Input, Invariant, Kind, Options, Query, Report, Style};

fn export(result: &Path, folder: &Path) -> souspoint::Result<()> {
    let report = Report::new(|event| match event {
        Event::Warning(text) => eprintln!("  warning: {text}"),
        Event::Progress { task, done, total } if done == total => eprintln!("  {task}: done"),
        _ => {}
    });
    let mut options = Options::default();
    options.model = Some(result.with_extension("toml")).filter(|model| model.exists());
    let study = Input::open(result, &report)?.study(&options)?;

    let mut query = Query::default();
    for field in study.info().fields {
        match field.kind {
            Kind::SymmetricTensor | Kind::FullTensor => query.derive.push(Invariant::VonMises),
            Kind::Vector => query.derive.push(Invariant::Magnitude),
            _ => {}
        }
    }
    let mut style = Style::default();
    style.compress = true;
    style.float32 = true;
    style.solid = options.model.is_some();
    let results = if style.solid { study.cloud(&query) } else { study.convert(&query) };
    results.write_with(folder.join(result.file_name().unwrap_or_default()).with_extension("pvd"), &style)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [from, to] = &arguments[..] else { return Err("usage: for_paraview FOLDER OUTPUT_FOLDER".into()) };
    let mut failures = 0;
    for entry in std::fs::read_dir(from)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "rmed") {
            eprintln!("{}", path.display());
            if let Err(error) = export(&path, Path::new(to)) {
                eprintln!("  error: {error}");
                failures += 1;
            }
        }
    }
    if failures > 0 { Err(format!("{failures} results were not exported").into()) } else { Ok(()) }
}
