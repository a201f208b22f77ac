//! The nodes and cells of one uniform grid, from its `Geometry` and its `Topology`.

use super::item::{Item, Items, shape_in};
use super::{TOPOLOGIES, Topology};
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::names::excerpt;
use crate::element::CellType;
use crate::field::Location;
use crate::format::vtk::cell_types;
use crate::format::vtk::digest::hash;
use crate::format::vtk::numbers::index;
use crate::format::vtk::piece::Piece;
use crate::format::xml::Element;

/// VTK's codes for any number of points, and for a chain of lines.
const POINTS: i64 = 2;
const CHAIN: i64 = 4;

pub(super) struct Shape {
    /// The type of the geometry, in upper case.
    layout: String,
    coordinates: Vec<Item>,
    cells: Cells,
    /// Without one, the cells take the nodes in turn.
    connectivity: Option<Item>,
    /// The number of the first node.
    base: f64,
}

enum Cells {
    /// The nodes along X, Y and Z.
    Structured([usize; 3]),
    Mixed,
    Uniform {
        topology: &'static Topology,
        width: usize,
    },
}

impl Shape {
    pub fn new<'a>(geometry: &'a Element<'a>, topology: &'a Element<'a>, items: &mut Items<'a>) -> Result<Self> {
        let layout = geometry.attribute("GeometryType").or(geometry.attribute("Type")).unwrap_or("XYZ").to_uppercase();
        let connectivity = items.all_of(topology)?.into_iter().next();
        ensure!(
            topology.attribute("Order").is_none(),
            "found a Topology with an Order of its own, which is not followed"
        );
        Ok(Self {
            layout,
            coordinates: items.all_of(geometry)?,
            cells: cells_of(topology, connectivity.as_ref())?,
            connectivity,
            base: topology.numbers_in("BaseOffset")?.map_or(0.0, |[base]| base),
        })
    }

    /// The same for two grids on the same points.
    pub fn points_key(&self) -> u64 {
        hash((&self.layout, self.coordinates.iter().map(|item| item.key).collect::<Vec<_>>()))
    }

    /// That of its cells, if they are listed and of one type.
    pub fn dimension(&self) -> Option<usize> {
        let Cells::Uniform { topology, .. } = self.cells else { return None };
        self.connectivity.as_ref().map(|_| topology.kind.dimension())
    }

    pub fn key(&self) -> u64 {
        let connectivity = self.connectivity.as_ref().map(|item| item.key);
        let cells = match self.cells {
            Cells::Structured(sizes) => sizes,
            Cells::Mixed => [0; 3],
            Cells::Uniform { topology, width } => [0, topology.code as usize, width],
        };
        hash((self.points_key(), connectivity, cells, self.base.to_bits()))
    }

    pub fn fill(&self, piece: &mut Piece) -> Result<()> {
        let arrays: Vec<Vec<f64>> =
            self.coordinates.iter().map(Item::values).collect::<Result<_>>().at(|| "Geometry")?;
        if let Cells::Structured(sizes) = self.cells {
            return self.fill_structured(sizes, &arrays, piece);
        }
        piece.add_points(self.points(&arrays)?);
        self.add_cells(piece)
    }

    pub fn add_cells(&self, piece: &mut Piece) -> Result<()> {
        let stream = match &self.connectivity {
            Some(item) => item.values().at(|| "Topology")?,
            None => (0..piece.tuples(Location::Nodes)).map(|node| self.base + node as f64).collect(),
        };
        let Cells::Uniform { topology, width } = self.cells else { return self.add_mixed(&stream, piece) };
        ensure!(
            stream.len().is_multiple_of(width),
            "the Topology has {} numbers, expected {width} for each cell",
            stream.len()
        );
        let mut nodes = Vec::new();
        for cell in stream.chunks(width) {
            nodes.clear();
            nodes.extend(cell.iter().map(|node| node - self.base));
            piece.add_cell(vtk_code(topology.kind), &nodes)?;
        }
        Ok(())
    }

    fn points(&self, arrays: &[Vec<f64>]) -> Result<Vec<[f64; 3]>> {
        let are_alike = arrays.iter().all(|array| array.len() == arrays[0].len());
        match (self.layout.as_str(), arrays) {
            ("XYZ", [all]) if all.len().is_multiple_of(3) => Ok(all.as_chunks().0.to_vec()),
            ("XY", [all]) if all.len().is_multiple_of(2) => Ok(all.chunks(2).map(|xy| [xy[0], xy[1], 0.0]).collect()),
            ("X", [all]) => Ok(all.iter().map(|&x| [x, 0.0, 0.0]).collect()),
            ("X_Y", [x, y]) if are_alike => Ok((0..x.len()).map(|node| [x[node], y[node], 0.0]).collect()),
            ("X_Y_Z", [x, y, z]) if are_alike => Ok((0..x.len()).map(|node| [x[node], y[node], z[node]]).collect()),
            _ => bail!(
                "found a Geometry of the type `{}` with {:?} values, which make no points for its Topology",
                excerpt(&self.layout),
                arrays.iter().map(Vec::len).collect::<Vec<_>>()
            ),
        }
    }

    fn fill_structured(&self, sizes: [usize; 3], arrays: &[Vec<f64>], piece: &mut Piece) -> Result<()> {
        let grid = piece.grid(sizes, arrays.iter().map(Vec::len).sum())?;
        let has_ticks = (0..3).all(|axis| arrays.get(axis).map_or(1, Vec::len) == sizes[axis]);
        let points = match (self.layout.as_str(), arrays) {
            ("VXVYVZ" | "VXVY", _) if has_ticks => {
                grid.nodes(|at| std::array::from_fn(|axis| arrays.get(axis).map_or(0.0, |ticks| ticks[at[axis]])))
            }
            ("ORIGIN_DXDYDZ" | "ORIGIN_DXDY", [origin, spacing]) if origin.len() == spacing.len() => {
                let along = |values: &[f64], axis: usize| values.iter().nth_back(axis).copied().unwrap_or(0.0);
                grid.nodes(|at| {
                    std::array::from_fn(|axis| along(origin, axis) + along(spacing, axis) * at[axis] as f64)
                })
            }
            _ => self.points(arrays)?,
        };
        piece.add_grid(&grid, points)
    }

    fn add_mixed(&self, mut stream: &[f64], piece: &mut Piece) -> Result<()> {
        let mut nodes = Vec::new();
        while !stream.is_empty() {
            let code = take_count(&mut stream)?;
            let topology = TOPOLOGIES.iter().find(|topology| topology.code == code as i64);
            let topology = topology.ok_or_else(|| error!("found XDMF's cell type {code}, which code_aster lacks"))?;
            let size = if topology.is_counted() { take_count(&mut stream)? } else { topology.kind.node_count() };
            nodes.clear();
            if topology.kind == CellType::Polyhedron {
                nodes.push(size as f64);
                for _ in 0..size {
                    let corners = take_count(&mut stream)?;
                    nodes.push(corners as f64);
                    nodes.extend(take(&mut stream, corners)?.iter().map(|node| node - self.base));
                }
            } else {
                nodes.extend(take(&mut stream, size)?.iter().map(|node| node - self.base));
            }
            piece.add_cell(vtk_code(topology.kind), &nodes)?;
        }
        Ok(())
    }
}

