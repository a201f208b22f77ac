//! The format that an output's name asks for.

use std::path::Path;

use crate::base::error::{Result, error};
use crate::base::names;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extension {
    Med,
    Mail,
    Gmsh,
    Vtu,
    Pvd,
    Vtk,
    VtkHdf,
    Xdmf,
    Abaqus,
    Unv,
    Text,
    Parquet,
    Loader,
    Page,
}

impl Extension {
    /// Those that ParaView opens, which hold the arrays of a mesh or a cloud.
    pub const VTK: &[Self] = &[Self::Vtu, Self::Pvd, Self::Vtk, Self::VtkHdf, Self::Xdmf];

    const ALL: [(&str, Self); 21] = [
        ("med", Self::Med),
        ("rmed", Self::Med),
        ("mmed", Self::Med),
        ("mail", Self::Mail),
        ("msh", Self::Gmsh),
        ("vtu", Self::Vtu),
        ("pvd", Self::Pvd),
        ("vtk", Self::Vtk),
        ("vtkhdf", Self::VtkHdf),
        ("hdf", Self::VtkHdf),
        ("xdmf", Self::Xdmf),
        ("xmf", Self::Xdmf),
        ("inp", Self::Abaqus),
        ("unv", Self::Unv),
        ("csv", Self::Text),
        ("txt", Self::Text),
        ("resu", Self::Text),
        ("parquet", Self::Parquet),
        ("py", Self::Loader),
        ("html", Self::Page),
        ("htm", Self::Page),
    ];

    pub fn is_table(self) -> bool {
        matches!(self, Self::Text | Self::Parquet)
    }

    pub fn is_vtk(self) -> bool {
        Self::VTK.contains(&self)
    }

    /// Whether the name is that of a mesh or a table.
    pub fn is_of_data(path: &Path) -> bool {
        Self::of(path, &Self::ALL.map(|(_, format)| format))
            .is_ok_and(|format| !matches!(format, Self::Loader | Self::Page))
    }

    /// Fails unless the format is among `allowed`.
    pub fn of(path: &Path, allowed: &[Self]) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let choices = || Self::ALL.iter().filter(|(_, format)| allowed.contains(format));
        choices().find(|(name, _)| extension == *name).map(|(_, format)| *format).ok_or_else(|| {
            let names = names::list(choices().map(|(name, _)| format!(".{name}")));
            error!(Usage: "cannot write {}: expected a name that ends in one of {names}", path.display())
        })
    }
}
