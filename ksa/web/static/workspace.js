// A workspace is one of the tabs Choose, Pack and Split: a file, a question and its answer.

import { Answer } from "./answer.js";
import { fill, on, part, region, save } from "./dom.js";
import { Fields } from "./fields.js";
import { Rules } from "./rules.js";
import * as server from "./server.js";
import { Slider } from "./slider.js";

const ENDINGS = { report: "report.html", workbook: "answer.xlsx", command: "command.txt" };
const CALM_MS = 200; // without a change, before the slower questions are asked

export class Workspace {
  file = null;
  #stock = null;
  #kept = null;
  #offered = null;
  #isNew = false; // so that its fields wait for ksa's guesses
  #asked = {}; // the last question in each of the slower lanes
  #timers = {};
  #isDraft = false; // as the last answer that was asked for is, during a drag

  constructor(tab) {
    this.tab = tab;
    const root = (this.root = document.getElementById(tab));
    this.fields = new Fields(root, (name) => this.#onField(name));
    this.rules = new Rules(root, () => this.#ask());
    this.answer = new Answer(root);
    this.slider = tab === "choose" ? new Slider(root, (text) => this.#drag(text)) : null;
    this.lanes = {
      reading: new server.Lane("reading", (line, isNewest) => isNewest && this.#onReading(line)),
      answer: new server.Lane("answer", (line, isNewest) => this.#onAnswer(line, isNewest)),
      frontier: new server.Lane("frontier", (line, isNewest) => isNewest && this.slider.draw(line)),
      why: new server.Lane("why", (line) => this.answer.explain(line)),
    };
    on(root, "click", "[data-action]", (button) => this.#act(button.dataset.action));
    on(root, "click", "[data-example]", (button) => this.#openExample(button.dataset.example));
    on(root, "click", "[data-download]", (button) => this.#download(button.dataset.download));
    on(root, "click", "[data-pin]", ({ dataset }) => this.rules.pin(dataset.pin, dataset.handle));
    on(root, "click", ".cure", ({ dataset }) => this.#cure(dataset.field, dataset.value));
    on(root, "input", '[data-part="find"]', () => this.#ask());
    on(root, "change", 'input[type="file"]', (input) => this.#pick(input));
  }

  async upload(file) {
    this.open(await server.upload(file));
  }

  open(file) {
    this.#show({ file, values: {}, rules: [] }, true);
  }

  restore() {
    const stored = sessionStorage.getItem(this.tab);
    if (stored) this.#show(JSON.parse(stored), false);
  }

  // Offers the file of another tab.
  offer(file) {
    const button = this.root.querySelector('[data-action="borrow"]');
    this.#offered = file;
    button.hidden = !file;
    button.textContent = file ? `Use ${file.name}` : "";
  }

  async #openExample(name) {
    this.#show(await server.example(name), false);
  }

  async #pick(input) {
    const [file] = input.files;
    if (!file) return;
    const uploaded = await server.upload(file).finally(() => (input.value = ""));
    if (!("stock" in input.dataset)) return this.open(uploaded);
    this.#setStock(uploaded);
    this.fields.set("bin", "");
  }

  #show({ file = null, stock = null, kept = null, values = {}, rules = [] }, isNew) {
    for (const lane of Object.values(this.lanes)) lane.cancel();
    for (const timer of Object.values(this.#timers)) clearTimeout(timer);
    [this.file, this.#isNew, this.#asked] = [file, isNew, {}];
    this.#setStock(stock);
    this.#setKept(kept);
    this.fields.reset(values);
    this.rules.reset(rules);
    this.answer.reset();
    this.slider?.reset();
    region(this.root, "reading").open = isNew;
    part(this.root, "welcome").hidden = Boolean(file);
    part(this.root, "workspace").hidden = !file;
    part(this.root, "name").textContent = file?.name ?? "";
    part(this.root, file ? "name" : "file").focus({ preventScroll: true });
    sessionStorage.removeItem(this.tab);
    if (file && isNew) this.answer.wait("Reading the file.");
    if (file && isNew) this.lanes.reading.ask(this.#question());
    else if (file) this.#ask(0);
  }

  #question() {
    const values = { ...this.fields.values(), ...(this.#stock && { bins: this.#stock.key }) };
    return { tab: this.tab, file: this.file.key, values, rules: this.rules.active() };
  }

  #withItsView(question) {
    return { ...question, kept: this.#kept, find: part(this.root, "find")?.value ?? "" };
  }

  #drag(budget) {
    this.fields.take("capacity", budget);
    this.#ask(CALM_MS, true);
    this.#timers.rest = setTimeout(() => this.#ask(), CALM_MS);
  }

  #ask(calm = CALM_MS, isDraft = false) {
    this.#isDraft = isDraft;
    clearTimeout(this.#timers.rest);
    const question = this.#question();
    const [file, stock, kept] = [this.file, this.#stock, this.#kept];
    const state = { file, stock, kept, values: this.fields.values(), rules: this.rules.all };
    sessionStorage.setItem(this.tab, JSON.stringify(state));
    this.lanes.why.cancel();
    if (this.#isNew) return this.lanes.reading.ask(question);
    this.answer.wait();
    this.lanes.answer.ask({ ...this.#withItsView(question), isDraft });
    this.#askIfChanged("reading", question, calm);
    if (!this.slider) return undefined;
    const { weight_column: column, capacity } = question.values;
    if (column || capacity || !this.fields.hasColumns) this.#askIfChanged("frontier", question, calm);
    else this.#forgetTheFrontier();
    return undefined;
  }

  // The budget changes neither how the file is read nor the frontier, so a drag asks for neither.
  #askIfChanged(name, question, calm) {
    const { capacity, ...values } = question.values;
    const gist = JSON.stringify({ ...question, values, hasBudget: !values.weight_column && !!capacity });
    if (this.#asked[name] === gist) return;
    this.#asked[name] = gist;
    this.lanes[name].cancel();
    if (name === "frontier") this.slider.outdate();
    clearTimeout(this.#timers[name]);
    this.#timers[name] = setTimeout(() => this.lanes[name].ask(question), calm);
  }

  #forgetTheFrontier() {
    clearTimeout(this.#timers.frontier);
    this.lanes.frontier.cancel();
    this.#asked.frontier = null;
    this.slider.reset();
  }

  #onField(name) {
    if (name === "bin" && this.fields.values().bin) this.#setStock(null);
    if (name === "sheet" || name === "instance") this.#setKept(null); // they hold other rows
    this.#ask();
  }

  #onReading(line) {
    fill(region(this.root, "reading"), line.html ?? "");
    if (!line.html) return this.#isNew && this.answer.show(line, true);
    this.fields.offerColumns(line.columns, line.amounts);
    this.rules.suggest(line.rules, line.words);
    // A budget can be guessed only once its column is readable, which may take an answer or two.
    const guesses = this.#isNew ? line.guesses : this.fields.lackingGuess(line.guesses);
    if (!guesses) return undefined;
    this.#isNew = false;
    this.fields.guess(guesses);
    return this.#ask(0);
  }

  #onAnswer(line, isNewest) {
    this.answer.show(line, isNewest);
    if (line.html || line.failure) this.rules.blame(line.blamed ?? {});
    if (line.failure) this.answer.items?.press(this.rules.active());
    if (!this.slider || !(line.html || line.failure)) return;
    this.slider.mark(line.point, isNewest);
    if (line.done && isNewest && !this.#isDraft && line.status === "optimal") {
      this.lanes.why.ask(this.#withItsView(this.#question()));
    }
  }

  #act(action) {
    if (action === "close") return this.#show({}, false);
    if (action === "borrow") return this.open(this.#offered);
    if (action === "stop") return this.lanes.answer.stop(this.tab);
    if (action === "drop-stock") this.#setStock(null);
    else this.#setKept(action === "keep" ? this.answer.choice : null);
    if (action === "forget") this.root.querySelector('[data-action="keep"]').focus();
    return this.#ask();
  }

  #cure(field, value) {
    if (value === undefined) return field === "rule" ? this.rules.focus() : this.fields.focus(field);
    part(this.root, "answer").focus({ preventScroll: true }); // since the button is about to go
    return field === "rule" ? this.rules.add(value) : this.fields.set(field, value);
  }

  #setStock(stock) {
    this.#stock = stock;
    if (this.tab !== "pack") return;
    part(this.root, "stock").textContent = stock?.name ?? "Open a file";
    this.root.querySelector('[data-action="drop-stock"]').hidden = !stock;
  }

  #setKept(kept) {
    this.#kept = kept;
    if (this.tab === "choose") this.root.querySelector('[data-action="forget"]').hidden = !kept;
  }

  async #download(kind) {
    const stem = this.file.name.replace(/\.[^.]*$/, "");
    const isAGuess = part(this.root, "guess")?.hidden === false;
    save(await server.download(kind, { ...this.#question(), isAGuess }), `${stem}-${ENDINGS[kind]}`);
  }
}
