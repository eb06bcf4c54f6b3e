import pytest

pytestmark = pytest.mark.usefixtures("no_gpu")
KEYS = "schema instance method device seed profit weight capacity items bound status stop moves"


def test_the_full_grid_runs_on_the_cpu_and_says_so(command):
    (record,) = command("run", "kp1", "--json").records
    assert record.keys() >= {*KEYS.split(), "seconds"}
    assert (record["device"], record["chains"], record["profit"]) == ("cpu", 1024 * 1024, 295)


def test_the_readable_form_shows_the_result(command):
    out = command("run", "KP3", "--blocks", 2, "--threads", 8).out
    for part in "profit  35", "18 of 20", "0 1 3", "gap", "CPU", "moves a second", "chains 16":
        assert part in out


def test_sequential_runs_are_one_chain_with_all_the_moves(command):
    arguments = "run", "KP7", "--sequential", "--chains", 100, "--runs", 3, "--seed", 4
    runs = [(r["seed"], r["chains"], r["moves"]) for r in command(*arguments, "--json").records]
    assert runs == [(seed, 1, 13500) for seed in (4, 5, 6)]
    assert "KP7: 3 runs" in command(*arguments).out


def test_the_schedule_is_an_option(command):
    schedule = "--start-temperature", 8, "--end-temperature", 1, "--alpha", 0.5
    ran = command("run", "KP1", "--chains", 2, *schedule, "--moves-per-temperature", 5, "--json")
    assert ran.records[0]["moves"] == 2 * 3 * 5


def test_core_starts_from_an_earlier_result_or_from_positions(command, tmp_path):
    solved, path = command("solve", "KP16", "--json"), tmp_path / "start"
    items = solved.records[0]["items"]
    arguments = "run", "KP16", "--method", "core", "--moves", 1, "--json"
    assert command(*arguments).records[0]["items"] != items
    for text in solved.out, str(items), "\r\n".join(map(str, items)):
        path.write_text(text, encoding="utf-16")
        assert command(*arguments, "--start", path).records[0]["items"] == items
    for text in "first, second", "":
        path.write_text(text)
        assert "is not one solution" in command(*arguments, "--start", path).error()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("KP1 --alpha 1", "never cools"),
        ("KP1 --chains 0", "chains cannot be 0"),
        ("KP1 --workers -1", "workers cannot be"),
        ("KP1 --threads 1025", "from 1 to 1,024"),
        ("KP1 --seed -1", "the seed cannot be"),
        ("KP1 --time-limit nan", "above 0"),
        ("KP1 --end-temperature 5000", "not above the end"),
        ("KP1 --blocks 2 --chains 2", "give one"),
        ("KP1 --sequential --device gpu", "CPU run"),
        ("KP1 --method best", "--help"),
        ("KP17", "ksa list"),
    ],
)
def test_an_impossible_option_gets_one_line(command, arguments, cause):
    assert cause in command("run", *arguments.split()).error()


def test_the_gpu_never_falls_back(command):
    assert "--device cpu" in command("run", "KP1", "--device", "gpu").error(status=1)
    assert "auto  uses the CPU" in command("devices").out


def test_the_list_shows_the_papers_optima(command):
    optima = [line.split()[3] for line in command("list").out.splitlines() if line[:2] == "KP"]
    assert optima[:4] + optima[5:10] == [
        "295",
        "1024",
        "35",
        "23",
        "52",
        "107",
        "9767",
        "130",
        "1025",
    ]
    assert len(optima) == 16


def test_a_built_in_instance_shows_its_known_optimum(command):
    out = command("run", "KP11", "--chains", 1, "--device", "cpu").out
    assert "optimum 7354 (known), which this run misses by" in out
