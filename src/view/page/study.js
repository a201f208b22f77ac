// All that the page holds.

/** @import {FieldData, Manifest} from "./types.js" */
/** @import {Blocks} from "./unpack.js" */

import { Drawing } from "./drawing.js";
import { Field } from "./field.js";
import { Mesh } from "./mesh.js";

/**
 * What a mesh without results is shown with.
 * @type {FieldData}
 */
const NO_FIELD = {
  name: "None",
  isListed: true,
  drawing: 0,
  axes: null,
  timeUnit: "",
  isTimeless: true,
  steps: [{ number: -1, time: 0, displacement: null }],
  components: [],
  leading: 0,
  vectors: null,
  skipsCentres: false,
  displacement: null,
  summary: [],
};

export class Study {
  /**
   * @param {Manifest} manifest
   * @param {Blocks} blocks
   */
  constructor(manifest, blocks) {
    this.mesh = new Mesh(manifest.mesh, blocks);
    const drawings = manifest.drawings.map((data) => new Drawing(data, this.mesh, blocks));
    const given = manifest.fields.length > 0 ? manifest.fields : [NO_FIELD];
    const all = given.map((data) => new Field(data, drawings[data.drawing], blocks));
    for (const field of all) {
      field.displacement = field.data.displacement === null ? null : all[field.data.displacement];
    }
    this.fields = all.filter((field) => field.data.isListed);
    this.first = all[manifest.first];
  }
}
