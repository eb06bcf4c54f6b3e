// This is the list of rules. Each can be edited, switched off or removed, and shows its own error.

import { fill, on, part } from "./dom.js";
import { Hints } from "./hints.js";

const PINS = ["include", "exclude"];

export class Rules {
  all = [];

  constructor(root, changed) {
    this.list = part(root, "rules");
    this.changed = changed;
    const form = part(root, "new-rule");
    this.input = form.querySelector("input");
    this.hints = new Hints(this.input, form.querySelector('[role="listbox"]'));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.add(this.input.value.trim());
    });
    on(this.list, "change", "li", (row) => this.#edit(row));
    on(this.list, "keydown", "textarea", (text, event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      this.#edit(text.closest("li"));
    });
    on(this.list, "click", ".remove", (button) => {
      this.all.splice(this.#placeOf(button.closest("li")), 1);
      this.#update();
      this.input.focus();
      this.hints.close();
    });
  }

  active() {
    return this.all.filter((rule) => rule.isOn).map((rule) => rule.text);
  }

  reset(rules) {
    this.all = rules;
    this.input.value = "";
    this.#render();
  }

  suggest(rules, words) {
    this.hints.learn(rules, words);
  }

  focus() {
    this.input.focus();
  }

  add(text) {
    if (!text) return;
    this.all = [...this.all.filter((rule) => rule.text !== text), { text, isOn: true }];
    this.input.value = "";
    this.hints.close();
    this.#update();
  }

  // Pins or bans an item, or takes that back if it is so already.
  pin(verb, handle) {
    const text = `${verb} ${handle}`;
    const wasOn = this.active().includes(text);
    this.all = this.all.filter((rule) => !PINS.some((own) => rule.text === `${own} ${handle}`));
    if (!wasOn) this.all.push({ text, isOn: true });
    this.#update();
  }

  blame(faults) {
    this.all.forEach(({ text, isOn }, at) => {
      const row = this.list.children[at];
      const isAtFault = isOn && Object.hasOwn(faults, text);
      row.querySelector("textarea").setAttribute("aria-invalid", isAtFault);
      fill(row.querySelector(".fault"), isAtFault ? faults[text] : "");
    });
  }

  #placeOf(row) {
    return [...this.list.children].indexOf(row);
  }

  #edit(row) {
    const rule = this.all[this.#placeOf(row)];
    if (!rule) return;
    rule.text = row.querySelector("textarea").value.replaceAll("\n", " ").trim();
    rule.isOn = row.querySelector("input").checked;
    label(row, rule);
    this.changed();
  }

  #update() {
    this.#render();
    this.changed();
  }

  #render() {
    const rows = this.all.map((rule) => {
      const row = document.getElementById("rule").content.firstElementChild.cloneNode(true);
      row.querySelector("textarea").value = rule.text;
      row.querySelector("input").checked = rule.isOn;
      label(row, rule);
      return row;
    });
    this.list.replaceChildren(...rows);
  }
}

function label(row, { text }) {
  row.querySelector("input").setAttribute("aria-label", `Apply ${text}`);
  row.querySelector(".remove").setAttribute("aria-label", `Remove ${text}`);
}
