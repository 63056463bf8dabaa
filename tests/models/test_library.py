"""What holds for every model in the library."""

import csv
import io
import json

import pytest
from studies import model, verified

import sojourn

# Figures within tolerance, and known not to follow. A check that goes missing changes these.
STUDIES = {
    "aas2008_cost": (53, 10),
    "aas2008_screening": (110, 48),
    "joranger2015": (36, 2),
    "lopes2021": (77, 39),
    "macafee2008": (70, 24),
}


@pytest.mark.parametrize("name", STUDIES)
def test_no_published_figure_is_outside_its_tolerance(name):
    within, known = STUDIES[name]
    assert verified(name).counts == {"within": within, "outside": 0, "known": known}


@pytest.mark.parametrize("name", STUDIES)
def test_every_input_has_a_source(name):
    graph = model(name).graph
    assert [item.name for item in graph.parameters.values() if not item.source] == []
    assert [table.name for table in graph.tables.values() if not table.entry.source] == []


def test_the_list_of_models(cli):
    listed = json.loads(cli("models", "--format", "json").out)["models"]
    assert [entry["name"] for entry in listed] == sojourn.library_names()
    assert {entry["name"]: entry["title"] for entry in listed}["lopes2021"] == model("lopes2021").title
    assert list(csv.DictReader(io.StringIO(cli("models", "--format", "csv").out))) == listed
    shown = cli("models").out
    assert all(entry["name"] in shown and entry["title"] in shown for entry in listed)
