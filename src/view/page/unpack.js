// Undoes `view/pack.rs`: base 85, zlib, the four planes of bytes, and the differences.

/** @import {Manifest, Packed} from "./types.js" */

import { byId } from "./dom.js";

const [FIRST_LETTER, OPENING, STAND_IN] = new TextEncoder().encode("(<~");

/** The arrays of the page. */
export class Blocks {
  /** @param {Uint8Array[]} planes */
  constructor(planes) {
    this.planes = planes;
  }

  /** @param {Packed} packed */
  words({ block, stride }) {
    const bytes = this.planes[block];
    const count = bytes.length / 4;
    const words = new Uint32Array(count);
    for (let at = 0; at < count; at += 1) {
      const word = bytes[at] | (bytes[count + at] << 8) | (bytes[2 * count + at] << 16) | (bytes[3 * count + at] << 24);
      const isDifference = stride > 0 && at >= stride;
      words[at] = isDifference ? words[at - stride] + ((word >>> 1) ^ -(word & 1)) : word;
    }
    return words;
  }

  /** @param {Packed} packed */
  reals(packed) {
    return new Float32Array(this.words(packed).buffer);
  }

  /**
   * The rows that these columns make, end to end.
   * @param {Packed[]} columns
   */
  rows(columns) {
    const values = columns.map((column) => this.reals(column));
    const rows = new Float32Array(columns.length * values[0].length);
    for (const [rank, column] of values.entries()) {
      for (let row = 0; row < column.length; row += 1) {
        rows[row * columns.length + rank] = column[row];
      }
    }
    return rows;
  }
}

export async function unpack() {
  const elements = [byId("manifest", HTMLScriptElement), ...document.querySelectorAll("script.block")];
  const [text, ...planes] = await Promise.all(elements.map(inflate));
  /** @type {Manifest} */
  const manifest = JSON.parse(new TextDecoder().decode(text));
  return { manifest, blocks: new Blocks(planes) };
}

/** @param {Element} element */
async function inflate(element) {
  const bytes = bytesOf(element.textContent);
  const zlib = new DecompressionStream("deflate");
  const writer = zlib.writable.getWriter();
  const [inflated] = await Promise.all([
    new Response(zlib.readable).arrayBuffer(),
    writer.write(bytes),
    writer.close(),
  ]);
  return new Uint8Array(inflated);
}

/**
 * Five letters are four bytes, the lowest first. A last group of fewer letters is one byte fewer than them.
 * @param {string} text
 */
function bytesOf(text) {
  const letters = new TextEncoder().encode(text);
  const groups = Math.ceil(letters.length / 5);
  const words = new DataView(new ArrayBuffer(4 * groups));
  for (let group = 0; group < groups; group += 1) {
    let word = 0;
    for (let at = Math.min(5 * group + 5, letters.length) - 1; at >= 5 * group; at -= 1) {
      word = 85 * word + (letters[at] === STAND_IN ? OPENING : letters[at]) - FIRST_LETTER;
    }
    words.setUint32(4 * group, word, true);
  }
  return new Uint8Array(words.buffer, 0, letters.length - groups);
}
