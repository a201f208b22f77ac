// The picture of the structure. It redoes only what a choice has put out of date, and at most once for each frame.

/** @import {State} from "./state.js" */
/** @import {Motion} from "./surface.js" */

import { Camera, VIEWS } from "./camera.js";
import { byId } from "./dom.js";
import { followKeys, followPointers } from "./gestures.js";
import { drawOverlay } from "./overlay.js";
import { Painter } from "./paint.js";
import { pick } from "./pick.js";
import { describe, locate, sharesOf } from "./place.js";
import { Renderer } from "./renderer.js";
import { movedPoint, Surface } from "./surface.js";
import { boundsOf, norm, vectorAt } from "./vector.js";

/** Beyond this, triangles are smaller than pixels, and smoothing their edges only slows the picture. */
const MOST_SMOOTHED_TRIANGLES = 300_000;

export class Stage {
  /** @param {State} state */
  constructor(state) {
    this.state = state;
    this.canvas = byId("structure", HTMLCanvasElement);
    this.camera = new Camera();
    this.surface = new Surface(state.now.field.drawing, state.now.shown);
    this.surface.place(null);
    /** @type {Motion | null} */
    this.motion = null;
    /** @type {Renderer | null} */
    this.renderer = null;
    /** What the renderer has not been sent yet. */
    this.stale = { facets: true, positions: true, colours: true, edges: true };
    this.isDue = false;

    this.startRenderer();
    this.camera.lookFrom(this.firstView());
    this.resize();
    this.fit();
    this.followState();
    this.followReader();
    this.draw();
  }

  startRenderer() {
    const gl = this.canvas.getContext("webgl2", {
      antialias: this.surface.triangles.length < 3 * MOST_SMOOTHED_TRIANGLES,
    });
    this.renderer = gl && new Renderer(gl);
    this.stale = { facets: true, positions: true, colours: true, edges: true };
    byId("no-webgl", HTMLElement).hidden = gl !== null;
  }

  /** A structure that lies in a plane of the axes is seen square on. */
  firstView() {
    const { span } = this.surface.bounds;
    const [isFlatInX, isFlatInY, isFlatInZ] = span.map((length) => length <= 1e-6 * norm(span));
    return isFlatInZ ? VIEWS.z : isFlatInY ? VIEWS.y : isFlatInX ? VIEWS.x : VIEWS.slant;
  }

  followState() {
    const { state } = this;
    let { shown } = state.now;
    state.watch(["field", "shown", "step", "factor"], () => {
      const { field, step, factor } = state.now;
      const isNew = field.drawing !== this.surface.drawing || shown !== state.now.shown;
      if (isNew) {
        shown = state.now.shown;
        this.surface = new Surface(field.drawing, shown);
        Object.assign(this.stale, { facets: true, colours: true, edges: true });
      }
      const wasMoved = this.motion !== null;
      const { displacement } = field;
      const then = field.steps[step].displacement;
      this.motion = null;
      if (displacement !== null && then !== null && factor !== 0) {
        this.motion = { values: displacement.motion(then, factor), skipsCentres: displacement.data.skipsCentres };
      }
      if (isNew || wasMoved || this.motion !== null) {
        this.surface.place(this.motion);
        this.stale.positions = true;
      }
      this.redraw();
    });
    state.watch(["field", "component", "step", "limits", "byWorst"], () => {
      this.stale.colours = true;
      this.redraw();
    });
    state.watch(["hasEdges"], () => {
      this.stale.edges = true;
      this.redraw();
    });
    state.watch(["spot"], () => {
      this.bringIntoView();
      this.redraw();
    });
  }

  followReader() {
    followPointers(this.canvas, this);
    followKeys(this.canvas, this);
    const refit = () => {
      this.fit();
      this.redraw();
    };
    byId("view-fit", HTMLButtonElement).addEventListener("click", refit);
    for (const [name, view] of Object.entries(VIEWS)) {
      byId(`view-${name}`, HTMLButtonElement).addEventListener("click", () => {
        this.camera.lookFrom(view);
        refit();
      });
    }
    new ResizeObserver(() => {
      if (this.resize()) {
        if (this.camera.isFitted) {
          this.fit();
        }
        // A canvas is blank after a change of size, so this cannot wait for the next frame.
        this.draw();
      }
    }).observe(this.canvas);
    // A browser takes the context away when it has too many, as in a long notebook, and may give it back.
    this.canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.canvas.addEventListener("webglcontextrestored", () => {
      this.startRenderer();
      this.redraw();
    });
  }

  /** True if the size has changed. */
  resize() {
    const { canvas, camera } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((pixels) => Math.max(pixels, 1));
    if (width === camera.width && height === camera.height) {
      return false;
    }
    camera.width = width;
    camera.height = height;
    canvas.width = Math.round(width * Math.min(devicePixelRatio, 2));
    canvas.height = Math.round(height * Math.min(devicePixelRatio, 2));
    return true;
  }

  fit() {
    const { camera, surface } = this;
    if (surface.positions.length > 0) {
      // Pixels are in single precision, so they are first brought near the canvas.
      camera.target = surface.bounds.centre;
      camera.zoom = camera.width / (norm(surface.bounds.span) || 1);
      camera.fit(boundsOf(camera.project(surface.sample())));
    }
  }

  /** Close up, the view turns round what is in its middle, and not round a point that may be far behind. */
  startTurning() {
    const { camera } = this;
    if (camera.zoom > 1.5 * camera.fittedZoom) {
      camera.pan(0, 0, -(pick(this.surface, camera, camera.width / 2, camera.height / 2)?.depth ?? 0));
    }
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  choose(x, y) {
    const painter = new Painter(this.state.now);
    const hit = pick(this.surface, this.camera, x, y, painter.paint(this.surface, this.state.scale()));
    if (hit !== null) {
      this.state.chooseSpot(painter.spot(hit));
    }
  }

  chosen() {
    const { field, spot, shown } = this.state.now;
    const { drawing } = field;
    if (spot === null || !shown[drawing.mesh.cellGroups.familyOf[spot.cell]]) {
      return null;
    }
    const point = { shares: sharesOf(drawing, spot), ...locate(drawing, spot) };
    const { NOEUD, MAILLE } = describe(drawing, spot);
    return { position: movedPoint(drawing, spot.cell, point, this.motion), name: drawing.isOnNodes ? NOEUD : MAILLE };
  }

  /** When the page leads to a point, that point must not be off the canvas. */
  bringIntoView() {
    const { camera } = this;
    const position = this.chosen()?.position;
    if (position !== undefined && this.state.now.reason !== "") {
      const [x, y] = camera.project(position);
      if (x < 0 || x > camera.width || y < 0 || y > camera.height) {
        camera.target = vectorAt(position, 0);
        camera.isFitted = false;
      }
    }
  }

  redraw() {
    if (!this.isDue) {
      this.isDue = true;
      requestAnimationFrame(() => this.isDue && this.draw());
    }
  }

  draw() {
    const { renderer, surface, stale, state } = this;
    this.isDue = false;
    drawOverlay(this.camera, this.chosen());
    if (renderer === null) {
      return;
    }
    if (stale.facets) {
      renderer.setFacets(surface);
    }
    if (stale.positions) {
      renderer.setPositions(surface);
    }
    if (stale.edges) {
      renderer.edges.set(state.now.hasEdges ? surface.edges() : new Uint32Array());
    }
    if (stale.colours) {
      const scale = state.scale();
      renderer.setColours(new Painter(state.now).paint(surface, scale), scale);
    }
    this.stale = { facets: false, positions: false, colours: false, edges: false };
    renderer.draw(this.camera, surface);
  }
}
