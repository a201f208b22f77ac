//! CREA_MAILLAGE and ASSE_MAILLAGE, which make a new mesh from one or two.

use std::collections::BTreeSet;

use super::groups::Kind;
use super::stage::Stage;
use crate::base::error::{Result, bail, ensure};
use crate::comm::call::Factor;
use crate::element::CellType;

/// Besides the keywords that select. Old versions name the new cells and nodes with these.
const PREFIXES: &str = "TOUT GROUP_MA MAILLE PREF_MAILLE PREF_NOEUD PREF_NUME";

const MOST_COPIES: usize = 1000;

fn with_mid_edges(kind: CellType) -> Option<CellType> {
    use CellType::{Hexa20, Penta15, Pyram13, Quad8, Seg3, Tetra10, Tria6};
    [Seg3, Tria6, Quad8, Tetra10, Pyram13, Penta15, Hexa20].into_iter().find(|richer| richer.linear() == kind)
}

fn complete_hexahedron(kind: CellType) -> Option<CellType> {
    match kind {
        CellType::Hexa20 => Some(CellType::Hexa27),
        CellType::Quad8 => Some(CellType::Quad9),
        _ => None,
    }
}

fn complete_prism(kind: CellType) -> Option<CellType> {
    match kind {
        CellType::Penta15 => Some(CellType::Penta18),
        CellType::Quad8 => Some(CellType::Quad9),
        _ => None,
    }
}

/// The groups that a CREA_MAILLAGE makes.
pub(super) fn groups_made_by(top: &Factor) -> Vec<String> {
    let mut names = Vec::new();
    for (operation, keyword) in [("CREA_MAILLE", "NOM"), ("CREA_GROUP_MA", "NOM"), ("CREA_POI1", "NOM_GROUP_MA")] {
        for factor in top.factors(operation).unwrap_or_default() {
            names.extend(factor.texts(keyword).unwrap_or_default());
        }
    }
    names
}

impl Stage {
    /// One keyword of CREA_MAILLAGE.
    pub(super) fn create(&mut self, top: &Factor, operation: &str) -> Result<()> {
        let node_count = self.mesh.nodes.len();
        match operation {
            // The second is its name in old versions.
            "CREA_MAILLE" | "CREA_GROUP_MA" => self.copy(&top.factors(operation)?)?,
            "CREA_POI1" => self.add_points(&top.factors(operation)?)?,
            "MODI_MAILLE" => self.remake(&top.factors(operation)?)?,
            "RESTREINT" => self.restrict(&top.needs(operation, Factor::factor)?)?,
            "LINE_QUAD" => self.enrich(top, operation, with_mid_edges)?,
            "HEXA20_27" => self.enrich(top, operation, complete_hexahedron)?,
            "PENTA15_18" => self.enrich(top, operation, complete_prism)?,
            "QUAD_LINE" => {
                let cells = self.cells_of(&top.needs(operation, Factor::factor)?, "")?;
                let lineage = self.mesh_mut().make_linear(&cells)?;
                self.renumber(&lineage);
            }
            "REPERE" => bail!(Undetermined: "REPERE takes a table that code_aster computes"),
            _ => bail!("{operation} is not applied"),
        }
        self.has_grown |= self.mesh.nodes.len() > node_count;
        Ok(())
    }

    /// The cells that a factor selects. It may also have the keywords `others`.
    fn cells_of(&self, factor: &Factor, others: &str) -> Result<Vec<u32>> {
        factor.refuse_others(&format!("{PREFIXES} {others}"))?;
        self.select(factor, Kind::Cells)
    }

    fn enrich(&mut self, top: &Factor, operation: &str, richer: fn(CellType) -> Option<CellType>) -> Result<()> {
        let cells = self.cells_of(&top.needs(operation, Factor::factor)?, "")?;
        self.mesh_mut().enrich(&cells, richer)
    }

    fn add_group(&mut self, name: String, cells: impl Iterator<Item = u32>) -> Result<()> {
        ensure!(!self.groups.has(Kind::Cells, &name), "the mesh has a group {name} already");
        self.groups.table_mut(Kind::Cells).insert(name, Ok(cells.collect()));
        self.has_grown = true;
        Ok(())
    }

