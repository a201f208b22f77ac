//! Spotting the fields that code_aster cuts short.
//!
//! IMPR_RESU gives an ELNO or ELEM field no room for sub-points. It writes the start of the list of values and drops
//! the rest, and nothing in the file says so. The field may have any name, and any choice of components. So the
//! question is whether its quantity has a value at each sub-point, and whether its cells have sub-points.

use crate::base::report::Remark;
use crate::field::{Field, Location, Role, Sense, Support, Term};
use crate::model::{Dataset, Model};

/// Whether a cell has sub-points.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Layered {
    No,
    Perhaps,
    Yes,
}

/// The warning for a `chosen` part of one of the dataset's fields, if its values may be cut.
pub(crate) fn cut_short(dataset: &Dataset, model: &Model, chosen: &Field) -> Option<Remark> {
    let origin = dataset.med?;
    let is_whole_of = |field: &&Field| field.name == chosen.name && field.location == chosen.location;
    let field = dataset.fields.iter().find(is_whole_of)?;
    let is_on_cells = matches!(field.location, Location::CellNodes | Location::Cells);
    // A field that keeps the name of its Gauss points is one that we carried from them.
    let is_carried = !field.solver_name().result.is_empty() && field.solver_name().symbol.ends_with("_ELGA");
    if !is_on_cells || is_carried || !field.is_per_sub_point() || !(origin.is_from_solver || has_solver_name(field)) {
        return None;
    }

    let witnesses = Witnesses::new(dataset, model, field);
    let chosen_supports = chosen.supports();
    let mut worst = Layered::No;
    for part in field.supports().into_iter().flat_map(|support| support.parts()) {
        let is_chosen = |cell: &u32| chosen_supports.iter().any(|support| support.contains(*cell));
        // A part is one array of the file, in which one cut cell shifts all the others.
        if part.layout.sub_points == 1 && part.entities.iter().any(is_chosen) {
            worst = part.entities.iter().map(|&cell| witnesses.layered(cell)).fold(worst, Layered::max);
        }
    }
    let verdict = match worst {
        Layered::No => return None,
        Layered::Perhaps => "perhaps truncated: the cells may have sub-points, which <<model>> would tell",
        Layered::Yes => "probably truncated: the cells have sub-points",
    };
    Some(Remark::is(format!(
        "{verdict}. Of such a field, code_aster writes only the first values, at the wrong places. Unless POST_CHAMP \
         reduced it to one sub-point, use the ELGA field, with <<on cell-nodes>> or <<on nodes>>"
    )))
}

/// Whether the mesh is level, and the field or the displacements are those of plane solids.
fn looks_plane(dataset: &Dataset, field: &Field) -> bool {
    let some_field_has = |sense: Sense, axis: usize| dataset.fields.iter().any(|other| other.has_axis(sense, axis));
    let has_plane_tensor = field.tensor().is_some_and(|tensor| tensor.has_all(Term::PLANE));
    let leaves_the_plane =
        some_field_has(Sense::Translation, 2) || some_field_has(Sense::Rotation, 0) || !dataset.mesh.lies_in_xy_plane();
    !leaves_the_plane && (has_plane_tensor || some_field_has(Sense::Translation, 0))
}

fn has_solver_name(field: &Field) -> bool {
    field.name.contains("_ELNO") || field.name.contains("_ELEM") || !field.solver_name().result.is_empty()
}

/// What can tell whether the cells of one field have sub-points, the surest first.
struct Witnesses<'a> {
    dataset: &'a Dataset,
    model: &'a Model,
    /// Of every field that has sub-points.
    layered: Vec<&'a Support>,
    /// Of the stresses and the like, at the Gauss points of the same result.
    siblings: Vec<&'a Support>,
    /// A plane solid has no XZ or YZ.
    has_transverse_shear: bool,
    is_of_plane_solids: bool,
}

impl<'a> Witnesses<'a> {
    fn new(dataset: &'a Dataset, model: &'a Model, field: &Field) -> Self {
        let result = field.solver_name().result;
        let mut layered = Vec::new();
        let mut siblings = Vec::new();
        for other in dataset.fields.iter().filter(|other| other.location == Location::Points) {
            let is_sibling = !result.is_empty() && other.solver_name().result == result && other.is_per_sub_point();
            for support in other.supports() {
                if support.has_sub_points() {
                    layered.push(&**support);
                } else if is_sibling {
                    siblings.push(&**support);
                }
            }
        }
        let has_transverse_shear =
            [Term::XZ, Term::YZ].iter().any(|&term| field.column_with(Role::Term(term)).is_some());
        let is_of_plane_solids = dataset.mesh.dimension < 3 || !has_transverse_shear && looks_plane(dataset, field);
        Self { dataset, model, layered, siblings, has_transverse_shear, is_of_plane_solids }
    }

    fn layered(&self, cell: u32) -> Layered {
        let dimension = self.dataset.mesh.cells.kind(cell).dimension();
        if !matches!(dimension, 1 | 2) {
            return Layered::No;
        }
        let mut stored = self.layered.iter().filter_map(|support| support.layout(cell)).peekable();
        let is_stored = stored.peek().is_some();
        let element = self.model.element(cell);
        if stored.any(|layout| layout.sub_points > 1) || element.is_some_and(|element| element.sub_points.len() > 1) {
            return Layered::Yes;
        }
        if is_stored || element.is_some() || self.siblings.iter().any(|support| support.contains(cell)) {
            return Layered::No;
        }
        match dimension {
            2 if self.is_of_plane_solids => Layered::No,
            2 if self.has_transverse_shear => Layered::Yes,
            _ => Layered::Perhaps,
        }
    }
}
