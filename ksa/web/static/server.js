// This module talks to ksa. Every request carries the token from the page's address.

import { showAlert } from "./dom.js";

export const settings = JSON.parse(document.getElementById("settings").textContent);
const token = new URLSearchParams(location.search).get("token");
const page = crypto.randomUUID();
// A request that is younger than this is likely to end soon, so a newer one waits for it. If each
// move of a drag cancelled the last, no answer would ever be shown.
const PATIENCE_MS = 80;

async function post(path, body, query = {}, signal = undefined) {
  const address = `${path}?${new URLSearchParams({ token, ...query })}`;
  const response = await fetch(address, { method: "POST", body, signal }).catch((error) => {
    if (signal?.aborted) throw error;
    throw new Error("ksa is no longer running; start ksa serve again, and open its new address");
  });
  if (!response.ok) throw new Error((await response.json()).error);
  showAlert("");
  return response;
}

const asJson = (question) => JSON.stringify({ page, ...question });

export async function upload(file) {
  if (file.size > settings.mostBytes) throw new Error(settings.tooLarge);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read; give a file, and not a folder`);
  });
  return (await post("/files", bytes, { name: file.name })).json();
}

export const example = async (name) => (await post(`/examples/${name}`)).json();
export const download = async (kind, question) =>
  (await post(`/download/${kind}`, asJson(question))).blob();

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let read; !(read = await reader.read()).done; ) {
    const lines = (rest + read.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

// A lane carries one kind of request, of which only the newest matters.
export class Lane {
  #running = null;
  #waiting = null;
  #timer = 0;

  // `receive` gets each line of the reply, and whether no newer question has been asked since.
  constructor(name, receive) {
    this.name = name;
    this.receive = receive;
  }

  ask(question) {
    this.#waiting = question;
    const age = this.#running ? performance.now() - this.#running.since : Infinity;
    clearTimeout(this.#timer);
    if (age >= PATIENCE_MS) this.#next();
    else this.#timer = setTimeout(() => this.#next(), PATIENCE_MS - age);
  }

  cancel() {
    clearTimeout(this.#timer);
    this.#running?.controller.abort();
    this.#running = this.#waiting = null;
  }

  // Ends the search, which then still sends the best that it has.
  stop(tab) {
    return post(`/stop/${this.name}`, asJson({ tab }));
  }

  async #next() {
    const question = this.#waiting;
    this.cancel();
    const own = (this.#running = { controller: new AbortController(), since: performance.now() });
    try {
      const response = await post(`/ask/${this.name}`, asJson(question), {}, own.controller.signal);
      let isDone = false;
      for await (const line of linesOf(response)) {
        if (this.#running !== own) return;
        isDone = line.done;
        this.receive(line, !this.#waiting);
      }
      if (!isDone) throw new Error("ksa has failed on this question; its terminal says why");
    } catch (error) {
      if (this.#running !== own) return;
      showAlert(error.message);
      this.receive({ done: true, isLost: true }, !this.#waiting);
    }
    if (this.#running !== own) return;
    this.#running = null;
    if (this.#waiting) this.#next();
  }
}
