//! DEFI_GROUP's options that list nodes in order along a line.

use std::collections::HashMap;

use super::groups::Kind;
use super::stage::Stage;
use crate::base::error::{Result, bail, ensure};
use crate::comm::call::Factor;

impl Stage {
    /// The one node that `GROUP_NO_suffix` or `NOEUD_suffix` names, if either is there.
    pub(super) fn lone_node(&self, factor: &Factor, suffix: &str) -> Result<Option<u32>> {
        let mut nodes = self.lists(factor, Kind::Nodes, &format!("GROUP_NO_{suffix}"))?.concat();
        nodes.extend(self.named(Kind::Nodes, &factor.texts(&format!("NOEUD_{suffix}"))?)?);
        ensure!(nodes.len() < 2, "{}: GROUP_NO_{suffix} has {} nodes, expected one", factor.place, nodes.len());
        Ok(nodes.pop())
    }

    /// The nodes of a line, from its first end to its second.
    pub(super) fn nodes_along(&self, cell: u32) -> Vec<u32> {
        let (ends, inner) = self.mesh.cells.nodes(cell).split_at(2);
        [&ends[..1], inner, &ends[1..]].concat()
    }

    /// SEGM_DROI_ORDO: those of a group, from one end of a straight line to the other.
    pub(super) fn along_segment(&self, factor: &Factor) -> Result<Vec<u32>> {
        let (Some(first), Some(last)) = (self.lone_node(factor, "ORIG")?, self.lone_node(factor, "EXTR")?) else {
            bail!("{}: expected GROUP_NO_ORIG and GROUP_NO_EXTR", factor.place)
        };
        let chord = self.mesh.point(last) - self.mesh.point(first);
        let abscissa = |node: &u32| self.mesh.point(*node).dot(&chord);
        let mut nodes = self.select(factor, Kind::Nodes)?;
        nodes.sort_by(|a, b| abscissa(a).total_cmp(&abscissa(b)));
        let is_between = nodes.first() == Some(&first) && nodes.last() == Some(&last);
        ensure!(is_between, "{}: SEGM_DROI_ORDO is only applied to a group that ends at its two ends", factor.place);
        Ok(nodes)
    }

    /// NOEUD_ORDO: those of an open chain of lines, from the end that is named.
    pub(super) fn along_chain(&self, factor: &Factor) -> Result<Vec<u32>> {
        let cells = self.select(factor, Kind::Cells)?;
        let mut at_end: HashMap<u32, Vec<u32>> = HashMap::new();
        for &cell in &cells {
            ensure!(self.mesh.cells.kind(cell).dimension() == 1, "{}: expected lines alone", factor.place);
            for &end in &self.mesh.cells.nodes(cell)[..2] {
                at_end.entry(end).or_default().push(cell);
            }
        }

        let mut path = Vec::from_iter(self.lone_node(factor, "ORIG")?);
        let mut walked = 0;
        while let Some(&end) = path.last()
            && let Some(&[cell]) = at_end.remove(&end).as_deref()
        {
            let mut nodes = self.nodes_along(cell);
            if nodes[0] != end {
                nodes.reverse();
            }
            at_end.entry(nodes[nodes.len() - 1]).or_default().retain(|&other| other != cell);
            path.extend(&nodes[1..]);
            walked += 1;
        }
        let last = self.lone_node(factor, "EXTR")?;
        if walked != cells.len() || last.is_some_and(|last| path.last() != Some(&last)) {
            bail!("{}: NOEUD_ORDO is only applied to an open line, from a named end to the other", factor.place);
        }
        Ok(path)
    }
}
