//! The groups of a command file's mesh: those in the file, and those that DEFI_GROUP makes.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use super::call::{Call, Factor};
use super::naming::Naming;
use crate::base::error::{Context, Error, Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::element::CellType;
use crate::mesh::{Group, Mesh};

type Set = BTreeSet<u32>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Cells,
    Nodes,
}

impl Kind {
    /// The keywords that name its groups, and its members.
    fn keywords(self) -> [&'static str; 2] {
        if self == Self::Cells { ["GROUP_MA", "MAILLE"] } else { ["GROUP_NO", "NOEUD"] }
    }
}

/// One CREA_GROUP_MA or CREA_GROUP_NO.
struct Definition<'a> {
    kind: Kind,
    factor: Factor<'a>,
    /// It takes the place of a group that was deleted.
    replaces: bool,
}

pub(super) struct Groups<'a> {
    pub mesh: &'a Mesh,
    naming: Naming<'a>,
    /// The commands that made the mesh or changed it, in order.
    pub history: Vec<&'a Call>,
    definitions: Vec<Definition<'a>>,
    /// By the rank of the definition, and the group's name.
    made: RefCell<HashMap<(usize, String), Set>>,
    report: &'a Report,
}

/// The calls before `end` that made the mesh `concept` or changed it.
fn history(calls: &[Call], concept: usize, end: usize) -> Vec<&Call> {
    let parents = |call: &'_ Call| ["MAILLAGE", "MAILLAGE_1", "MAILLAGE_2"].map(|name| call.concept(name));
    let mut lineage = BTreeSet::from([concept]);
    for rank in (0..=concept).rev() {
        if lineage.contains(&rank) {
            lineage.extend(parents(&calls[rank]).into_iter().flatten());
        }
    }
    for (rank, call) in calls[..end].iter().enumerate() {
        // These change their mesh in place. One that is hidden from us may change any.
        if ["DEFI_GROUP", "MODI_MAILLAGE"].contains(&call.command.as_str())
            && (call.keywords.is_err() || parents(call).iter().flatten().any(|parent| lineage.contains(parent)))
        {
            lineage.insert(rank);
        }
    }
    lineage.into_iter().map(|rank| &calls[rank]).collect()
}

impl<'a> Groups<'a> {
    /// The mesh of `naming` stands for `concept` as it is before call `end`. A result has its groups as they were then.
    pub fn new(
        naming: Naming<'a>,
        is_result: bool,
        calls: &'a [Call],
        concept: usize,
        end: usize,
        report: &'a Report,
    ) -> Self {
        let history = history(calls, concept, end);
        let mut definitions = Vec::new();
        let mut deleted = Vec::new();
        for top in history.iter().filter(|call| call.command == "DEFI_GROUP").filter_map(|call| call.top().ok()) {
            for (kind, suffix) in [(Kind::Cells, "MA"), (Kind::Nodes, "NO")] {
                let factors = |verb: &str| top.factors(&format!("{verb}_GROUP_{suffix}")).unwrap_or_default();
                let names = |factor: &Factor| factor.texts("NOM").unwrap_or_default();
                for factor in factors("DETR") {
                    deleted.extend(names(&factor).into_iter().map(|name| (kind, name)));
                }
                for factor in factors("CREA") {
                    let was_deleted = names(&factor).into_iter().any(|name| deleted.contains(&(kind, name)));
                    definitions.push(Definition { kind, factor, replaces: was_deleted && !is_result });
                }
            }
        }
        Self { mesh: naming.mesh, naming, history, definitions, made: RefCell::default(), report }
    }

    /// What a factor selects by TOUT, by groups or by names. `suffix` ends the keywords of a section mesh.
    pub fn select(
        &self,
        factor: &Factor,
        kind: Kind,
        suffix: &str,
        mut missing: impl FnMut(&str, Error) -> Result<()>,
    ) -> Result<Vec<u32>> {
        let [groups, members] = kind.keywords().map(|keyword| format!("{keyword}{suffix}"));
        if factor.has(&format!("TOUT{suffix}")) {
            return Ok(self.mesh.all_cells());
        }
        ensure!(factor.has(&groups) || factor.has(&members), "{}: expected {groups} or {members}", factor.place);
        let mut set = Set::new();
        for name in factor.texts(&groups)? {
            match self.group(kind, &name, self.definitions.len()).at(|| &factor.place) {
                Ok(members) => set.extend(members),
                Err(error) => missing(&name, error)?,
            }
        }
        match self.named(kind, &factor.texts(&members)?).at(|| &factor.place) {
            Ok(members) => set.extend(members),
            Err(error) => missing(&members, error)?,
        }
        Ok(set.into_iter().collect())
    }

    fn named(&self, kind: Kind, names: &[String]) -> Result<Vec<u32>> {
        match kind {
            _ if names.is_empty() => Ok(Vec::new()),
            Kind::Cells => self.naming.cells(names, self.report),
            Kind::Nodes => self.naming.nodes(names, self.report),
        }
    }

