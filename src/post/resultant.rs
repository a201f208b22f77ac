//! The sum of nodal forces, and of their moments about a point P, as POST_RELEVE_T gives them.
//!
//! ```text
//! force = Σ F        moment = Σ (x - P) × F + Σ C
//! ```
//!
//! F is the field's vector and C its rotations, which count as zero where there are none.

use std::collections::BTreeMap;

use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::element::Vector;
use crate::field::{Field, Location, Sense, Stretch};
use crate::mesh::{Families, Mesh};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Resultant {
    pub force: Vector,
    pub moment: Vector,
}

impl std::ops::AddAssign for Resultant {
    fn add_assign(&mut self, other: Self) {
        self.force += other.force;
        self.moment += other.moment;
    }
}

pub(crate) fn check_nodal(field: &Field) -> Result<()> {
    ensure!(
        field.location == Location::Nodes,
        Unsuitable: "{} is on {}, and a resultant is of forces on nodes, such as REAC_NODA", field.name, field.location
    );
    Ok(())
}

/// For each step, that of each family that has rows.
pub(crate) fn resultants(
    mesh: &Mesh,
    field: &Field,
    about: Vector,
    families: &Families,
    report: &Report,
) -> Result<Vec<BTreeMap<u32, Resultant>>> {
    let name = &field.name;
    check_nodal(field)?;
    let Some(forces) = field.vectors().into_iter().find(|vector| vector.sense != Sense::Rotation) else {
        bail!(Unsuitable: "{name} has no vector, and a resultant is of forces, such as REAC_NODA")
    };
    let couples = field.vector(Sense::Rotation);
    let missing = names::list([Some(forces), couples].iter().flatten().flat_map(|vector| field.missing_axes(vector)));
    ensure!(missing.is_empty(), Undetermined: "{name} lacks {missing}, which cannot be taken for zero");
    if let Some(source) = field.quantity.axes.turned_by() {
        bail!(Undetermined: "{name} is in the axes of {source}, and a resultant needs global ones");
    }
    if field.quantity.is_motion {
        report.warn_of(name, Remark::is("a motion, and summed as if it were a force"));
    }

    let width = field.width();
    let known = |vector: Vector| vector.map(|value| if value.is_nan() { 0.0 } else { value });
    let digest = |stretch: Stretch| {
        let mut found: BTreeMap<u32, Resultant> = BTreeMap::new();
        for (node, _, row) in stretch.by_entity(width) {
            let force = known(forces.read(row));
            let couple = couples.map_or(Vector::zeros(), |couples| known(couples.read(row)));
            let moment = (mesh.point(node) - about).cross(&force) + couple;
            *found.entry(families.of(node)).or_default() += Resultant { force, moment };
        }
        Ok(found)
    };
    let mut of_step = vec![BTreeMap::<u32, Resultant>::new(); field.steps.len()];
    field.scan("summing", report, digest, |step, found| {
        for (family, resultant) in found {
            *of_step[step].entry(family).or_default() += resultant;
        }
    })?;
    Ok(of_step)
}
