// Marching squares.
import { polyline } from "./svg.js";

/** @typedef {import("./svg.js").Point} Point */

/**
 * The lines that part the inside nodes of a lattice from the outside ones. Squares with an unknown corner are skipped.
 * @param {number} columns @param {number} rows
 * @param {Int8Array} sides By rows: 1 inside, 0 outside, -1 unknown.
 * @param {(inside: number, outside: number) => Point} crossing Where the line passes between two neighbouring nodes.
 */
function trace(columns, rows, sides, crossing) {
  // A link between nodes is named by its inside and outside ends. Going round a square, each exit leads to the next
  // entry; the neighbouring square goes round the other way, so segments join head to tail.
  const count = sides.length;
  /** @type {Map<number, number>} */
  const next = new Map();
  for (let j = 0; j + 1 < rows; j++)
    for (let a = j * columns; a + 1 < (j + 1) * columns; a++) {
      const [b, c, d] = [a + 1, a + 1 + columns, a + columns];
      if (sides[a] === sides[b] && sides[a] === sides[c] && sides[a] === sides[d]) continue;
      const corners = [a, b, c, d];
      if (corners.some((node) => sides[node] < 0)) continue;
      for (let k = 0; k < 4; k++) {
        if (!sides[corners[k]] || sides[corners[(k + 1) % 4]]) continue;
        let m = k + 1;
        while (!sides[corners[(m + 1) % 4]]) m++;
        next.set(corners[k] * count + corners[(k + 1) % 4], corners[(m + 1) % 4] * count + corners[m % 4]);
      }
    }

  const tails = new Set(next.values());
  const openStarts = [...next.keys()].filter((link) => !tails.has(link));
  let path = "";
  for (const start of [...openStarts, ...next.keys()]) {
    /** @type {Point[]} */
    const points = [];
    for (let link = next.has(start) ? start : undefined; link !== undefined;) {
      points.push(crossing(Math.floor(link / count), link % count));
      const following = next.get(link);
      next.delete(link);
      link = following;
    }
    path += polyline(points);
  }
  return path;
}

/**
 * Where a table of values, interpolated linearly, is zero.
 * @param {ArrayLike<number>} xs @param {ArrayLike<number>} ys The nodes' pixels. @param {Float64Array} values By rows.
 */
export function zeroLine(xs, ys, values) {
  const sides = new Int8Array(values.length);
  for (let n = 0; n < values.length; n++) sides[n] = values[n] > 0 ? 1 : values[n] <= 0 ? 0 : -1;
  return trace(xs.length, ys.length, sides, (p, q) => {
    const share = values[p] / (values[p] - values[q]) || 0;
    const between = (/** @type {number} */ from, /** @type {number} */ to) => from + share * (to - from);
    return [
      between(xs[p % xs.length], xs[q % xs.length]),
      between(ys[Math.floor(p / xs.length)], ys[Math.floor(q / xs.length)]),
    ];
  });
}

/**
 * The closed outline of where such a table is positive. It reaches a node without a value, but does not pass it.
 * @param {Float64Array} xs @param {Float64Array} ys @param {Float64Array} values
 */
export function positiveRegion(xs, ys, values) {
  const ringed = (/** @type {Float64Array} */ nodes) => [nodes[0], ...nodes, nodes[nodes.length - 1]];
  const table = new Float64Array((xs.length + 2) * (ys.length + 2));
  values.forEach((value, n) => {
    table[(Math.floor(n / xs.length) + 1) * (xs.length + 2) + (n % xs.length) + 1] = value || 0;
  });
  return zeroLine(ringed(xs), ringed(ys), table);
}

/**
 * The closed outline of the part of a rectangle in which a condition holds, its edges sharpened by bisection.
 * @param {{left: number, right: number, top: number, bottom: number}} bounds
 * @param {number} steps Along each side. @param {(x: number, y: number) => boolean} holds
 */
export function regionOutline({ left, right, top, bottom }, steps, holds) {
  // A ring of outside nodes, lying on the rectangle's sides, closes every outline.
  const size = steps + 3;
  const share = (/** @type {number} */ i) => Math.min(1, Math.max(0, (i - 1) / steps));
  /** @param {number} node @returns {Point} */
  const place = (node) => [
    left + share(node % size) * (right - left),
    top + share(Math.floor(node / size)) * (bottom - top),
  ];
  const sides = new Int8Array(size * size);
  for (let j = 1; j < size - 1; j++)
    for (let i = 1; i < size - 1; i++) sides[j * size + i] = holds(...place(j * size + i)) ? 1 : 0;
  return trace(size, size, sides, (p, q) => {
    let [inside, outside] = [place(p), place(q)];
    for (let halving = 0; halving < 8; halving++) {
      /** @type {Point} */
      const middle = [(inside[0] + outside[0]) / 2, (inside[1] + outside[1]) / 2];
      if (holds(...middle)) inside = middle;
      else outside = middle;
    }
    return inside;
  });
}
