import pytest

from tests.reading.works import NAMES, is_whole, table


@pytest.mark.parametrize(
    "header",
    [
        "Project,Investment,NPV",
        "Project,Initial outlay ($),Net present value",
        "Project,Budget,Votes",
        "Project,Estimated cost,Expected benefit",
        "Project,Cost 2027,Number of votes",
        "Player,Price,Points",
        "Player,Salary,Projected points",
        "Item,Weight,Price",
        "Item,Price,Value",
        "Item,weight_kg,unitValue",
        "Feature,Story points,Business value",
        "Task,Hours,Score",
        "Song,Duration,Rating",
        "Projekt,Gesamtkosten,Nutzen",
        "Artikel,Größe,Preis",
        "Objet,Poids (kg),Valeur",
        "Projet,Coût,Bénéfice",
        "Artículo,Peso,Valor",
        "Proyecto,Inversión,Ganancia",
        "Projeto,Custo,Lucro",
        "Jogador,Preço,Pontos",
    ],
)
def test_usual_titles_need_no_option(heard, header):
    instance, said = heard(table(header), capacity=9)
    assert (said, is_whole(instance), instance.names) == ("", True, NAMES)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Staff", 3),
        ("Year", 2027),
        ("Priority", 2),
        ("Rating", 4),
        ("Budget holder", "Ann"),
        ("Budget year", 2027),
        ("Size", "XL"),
        ("Part number", 4711),
        ("Value per kg", 1.5),
        ("Available", "yes"),
        ("Pieces", 1),
        ("Max age", 12),
        ("Business unit", 4),
    ],
)
def test_a_bystander_draws_no_warning(heard, title, cell):
    instance, said = heard(table(f"Item,Cost,Value,{title}", f"{{}},{{}},{{}},{cell}"), capacity=9)
    assert (said, is_whole(instance)) == ("", True)


@pytest.mark.parametrize(
    ("header", "problem", "option"),
    [
        ("Item,Team size,Value,Year", "'Team size' is taken for the weight by a part", "weight"),
        ("Item,Team size,Value,Hours", "'Hours' could be meant", "weight"),
        ("Item,Size,Value,Price", "'Price' could be meant", "weight"),
        ("Item,Size,Value,Kg", "'Kg' could be meant", "weight"),
        ("Item,Weight,Price,Priority", "'Priority' could be meant", "profit"),
        ("Item,Cost,Return (%),Year", "added up", "profit"),
        ("Item,Cost,Value,NPV", "'NPV' could be meant", "profit"),
        ("Item,Cost,Value (per kg),Year", "by a part", "profit"),
        ("Item,Cost,Return period,Year", "by a part", "profit"),
        ("Item,Cost,Value,Qty sold", "'Qty sold' is taken for the quantity", "quantity"),
        *(
            (f"Item,Cost,Value,{title}", "may give the copies", "quantity")
            for title in (
                "Owned",
                "How many",
                "Units",
                "Max",
                "No. of pcs",
                "Number",
                "On hand",
                "Anzahl",
                "Quantité",
            )
        ),
    ],
)
def test_a_doubtful_column_is_named_with_its_option(heard, header, problem, option):
    content = table(header, "{},{},{},3")
    instance, said = heard(content, capacity=9)
    assert is_whole(instance)
    assert problem in said
    assert f"--{option}-column" in said
    column = {"weight": 2, "profit": 3, "quantity": "none"}[option]
    assert heard(content, capacity=9, **{f"{option}_column": column})[1] == ""


def test_two_usual_titles_for_one_role_are_refused(heard):
    _, said = heard(table("Item,Budget,Investment,NPV", "{0},{1},{1},{2}"), capacity=9)
    assert "could each be the weight" in said
