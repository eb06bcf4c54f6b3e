// Hints suggest whole rules that fit the file, and finish the word that is being typed.

const MOST_SHOWN = 30;
const folded = (text) => text.toLowerCase().replaceAll('"', "");

export class Hints {
  #rules = [];
  #words = [];
  #shown = [];
  #active = -1;

  constructor(input, list) {
    this.input = input;
    this.list = list;
    for (const type of ["focus", "click", "input"]) input.addEventListener(type, () => this.#open());
    input.addEventListener("blur", () => this.close());
    input.addEventListener("keydown", (event) => this.#onKey(event));
    list.addEventListener("mousedown", (event) => {
      event.preventDefault(); // or the field would lose the focus, and the list with it
      const option = event.target.closest("li");
      if (option) this.#take([...list.children].indexOf(option));
    });
  }

  learn(rules, words) {
    this.#rules = rules;
    this.#words = [...new Set(words)];
  }

  close() {
    this.#show([]);
  }

  #open() {
    const typed = this.input.value;
    const pieces = folded(typed).split(/\s+/);
    const rules = this.#rules.filter(([rule]) => pieces.every((own) => folded(rule).includes(own)));
    const found = [...rules, ...this.#endings(typed)].filter(([text]) => text.trim() !== typed.trim());
    this.#show(found.slice(0, MOST_SHOWN));
  }

  // A name may have several words, so each word's start is tried, from the first one on.
  #endings(typed) {
    for (const { index } of typed.matchAll(/(?<=^|\s)\S/g)) {
      const start = folded(typed.slice(index));
      const words = start ? this.#words.filter((word) => folded(word).startsWith(start)) : [];
      if (words.length) return words.map((word) => [`${typed.slice(0, index)}${word} `, ""]);
    }
    return [];
  }

  #show(found) {
    this.#shown = found;
    const options = found.map(([text, meaning], at) => {
      const option = Object.assign(document.createElement("li"), { id: `${this.list.id}-${at}` });
      option.setAttribute("role", "option");
      option.append(text, Object.assign(document.createElement("small"), { textContent: meaning }));
      return option;
    });
    this.list.replaceChildren(...options);
    this.list.hidden = !found.length;
    this.input.setAttribute("aria-expanded", found.length > 0);
    this.#activate(-1);
  }

  #activate(place) {
    this.#active = place;
    [...this.list.children].forEach((own, at) => own.setAttribute("aria-selected", at === place));
    this.input.setAttribute("aria-activedescendant", this.list.children[place]?.id ?? "");
    this.list.children[place]?.scrollIntoView({ block: "nearest" });
  }

  #onKey(event) {
    const count = this.#shown.length;
    if (event.key === "Escape") this.close();
    else if (event.key === "ArrowDown" && !count) this.#open();
    else if (event.key === "ArrowDown") this.#activate((this.#active + 1) % count);
    else if (event.key === "ArrowUp" && count) this.#activate((Math.max(this.#active, 0) || count) - 1);
    else if (event.key === "Enter" && this.#active >= 0) this.#take(this.#active);
    else return;
    event.preventDefault();
  }

  // A rule's number is only an example, so it is selected for typing over.
  #take(place) {
    const [text] = this.#shown[place];
    this.input.value = text;
    const number = /(?<=[<>]= ).+$/.exec(text);
    this.input.setSelectionRange(number && text.at(-1) !== " " ? number.index : text.length, text.length);
    this.close();
  }
}
