// This module shows an answer, the wait for one, or the reason why there is none.

import { fill, part, region } from "./dom.js";
import { Items } from "./items.js";

const REGIONS = ["doubts", "verdict", "limits", "kept", "costs", "scatter", "plan"];
const CARDS = ["summary", "list", "repeat"];
const UNNOTICED_MS = 300; // a wait that is shorter than this needs no sign

export class Answer {
  choice = null; // in the form in which it can be kept
  #timer = 0;

  constructor(root) {
    this.root = root;
    this.column = part(root, "answer");
    this.items = region(root, "items") && new Items(region(root, "items"));
  }

  reset() {
    this.#withdraw();
    this.#showCards(false);
    this.items?.empty();
    this.#settle();
    for (const name of ["reading", "failure"]) fill(region(this.root, name), "");
    const find = part(this.root, "find");
    if (find) find.value = "";
  }

  wait(words = "Searching.") {
    this.column.setAttribute("aria-busy", "true");
    this.column.classList.add("unexplained");
    this.#timer ||= setTimeout(() => {
      this.column.classList.add("outdated");
      this.#showProgress(words);
    }, UNNOTICED_MS);
  }

  show(line, isNewest) {
    if (line.progress) this.#showProgress(line.progress);
    if (line.failure || line.isLost) this.#withdraw();
    if (line.failure || line.html) fill(region(this.root, "failure"), line.failure ?? "");
    if (line.html) this.#showAnswer(line);
    if (line.done && isNewest) this.#settle();
  }

  explain(line) {
    if (!line.items) return;
    this.items.explain(line.items);
    fill(region(this.root, "costs"), line.html);
    this.column.classList.remove("unexplained");
  }

  #showAnswer(line) {
    this.choice = line.choice;
    for (const [name, html] of Object.entries(line.html)) fill(region(this.root, name), html);
    part(this.root, "command").textContent = line.command;
    this.#showCards(true);
    this.column.classList.remove("outdated", "unanswered");
    this.items?.show(line.frame, line.rows);
    if (line.status !== "optimal") region(this.root, "costs")?.replaceChildren();
    clearTimeout(this.#timer);
    this.#timer = 0;
    if (!line.done) this.#showProgress("This is the best so far. The search goes on.");
  }

  #showProgress(words) {
    part(this.root, "progress").textContent = words;
    part(this.root, "busy").hidden = false;
  }

  #showCards(areShown) {
    for (const card of CARDS.map((name) => part(this.root, name))) {
      if (card) card.hidden = !areShown;
    }
  }

  // The table stays without its ins and outs, so that a pin or a ban can be taken back.
  #withdraw() {
    for (const name of REGIONS) region(this.root, name)?.replaceChildren();
    for (const card of ["summary", "repeat"]) part(this.root, card).hidden = true;
    this.column.classList.add("unanswered");
  }

  #settle() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    part(this.root, "busy").hidden = true;
    this.column.setAttribute("aria-busy", "false");
    this.column.classList.remove("outdated");
  }
}
