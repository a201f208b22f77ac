// What the library tells the page. `view/plan.rs`, `manifest.rs` and `values.rs` write it.
//
// Cells and nodes are counted from 0 among those of the page. Where an array says "plus one", zero is none.

/** @typedef {[number, number, number]} Vector */
/** @typedef {[number, number]} Place The coordinates (a, b) in a section. */
/** @typedef {{block: number, stride: number}} Packed */
/** @typedef {{prefix: string, numbers: Packed} | string[]} NamesData */

/**
 * One row of a field. On nodes, `point` is the rank of the node in `cell`.
 * @typedef {{cell: number, point: number, subPoint: number}} Spot
 */

/** @typedef {[step: number, entity: number, point: number, subPoint: number]} StoredSpot */

/**
 * @typedef {object} Manifest
 * @property {string} title
 * @property {string[]} about
 * @property {string} version
 * @property {string[]} warnings
 * @property {MeshData} mesh
 * @property {DrawingData[]} drawings
 * @property {FieldData[]} fields
 * @property {number} first The field to open with.
 */

/**
 * @typedef {object} MeshData
 * @property {Vector} origin What the nodes are measured from.
 * @property {string} unit
 * @property {Packed[]} nodes X, Y and Z.
 * @property {NamesData} nodeNames
 * @property {MembershipData} nodeGroups
 * @property {Packed} sizes How many nodes each cell has.
 * @property {Packed} connectivity
 * @property {NamesData} cellNames The cells past the last name are lone nodes.
 * @property {MembershipData} cellGroups
 * @property {string[]} elements
 * @property {Packed} cellElements
 * @property {Profile[]} profiles
 * @property {Packed} cellProfiles Plus one.
 * @property {Packed[]} frames Each is an offset, u and v.
 * @property {Packed} frameRanks The frame at each node of each cell that has a profile.
 * @property {Packed} joints For each of those, its rank among the joints at its node.
 * @property {number} innerCells How many volumes are left out.
 */

/**
 * @typedef {object} MembershipData
 * @property {string[]} names
 * @property {number[][]} families The groups of each family. Family 0 has none.
 * @property {Packed} familyOf
 */

/**
 * A section. A sub-point is at `offset + a u + b v` from the mesh.
 * @typedef {object} Profile
 * @property {"shell" | "plate" | "grid" | "beam" | "pipe"} sort
 * @property {Place[]} places
 * @property {Place[][]} tiles
 * @property {number[]} layers
 * @property {number[]} sectors
 * @property {number[]} angles
 * @property {string[]} fibreGroups
 */

/**
 * @typedef {object} DrawingData
 * @property {"nodes" | "cells" | "cell-nodes" | "points"} location
 * @property {Layout[]} layouts
 * @property {Packed} entityLayouts Plus one, for each node or each cell.
 * @property {Form[]} forms
 * @property {Packed} cellForms Plus one.
 * @property {Packed} covers For each side of each cell that has a form, the family that hides it, plus one.
 * @property {Packed[]} posts The frame at each Gauss point of each pipe, beam or meridian whose form is placed.
 */

/**
 * The rows of a node or a cell: point by point, sub-point fastest.
 * @typedef {{points: number, subPoints: number, kept: number[] | null}} Layout
 */

/**
 * @typedef {object} Form
 * @property {number[][]} shapes For each station, the share of each node.
 * @property {number[][]} rimShapes The same without the centre node, if there is one.
 * @property {Place[]} places
 * @property {Facet[]} facets
 * @property {number[]} sides How many of those are on each side.
 * @property {number[][]} pointShapes For each Gauss point, the share of each node.
 * @property {boolean} isPlaced Whether its rows stand at their sub-points, and not on the mesh.
 * @property {boolean} hasPosts
 */

/**
 * @typedef {object} Facet
 * @property {number | null} point Null where it stands for the whole cell.
 * @property {number} tile
 * @property {number | null} side
 * @property {number} lift Of two facets at one place, the higher is seen.
 * @property {[station: number, place: number][]} corners
 * @property {number[]} lines The corners from which a line of the mesh runs to the next.
 */

/**
 * @typedef {object} FieldData
 * @property {string} name
 * @property {boolean} isListed
 * @property {number} drawing
 * @property {string | null} axes
 * @property {string} timeUnit
 * @property {boolean} isTimeless
 * @property {Step[]} steps
 * @property {ComponentData[]} components
 * @property {number} leading The component to open with.
 * @property {[(number | null)[], (number | null)[]] | null} vectors The columns of its translation and its rotation.
 * @property {boolean} skipsCentres
 * @property {number | null} displacement The field that deforms it.
 * @property {{name: string, ends: ([highest: StoredSpot, lowest: StoredSpot] | null)[]}[]} summary
 */

/** @typedef {{number: number, time: number, displacement: number | null}} Step */
/** @typedef {{name: string, unit: string, values: Packed, worst: StoredSpot | null}} ComponentData */

export {};
