"""What holds for every model in the library."""

import csv
import io
import json

import pytest
from studies import model, verified

import sojourn

# Figures within tolerance, and known not to follow. A check that goes missing changes these.
COUNTS = {
    "aas2008_cost": (56, 12),
    "aas2008_screening": (110, 48),
    "hiv_chancellor": (5, 0),
    "joranger2015": (36, 2),
    "lopes2021": (77, 39),
    "macafee2008": (70, 24),
    "sumatriptan": (5, 3),
}


@pytest.mark.parametrize("name", COUNTS)
def test_no_published_figure_is_outside_its_tolerance(name):
    within, known = COUNTS[name]
    assert verified(name).counts == {"within": within, "outside": 0, "known": known}


@pytest.mark.parametrize("name", COUNTS)
def test_every_input_has_a_source(name):
    graph = model(name).graph
    assert [item.name for item in graph.parameters.values() if not item.source] == []
    assert [table.name for table in graph.tables.values() if not table.entry.source] == []


@pytest.mark.parametrize("name", sojourn.library_names())
def test_every_row_is_proved_with_no_warning(name):
    checked = model(name).check().to_dict()
    assert checked["diagnostics"] == []
    assert {row["verdict"] for row in checked["rows"]} == {"proved"}


def test_the_list_of_models(cli):
    listed = json.loads(cli("models", "--format", "json").out)["models"]
    assert [entry["name"] for entry in listed] == sojourn.library_names()
    assert {entry["name"]: entry["title"] for entry in listed}["lopes2021"] == model("lopes2021").title
    assert list(csv.DictReader(io.StringIO(cli("models", "--format", "csv").out))) == listed
    shown = cli("models").out
    assert all(entry["name"] in shown and entry["title"] in shown for entry in listed)
