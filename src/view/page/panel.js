// The panel "Point": where the chosen row is, its values, its section and its history.

/** @import {State} from "./state.js" */
/** @import {Spot} from "./types.js" */

import { Chart } from "./chart.js";
import { saveCsv } from "./csv.js";
import { byId, html, refill } from "./dom.js";
import { NO_ROW } from "./drawing.js";
import { drawHistory } from "./history.js";
import { exact, plain, withUnit } from "./numbers.js";
import { describe } from "./place.js";
import { drawSection } from "./section.js";

const LEVELS = ["bottom", "middle", "top"];

/** @param {State} state */
export function showPanel(state) {
  const sectionChart = new Chart(byId("section", SVGSVGElement), 200);
  const historyChart = new Chart(byId("history", SVGSVGElement), 150);
  /** @type {Spot[]} */
  let inSection = [];

  state.watch(["field", "component", "step", "spot", "reason", "limits", "shown", "byWorst"], () => {
    const { field, spot } = state.now;
    byId("no-point", HTMLElement).hidden = spot !== null;
    byId("chosen", HTMLElement).hidden = spot === null;
    if (spot === null) {
      return;
    }
    showHeadline(state, spot);
    showFacts(state, spot);
    const hasRow = field.drawing.row(spot.cell, spot.point, spot.subPoint) !== NO_ROW;
    byId("details", HTMLElement).hidden = !hasRow;
    if (hasRow) {
      showValues(state, spot);
      const { spots, caption } = drawSection(sectionChart, state, spot);
      inSection = spots;
      byId("section-caption", HTMLElement).textContent = caption;
      byId("history-caption", HTMLElement).textContent = drawHistory(historyChart, state, spot);
    }
  });

  byId("save-section", HTMLButtonElement).addEventListener("click", () => {
    const { field, step } = state.now;
    saveCsv(
      "section",
      field,
      inSection.map((spot) => ({ step, spot })),
    );
  });
  byId("save-history", HTMLButtonElement).addEventListener("click", () => {
    const { field, spot } = state.now;
    if (spot !== null) {
      saveCsv(
        "history",
        field,
        field.steps.map((_, step) => ({ step, spot })),
      );
    }
  });
}

/**
 * @param {State} state
 * @param {Spot} spot
 */
function showHeadline(state, spot) {
  const { field, component, step, reason } = state.now;
  const { name = "", unit = "" } = field.components[component] ?? {};
  const value = field.value(component, step, spot);
  byId("swatch", HTMLElement).style.background = state.scale().css(value);
  byId("headline-name", HTMLElement).textContent = name;
  byId("headline-value", HTMLElement).textContent = Number.isNaN(value) ? "no value" : `${exact(value)} ${unit}`.trim();
  byId("reason", HTMLElement).textContent = reason;
}

/**
 * @param {State} state
 * @param {Spot} spot
 */
function showFacts(state, spot) {
  const { field, step } = state.now;
  const { mesh } = field.drawing;
  const row = describe(field.drawing, spot);
  const isInShell = field.drawing.section(spot.cell, spot.point)?.sort === "shell";
  const { number, time } = field.steps[step];
  const facts = [
    ["Node", row.NOEUD],
    ["Cell", row.MAILLE],
    ["Element", row.MAILLE && mesh.data.elements[mesh.cellElements[spot.cell]]],
    ["Group", row.GROUP || "none"],
    ["Point", row.POINT],
    ["Sub-point", row.SOUS_POINT],
    ["Layer", isInShell ? `${row.LAYER}, ${LEVELS[spot.subPoint % 3]}` : row.LAYER],
    ["Angle", row.ANGLE && `${row.ANGLE}°`],
    ["Fibre group", row.GROUP_FIBRE],
    ["Step", field.data.isTimeless ? "" : String(number)],
    [withUnit("INST", field.data.timeUnit), field.data.isTimeless ? "" : plain(Number(time.toPrecision(9)))],
  ];
  const coordinates = [row.COOR_X, row.COOR_Y, row.COOR_Z].map((text, axis) => {
    return termOf(withUnit("XYZ"[axis], mesh.data.unit), text);
  });
  const terms = facts.filter(([, text]) => text !== "").map(([name, text]) => termOf(name, text));
  byId("facts", HTMLElement).replaceChildren(...terms);
  byId("coordinates", HTMLElement).replaceChildren(...coordinates);
}

/**
 * @param {State} state
 * @param {Spot} spot
 */
function showValues(state, spot) {
  const { field, step } = state.now;
  const terms = field.components.map(({ name, unit }, component) => {
    const term = termOf(withUnit(name, unit), exact(field.value(component, step, spot)) || "no value");
    term.classList.toggle("current", component === state.now.component);
    return term;
  });
  refill(byId("values", HTMLElement), terms);
}

/**
 * @param {string} name
 * @param {string} text
 */
function termOf(name, text) {
  return html("div", {}, html("dt", {}, name), html("dd", {}, text));
}
