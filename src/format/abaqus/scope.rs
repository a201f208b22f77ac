//! What one part, one instance or the deck itself defines, under its own numbers and names.

use std::collections::{BTreeMap, HashMap};

use nalgebra::{Isometry3, Point3, Rotation3};

use super::deck::{Card, Stretch, fields, unquoted};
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
    Number(i64),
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
    pub node_tags: Vec<i64>,
    pub nodes: Vec<[f64; 3]>,
    /// The most coordinates that a node has.
    pub dimension: usize,
    pub element_tags: Vec<i64>,
    pub types: Vec<ElementType>,
    /// The nodes of the elements, end to end, in Abaqus's order.
    pub connectivity: Vec<i64>,
    /// The instance of each of those that is not of this scope, by its place.
    pub instance_of_node: HashMap<usize, String>,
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
        return Entry::Number(number);
    }
    Entry::Name(unquoted(field))
}

/// An element that is being read, since it may take several lines.
#[derive(Default)]
struct Record {
    /// Its number, and then its nodes.
    numbers: Vec<i64>,
    /// The instances of those that name one, by their rank among the nodes.
    instances: Vec<(usize, String)>,
}

impl Record {
    fn add(&mut self, field: &[u8]) -> Result<()> {
        let dot = field
            .iter()
            .rposition(|byte| *byte == b'.')
            .filter(|_| !self.numbers.is_empty() && !field[0].is_ascii_digit());
        if let Some(dot) = dot {
            self.instances.push((self.numbers.len() - 1, unquoted(&field[..dot])));
        }
        self.numbers.push(scanner::integer(&field[dot.map_or(0, |dot| dot + 1)..])?);
        Ok(())
    }
}

impl Scope {
    /// `frame` is that of the last `*SYSTEM`.
    pub fn add_nodes(&mut self, card: &Card, frame: Option<Isometry3<f64>>) -> Result<()> {
        let first = self.nodes.len();
        let system = card.value("SYSTEM").unwrap_or("R").to_uppercase();
        let mut values = Vec::new();
        card.for_each_line(|line| {
            let mut fields = fields(line);
            self.node_tags.push(scanner::integer(fields.next().unwrap_or_default())?);
            values.clear();
            // A normal may follow.
            reals(fields.take(3), &mut values)?;
            self.dimension = self.dimension.max(values.len());
            values.resize(3, 0.0);
            let point = cartesian(&system, [values[0], values[1], values[2]])?;
            self.nodes.push(frame.map_or(point, |frame| (frame * Point3::from(point)).into()));
            Ok(())
        })?;
        let entries = self.node_tags[first..].iter().map(|&tag| Entry::Number(tag));
        self.sets.extend(implied_set(card, Sort::Nodes, entries));
        Ok(())
    }

    pub fn add_elements(&mut self, card: &Card) -> Result<()> {
        let name = card.required("TYPE")?.to_uppercase();
        let first = self.element_tags.len();
        match ElementType::named(&name) {
            Some(element_type) => self.add_elements_of(card, element_type, &name)?,
            None => {
                let count = self.unknown_types.entry(excerpt(&name)).or_default();
                card.for_each_line(|line| {
                    *count += usize::from(!line.ends_with(b","));
                    Ok(())
                })?;
            }
        }
        let entries = self.element_tags[first..].iter().map(|&tag| Entry::Number(tag));
        self.sets.extend(implied_set(card, Sort::Elements, entries));
        Ok(())
    }

    fn add_elements_of(&mut self, card: &Card, element_type: ElementType, name: &str) -> Result<()> {
        let expected = element_type.kind.node_count();
        let mut record = Record::default();
        card.for_each_line(|line| {
            fields(line).filter(|field| !field.is_empty()).try_for_each(|field| record.add(field))?;
            // A line may go on without a comma, and end with one though it does not.
            let count = record.numbers.len().saturating_sub(1);
            let is_grounded = count == 1 && name.starts_with("CONN");
            let has_more = name.starts_with("C3D15V") && count == expected && line.ends_with(b",");
            if count < expected && !is_grounded || has_more {
                return Ok(());
            }
            let Some(kind) = element_type.listing(count) else {
                bail!("element {} has {count} nodes, expected {expected} for a {name}", record.numbers[0]);
            };
            for (rank, instance) in record.instances.drain(..).filter(|(rank, _)| *rank < kind.node_count()) {
                self.instance_of_node.insert(self.connectivity.len() + rank, instance);
            }
            self.element_tags.push(record.numbers[0]);
            self.types.push(ElementType { kind, ..element_type });
            self.connectivity.extend(&record.numbers[1..=kind.node_count()]);
            record.numbers.clear();
            Ok(())
        })?;
        match record.numbers.first() {
            Some(tag) => bail!("{}: the last element, {tag}, has too few nodes for a {name}", card.heading.place()),
            None => Ok(()),
        }
    }

    pub fn add_set(&mut self, card: &Card, sort: Sort) -> Result<()> {
        let mut entries = Vec::new();
        if sort == Sort::Nodes {
            entries.extend(card.value("ELSET").map(|name| Entry::NodesOf(name.to_owned())));
        }
        let is_generated = card.value("GENERATE").is_some();
        card.for_each_line(|line| {
            let fields = fields(line).filter(|field| !field.is_empty());
            if is_generated {
                entries.push(range(&fields.map(scanner::integer).collect::<Result<Vec<_>>>()?)?);
            } else {
                entries.extend(fields.map(entry));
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
        let entries = self.sets.iter().map(|set| 1 + set.entries.len()).sum::<usize>();
        let faces = self.surfaces.iter().map(|surface| 1 + surface.entries.len()).sum::<usize>();
        4 * self.nodes.len() + self.connectivity.len() + entries + faces
    }
}

impl Sort {
    fn parameter(self) -> &'static str {
        if self == Self::Nodes { "NSET" } else { "ELSET" }
    }
}

/// The set that a `*NODE` or an `*ELEMENT` puts its own in.
fn implied_set(card: &Card, sort: Sort, entries: impl Iterator<Item = Entry>) -> Option<SetCard> {
    let name = card.value(sort.parameter()).filter(|name| !name.is_empty())?.to_owned();
    Some(SetCard { sort, name, instance: None, entries: entries.collect(), heading: card.heading.clone() })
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

/// From rectangular, cylindrical or spherical coordinates, whose angles are in degrees from X and from the plane XY.
fn cartesian(system: &str, [first, second, third]: [f64; 3]) -> Result<[f64; 3]> {
    let round_z = |radius: f64, z: f64| [radius * second.to_radians().cos(), radius * second.to_radians().sin(), z];
    match system {
        "R" => Ok([first, second, third]),
        "C" => Ok(round_z(first, third)),
        "S" => Ok(round_z(first * third.to_radians().cos(), first * third.to_radians().sin())),
        _ => bail!("its *NODE has SYSTEM={}, expected R, C or S", excerpt(system)),
    }
}
