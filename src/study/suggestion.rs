//! What to suggest where a model is lacking: the command file beside the input, and the lines of a model file.

use std::path::{Path, PathBuf};

use crate::base::text;
use crate::element::CellType;
use crate::format::output::folder_of;
use crate::mesh::Mesh;

/// The one that has the input's name, or else the first few.
pub(super) fn command_files_beside(input: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder_of(input)).into_iter().flatten().flatten();
    let mut found: Vec<PathBuf> = entries.map(|entry| input.with_file_name(entry.file_name())).collect();
    found.retain(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("comm")) && path.is_file());
    if found.iter().any(|path| path.file_stem() == input.file_stem()) {
        found.retain(|path| path.file_stem() == input.file_stem());
    }
    found.sort();
    found.truncate(4);
    found
}

/// The usual entry for cells of a type; none for polygons and polyhedra.
pub(super) fn for_type(mesh: &Mesh, kind: CellType, cells: &[u32]) -> Option<String> {
    let lines = match kind {
        _ if kind.is_poly() => return None,
        _ if kind.dimension() == 3 => "modelisation = \"3D\"",
        CellType::Poi1 => "modelisation = \"DIS_T\"",
        CellType::Seg2 => "modelisation = \"POU_D_E\"  # or POU_D_EM, with fibres",
        CellType::Seg3 | CellType::Seg4 => "modelisation = \"TUYAU_3M\"\nradius = ...\nthickness = ...",
        CellType::Tria3 | CellType::Quad4 => {
            "modelisation = \"DKT\"  # or D_PLAN, C_PLAN or AXIS, without a thickness\nthickness = ..."
        }
        CellType::Tria7 | CellType::Quad9 => "modelisation = \"COQUE_3D\"\nthickness = ...",
        _ => "modelisation = \"D_PLAN\"  # or C_PLAN or AXIS",
    };
    Some(format!("[[elements]]\n{}{lines}", selection(mesh, kind, cells)))
}

/// The lines of a model file that would give `cells` so many sub-points, with the sizes to fill in.
pub(super) fn for_sub_points(mesh: &Mesh, kind: CellType, sub_points: usize, cells: &[u32]) -> String {
    let section = match (kind, pipe_division(sub_points)) {
        (CellType::Seg2, _) => format!(
            "modelisation = \"POU_D_EM\"\nfibres = [\"SECTION\"]\n[fibres.SECTION]\npoints = [...]  # {sub_points} \
             times [y, z, area]\n"
        ),
        (CellType::Seg3 | CellType::Seg4, Some((layers, sectors))) => {
            format!(
                "modelisation = \"TUYAU_3M\"\nradius = ...\nthickness = ...\nlayers = {layers}\nsectors = {sectors}\n"
            )
        }
        _ => {
            let name =
                if kind.dimension() == 1 { "COQUE_AXIS" } else { kind.without_centre().map_or("DKT", |_| "COQUE_3D") };
            format!("modelisation = \"{name}\"\nthickness = ...\nlayers = {}\n", sub_points / 3)
        }
    };
    format!("[[elements]]\n{}{section}", selection(mesh, kind, cells))
}

/// The line of a model file that selects `cells`, which have one type; none if they are all of that type.
fn selection(mesh: &Mesh, kind: CellType, cells: &[u32]) -> String {
    match mesh.cover(cells) {
        (groups, rest) if rest.is_empty() => {
            format!("groups = [{}]\n", groups.into_iter().map(text::quoted).collect::<Vec<_>>().join(", "))
        }
        _ if mesh.cells.counts().contains(&(kind, cells.len())) => String::new(),
        _ => "groups = [...]\n".to_owned(),
    }
}

/// The layers and sectors nearest the defaults that give a pipe so many sub-points.
fn pipe_division(sub_points: usize) -> Option<(usize, usize)> {
    let divisions = (1..=10).flat_map(|layers| (8..=32).map(move |sectors| (layers, sectors)));
    let fitting = divisions.filter(|(layers, sectors)| (2 * layers + 1) * (2 * sectors + 1) == sub_points);
    fitting.min_by_key(|&(layers, sectors): &(usize, usize)| (sectors % 2, layers.abs_diff(3)))
}
