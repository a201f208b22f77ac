//! DEFI_GROUP. One call deletes, then makes its cell groups, then its node groups.

use std::collections::HashSet;

use super::groups::Kind;
use super::stage::Stage;
use crate::base::error::{Context, Result, bail, ensure};
use crate::comm::call::Factor;

const PLAIN: &str = "NOM UNION INTERSEC DIFFE GROUP_MA GROUP_NO TOUT_GROUP_MA TYPE_MAILLE CRIT_NOEUD";
/// They go by ranks, by types or by places, which later commands may change.
const BY_MESH: &str = "TOUT MAILLE NOEUD OPTION POINT NOEUD_CENTRE GROUP_NO_CENTRE RAYON DIST PRECISION ANGL_NAUT \
                       VECT_NORMALE ANGL_PREC VERI_SIGNE TYPE_APPUI GROUP_NO_ORIG GROUP_NO_EXTR NOEUD_ORIG \
                       NOEUD_EXTR CRITERE GROUP_MA_AXE";
/// They go by the order of a group, which a result does not keep.
const BY_ORDER: &str = "POSITION NUME_INIT NUME_FIN";

/// How well a stage stands for the mesh that a command saw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    Exact,
    /// A result, whose groups have lost their order.
    Unordered,
    /// A result whose mesh was changed since.
    Changed,
}

/// The groups that a DEFI_GROUP deletes.
pub(super) fn deleted_by(top: &Factor) -> Vec<(Kind, String)> {
    let mut deleted = Vec::new();
    for kind in [Kind::Cells, Kind::Nodes] {
        for factor in top.factors(&format!("DETR_{}", kind.groups())).unwrap_or_default() {
            deleted.extend(factor.texts("NOM").unwrap_or_default().into_iter().map(|name| (kind, name)));
        }
    }
    deleted
}

/// The members of the first list that are in each of the others, or in none of them.
fn filtered(lists: Vec<Vec<u32>>, is_shared: bool) -> Vec<u32> {
    let mut lists = lists.into_iter();
    let mut members = lists.next().unwrap_or_default();
    for other in lists.map(HashSet::<u32>::from_iter) {
        members.retain(|member| other.contains(member) == is_shared);
    }
    members
}

fn united(lists: Vec<Vec<u32>>) -> Vec<u32> {
    let mut seen = HashSet::new();
    lists.into_iter().flatten().filter(|member| seen.insert(*member)).collect()
}

/// The part of a list that POSITION, or NUME_INIT and NUME_FIN, ask for.
fn stretch(members: Vec<u32>, factor: &Factor) -> Result<Vec<u32>> {
    let count = members.len();
    let [first, last] = match factor.word("POSITION")?.as_str() {
        "INIT" => [1; 2],
        "MILIEU" => [count.div_ceil(2); 2],
        "FIN" => [count; 2],
        _ if !factor.has("NUME_INIT") && !factor.has("NUME_FIN") => return Ok(members),
        _ => [factor.count("NUME_INIT")?.unwrap_or(1), factor.count("NUME_FIN")?.unwrap_or(count)],
    };
    ensure!(0 < first && first <= last && last <= count, "{}: the group has only {count} members", factor.place);
    Ok(members[first - 1..last].to_vec())
}

impl Stage {
    /// Makes the groups of a DEFI_GROUP. code_aster never replaces one that is there.
    pub(super) fn define(&mut self, top: &Factor, likeness: Likeness) {
        for kind in [Kind::Cells, Kind::Nodes] {
            for factor in top.factors(&format!("CREA_{}", kind.groups())).unwrap_or_default() {
                for (name, source) in self.names_in(&factor, kind) {
                    if !self.groups.has(kind, &name) {
                        let members = self.members(&factor, kind, source.as_deref(), likeness);
                        let members = members.map(Into::into).at(|| format!("group {name}"));
                        self.groups.table_mut(kind).insert(name, members);
                    }
                }
            }
        }
    }

