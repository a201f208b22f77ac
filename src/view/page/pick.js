// What is under a pixel: the nearest facet, as the renderer would draw it.

/** @import {Camera} from "./camera.js" */
/** @import {Surface} from "./surface.js" */

import { clamp } from "./numbers.js";
import { NO_SHARE } from "./paint.js";
import { DOT_SIZE, LIFT, reachOf } from "./renderer.js";

/** How many pixels a click may miss a line or a dot by. */
const NEAR_ENOUGH = DOT_SIZE;

/**
 * The facet, its corner that is nearest to the pixel, and how near the eye it is there. Null if there is none.
 * @param {Surface} surface
 * @param {Camera} camera
 * @param {number} x
 * @param {number} y
 * @param {Float32Array} [shares] Of the scale, for each vertex. With them, grey gives way as it does in the picture.
 */
export function pick(surface, camera, x, y, shares) {
  const pixels = camera.project(surface.positions);
  const liftDepth = LIFT * reachOf(surface, camera) * camera.zoom;
  const { triangles, strokes, dots, lifts } = surface;
  let best = { vertex: -1, depth: -Infinity, score: -Infinity };
  /**
   * @param {number} vertex
   * @param {number} depth
   */
  const consider = (vertex, depth, bonus = 0) => {
    const lift = shares?.[vertex] === NO_SHARE ? -0.5 : lifts[vertex];
    const score = depth + lift * liftDepth + bonus;
    best = score > best.score ? { vertex, depth, score } : best;
  };

  for (let at = 0; at < triangles.length; at += 3) {
    const depth = depthInTriangle(pixels, 3 * triangles[at], 3 * triangles[at + 1], 3 * triangles[at + 2], x, y);
    if (!Number.isNaN(depth)) {
      consider(triangles[at], depth);
    }
  }
  /**
   * @param {number} from
   * @param {number} to
   */
  const considerLine = (from, to) => {
    const { distance, depth } = nearestOnLine(pixels, 3 * from, 3 * to, x, y);
    if (distance <= NEAR_ENOUGH) {
      // A near miss still hits, unless a surface is as good.
      consider(from, depth, DOT_SIZE / 2 - distance);
    }
  };
  for (let at = 0; at < strokes.length; at += 2) {
    considerLine(strokes[at], strokes[at + 1]);
  }
  for (const vertex of dots) {
    considerLine(vertex, vertex);
  }
  if (best.vertex < 0) {
    return null;
  }

  const { cell, form, facet, first } = surface.facetOf(best.vertex);
  const gaps = facet.corners.map((_, corner) => {
    return Math.hypot(pixels[3 * (first + corner)] - x, pixels[3 * (first + corner) + 1] - y);
  });
  return { cell, form, facet, corner: Math.max(gaps.indexOf(Math.min(...gaps)), 0), depth: best.depth };
}

/**
 * NaN outside it.
 * @param {Float32Array} pixels
 * @param {number} a
 * @param {number} b
 * @param {number} c
 * @param {number} x
 * @param {number} y
 */
function depthInTriangle(pixels, a, b, c, x, y) {
  // Twice the area of the triangle that the pixel makes with the edge opposite each corner.
  const ofA = (pixels[b] - x) * (pixels[c + 1] - y) - (pixels[c] - x) * (pixels[b + 1] - y);
  const ofB = (pixels[c] - x) * (pixels[a + 1] - y) - (pixels[a] - x) * (pixels[c + 1] - y);
  const ofC = (pixels[a] - x) * (pixels[b + 1] - y) - (pixels[b] - x) * (pixels[a + 1] - y);
  const isInside = (ofA >= 0 && ofB >= 0 && ofC >= 0) || (ofA <= 0 && ofB <= 0 && ofC <= 0);
  return isInside ? (ofA * pixels[a + 2] + ofB * pixels[b + 2] + ofC * pixels[c + 2]) / (ofA + ofB + ofC) : NaN;
}

/**
 * @param {Float32Array} pixels
 * @param {number} from
 * @param {number} to
 * @param {number} x
 * @param {number} y
 */
function nearestOnLine(pixels, from, to, x, y) {
  const across = pixels[to] - pixels[from];
  const down = pixels[to + 1] - pixels[from + 1];
  const along = ((x - pixels[from]) * across + (y - pixels[from + 1]) * down) / (across ** 2 + down ** 2);
  const share = clamp(along || 0, 0, 1);
  return {
    distance: Math.hypot(pixels[from] + share * across - x, pixels[from + 1] + share * down - y),
    depth: pixels[from + 2] + share * (pixels[to + 2] - pixels[from + 2]),
  };
}
