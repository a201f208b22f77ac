//! What one part, one instance or the deck itself defines, under its own numbers and names.

use std::collections::BTreeMap;

use nalgebra::{Isometry3, Rotation3};

use super::deck::{Card, Part, Stretch, fields, unquoted};
use super::lists::{ElementList, NodeList, plain_integers};
use super::types::ElementType;
use crate::base::error::{Result, bail, ensure, error};
use crate::base::names::excerpt;
use crate::element::Vector;
use crate::format::scanner;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Sort {
    Elements,
    Nodes,
}

/// One item of a set or a surface.
#[derive(Clone)]
pub(super) enum Entry {
    Numbers(Vec<i64>),
    /// Numbers that nothing has are passed over.
    Range {
        first: i64,
        last: i64,
        step: i64,
    },
    /// A set, or `INSTANCE.SET`, or `INSTANCE.NUMBER`.
    Name(String),
    /// The nodes of a set of elements.
    NodesOf(String),
}

/// One card's addition to a set.
#[derive(Clone)]
pub(super) struct SetCard {
    pub sort: Sort,
    pub name: String,
    /// The one that its entries are in.
    pub instance: Option<String>,
    pub entries: Vec<Entry>,
    pub heading: Stretch,
}

#[derive(Clone)]
pub(super) struct SurfaceCard {
    pub name: String,
    /// What its entries are. `None` for a union, whose entries are other surfaces.
    pub sort: Option<Sort>,
    /// Each with its face, in upper case. Without one, it is every free face.
    pub entries: Vec<(Entry, String)>,
    pub heading: Stretch,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub nodes: NodeList,
    pub elements: ElementList,
    pub sets: Vec<SetCard>,
    pub surfaces: Vec<SurfaceCard>,
    /// How many elements there are of each type that is not known.
    pub unknown_types: BTreeMap<String, usize>,
}

/// Numbers, of which an empty one is zero.
pub(super) fn reals<'a>(fields: impl Iterator<Item = &'a [u8]>, out: &mut Vec<f64>) -> Result<()> {
    for field in fields {
        out.push(if field.is_empty() { 0.0 } else { scanner::real(field)? });
    }
    Ok(())
}

/// The frame of a `*SYSTEM`: its origin, then perhaps a point on its X, and perhaps one in its plane of X and Y.
pub(super) fn system(card: &Card) -> Result<Option<Isometry3<f64>>> {
    let mut lines = Vec::new();
    card.for_each_line(|line| reals(fields(line), lines.push_mut(Vec::new())))?;
    let point = |line: usize, first: usize| {
        let values: &[f64] = lines.get(line)?.get(first..).filter(|values| !values.is_empty())?;
        Some(Vector::from_fn(|axis, _| values.get(axis).copied().unwrap_or(0.0)))
    };
    let Some(origin) = point(0, 0) else { return Ok(None) };
    let along = point(0, 3).map_or(Vector::x(), |point| point - origin);
    let (x, z) = match point(1, 0) {
        Some(in_plane) => (along, along.cross(&(in_plane - origin))),
        // With two points, Z stays, and X is turned about it.
        None => (Vector::new(along.x, along.y, 0.0), Vector::z()),
    };
    let axes = x.try_normalize(0.0).zip(z.try_normalize(0.0));
    let (x, z) = axes.ok_or_else(|| error!("{}: the points of this *SYSTEM give no axes", card.heading.place()))?;
    let turn = Rotation3::from_basis_unchecked(&[x, z.cross(&x), z]);
    Ok(Some(Isometry3::from_parts(origin.into(), turn.into())))
}

fn entry(field: &[u8]) -> Entry {
    if field.iter().all(u8::is_ascii_digit)
        && let Ok(number) = scanner::integer(field)
    {
        return Entry::Numbers(vec![number]);
    }
    Entry::Name(unquoted(field))
}

impl Part for Vec<Entry> {
    fn append(&mut self, later: &mut Self) {
        Vec::append(self, later);
    }
}

/// Adds a line of a set that is not generated.
fn add_entries(entries: &mut Vec<Entry>, line: &[u8]) {
    if !matches!(entries.last(), Some(Entry::Numbers(_))) {
        entries.push(Entry::Numbers(Vec::new()));
    }
    if let Some(Entry::Numbers(numbers)) = entries.last_mut()
        && !plain_integers(line, numbers)
    {
        entries.extend(fields(line).filter(|field| !field.is_empty()).map(entry));
    }
}

