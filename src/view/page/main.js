// Unpacks the study, and starts each part of the page.

/** @import {Manifest} from "./types.js" */

import { showColourChoice, showDeformation, showFieldChoice } from "./controls.js";
import { byId, html, refill } from "./dom.js";
import { showGroups } from "./groups.js";
import { showLegend } from "./legend.js";
import { showPanel } from "./panel.js";
import { Stage } from "./stage.js";
import { State } from "./state.js";
import { showSteps } from "./steps.js";
import { Study } from "./study.js";
import { showSummary } from "./summary.js";
import { unpack } from "./unpack.js";

/** @param {Manifest} manifest */
function showHeading({ title, about, version, warnings, mesh }) {
  byId("title", HTMLElement).textContent = title;
  byId("about", HTMLElement).textContent = about.join(" · ");
  byId("maker", HTMLElement).textContent = `souspoint ${version}`;
  byId("inner", HTMLElement).hidden = mesh.innerCells === 0;

  byId("no-warning", HTMLElement).hidden = warnings.length > 0;
  byId("warnings", HTMLElement).hidden = warnings.length === 0;
  byId("warning-count", HTMLElement).textContent = `${warnings.length} warning${warnings.length === 1 ? "" : "s"}`;
  refill(
    byId("warning-list", HTMLElement),
    warnings.map((warning) => html("li", {}, warning)),
  );
}

async function start() {
  const { manifest, blocks } = await unpack();
  const study = new Study(manifest, blocks);
  const state = new State(study);
  state.goToWorst();

  showHeading(manifest);
  showFieldChoice(state, study);
  showColourChoice(state);
  showDeformation(state);
  showGroups(state, study.mesh);
  showSteps(state);
  showLegend(state);
  showSummary(state);
  showPanel(state);
  // Last, since its size is what the others leave.
  byId("loading", HTMLElement).hidden = true;
  byId("page", HTMLElement).hidden = false;
  new Stage(state);
}

start().catch((error) => {
  byId("loading", HTMLElement).textContent =
    `This page cannot be shown. It may be damaged, or the browser too old: ${error}`;
  byId("loading", HTMLElement).hidden = false;
  throw error;
});
