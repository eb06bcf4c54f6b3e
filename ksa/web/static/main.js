// This module starts the page: its tabs, and the files that are dropped on it.

import { startAnnealer } from "./annealer.js";
import { on } from "./dom.js";
import { settings } from "./server.js";
import { Workspace } from "./workspace.js";

const tabs = [...document.querySelectorAll('[role="tab"]')];
const nameOf = (tab) => tab.getAttribute("aria-controls");
const workspaces = new Map(["choose", "pack", "split"].map((name) => [name, new Workspace(name)]));
let current = "choose";

function select(name) {
  current = name;
  sessionStorage.setItem("tab", name);
  for (const tab of tabs) {
    const isSelected = nameOf(tab) === name;
    tab.setAttribute("aria-selected", isSelected);
    tab.tabIndex = isSelected ? 0 : -1;
    document.getElementById(nameOf(tab)).hidden = !isSelected;
  }
  workspaces.get(name)?.offer([...workspaces.values()].find((other) => other.file)?.file);
}

on(document, "click", '[role="tab"]', (tab) => select(nameOf(tab)));
on(document, "keydown", '[role="tab"]', (tab, event) => {
  const at = tabs.indexOf(tab);
  const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
  if (next === undefined) return;
  const other = tabs.at(next % tabs.length);
  select(nameOf(other));
  other.focus();
});

const hasFiles = (event) => event.dataTransfer.types.includes("Files");
on(document, "dragover", "html", (_, event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
on(document, "dragleave", "html", () => document.body.classList.remove("dropping"));
on(document, "drop", "html", (_, event) => {
  document.body.classList.remove("dropping");
  if (!hasFiles(event)) return undefined;
  event.preventDefault();
  if (!workspaces.has(current)) select("choose");
  return workspaces.get(current).upload(event.dataTransfer.files[0]);
});

startAnnealer(document.getElementById("annealer"));
// What an earlier run of ksa left at this port names files that this one does not have.
if (sessionStorage.getItem("address") !== location.search) sessionStorage.clear();
sessionStorage.setItem("address", location.search);
for (const workspace of workspaces.values()) workspace.restore();
if (settings.file && !workspaces.get("choose").file) workspaces.get("choose").open(settings.file);
select(sessionStorage.getItem("tab") ?? "choose");
