//! The values of a step of a series, read again from its files.
//!
//! The mesh is left out where they can be placed without it. So are the arrays of other fields, until a second field is
//! asked for: from then on a step is read whole, since its fields are likely to be wanted together.

use std::sync::{Arc, Mutex};

use super::piece::{Piece, Start};
use super::series_list::Listed;
use crate::base::error::{Result, error};
use crate::base::report::{Report, lock};
use crate::field::{Component, Location};
use crate::format::loose::Loose;

/// What the first reading of a step found.
pub(super) struct Seen {
    pub listed: Arc<Listed>,
    /// Those of its pieces, if its arrays need no mesh to be placed.
    starts: Option<Vec<Start>>,
    fields: Vec<Heading>,
}

#[derive(PartialEq)]
struct Heading {
    name: String,
    location: Location,
    components: Vec<Component>,
    arrays: Vec<String>,
    /// How many values it has.
    size: usize,
}

/// It is shared by all the steps.
#[derive(Default)]
pub(super) struct Cache(Mutex<Recent>);

#[derive(Default)]
struct Recent {
    /// The name of the first field that was asked for.
    first_asked: Option<String>,
    are_several_asked: bool,
    /// The number of the step last read.
    step: Option<i64>,
    /// Those of each of its fields that was read.
    values: Vec<Option<Arc<Vec<f64>>>>,
}

impl Heading {
    fn of(one: &Loose) -> Self {
        Self {
            name: one.name.clone(),
            location: one.location,
            components: one.components.clone(),
            arrays: one.arrays.clone(),
            size: one.values.len(),
        }
    }

    /// Takes this field's values out of `loose`.
    fn take(&self, loose: &mut Vec<Loose>) -> Option<Arc<Vec<f64>>> {
        let rank = loose.iter().position(|one| Self::of(one) == *self)?;
        Some(Arc::new(loose.remove(rank).values))
    }
}

impl Seen {
    pub fn new(listed: Arc<Listed>, starts: Option<Vec<Start>>, fields: &[Loose]) -> Self {
        Self { listed, starts, fields: fields.iter().map(Heading::of).collect() }
    }

    /// Those of the field of this rank.
    pub fn values(&self, rank: usize, cache: &Cache, report: &Report) -> Result<Arc<Vec<f64>>> {
        let mut recent = lock(&cache.0);
        let name = &self.fields[rank].name;
        let is_another = recent.first_asked.get_or_insert_with(|| name.clone()) != name;
        recent.are_several_asked |= is_another;
        let step = Some(self.listed.stamp.number);
        if recent.step == step
            && let Some(Some(values)) = recent.values.get(rank)
        {
            return Ok(Arc::clone(values));
        }

        recent.step = step;
        recent.values.clear();
        if !recent.are_several_asked
            && let Some(values) = self.read_one(rank, report)?
        {
            recent.values.resize(rank, None);
            recent.values.push(Some(Arc::clone(&values)));
            return Ok(values);
        }
        let all = self.read_all(report)?;
        recent.values.extend(all.iter().cloned().map(Some));
        Ok(Arc::clone(&all[rank]))
    }

    /// `None` unless its arrays alone are sure to give it.
    fn read_one(&self, rank: usize, report: &Report) -> Result<Option<Arc<Vec<f64>>>> {
        let field = &self.fields[rank];
        // Arrays of one name are told apart by their places among all.
        let shares_an_array = |other: &&Heading| {
            other.location == field.location && other.arrays.iter().any(|array| field.arrays.contains(array))
        };
        let is_alone = self.fields.iter().filter(shares_an_array).count() == 1;
        let Some(starts) = self.starts.as_ref().filter(|_| is_alone) else { return Ok(None) };
        let piece = self.listed.fill(Piece::without_mesh(starts).with_only(&field.arrays), report)?;
        Ok(field.take(&mut piece.into_fields(report)))
    }

    fn read_all(&self, report: &Report) -> Result<Vec<Arc<Vec<f64>>>> {
        let pick =
            |mut loose: Vec<Loose>| self.fields.iter().map(|field| field.take(&mut loose)).collect::<Option<_>>();
        if let Some(starts) = &self.starts
            && let Some(values) = pick(self.listed.fill(Piece::without_mesh(starts), report)?.into_fields(report))
        {
            return Ok(values);
        }
        let values = pick(self.listed.read(Piece::default(), report)?.loose);
        values.ok_or_else(|| error!("{} changed while it was being read", self.listed.path().display()))
    }
}
