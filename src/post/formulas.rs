//! The user's own columns, as CALC_CHAMP's CHAM_UTIL, and the conditions that rows must meet.
//!
//! A formula has no value where a component that it names has none, padding included. A row that fails a condition
//! loses all its values, so that whatever follows passes over it, and a table leaves it out.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::join::joined;
use super::vocabulary::{Compiled, Vocabulary, names_in};
use super::{Extreme, extremes};
use crate::base::error::{Context, Result, bail, ensure};
use crate::base::report::{Remark, Report};
use crate::base::text;
use crate::cloud::Placer;
use crate::field::{Component, Field, Padding, Pattern, Reader, Role};
use crate::formula::VARIABLES;
use crate::mesh::Families;

#[derive(Clone, Copy)]
pub(crate) struct Formulas<'a> {
    /// Each new column with its formula, which may name the earlier ones.
    pub definitions: &'a [(String, String)],
    pub conditions: &'a [String],
    pub placer: &'a Placer,
    pub report: &'a Report,
}

/// Formulas that add a column each, and conditions.
struct Program {
    definitions: Vec<Compiled>,
    conditions: Vec<Compiled>,
    vocabulary: Vocabulary,
}

struct Evaluator {
    program: Program,
    placer: Placer,
    padding: Option<Padding>,
    report: Report,
}

impl Formulas<'_> {
    pub fn is_empty(&self) -> bool {
        self.definitions.is_empty() && self.conditions.is_empty()
    }

    /// `field`, whose columns `vocabulary` names, with a column for each formula. Fails if no row meets the conditions.
    pub fn in_one(&self, field: &Field, vocabulary: &Vocabulary) -> Result<Field> {
        if self.is_empty() {
            return Ok(field.clone());
        }
        let computed = self.computed(field, self.compile(vocabulary)?);
        if self.conditions.is_empty() {
            return Ok(computed);
        }
        let verdicts = computed.with_columns(vec![computed.width() - 1]);
        if !has_value(&verdicts)? {
            return self.explain(field, vocabulary);
        }
        let mut sifted = computed.with_columns((0..computed.width() - 1).collect());
        if sifted.width() == 0 {
            // Points alone have no value to lose.
            let rows = verdicts.valued_rows(self.report)?;
            return field.narrowed(|_| Ok(Arc::clone(&rows)));
        }
        sifted.quantity.is_sifted = true;
        Ok(sifted)
    }

    /// The fields, and after them a new field for each formula, on the rows of those that it names.
    pub fn in_each(&self, fields: &[Field]) -> Result<Vec<Field>> {
        if self.is_empty() {
            return Ok(fields.to_vec());
        }
        ensure!(!fields.is_empty(), Unsuitable: "<<formulas>> and <<conditions>> need a field; see <<evaluate>>");
        let mut all = fields.to_vec();
        for definition in self.definitions {
            let alone = Self { definitions: std::slice::from_ref(definition), conditions: &[], ..*self };
            let mut ranks = alone.fields_named(&all)?;
            if ranks.is_empty() {
                ranks.insert(0);
            }
            let computed = alone.in_join(&all, ranks)?;
            let column = computed.with_columns(vec![computed.width() - 1]);
            let mut new = Field::new(&definition.0, column.location, vec![Component::new(&definition.0)], column.steps);
            new.time_unit = column.time_unit;
            all.push(new);
        }
        if self.conditions.is_empty() {
            return Ok(all);
        }

        let test = Self { definitions: &[], ..*self };
        let named = test.fields_named(&all)?;
        let mut sifted = Vec::new();
        for (rank, field) in all.iter().enumerate() {
            let ranks = std::iter::once(rank).chain(named.iter().copied().filter(|&other| other != rank));
            let passed = test.in_join(&all, ranks)?;
            let mut own = field.with(field.components.clone(), passed.with_columns((0..field.width()).collect()).steps);
            own.is_integer = false;
            own.quantity.is_sifted = true;
            sifted.push(own);
        }
        Ok(sifted)
    }

    fn in_join(&self, all: &[Field], ranks: impl IntoIterator<Item = usize>) -> Result<Field> {
        let ranks: Vec<usize> = ranks.into_iter().collect();
        let fields: Vec<Field> = ranks.iter().map(|&rank| all[rank].clone()).collect();
        let field = joined(&fields, &self.placer.mesh, self.report).at(|| "<<formulas>> or <<conditions>>")?;
        self.in_one(&field, &Vocabulary::of(all).of_fields(&ranks))
    }

    /// The ranks of the fields whose components are named.
    fn fields_named(&self, fields: &[Field]) -> Result<BTreeSet<usize>> {
        let Program { definitions, conditions, vocabulary } = self.compile(&Vocabulary::of(fields))?;
        let columns = definitions.iter().chain(&conditions).flat_map(|compiled| &compiled.columns);
        Ok(columns.filter_map(|&column| vocabulary.field_of(column)).collect())
    }

    fn compile(&self, vocabulary: &Vocabulary) -> Result<Program> {
        let mut vocabulary = vocabulary.clone();
        let mut definitions = Vec::new();
        for (name, text) in self.definitions {
            definitions.push(vocabulary.compile(text).at(|| name)?);
            vocabulary.define(name)?;
        }
        let conditions = self.conditions.iter().map(|text| vocabulary.compile(text).at(|| "<<conditions>>"));
        Ok(Program { definitions, conditions: conditions.collect::<Result<_>>()?, vocabulary })
    }

    /// With conditions, there is one more column, which is 1 where they are met.
    fn computed(&self, field: &Field, program: Program) -> Field {
        let mut components = field.components.clone();
        for component in &mut components {
            component.is_count |= field.is_integer;
        }
        components.extend(self.definitions.iter().map(|(name, _)| Component::derived(name, Role::Plain)));
        components.extend((!program.conditions.is_empty()).then(|| Component::new("")));

        let placer = self.placer.clone();
        let evaluator = Arc::new(Evaluator { program, placer, padding: field.padding(), report: self.report.clone() });
        let width = components.len();
        let mut steps = Vec::new();
        for step in &field.steps {
            let evaluator = Arc::clone(&evaluator);
            let time = step.stamp.time;
            steps.push(step.wrap(Arc::clone(&step.support), width, move |inner, entities, out| {
                evaluator.fill(inner, entities, time, out.chunks_exact_mut(width))
            }));
        }
        Field { is_integer: false, ..field.with(components, steps) }
    }

    /// The error for conditions that no row meets, with the range of what they name.
    fn explain(&self, field: &Field, vocabulary: &Vocabulary) -> Result<Field> {
        let Program { definitions, conditions, vocabulary } = self.compile(vocabulary)?;
        let columns: BTreeSet<usize> = conditions.iter().flat_map(|compiled| compiled.columns.clone()).collect();
        let needs_positions = conditions.iter().any(|compiled| compiled.needs_positions);
        let mut ranges = Vec::new();
        if !columns.is_empty() {
            let program = Program { definitions, conditions: Vec::new(), vocabulary: vocabulary.clone() };
            let named = self.computed(field, program).without_padding().with_columns(columns.iter().copied().collect());
            let found = extremes::by_family(&named, &Families::none(), self.report)?.of_all();
            for (&column, range) in columns.iter().zip(found) {
                let [low, high] = [Extreme::Min, Extreme::Max].map(|end| range.end(end).map(|pick| pick.value));
                ranges.push(match low.zip(high) {
                    Some((low, high)) => {
                        format!("{} goes from {} to {}", vocabulary.name(column), text::brief(low), text::brief(high))
                    }
                    None => format!("{} has no value", vocabulary.name(column)),
                });
            }
        }
        if let Some([low, high]) = self.placer.mesh.bounds().filter(|_| needs_positions) {
            ranges.push(format!("the mesh goes from {} to {}", text::place(low.into()), text::place(high.into())));
        }
        if self.conditions.iter().flat_map(|text| names_in(text)).any(|name| name.eq_ignore_ascii_case("INST")) {
            let [first, last] = field.time_span().map(text::brief);
            ranges.push(format!("INST goes from {first} to {last}"));
        }
        let hint = if ranges.is_empty() { String::new() } else { format!(": {}", ranges.join(", and ")) };
        bail!(NotFound: "no row meets <<conditions>> `{}`{hint}", self.conditions.join("` and `"))
    }
}

