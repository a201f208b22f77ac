//! Groups as arrays, in meshes and in clouds.
//!
//! One array numbers each combination of groups, its family, and field data list the families of each group.
//! Unless there are too many groups, each also has a mask of 0 and 1, which Threshold can use as it is.

use super::FAMILIES;
use super::numbers::Kind;
use super::plan::{Place, Plan};
use super::sink::Sink;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::format::arrays::GROUP;
use crate::mesh::{Families, Group, Mesh};

const MOST_MASKS: usize = 32;

/// The groups that each node, or each cell, is in.
pub(super) struct Membership<'a> {
    groups: &'a [Group],
    families: Families,
    array_name: &'static str,
    list_prefix: &'static str,
}

/// The entries of a plan that show a [`Membership`].
#[derive(Default)]
pub(super) struct GroupArrays {
    /// `None` when there is no group.
    families: Option<usize>,
    masks: Vec<Mask>,
}

struct Mask {
    entry: usize,
    /// Whether each family is in the group.
    has_family: Vec<bool>,
}

impl<'a> Membership<'a> {
    pub fn of_nodes(mesh: &'a Mesh) -> Self {
        Self::new(&mesh.node_groups, mesh.nodes.len(), FAMILIES[0])
    }

    pub fn of_cells(mesh: &'a Mesh) -> Self {
        Self::new(&mesh.cell_groups, mesh.cells.len(), FAMILIES[1])
    }

    fn new(groups: &'a [Group], count: usize, (array_name, list_prefix): (&'static str, &'static str)) -> Self {
        let families = Families::new(if groups.is_empty() { 0 } else { count }, groups);
        Self { groups, families, array_name, list_prefix }
    }

    /// The family of each node or cell. Empty when there is no group.
    pub fn families(&self) -> &[u32] {
        &self.families.of_entity
    }

    /// The smallest type that can number the families.
    pub fn compact_kind(&self) -> Kind {
        if self.families.groups.len() <= 256 { Kind::U8 } else { Kind::I32 }
    }

    /// Declares the arrays at `place`, with families of this `kind`.
    pub fn declare(&self, plan: &mut Plan, place: Place, kind: Kind, report: &Report) -> GroupArrays {
        let Self { groups, array_name, list_prefix, .. } = *self;
        if groups.is_empty() {
            return GroupArrays::default();
        }
        let mut lists = vec![Vec::new(); groups.len()];
        for (family, groups) in self.families.groups.iter().enumerate() {
            for &group in groups {
                lists[group].push(family);
            }
        }

        let families = Some(plan.array(place, array_name, kind, 1, Vec::new()));
        let mut masks = Vec::new();
        for (name, list) in plan.dialect.names.fit("group", &Group::names(groups), report).into_iter().zip(lists) {
            // VTK drops an empty array, so an empty group lists a family that nothing has.
            let listed = if list.is_empty() { vec![-1.0] } else { list.iter().map(|&family| family as f64).collect() };
            plan.constant(Place::FieldData, &format!("{list_prefix}{name}"), Kind::I32, listed);
            if groups.len() <= MOST_MASKS {
                let mut has_family = vec![false; self.families.groups.len()];
                for family in list {
                    has_family[family] = true;
                }
                let entry = plan.array(place, &format!("{GROUP}{name}"), Kind::U8, 1, Vec::new());
                masks.push(Mask { entry, has_family });
            }
        }
        if groups.len() > MOST_MASKS {
            report.note(format!(
                "with {} groups, none has an array of its own; in ParaView's Python Calculator, \
                 numpy.isin({array_name}, inputs[0].FieldData['{list_prefix}NAME']) * 1 marks one",
                groups.len()
            ));
        }
        GroupArrays { families, masks }
    }
}

impl GroupArrays {
    /// Writes the tuples from `first` on, which are of these `families`.
    pub fn write(&self, first: usize, families: &[u32], sink: &mut Sink) -> Result<()> {
        if let Some(entry) = self.families {
            sink.indices(entry, first, families)?;
        }
        for Mask { entry, has_family } in &self.masks {
            sink.integers(*entry, first, families.iter().map(|&family| has_family[family as usize].into()))?;
        }
        Ok(())
    }
}
