//! The instances of a deck as one mesh, with their sets and surfaces as its groups.
//!
//! Each instance is a group. One of its sets keeps its own name if nothing else has that, and is else `INSTANCE.SET`.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::lists::ElementList;
use super::scope::{Entry, Scope, SetCard, Sort, SurfaceCard};
use super::surfaces::Faces;
use crate::base::error::{Context, Result, ensure, error};
use crate::base::names::{self, excerpt};
use crate::base::report::{Remark, Report};
use crate::format::tags::{self, Tags};
use crate::mesh::{Group, Mesh};

/// Instances and sets of sets multiply a deck. It may make this many numbers, and more for each of its bytes.
const FREE_NUMBERS: usize = 32_000_000;
const NUMBERS_PER_BYTE: usize = 25;

struct Set {
    /// As it was first spelled.
    name: String,
    sort: Sort,
    members: Vec<u32>,
}

/// Sets and surfaces, of elements and of nodes, each have their own names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Space {
    Sets(Sort),
    Surfaces(Sort),
}

/// An instance that is in the mesh. The deck itself is the last, and has no name.
struct Placed {
    name: String,
    /// For the elements and the nodes: their own numbers, and what those stand for in the mesh.
    numbers: [Vec<i64>; 2],
    tags: [Tags; 2],
    first_cell: u32,
    /// By their names in upper case.
    sets: BTreeMap<(Space, String), Set>,
}

pub(super) struct Assembly<'a> {
    mesh: Mesh,
    placed: Vec<Placed>,
    rank_of_instance: HashMap<String, usize>,
    faces: Faces,
    /// Those of each of `placed`. Their faces come after every element.
    surfaces: Vec<Vec<SurfaceCard>>,
    unknown_types: BTreeMap<String, usize>,
    numbers_left: usize,
    report: &'a Report,
}

impl<'a> Assembly<'a> {
    pub fn new(bytes: usize, report: &'a Report) -> Self {
        Self {
            mesh: Mesh::default(),
            placed: Vec::new(),
            rank_of_instance: HashMap::new(),
            faces: Faces::default(),
            surfaces: Vec::new(),
            unknown_types: BTreeMap::new(),
            numbers_left: FREE_NUMBERS + NUMBERS_PER_BYTE * bytes,
            report,
        }
    }

    pub fn spend(&mut self, numbers: usize) -> Result<()> {
        ensure!(numbers <= self.numbers_left, "its instances and sets make more than a deck of this size may hold");
        self.numbers_left -= numbers;
        Ok(())
    }

    pub fn add(&mut self, name: &str, mut scope: Scope) -> Result<()> {
        let own = self.placed.len();
        ensure!(self.rank_of_instance.insert(name.to_uppercase(), own).is_none(), "it is defined twice");
        let first_cell = self.mesh.cells.len() as u32;
        let nodes = Tags::of_pairs("node", scope.nodes.tags.iter().copied().zip(self.mesh.nodes.len() as u32..))?;
        let cells = Tags::of_pairs("element", scope.elements.listed.tags.iter().copied().zip(first_cell..))?;
        self.mesh.append_nodes(scope.nodes.positions);
        self.mesh.dimension = self.mesh.dimension.max(scope.nodes.dimension);
        let element_tags = self.add_cells(scope.elements, &nodes)?;
        for (name, count) in scope.unknown_types {
            *self.unknown_types.entry(name).or_default() += count;
        }

        let numbers = [element_tags, scope.nodes.tags];
        self.placed.push(Placed {
            name: name.to_owned(),
            numbers,
            tags: [cells, nodes],
            first_cell,
            sets: BTreeMap::new(),
        });
        // A set of nodes may be made from any set of elements.
        scope.sets.sort_by_key(|card| card.sort);
        for card in &scope.sets {
            self.add_set(own, card).at(|| format!("{}: set {}", card.heading.place(), card.name))?;
        }
        self.surfaces.push(scope.surfaces);
        Ok(())
    }

