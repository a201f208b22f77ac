// A chart with two labelled axes, on which a click or an arrow key chooses one of its items.

/** @import {Scale} from "./colours.js" */

import { svg } from "./dom.js";
import { clamp, ticksBetween, withUnit } from "./numbers.js";

const CHART_WIDTH = 340;
const INSETS = { left: 58, right: 14, top: 8, bottom: 38 };
const COLOUR_BAR = { room: 76, gap: 10, width: 9, bands: 64 };
/** Beyond so many, the dots of a line would run together, and become specks. */
const MOST_DOTS = 40;

/**
 * @typedef {object} Axis
 * @property {string} name
 * @property {string} unit
 * @property {number[]} values What it must hold.
 * @property {string[]} [names] For an axis of separate items, whose values are 0, 1, 2...
 */

/** @typedef {{x: number, y: number}} Item */

/** @type {Record<string, number | undefined>} */
const MOVES = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -Infinity, End: Infinity };

export class Chart {
  /**
   * @param {SVGSVGElement} element
   * @param {number} height
   */
  constructor(element, height) {
    this.element = element;
    this.height = height;
    this.box = { ...INSETS, right: CHART_WIDTH - INSETS.right, bottom: height - INSETS.bottom };
    this.across = { low: 0, high: 1 };
    this.upward = { low: 0, high: 1 };
    /** @type {Item[]} */
    this.items = [];
    this.current = 0;
    /** @type {(rank: number) => void} */
    this.choose = () => {};

    element.setAttribute("viewBox", `0 0 ${CHART_WIDTH} ${height}`);
    element.addEventListener("click", (event) => this.chooseNearest(event));
    element.addEventListener("keydown", (event) => {
      const move = MOVES[event.key];
      if (move !== undefined && this.items.length > 0) {
        event.preventDefault();
        this.choose(clamp(this.current + move, 0, this.items.length - 1));
      }
    });
  }

