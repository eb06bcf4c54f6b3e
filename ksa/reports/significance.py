"""This module tests whether solvers differ by more than chance. Each instance counts once.

It follows J. Demsar, "Statistical comparisons of classifiers over multiple data sets" (2006).
"""

from collections.abc import Sequence
from importlib.util import find_spec
from itertools import combinations

from ksa.reports.scores import Loss, Scores
from ksa.reports.sheet import Sheet

FEWEST_INSTANCES = 6  # with fewer, no outcome of a two-sided signed-rank test is significant
LEVEL = 0.05


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, highest = list(p_values), 0.0
    for place, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, min(1.0, (len(p_values) - place) * p_values[index]))
        adjusted[index] = highest
    return adjusted


def significance_table(scores: Scores) -> Sheet:
    header = ["A", "B", "A better", "Equal", "B better", "p", "p (Holm)", "Verdict"]
    if reason := _too_little(scores):
        rows, notes = [], [f"The tests are withheld: {reason}."]
    else:
        method = (
            "Two-sided Wilcoxon signed-rank tests on each instance's mean gap, without ties; a "
            f"failed run counts as a gap of 100%. A pair that differs on fewer than "
            f"{FEWEST_INSTANCES} instances is withheld. Verdicts are at the {LEVEL:g} level, after "
            "Holm's correction over the tested pairs."
        )
        if scores.has_further_goals:
            method += " Further goals decide equal gaps, by less than any lead on an earlier goal."
        rows, notes = _pairs(scores), [_friedman(scores), method]
    return Sheet("tests", "Significance tests", header, rows, notes, (0, 1, 7))


def _too_little(scores: Scores) -> str | None:
    if len(scores.ranked) < 2:
        return "there is only one solver"
    if (count := len(scores.losses)) < FEWEST_INSTANCES:
        return f"they need {FEWEST_INSTANCES} instances that every solver has run, not {count}"
    return None if find_spec("scipy") else "they need SciPy; install ksa's extra `bench`"


def _friedman(scores: Scores) -> str:
    from scipy import stats

    if len(scores.ranked) < 3:
        return "Friedman's test is withheld: it needs three solvers."
    if (count := sum(len(set(row)) > 1 for row in scores.ranks)) < FEWEST_INSTANCES:
        return f"Friedman's test is withheld: the solvers differ on only {count} instances."
    statistic, p_value = stats.friedmanchisquare(*zip(*scores.ranks, strict=True))
    return (
        f"Friedman's test on {len(scores.ranks)} instances: chi-square = {statistic:.2f} with "
        f"{len(scores.ranked) - 1} degrees of freedom, p = {p_value:.3g}."
    )


def _signed_leads(pairs: Sequence[tuple[Loss, Loss]]) -> list[int]:
    """Numbers the leads of the unequal pairs by size, which is all that the test uses of them.

    A lead is positive where the first of its pair is the better.
    """
    sizes, signs = [], []
    for first, second in pairs:
        for level, (own, theirs) in enumerate(zip(first, second, strict=True)):
            if own != theirs:
                sizes.append((-level, abs(theirs - own)))
                signs.append(1 if own < theirs else -1)
                break
    places = {size: place for place, size in enumerate(sorted(set(sizes)), start=1)}
    return [sign * places[size] for sign, size in zip(signs, sizes, strict=True)]


def _pairs(scores: Scores) -> list[list[str]]:
    from scipy import stats

    rows, tested = [], []
    for (i, first), (j, second) in combinations(enumerate(scores.ranked), 2):
        leads = _signed_leads([(row[i], row[j]) for row in scores.losses])
        wins = sum(lead > 0 for lead in leads)
        counts = wins, len(scores.losses) - len(leads), len(leads) - wins
        rows.append([first, second, *map(str, counts), "-", "-", "withheld"])
        if len(leads) >= FEWEST_INSTANCES:
            ranks = stats.rankdata([abs(lead) for lead in leads])
            lead_ranks = sum(rank for rank, lead in zip(ranks, leads, strict=True) if lead > 0)
            leader = "A" if 2 * lead_ranks > ranks.sum() else "B"
            tested.append((rows[-1], float(stats.wilcoxon(leads).pvalue), leader))
    for (row, p_value, leader), adjusted in zip(tested, holm([t[1] for t in tested]), strict=True):
        verdict = f"{leader} is better" if adjusted < LEVEL else "undecided"
        row[-3:] = f"{p_value:.3g}", f"{adjusted:.3g}", verdict
    return rows
