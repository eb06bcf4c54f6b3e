"""LP and MPS files are solved, and models are exported, as brute force and other solvers agree."""

import gzip
import random
import warnings
from decimal import Decimal

import pytest

import ksa
from benchmarks.other_kinds.miplib import OPTIMA
from ksa.bench.store import read_records
from tests.formats.programs.examples import WRITERS, optimum, random_program
from tests.formats.programs.test_writers import by_highs, by_scip
from tests.reference.mixtures import random_mixture
from tests.reference.questions import question
from tests.reference.shapes import any_shape
from tests.rules.test_questions import instance_of

pytestmark = pytest.mark.parametrize("kind", ["lp", "mps"])


def best_of(source):
    try:
        result = ksa.solve(source if isinstance(source, ksa.Instance) else ksa.load(source))
    except ksa.Infeasible:
        return None
    assert result.status == "optimal"
    return result.profit


def test_a_file_has_the_optimum_of_brute_force_in_its_own_variables(kind, tmp_path):
    path, below_zero = tmp_path / f"model.{kind}", 0
    for seed in range(250):
        program = random_program(random.Random(seed))
        path.write_text(WRITERS[kind](program), "utf-8")
        best = optimum(program)
        assert best_of(path) == best, seed
        if best is None:
            continue
        result = ksa.solve(instance := ksa.load(path))
        values = dict(zip(result.items, result.counts or [1] * 9, strict=False))
        fixed = [
            v._replace(least=(n := values.get(at, 0)), most=n)
            for at, v in enumerate(program.variables)
        ]
        assert optimum(program._replace(variables=fixed)) == best
        below_zero += min(values.values(), default=0) < 0
        assert ksa.solve(instance, start=result).items == result.items
        ranks = [one.profit for one in ksa.solve_top(instance, 3)]
        assert ranks == sorted(ranks, reverse=not program.minimizes)
        if seed % 5 == 0:
            assert ksa.anneal(instance, "tempering", "cpu", moves=3000, start=result).profit == best
            ksa.export(instance, again := tmp_path / f"again.{kind}")
            assert best_of(again) == best
    assert below_zero > 30


def random_instances():
    generator = random.Random(0)
    for seed in range(40):
        yield instance_of(question(seed))
        yield ksa.Instance(**any_shape(generator).options)
        yield ksa.Instance(**random_mixture(generator).options)


@pytest.mark.filterwarnings("ignore:.*only the first goal")
def test_ksa_highs_and_scip_reach_the_optimum_from_an_export(kind, tmp_path):
    path, seen = tmp_path / f"model.{kind}", set()
    for instance in random_instances():
        best = best_of(instance)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*doubles cannot hold")
            ksa.export(instance, path)
        if "distance" not in (text := path.read_text("utf-8")) or not instance.model.is_unlimited:
            assert best_of(path) == best, text
        # Beyond such numbers, their tolerances let a row be broken.
        if _is_modest(instance):
            expected = None if best is None else pytest.approx(float(best), abs=1e-4)
            assert (by_highs(path), by_scip(path)) == (expected, expected), text
            seen |= instance.model.features
    assert {"knapsacks", "pairs", "links", "unlimited", "goals", "rivals with copies"} <= seen


def _is_modest(instance):
    model = instance.model
    columns = [model.objective, *(one.column for one in model.constraints)]
    columns += [model.knapsacks.weights] if model.knapsacks else []
    numbers = [column.scaled for column in columns] + ([model.pairs.amounts] if model.pairs else [])
    return all(abs(own).max(initial=0) < 10**5 for own in numbers)