/// It reads no further than the first value. Loads mostly grow, so the last step is tried first.
fn has_value(field: &Field) -> Result<bool> {
    for step in field.steps.iter().rev() {
        let reader = step.open()?;
        for batch in 0..step.support.batches().len() {
            if reader.read(step.support.batch(batch))?.iter().any(|value| !value.is_nan()) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

impl Evaluator {
    fn fill<'a>(
        &self,
        inner: &Reader,
        entities: &[u32],
        time: f64,
        mut out: impl Iterator<Item = &'a mut [f64]>,
    ) -> Result<()> {
        let Program { definitions, conditions, .. } = &self.program;
        let width = inner.width;
        let values = inner.read(entities)?;
        let mut positions = Vec::new();
        if definitions.iter().chain(conditions).any(|compiled| compiled.needs_positions) {
            self.placer.positions(&inner.support, entities, &mut positions);
        }
        let mut variables = vec![time; VARIABLES.len() + width + definitions.len()];
        let mut pattern = Pattern::default();
        let mut rank = 0;
        for (entity, layout) in inner.support.layouts(entities) {
            for out in out.by_ref().take(layout.rows()) {
                let row = &values[rank * width..][..width];
                variables[..3].copy_from_slice(positions.get(rank).unwrap_or(&[0.0; 3]));
                let own = &mut variables[VARIABLES.len()..][..width];
                own.copy_from_slice(row);
                if let Some(padding) = &self.padding {
                    padding.look_up(entity, &mut pattern);
                    padding.blank(&pattern, own);
                }
                out[..width].copy_from_slice(row);
                self.fill_row(&mut variables, width, out);
                rank += 1;
            }
        }
        Ok(())
    }

    /// `out` has its first `width` columns already.
    fn fill_row(&self, variables: &mut [f64], width: usize, out: &mut [f64]) {
        let Program { definitions, conditions, .. } = &self.program;
        for (column, compiled) in (width..).zip(definitions) {
            out[column] = self.value(compiled, variables);
            variables[VARIABLES.len() + column] = out[column];
        }
        if conditions.is_empty() {
            return;
        }
        if conditions.iter().all(|compiled| self.value(compiled, variables).abs() > 0.0) {
            out[width + definitions.len()] = 1.0;
        } else {
            out.fill(f64::NAN);
        }
    }

    fn value(&self, compiled: &Compiled, variables: &[f64]) -> f64 {
        if compiled.columns.iter().any(|column| variables[VARIABLES.len() + column].is_nan()) {
            return f64::NAN;
        }
        let value = compiled.formula.of(variables);
        if value.is_finite() {
            return value;
        }
        let subject = format!("`{}`", compiled.formula.text());
        self.report.warn_of(&subject, Remark::is("not finite on some rows, which get no value"));
        f64::NAN
    }
}