    /// Each group that a factor makes, with the cell group whose nodes it is to hold.
    fn names_in(&self, factor: &Factor, kind: Kind) -> Vec<(String, Option<String>)> {
        let names = factor.texts("NOM").unwrap_or_default();
        let sources = match kind {
            Kind::Nodes if factor.has("TOUT_GROUP_MA") => self.groups.table(Kind::Cells).keys().cloned().collect(),
            Kind::Nodes if !factor.has("OPTION") => factor.texts("GROUP_MA").unwrap_or_default(),
            _ => Vec::new(),
        };
        if sources.is_empty() {
            return names.into_iter().map(|name| (name, None)).collect();
        }
        let names = if names.is_empty() { sources.clone() } else { names };
        names.into_iter().zip(sources.into_iter().map(Some)).collect()
    }

    fn members(&self, factor: &Factor, kind: Kind, source: Option<&str>, likeness: Likeness) -> Result<Vec<u32>> {
        let applied = match likeness {
            Likeness::Exact => &[PLAIN, BY_MESH, BY_ORDER][..],
            Likeness::Unordered => &[PLAIN, BY_MESH],
            Likeness::Changed => &[PLAIN],
        };
        if let Some(mut keyword) = factor.other_than(&applied.join(" ")).map(str::to_owned) {
            if factor.has("OPTION") {
                keyword = format!("OPTION='{}' with {keyword}", factor.word("OPTION")?);
            }
            bail!("{}: {keyword} is not applied; use a result file that holds the group", factor.place);
        }
        let lists = |keyword: &str| self.lists(factor, kind, keyword);
        let mut members = match source {
            Some(source) => self.nodes_in(&self.groups.find(Kind::Cells, source, &self.report)?, factor)?,
            None if factor.has("OPTION") => self.region(factor, kind)?,
            None if factor.has("TOUT") => self.select(factor, kind)?,
            None if factor.has("UNION") => united(lists("UNION")?),
            None if factor.has("INTERSEC") => filtered(lists("INTERSEC")?, true),
            None if factor.has("DIFFE") => filtered(lists("DIFFE")?, false),
            None if factor.has(kind.groups()) => stretch(united(lists(kind.groups())?), factor)?,
            None if factor.has(kind.members()) => {
                united(vec![self.named(kind, &factor.texts(kind.members())?).at(|| &factor.place)?])
            }
            // The list of cell groups is there, and could not be read.
            None => return factor.texts("GROUP_MA").and_then(|_| bail!("{}: it names no member", factor.place)),
        };

        let types: Vec<String> = factor.texts("TYPE_MAILLE")?.iter().map(|name| name.to_uppercase()).collect();
        if kind == Kind::Cells && !types.is_empty() {
            members.retain(|&cell| {
                let kind = self.mesh.cells.kind(cell);
                types
                    .iter()
                    .any(|name| ["TOUT", kind.name(), &format!("{}D", kind.dimension())].contains(&name.as_str()))
            });
        }
        Ok(members)
    }

    /// The nodes of `cells` that CRIT_NOEUD asks for, ascending.
    fn nodes_in(&self, cells: &[u32], factor: &Factor) -> Result<Vec<u32>> {
        match factor.word("CRIT_NOEUD")?.as_str() {
            "" | "TOUS" => Ok(self.nodes_of(cells)),
            "SOMMET" => {
                let corners =
                    |&cell: &u32| &self.mesh.cells.nodes(cell)[..self.mesh.cells.kind(cell).linear().node_count()];
                let corners: HashSet<u32> = cells.iter().flat_map(corners).copied().collect();
                Ok(self.nodes_of(cells).into_iter().filter(|node| corners.contains(node)).collect())
            }
            other => {
                bail!("{}: CRIT_NOEUD='{other}' is not applied; use a result file, which holds the group", factor.place)
            }
        }
    }
}
