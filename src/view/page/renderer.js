// All that touches WebGL. Each part of a picture is sent once, and stays until it is replaced.

/** @import {Camera} from "./camera.js" */
/** @import {Scale} from "./colours.js" */
/** @import {Surface} from "./surface.js" */

import { BEYOND_COLOUR, NO_VALUE_COLOUR } from "./colours.js";
import { byId } from "./dom.js";
import { dot, norm, plus, times } from "./vector.js";

/** How far one lift brings a facet towards the eye, as a share of the structure's reach. */
export const LIFT = 4e-5;
/** In pixels. */
export const DOT_SIZE = 7;
/** How many pixels lines and dots come towards the eye, so that the surfaces they lie on do not cut them. */
const LINE_LEAD = 2;
const STROKE_NUDGES = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => [x, y]));
const PASSES = { surface: 0, stroke: 1, edge: 2 };

/**
 * Half the depth that is drawn. It has room for the lifts.
 * @param {Surface} surface
 * @param {Camera} camera
 */
export function reachOf({ bounds }, { zoom }) {
  return 0.51 * norm(bounds.span) + (2 * LINE_LEAD) / zoom;
}

class Indices {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.buffer = gl.createBuffer();
    this.count = 0;
  }

  /** @param {Uint32Array} indices */
  set(indices) {
    this.gl.bindBuffer(this.gl.ELEMENT_ARRAY_BUFFER, this.buffer);
    this.gl.bufferData(this.gl.ELEMENT_ARRAY_BUFFER, indices, this.gl.STATIC_DRAW);
    this.count = indices.length;
  }

  /** @param {number} mode */
  draw(mode) {
    if (this.count > 0) {
      this.gl.bindBuffer(this.gl.ELEMENT_ARRAY_BUFFER, this.buffer);
      this.gl.drawElements(mode, this.count, this.gl.UNSIGNED_INT, 0);
    }
  }
}

export class Renderer {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.program = gl.createProgram();
    this.addShader(gl.VERTEX_SHADER, "vertex-shader");
    this.addShader(gl.FRAGMENT_SHADER, "fragment-shader");
    gl.linkProgram(this.program);
    gl.useProgram(this.program);

    this.positions = this.attribute(0, 3, gl.FLOAT);
    this.shares = this.attribute(1, 1, gl.FLOAT);
    this.lifts = this.attribute(2, 1, gl.UNSIGNED_BYTE);
    this.triangles = new Indices(gl);
    this.strokes = new Indices(gl);
    this.dots = new Indices(gl);
    this.edges = new Indices(gl);

    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.uniform3fv(this.uniform("noValue"), times(NO_VALUE_COLOUR, 1 / 255));
    gl.uniform3fv(this.uniform("beyond"), times(BEYOND_COLOUR, 1 / 255));
    gl.uniform1f(this.uniform("liftDepth"), LIFT);
    gl.enable(gl.DEPTH_TEST);
  }

  /**
   * @param {number} kind
   * @param {string} id
   */
  addShader(kind, id) {
    const shader = this.gl.createShader(kind);
    if (shader !== null) {
      this.gl.shaderSource(shader, byId(id, HTMLScriptElement).text);
      this.gl.compileShader(shader);
      this.gl.attachShader(this.program, shader);
    }
  }

  /**
   * @param {number} location
   * @param {number} size
   * @param {number} type
   */
  attribute(location, size, type) {
    const { gl } = this;
    const buffer = gl.createBuffer();
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, size, type, false, 0, 0);
    return buffer;
  }

  /** @param {string} name */
  uniform(name) {
    return this.gl.getUniformLocation(this.program, name);
  }

  /**
   * @param {WebGLBuffer} buffer
   * @param {ArrayBufferView} data
   */
  send(buffer, data) {
    this.gl.bindBuffer(this.gl.ARRAY_BUFFER, buffer);
    this.gl.bufferData(this.gl.ARRAY_BUFFER, data, this.gl.STATIC_DRAW);
  }

  /** @param {Surface} surface */
  setFacets(surface) {
    this.send(this.lifts, surface.lifts);
    this.triangles.set(surface.triangles);
    this.strokes.set(new Uint32Array(surface.strokes));
    this.dots.set(new Uint32Array(surface.dots));
  }

  /** @param {Surface} surface */
  setPositions(surface) {
    this.send(this.positions, surface.positions);
  }

  /**
   * @param {Float32Array} shares Of the scale, for each vertex.
   * @param {Scale} scale
   */
  setColours(shares, { colours, isExceeded }) {
    const { gl } = this;
    gl.uniform1i(this.uniform("isExceeded"), Number(isExceeded));
    this.send(this.shares, shares);
    const bytes = new Uint8Array(colours.flatMap((colour) => [...colour, 255]));
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, colours.length, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  }

  /**
   * @param {Camera} camera
   * @param {Surface} surface
   */
  draw(camera, surface) {
    const { gl } = this;
    const { right, up, toward } = camera.axes();
    const middle = dot(plus(surface.bounds.centre, camera.target, -1), toward);
    const reach = reachOf(surface, camera);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(this.uniform("axes"), true, [...right, ...up, ...toward]);
    gl.uniform3fv(this.uniform("target"), camera.target);
    gl.uniform2f(this.uniform("zoom"), (2 * camera.zoom) / camera.width, (2 * camera.zoom) / camera.height);
    gl.uniform2f(this.uniform("depth"), middle, 1 / reach);
    gl.uniform1f(this.uniform("dotSize"), (DOT_SIZE * gl.drawingBufferWidth) / camera.width);
    gl.uniform2f(this.uniform("nudge"), 0, 0);

    gl.uniform1i(this.uniform("pass"), PASSES.surface);
    this.triangles.draw(gl.TRIANGLES);
    gl.uniform2f(this.uniform("depth"), middle - LINE_LEAD / camera.zoom, 1 / reach);
    gl.uniform1i(this.uniform("pass"), PASSES.stroke);
    this.dots.draw(gl.POINTS);
    for (const [x, y] of STROKE_NUDGES) {
      gl.uniform2f(this.uniform("nudge"), (2 * x) / gl.drawingBufferWidth, (2 * y) / gl.drawingBufferHeight);
      this.strokes.draw(gl.LINES);
    }
    gl.uniform2f(this.uniform("nudge"), 0, 0);
    gl.uniform1i(this.uniform("pass"), PASSES.edge);
    this.edges.draw(gl.LINES);
  }
}
