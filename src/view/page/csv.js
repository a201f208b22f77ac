// A chart's numbers as a file, with the columns of `table --describe` and every component.

/** @import {Field} from "./field.js" */
/** @import {Spot} from "./types.js" */

import { html } from "./dom.js";
import { exact } from "./numbers.js";
import { describe } from "./place.js";

/**
 * @param {string} chart
 * @param {Field} field
 * @param {{step: number, spot: Spot}[]} rows
 */
export function saveCsv(chart, field, rows) {
  const { drawing } = field;
  const table = rows.map(({ step, spot }) => {
    const { number, time } = field.steps[step];
    const { GROUP, MAILLE, ...others } = describe(drawing, spot);
    const when = field.data.isTimeless ? {} : { INST: String(time), NUME_ORDRE: String(number) };
    const where = drawing.isOnNodes ? { ...others, GROUPS: GROUP } : { MAILLE, ...others, GROUP_MA: GROUP };
    const values = field.components.map((_, component) => exact(field.value(component, step, spot)));
    return { labels: Object.entries({ NOM_CHAM: field.name, ...when, ...where }), values };
  });

  const used = table[0].labels.map((_, column) => table.some(({ labels }) => labels[column][1] !== ""));
  const header = table[0].labels.filter((_, column) => used[column]).map(([name]) => name);
  for (let { name } of field.components) {
    while (header.includes(name)) {
      name += "_";
    }
    header.push(name);
  }
  const lines = [header];
  for (const { labels, values } of table) {
    lines.push([...labels.filter((_, column) => used[column]).map(([, text]) => text), ...values]);
  }
  const text = lines.map((line) => `${line.map(harmless).join(",")}\n`).join("");

  const { MAILLE, NOEUD } = describe(drawing, rows[0].spot);
  const name = `${chart}-${field.name}-${drawing.isOnNodes ? NOEUD : MAILLE}`.replace(/[^\p{L}\p{N}_-]+/gu, "_");
  // Excel knows the accents of a file by its byte order mark.
  const mark = /\P{ASCII}/u.test(text) ? "\uFEFF" : "";
  const address = URL.createObjectURL(new Blob([mark, text], { type: "text/csv" }));
  html("a", { href: address, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/**
 * An entry that a spreadsheet takes for neither a formula nor two entries.
 * @param {string} text
 */
function harmless(text) {
  const isFormula = /^\s*[=+\-@]/.test(text) && !Number.isFinite(Number(text));
  const guarded = isFormula ? `'${text}` : text;
  return /[",;\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}
