import pytest

import ksa

BUDGET = """META
key;value
budget;100
categories;Parks & play,Roads
budget_per_category;40,100
PROJECTS
project_id;cost;name;category
1;30;Swings;Parks & play
2;30,5;Pond;Parks & play
3;35;Total repair;Roads
VOTES
voter_id;vote{}
a;1,2{}
b;2{}
c;2,3{}
"""


@pytest.mark.parametrize(
    ("points", "votes"), [([""] * 4, (1, 3, 1)), ([";points", ";5,1", ";1", ";2,2"], (5, 4, 2))]
)
def test_votes_are_counted_from_the_ballots_and_caps_hold(heard, points, votes):
    instance, said = heard(BUDGET.format(*points))
    assert (instance.profits, said) == (votes, "")
    result = ksa.solve(instance)
    assert result.profit == max(votes[:2]) + votes[2]
    assert "may not be the rule that the city used" in result.note


def test_caps_that_do_not_match_their_list_are_refused(heard):
    assert "--no-caps" in heard(BUDGET.format(*[""] * 4).replace("40,100", "40"))[1]


@pytest.mark.parametrize(
    ("name", "optima"),
    [
        ("Netherlands_Amsterdam_166", [3802, 4096]),
        ("Netherlands_Amsterdam_179", [1802, 2084]),
        ("France_Toulouse_2022", [9984, 9984]),
        ("Netherlands_Assen_2024", [210, 210]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_real_budgets_have_their_optima(data, name, optima):
    (path,) = (data / "pabulib").glob(f"{name}*")
    assert [ksa.solve(ksa.load(path, caps=caps)).profit for caps in (True, False)] == optima
