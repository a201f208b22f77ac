// A field's values, which are unpacked when they are first shown.

/** @import {Drawing} from "./drawing.js" */
/** @import {FieldData, Spot} from "./types.js" */
/** @import {Blocks} from "./unpack.js" */

import { NO_ROW } from "./drawing.js";

/** A translation and a rotation. */
export const MOTION = 6;

export class Field {
  /**
   * @param {FieldData} data
   * @param {Drawing} drawing
   * @param {Blocks} blocks
   */
  constructor(data, drawing, blocks) {
    this.data = data;
    this.name = data.name;
    // JSON has no NaN.
    this.steps = data.steps.map((step) => ({ ...step, time: step.time ?? NaN }));
    this.components = data.components;
    this.drawing = drawing;
    this.blocks = blocks;
    /** @type {Float32Array[]} */
    this.columns = [];
    /** @type {Field | null} */
    this.displacement = null;
    /** Load cases share a time, so only their numbers tell them apart. */
    this.goesByTime = this.steps.every((step, rank) => rank === 0 || step.time > this.steps[rank - 1].time);
  }

  /**
   * One for each row. NaN is no value.
   * @param {number} component
   * @param {number} step
   */
  values(component, step) {
    const count = this.drawing.rowCount;
    if (component >= this.components.length) {
      return new Float32Array(count).fill(NaN);
    }
    this.columns[component] ??= this.blocks.reals(this.components[component].values);
    return this.columns[component].subarray(step * count, (step + 1) * count);
  }

  /**
   * @param {number} component
   * @param {number} step
   * @param {Spot} spot
   */
  value(component, step, { cell, point, subPoint }) {
    const row = this.drawing.row(cell, point, subPoint);
    return row === NO_ROW ? NaN : this.values(component, step)[row];
  }

  /**
   * Of a displacement: the motion of each of the page's nodes, times `factor`. What it lacks is zero.
   * @param {number} step
   * @param {number} factor
   */
  motion(step, factor) {
    const { firstRows, mesh } = this.drawing;
    const motion = new Float32Array(MOTION * mesh.nodeCount);
    for (const [term, component] of (this.data.vectors ?? []).flat().entries()) {
      if (component === null) {
        continue;
      }
      const values = this.values(component, step);
      for (let node = 0; node < mesh.nodeCount; node += 1) {
        const value = firstRows[node + 1] > firstRows[node] ? values[firstRows[node]] : 0;
        motion[MOTION * node + term] = Number.isFinite(value) ? factor * value : 0;
      }
    }
    return motion;
  }

  /** Of a displacement: how far any node goes along any axis. */
  reach() {
    let reach = 0;
    for (const component of this.data.vectors?.[0] ?? []) {
      for (let step = 0; component !== null && step < this.steps.length; step += 1) {
        for (const value of this.values(component, step)) {
          reach = Number.isFinite(value) ? Math.max(reach, Math.abs(value)) : reach;
        }
      }
    }
    return reach;
  }
}