    /// Returns their tags.
    fn add_cells(&mut self, mut elements: ElementList, node_tags: &Tags) -> Result<Vec<i64>> {
        let mut foreign: HashMap<usize, &Tags> = HashMap::new();
        for (place, instance) in &elements.instance_of_node {
            foreign.insert(*place, &self.placed[self.instance(instance)?].tags[Sort::Nodes as usize]);
        }
        self.faces.is_shell.append(&mut elements.is_shell);
        elements.listed.add_to(&mut self.mesh.cells, |tag, place| foreign.get(&place).unwrap_or(&node_tags).find(tag))
    }

    fn instance(&self, name: &str) -> Result<usize> {
        let rank = self.rank_of_instance.get(&name.to_uppercase()).filter(|rank| **rank < self.placed.len());
        rank.copied().ok_or_else(|| error!("there is no instance {}", excerpt(name)))
    }

    fn add_set(&mut self, own: usize, card: &SetCard) -> Result<()> {
        let home = card.instance.as_deref().map_or(Ok(own), |name| self.instance(name))?;
        let mut members = Vec::new();
        for entry in &card.entries {
            self.gather(home, card.sort, entry, &card.name, &mut members)?;
        }
        self.extend(own, Space::Sets(card.sort), Set { name: card.name.clone(), sort: card.sort, members });
        Ok(())
    }

    fn extend(&mut self, own: usize, space: Space, Set { name, sort, mut members }: Set) {
        let empty = Set { name, sort, members: Vec::new() };
        let set = self.placed[own].sets.entry((space, empty.name.to_uppercase())).or_insert(empty);
        set.members.append(&mut members);
    }

    /// Adds what an `entry` of the set `owner` stands for in the instance `home`.
    fn gather(&mut self, home: usize, sort: Sort, entry: &Entry, owner: &str, out: &mut Vec<u32>) -> Result<()> {
        let before = out.len();
        let mut searched = 0;
        let Placed { numbers, tags, .. } = &self.placed[home];
        let tags = &tags[sort as usize];
        match entry {
            Entry::Numbers(numbers) => {
                out.extend(numbers.iter().filter_map(|&number| tags.get(number)));
                if out.len() - before < numbers.len() {
                    self.report.warn_of(owner, Remark::has("numbers that no node or element has, which are left out"))
                }
            }
            &Entry::Range { first, last, step } => {
                let numbers = &numbers[sort as usize];
                searched = numbers.len().min(((last - first) / step) as usize);
                if searched < numbers.len() {
                    out.extend((first..=last).step_by(step as usize).filter_map(|number| tags.get(number)));
                } else {
                    let is_in = |number: &&i64| (first..=last).contains(number) && (**number - first) % step == 0;
                    out.extend(numbers.iter().filter(is_in).filter_map(|&number| tags.get(number)));
                }
            }
            Entry::Name(name) => match self.numbered(name) {
                Some((instance, number)) => {
                    return self.gather(instance, sort, &Entry::Numbers(vec![number]), owner, out);
                }
                None => out.extend(&self.set(home, Space::Sets(sort), name)?.members),
            },
            Entry::NodesOf(name) => {
                let cells = &self.set(home, Space::Sets(Sort::Elements), name)?.members;
                out.extend(cells.iter().flat_map(|&cell| self.mesh.cells.nodes(cell)));
            }
        }
        self.spend(searched + out.len() - before)
    }

    /// The instance and the number in `INSTANCE.12`.
    fn numbered(&self, name: &str) -> Option<(usize, i64)> {
        let (instance, number) = name.rsplit_once('.')?;
        Some((self.instance(instance).ok()?, number.parse().ok()?))
    }

    fn set(&self, home: usize, space: Space, name: &str) -> Result<&Set> {
        let find = |rank: usize, name: &str| self.placed[rank].sets.get(&(space, name.to_uppercase()));
        let in_instance = || {
            let (instance, name) = name.split_once('.')?;
            find(self.instance(instance).ok()?, name)
        };
        let what = if matches!(space, Space::Surfaces(_)) { "surface" } else { "set" };
        find(home, name).or_else(in_instance).ok_or_else(|| error!("there is no {what} `{}` before it", excerpt(name)))
    }

