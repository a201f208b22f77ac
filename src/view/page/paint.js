// Which row colours each facet.
//
// A tile shows its own sub-point. Where the section is unknown, or the reader asks for it, it shows the sub-point of
// largest magnitude. A click goes by the same rule, so the panel gives the value whose colour was clicked.

/** @import {Scale} from "./colours.js" */
/** @import {Field} from "./field.js" */
/** @import {Surface} from "./surface.js" */
/** @import {Facet, Form, Spot} from "./types.js" */

import { NO_ROW } from "./drawing.js";
import { clamp } from "./numbers.js";

/** A vertex's share of the scale when it has no value. `structure.vert` knows it. */
export const NO_SHARE = -1e4;

export class Painter {
  /**
   * @param {{field: Field, component: number, step: number, byWorst: boolean}} choices
   */
  constructor({ field, component, step, byWorst }) {
    this.drawing = field.drawing;
    this.values = field.values(component, step);
    this.byWorst = byWorst;
    this.skipsCentres = field.data.skipsCentres;
    /** The last worst sub-point that was found, since a point's facets come together. */
    this.lastWorst = { cell: -1, subPoints: /** @type {number[]} */ ([]) };
  }

  /**
   * @param {number} cell
   * @param {number} point
   * @param {number} subPoint
   */
  valueAt(cell, point, subPoint) {
    const row = this.drawing.row(cell, point, subPoint);
    return row === NO_ROW ? NaN : this.values[row];
  }

  /**
   * The sub-point that a tile of a point shows.
   * @param {number} cell
   * @param {number} point
   * @param {number} tile
   */
  subPoint(cell, point, tile) {
    const count = this.drawing.subPointCount(cell, point);
    if (count <= 1) {
      return 0;
    }
    if (!this.byWorst && this.drawing.section(cell, point) !== null) {
      return tile;
    }
    if (this.lastWorst.cell !== cell) {
      this.lastWorst = { cell, subPoints: [] };
    }
    this.lastWorst.subPoints[point] ??= rankOfWorst(count, (subPoint) => this.valueAt(cell, point, subPoint));
    return this.lastWorst.subPoints[point];
  }

  /**
   * @param {number} cell
   * @param {number} point
   * @param {number} tile
   */
  valueOfTile(cell, point, tile) {
    return this.valueAt(cell, point, this.subPoint(cell, point, tile));
  }

  /**
   * The point that a facet of even colour shows.
   * @param {number} cell
   * @param {Facet} facet
   */
  point(cell, { point, tile }) {
    return point ?? rankOfWorst(this.drawing.pointCount(cell), (other) => this.valueOfTile(cell, other, tile));
  }

  /**
   * The row under a click. Values at nodes give the node that counts most at the facet's nearest corner.
   * @param {{cell: number, form: Form, facet: Facet, corner: number}} hit
   * @returns {Spot}
   */
  spot({ cell, form, facet, corner }) {
    const shares = form.shapes[facet.corners[corner][0]];
    const isByNodes = this.drawing.isSmooth && facet.point === null && this.drawing.pointCount(cell) > 0;
    const point = isByNodes ? shares.indexOf(Math.max(...shares)) : this.point(cell, facet);
    const hasRows = this.drawing.pointCount(cell) > 0;
    return hasRows
      ? { cell, point, subPoint: this.subPoint(cell, point, facet.tile) }
      : { cell, point: 0, subPoint: 0 };
  }

  /**
   * Each vertex's share of the scale.
   * @param {Surface} surface
   * @param {Scale} scale
   */
  paint(surface, scale) {
    const out = new Float32Array(surface.lifts.length);
    /** @param {number} value */
    const shareOf = (value) => (Number.isNaN(value) ? NO_SHARE : clamp(scale.share(value), -1e3, 1e3));
    for (const { cell, form, sight, start } of surface.cells) {
      let first = start;
      for (const facet of sight.facets) {
        const end = first + facet.corners.length;
        if (!this.drawing.isSmooth || !this.interpolate(cell, form, facet, shareOf, out, first)) {
          const isBlank = this.drawing.isSmooth && facet.point === null;
          const share = isBlank ? NO_SHARE : shareOf(this.valueOfTile(cell, this.point(cell, facet), facet.tile));
          for (let vertex = first; vertex < end; vertex += 1) {
            out[vertex] = share;
          }
        }
        first = end;
      }
    }
    return out;
  }

  /**
   * False if a node that it needs has no value.
   * @param {number} cell
   * @param {Form} form
   * @param {Facet} facet
   * @param {(value: number) => number} shareOf
   * @param {Float32Array} out
   * @param {number} first
   */
  interpolate(cell, form, { corners, tile }, shareOf, out, first) {
    const shapes = this.skipsCentres && form.rimShapes.length > 0 ? form.rimShapes : form.shapes;
    for (let corner = 0; corner < corners.length; corner += 1) {
      const shares = shapes[corners[corner][0]];
      let sum = 0;
      for (let node = 0; node < shares.length; node += 1) {
        sum += Math.abs(shares[node]) < 1e-12 ? 0 : shares[node] * this.valueOfTile(cell, node, tile);
      }
      if (Number.isNaN(sum)) {
        return false;
      }
      out[first + corner] = shareOf(sum);
    }
    return true;
  }
}

/**
 * The first of largest magnitude, or 0 if none has a value.
 * @param {number} count
 * @param {(rank: number) => number} valueOf
 */
function rankOfWorst(count, valueOf) {
  let worst = 0;
  let largest = -1;
  for (let rank = 0; rank < count; rank += 1) {
    const size = Math.abs(valueOf(rank));
    if (size > largest) {
      worst = rank;
      largest = size;
    }
  }
  return worst;
}
