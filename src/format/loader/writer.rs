//! Writing the loader's code, and then its data, a batch to a line.
//!
//! One statement holds all the data, so a file that is cut short has no `load`.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::layout::Layout;
use crate::base::error::{Context, Result, bail};
use crate::base::parallel;
use crate::base::report::Report;
use crate::cloud::Placer;
use crate::field::{Field, Step, Support, Variable};
use crate::mesh::Mesh;
use crate::model::Form;

const CODE: &str = include_str!("load.py");

/// One variable of a loader.
pub(crate) struct Load {
    pub variable: Variable,
    pub form: Form,
    /// It has one component, and its steps share a support and rise in time.
    pub field: Field,
}

/// The names under which AFFE_VARC looks for a variable, when it is given no NOM_CHAM.
struct SolverNames {
    result_type: &'static str,
    field: &'static str,
    quantity: &'static str,
    component: &'static str,
}

impl SolverNames {
    fn of(variable: Variable) -> Self {
        let [result_type, field, quantity, component] = match variable {
            Variable::Temperature => ["EVOL_VARC", "TEMP", "TEMP_R", "TEMP"],
            Variable::Hydration => ["EVOL_VARC", "HYDR_ELNO", "HYDR_R", "HYDR"],
            Variable::Drying => ["EVOL_SECH", "SECH", "TEMP_R", "SECH"],
            Variable::Neutral => ["EVOL_VARC", "NEUT", "NEUT_R", "X1"],
        };
        Self { result_type, field, quantity, component }
    }
}

pub(crate) fn write(mut out: impl Write + Send, placer: &Placer, loads: &[Load], report: &Report) -> Result<()> {
    let layout = Layout::new(placer)?;
    let kinds: Vec<String> = layout.kinds.iter().map(|kind| literal(kind.name())).collect();
    write!(out, "{CODE}\n\nload = Loader(Layout([{}], ", kinds.join(", "))?;
    write_packed(&mut out, &layout.cells, &placer.mesh)?;
    write!(out, ", ")?;
    write_packed(&mut out, &layout.sections, &placer.mesh)?;
    writeln!(out, "), [")?;

    let progress = report.progress("loader", loads.iter().map(|load| load.field.steps.len()).sum());
    for Load { variable, form, field } in loads {
        let SolverNames { result_type, field: field_name, quantity, component } = SolverNames::of(*variable);
        let location = match form {
            Form::Mater => "ELGA",
            Form::Nodes => "ELNO",
            Form::Centre => "ELEM",
        };
        let names = [&field.name, result_type, field_name, &format!("{location}_{quantity}"), component].map(literal);
        write!(out, "Variable({}, ", names.join(", "))?;
        write_packed(&mut out, &layout.points(&field.steps[0].support), &placer.mesh)?;
        writeln!(out, ", [")?;
        for step in &field.steps {
            let time = step.stamp.time;
            write!(out, "Step({}, ", zmij::Buffer::new().format(time))?;
            write_packed(&mut out, step, &placer.mesh).at(|| format!("{} at time {time}", field.name))?;
            writeln!(out, "),")?;
            progress.advance()?;
        }
        writeln!(out, "]),")?;
    }
    writeln!(out, "]).load")?;
    Ok(out.flush()?)
}

/// Python's text for `text`, in plain ASCII and on one line.
fn literal(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        if character.is_ascii_alphanumeric() || " _-.".contains(character) {
            literal.push(character);
        } else {
            literal += &format!("\\U{:08x}", u32::from(character));
        }
    }
    literal + "\""
}

/// A `Packed` of `load.py`.
fn write_packed(out: &mut (impl Write + Send), step: &Step, mesh: &Mesh) -> Result<()> {
    let reader = step.open()?;
    let support = &step.support;
    let pack = |(values, line): &mut (Vec<f64>, String), batch| {
        reader.read_into(support.batch(batch), values)?;
        check_whole(values, support, batch, mesh)?;
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&bytes)?;
        line.clear();
        STANDARD.encode_string(encoder.finish()?, line);
        Ok(())
    };
    writeln!(out, "[")?;
    parallel::in_order(support.batches().len(), pack, |(_, line), _| Ok(writeln!(out, "b\"{line}\",")?))?;
    Ok(write!(out, "]")?)
}

/// code_aster would take a point without a value for one that is not heated.
fn check_whole(values: &[f64], support: &Support, batch: usize, mesh: &Mesh) -> Result<()> {
    let Some(gap) = values.iter().position(|value| !value.is_finite()) else { return Ok(()) };
    let mut end = 0;
    for (cell, layout) in support.layouts(support.batch(batch)) {
        end += layout.rows();
        if gap < end {
            bail!(Unsuitable:
                "cell {} has a point with no finite value, and a solve needs them all; give <<fill>>, or leave the \
                 cell out with <<groups>>",
                mesh.cell_name(cell)
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_becomes_a_plain_literal() {
        assert_eq!(literal("T 1\"\\\né"), r#""T 1\U00000022\U0000005c\U0000000a\U000000e9""#);
    }
}
