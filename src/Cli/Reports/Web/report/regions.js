// Verdicts as regions with smooth edges, in place of the staircase of cells.
import { verdictLooks } from "../drawing/colours.js";
import { positiveRegion } from "../drawing/contours.js";
import { box, disc, fill, ink } from "../drawing/svg.js";
import { Verdict } from "./results.js";

/** @typedef {import("./plane.js").Plane} Plane */

/** With more cells along each side, the steps are too small to see. */
const mostSmoothedCells = 200;
const mostDottedCells = 15;

/**
 * Smoothing never changes the colour at a cell's own point: a cell whose verdict is not that of its region keeps its
 * rectangle.
 * @param {Plane} plane @returns {Set<number>} The verdicts in view.
 */
export function paintVerdicts(plane) {
  const { results, xs, ys, cells } = plane;
  const palette = verdictLooks.map((look) => look.area);
  const [least, greatest] = plane.margins();
  const isFine = Math.min(xs.length, ys.length) > mostSmoothedCells || cells.length > 4 * mostSmoothedCells ** 2;
  if (!plane.view.layers.smooth || isFine || !least) return plane.paint((n) => results.look(cells[n]), palette);

  /** Painted in this order, each where its margin is positive. @type {[number, Float64Array][]} */
  const regions = [[Verdict.persistent, throughCrossings(plane, least, Verdict.persistent)]];
  if (greatest) regions.unshift([Verdict.ambiguous, throughCrossings(plane, greatest, Verdict.extinct)]);
  if (results.noiseFree) regions.unshift([Verdict.byNoise, plane.gather(results.noiseFree)]);
  const layer = plane.layer("cells");
  const { left, top, right, bottom } = plane.panel.bounds;
  fill(layer, box(left, top, right, bottom), palette[Verdict.extinct]);
  for (const [look, margin] of regions) fill(layer, positiveRegion(xs, ys, margin), palette[look]);

  /** The region's verdict at a share of the way from one cell to another. @param {number} n */
  const implied = (n, m = n, share = 0) =>
    regions.findLast(([, margin]) => margin[n] + share * (margin[m] - margin[n]) > 0)?.[0] ?? Verdict.extinct;
  const looks = Array.from(cells, (cell) => results.look(cell));
  plane.paint((n) => (looks[n] === implied(n) ? palette.length : looks[n]), [...palette, "none"]);

  // A band that lies wholly between two cells needs its place in the legend too.
  const used = new Set(looks);
  looks.forEach((look, n) => {
    for (const m of [(n + 1) % xs.length ? n + 1 : n, n + xs.length < cells.length ? n + xs.length : n])
      if (look !== looks[m] && look === implied(n) && looks[m] === implied(m))
        for (let tenths = 1; tenths < 10; tenths++) used.add(implied(n, m, tenths / 10));
  });
  return used;
}

/** On a coarse grid, shows how few points the regions rest on. @param {Plane} plane @returns {import("../drawing/keys.js").Key[]} */
export function dotCells({ view, panel, xs, ys }) {
  if (!view.layers.smooth || Math.min(xs.length, ys.length) > mostDottedCells || xs.length * ys.length > 1000)
    return [];
  fill(panel.overlay, [...ys].flatMap((y) => [...xs].map((x) => disc(x, y, 1.1))).join(""), ink, {
    "fill-opacity": 0.6,
  });
  return [{ label: "computed cell", dot: ink, radius: 1.1 }];
}

/**
 * Replaces a margin by the signed distance to the crossing that the search found on each line of cells, so that the
 * region's edge passes through the crossings.
 * @param {Plane} plane @param {Float64Array} margin @param {number} verdict The one whose edge this is.
 */
function throughCrossings({ view, results, origin, panel, cells, x }, margin, verdict) {
  const along = results.axes[results.about.boundaryAxis];
  const edges = view.crossingsAt(origin).filter(({ below, above }) => below === verdict || above === verdict);
  if (edges.length === 0) return margin;
  const lines = Map.groupBy(edges, ({ cell }) => cell);
  const scale = along === x ? panel.x : panel.y;
  const distances = margin.map((_, n) => {
    const line = lines.get(cells[n] - along.offsetIn(cells[n])) ?? [];
    return Math.min(...line.map(({ value }) => Math.abs(scale.pixel(value) - scale.pixel(along.valueIn(cells[n])))));
  });
  const slopes = distances
    .map((distance, n) => distance / Math.abs(margin[n]))
    .filter(Number.isFinite)
    .sort();
  const typical = slopes[slopes.length >> 1] ?? 1;
  return margin.map((value, n) => (Number.isFinite(distances[n]) ? Math.sign(value) * distances[n] : value * typical));
}
