// Unit propagation with two watched literals. Literals are DIMACS numbers.

const NO_REASON = -1;

export class Propagator {
  /**
   * @param {number} variables
   * @param {number[]} clauses Each is closed by 0, and none has a variable twice.
   */
  constructor(variables, clauses) {
    this.lits = Int32Array.from(clauses);
    this.values = new Int8Array(variables + 1);
    /** For each variable, where the clause starts that gave it its value. */
    this.reasons = new Int32Array(variables + 1);
    /** @type {number[][]} For each literal, where the clauses start that watch it. */
    this.watches = Array.from({ length: 2 * variables + 2 }, () => []);
    /** @type {number[]} The literals that hold, oldest first. */
    this.trail = [];
    for (let start = 0; start < clauses.length; start = clauses.indexOf(0, start) + 1) {
      if (clauses[start + 1] !== 0) {
        this.watchers(clauses[start]).push(start);
        this.watchers(clauses[start + 1]).push(start);
      } else if (this.value(clauses[start]) === 0) {
        this.assign(clauses[start], start);
      }
    }
    this.propagate(0);
    /** How much of the trail holds without any assumption. */
    this.fixed = this.trail.length;
  }

  /** 1 if the literal holds, -1 if its negation does, and else 0. @param {number} lit */
  value(lit) {
    return lit > 0 ? this.values[lit] : 0 - this.values[-lit];
  }

  /** @param {number} lit */
  watchers(lit) {
    return this.watches[lit > 0 ? 2 * lit : 1 - 2 * lit];
  }

  /** @param {number} lit @param {number} reason */
  assign(lit, reason) {
    this.values[Math.abs(lit)] = Math.sign(lit);
    this.reasons[Math.abs(lit)] = reason;
    this.trail.push(lit);
  }

  /**
   * Makes a literal true unless it is false, and says whether it now holds. The clauses are domain
   * consistent, so an open feature meets no conflict.
   * @param {number} lit
   */
  assume(lit) {
    if (this.value(lit) === 0) {
      this.assign(lit, NO_REASON);
      this.propagate(this.trail.length - 1);
    }
    return this.value(lit) > 0;
  }

  /** Undoes all but the first literals of the trail. @param {number} mark */
  backtrack(mark) {
    for (const lit of this.trail.splice(mark)) this.values[Math.abs(lit)] = 0;
  }

  /** @param {number} mark */
  propagate(mark) {
    for (let next = mark; next < this.trail.length; next++) {
      const falsified = -this.trail[next];
      const watchers = this.watchers(falsified);
      let kept = 0;
      for (const start of watchers) {
        if (!this.moveWatch(start, falsified)) watchers[kept++] = start;
      }
      watchers.length = kept;
    }
  }

  /**
   * Has a clause watch another literal, if it needs and has one. If it has none, its other watch holds.
   * @param {number} start @param {number} falsified
   */
  moveWatch(start, falsified) {
    const lits = this.lits;
    const other = lits[start] === falsified ? lits[start + 1] : lits[start];
    if (this.value(other) > 0) return false;
    for (let at = start + 2; lits[at] !== 0; at++) {
      if (this.value(lits[at]) >= 0) {
        lits[start] = other;
        lits[start + 1] = lits[at];
        lits[at] = falsified;
        this.watchers(lits[start + 1]).push(start);
        return true;
      }
    }
    if (this.value(other) < 0) throw new Error("the encoding is not domain consistent");
    this.assign(other, start);
    return false;
  }

  /** The assumptions from which a literal that holds was propagated. @param {number} lit */
  assumptionsBehind(lit) {
    const variables = new Set([Math.abs(lit)]);
    /** @type {Set<number>} */
    const assumptions = new Set();
    for (const variable of variables) {
      const start = this.reasons[variable];
      if (start === NO_REASON) assumptions.add(variable * this.values[variable]);
      else for (let at = start; this.lits[at] !== 0; at++) variables.add(Math.abs(this.lits[at]));
    }
    return assumptions;
  }
}
