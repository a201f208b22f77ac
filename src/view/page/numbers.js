// Numbers as text. They have a point and a plain minus, as the tables do, so that they can be pasted anywhere.

/**
 * As 1234.5 or 1.2345e8, with no needless zero.
 * @param {number} value
 */
export function plain(value) {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size) || (size >= 1e-3 && size < 1e6)) {
    return String(value);
  }
  return value.toExponential().replace("e+", "e");
}

/**
 * The shortest text that gives back a value in single precision. No value gives no text.
 * @param {number} value
 */
export function exact(value) {
  return shortest(value, (rounded) => Math.fround(rounded) === value);
}

/**
 * The shortest text for a sum whose terms were in single precision, and no larger than `scale`.
 * @param {number} value
 * @param {number} scale
 */
export function within(value, scale) {
  const doubt = scale * 2 ** -24;
  return Math.abs(value) <= doubt ? "0" : shortest(value, (rounded) => Math.abs(rounded - value) <= doubt);
}

/**
 * @param {number} value
 * @param {(rounded: number) => boolean} isEnough
 */
function shortest(value, isEnough) {
  if (Number.isNaN(value)) {
    return "";
  }
  for (let digits = 1; digits < 17; digits += 1) {
    const rounded = Number(value.toPrecision(digits));
    if (isEnough(rounded)) {
      return plain(rounded);
    }
  }
  return plain(value);
}

/**
 * To five digits, as the command's summary has them.
 * @param {number} value
 */
export function brief(value) {
  return plain(Number(value.toPrecision(5)));
}

/**
 * The least of 1, 2 or 5 times a power of ten that is not below `value`.
 * @param {number} value
 */
export function roundAbove(value) {
  const power = Math.floor(Math.log10(value));
  const digit = [1, 2, 5].find((digit) => digit * 10 ** power >= value) ?? 10;
  return Number(`${digit}e${power}`);
}

/**
 * Round values from `low` to `high`. Their texts leave out a power of a thousand, which `factor` gives.
 * @param {number} low
 * @param {number} high
 * @param {number} most
 */
export function ticksBetween(low, high, most) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const power = size === 0 || (size >= 1e-2 && size < 1e4) ? 0 : 3 * Math.floor(Math.log10(size) / 3);
  const values = [];
  if (high > low) {
    const gap = roundAbove((high - low) / most);
    const first = Math.ceil(low / gap - 1e-9);
    for (let rank = 0; rank <= most && first + rank <= high / gap + 1e-9; rank += 1) {
      values.push((first + rank) * gap);
    }
  } else {
    values.push(low);
  }
  const ticks = values.map((value) => ({ value, text: plain(Number((value / 10 ** power).toPrecision(8))) }));
  const raised = [...String(power)].map((digit) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(digit)]);
  return { ticks, factor: power === 0 ? "" : `×10${raised.join("")}` };
}

/**
 * As in `VMIS (×10⁶ Pa)`.
 * @param {string} name
 * @param {string[]} units
 */
export function withUnit(name, ...units) {
  const unit = units.join(" ").trim();
  return unit === "" ? name : `${name} (${unit})`;
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
