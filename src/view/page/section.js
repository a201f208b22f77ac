// The section of the chosen point: the profile through a shell, the ring of a pipe, or the map of a beam's fibres.
// A point that has no section is shown among the other points of its cell.

/** @import {Chart} from "./chart.js" */
/** @import {State} from "./state.js" */
/** @import {Profile, Spot} from "./types.js" */

import { Scale } from "./colours.js";
import { svg } from "./dom.js";
import { localAxes } from "./place.js";

/**
 * @typedef {object} Cut
 * @property {Chart} chart
 * @property {State} state
 * @property {Spot[]} spots
 * @property {number[]} values
 * @property {Scale} scale
 * @property {string[]} colours
 * @property {{name: string, unit: string, values: number[]}} axis That of the values.
 */

/**
 * Returns the rows that it shows, and says what they are.
 * @param {Chart} chart
 * @param {State} state
 * @param {Spot} spot
 */
export function drawSection(chart, state, spot) {
  const { field, component, step } = state.now;
  const { drawing } = field;
  const hasSubPoints = drawing.subPointCount(spot.cell, spot.point) > 1;
  const spots = drawing.spotsOf(spot.cell, hasSubPoints ? spot.point : null);
  const values = spots.map((other) => field.value(component, step, other));
  const scale = scaleFor(state.scale(), values);
  const { name, unit } = field.components[component];
  const colours = values.map((value) => scale.css(value));
  const cut = { chart, state, spots, values, scale, colours, axis: { name, unit, values } };

  const profile = hasSubPoints ? drawing.section(spot.cell, spot.point) : null;
  const drawShape = profile?.sort === "shell" ? throughShell : asMap;
  const { items, caption } = profile === null ? inTurn(cut, hasSubPoints) : drawShape(cut, profile);
  const current = spots.findIndex((other) => other.point === spot.point && other.subPoint === spot.subPoint);
  chart.offer(items, current, (rank) => state.chooseSpot(spots[rank]));
  return { spots, caption };
}

/**
 * That of the picture, made wider if the section goes beyond it.
 * @param {Scale} scale
 * @param {number[]} values
 */
function scaleFor(scale, values) {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), scale.low);
  const high = finite.reduce((a, b) => Math.max(a, b), scale.high);
  return low < scale.low || high > scale.high ? Scale.holding(low, high) : scale;
}

/**
 * @param {Cut} cut
 * @param {Profile} profile
 */
function throughShell({ chart, state, spots, values, colours, axis }, profile) {
  const { drawing } = state.now.field;
  const heights = profile.places.map(localAxes(drawing, spots[0].cell, profile)).map(([, z]) => z);
  chart.start(axis, { name: "Local z", unit: drawing.mesh.data.unit, values: heights });
  const { left, right } = chart.box;
  for (let bottom = 0; bottom < heights.length; bottom += 3) {
    const [low, high] = [heights[bottom], heights[bottom + 2]].map((z) => chart.y(z));
    const layer = bottom / 3 + 1;
    const band = { x: left, width: right - left, y: Math.min(low, high), height: Math.abs(low - high) };
    chart.element.append(svg("rect", { class: layer % 2 === 1 ? "layer odd" : "layer", ...band }));
    if (band.height >= 11) {
      chart.element.append(svg("text", { class: "faint", x: right + 3, y: (low + high) / 2 + 3.5 }, String(layer)));
    }
  }

  const items = spots.map((spot, rank) => ({ x: values[rank], y: heights[spot.subPoint] }));
  // Sub-points that were left out break the line.
  const ranks = new Map(spots.map((spot, rank) => [spot.subPoint, rank]));
  chart.line(heights.map((y, subPoint) => ({ x: values[ranks.get(subPoint) ?? -1] ?? NaN, y })));
  chart.dots(items, (rank) => colours[rank]);
  return { items, caption: "Through the layers" };
}

/**
 * @param {Cut} cut
 * @param {Profile} profile
 */
function asMap({ chart, state, spots, scale, colours, axis }, profile) {
  const { drawing } = state.now.field;
  const { unit } = drawing.mesh.data;
  const toLocal = localAxes(drawing, spots[0].cell, profile);
  const tiles = profile.tiles.map((tile) => tile.map(toLocal));
  const [ys, zs] = [0, 1].map((axis) => tiles.flat().map((corner) => corner[axis]));
  chart.start({ name: "Local y", unit, values: ys }, { name: "Local z", unit, values: zs }, true);
  chart.colourBar(scale, axis);

  // Small tiles go on top, since bars lie within the tiles of their concrete.
  const sizes = tiles.map(([a, , c]) => Math.hypot(c[0] - a[0], c[1] - a[1]));
  const order = [...spots.keys()].sort((a, b) => sizes[spots[b].subPoint] - sizes[spots[a].subPoint]);
  for (const rank of order) {
    const points = tiles[spots[rank].subPoint].map(([y, z]) => `${chart.x(y)},${chart.y(z)}`).join(" ");
    const outline = profile.sort === "beam" && tiles.length <= 400 ? "#ffffff80" : colours[rank];
    chart.element.append(
      svg("polygon", { class: "tile", points, fill: colours[rank], stroke: outline, "data-rank": rank }),
    );
  }
  const items = spots.map((spot) => toLocal(profile.places[spot.subPoint])).map(([y, z]) => ({ x: y, y: z }));
  return { items, caption: profile.sort === "pipe" ? "Round the pipe" : "The beam's fibres" };
}

/**
 * Sub-points whose places are unknown, or the points of a cell, by their numbers.
 * @param {Cut} cut
 * @param {boolean} hasSubPoints
 */
function inTurn({ chart, state, spots, values, colours, axis }, hasSubPoints) {
  const { mesh, isSmooth, location } = state.now.field.drawing;
  let name = "Gauss point";
  let caption = "At the points of its cell";
  let names = spots.map((spot) => String(spot.point + 1));
  if (hasSubPoints) {
    name = "Sub-point";
    caption = "Its shape is unknown";
    names = spots.map((spot) => String(spot.subPoint + 1));
  } else if (isSmooth) {
    name = "Node";
    caption = "At the nodes of its cell";
    names = spots.map((spot) => mesh.nodeNames.of(mesh.node(spot.cell, spot.point)));
  } else if (location === "cells") {
    name = "Cell";
    caption = "One value for the cell";
    names = spots.map((spot) => mesh.cellNames.of(spot.cell));
  }
  chart.start({ name, unit: "", values: [...names.keys()], names }, axis);
  const items = values.map((value, rank) => ({ x: rank, y: value }));
  chart.dots(items, (rank) => colours[rank]);
  return { items, caption };
}
