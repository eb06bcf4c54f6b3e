"""What a frontier and an explanation must be, by trying every choice."""

import random
import warnings
from fractions import Fraction

import pytest

import ksa
from ksa.flags import in_callers_words
from ksa.result import counts_in
from tests.reference.mixtures import random_mixture
from tests.reference.questions import question
from tests.reference.rules import total
from tests.rules.test_questions import instance_of


def counts_of(result, size):
    return tuple(counts_in(result, size).tolist())


def efficient(points):
    """Takes (spend, merit), where a merit is a tuple whose first part is the objective."""
    kept = []
    for spend, merit in sorted(points, key=lambda point: (point[0], [-part for part in point[1]])):
        if not kept or merit[0] > kept[-1][1][0]:
            kept.append((spend, merit))
    return kept


def best_within(points, budget):
    return [point for point in points if point[0] <= budget][-1:]


def asked_part(points, lowest, highest, steps):
    points = [point for point in points if highest is None or point[0] <= highest]
    if steps and points:
        lowest = points[0][0] if lowest is None else lowest
        highest = max(lowest, points[-1][0]) if highest is None else highest
        shares = [Fraction(step, steps - 1) for step in range(steps)] if steps > 1 else [1]
        budgets = (lowest + share * (highest - lowest) for share in shares)
        return sorted({point for own in budgets for point in best_within(points, own)})
    if lowest is None:
        return points
    return best_within(points, lowest) + [point for point in points if point[0] > lowest]


def check_frontier(instance, vary, choices, amounts, merit_of, draw):
    """`choices` gives the merit of all that keep the rules, less any upper limit on the amount."""
    points = efficient((total(amounts, counts), merit) for counts, merit in choices.items())
    spends = [spend for spend, _ in points] or [0]
    ends = sorted(draw.choice(spends) + draw.choice([-1, 0, 0, 1]) for _ in range(2))
    lowest, highest = (draw.choice([None, end]) for end in ends)
    steps = draw.choice([None, None, 1, 2, 4])
    options = {"from_": lowest, "to": highest, "steps": steps}
    if not (wanted := asked_part(points, lowest, highest, steps)):
        with pytest.raises(ksa.Infeasible):
            ksa.frontier(instance, vary, **options)
        return
    found = ksa.frontier(instance, vary, **options)
    assert [(step.spend, merit_of(step)) for step in found] == wanted
    assert list(found) == found[:]
    for step in found:
        counts = counts_of(step, len(amounts))
        assert (total(amounts, counts), choices[counts]) == (step.spend, merit_of(step))
        assert (step.status, step.stop, step.bound) == ("optimal", "finished", step.profit)


def changed(base, entry):
    counts, items = list(base), [*entry.added, *entry.dropped]
    for item, copies in zip(items, entry.copies or [1] * len(items), strict=True):
        counts[item] += copies if item in entry.added else -copies
    return tuple(counts)


def check_items(found, choices, merit_of):
    base = counts_of(found, len(found.otherwise))
    assert merit_of(found) == choices[base] == max(choices.values())
    for item, entry in enumerate(found.otherwise):
        turned = {own: m for own, m in choices.items() if bool(own[item]) != bool(base[item])}
        assert entry.item == item
        if turned:
            assert (entry.status, entry.rules) == ("optimal", ())
            assert merit_of(entry) == turned[changed(base, entry)] == max(turned.values())
        else:
            assert (entry.status, entry.profit, entry.added) == ("infeasible", None, ())


def mixture(seed):
    case = random_mixture(random.Random(seed))
    sign = 1 if "maximize" in case.options else -1

    def choices(rules=None):
        return {counts: (sign * case.value(counts),) for counts in case.choices(rules)}

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return case, ksa.Instance(**case.options), choices, lambda own: (sign * own.profit,)


def check_frontier_of_mixture(seed):
    case, instance, choices, merit_of = mixture(seed)
    vary = (draw := random.Random(seed)).choice(["Cost", "Staff"])
    tests, amounts = case.tests, case.options["columns"][vary]
    for text in list(tests):
        if text.startswith((f"{vary} <= ", f"{vary} = ")):
            _, sign, limit = text.split()
            tests[text] = lambda x, s=sign, n=int(limit): s == "<=" or total(amounts, x) >= n
    check_frontier(instance, vary, choices(), amounts, merit_of, draw)


def check_explanation_of_mixture(seed):
    case, instance, choices, merit_of = mixture(seed)
    if not (allowed := choices()):
        return
    found, has_endless_copies = ksa.explain(instance), case.stock[0] == 4
    check_items(found, allowed, merit_of)
    base = counts_of(found, len(case.stock))
    assert [entry.rule for entry in found.without] == list(map(in_callers_words, case.tests))
    for text, entry in zip(case.tests, found.without, strict=True):
        if not (has_endless_copies and text == "count <= 4"):
            looser = choices([other for other in case.tests if other != text])
            assert entry.status == "optimal"
            assert merit_of(entry) == looser[changed(base, entry)] == max(looser.values())
    texts = dict(zip((entry.rule for entry in found.without), case.tests, strict=True))
    for entry in found.otherwise:
        if entry.status == "infeasible" and not has_endless_copies:
            named = [texts[rule] for rule in entry.rules]

            def can_turn(rules, item=entry.item):
                return any(bool(own[item]) != bool(base[item]) for own in case.choices(rules))

            assert not can_turn(named)
            if case.stock[entry.item]:
                assert all(can_turn(set(named) - {rule}) for rule in named)


def asked(seed):
    own = question(seed)
    choices = {counts: own.merit(values) for counts, values in own.choices()}

    def merit_of(result):
        return own.merit(tuple(map(Fraction, (result.profit, *(result.then or ())))))

    return own, instance_of(own), choices, merit_of


def check_frontier_of_question(seed):
    own, instance, choices, merit_of = asked(seed)
    check_frontier(instance, "Mass", choices, own.columns["Mass"], merit_of, random.Random(seed))


def check_explanation_of_question(seed):
    _, instance, choices, merit_of = asked(seed)
    if choices:
        check_items(ksa.explain(instance), choices, merit_of)
