// The facets that can be seen, as vertices and indices for the renderer.
//
// No two facets share a vertex, so each has its own colour. A vertex is at x + offset + a u + b v. Under a motion, x
// gains the translation, and each of the other three vectors r gains θ × r, as in a cloud.

/** @import {Drawing} from "./drawing.js" */
/** @import {Facet, Form} from "./types.js" */

import { MOTION } from "./field.js";
import { FRAME } from "./mesh.js";
import { boundsOf } from "./vector.js";

/** What a station holds: its point of the mesh, and then its frame. */
const STATION = 3 + FRAME;
const MANY_CELLS = 20_000;

/** @typedef {{values: Float32Array, skipsCentres: boolean}} Motion */

export class Surface {
  /**
   * @param {Drawing} drawing
   * @param {boolean[]} shown For each family of cells.
   */
  constructor(drawing, shown) {
    this.drawing = drawing;
    /** The cells that have a facet in sight, each with those facets and its first vertex. */
    this.cells = visibleFacets(drawing, shown);
    let vertices = 0;
    let triangles = 0;
    for (const drawn of this.cells) {
      drawn.start = vertices;
      vertices += drawn.sight.vertices;
      triangles += drawn.sight.triangles;
    }
    this.positions = new Float32Array(3 * vertices);
    this.bounds = boundsOf(new Float32Array());
    this.lifts = new Uint8Array(vertices);
    this.triangles = new Uint32Array(3 * triangles);
    /** @type {number[]} */
    this.strokes = [];
    /** @type {number[]} */
    this.dots = [];
    this.connect();
  }

  connect() {
    const { lifts, triangles } = this;
    let next = 0;
    for (const { sight, start } of this.cells) {
      let first = start;
      for (const { corners, lift } of sight.facets) {
        if (lift > 0) {
          lifts.fill(lift, first, first + corners.length);
        }
        if (corners.length === 1) {
          this.dots.push(first);
        } else if (corners.length === 2) {
          this.strokes.push(first, first + 1);
        }
        for (let corner = 2; corner < corners.length; corner += 1) {
          triangles[next] = first;
          triangles[next + 1] = first + corner - 1;
          triangles[next + 2] = first + corner;
          next += 3;
        }
        first += corners.length;
      }
    }
  }

  /** The two vertices of each line of the mesh. */
  edges() {
    const edges = new Uint32Array(2 * this.cells.reduce((count, drawn) => count + drawn.sight.lines, 0));
    let next = 0;
    for (const { sight, start } of this.cells) {
      let first = start;
      for (const { corners, lines } of sight.facets) {
        for (const corner of lines) {
          edges[next] = first + corner;
          edges[next + 1] = first + ((corner + 1) % corners.length);
          next += 2;
        }
        first += corners.length;
      }
    }
    return edges;
  }

  /** The positions, or of a large surface enough to fit the view to: those of each cell's first and last vertex. */
  sample() {
    if (this.cells.length < MANY_CELLS) {
      return this.positions;
    }
    const sample = new Float32Array(6 * this.cells.length);
    for (const [rank, { start, sight }] of this.cells.entries()) {
      for (let axis = 0; axis < 3; axis += 1) {
        sample[6 * rank + axis] = this.positions[3 * start + axis];
        sample[6 * rank + 3 + axis] = this.positions[3 * (start + sight.vertices - 1) + axis];
      }
    }
    return sample;
  }

  /**
   * The cell and the facet that a vertex belongs to.
   * @param {number} vertex
   */
  facetOf(vertex) {
    const { cell, form, sight, start } = this.cells[this.cells.findLastIndex((drawn) => drawn.start <= vertex)];
    let first = start;
    let rank = 0;
    while (first + sight.facets[rank].corners.length <= vertex) {
      first += sight.facets[rank].corners.length;
      rank += 1;
    }
    return { cell, form, facet: sight.facets[rank], first };
  }

  /**
   * Fills the positions.
   * @param {Motion | null} motion
   */
  place(motion) {
    const { positions, drawing } = this;
    const most = drawing.forms.reduce((most, form) => Math.max(most, form?.shapes.length ?? 0), 0);
    const stations = new Float64Array(STATION * most);
    let next = 0;
    for (const { cell, form, sight } of this.cells) {
      for (const station of sight.stations) {
        fillStation(drawing, cell, form.shapes[station], stations, STATION * station);
        if (motion !== null) {
          const shares = (motion.skipsCentres && form.rimShapes[station]) || form.shapes[station];
          moveStation(drawing, cell, shares, motion.values, stations, STATION * station);
        }
      }
      for (const { corners } of sight.facets) {
        for (const corner of corners) {
          const place = form.places[corner[1]];
          for (let at = STATION * corner[0]; at < STATION * corner[0] + 3; at += 1) {
            positions[next] =
              stations[at] + stations[at + 3] + place[0] * stations[at + 6] + place[1] * stations[at + 9];
            next += 1;
          }
        }
      }
    }
    this.bounds = boundsOf(positions);
  }
}