def test_what_the_format_cannot_hold_is_said(kind, tmp_path):
    path = tmp_path / f"model.{kind}"
    with pytest.warns(ksa.KsaWarning, match="doubles cannot hold"):
        ksa.export(ksa.Instance([2**53 + 1, 1], [1, 1], 1), path)
    assert best_of(path) == 2**53 + 1
    with pytest.warns(ksa.KsaWarning, match=r"not the further ones \('weight'\)"):
        ksa.export(ksa.Instance([2, 1], [1, 1], 1, then_minimize="weight"), path)
    assert "only the first goal" in path.read_text("utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ksa.export(ksa.Instance([2**52, 1], [1, Decimal("1e-9")], 1), path)
    assert by_highs(path) == 2**52


def test_unlimited_items_get_no_bound_unless_a_link_needs_one(kind, tmp_path):
    path, options = tmp_path / f"model.{kind}", {"minimize": "profit", "unlimited": True}
    for rules, best in (["weight >= 1000"], 750), (["weight >= 1000", "1 requires 0"], 752):
        ksa.export(ksa.Instance([2, 3], [1, 4], rules=rules, **options), path)
        assert (by_highs(path), by_scip(path)) == (best, best)
        assert "1000000000" not in path.read_text("utf-8")


def test_the_commands(kind, command, tmp_path):
    (table := tmp_path / "items.csv").write_text(
        "Item,Value,Cost\n=Café 1,6,1\nEnd,10,2\nEnd,12,3\n", "utf-8"
    )
    words = "export", table, "--capacity", 5, "--output"
    packed = tmp_path / f"model.{kind}.gz"
    assert command(*words, packed) == (0, "", "")
    assert "Cafe_1" in gzip.decompress(packed.read_bytes()).decode()
    (record,) = command("solve", packed, "--json").records
    assert (record["instance"], record["profit"], record["capacity"]) == ("model", 22, 5)
    assert command("solve", packed, "--capacity", 1).out.count("Cafe_1") == 1
    assert command("solve", packed, "--rule", "count <= 1", "--json").records[0]["profit"] == 12
    assert command("run", packed, "--chains", 9, "--device", "cpu").status == 0
    assert "end its name with .lp or .mps" in command(*words, tmp_path / "model.txt").error()
    assert "would replace the input" in command("export", packed, "--output", packed).error()
    assert "use ksa export" in command("solve", packed, "--output", tmp_path / f"x.{kind}").error()
    with pytest.raises(ksa.InputError, match="would replace the input"):
        ksa.export(ksa.load(packed), packed)


def test_variables_below_zero_take_sums_and_campaigns_but_no_links(kind, command, tmp_path, no_gpu):
    (given := tmp_path / "given.lp").write_text(
        "Minimize\n obj: 2 x - y + 7\nSubject To\n r: x + y >= -1\n s: x - y >= -4\n"
        "Bounds\n -5 <= x <= 5\n -3 <= y <= 3\nGeneral\n x y\nEnd\n"
    )
    ksa.export(ksa.load(given), path := tmp_path / f"model.{kind}")
    (record,) = command("solve", path, "--json").records
    assert (record["profit"], record["counts"], record["constraints"][1]["used"]) == (
        1,
        [-2, 2],
        -4,
    )
    assert ksa.solve(ksa.load(path, rules=["count >= 2"])).profit == 2
    assert ksa.solve(ksa.load(path, closest="count = -9")).profit == 8
    assert "can be below 0" in command("solve", path, "--rule", "x requires y").error()
    assert "below 0" in command("solve", path, "--top", 2, "--differ", 1).error()
    if kind == "lp":
        solvers = [f"--solver={name}" for name in ("exact", "core", "highs")]
        command("bench", path, *solvers, "--seeds", 1, "--moves", 10**5, "--out", tmp_path / "runs")
        assert {one["profit"] for one in read_records(tmp_path / "runs")} == {1}


def test_miplibs_published_optima(kind, data, tmp_path):
    for name in ("p0033", "lseu", "mod008", "enigma", "stein27", "gt2", "p0548"):
        instance = ksa.load(data / "miplib" / f"{name}.mps.gz")
        if kind == "lp":
            ksa.export(instance, tmp_path / "model.lp")
            instance = ksa.load(tmp_path / "model.lp")
        assert best_of(instance) == OPTIMA[name]


def test_the_distance_from_a_target_gets_a_bound_that_cuts_nothing_off(kind, tmp_path):
    source, path = tmp_path / "source.lp", tmp_path / f"model.{kind}"
    source.write_text("Maximize\n x\nSubject To\n x <= 0\nBounds\n -5 <= x <= -4\nGeneral\n x\nEnd")
    ksa.export(ksa.load(source, closest="profit = 10"), path)
    assert best_of(path) == by_highs(path) == 14