impl Scope {
    /// `frame` is that of the last `*SYSTEM`.
    pub fn add_nodes(&mut self, card: &Card, frame: Option<Isometry3<f64>>) -> Result<()> {
        let first = self.nodes.tags.len();
        self.nodes.read(card, frame)?;
        self.sets.extend(implied_set(card, Sort::Nodes, &self.nodes.tags[first..]));
        Ok(())
    }

    pub fn add_elements(&mut self, card: &Card) -> Result<()> {
        let name = card.required("TYPE")?.to_uppercase();
        let first = self.elements.listed.len();
        match ElementType::named(&name) {
            Some(element_type) => self.elements.read(card, element_type, &name)?,
            None => {
                let count = self.unknown_types.entry(excerpt(&name)).or_default();
                card.for_each_line(|line| {
                    *count += usize::from(!line.ends_with(b","));
                    Ok(())
                })?;
            }
        }
        self.sets.extend(implied_set(card, Sort::Elements, &self.elements.listed.tags[first..]));
        Ok(())
    }

    pub fn add_set(&mut self, card: &Card, sort: Sort) -> Result<()> {
        let mut entries = Vec::new();
        if sort == Sort::Nodes {
            entries.extend(card.value("ELSET").map(|name| Entry::NodesOf(name.to_owned())));
        }
        let is_generated = card.value("GENERATE").is_some();
        card.gather(&mut entries, |entries, line| {
            if is_generated {
                let fields = fields(line).filter(|field| !field.is_empty());
                entries.push(range(&fields.map(scanner::integer).collect::<Result<Vec<_>>>()?)?);
            } else {
                add_entries(entries, line);
            }
            Ok(())
        })?;
        let name = card.required(sort.parameter())?.to_owned();
        let instance = card.value("INSTANCE").map(str::to_owned);
        self.sets.push(SetCard { sort, name, instance, entries, heading: card.heading.clone() });
        Ok(())
    }

    /// Says whether it is a surface that a group can stand for.
    pub fn add_surface(&mut self, card: &Card) -> Result<bool> {
        let upper = |name: &str| card.value(name).map(str::to_uppercase);
        let sort = match (upper("COMBINE").as_deref(), upper("TYPE").as_deref()) {
            _ if card.value("CROP").is_some() => return Ok(false),
            (Some("UNION"), _) => None,
            (None, None | Some("ELEMENT")) => Some(Sort::Elements),
            (None, Some("NODE")) => Some(Sort::Nodes),
            _ => return Ok(false),
        };
        let mut entries = Vec::new();
        card.for_each_line(|line| {
            let mut fields = fields(line);
            if sort.is_none() {
                entries.extend(fields.map(|field| (Entry::Name(unquoted(field)), String::new())));
            } else {
                let first = entry(fields.next().unwrap_or_default());
                entries.push((first, unquoted(fields.next().unwrap_or_default()).to_uppercase()));
            }
            Ok(())
        })?;
        let name = card.required("NAME")?.to_owned();
        self.surfaces.push(SurfaceCard { name, sort, entries, heading: card.heading.clone() });
        Ok(true)
    }

    /// How many numbers it holds.
    pub fn size(&self) -> usize {
        let size = |entry: &Entry| if let Entry::Numbers(numbers) = entry { 1 + numbers.len() } else { 1 };
        let entries = self.sets.len() + self.sets.iter().flat_map(|set| &set.entries).map(size).sum::<usize>();
        let faces = self.surfaces.iter().map(|surface| 1 + surface.entries.len()).sum::<usize>();
        4 * self.nodes.tags.len() + self.elements.listed.reference_count() + entries + faces
    }
}

impl Sort {
    fn parameter(self) -> &'static str {
        if self == Self::Nodes { "NSET" } else { "ELSET" }
    }
}

/// The set that a `*NODE` or an `*ELEMENT` puts its own in.
fn implied_set(card: &Card, sort: Sort, tags: &[i64]) -> Option<SetCard> {
    let name = card.value(sort.parameter()).filter(|name| !name.is_empty())?.to_owned();
    let entries = vec![Entry::Numbers(tags.to_vec())];
    Some(SetCard { sort, name, instance: None, entries, heading: card.heading.clone() })
}

fn range(numbers: &[i64]) -> Result<Entry> {
    let (first, last, step) = match *numbers {
        [first, last] => (first, last, 1),
        [first, last, step] => (first, last, step),
        _ => bail!("found {} numbers, expected the first, the last and perhaps a step", numbers.len()),
    };
    ensure!((0..=last).contains(&first) && step > 0, "found {first} to {last} by {step}, expected a rising range");
    Ok(Entry::Range { first, last, step })
}