/** The facets of a form that are in sight when some of its sides are open. Many cells share one. */
class Sight {
  /**
   * @param {Form} form
   * @param {string} sides A 1 for each that is open.
   */
  constructor(form, sides) {
    /** @type {Facet[]} */
    this.facets = form.facets.filter((facet) => facet.side === null || sides[facet.side] === "1");
    this.stations = [...new Set(this.facets.flatMap((facet) => facet.corners.map(([station]) => station)))];
    this.vertices = this.facets.reduce((count, facet) => count + facet.corners.length, 0);
    this.triangles = this.facets.reduce((count, facet) => count + Math.max(facet.corners.length - 2, 0), 0);
    this.lines = this.facets.reduce((count, facet) => count + facet.lines.length, 0);
  }
}

/**
 * @param {Drawing} drawing
 * @param {boolean[]} shown
 */
function visibleFacets(drawing, shown) {
  const { mesh, covers, coverStarts } = drawing;
  /** @type {Map<string, Sight>[]} */
  const known = drawing.forms.map(() => new Map());
  const cells = [];
  for (let cell = 0; cell < mesh.cellCount; cell += 1) {
    const form = drawing.form(cell);
    if (form === null || !shown[mesh.cellGroups.familyOf[cell]]) {
      continue;
    }
    let sides = "";
    for (let side = coverStarts[cell]; side < coverStarts[cell + 1]; side += 1) {
      sides += covers[side] > 0 && shown[covers[side] - 1] ? "0" : "1";
    }
    const sights = known[drawing.cellForms[cell]];
    let sight = sights.get(sides);
    if (sight === undefined) {
      sight = new Sight(form, sides);
      sights.set(sides, sight);
    }
    if (sight.vertices > 0) {
      cells.push({ cell, form, sight, start: 0 });
    }
  }
  return cells;
}

/**
 * @param {Drawing} drawing
 * @param {number} cell
 * @param {number[]} shares
 * @param {Float64Array} out
 * @param {number} at
 */
function fillStation({ mesh }, cell, shares, out, at) {
  const { nodes, jointFrames, joints, firstCorners } = mesh;
  const hasFrames = firstCorners[cell + 1] > firstCorners[cell];
  for (let term = 0; term < STATION; term += 1) {
    out[at + term] = 0;
  }
  for (let rank = 0; rank < shares.length; rank += 1) {
    const share = shares[rank];
    if (share === 0) {
      continue;
    }
    const node = mesh.node(cell, rank);
    for (let axis = 0; axis < 3; axis += 1) {
      out[at + axis] += share * nodes[3 * node + axis];
    }
    for (let term = 0; hasFrames && term < FRAME; term += 1) {
      out[at + 3 + term] += share * jointFrames[FRAME * joints[firstCorners[cell] + rank] + term];
    }
  }
}

/**
 * @param {Drawing} drawing
 * @param {number} cell
 * @param {number[]} shares
 * @param {Float32Array} motion
 * @param {Float64Array} out
 * @param {number} at
 */
function moveStation({ mesh }, cell, shares, motion, out, at) {
  let turnX = 0;
  let turnY = 0;
  let turnZ = 0;
  for (let rank = 0; rank < shares.length; rank += 1) {
    const own = MOTION * mesh.node(cell, rank);
    for (let axis = 0; axis < 3; axis += 1) {
      out[at + axis] += shares[rank] * motion[own + axis];
    }
    turnX += shares[rank] * motion[own + 3];
    turnY += shares[rank] * motion[own + 4];
    turnZ += shares[rank] * motion[own + 5];
  }
  for (let arm = at + 3; arm < at + STATION; arm += 3) {
    const x = out[arm];
    const y = out[arm + 1];
    const z = out[arm + 2];
    out[arm] += turnY * z - turnZ * y;
    out[arm + 1] += turnZ * x - turnX * z;
    out[arm + 2] += turnX * y - turnY * x;
  }
}

/**
 * Where a point of the structure is drawn, by the same rule as the vertices.
 * @param {Drawing} drawing
 * @param {number} cell
 * @param {{shares: number[], centre: number[], arm: number[]}} point
 * @param {Motion | null} motion
 */
export function movedPoint(drawing, cell, { shares, centre, arm }, motion) {
  const station = new Float64Array(STATION);
  station.set([...centre, ...arm]);
  if (motion !== null) {
    const skipsCentre = motion.skipsCentres && (drawing.form(cell)?.rimShapes.length ?? 0) > 0;
    moveStation(drawing, cell, skipsCentre ? withoutCentre(shares) : shares, motion.values, station, 0);
  }
  return station.slice(0, 3).map((x, axis) => x + station[3 + axis]);
}

/**
 * The shares of a TRIA7 or a QUAD9, with that of its centre handed to the other nodes, by their shapes there.
 * @param {number[]} shares
 */
function withoutCentre(shares) {
  const corners = (shares.length - 1) / 2;
  const [ofCorner, ofMiddle] = corners === 3 ? [-1 / 9, 4 / 9] : [-1 / 4, 1 / 2];
  const centre = shares[2 * corners];
  return shares.slice(0, -1).map((share, rank) => share + centre * (rank < corners ? ofCorner : ofMiddle));
}
