// The rows of a field, and the form of each cell. Fields that have the same rows share a drawing.
//
// A row is always named by a cell, a point and a sub-point. On nodes, the point is the rank of a node in that cell.

/** @import {DrawingData, Layout, Spot} from "./types.js" */
/** @import {Mesh} from "./mesh.js" */
/** @import {Blocks} from "./unpack.js" */

import { runningSums } from "./mesh.js";

export const NO_ROW = -1;

/** @param {Layout | null} layout */
function rowCountOf(layout) {
  return layout === null ? 0 : (layout.kept?.length ?? layout.points * layout.subPoints);
}

export class Drawing {
  /**
   * @param {DrawingData} data
   * @param {Mesh} mesh
   * @param {Blocks} blocks
   */
  constructor(data, mesh, blocks) {
    this.mesh = mesh;
    this.location = data.location;
    this.isOnNodes = data.location === "nodes";
    /** Whether its values are interpolated between the nodes of each cell. */
    this.isSmooth = this.isOnNodes || data.location === "cell-nodes";

    this.layouts = [null, ...data.layouts];
    this.hasSubPoints = data.layouts.some((layout) => layout.subPoints > 1);
    /** For each layout that keeps only some rows, the rank of each among those. */
    this.keptRanks = this.layouts.map((layout) => layout?.kept && new Map(layout.kept.map((row, rank) => [row, rank])));
    this.entityLayouts = blocks.words(data.entityLayouts);
    this.firstRows = runningSums(this.entityLayouts.length, (entity) => rowCountOf(this.layoutOf(entity)));
    this.rowCount = this.firstRows[this.entityLayouts.length];

    this.forms = [null, ...data.forms];
    this.cellForms = blocks.words(data.cellForms);
    this.covers = blocks.words(data.covers);
    this.coverStarts = runningSums(mesh.cellCount, (cell) => this.form(cell)?.sides.length ?? 0);
    this.posts = blocks.rows(data.posts);
    this.postStarts = runningSums(mesh.cellCount, (cell) => {
      const form = this.form(cell);
      return form?.hasPosts ? form.pointShapes.length : 0;
    });
  }

  /** @param {number} cell */
  form(cell) {
    return this.forms[this.cellForms[cell]];
  }

  /** @param {number} entity */
  layoutOf(entity) {
    return this.layouts[this.entityLayouts[entity]];
  }

  /**
   * The node or the cell that holds the rows of a point.
   * @param {number} cell
   * @param {number} point
   */
  entity(cell, point) {
    return this.isOnNodes ? this.mesh.node(cell, point) : cell;
  }

  /** @param {number} cell */
  pointCount(cell) {
    return this.isOnNodes ? this.mesh.sizes[cell] : (this.layoutOf(cell)?.points ?? 0);
  }

  /**
   * @param {number} cell
   * @param {number} point
   */
  subPointCount(cell, point) {
    return this.layoutOf(this.entity(cell, point))?.subPoints ?? 0;
  }

  /**
   * The section whose sub-points the rows of a point are, if it is known.
   * @param {number} cell
   * @param {number} point
   */
  section(cell, point) {
    const profile = this.mesh.profile(cell);
    return profile?.places.length === this.subPointCount(cell, point) ? profile : null;
  }

  /**
   * @param {number} cell
   * @param {number} point
   * @param {number} subPoint
   */
  row(cell, point, subPoint) {
    return this.rowOfEntity(this.entity(cell, point), point, subPoint);
  }

  /**
   * @param {number} entity
   * @param {number} point
   * @param {number} subPoint
   */
  rowOfEntity(entity, point, subPoint) {
    const layout = this.layoutOf(entity);
    if (layout === null) {
      return NO_ROW;
    }
    const own = this.isOnNodes ? subPoint : point * layout.subPoints + subPoint;
    const rank = layout.kept === null ? own : this.keptRanks[this.entityLayouts[entity]]?.get(own);
    return rank === undefined ? NO_ROW : this.firstRows[entity] + rank;
  }

  /**
   * The rows of a point, or of all the points of a cell.
   * @param {number} cell
   * @param {number | null} only
   */
  spotsOf(cell, only = null) {
    /** @type {Spot[]} */
    const spots = [];
    const end = only === null ? this.pointCount(cell) : only + 1;
    for (let point = only ?? 0; point < end; point += 1) {
      for (let subPoint = 0; subPoint < this.subPointCount(cell, point); subPoint += 1) {
        if (this.row(cell, point, subPoint) !== NO_ROW) {
          spots.push({ cell, point, subPoint });
        }
      }
    }
    return spots;
  }

  /**
   * The spot of a row that is named as the table names it. A node takes the first of its cells that is preferred.
   * @param {number} entity
   * @param {number} point
   * @param {number} subPoint
   * @param {(cell: number) => boolean} isPreferred
   * @returns {Spot}
   */
  spotAt(entity, point, subPoint, isPreferred) {
    if (!this.isOnNodes) {
      return { cell: entity, point, subPoint };
    }
    const { connectivity, starts } = this.mesh;
    let best = { cell: 0, point: 0, subPoint };
    let bestScore = -1;
    let cell = 0;
    for (let at = connectivity.indexOf(entity); at >= 0; at = connectivity.indexOf(entity, at + 1)) {
      while (starts[cell + 1] <= at) {
        cell += 1;
      }
      const rank = at - starts[cell];
      const score = this.form(cell) === null ? 0 : 1 + (isPreferred(cell) ? 2 : 0) + (this.section(cell, rank) ? 1 : 0);
      if (score > bestScore) {
        best = { cell, point: rank, subPoint };
        bestScore = score;
      }
    }
    return best;
  }

  /**
   * The point and the sub-point of one of an entity's rows.
   * @param {number} entity
   * @param {number} row
   */
  labelOf(entity, row) {
    const layout = this.layoutOf(entity);
    const rank = row - this.firstRows[entity];
    const own = layout?.kept?.[rank] ?? rank;
    const subPoints = layout?.subPoints ?? 1;
    return { point: Math.floor(own / subPoints), subPoint: own % subPoints };
  }
}
