// The colour scale, with the extremes that it was made for.

/** @import {State} from "./state.js" */

import { BEYOND_COLOUR, cssOf, NO_VALUE_COLOUR } from "./colours.js";
import { byId, html } from "./dom.js";
import { brief, ticksBetween, withUnit } from "./numbers.js";

/** @param {State} state */
export function showLegend(state) {
  byId("no-value", HTMLElement).style.background = cssOf(NO_VALUE_COLOUR);
  byId("beyond-colour", HTMLElement).style.background = cssOf(BEYOND_COLOUR);
  state.watch(["field", "component", "step", "shown", "limits", "byWorst"], () => {
    const component = state.now.field.components[state.now.component];
    const { low, high } = state.range();
    byId("legend", HTMLElement).hidden = component === undefined;
    const scale = state.scale();
    byId("beyond", HTMLElement).hidden = !scale.isExceeded;
    const { ticks, factor } = ticksBetween(scale.low, scale.high, 6);
    const name = withUnit(component?.name ?? "", factor, component?.unit ?? "");
    const isByWorst = state.now.byWorst && state.now.field.drawing.hasSubPoints;
    byId("legend-name", HTMLElement).textContent = isByWorst ? `${name}, worst of each section` : name;
    byId("legend-range", HTMLElement).textContent = low <= high ? `min ${brief(low)}, max ${brief(high)}` : "no value";

    const stops = scale.colours.filter((_, rank) => rank % 5 === 0);
    const gradient = `linear-gradient(to right, ${stops.map(cssOf).join(", ")})`;
    byId("legend-bar", HTMLElement).style.background = scale.high > scale.low ? gradient : scale.css(scale.low);
    const marks = ticks.map(({ value, text }) => {
      const mark = html("span", {}, text);
      mark.style.left = `${100 * scale.share(value)}%`;
      return mark;
    });
    byId("legend-ticks", HTMLElement).replaceChildren(...marks);
  });
}
