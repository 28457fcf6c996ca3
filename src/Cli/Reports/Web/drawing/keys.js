// Legends and colour bars.
import { drawVerticalAxis } from "./panel.js";
import { Scale } from "./scales.js";
import { box, cross, disc, fill, hatch, ink, shape, stroke, widthOf, write } from "./svg.js";

/**
 * @typedef {import("./labels.js").Label} Label
 * @typedef {import("./svg.js").Attributes} Attributes
 * @typedef {object} Key One entry of a legend.
 * @property {Label} label
 * @property {string} [area] A colour.
 * @property {string} [dot] A colour.
 * @property {number} [radius] Of the dot.
 * @property {Attributes} [line]
 * @property {Attributes} [cross]
 * @property {{colour: string, rising: boolean}} [hatch]
 */

const keyFont = 12;
const swatchWidth = 22;
const lineHeight = 20;

/**
 * Entries flow from left to right within the width; a width of zero gives a column.
 * @param {Element} parent @param {Key[]} keys @param {number} left @param {number} top
 */
export function drawLegend(parent, keys, left, top, width = 0) {
  const group = shape(parent, "g", { class: "legend", "font-size": keyFont });
  let [x, y] = [left, top];
  for (const key of keys) {
    const needed = swatchWidth + 7 + widthOf(key.label, keyFont);
    if (x > left && x + needed > left + width) [x, y] = [left, y + lineHeight];
    drawSwatch(group, key, { left: x, right: x + swatchWidth, top: y, bottom: y + 13 });
    write(group, key.label, x + swatchWidth + 7, y + 10.8, { "font-size": keyFont });
    x += needed + 16;
  }
}

/** @param {Element} parent @param {Key} key @param {import("./panel.js").Bounds} bounds */
function drawSwatch(parent, key, bounds) {
  const { left, right, top, bottom } = bounds;
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  if (key.area) fill(parent, box(left, top, right, bottom), key.area, { stroke: "#777777", "stroke-width": 0.5 });
  if (key.hatch) hatch(parent, box(left, top, right, bottom), bounds, key.hatch);
  if (key.line) stroke(parent, `M${left} ${y}H${right}`, key.line);
  if (key.dot) fill(parent, disc(x, y, key.radius ?? 3), key.dot, { stroke: ink, "stroke-width": 0.5 });
  if (key.cross) stroke(parent, cross(x, y, 3.5), key.cross);
}

/**
 * @param {Element} parent @param {import("./panel.js").Bounds} beside
 * @param {import("./panel.js").AxisPlan} plan The values that the bar shows.
 * @param {import("./scales.js").Range} shaded The values of the first and last shade. @param {string[]} shades
 */
export function drawColourBar(parent, beside, plan, shaded, shades) {
  const group = shape(parent, "g", { class: "colour-bar" });
  const [left, right] = [beside.right + 14, beside.right + 27];
  const scale = new Scale(plan, beside.bottom, beside.top);
  const step = (shaded.max - shaded.min) / shades.length;
  shades.forEach((shade, i) => {
    const from = Math.max(plan.min, shaded.min + i * step);
    // Each strip runs to the top and is covered by the next, which leaves no seams.
    if (from < plan.max && shaded.min + (i + 1) * step > plan.min)
      fill(group, box(left, beside.top, right, scale.pixel(from)), shade, { "shape-rendering": "crispEdges" });
  });
  stroke(group, box(left, beside.top, right, beside.bottom), { "stroke-width": 0.9 });
  drawVerticalAxis(group, scale, right, 1, plan);
}
