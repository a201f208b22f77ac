//! The lines of `*NODE` and `*ELEMENT`, which are nearly all of a deck.
//!
//! A line of plain numbers between commas is read in one pass. Any other is cut into its fields first.

use nalgebra::{Isometry3, Point3};

use super::deck::{Card, Part, fields, unquoted};
use super::types::{ElementType, order};
use crate::base::error::{Result, bail};
use crate::base::names::excerpt;
use crate::format::elements::Elements;
use crate::format::leading_digits::Digits;
use crate::format::scanner;

/// What follows the blanks and the comma after a field; `None` if the field goes on.
#[inline]
fn after_field(rest: &[u8]) -> Option<&[u8]> {
    match rest.trim_ascii_start() {
        [b',', next @ ..] => Some(next.trim_ascii_start()),
        [] => Some(&[]),
        _ => None,
    }
}

/// A field that is a few digits, and what follows it.
#[inline]
fn plain_integer(text: &[u8]) -> Option<(i64, &[u8])> {
    let Digits { value, count } = Digits::at(text);
    after_field(&text[count..]).filter(|_| count > 0).map(|rest| (value.into(), rest))
}

/// Appends the fields of a line if each is a few digits, and says whether they are.
#[inline]
pub(super) fn plain_integers(mut line: &[u8], out: &mut Vec<i64>) -> bool {
    let before = out.len();
    while !line.is_empty() {
        let Some((value, rest)) = plain_integer(line) else {
            out.truncate(before);
            return false;
        };
        out.push(value);
        line = rest;
    }
    true
}

/// One line of a `*NODE`.
struct Node {
    tag: i64,
    coordinates: [f64; 3],
    /// How many of those are given.
    dimension: usize,
}

impl Node {
    #[inline]
    fn plain(line: &[u8]) -> Option<Self> {
        let (tag, mut rest) = plain_integer(line)?;
        let mut node = Self { tag, coordinates: [0.0; 3], dimension: 0 };
        while !rest.is_empty() {
            let (value, length) = fast_float2::parse_partial(rest).ok()?;
            *node.coordinates.get_mut(node.dimension)? = value;
            node.dimension += 1;
            rest = after_field(&rest[length..])?;
        }
        Some(node)
    }

    /// An empty field is zero, and a normal may follow the coordinates.
    fn of_fields(line: &[u8]) -> Result<Self> {
        let mut fields = fields(line);
        let tag = scanner::integer(fields.next().unwrap_or_default())?;
        let mut node = Self { tag, coordinates: [0.0; 3], dimension: 0 };
        for (coordinate, field) in node.coordinates.iter_mut().zip(fields) {
            *coordinate = if field.is_empty() { 0.0 } else { scanner::real(field)? };
            node.dimension += 1;
        }
        Ok(node)
    }
}

#[derive(Clone, Default)]
pub(super) struct NodeList {
    pub tags: Vec<i64>,
    pub positions: Vec<[f64; 3]>,
    /// The most coordinates that a node has.
    pub dimension: usize,
}

impl Part for NodeList {
    fn append(&mut self, later: &mut Self) {
        self.tags.append(&mut later.tags);
        self.positions.append(&mut later.positions);
        self.dimension = self.dimension.max(later.dimension);
    }
}

impl NodeList {
    /// `frame` is that of the last `*SYSTEM`.
    pub fn read(&mut self, card: &Card, frame: Option<Isometry3<f64>>) -> Result<()> {
        let system = card.value("SYSTEM").unwrap_or("R").to_uppercase();
        card.gather(self, |list, line| {
            let node = Node::plain(line).map_or_else(|| Node::of_fields(line), Ok)?;
            let point = cartesian(&system, node.coordinates)?;
            list.tags.push(node.tag);
            list.positions.push(frame.map_or(point, |frame| (frame * Point3::from(point)).into()));
            list.dimension = list.dimension.max(node.dimension);
            Ok(())
        })
    }
}

