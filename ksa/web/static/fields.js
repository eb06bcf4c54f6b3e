// These are the fields of a question: the goal, the budget, the bins and how the file is read.

import { on, part } from "./dom.js";

const TYPING_MS = 250;

export class Fields {
  hasColumns = true;
  #timer = 0;
  #lacksAGuess = false;

  constructor(root, changed) {
    this.root = root;
    this.changed = changed;
    this.controls = new Map([...root.querySelectorAll(".field [name]")].map((own) => [own.name, own]));
    on(root, "change", ".field select", ({ name }) => this.#change(name));
    on(root, "input", ".field input[name]", ({ name }) => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#change(name), TYPING_MS);
    });
  }

  values() {
    const filled = [...this.controls.values()].filter((own) => own.value.trim() && !own.disabled);
    return Object.fromEntries(filled.map((own) => [own.name, own.value]));
  }

  reset(values) {
    clearTimeout(this.#timer);
    for (const own of this.root.querySelectorAll("option.column")) own.remove();
    for (const [name, control] of this.controls) {
      this.#put(name, values[name] ?? control.options?.[0].value ?? "");
    }
    this.#lacksAGuess = false;
    this.#showWhatApplies(false);
  }

  // Fills the fields that are still empty.
  guess(values) {
    for (const [name, value] of Object.entries(values)) {
      if (!this.controls.get(name).value) this.#put(name, value);
    }
    this.#lacksAGuess = values.capacity === "";
    this.#showWhatApplies(Boolean(values.capacity));
  }

  // Gives the guessed budget if there was none at first, and the user has not set one since.
  lackingGuess({ capacity, weight_column: column }) {
    const fits = this.#lacksAGuess && capacity && column === this.values().weight_column;
    return fits ? { capacity } : null;
  }

  set(name, value) {
    this.take(name, value);
    this.changed(name);
  }

  // Does the same for a caller that will ask the question itself.
  take(name, value) {
    this.#put(name, value);
    this.#adjustTo(name);
  }

  focus(name) {
    const control = this.root.querySelector(`[data-for="${name}"] :is(input, select)`);
    control.closest("details")?.setAttribute("open", "");
    control.focus();
  }

  offerColumns(columns, amounts) {
    this.hasColumns = columns.length > 0;
    for (const [name, control] of this.controls) {
      const titles = { amount: amounts, column: columns }[control.dataset.kind];
      const present = [...control.querySelectorAll("option.column")];
      const isSame = present.length === titles?.length && present.every((own, at) => own.value === titles[at]);
      if (!titles || isSame) continue;
      const { value } = control;
      for (const own of present) own.remove();
      control.append(...titles.map(columnOption));
      this.#put(name, value);
    }
  }

  #put(name, value) {
    const control = this.controls.get(name);
    if (control.options && ![...control.options].some((own) => own.value === value)) {
      control.append(columnOption(value));
    }
    control.value = value;
  }

  #change(name) {
    this.#adjustTo(name);
    this.changed(name);
  }

  #adjustTo(name) {
    if (name === "weight_column") this.#put("capacity", ""); // it was in another column's unit
    if (name === "weight_column" || name === "capacity") this.#lacksAGuess = name !== "capacity";
    const guess = part(this.root, "guess");
    this.#showWhatApplies(guess && !guess.hidden && name !== "capacity" && name !== "weight_column");
  }

  #showWhatApplies(isAGuess) {
    const target = this.controls.get("target");
    if (!target) return;
    target.disabled = this.controls.get("way").value !== "closest";
    target.closest(".field").hidden = target.disabled;
    part(this.root, "guess").hidden = !isAGuess;
  }
}

function columnOption(title) {
  return Object.assign(new Option(title, title), { className: "column" });
}
