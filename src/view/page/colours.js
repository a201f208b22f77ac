// Colour scales that are even to the eye.
//
// Each is a path in Oklab, Björn Ottosson's space in which equal distances look alike, walked at a steady pace. Neither
// passes through grey, which is for what has no value.

/** @import {Vector} from "./types.js" */

import { clamp } from "./numbers.js";
import { norm, plus } from "./vector.js";

const COLOUR_COUNT = 256;
/** @type {Vector} */
export const NO_VALUE_COLOUR = [184, 187, 192];
/** @type {Vector} */
export const BEYOND_COLOUR = [236, 56, 180];

/** @typedef {[lightness: number, chroma: number, degrees: number]} Stop */

/** From dark violet to yellow, ever lighter. */
const RISING = walk(
  [
    [0.36, 0.12, 303],
    [0.49, 0.115, 260],
    [0.61, 0.098, 200],
    [0.76, 0.16, 150],
    [0.92, 0.18, 103],
  ],
  COLOUR_COUNT,
);

/** From blue through pale yellow to red, as dark at one end as at the other. */
const SIGNED = [
  ...walk(
    [
      [0.42, 0.14, 265],
      [0.68, 0.11, 240],
      [0.85, 0.07, 195],
      [0.95, 0.055, 105],
    ],
    COLOUR_COUNT / 2,
  ),
  ...walk(
    [
      [0.95, 0.055, 105],
      [0.72, 0.15, 55],
      [0.44, 0.17, 22],
    ],
    COLOUR_COUNT / 2,
  ),
];

/** Gives each value its colour. */
export class Scale {
  /**
   * @param {number} low
   * @param {number} high
   * @param {boolean} isExceeded Whether the field goes beyond them. If not, only interpolation can, by a little.
   */
  constructor(low, high, isExceeded = false) {
    this.isExceeded = isExceeded;
    this.low = low;
    this.high = high;
    this.colours = low < 0 && high === -low ? SIGNED : RISING;
  }

  /**
   * One that holds these values. Where both signs matter, zero is in its middle.
   * @param {number} lowest
   * @param {number} highest
   */
  static holding(lowest, highest) {
    const size = Math.max(-lowest, highest);
    const hasBothSigns = Math.min(-lowest, highest) > 0.05 * size;
    return hasBothSigns ? new Scale(-size, size) : new Scale(lowest, highest);
  }

  /**
   * 0 at the low end, and 1 at the high one. Where they are one, it is in the middle.
   * @param {number} value
   */
  share(value) {
    if (this.high > this.low) {
      return (value - this.low) / (this.high - this.low);
    }
    return this.isExceeded ? 0.5 + Math.sign(value - this.low) : 0.5;
  }

  /** @param {number} value */
  css(value) {
    if (Number.isNaN(value)) {
      return cssOf(NO_VALUE_COLOUR);
    }
    if (value < this.low || value > this.high) {
      return cssOf(BEYOND_COLOUR);
    }
    return cssOf(this.colours[Math.round(this.share(value) * (COLOUR_COUNT - 1))]);
  }
}

/** @param {Vector} colour */
export function cssOf(colour) {
  return `rgb(${colour.join(", ")})`;
}

/**
 * So many colours at equal distances along the straight lines between the stops.
 * @param {Stop[]} stops
 * @param {number} count
 */
function walk(stops, count) {
  /** @type {Vector[]} */
  const corners = stops.map(([lightness, chroma, degrees]) => {
    const angle = (degrees * Math.PI) / 180;
    return [lightness, chroma * Math.cos(angle), chroma * Math.sin(angle)];
  });
  const legs = corners.slice(1).map((corner, rank) => plus(corner, corners[rank], -1));
  const total = legs.reduce((sum, leg) => sum + norm(leg), 0);
  const colours = [];
  for (let rank = 0; rank < count; rank += 1) {
    let distance = (total * rank) / (count - 1);
    let leg = 0;
    while (leg < legs.length - 1 && distance > norm(legs[leg])) {
      distance -= norm(legs[leg]);
      leg += 1;
    }
    colours.push(srgbOf(plus(corners[leg], legs[leg], distance / norm(legs[leg]))));
  }
  return colours;
}

/**
 * @param {Vector} oklab
 * @returns {Vector}
 */
function srgbOf([lightness, a, b]) {
  const long = (lightness + 0.3963377774 * a + 0.2158037573 * b) ** 3;
  const medium = (lightness - 0.1055613458 * a - 0.0638541728 * b) ** 3;
  const short = (lightness - 0.0894841775 * a - 1.291485548 * b) ** 3;
  return [
    byteOf(4.0767416621 * long - 3.3077115913 * medium + 0.2309699292 * short),
    byteOf(-1.2684380046 * long + 2.6097574011 * medium - 0.3413193965 * short),
    byteOf(-0.0041960863 * long - 0.7034186147 * medium + 1.707614701 * short),
  ];
}

/** @param {number} light */
function byteOf(light) {
  const coded = light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
  return Math.round(255 * clamp(coded, 0, 1));
}