    fn copy(&mut self, factors: &[Factor]) -> Result<()> {
        ensure!(factors.len() <= MOST_COPIES, "found more than {MOST_COPIES} CREA_MAILLE");
        let originals = factors.iter().map(|factor| self.cells_of(factor, "NOM")).collect::<Result<Vec<_>>>()?;
        for (factor, cells) in factors.iter().zip(originals) {
            let copies = self.mesh_mut().copy_cells(&cells)?;
            self.add_group(factor.needs("NOM", Factor::text)?, copies)?;
        }
        Ok(())
    }

    /// A node gets one point, however many factors name it.
    fn add_points(&mut self, factors: &[Factor]) -> Result<()> {
        let mut lists = Vec::new();
        for factor in factors {
            factor.refuse_others("TOUT GROUP_MA MAILLE GROUP_NO NOEUD NOM_GROUP_MA")?;
            let mut nodes = BTreeSet::new();
            if factor.has("GROUP_MA") || factor.has("MAILLE") {
                nodes.extend(self.nodes_of(&self.select(factor, Kind::Cells)?));
            }
            if factor.has("TOUT") || factor.has("GROUP_NO") || factor.has("NOEUD") {
                nodes.extend(self.select(factor, Kind::Nodes)?);
            }
            lists.push(nodes);
        }
        let all = Vec::from_iter(BTreeSet::from_iter(lists.iter().flatten().copied()));
        let first = self.mesh_mut().add_points(&all)?.start;
        for (factor, nodes) in factors.iter().zip(lists) {
            if let Some(name) = factor.text("NOM_GROUP_MA")? {
                self.add_group(name, nodes.into_iter().map(|node| first + all.partition_point(|&n| n < node) as u32))?;
            }
        }
        Ok(())
    }

    fn remake(&mut self, factors: &[Factor]) -> Result<()> {
        let mut to_split = BTreeSet::new();
        let mut completes = false;
        for factor in factors {
            let cells = self.cells_of(factor, "OPTION")?;
            let kind = match factor.word("OPTION")?.as_str() {
                "TRIA6_7" => CellType::Tria6,
                "QUAD8_9" => CellType::Quad8,
                "SEG3_4" => CellType::Seg3,
                "QUAD_TRIA3" => {
                    to_split.extend(cells);
                    continue;
                }
                other => bail!("OPTION='{other}' is not applied"),
            };
            self.mesh_mut().complete(&cells, kind)?;
            completes = true;
        }
        if to_split.is_empty() {
            return Ok(());
        }
        ensure!(!completes, "QUAD_TRIA3 is only applied alone");
        let lineage = self.mesh_mut().split_quadrangles(&Vec::from_iter(to_split))?;
        self.renumber(&lineage);
        // Every group is listed anew.
        for members in self.groups.table_mut(Kind::Cells).values_mut().flatten() {
            *members = BTreeSet::from_iter(members.iter().copied()).into_iter().collect();
        }
        Ok(())
    }

    fn restrict(&mut self, factor: &Factor) -> Result<()> {
        let cells = self.cells_of(factor, "TOUT_GROUP_MA GROUP_NO TOUT_GROUP_NO")?;
        for kind in [Kind::Cells, Kind::Nodes] {
            if factor.word(&format!("TOUT_{}", kind.groups()))? != "OUI" {
                let kept = factor.texts(kind.groups())?;
                self.groups.table_mut(kind).retain(|name, _| kept.contains(name));
            }
        }
        let lineage = self.mesh_mut().keep_cells(&cells)?;
        self.renumber(&lineage);
        Ok(())
    }

    /// ASSE_MAILLAGE's SUPERPOSE. A group of `second` whose name is taken gets a digit as its eighth letter, as in
    /// TOP____0.
    pub(super) fn superpose(&mut self, second: &Self) -> Result<()> {
        let counts = [(Kind::Cells, self.mesh.cells.len()), (Kind::Nodes, self.mesh.nodes.len())];
        self.mesh_mut().superpose(&second.mesh)?;
        for (kind, count) in counts {
            let table = self.groups.table_mut(kind);
            for (name, members) in second.groups.table(kind) {
                let tail: String = name.chars().skip(8).collect();
                let mut spellings =
                    std::iter::once(name.clone()).chain((0..10).map(|digit| format!("{name:_<7.7}{digit}{tail}")));
                let Some(free) = spellings.find(|spelling| !table.contains_key(spelling)) else { continue };
                let shifted =
                    members.clone().map(|members| members.iter().map(|member| member + count as u32).collect());
                table.insert(free, shifted);
            }
        }
        self.unapplied.extend(second.unapplied.iter().cloned());
        self.is_tilted |= second.is_tilted;
        Ok(())
    }
}
