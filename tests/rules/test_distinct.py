"""`count distinct` agrees with brute force beside every other kind of rule and question."""

import random

import pytest

import ksa
from ksa.analysis import distinct
from tests.reference.rules import SENSES, random_case

SHAPES = "any", "any", "one row", "groups", "knapsacks", "unlimited"


def with_distinct(generator):
    case = random_case(generator, generator.choice(SHAPES))
    columns, items = case.options["columns"], range(len(case.stock))
    columns["Client"] = generator.choices(["Orla", "Finn", "Maud", "Ida"], k=len(items))
    for _ in range(generator.choice([1, 1, 2])):
        text, groups = "count distinct Client", [items]
        if generator.random() < 0.3:
            text += " per Team"
            groups = [[i for i in items if columns["Team"][i] == t] for t in set(columns["Team"])]
        if generator.random() < 0.3:
            text += f" where Kind is {(kind := generator.choice(columns['Kind']))}"
            groups = [[i for i in group if columns["Kind"][i] == kind] for group in groups]
        sign, limit = generator.choice(["<=", "<=", "=", ">="]), generator.choice([0, 1, 1, 2, 3])

        def holds(x, groups=groups, sign=sign, limit=limit):
            clients = ({columns["Client"][i] for i in group if x[i]} for group in groups)
            return all(SENSES[sign](len(own), limit) for own in clients)

        case.tests[rule := f"{text} {sign} {limit}"] = holds
        case.options["rules"].append(rule)
    return case


def counts_of(result, size):
    counts = dict(zip(result.items, result.counts or [1] * size, strict=False))
    return tuple(counts.get(item, 0) for item in range(size))


@pytest.mark.filterwarnings("ignore::ksa.KsaWarning")
@pytest.mark.parametrize("most_cases", [0, distinct.MOST_CASES])
def test_the_best_choices_are_those_of_brute_force(monkeypatch, most_cases):
    monkeypatch.setattr(distinct, "MOST_CASES", most_cases)
    generator, answered = random.Random(most_cases), 0
    for _ in range(200):
        case = with_distinct(generator)
        instance, values = ksa.Instance(**case.options), case.ranked_values()
        if not values:
            with pytest.raises(ksa.Infeasible) as caught:
                ksa.solve(instance)
            if set(caught.value.rules) <= set(case.tests) and not instance.model.is_unlimited:
                assert not case.choices(caught.value.rules), case.options
            continue
        result = ksa.solve(instance)
        assert (result.profit, result.status) == (values[0], "optimal"), case.options
        assert counts_of(result, len(instance)) in case.choices()
        assert [one.profit for one in ksa.solve_top(instance, 3)] == values[:3], case.options
        answered += 1
    assert answered > 60


@pytest.mark.filterwarnings("ignore::ksa.KsaWarning")
def test_further_goals_the_annealer_and_an_export_heed_it(tmp_path):
    generator, annealed = random.Random(1), 0
    for _ in range(120):
        case = with_distinct(generator)
        if not (choices := case.choices()):
            continue
        best, staff = case.ranked_values()[0], case.options["columns"]["Staff"]
        ties = [choice for choice in choices if case.value(choice) == best]
        least = min(sum(a * b for a, b in zip(staff, tie, strict=True)) for tie in ties)
        assert ksa.solve(ksa.Instance(**case.options, then_minimize="Staff")).then == (least,)
        ksa.export(instance := ksa.Instance(**case.options), path := tmp_path / "model.lp")
        assert ksa.solve(ksa.load(path)).profit == best, case.options
        result = ksa.anneal(instance, "tempering", "cpu", moves=20_000)
        assert counts_of(result, len(instance)) in choices, case.options
        annealed += result.profit == best
    assert annealed > 30


def test_the_result_counts_the_values():
    columns = {"Client": ["Orla", "orla", "Finn"], "Amount": [5, 6, 9]}
    rules = ["count distinct Client <= 1"]
    result = ksa.solve(ksa.Instance(columns=columns, maximize="Amount", rules=rules))
    (use,) = result.constraints
    assert (result.profit, use.used, use.limit, use.kind) == (11, 1, 1, "distinct")
