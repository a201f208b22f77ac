// The extremes of one component among the groups that are shown. A tie goes to the earlier step, then the earlier row.

/** @import {Drawing} from "./drawing.js" */
/** @import {Field} from "./field.js" */
/** @import {StoredSpot} from "./types.js" */

import { NO_ROW } from "./drawing.js";

export class Survey {
  /**
   * @param {Field} field
   * @param {number} component
   * @param {boolean[]} shown For each family of cells.
   */
  constructor(field, component, shown) {
    const { drawing } = field;
    const isShown = shownEntities(field, shown);
    /** For each step. Where nothing is finite, `low` is above `high`. */
    this.ranges = field.steps.map(() => ({ low: Infinity, high: -Infinity }));
    /** Over all steps, without the sub-points that others surround. */
    this.outer = { low: Infinity, high: -Infinity };
    const isInner = innerRows(drawing);
    let worst = { size: -1, step: 0, entity: 0, row: 0 };
    for (const [step, range] of this.ranges.entries()) {
      const values = field.values(component, step);
      for (let entity = 0; entity < isShown.length; entity += 1) {
        for (let row = drawing.firstRows[entity]; isShown[entity] && row < drawing.firstRows[entity + 1]; row += 1) {
          const value = values[row];
          if (Math.abs(value) > worst.size) {
            worst = { size: Math.abs(value), step, entity, row };
          }
          if (Number.isFinite(value)) {
            range.low = Math.min(range.low, value);
            range.high = Math.max(range.high, value);
          }
          if (Number.isFinite(value) && !isInner[row]) {
            this.outer.low = Math.min(this.outer.low, value);
            this.outer.high = Math.max(this.outer.high, value);
          }
        }
      }
    }
    this.whole = this.ranges.reduce((a, b) => ({ low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) }));

    /** @type {StoredSpot | null} */
    this.worst = null;
    // Single precision may tie what the table tells apart, so the library's own answer comes first.
    const stored = field.components[component]?.worst;
    if (stored && isShown[stored[1]]) {
      this.worst = stored;
    } else if (worst.size >= 0) {
      const { point, subPoint } = drawing.labelOf(worst.entity, worst.row);
      this.worst = [worst.step, worst.entity, point, subPoint];
    }
  }
}

/**
 * For each node or cell that may hold the field's rows, 1 if it is shown. A node is shown with any of its cells.
 * @param {Field} field
 * @param {boolean[]} shown
 */
function shownEntities({ drawing }, shown) {
  const { mesh } = drawing;
  const isShown = new Uint8Array(drawing.entityLayouts.length);
  for (let cell = 0; cell < mesh.cellCount; cell += 1) {
    if (shown[mesh.cellGroups.familyOf[cell]] && drawing.form(cell) !== null) {
      for (let point = 0; point < (drawing.isOnNodes ? mesh.sizes[cell] : 1); point += 1) {
        isShown[drawing.entity(cell, point)] = 1;
      }
    }
  }
  return isShown;
}

/**
 * For each row, 1 if its tile shows only on the sides of its cell, as a middle layer or a bar in a column does.
 * @param {Drawing} drawing
 */
function innerRows(drawing) {
  const outerTiles = drawing.forms.map((form) => {
    return new Set(form?.facets.filter((facet) => facet.side === null).map((facet) => facet.tile));
  });
  const isInner = new Uint8Array(drawing.rowCount);
  for (let cell = 0; cell < drawing.mesh.cellCount; cell += 1) {
    const outer = outerTiles[drawing.cellForms[cell]];
    for (let point = 0; point < drawing.pointCount(cell); point += 1) {
      const count = drawing.section(cell, point)?.tiles.length ?? 0;
      for (let tile = 0; tile < count; tile += 1) {
        const row = outer.has(tile) ? NO_ROW : drawing.row(cell, point, tile);
        if (row !== NO_ROW) {
          isInner[row] = 1;
        }
      }
    }
  }
  return isInner;
}
