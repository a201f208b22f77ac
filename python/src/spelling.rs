//! The library's settings, as Python spells them in a message.

pub(crate) fn keyword(setting: &str, value: &str) -> String {
    let name = match setting {
        "cloud" | "convert" | "project" => return format!("`{setting}()`"),
        "evaluate" => return "`eval()`".to_owned(),
        "model_text" => return "`model()`".to_owned(),
        "last_step" => return "`step=\"last\"`".to_owned(),
        "conditions" => "where",
        "count" => "points",
        "formulas" => "set",
        "from" => "from_",
        "source_on" => "on",
        "within" => "box",
        "angles" | "cells" | "components" | "fibre_groups" | "fields" | "groups" | "layers" | "levels" | "nodes"
        | "points" | "source_groups" | "steps" | "sub_points" | "tensors" | "times" | "units" | "zones" => {
            setting.trim_end_matches('s')
        }
        _ => setting,
    };
    if value.is_empty() { format!("`{name}`") } else { format!("`{name}={value:?}`") }
}
