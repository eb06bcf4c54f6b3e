// The slider lies over the frontier's chart, so that a drag along the curve sets the budget.

import { fill, on, region } from "./dom.js";

const percent = (number, low, high) =>
  `${100 * Math.min(Math.max((number - low) / (high - low), 0), 1)}%`;

export class Slider {
  #stops = []; // each a budget as a number, and as the user would write it
  #ends = [];
  #point = null;

  constructor(root, chosen) {
    this.card = region(root, "frontier");
    on(this.card, "input", "input", (input) => {
      const [budget, text] = this.#stops[input.value];
      this.#placeMarker(budget);
      input.setAttribute("aria-valuetext", text);
      chosen(text);
    });
  }

  reset() {
    this.#point = null;
    this.draw({});
  }

  outdate() {
    this.card.classList.add("outdated");
  }

  draw(line) {
    this.card.classList.remove("outdated");
    this.#stops = line.stops ?? [];
    this.#ends = (line.ends ?? []).map(Number);
    fill(this.card, line.html ?? "");
    if (!line.stops) return;
    this.card.querySelector("input").max = this.#stops.length - 1;
    this.mark(this.#point, true);
  }

  // Marks the answer. While a newer one is on its way, the slider stays where the hand has it.
  mark(point, isNewest) {
    this.#point = point;
    const dot = this.card.querySelector(".point");
    if (!dot) return;
    dot.hidden = !point;
    if (!point) return;
    const [left, right, bottom, top] = this.#ends;
    dot.style.left = percent(point.spend, left, right);
    dot.style.bottom = percent(point.value, bottom, top);
    if (!isNewest) return;
    const input = this.card.querySelector("input");
    input.value = this.#stops.findLastIndex(([budget]) => Number(budget) <= Number(point.budget));
    input.setAttribute("aria-valuetext", point.words);
    this.#placeMarker(point.budget);
  }

  #placeMarker(budget) {
    const marker = this.card.querySelector(".marker");
    marker.hidden = false;
    marker.style.left = percent(budget, ...this.#ends);
  }
}
