// This is the table of items. Laying out hundreds of rows anew would make a drag lag, so it
// replaces only the rows that have changed.

import { fill, keepingTheFocus } from "./dom.js";

export class Items {
  #frame = "";
  #rows = []; // the HTML of each row that is shown
  #reasons = {}; // of the last explanation, by item

  constructor(element) {
    this.element = element;
  }

  empty() {
    this.element.replaceChildren();
    [this.#frame, this.#rows, this.#reasons] = ["", [], {}];
  }

  show(frame, rows) {
    keepingTheFocus(this.element, () => {
      if (frame !== this.#frame || rows.length !== this.#rows.length) {
        fill(this.element, frame.replace("<tbody>", () => `<tbody>${rows.join("")}`));
        this.explain(this.#reasons);
        return;
      }
      const shown = this.element.querySelector("tbody").rows;
      rows.forEach((row, at) => {
        if (row === this.#rows[at]) return;
        shown[at].outerHTML = row;
        this.#explainRow(shown[at]);
      });
    });
    [this.#frame, this.#rows] = [frame, rows];
  }

  // Shows which pins and bans are on, while there is no answer to say so.
  press(rules) {
    for (const button of this.element.querySelectorAll("[data-pin]")) {
      const { pin, handle } = button.dataset;
      button.setAttribute("aria-pressed", rules.includes(`${pin} ${handle}`));
    }
    this.#rows = []; // which no longer are what is shown
  }

  // Old reasons stay in their cells, unseen, until they are renewed. So the rows keep their height.
  explain(reasons) {
    this.#reasons = reasons;
    for (const row of this.element.querySelectorAll("tr")) this.#explainRow(row);
  }

  #explainRow(row) {
    if (!row.dataset.item) return;
    const [change, words] = this.#reasons[row.dataset.item] ?? ["", ""];
    row.querySelector(".change").textContent = change;
    row.querySelector(".why").textContent = words;
  }
}