/// From rectangular, cylindrical or spherical coordinates, whose angles are in degrees from X and from the plane XY.
#[inline]
fn cartesian(system: &str, [first, second, third]: [f64; 3]) -> Result<[f64; 3]> {
    let round_z = |radius: f64, z: f64| [radius * second.to_radians().cos(), radius * second.to_radians().sin(), z];
    match system {
        "R" => Ok([first, second, third]),
        "C" => Ok(round_z(first, third)),
        "S" => Ok(round_z(first * third.to_radians().cos(), first * third.to_radians().sin())),
        _ => bail!("its *NODE has SYSTEM={}, expected R, C or S", excerpt(system)),
    }
}

/// An element that is being read, since it may take several lines.
#[derive(Clone, Default)]
struct Record {
    /// Its number, and then its nodes.
    numbers: Vec<i64>,
    /// The instances of those that name one, by their rank among the nodes.
    instances: Vec<(usize, String)>,
}

impl Record {
    fn add_line(&mut self, line: &[u8]) -> Result<()> {
        if plain_integers(line, &mut self.numbers) {
            return Ok(());
        }
        for field in fields(line).filter(|field| !field.is_empty()) {
            let may_name_instance = !self.numbers.is_empty() && !field[0].is_ascii_digit();
            let dot = field.iter().rposition(|byte| *byte == b'.').filter(|_| may_name_instance);
            if let Some(dot) = dot {
                self.instances.push((self.numbers.len() - 1, unquoted(&field[..dot])));
            }
            self.numbers.push(scanner::integer(&field[dot.map_or(0, |dot| dot + 1)..])?);
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
pub(super) struct ElementList {
    pub listed: Elements,
    /// For each of those.
    pub is_shell: Vec<bool>,
    /// The instance of each node that is not of this scope, with the rank of that reference.
    pub instance_of_node: Vec<(usize, String)>,
    open: Record,
}

impl Part for ElementList {
    fn is_complete(&self) -> bool {
        self.open.numbers.is_empty()
    }

    fn append(&mut self, later: &mut Self) {
        let before = self.listed.reference_count();
        let instances = later.instance_of_node.drain(..);
        self.instance_of_node.extend(instances.map(|(place, instance)| (before + place, instance)));
        self.listed.append(&mut later.listed);
        self.is_shell.append(&mut later.is_shell);
    }
}

impl ElementList {
    /// `name` is that of the type, in upper case.
    pub fn read(&mut self, card: &Card, element_type: ElementType, name: &str) -> Result<()> {
        card.gather(self, |list, line| list.add_line(line, element_type, name))?;
        match self.open.numbers.first() {
            Some(tag) => bail!("{}: the last element, {tag}, has too few nodes for a {name}", card.heading.place()),
            None => Ok(()),
        }
    }

    fn add_line(&mut self, line: &[u8], element_type: ElementType, name: &str) -> Result<()> {
        self.open.add_line(line)?;
        let Record { numbers, instances } = &mut self.open;
        // A line may go on without a comma, and end with one though it does not.
        let expected = element_type.kind.node_count();
        let count = numbers.len().saturating_sub(1);
        let is_grounded = count == 1 && name.starts_with("CONN");
        let has_more = count == expected && line.ends_with(b",") && name.starts_with("C3D15V");
        if count < expected && !is_grounded || has_more {
            return Ok(());
        }
        let Some(kind) = element_type.listing(count) else {
            bail!("element {} has {count} nodes, expected {expected} for a {name}", numbers[0]);
        };
        let order = order(kind);
        for (rank, instance) in instances.drain(..).filter(|(rank, _)| *rank < order.len()) {
            self.instance_of_node.push((self.listed.reference_count() + order[rank], instance));
        }
        let mut taken = 0;
        self.listed.push(numbers[0], kind, order, || {
            taken += 1;
            Ok(numbers[taken])
        })?;
        self.is_shell.push(element_type.is_shell);
        numbers.clear();
        Ok(())
    }
}
