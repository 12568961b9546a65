// The user's choices, and what follows from them. Feature f is variable f + 1.

import { Propagator } from "./propagator.js";

/**
 * @typedef {{parent: number, children: number[], min: number, max: number}} Group
 * @typedef {{title: string, names: string[], groups: Group[], variables: number, clauses: number[]}} Model
 * @typedef {"selected" | "deselected" | "forced" | "excluded" | "open"} Status
 */

export class Session {
  /** @param {Model} model */
  constructor(model) {
    this.names = model.names;
    this.state = new Propagator(model.variables, model.clauses);
    /** For trying out subsets of the choices. */
    this.scratch = new Propagator(model.variables, model.clauses);
    /** @type {Map<number, boolean>} In the order in which they were made. */
    this.choices = new Map();
  }

  /** @param {number} feature @returns {Status} */
  status(feature) {
    const value = this.state.value(feature + 1);
    if (value === 0) return "open";
    if (this.choices.has(feature)) return value > 0 ? "selected" : "deselected";
    return value > 0 ? "forced" : "excluded";
  }

  /** Returns false, and changes nothing, if it is impossible. @param {number} feature @param {boolean} value */
  choose(feature, value) {
    const isPossible = this.state.assume(value ? feature + 1 : -feature - 1);
    if (isPossible) this.choices.set(feature, value);
    return isPossible;
  }

  /** Makes these the choices, as far as each is possible after those before. @param {[number, boolean][]} choices */
  replace(choices) {
    this.choices.clear();
    this.state.backtrack(this.state.fixed);
    for (const [feature, value] of choices) this.choose(feature, value);
  }

  /** @param {number} feature */
  retract(feature) {
    this.replace([...this.choices].filter(([other]) => other !== feature));
  }

  /** Chosen features that settle one which is not open, of which none can be left out. @param {number} feature */
  why(feature) {
    const implied = (feature + 1) * this.state.value(feature + 1);
    const behind = this.state.assumptionsBehind(implied);
    const chosen = [...this.choices.keys()].map((other) => (other + 1) * this.state.value(other + 1));
    const needed = [];
    // Assume those that are known to be needed, and then the others in turn. The one that tips it is needed too.
    let suspects = chosen.filter((lit) => behind.has(lit));
    while (this.scratch.value(implied) === 0) {
      const mark = this.scratch.trail.length;
      const last = suspects.findIndex((lit) => this.scratch.assume(lit) && this.scratch.value(implied) > 0);
      this.scratch.backtrack(mark);
      this.scratch.assume(suspects[last]);
      needed.push(Math.abs(suspects[last]) - 1);
      suspects = suspects.slice(0, last);
    }
    this.scratch.backtrack(this.scratch.fixed);
    return needed.reverse();
  }

  /** The choices as `longedge configure` reads them. */
  requests() {
    const lines = [...this.choices].map(([feature, value]) => `${value ? "select" : "deselect"} ${this.names[feature]}\n`);
    return lines.join("");
  }

  /** Starts afresh with a file of requests, and returns the lines that could not be followed. @param {string} text */
  follow(text) {
    const features = new Map(this.names.map((name, feature) => [name, feature]));
    this.replace([]);
    return text.split(/\r\n?|\n/).filter((line) => {
      const [, request, name] = /^\s*(\S*)\s*([^]*?)\s*$/.exec(line) ?? [];
      if (/^(#.*|state|why|count|complete|)$/.test(request)) return false;
      const feature = features.get(name);
      if (feature === undefined) return true;
      if (request !== "retract") return !/^(de)?select$/.test(request) || !this.choose(feature, request === "select");
      this.retract(feature);
      return false;
    });
  }
}
