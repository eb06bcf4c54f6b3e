"""How soon the page's answer follows a drag of the budget, in a real browser."""

import csv
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.support.browser import chromium, served
from benchmarks.support.timing import machine_note
from ksa.reports.sheet import Sheet

ITEMS, MOVES = 200, 50
CASES = {"one budget": [], "a budget and counts by group": ["count per Team <= 25"]}

# It times each move until the frame that shows the new answer has been drawn.
_DRAG = """async (moves) => {
  const slider = document.querySelector("#choose [type=range]");
  const verdict = document.querySelector("#choose [data-region=verdict]");
  const times = [];
  for (let move = 1; move <= moves; move++) {
    const drawn = new Promise((resolve) => {
      new MutationObserver((_, observer) => {
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(resolve));
      }).observe(verdict, { childList: true });
    });
    const started = performance.now();
    slider.value = Math.round((slider.max * move) / moves);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await drawn;
    times.push(performance.now() - started);
  }
  return times;
}"""


def _write_projects(path: Path) -> None:
    state = np.random.RandomState(0)
    teams, amounts = state.randint(0, 5, ITEMS), state.randint(500, 90_000, (ITEMS, 2))
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["Project", "Team", "Cost", "Value"])
        for at, (team, own) in enumerate(zip(teams, amounts, strict=True)):
            writer.writerow([f"Project {at}", f"Team {team}", *(f"${n:,}.00" for n in own)])


def measure(results: Path, scratch: Path) -> list[Sheet]:
    _write_projects(path := scratch / "projects.csv")
    rows = []
    with served(path) as address, chromium() as browser:
        for title, rules in CASES.items():
            page = browser.new_page(viewport={"width": 1360, "height": 900})
            page.goto(address)
            page.wait_for_selector("#choose .why:not(:empty)")
            for rule in rules:
                page.fill("#choose [role=combobox]", rule)
                page.keyboard.press("Enter")
            page.wait_for_selector(
                "#choose .answer:not(.unexplained) .frontier:not(.outdated) input"
            )
            times = page.evaluate(_DRAG, MOVES)
            rows.append(
                [f"{ITEMS} items under {title}", f"{median(times):.0f}", f"{max(times):.0f}"]
            )
            page.close()
    return [Sheet("page", "page", ["Drag", "Median (ms)", "Slowest (ms)"], rows, [machine_note()])]
