// The chosen point's values over the steps.

/** @import {Chart} from "./chart.js" */
/** @import {State} from "./state.js" */
/** @import {Spot} from "./types.js" */

import { brief } from "./numbers.js";

const MOST_STEPS_WITH_DOTS = 200;

/**
 * Says what it shows.
 * @param {Chart} chart
 * @param {State} state
 * @param {Spot} spot
 */
export function drawHistory(chart, state, spot) {
  const { field, component, step } = state.now;
  const { name, unit } = field.components[component];
  const values = field.steps.map((_, rank) => field.value(component, rank, spot));
  const isTimed = field.goesByTime && field.steps.length > 1;
  const times = field.steps.map(({ time }, rank) => (isTimed ? time : rank));
  const names = field.steps.map(({ number, time }) => (field.goesByTime ? brief(time) : String(number)));
  const across = field.goesByTime ? { name: "INST", unit: field.data.timeUnit } : { name: "NUME_ORDRE", unit: "" };
  const marks = field.data.isTimeless ? ["none"] : names;
  chart.start({ ...across, values: times, names: isTimed ? undefined : marks }, { name, unit, values });

  const items = values.map((value, rank) => ({ x: times[rank], y: value }));
  // Nothing lies between two load cases.
  if (isTimed) {
    chart.line(items);
  }
  if (!isTimed || items.length <= MOST_STEPS_WITH_DOTS) {
    chart.dots(items, () => "white");
  }
  chart.offer(items, step, (rank) => state.chooseStep(rank));
  return field.steps.length === 1 ? "One step" : `Over ${field.steps.length} steps`;
}
