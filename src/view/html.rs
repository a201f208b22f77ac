//! The file itself: `page/page.html`, with its styles, shaders, data and script in place.
//!
//! Every name from a user's file is in the manifest, which is packed, so none can end an element. Only the title is
//! text here.

use super::pack::squeezed;
use crate::base::error::Result;
use crate::base::text;

macro_rules! sources {
    ($($name:literal),* $(,)?) => { &[$(include_str!(concat!("page/", $name, ".js"))),*] };
}

/// The script's modules. Each comes after those that it uses while it loads.
const MODULES: &[&str] = sources![
    "numbers", "vector", "dom", "colours", "unpack", "mesh", "drawing", "field", "study", "survey", "state", "surface",
    "paint", "camera", "renderer", "pick", "gestures", "overlay", "legend", "stage", "chart", "csv", "place",
    "section", "history", "panel", "summary", "groups", "steps", "controls", "main",
];

/// `blocks` are the arrays that the manifest names.
pub(super) fn write(title: &str, manifest: Vec<u8>, blocks: &[String]) -> Result<String> {
    let mut data = format!("<script type=\"text/plain\" id=\"manifest\">{}</script>", squeezed(&[manifest])?);
    for block in blocks {
        data += "\n<script type=\"text/plain\" class=\"block\">";
        data += block;
        data += "</script>";
    }
    let shader = |id: &str, source: &str| format!("<script type=\"text/plain\" id=\"{id}\">{source}</script>\n");
    let shaders = shader("vertex-shader", include_str!("page/structure.vert"))
        + &shader("fragment-shader", include_str!("page/structure.frag"));
    let parts = [
        ("<!-- styles -->", format!("<style>\n{}</style>", include_str!("page/page.css"))),
        ("<!-- script -->", format!("{shaders}<script type=\"module\">\n{}</script>", script())),
        ("<!-- data -->", data),
        ("<title></title>", format!("<title>{}</title>", escaped(title))),
    ];
    // The title goes in last, so that nothing in it is taken for a mark.
    let mut page = include_str!("page/page.html").to_owned();
    for (mark, part) in parts {
        page = page.replacen(mark, &part, 1);
    }
    Ok(page)
}

/// The modules as one. A page on a disk cannot import, so they share a scope, and their imports go.
fn script() -> String {
    let mut script = String::new();
    let mut is_in_import = false;
    for line in MODULES.iter().flat_map(|module| module.lines()) {
        if is_in_import || line.starts_with("import ") {
            is_in_import = !line.ends_with(';');
        } else {
            script += line;
            script.push('\n');
        }
    }
    script
}

fn escaped(words: &str) -> String {
    text::printable(words).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
