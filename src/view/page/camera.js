// A view without perspective, which turns round the Z axis and tilts. Pixels count from the top left of the canvas.

/** @import {Vector} from "./types.js" */

import { clamp } from "./numbers.js";
import { cross, dot, plus, times } from "./vector.js";

/** The azimuth and the elevation of the eye, in degrees. */
export const VIEWS = { slant: [-60, 24], x: [0, 0], y: [-90, 0], z: [-90, 90] };
/** Pixels that a fitted structure leaves free: on each side, under the buttons, and over the legend. */
const MARGINS = { side: 28, top: 52, bottom: 78 };

export class Camera {
  constructor() {
    this.azimuth = 0;
    this.elevation = 0;
    /** @type {Vector} What is in the middle of the canvas, and what the view turns round. */
    this.target = [0, 0, 0];
    /** Pixels for a unit of length. */
    this.zoom = 1;
    this.fittedZoom = 1;
    /** False once the reader has moved it, after which a new size of window leaves it alone. */
    this.isFitted = false;
    this.width = 1;
    this.height = 1;
  }

  /** To the right of the screen, up it, and towards the eye. */
  axes() {
    const [azimuth, elevation] = [this.azimuth, this.elevation].map((degrees) => (degrees * Math.PI) / 180);
    /** @type {Vector} */
    const right = [-Math.sin(azimuth), Math.cos(azimuth), 0];
    /** @type {Vector} */
    const toward = [Math.cos(elevation) * right[1], -Math.cos(elevation) * right[0], Math.sin(elevation)];
    return { right, up: cross(toward, right), toward };
  }

  /**
   * The pixel of each point, and how far it is towards the eye, also in pixels.
   * @param {ArrayLike<number>} points End to end.
   */
  project(points) {
    const { right, up, toward } = this.axes();
    const out = new Float32Array(points.length);
    const middles = [this.width / 2, this.height / 2, 0];
    for (const [term, axis] of [right, times(up, -1), toward].entries()) {
      const [x, y, z] = times(axis, this.zoom);
      const shift = middles[term] - dot([x, y, z], this.target);
      for (let at = 0; at < points.length; at += 3) {
        out[at + term] = shift + x * points[at] + y * points[at + 1] + z * points[at + 2];
      }
    }
    return out;
  }

  /** @param {number[]} view */
  lookFrom([azimuth, elevation]) {
    this.azimuth = azimuth;
    this.elevation = elevation;
  }

  /**
   * By a drag of so many pixels.
   * @param {number} across
   * @param {number} down
   */
  turn(across, down) {
    this.lookFrom([this.azimuth - 0.4 * across, clamp(this.elevation + 0.4 * down, -90, 90)]);
    this.isFitted = false;
  }

  /**
   * Moves the structure by so many pixels.
   * @param {number} across
   * @param {number} down
   */
  pan(across, down, nearer = 0) {
    const { right, up, toward } = this.axes();
    this.target = plus(this.target, right, -across / this.zoom);
    this.target = plus(this.target, up, down / this.zoom);
    this.target = plus(this.target, toward, -nearer / this.zoom);
    this.isFitted = false;
  }

  /**
   * What is at the pixel stays there.
   * @param {number} factor
   */
  magnify(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.zoom = clamp(this.zoom * factor, this.fittedZoom / 20, this.fittedZoom * 1e5);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /**
   * Fills the canvas with points whose box, in pixels as they are now, is given.
   * @param {{centre: Vector, span: Vector}} box
   */
  fit({ centre, span }) {
    const freeWidth = Math.max(this.width - 2 * MARGINS.side, this.width / 2);
    const freeHeight = Math.max(this.height - MARGINS.top - MARGINS.bottom, this.height / 2);
    this.pan(this.width / 2 - centre[0], this.height / 2 - centre[1], -centre[2]);
    const factor = Math.min(freeWidth / span[0], freeHeight / span[1]);
    this.zoom *= Number.isFinite(factor) ? factor : 1;
    this.fittedZoom = this.zoom;
    this.pan(0, (MARGINS.top - MARGINS.bottom) / 2);
    this.isFitted = true;
  }
}
