// Where a row is, in the table's own words and numbers.

/** @import {Drawing} from "./drawing.js" */
/** @import {Place, Profile, Spot, Vector} from "./types.js" */

import { FRAME } from "./mesh.js";
import { exact, plain, within } from "./numbers.js";
import { dot, norm, plus, vectorAt } from "./vector.js";

/**
 * The share of each node of its cell in a row's position.
 * @param {Drawing} drawing
 * @param {Spot} spot
 */
export function sharesOf(drawing, { cell, point }) {
  const nodes = [...drawing.mesh.nodesOf(cell)];
  if (drawing.isSmooth && drawing.pointCount(cell) > 0) {
    return nodes.map((_, rank) => (rank === point ? 1 : 0));
  }
  return drawing.form(cell)?.pointShapes[point] ?? nodes.map(() => 1 / nodes.length);
}

/**
 * A row's point on the mesh, measured from the mesh's origin, and the arm from there to the row.
 * @param {Drawing} drawing
 * @param {Spot} spot
 */
export function locate(drawing, spot) {
  const { mesh } = drawing;
  const shares = sharesOf(drawing, spot);
  /** @type {Vector} */
  let centre = [0, 0, 0];
  for (const [rank, node] of mesh.nodesOf(spot.cell).entries()) {
    centre = plus(centre, vectorAt(mesh.nodes, 3 * node), shares[rank]);
  }

  /** @type {Vector} */
  let arm = [0, 0, 0];
  const form = drawing.form(spot.cell);
  const place = drawing.section(spot.cell, spot.point)?.places[spot.subPoint];
  if (place && form?.hasPosts) {
    arm = armIn(drawing.posts, drawing.postStarts[spot.cell] + spot.point, place);
  } else if (place && form?.isPlaced) {
    for (const [rank, share] of shares.entries()) {
      arm = plus(arm, armIn(mesh.frames, mesh.frame(spot.cell, rank), place), share);
    }
  }
  return { centre, arm };
}

/**
 * offset + a u + b v
 * @param {Float32Array} frames
 * @param {number} frame
 * @param {Place} place
 */
function armIn(frames, frame, [a, b]) {
  const [offset, u, v] = [0, 3, 6].map((term) => vectorAt(frames, FRAME * frame + term));
  return plus(plus(offset, u, a), v, b);
}

/**
 * From a place in a cell's section to its y and z, in the axes of the section's forces. A surface has only z.
 * @param {Drawing} drawing
 * @param {number} cell
 * @param {Profile} profile
 * @returns {(place: Place) => Place}
 */
export function localAxes({ mesh }, cell, profile) {
  if (profile.sort === "beam" || profile.sort === "pipe") {
    return profile.sort === "beam" ? (place) => place : ([a, b]) => [b, -a];
  }
  const [offset, u] = [0, 3].map((term) => vectorAt(mesh.frames, FRAME * mesh.frame(cell, 0) + term));
  const thickness = norm(u);
  return ([a]) => [NaN, dot(offset, u) / thickness + a * thickness];
}

/**
 * The columns that `table --describe` has for a row. Those that do not apply are empty.
 * @param {Drawing} drawing
 * @param {Spot} spot
 */
export function describe(drawing, spot) {
  const { mesh } = drawing;
  const { cell, point, subPoint } = spot;
  const hasRows = drawing.subPointCount(cell, point) > 0;
  const node = mesh.node(cell, drawing.isSmooth ? point : 0);
  const groups = drawing.isOnNodes ? mesh.nodeGroups.of(node) : mesh.cellGroups.of(cell);
  const section = drawing.section(cell, point);
  const isInSection = section !== null && (section.places.length > 1 || drawing.form(cell)?.isPlaced);
  const [y, z] = isInSection ? localText(drawing, spot, section) : ["", ""];
  const [coordinateX, coordinateY, coordinateZ] = coordinates(drawing, spot);
  const angle = section?.angles[subPoint];
  return {
    MAILLE: mesh.cellNames.of(cell),
    NOEUD: drawing.isOnNodes || (drawing.isSmooth && hasRows) ? mesh.nodeNames.of(node) : "",
    POINT: drawing.location === "points" && hasRows ? String(point + 1) : "",
    SOUS_POINT: drawing.subPointCount(cell, point) > (drawing.isOnNodes ? 1 : 0) ? String(subPoint + 1) : "",
    COOR_X: coordinateX,
    COOR_Y: coordinateY,
    COOR_Z: coordinateZ,
    GROUP: groups.join("+"),
    GROUP_FIBRE: section?.fibreGroups[subPoint] ?? "",
    LAYER: String(section?.layers[subPoint] ?? ""),
    SECTOR: String(section?.sectors[subPoint] ?? ""),
    LOCAL_Y: y,
    LOCAL_Z: z,
    ANGLE: angle === undefined ? "" : plain(Number(angle.toPrecision(7))),
  };
}

/**
 * @param {Drawing} drawing
 * @param {Spot} spot
 * @param {Profile} section
 */
function localText(drawing, { cell, subPoint }, section) {
  const toLocal = localAxes(drawing, cell, section);
  const own = toLocal(section.places[subPoint]);
  const ends = [section.places[0], section.places[section.places.length - 1]].flatMap(toLocal);
  const scale = Math.max(...[...own, ...ends].filter(Number.isFinite).map(Math.abs), 0);
  return own.map((length) => within(length, 2 * scale));
}

/**
 * With no more digits than the nodes, in single precision, can vouch for.
 * @param {Drawing} drawing
 * @param {Spot} spot
 */
function coordinates(drawing, spot) {
  const { nodes, data } = drawing.mesh;
  const { centre, arm } = locate(drawing, spot);
  const ownNodes = [...drawing.mesh.nodesOf(spot.cell)];
  return data.origin.map((origin, axis) => {
    if (drawing.isSmooth && origin === 0) {
      return exact(Math.fround(centre[axis]));
    }
    const largest = Math.max(...ownNodes.map((node) => Math.abs(nodes[3 * node + axis])));
    return within(origin + centre[axis] + arm[axis], largest + 2 * norm(arm));
  });
}
