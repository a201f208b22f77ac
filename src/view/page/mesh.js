// The page's nodes and cells, with their names, groups and sections.

/** @import {MembershipData, MeshData, NamesData} from "./types.js" */
/** @import {Blocks} from "./unpack.js" */

import { boundsOf, norm } from "./vector.js";

/** A frame is an offset, u and v. */
export const FRAME = 9;

class Names {
  /**
   * @param {NamesData} data
   * @param {Blocks} blocks
   */
  constructor(data, blocks) {
    this.prefix = Array.isArray(data) ? "" : data.prefix;
    this.ends = Array.isArray(data) ? data : blocks.words(data.numbers);
  }

  /** @param {number} rank */
  of(rank) {
    return rank < this.ends.length ? this.prefix + this.ends[rank] : "";
  }
}

class Membership {
  /**
   * @param {MembershipData} data
   * @param {Blocks} blocks
   */
  constructor(data, blocks) {
    this.names = data.names;
    this.families = data.families;
    this.familyOf = blocks.words(data.familyOf);
  }

  /** @param {number} entity */
  of(entity) {
    return this.families[this.familyOf[entity]].map((group) => this.names[group]);
  }
}

export class Mesh {
  /**
   * @param {MeshData} data
   * @param {Blocks} blocks
   */
  constructor(data, blocks) {
    this.data = data;
    this.nodes = blocks.rows(data.nodes);
    this.nodeCount = this.nodes.length / 3;
    this.nodeNames = new Names(data.nodeNames, blocks);
    this.nodeGroups = new Membership(data.nodeGroups, blocks);
    this.diagonal = norm(boundsOf(this.nodes).span);

    this.sizes = blocks.words(data.sizes);
    this.cellCount = this.sizes.length;
    this.starts = runningSums(this.cellCount, (cell) => this.sizes[cell]);
    this.connectivity = blocks.words(data.connectivity);
    this.cellNames = new Names(data.cellNames, blocks);
    this.cellGroups = new Membership(data.cellGroups, blocks);
    this.cellElements = blocks.words(data.cellElements);

    this.cellProfiles = blocks.words(data.cellProfiles);
    // A *corner* is a node of a cell that has a profile.
    this.firstCorners = runningSums(this.cellCount, (cell) => (this.cellProfiles[cell] > 0 ? this.sizes[cell] : 0));
    this.frames = blocks.rows(data.frames);
    /** Each corner's own frame, which gives the coordinates. */
    this.frameRanks = blocks.words(data.frameRanks);
    /** Each corner's joint, and the mean frame there, which closes the gaps in the picture. */
    this.joints = this.numberedJoints(blocks.words(data.joints));
    this.jointFrames = this.meansAtJoints();
  }

  /**
   * @param {number} cell
   * @param {number} rank
   */
  node(cell, rank) {
    return this.connectivity[this.starts[cell] + rank];
  }

  /**
   * The rank of a cell's own frame at one of its nodes.
   * @param {number} cell
   * @param {number} rank
   */
  frame(cell, rank) {
    return this.frameRanks[this.firstCorners[cell] + rank];
  }

  /** @param {number} cell */
  nodesOf(cell) {
    return this.connectivity.subarray(this.starts[cell], this.starts[cell + 1]);
  }

  /** @param {number} cell */
  profile(cell) {
    return this.cellProfiles[cell] > 0 ? this.data.profiles[this.cellProfiles[cell] - 1] : null;
  }

  /** @param {Uint32Array} ranks For each corner, its joint among those at its node. */
  numberedJoints(ranks) {
    const nodes = new Uint32Array(ranks.length);
    const counts = new Uint32Array(this.nodeCount);
    for (let cell = 0; cell < this.cellCount; cell += 1) {
      for (let corner = this.firstCorners[cell]; corner < this.firstCorners[cell + 1]; corner += 1) {
        nodes[corner] = this.node(cell, corner - this.firstCorners[cell]);
        counts[nodes[corner]] = Math.max(counts[nodes[corner]], ranks[corner] + 1);
      }
    }
    const firstJoints = runningSums(this.nodeCount, (node) => counts[node]);
    return ranks.map((rank, corner) => firstJoints[nodes[corner]] + rank);
  }

  meansAtJoints() {
    const { joints, frames, frameRanks } = this;
    const counts = new Uint32Array(joints.reduce((count, joint) => Math.max(count, joint + 1), 0));
    for (const joint of joints) {
      counts[joint] += 1;
    }
    const means = new Float32Array(FRAME * counts.length);
    for (let corner = 0; corner < joints.length; corner += 1) {
      const joint = joints[corner];
      for (let term = 0; term < FRAME; term += 1) {
        means[FRAME * joint + term] += frames[FRAME * frameRanks[corner] + term] / counts[joint];
      }
    }
    return means;
  }
}

/**
 * Where each of `count` items starts, and where the last one ends.
 * @param {number} count
 * @param {(item: number) => number} sizeOf
 */
export function runningSums(count, sizeOf) {
  const starts = new Uint32Array(count + 1);
  for (let item = 0; item < count; item += 1) {
    starts[item + 1] = starts[item] + sizeOf(item);
  }
  return starts;
}
