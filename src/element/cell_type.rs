//! The kinds of cell, under code_aster's names.

use std::fmt;

use crate::base::error::Error;
use crate::base::names;

/// The node count of HEXA27, which sizes buffers on the stack.
pub(crate) const MOST_NODES: usize = 27;

/// The reference cell that several types share.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Point,
    Line,
    Triangle,
    Quadrangle,
    Tetrahedron,
    Pyramid,
    Prism,
    Hexahedron,
}

/// A type of cell. It prints as code_aster's name for it, parses from that, and has code_aster's order of nodes.
///
/// ```
/// assert_eq!(souspoint::CellType::Tetra10.to_string(), "TETRA10");
/// assert_eq!("TETRA10".parse::<souspoint::CellType>()?, souspoint::CellType::Tetra10);
/// # Ok::<(), souspoint::Error>(())
/// ```
// Ordered as code_aster 15 numbers the cells of a MED file: by dimension, then node count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum CellType {
    /// A point.
    Poi1,
    /// A line of 2 nodes.
    Seg2,
    /// A line of 3 nodes.
    Seg3,
    /// A line of 4 nodes.
    Seg4,
    /// A triangle of 3 nodes.
    Tria3,
    /// A quadrangle of 4 nodes.
    Quad4,
    /// A triangle of 6 nodes.
    Tria6,
    /// A triangle of 7 nodes.
    Tria7,
    /// A quadrangle of 8 nodes.
    Quad8,
    /// A quadrangle of 9 nodes.
    Quad9,
    /// A tetrahedron of 4 nodes.
    Tetra4,
    /// A pyramid of 5 nodes.
    Pyram5,
    /// A prism of 6 nodes.
    Penta6,
    /// A hexahedron of 8 nodes.
    Hexa8,
    /// A tetrahedron of 10 nodes.
    Tetra10,
    /// A pyramid of 13 nodes.
    Pyram13,
    /// A prism of 15 nodes.
    Penta15,
    /// A prism of 18 nodes.
    Penta18,
    /// A hexahedron of 20 nodes.
    Hexa20,
    /// A hexahedron of 27 nodes.
    Hexa27,
    /// A polygon with straight sides.
    Polygon,
    /// A polygon with curved sides: its corners first, then the middle of each side.
    Polygon2,
    /// A volume with any faces.
    Polyhedron,
}

use CellType::*;

/// Name, shape and node count, in the order of the enum. Polygons and polyhedra have neither.
const FACTS: [(CellType, &str, Option<Shape>, usize); 23] = [
    (Poi1, "POI1", Some(Shape::Point), 1),
    (Seg2, "SEG2", Some(Shape::Line), 2),
    (Seg3, "SEG3", Some(Shape::Line), 3),
    (Seg4, "SEG4", Some(Shape::Line), 4),
    (Tria3, "TRIA3", Some(Shape::Triangle), 3),
    (Quad4, "QUAD4", Some(Shape::Quadrangle), 4),
    (Tria6, "TRIA6", Some(Shape::Triangle), 6),
    (Tria7, "TRIA7", Some(Shape::Triangle), 7),
    (Quad8, "QUAD8", Some(Shape::Quadrangle), 8),
    (Quad9, "QUAD9", Some(Shape::Quadrangle), 9),
    (Tetra4, "TETRA4", Some(Shape::Tetrahedron), 4),
    (Pyram5, "PYRAM5", Some(Shape::Pyramid), 5),
    (Penta6, "PENTA6", Some(Shape::Prism), 6),
    (Hexa8, "HEXA8", Some(Shape::Hexahedron), 8),
    (Tetra10, "TETRA10", Some(Shape::Tetrahedron), 10),
    (Pyram13, "PYRAM13", Some(Shape::Pyramid), 13),
    (Penta15, "PENTA15", Some(Shape::Prism), 15),
    (Penta18, "PENTA18", Some(Shape::Prism), 18),
    (Hexa20, "HEXA20", Some(Shape::Hexahedron), 20),
    (Hexa27, "HEXA27", Some(Shape::Hexahedron), 27),
    (Polygon, "POLYGON", None, 0),
    (Polygon2, "POLYGON2", None, 0),
    (Polyhedron, "POLYHEDRON", None, 0),
];

impl CellType {
    /// The type's place in the order in which code_aster 18 ranks the cells of a MED file: by shape, then node count.
    pub(crate) fn newer_rank(self) -> usize {
        const ORDER: [CellType; 20] = [
            Poi1, Seg2, Seg3, Seg4, Tria3, Tria6, Tria7, Quad4, Quad8, Quad9, Tetra4, Tetra10, Penta6, Penta15,
            Penta18, Pyram5, Pyram13, Hexa8, Hexa20, Hexa27,
        ];
        ORDER.iter().position(|kind| *kind == self).unwrap_or(self as usize)
    }

    pub(crate) const COUNT: usize = FACTS.len();

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        FACTS.iter().map(|facts| facts.0)
    }

    /// The types that have a reference element.
    pub(crate) fn standard() -> impl Iterator<Item = Self> {
        Self::all().filter(|kind| !kind.is_poly())
    }

    pub(crate) fn name(self) -> &'static str {
        FACTS[self as usize].1
    }

    #[inline]
    pub(crate) fn shape(self) -> Option<Shape> {
        FACTS[self as usize].2
    }

    /// How many nodes a cell has. It is zero for polygons and polyhedra, which have any number.
    ///
    /// ```
    /// assert_eq!(souspoint::CellType::Hexa20.node_count(), 20);
    /// ```
    #[inline]
    pub fn node_count(self) -> usize {
        FACTS[self as usize].3
    }

    #[inline]
    pub(crate) fn is_poly(self) -> bool {
        self >= Polygon
    }

    #[inline]
    pub(crate) fn dimension(self) -> usize {
        self.shape().map_or(if self == Polyhedron { 3 } else { 2 }, Shape::dimension)
    }

    /// The type made of this one's corners.
    #[inline]
    pub(crate) fn linear(self) -> Self {
        match self {
            Seg3 | Seg4 => Seg2,
            Tria6 | Tria7 => Tria3,
            Quad8 | Quad9 => Quad4,
            Tetra10 => Tetra4,
            Pyram13 => Pyram5,
            Penta15 | Penta18 => Penta6,
            Hexa20 | Hexa27 => Hexa8,
            _ => self,
        }
    }

    /// TRIA7 and QUAD9 without their last node, where COQUE_3D has rotations only.
    pub(crate) fn without_centre(self) -> Option<Self> {
        match self {
            Tria7 => Some(Tria6),
            Quad9 => Some(Quad8),
            _ => None,
        }
    }
}

impl std::str::FromStr for CellType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::all().find(|kind| kind.name().eq_ignore_ascii_case(text));
        found.ok_or_else(|| names::unknown("type of cell", text, &FACTS.map(|facts| facts.1)))
    }
}

impl fmt::Display for CellType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
