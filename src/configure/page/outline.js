// The feature tree as a list of rows, some of them folded away or filtered out. A model without a tree has only roots.

/** A larger tree starts with only its first levels unfolded. */
const UNFOLDED_ROWS = 300;

export class Outline {
  /** @param {import("./session.js").Model} model */
  constructor(model) {
    const count = model.names.length;
    this.parents = new Int32Array(count).fill(-1);
    this.depths = new Int32Array(count);
    this.hasChildren = new Uint8Array(count);
    this.isUnfolded = new Uint8Array(count);
    /** What the group of each feature demands. */
    this.kinds = model.names.map(() => "");
    for (const { parent, children, min, max } of model.groups) {
      const kind = Outline.kind(min, max, children.length);
      this.hasChildren[parent] = 1;
      for (const child of children) {
        this.parents[child] = parent;
        this.kinds[child] = kind;
      }
    }
    // Features are numbered as their source lists them, each parent before its children.
    const widths = [0];
    this.parents.forEach((parent, feature) => {
      const depth = (this.depths[feature] = parent < 0 ? 0 : this.depths[parent] + 1);
      widths[depth] = (widths[depth] ?? 0) + 1;
    });
    let levels = 1;
    for (let rows = widths[0] + widths[1]; rows + widths[levels + 1] <= UNFOLDED_ROWS; rows += widths[levels]) levels++;
    this.depths.forEach((depth, feature) => (this.isUnfolded[feature] = Number(depth < levels)));
  }

  /** @param {number} min @param {number} max @param {number} size */
  static kind(min, max, size) {
    if (min === size) return "mandatory";
    if (max === size && min <= 1) return min === 0 ? "" : "pick one or more";
    if (min === max) return min === 1 ? "pick one" : `pick ${min}`;
    return min > max ? `pick ${min} or more` : `pick ${min} to ${max}`;
  }

  /** @param {number} feature */
  reveal(feature) {
    for (let above = this.parents[feature]; above >= 0; above = this.parents[above]) this.isUnfolded[above] = 1;
  }

  /** The features that are not folded away. */
  unfolded() {
    const isShown = new Uint8Array(this.parents.length);
    this.parents.forEach((parent, feature) => (isShown[feature] = parent < 0 ? 1 : isShown[parent] & this.isUnfolded[parent]));
    return [...isShown.keys()].filter((feature) => isShown[feature]);
  }

  /** The features that match, with all above them. @param {(feature: number) => boolean} matches */
  filtered(matches) {
    const isShown = new Uint8Array(this.parents.length);
    for (let feature = isShown.length - 1; feature >= 0; feature--) {
      if (matches(feature)) isShown[feature] = 1;
      if (isShown[feature] && this.parents[feature] >= 0) isShown[this.parents[feature]] = 1;
    }
    return [...isShown.keys()].filter((feature) => isShown[feature]);
  }
}
