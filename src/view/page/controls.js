// The choice of the field, of its colours and of the deformation.

/** @import {Field} from "./field.js" */
/** @import {State} from "./state.js" */
/** @import {Study} from "./study.js" */

import { byId, html, refill } from "./dom.js";
import { brief, roundAbove } from "./numbers.js";

const LOCATIONS = {
  nodes: "At nodes",
  cells: "On cells",
  "cell-nodes": "At the nodes of each cell",
  points: "At Gauss points",
};

/**
 * @param {State} state
 * @param {Study} study
 */
export function showFieldChoice(state, { fields }) {
  const fieldList = byId("field", HTMLSelectElement);
  const componentList = byId("component", HTMLSelectElement);
  const options = fields.map(({ name, drawing }) => {
    const hasNamesake = fields.filter((other) => other.name === name).length > 1;
    return html("option", {}, hasNamesake ? `${name}, on ${drawing.location}` : name);
  });
  refill(fieldList, options);
  fieldList.addEventListener("change", () => state.chooseField(fields[fieldList.selectedIndex]));
  componentList.addEventListener("change", () => state.chooseComponent(componentList.selectedIndex));

  state.watch(["field"], () => {
    const { field } = state.now;
    byId("colouring", HTMLElement).hidden = field.components.length === 0;
    fieldList.selectedIndex = fields.indexOf(field);
    refill(
      componentList,
      field.components.map(({ name }) => html("option", {}, name)),
    );
    byId("nature", HTMLElement).textContent = [LOCATIONS[field.drawing.location], field.data.axes]
      .filter(Boolean)
      .join(", ");
  });
  state.watch(["field", "component"], () => {
    componentList.selectedIndex = state.now.component;
  });

  const worst = byId("worst", HTMLButtonElement);
  worst.addEventListener("click", () => state.goToWorst());
  state.watch(["field", "component", "shown"], () => {
    worst.disabled = state.survey.worst === null;
  });
}

/** @param {State} state */
export function showColourChoice(state) {
  const mode = byId("limits", HTMLSelectElement);
  const ends = [byId("low", HTMLInputElement), byId("high", HTMLInputElement)];
  mode.addEventListener("change", () => {
    const { low, high } = state.scale();
    const { value } = mode;
    state.change({ limits: value === "all" || value === "outer" || value === "step" ? value : [low, high] });
  });
  for (const end of ends) {
    end.addEventListener("input", () => {
      const [low, high] = ends.map((input) => input.valueAsNumber);
      end.setAttribute("aria-invalid", String(!(low < high)));
      state.change(low < high ? { limits: [low, high] } : {});
    });
    end.addEventListener("blur", () => showEnds());
  }
  const showEnds = () => {
    const { limits } = state.now;
    mode.value = Array.isArray(limits) ? "own" : limits;
    byId("own-limits", HTMLElement).hidden = !Array.isArray(limits);
    for (const [rank, end] of ends.entries()) {
      if (Array.isArray(limits) && end !== document.activeElement) {
        end.value = brief(limits[rank]);
        end.removeAttribute("aria-invalid");
      }
    }
  };
  state.watch(["limits"], showEnds);

  const byWorst = byId("by-worst", HTMLInputElement);
  byWorst.addEventListener("change", () => state.change({ byWorst: byWorst.checked }));
  state.watch(["field"], () => {
    byId("by-worst-row", HTMLElement).hidden = !state.now.field.drawing.hasSubPoints;
  });

  const edges = byId("edges", HTMLInputElement);
  edges.checked = state.now.hasEdges;
  edges.addEventListener("change", () => state.change({ hasEdges: edges.checked }));
}

/** @param {State} state */
export function showDeformation(state) {
  const box = byId("deformed", HTMLInputElement);
  const input = byId("factor", HTMLInputElement);
  const apply = () => {
    const isValid = Number.isFinite(input.valueAsNumber);
    input.setAttribute("aria-invalid", String(!isValid));
    state.change({ factor: box.checked && isValid ? input.valueAsNumber : 0 });
  };
  box.addEventListener("change", apply);
  input.addEventListener("input", () => {
    box.checked = true;
    apply();
  });

  /** @type {Field | null} */
  let lastUsed = null;
  state.watch(["field", "step", "factor"], () => {
    const { field, step, factor } = state.now;
    const { displacement } = field;
    byId("deformation", HTMLElement).hidden = displacement === null;
    if (displacement !== null && displacement !== lastUsed && factor === 0) {
      input.value = String(handyFactor(displacement));
    }
    lastUsed = displacement ?? lastUsed;
    const name = displacement?.name ?? "";
    const said = field.steps[step].displacement === null ? `${name} has no value at this time` : `Times ${name}`;
    byId("displacement", HTMLElement).textContent = said;
  });
}

/**
 * A round one, by which the largest displacement is at most a tenth of the structure.
 * @param {Field} displacement
 */
function handyFactor(displacement) {
  const factor = (0.04 * displacement.drawing.mesh.diagonal) / displacement.reach();
  return factor > 0 && Number.isFinite(factor) ? roundAbove(factor) : 1;
}