    fn add_surface(&mut self, own: usize, card: &SurfaceCard) -> Result<()> {
        for (entry, face) in &card.entries {
            let mut members = Vec::new();
            let sort = match (card.sort, entry) {
                (None, Entry::Name(other)) => {
                    let of_sort = |sort| self.set(own, Space::Surfaces(sort), other);
                    let other = of_sort(Sort::Elements).or_else(|_| of_sort(Sort::Nodes))?;
                    members.extend(&other.members);
                    other.sort
                }
                (Some(Sort::Nodes), _) => {
                    self.gather(own, Sort::Nodes, entry, &card.name, &mut members).map(|()| Sort::Nodes)?
                }
                _ => {
                    self.gather(own, Sort::Elements, entry, &card.name, &mut members)?;
                    members = self.faces.of(&mut self.mesh, &members, face, &card.name, self.report)?;
                    Sort::Elements
                }
            };
            self.spend(members.len())?;
            self.extend(own, Space::Surfaces(sort), Set { name: card.name.clone(), sort, members });
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Mesh> {
        ensure!(!self.mesh.nodes.is_empty(), "found no node, expected a *NODE");
        for (own, cards) in std::mem::take(&mut self.surfaces).into_iter().enumerate() {
            for card in cards {
                self.add_surface(own, &card).at(|| format!("{}: surface {}", card.heading.place(), card.name))?;
            }
        }
        if !self.unknown_types.is_empty() {
            let types = names::list(self.unknown_types.iter().map(|(name, count)| format!("{count} {name}")));
            self.report.warn(format!("elements of types that are not known are left out: {types}"));
        }
        self.mesh.dimension = if self.mesh.dimension < 3 && self.mesh.lies_in_xy_plane() { 2 } else { 3 };
        self.mesh.cell_labels.mesher_numbers = self.numbers(Sort::Elements, self.mesh.cells.len());
        self.mesh.node_labels.mesher_numbers = self.numbers(Sort::Nodes, self.mesh.nodes.len());
        self.mesh.check_coordinates()?;
        self.mesh.cell_groups = self.groups(Sort::Elements);
        self.mesh.node_groups = self.groups(Sort::Nodes);
        Ok(self.mesh)
    }

    /// The deck's own, unless instances share some. Faces follow the highest.
    fn numbers(&self, sort: Sort, count: usize) -> Option<Vec<i64>> {
        let mut numbers: Vec<i64> =
            self.placed.iter().flat_map(|placed| &placed.numbers[sort as usize]).copied().collect();
        Tags::new("", &numbers).ok()?;
        let highest = numbers.iter().copied().max()?;
        let faces = (count - numbers.len()) as i64;
        numbers.extend((highest..highest.checked_add(faces)?).map(|number| number + 1));
        tags::worth_keeping(numbers)
    }

    fn groups(&mut self, sort: Sort) -> Vec<Group> {
        let mut owners: HashMap<String, HashSet<usize>> = HashMap::new();
        for (rank, placed) in self.placed.iter().enumerate() {
            for ((_, name), _) in placed.sets.iter().filter(|(_, set)| set.sort == sort) {
                owners.entry(name.clone()).or_default().insert(rank);
            }
        }
        let mut named = Vec::new();
        for placed in self.placed.iter_mut().rev() {
            for ((_, upper), set) in placed.sets.iter_mut().filter(|(_, set)| set.sort == sort) {
                let is_plain = placed.name.is_empty() || owners[upper].len() == 1;
                let name = if is_plain { set.name.clone() } else { format!("{}.{}", placed.name, set.name) };
                named.push((name, std::mem::take(&mut set.members)));
            }
        }
        for placed in self.placed.iter().filter(|placed| sort == Sort::Elements && !placed.name.is_empty()) {
            let count = placed.numbers[sort as usize].len() as u32;
            named.push((placed.name.clone(), (placed.first_cell..placed.first_cell + count).collect()));
        }

        // A surface or an instance may have the name of a set, and must not be mixed with it.
        let mut taken = HashSet::new();
        for (name, _) in &mut named {
            let mut free = (1..).map(|serial| if serial == 1 { name.clone() } else { format!("{name}_{serial}") });
            let free = free.find(|free| taken.insert(free.to_uppercase())).unwrap_or_default();
            if free != *name {
                self.report.warn(format!("the surface or instance {name} is named {free}, since a set has its name"));
                *name = free;
            }
        }
        Group::collect(named)
    }
}
