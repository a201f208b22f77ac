// Going through time: by a step's number, with a slider, or by playing them all.

/** @import {State} from "./state.js" */

import { byId } from "./dom.js";
import { clamp, plain } from "./numbers.js";

/** In milliseconds: how long a whole run of the steps should take, and the least and the most for one step. */
const PACE = { run: 4000, least: 40, most: 600 };

/** @param {State} state */
export function showSteps(state) {
  const input = byId("step", HTMLInputElement);
  const slider = byId("time", HTMLInputElement);
  const play = byId("play", HTMLButtonElement);
  const said = byId("when", HTMLElement);

  const show = () => {
    const { field, step } = state.now;
    const { number, time } = field.steps[step];
    const when = `INST ${plain(Number(time.toPrecision(9)))} ${field.data.timeUnit}`.trim();
    byId("steps", HTMLElement).hidden = field.data.isTimeless;
    input.value = String(number);
    input.removeAttribute("aria-invalid");
    slider.max = String(field.steps.length - 1);
    slider.value = String(step);
    slider.setAttribute("aria-valuetext", when);
    slider.disabled = field.steps.length === 1;
    play.disabled = slider.disabled;
    said.textContent = when;
  };
  state.watch(["field", "step"], show);

  /** @param {number} move */
  const moveBy = (move) => {
    state.chooseStep(clamp(state.now.step + move, 0, state.now.field.steps.length - 1));
    show();
  };
  slider.addEventListener("input", () => state.chooseStep(slider.valueAsNumber));
  input.addEventListener("input", () => {
    const { field, step } = state.now;
    const rank = field.steps.findIndex(({ number }) => number === input.valueAsNumber);
    if (rank >= 0) {
      // Steps that differ only in their second number share one.
      moveBy(field.steps[step].number === input.valueAsNumber ? 0 : rank - step);
    } else {
      input.setAttribute("aria-invalid", "true");
      said.textContent = `No such step; ${field.steps[step].number} is shown`;
    }
  });
  input.addEventListener("blur", show);
  // The numbers of steps may have gaps.
  input.addEventListener("keydown", (event) => {
    if (event.key === "ArrowUp" || event.key === "ArrowDown") {
      event.preventDefault();
      moveBy(event.key === "ArrowUp" ? 1 : -1);
    }
  });
  followPlay(state, play);
}

/**
 * @param {State} state
 * @param {HTMLButtonElement} button
 */
function followPlay(state, button) {
  let timer = 0;
  const stop = () => {
    clearTimeout(timer);
    timer = 0;
    button.textContent = "Play";
  };
  const advance = () => {
    const count = state.now.field.steps.length;
    state.chooseStep((state.now.step + 1) % count);
    timer = setTimeout(advance, clamp(PACE.run / count, PACE.least, PACE.most));
    button.textContent = "Pause";
  };
  button.addEventListener("click", () => (timer === 0 ? advance() : stop()));
  // A point that the page leads to is at its own step.
  state.watch(["field", "spot"], stop);
}
