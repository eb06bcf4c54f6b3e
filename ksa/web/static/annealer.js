// This tab runs an annealer on one of the paper's instances, and shows its curve as it grows.

import { fill, part, region } from "./dom.js";
import { Lane } from "./server.js";

const TAB = "annealer";

export function startAnnealer(root) {
  const form = root.querySelector("form");
  const busy = part(root, "busy");
  const lane = new Lane("annealing", (line) => {
    for (const name of ["curve", "facts", "failure"]) {
      if (line[name]) fill(region(root, name), line[name]);
    }
    if (line.share) busy.querySelector("progress").value = line.share;
    busy.hidden = Boolean(line.done);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    for (const name of ["facts", "failure"]) fill(region(root, name), "");
    busy.querySelector("progress").removeAttribute("value");
    busy.hidden = false;
    const values = ["name", "method", "chains", "seed"].map((key) => [key, form.elements[key].value]);
    lane.ask({ tab: TAB, ...Object.fromEntries(values) });
  });
  form.elements.method.addEventListener("change", ({ target }) => {
    form.elements.chains.closest(".field").hidden = target.value !== "paper";
  });
  busy.querySelector("button").addEventListener("click", () => lane.stop(TAB));
}
