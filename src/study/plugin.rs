//! The plugin with which ParaView opens results itself. It is `reader.py`, told where the command is.

use std::io::Write;
use std::path::Path;

use crate::base::error::Result;
use crate::base::report::Report;
use crate::base::text;
use crate::format::Extension;
use crate::format::output::Outputs;

const SOURCE: &str = include_str!("reader.py");
const BLANK: &str = "COMMAND = \"\"";

/// Writes a reader of `.rmed` and `.med` files for ParaView, which has its own Python and so calls the `souspoint`
/// command: the one at `command`, or else the one on its PATH.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("reader.py");
/// souspoint::write_paraview_plugin(&path, Some("/opt/souspoint".as_ref()), &Default::default())?;
/// assert!(std::fs::read_to_string(path)?.contains("COMMAND = \"/opt/souspoint\""));
/// # Ok::<(), souspoint::Error>(())
/// ```
pub fn write_paraview_plugin(path: impl AsRef<Path>, command: Option<&Path>, report: &Report) -> Result<()> {
    let path = path.as_ref();
    Extension::of(path, &[Extension::Loader])?;
    let command = text::quoted(command.and_then(Path::to_str).unwrap_or_default());
    let source = SOURCE.replacen(BLANK, &format!("COMMAND = {command}"), 1);
    let mut outputs = Outputs::new(report);
    outputs.write(path, |mut file, _| Ok(file.write_all(source.as_bytes())?))?;
    outputs.commit()
}
