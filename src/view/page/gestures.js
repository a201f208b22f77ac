// The mouse, fingers and keys on the canvas.

/** @import {Camera} from "./camera.js" */

/**
 * @typedef {object} Subject
 * @property {Camera} camera
 * @property {() => void} redraw
 * @property {() => void} fit
 * @property {() => void} startTurning
 * @property {(x: number, y: number) => void} choose
 */

/** A press that moves by fewer pixels is a click. */
const SLOP = 4;
/** How many pixels of a drag one press of an arrow key stands for. */
const KEY_DRAG = 25;

/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, number | undefined>} */
const ZOOMS = { "+": 1.25, "=": 1.25, "-": 0.8 };

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Subject} subject
 */
export function followPointers(canvas, subject) {
  const { camera } = subject;
  /** @type {Map<number, {x: number, y: number}>} */
  const pressed = new Map();
  let isDragging = false;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    isDragging = pressed.size > 1;
  });
  canvas.addEventListener("pointermove", (event) => {
    const before = pressed.get(event.pointerId);
    const now = { x: event.offsetX, y: event.offsetY };
    if (before === undefined || (!isDragging && Math.hypot(now.x - before.x, now.y - before.y) < SLOP)) {
      return;
    }
    if (!isDragging) {
      subject.startTurning();
    }
    isDragging = true;
    pressed.set(event.pointerId, now);
    const other = [...pressed.values()].find((pointer) => pointer !== now);
    if (other !== undefined) {
      const [gapBefore, gapNow] = [before, now].map(({ x, y }) => Math.max(Math.hypot(x - other.x, y - other.y), 1));
      camera.pan((now.x - before.x) / 2, (now.y - before.y) / 2);
      camera.magnify(gapNow / gapBefore, (now.x + other.x) / 2, (now.y + other.y) / 2);
    } else if (event.shiftKey || event.ctrlKey || event.buttons > 1) {
      camera.pan(now.x - before.x, now.y - before.y);
    } else {
      camera.turn(now.x - before.x, now.y - before.y);
    }
    subject.redraw();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && !isDragging && event.button === 0) {
      subject.choose(event.offsetX, event.offsetY);
    }
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  /** @param {WheelEvent} event */
  const zoom = (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 33 * event.deltaY;
    camera.magnify(Math.exp(-pixels / 500), event.offsetX, event.offsetY);
    subject.redraw();
  };
  canvas.addEventListener("wheel", zoom, { passive: false });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Subject} subject
 */
export function followKeys(canvas, subject) {
  const { camera } = subject;
  canvas.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    const zoom = ZOOMS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) {
      return;
    } else if (arrow && event.shiftKey) {
      camera.pan(KEY_DRAG * arrow[0], KEY_DRAG * arrow[1]);
    } else if (arrow) {
      subject.startTurning();
      camera.turn(KEY_DRAG * arrow[0], KEY_DRAG * arrow[1]);
    } else if (zoom) {
      camera.magnify(zoom);
    } else if (event.key === "Home") {
      subject.fit();
    } else if (event.key === "Enter" || event.key === " ") {
      subject.choose(camera.width / 2, camera.height / 2);
    } else {
      return;
    }
    event.preventDefault();
    subject.redraw();
  });
}
