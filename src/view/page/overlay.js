// What is drawn over the structure: the axes, and a ring on the chosen point, which shows even if that is inside.

/** @import {Camera} from "./camera.js" */

import { byId, svg } from "./dom.js";

const AXIS_LENGTH = 26;

/**
 * @param {Camera} camera
 * @param {{position: ArrayLike<number>, name: string} | null} chosen
 */
export function drawOverlay(camera, chosen) {
  const { right, up, toward } = camera.axes();
  const triad = svg("g", { class: "triad", transform: `translate(44 ${camera.height - 44})` });
  for (const axis of [0, 1, 2].sort((a, b) => toward[a] - toward[b])) {
    const [x, y] = [AXIS_LENGTH * right[axis], -AXIS_LENGTH * up[axis]];
    // One that points at the eye has no length to put its letter after.
    const beyond = Math.hypot(x, y) < 4 ? [-9, 9] : [x, y].map((term) => term + (9 * term) / Math.hypot(x, y));
    const letter = svg("text", { x: beyond[0], y: beyond[1] }, "XYZ"[axis]);
    triad.append(svg("g", { class: `axis-${"xyz"[axis]}` }, svg("line", { x2: x, y2: y }), letter));
  }
  const overlay = byId("overlay", SVGSVGElement);
  overlay.replaceChildren(triad);

  const [x, y] = chosen ? camera.project(chosen.position) : [NaN, NaN];
  if (chosen && Number.isFinite(x + y)) {
    const isOnRight = x > camera.width - 90;
    const side = isOnRight ? { x: -13, "text-anchor": "end" } : { x: 13, "text-anchor": "start" };
    const name = svg("text", { ...side, y: -10 }, chosen.name);
    const rings = [svg("circle", { class: "halo", r: 8 }), svg("circle", { r: 8 })];
    overlay.append(svg("g", { class: "marker", transform: `translate(${x} ${y})` }, ...rings, name));
  }
}
