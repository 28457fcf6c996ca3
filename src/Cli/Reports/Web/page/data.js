// Reads what PageData.cs wrote into the page.
import { byId } from "./elements.js";

/** @typedef {Map<string, Float64Array>} Arrays */

/** @returns {Promise<{description: unknown, arrays: Arrays}>} */
export async function loadData() {
  const blocks = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("script[data-array]")]);
  const arrays = await Promise.all(blocks.map(unpack));
  return {
    description: JSON.parse(byId("description").textContent ?? ""),
    arrays: new Map(blocks.map((block, i) => [block.dataset.array ?? "", arrays[i]])),
  };
}

/** A block holds the leading bytes of doubles: all first bytes, then all second bytes, and so on. @param {HTMLElement} block */
async function unpack(block) {
  const text = atob(block.textContent ?? "");
  block.remove();
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const width = Number(block.dataset.width);
  const count = planes.length / width;
  const bytes = new Uint8Array(8 * count);
  for (let plane = 0; plane < width; plane++)
    for (let i = 0; i < count; i++) bytes[8 * i + 7 - plane] = planes[plane * count + i];
  return new Float64Array(bytes.buffer);
}

/** Marks the page as drawn, for whoever drives it from a script. */
export function announceReady() {
  document.documentElement.dataset.ready = "true";
}
