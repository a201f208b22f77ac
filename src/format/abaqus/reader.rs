//! From the cards of a deck to its parts and instances.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use nalgebra::{Isometry3, Point3, Rotation3, Unit};

use super::assembly::Assembly;
use super::deck::{Card, Deck, fields};
use super::scope::{self, Scope, Sort};
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::element::Vector;
use crate::model::Dataset;

/// These make or move nodes and elements, so a mesh read without them would be wrong.
const GENERATORS: [&str; 6] = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"];

/// A part or an instance whose end has not come yet.
struct Open<'a> {
    card: &'a Card,
    scope: Scope,
}

struct Reader<'a> {
    assembly: Assembly<'a>,
    /// What is in no part and no instance.
    root: Scope,
    open: Option<Open<'a>>,
    /// In the deck's order, each with its name.
    parts: Vec<(String, Scope)>,
    rank_of_part: HashMap<String, usize>,
    placed_parts: HashSet<usize>,
    frame: Option<Isometry3<f64>>,
    title: String,
    skipped: Vec<String>,
    skipped_keywords: BTreeSet<String>,
}

pub(in crate::format) fn read(path: &Path, report: &Report) -> Result<Dataset> {
    let deck = Deck::read(path, report)?;
    let mut reader = Reader {
        assembly: Assembly::new(deck.bytes, report),
        root: Scope::default(),
        open: None,
        parts: Vec::new(),
        rank_of_part: HashMap::new(),
        placed_parts: HashSet::new(),
        frame: None,
        title: String::new(),
        skipped: Vec::new(),
        skipped_keywords: BTreeSet::new(),
    };
    for card in &deck.cards {
        reader.take(card)?;
    }
    reader.finish(report)
}

impl<'a> Reader<'a> {
    fn take(&mut self, card: &'a Card) -> Result<()> {
        let place = || card.heading.place();
        let scope = self.open.as_mut().map_or(&mut self.root, |open| &mut open.scope);
        match card.keyword.as_str() {
            "NODE" => scope.add_nodes(card, self.frame)?,
            "ELEMENT" => scope.add_elements(card)?,
            "NSET" => scope.add_set(card, Sort::Nodes)?,
            "ELSET" => scope.add_set(card, Sort::Elements)?,
            "SURFACE" => {
                if !scope.add_surface(card)? {
                    self.skipped.push(format!("the surface {}", card.required("NAME")?));
                }
            }
            "SYSTEM" => self.frame = scope::system(card)?,
            "PART" | "INSTANCE" => self.begin(card)?,
            "ENDPART" | "ENDINSTANCE" => self.end(card)?,
            "ASSEMBLY" | "ENDASSEMBLY" => {}
            "HEADING" => card.for_each_line(|line| {
                if self.title.is_empty() {
                    self.title = text::guess(line).into_owned();
                }
                Ok(())
            })?,
            keyword if GENERATORS.contains(&keyword) => bail!(
                "{}: *{keyword} is not followed; save the deck from a program that lists every node and element",
                place()
            ),
            keyword => {
                if !keyword.starts_with("END") && self.skipped_keywords.insert(keyword.to_owned()) {
                    self.skipped.push(format!("*{}", names::excerpt(&card.spelling.to_uppercase())));
                }
            }
        }
        Ok(())
    }

    fn begin(&mut self, card: &'a Card) -> Result<()> {
        self.check_closed()?;
        let mut scope = Scope::default();
        if card.keyword == "INSTANCE" {
            let name = card.required("PART")?;
            let rank = self.rank_of_part.get(&name.to_uppercase());
            let rank = *rank.ok_or_else(|| error!("{}: there is no part {name}", card.heading.place()))?;
            self.assembly.spend(self.parts[rank].1.size())?;
            self.placed_parts.insert(rank);
            scope = self.parts[rank].1.clone();
        }
        self.open = Some(Open { card, scope });
        self.frame = None;
        Ok(())
    }

    fn check_closed(&self) -> Result<()> {
        let Some(Open { card, .. }) = &self.open else { return Ok(()) };
        bail!("{}: this *{} has no end, so the deck may be cut short", card.heading.place(), card.keyword)
    }

    fn end(&mut self, last: &Card) -> Result<()> {
        let open = self.open.take().filter(|open| last.keyword.ends_with(&open.card.keyword));
        let Some(Open { card, mut scope }) = open else {
            bail!("{}: *{} ends what never began", last.heading.place(), last.spelling)
        };
        self.frame = None;
        let name = card.required("NAME")?;
        if card.keyword == "INSTANCE" {
            place(card, &mut scope.nodes.positions)?;
            return self.assembly.add(name, scope).at(|| format!("instance {name}"));
        }
        let is_new = self.rank_of_part.insert(name.to_uppercase(), self.parts.len()).is_none();
        ensure!(is_new, "{}: the part {name} is defined twice", card.heading.place());
        self.parts.push((name.to_owned(), scope));
        Ok(())
    }

    fn finish(mut self, report: &Report) -> Result<Dataset> {
        self.check_closed()?;
        for (rank, (name, scope)) in self.parts.into_iter().enumerate() {
            if self.placed_parts.is_empty() {
                self.assembly.add(&name, scope).at(|| format!("part {name}"))?;
            } else if !self.placed_parts.contains(&rank) {
                self.skipped.push(format!("the part {name} (which has no instance)"));
            }
        }
        self.assembly.add("", self.root)?;
        let mut mesh = self.assembly.finish()?;
        mesh.description = self.title;
        if !self.skipped.is_empty() {
            report.warn(format!(
                "only the mesh and its sets are read, so these are skipped: {}",
                self.skipped.join(", ")
            ));
        }
        Ok(Dataset::new(mesh, Vec::new()))
    }
}

/// An instance is moved by its first line. Its second then turns it about the line from one point to another, by
/// an angle in degrees.
fn place(card: &Card, nodes: &mut [[f64; 3]]) -> Result<()> {
    let mut lines = 0;
    card.for_each_line(|line| {
        lines += 1;
        ensure!(lines <= 2, "found a third line, expected a translation and a rotation");
        let mut values = Vec::new();
        scope::reals(fields(line), &mut values)?;
        let point = |first: usize| Vector::from_fn(|axis, _| values.get(first + axis).copied().unwrap_or(0.0));
        let (centre, turn, shift) = match values.len() {
            0..=3 => (Vector::zeros(), Rotation3::identity(), point(0)),
            7 if values[6] == 0.0 => return Ok(()),
            7 => {
                let axis = Unit::try_new(point(3) - point(0), 0.0).ok_or_else(|| error!("the axis has no length"))?;
                (point(0), Rotation3::from_axis_angle(&axis, values[6].to_radians()), point(0))
            }
            count => bail!("found {count} numbers, expected 3 for a translation or 7 for a rotation"),
        };
        for node in nodes.iter_mut() {
            *node = (turn * (Point3::from(*node) - centre) + shift).into();
        }
        Ok(())
    })
}