  /** @param {MouseEvent} event */
  chooseNearest(event) {
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.element.getScreenCTM()?.inverse());
    let nearest = { rank: -1, gap: Infinity };
    for (const [rank, { x, y }] of this.items.entries()) {
      const gap = Math.hypot(this.x(x) - pointer.x, this.y(y) - pointer.y);
      nearest = gap < nearest.gap ? { rank, gap } : nearest;
    }
    // A tile is chosen wherever it is clicked, even if another one's middle is nearer.
    const tile = event.target instanceof SVGElement ? event.target.dataset.rank : undefined;
    if (tile !== undefined || nearest.rank >= 0) {
      this.choose(Number(tile ?? nearest.rank));
    }
  }

  /** @param {number} value */
  x(value) {
    const { box, across } = this;
    return box.left + ((value - across.low) / (across.high - across.low)) * (box.right - box.left);
  }

  /** @param {number} value */
  y(value) {
    const { box, upward } = this;
    return box.bottom - ((value - upward.low) / (upward.high - upward.low)) * (box.bottom - box.top);
  }

  /**
   * Clears it, and draws the axes. In a map, both have one scale, and there is room for a colour bar.
   * @param {Axis} across
   * @param {Axis} upward
   */
  start(across, upward, isMap = false) {
    const { box, element } = this;
    box.right = CHART_WIDTH - (isMap ? COLOUR_BAR.room : INSETS.right);
    this.across = spanOf(across);
    this.upward = spanOf(upward);
    const [width, height] = [box.right - box.left, box.bottom - box.top];
    if (isMap) {
      const unit = Math.max(
        (this.across.high - this.across.low) / width,
        (this.upward.high - this.upward.low) / height,
      );
      this.across = widened(this.across, unit * width);
      this.upward = widened(this.upward, unit * height);
    }

    element.replaceChildren();
    const marksAcross = marksOf(across, this.across, isMap ? 4 : 5);
    for (const { value, text } of marksAcross.ticks) {
      const x = this.x(value);
      const kind = value === 0 && !across.names ? "zero" : "grid";
      element.append(svg("line", { class: kind, x1: x, x2: x, y1: box.top, y2: box.bottom }));
      element.append(svg("text", { x, y: box.bottom + 14, "text-anchor": "middle" }, text));
    }
    const marksUpward = marksOf(upward, this.upward, 5);
    for (const { value, text } of marksUpward.ticks) {
      const y = this.y(value);
      element.append(svg("line", { class: value === 0 ? "zero" : "grid", x1: box.left, x2: box.right, y1: y, y2: y }));
      element.append(svg("text", { x: box.left - 5, y: y + 3.5, "text-anchor": "end" }, text));
    }
    const turned = `translate(11 ${box.top + height / 2}) rotate(-90)`;
    element.append(
      svg("rect", { class: "box", x: box.left, y: box.top, width, height }),
      svg("text", { class: "title", x: box.left + width / 2, y: this.height - 6 }, marksAcross.title),
      svg("text", { class: "title", transform: turned }, marksUpward.title),
    );
  }

  /**
   * @param {Scale} scale
   * @param {Axis} axis
   */
  colourBar(scale, { name, unit }) {
    const { box, element } = this;
    const { gap, width, bands } = COLOUR_BAR;
    const height = box.bottom - box.top;
    for (let band = 0; band < bands; band += 1) {
      const fill = scale.css(scale.high - ((band + 0.5) / bands) * (scale.high - scale.low));
      const y = box.top + (band * height) / bands;
      // Each band covers the rest of the one above, so that no seam shows.
      element.append(svg("rect", { x: box.right + gap, y, width, height: box.bottom - y, fill }));
    }
    const { ticks, factor } = ticksBetween(scale.low, scale.high, 6);
    for (const { value, text } of ticks) {
      const y = box.bottom - scale.share(value) * height + 3.5;
      element.append(svg("text", { x: box.right + gap + width + 4, y }, text));
    }
    const turned = `translate(${CHART_WIDTH - 5} ${box.top + height / 2}) rotate(-90)`;
    element.append(svg("text", { class: "title", transform: turned }, withUnit(name, factor, unit)));
  }

  /**
   * Through the items, with a gap where one has no value.
   * @param {Item[]} items
   */
  line(items) {
    let path = "";
    let isDown = false;
    for (const { x, y } of items) {
      path += Number.isFinite(x + y) ? `${isDown ? "L" : "M"}${this.x(x)} ${this.y(y)}` : "";
      isDown = Number.isFinite(x + y);
    }
    this.element.append(svg("path", { class: "line", d: path }));
  }

  /**
   * @param {Item[]} items
   * @param {(rank: number) => string} colourOf
   */
  dots(items, colourOf) {
    const radius = items.length <= MOST_DOTS ? 3.5 : 1.5;
    for (const [rank, { x, y }] of items.entries()) {
      if (Number.isFinite(x + y)) {
        const kind = items.length <= MOST_DOTS ? "dot" : "speck";
        this.element.append(
          svg("circle", { class: kind, cx: this.x(x), cy: this.y(y), r: radius, fill: colourOf(rank) }),
        );
      }
    }
  }

  /**
   * Rings the current item, and lets the reader choose another.
   * @param {Item[]} items
   * @param {number} current
   * @param {(rank: number) => void} choose
   */
  offer(items, current, choose) {
    this.items = items;
    this.current = current;
    this.choose = choose;
    const item = items[current];
    if (item !== undefined && Number.isFinite(item.x + item.y)) {
      const rings = [svg("circle", { class: "halo", r: 6.5 }), svg("circle", { r: 6.5 })];
      this.element.append(
        svg("g", { class: "marker", transform: `translate(${this.x(item.x)} ${this.y(item.y)})` }, ...rings),
      );
    }
  }
}

/**
 * A little more than its values. Those that differ only by round-off are not spread over the whole axis.
 * @param {Axis} axis
 */
function spanOf({ values, names }) {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  const high = finite.reduce((a, b) => Math.max(a, b), finite[0] ?? 0);
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (names) {
    return widened({ low, high }, high - low + 1);
  }
  return widened({ low, high }, high - low > 1e-4 * size ? 1.12 * (high - low) : size / 5 || 2);
}

/**
 * @param {{low: number, high: number}} span
 * @param {number} length
 */
function widened({ low, high }, length) {
  return { low: (low + high - length) / 2, high: (low + high + length) / 2 };
}

/**
 * @param {Axis} axis
 * @param {{low: number, high: number}} span
 * @param {number} most
 */
function marksOf({ name, unit, names }, { low, high }, most) {
  if (names) {
    const longest = names.reduce((longest, text) => Math.max(longest, text.length), 0);
    const every = Math.ceil((names.length * (longest + 1)) / 40);
    const ticks = names.map((text, value) => ({ value, text })).filter(({ value }) => value % every === 0);
    return { ticks, title: name };
  }
  const { ticks, factor } = ticksBetween(low, high, most + 1);
  return { ticks, title: withUnit(name, factor, unit) };
}
