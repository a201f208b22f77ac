// What the reader has chosen. The parts of the page change it, and follow it; none calls another.

/** @import {Field} from "./field.js" */
/** @import {Study} from "./study.js" */
/** @import {Spot, StoredSpot} from "./types.js" */

import { Scale } from "./colours.js";
import { locate } from "./place.js";
import { Survey } from "./survey.js";
import { norm, plus } from "./vector.js";

/**
 * @typedef {object} Choices
 * @property {Field} field
 * @property {number} component
 * @property {number} step Its rank.
 * @property {Spot | null} spot
 * @property {string} reason Why the page went to that spot. Empty if the reader picked it.
 * @property {boolean[]} shown For each family of cells.
 * @property {"all" | "outer" | "step" | [number, number]} limits Of the colours.
 * @property {boolean} byWorst Whether each section takes the colour of its worst sub-point.
 * @property {boolean} hasEdges
 * @property {number} factor Of the deformation. Zero is none.
 */

/** Beyond so many cells, their edges would hide their colours. */
const MOST_CELLS_WITH_EDGES = 8000;

export class State {
  /** @param {Study} study */
  constructor(study) {
    const field = study.first;
    /** @type {Choices} */
    this.now = {
      field,
      component: field.data.leading,
      step: field.steps.length - 1,
      spot: null,
      reason: "",
      shown: study.mesh.cellGroups.families.map(() => true),
      limits: "all",
      byWorst: false,
      hasEdges: study.mesh.cellCount <= MOST_CELLS_WITH_EDGES,
      factor: 0,
    };
    this.survey = new Survey(field, this.now.component, this.now.shown);
    // The bars in a column would otherwise leave all its concrete in one colour.
    const { outer, whole } = this.survey;
    this.now.limits = outer.high - outer.low < (whole.high - whole.low) / 2 ? "outer" : "all";
    /** @type {{names: (keyof Choices)[], follow: () => void}[]} */
    this.followers = [];
  }

  /**
   * Calls `follow` now, and whenever one of these choices changes.
   * @param {(keyof Choices)[]} names
   * @param {() => void} follow
   */
  watch(names, follow) {
    this.followers.push({ names, follow });
    follow();
  }

  /** @param {Partial<Choices>} changes */
  change(changes) {
    const before = this.now;
    this.now = { ...before, ...changes };
    const { field, component, shown } = this.now;
    if (field !== before.field || component !== before.component || shown !== before.shown) {
      this.survey = new Survey(field, component, shown);
    }
    for (const { names, follow } of this.followers) {
      if (names.some((name) => this.now[name] !== before[name])) {
        follow();
      }
    }
  }

  /** That of the values which the colours are for. */
  range() {
    return this.now.limits === "step" ? this.survey.ranges[this.now.step] : this.survey.whole;
  }

  scale() {
    const { limits, byWorst } = this.now;
    const range = this.range();
    const spanned = limits === "outer" && !byWorst ? this.survey.outer : range;
    const own = spanned.low <= spanned.high ? Scale.holding(spanned.low, spanned.high) : new Scale(0, 0);
    const [low, high] = Array.isArray(limits) ? limits : [own.low, own.high];
    return new Scale(low, high, range.low < low || range.high > high);
  }

  /**
   * Keeps to the same time and the same place, as far as the new field has them.
   * @param {Field} field
   */
  chooseField(field) {
    const { field: old, step, spot } = this.now;
    const { time, number } = old.steps[step];
    const then = field.steps.findIndex((other) => other.time === time && (field.goesByTime || other.number === number));
    this.change({
      field,
      component: field.data.leading,
      step: then >= 0 && !old.data.isTimeless ? then : field.steps.length - 1,
      spot: spot && nearestSpot(field, old, spot),
      reason: "",
      limits: Array.isArray(this.now.limits) ? "all" : this.now.limits,
    });
  }

  /** @param {number} component */
  chooseComponent(component) {
    this.change({ component, reason: "", limits: Array.isArray(this.now.limits) ? "all" : this.now.limits });
  }

  /** @param {number} step */
  chooseStep(step) {
    this.change(step === this.now.step ? {} : { step, reason: "" });
  }

  /** @param {Spot} spot */
  chooseSpot(spot) {
    this.change({ spot, reason: "" });
  }

  /**
   * Shows its cell too, if that was hidden.
   * @param {StoredSpot} stored
   * @param {string} reason
   */
  goTo([step, entity, point, subPoint], reason) {
    const { field, shown } = this.now;
    const { familyOf } = field.drawing.mesh.cellGroups;
    const spot = field.drawing.spotAt(entity, point, subPoint, (cell) => shown[familyOf[cell]]);
    const own = familyOf[spot.cell];
    this.change({ step, spot, reason, shown: shown[own] ? shown : shown.with(own, true) });
  }

  goToWorst() {
    const { field, shown } = this.now;
    const among = shown.every(Boolean) ? "" : " of the groups shown";
    const when = field.steps.length > 1 ? ", over all steps" : "";
    if (this.survey.worst) {
      this.goTo(this.survey.worst, `Largest magnitude${among}${when}`);
    }
  }
}

/**
 * The row of `field`, in the same cell, that is nearest to one of `old`.
 * @param {Field} field
 * @param {Field} old
 * @param {Spot} spot
 */
function nearestSpot(field, old, spot) {
  if (field.drawing === old.drawing) {
    return spot;
  }
  const target = locate(old.drawing, spot);
  let best = { cell: spot.cell, point: 0, subPoint: 0 };
  let least = Infinity;
  for (const other of field.drawing.spotsOf(spot.cell)) {
    const { centre, arm } = locate(field.drawing, other);
    const distance = norm(plus(centre, target.centre, -1)) + norm(plus(arm, target.arm, -1));
    if (distance < least || (distance === least && other.subPoint === spot.subPoint)) {
      best = other;
      least = distance;
    }
  }
  return field.drawing.form(spot.cell) === null ? null : best;
}