fn cells_of(element: &Element, connectivity: Option<&Item>) -> Result<Cells> {
    let name = element.attribute("TopologyType").map_or_else(|| element.required("Type"), Ok)?.trim();
    if name.eq_ignore_ascii_case("Mixed") {
        return Ok(Cells::Mixed);
    }
    if name.to_lowercase().ends_with("mesh") {
        let key = if element.attribute("Dimensions").is_some() { "Dimensions" } else { "NumberOfElements" };
        let shape = shape_in(element, key)?;
        ensure!((2..=3).contains(&shape.len()), "a {} has the sizes {shape:?}, expected two or three", excerpt(name));
        return Ok(Cells::Structured(std::array::from_fn(|axis| shape.iter().nth_back(axis).copied().unwrap_or(1))));
    }

    let is_it = |topology: &&Topology| topology.names.iter().any(|other| other.eq_ignore_ascii_case(name));
    let topology = TOPOLOGIES.iter().find(is_it).filter(|topology| topology.kind != CellType::Polyhedron);
    let topology = topology.ok_or_else(|| error!("found the topology `{}`, which code_aster lacks", excerpt(name)))?;
    let mut width = topology.kind.node_count();
    if topology.is_counted() {
        let of_item = connectivity.and_then(|item| item.shape.get(1).copied());
        width = element.count("NodesPerElement")?.or(of_item).unwrap_or(width);
    }
    ensure!(width > 0, "a {name} needs its NodesPerElement");
    Ok(Cells::Uniform { topology, width })
}

fn vtk_code(kind: CellType) -> i64 {
    match kind {
        CellType::Poi1 => POINTS,
        CellType::Seg2 => CHAIN,
        _ => cell_types::code(kind).into(),
    }
}

fn take<'a>(stream: &mut &'a [f64], count: usize) -> Result<&'a [f64]> {
    stream.split_off(..count).ok_or_else(|| error!("the mixed Topology ends inside a cell"))
}

fn take_count(stream: &mut &[f64]) -> Result<usize> {
    Ok(index(take(stream, 1)?[0])? as usize)
}
