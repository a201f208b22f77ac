// Hiding groups. A box acts on all the cells of its group, so that of a group which shares some is then half ticked.

/** @import {Mesh} from "./mesh.js" */
/** @import {State} from "./state.js" */

import { byId, html, refill, unseen } from "./dom.js";

/**
 * @param {State} state
 * @param {Mesh} mesh
 */
export function showGroups(state, mesh) {
  const { names, families, familyOf } = mesh.cellGroups;
  const groups = names.map((name) => ({ name, families: /** @type {Set<number>} */ (new Set()) }));
  const present = new Set(familyOf);
  for (const family of present) {
    for (const group of families[family]) {
      groups[group].families.add(family);
    }
  }
  if (present.has(0) && groups.length > 0) {
    groups.push({ name: "In no group", families: new Set([0]) });
  }
  byId("groups", HTMLElement).hidden = groups.length === 0;

  const items = groups.map((group) => {
    const box = html("input", { type: "checkbox" });
    box.addEventListener("change", () => {
      const shown = state.now.shown.map((isShown, family) => (group.families.has(family) ? box.checked : isShown));
      state.change({ shown });
    });
    const alone = html("button", { type: "button", class: "quiet" }, "only", unseen(` ${group.name}`));
    alone.addEventListener("click", () =>
      state.change({ shown: families.map((_, family) => group.families.has(family)) }),
    );
    return { group, box, element: html("li", {}, html("label", {}, box, html("span", {}, group.name)), alone) };
  });
  refill(
    byId("group-list", HTMLElement),
    items.map((item) => item.element),
  );
  byId("show-all", HTMLButtonElement).addEventListener("click", () =>
    state.change({ shown: families.map(() => true) }),
  );

  state.watch(["shown"], () => {
    for (const { group, box } of items) {
      const count = [...group.families].filter((family) => state.now.shown[family]).length;
      box.checked = count === group.families.size;
      box.indeterminate = count > 0 && !box.checked;
    }
  });
}
