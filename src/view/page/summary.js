// The extremes of the chosen component in each group, over all steps, as the library found them.

/** @import {State} from "./state.js" */
/** @import {StoredSpot} from "./types.js" */

import { byId, html, refill, unseen } from "./dom.js";
import { brief, exact, withUnit } from "./numbers.js";

/** @param {State} state */
export function showSummary(state) {
  state.watch(["field", "component"], () => {
    const { field, component } = state.now;
    const { name = "", unit = "" } = field.components[component] ?? {};
    const rows = [];
    for (const group of field.data.summary) {
      for (const [rank, end] of (group.ends[component] ?? []).entries()) {
        rows.push(rowOf(state, group.name, rank === 0, end));
      }
    }
    const headings = ["Summary by group", "Extreme", withUnit(name, unit), "Where"];
    headings.push(...(field.data.isTimeless ? [] : ["Step", withUnit("INST", field.data.timeUnit)]));
    const heads = headings.map((heading) => html("th", { scope: "col" }, heading));
    byId("summary", HTMLElement).hidden = field.components.length === 0;
    byId("summary-head", HTMLElement).replaceChildren(...heads);
    refill(byId("summary-rows", HTMLElement), rows);
  });
}

/**
 * @param {State} state
 * @param {string} group
 * @param {boolean} isHighest
 * @param {StoredSpot} end
 */
function rowOf(state, group, isHighest, end) {
  const { field, component } = state.now;
  const { drawing } = field;
  const [step, entity, point, subPoint] = end;
  const extreme = isHighest ? "max" : "min";
  const value = field.values(component, step)[drawing.rowOfEntity(entity, point, subPoint)];
  const button = html("button", { type: "button" }, unseen(`${group} ${extreme}: `), whereOf(state, end));
  const entries = [extreme, exact(value), button];
  if (!field.data.isTimeless) {
    entries.push(String(field.steps[step].number), brief(field.steps[step].time));
  }
  const cells = entries.map((entry) => html("td", {}, entry));
  const row = html("tr", { class: extreme }, html("th", { scope: "row" }, group), ...cells);
  row.addEventListener("click", () => {
    const when = field.steps.length > 1 ? ", over all steps" : "";
    state.goTo(end, `${isHighest ? "Highest" : "Lowest"} in ${group}${when}`);
  });
  return row;
}

/**
 * As in `M9, point 1, sub-point 18`.
 * @param {State} state
 * @param {StoredSpot} spot
 */
function whereOf(state, [, entity, point, subPoint]) {
  const { drawing } = state.now.field;
  const { mesh } = drawing;
  const words = [(drawing.isOnNodes ? mesh.nodeNames : mesh.cellNames).of(entity)];
  if (drawing.location === "points") {
    words.push(`point ${point + 1}`);
  } else if (drawing.location === "cell-nodes") {
    words.push(`node ${mesh.nodeNames.of(mesh.node(entity, point))}`);
  }
  if ((drawing.layoutOf(entity)?.subPoints ?? 1) > 1) {
    words.push(`sub-point ${subPoint + 1}`);
  }
  return words.join(", ");
}
