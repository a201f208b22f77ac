// Vectors in space, for work that is done once. The loops over vertices keep to flat arrays.

/** @import {Vector} from "./types.js" */

/**
 * @param {ArrayLike<number>} array
 * @param {number} start
 * @returns {Vector}
 */
export function vectorAt(array, start) {
  return [array[start], array[start + 1], array[start + 2]];
}

/**
 * a + factor b
 * @param {Vector} a
 * @param {Vector} b
 * @returns {Vector}
 */
export function plus(a, b, factor = 1) {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

/**
 * @param {Vector} vector
 * @param {number} factor
 */
export function times(vector, factor) {
  return plus([0, 0, 0], vector, factor);
}

/**
 * @param {Vector} a
 * @param {Vector} b
 */
export function dot(a, b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/**
 * @param {Vector} a
 * @param {Vector} b
 * @returns {Vector}
 */
export function cross(a, b) {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** @param {Vector} vector */
export function norm(vector) {
  return Math.hypot(...vector);
}

/**
 * The box round some points, which are end to end. NaN is passed over.
 * @param {Float32Array} points
 */
export function boundsOf(points) {
  /** @type {Vector} */
  const low = [Infinity, Infinity, Infinity];
  /** @type {Vector} */
  const high = [-Infinity, -Infinity, -Infinity];
  for (let axis = 0; axis < 3; axis += 1) {
    let least = Infinity;
    let most = -Infinity;
    for (let at = axis; at < points.length; at += 3) {
      least = points[at] < least ? points[at] : least;
      most = points[at] > most ? points[at] : most;
    }
    low[axis] = least <= most ? least : 0;
    high[axis] = least <= most ? most : 0;
  }
  const span = plus(high, low, -1);
  return { low, span, centre: plus(low, span, 0.5) };
}