    /// A group as it is before the definition of rank `end`.
    fn group(&self, kind: Kind, name: &str, end: usize) -> Result<Set> {
        let stored = if kind == Kind::Cells { &self.mesh.cell_groups } else { &self.mesh.node_groups };
        let in_file = stored.iter().find(|group| group.name == name);
        let defines = |Definition { kind: own, factor, .. }: &Definition| {
            let names = factor.texts(if factor.has("NOM") { "NOM" } else { "GROUP_MA" }).unwrap_or_default();
            let copies_all =
                factor.has("TOUT_GROUP_MA") && self.mesh.cell_groups.iter().any(|group| group.name == name);
            *own == kind && (copies_all || names.iter().any(|other| other == name))
        };
        match (in_file, self.definitions[..end].iter().rposition(defines)) {
            (_, Some(rank)) if in_file.is_none() || self.definitions[rank].replaces => {
                let key = (rank, name.to_owned());
                if !self.made.borrow().contains_key(&key) {
                    let set = self.make(rank, name).at(|| format!("group {name}"))?;
                    self.made.borrow_mut().insert(key.clone(), set);
                }
                Ok(self.made.borrow()[&key].clone())
            }
            _ => {
                let what = if kind == Kind::Cells { "cell group" } else { "node group" };
                Ok(stored[names::find(what, name, &Group::names(stored), self.report)?]
                    .members
                    .iter()
                    .copied()
                    .collect())
            }
        }
    }

    fn make(&self, rank: usize, name: &str) -> Result<Set> {
        let Definition { kind, factor, .. } = &self.definitions[rank];
        let [own, members] = kind.keywords();
        let simple =
            ["NOM", "TOUT", "TOUT_GROUP_MA", "UNION", "INTERSEC", "DIFFE", "TYPE_MAILLE", "GROUP_MA", own, members];
        let is_default =
            |keyword: &str| keyword == "CRIT_NOEUD" && factor.word(keyword).is_ok_and(|word| word == "TOUS");
        if let Some(keyword) = factor.names().find(|keyword| !simple.contains(keyword) && !is_default(keyword)) {
            bail!("{}: {keyword} is not applied; use a result file, which holds the group", factor.place);
        }
        let sets = |keyword: &str| {
            factor.texts(keyword)?.iter().map(|name| self.group(*kind, name, rank)).collect::<Result<Vec<Set>>>()
        };
        let combine = |keyword: &str, join: fn(&Set, &Set) -> Set| {
            Result::<_>::Ok(sets(keyword)?.into_iter().reduce(|a, b| join(&a, &b)).unwrap_or_default())
        };
        let mut set = if factor.has("TOUT") {
            Set::from_iter(if *kind == Kind::Cells { self.mesh.all_cells() } else { self.mesh.all_nodes() })
        } else if factor.has("UNION") {
            combine("UNION", |a, b| a | b)?
        } else if factor.has("INTERSEC") {
            combine("INTERSEC", |a, b| a & b)?
        } else if factor.has("DIFFE") {
            combine("DIFFE", |a, b| a - b)?
        } else if factor.has(members) {
            Set::from_iter(self.named(*kind, &factor.texts(members)?).at(|| &factor.place)?)
        } else if factor.has(own) {
            combine(own, |a, b| a | b)?
        } else {
            // The nodes of a cell group, which has the same name or the same rank in its list.
            let sources = factor.texts("GROUP_MA")?;
            let position = factor.texts("NOM")?.iter().position(|other| other == name);
            let source = position.and_then(|position| sources.get(position)).map_or(name, String::as_str);
            let cells = Vec::from_iter(self.group(Kind::Cells, source, rank)?);
            Set::from_iter(self.mesh.nodes_of(&cells))
        };
        let types: Vec<String> =
            factor.texts("TYPE_MAILLE")?.iter().map(|name| name.to_uppercase()).filter(|name| name != "TOUT").collect();
        if *kind == Kind::Cells && !types.is_empty() {
            let is_wanted = |kind: CellType| {
                types.iter().any(|name| name == kind.name() || *name == format!("{}D", kind.dimension()))
            };
            set.retain(|&cell| is_wanted(self.mesh.cells.kind(cell)));
        }
        Ok(set)
    }

    /// The commands that changed the nodes or the cells, each with its keywords that say how.
    pub fn changes(&self, counts_orientation: bool) -> Vec<String> {
        let harmless = ["MAILLAGE", "REUSE", "INFO", "TITRE", "ABSC_CURV", "IDENTIFIER", "COPIE"];
        let matters = |name: &&str| !harmless.contains(name) && (counts_orientation || !name.starts_with("ORIE_"));
        let mut changes = Vec::new();
        for call in self.history.iter().filter(|call| !["LIRE_MAILLAGE", "DEFI_GROUP"].contains(&call.command.as_str()))
        {
            let how = call.top().map_or("not followed".to_owned(), |top| names::list(top.names().filter(matters)));
            if !how.is_empty() {
                changes.push(format!("{} at {} ({how})", call.command, call.line));
            }
        }
        changes
    }
}
