import json

import pytest
import tomli
from jsonschema import Draft202012Validator
from support import errors_of

import sojourn
from sojourn.authoring import TEMPLATES, json_schema
from sojourn.models import FOLDER

SCHEMA = json_schema()
VALIDATOR = Draft202012Validator(SCHEMA)
MODEL = """
format = 1
model = { cycles = 2, correction = "start" }
sets = { stage = ["I", "II"] }
outcomes.cost = { kind = "cost", discount = "3%" }
define.half = { value = "p / 2", unit = "share" }
states.well = { start = 1, per_year = { cost = 1 }, to = { gone = { p = "half", once = { cost = 2 } }, stay = "rest" } }
states.gone = { dead = true }
steps.again = { when = "cycle == 1", from.well = { gone = "q[I]", stay = "rest" } }
strategies.usual = { set = { p = 0.2 } }

[parameters]
p = { value = 0.1, range = [0, 0.2] }
"q[stage]" = { label = "Risk", I = { value = 0.1, source = "Table 2" }, II = 0.2 }
"""


def faults(text):
    return [error.message for error in VALIDATOR.iter_errors(tomli.loads(text))]


def test_the_command_prints_and_writes_a_valid_schema(cli, tmp_path):
    Draft202012Validator.check_schema(SCHEMA)
    assert json.loads(cli("schema").out) == SCHEMA
    assert cli("schema", "-o", tmp_path / "sojourn.json").status == 0
    assert json.loads((tmp_path / "sojourn.json").read_text()) == SCHEMA


def test_the_schema_is_not_written_over_a_model(cli, tmp_path):
    assert cli("schema", "-o", tmp_path / "model.toml").status == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "path", sorted([*FOLDER.glob("*/model.toml"), *TEMPLATES.glob("*/model.toml")]), ids=lambda path: path.parent.name
)
def test_every_library_model_and_template_validates(path):
    assert faults(path.read_text(encoding="utf-8")) == []


def test_the_model_that_gets_misspelt_is_right():
    assert sojourn.loads(MODEL).strategies == ["usual"]
    assert faults(MODEL) == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("format = 1", "format = 2"),
        ("strategies.", "strategy."),
        ("correction", "corection"),
        ('"start"', '"begin"'),
        ("discount", "discounts"),
        ("unit", "units"),
        ("range", "rnage"),
        ("value = 0.1, range", "vaule = 0.1, range"),
        ("source", "sorce"),
        ("per_year", "per_yaer"),
        ("once", "onse"),
        ("dead = true", 'dead = "yes"'),
        ("when", "if"),
        ("{ set =", "{ sets ="),
    ],
)
def test_the_schema_and_the_compiler_both_refuse(right, wrong):
    assert MODEL.count(right) == 1
    assert faults(MODEL.replace(right, wrong))
    assert errors_of(MODEL.replace(right, wrong))


def test_every_key_has_a_description():
    kinds = {"Document": SCHEMA, **SCHEMA["$defs"]}
    keys = {f"{name}.{key}": value for name, kind in kinds.items() for key, value in kind.get("properties", {}).items()}
    assert "State.per_year" in keys
    assert [name for name, value in keys.items() if not value.get("description")] == []
