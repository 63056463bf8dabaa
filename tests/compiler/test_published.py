"""A wrong check is refused when the model loads, at the place where it is wrong."""

import pytest
from checked import MODEL, with_check
from support import errors_of

import sojourn

RIGHT = {"measure": '"cost"', "strategy": '"usual"', "published": "1", "tolerance": "1"}


def check(model=MODEL, **changes):
    return with_check("\n".join(f"{key} = {text}" for key, text in (RIGHT | changes).items() if text), model)


@pytest.mark.parametrize(
    ("measure", "code", "marked", "hint"),
    [
        ("csot", "E110", "csot", "`cost`"),
        ("falls[huge]", "E110", "huge", ""),
        ("falls[size]", "E113", "size", ""),
        ("falls[strategy]", "E141", "falls[strategy]", "name a member"),
        ("well", "E141", "well", "occupancy(well)"),
        ("cost +", "E104", "", ""),
        ("of()", "E112", "of()", "of(cost"),
        ("mean(cost, against=drug)", "E112", "mean(cost, against=drug)", "mean(cost)"),
        ("of(late, time=1, cycle=1)", "E112", "of(late, time=1, cycle=1)", "keep one"),
        ("of(cost, strategy=durg)", "E110", "durg", "`drug`"),
        ("of(cost, subgroup=men)", "E110", "men", "has none"),
        ("increment(cost, against=cheap)", "E110", "cheap", ""),
        ("rank(cost, strategies=[usual, other])", "E110", "other", ""),
        ("rank(cost, strategies=usual, scenarios=cheap)", "E112", "rank(cost, strategies=usual, scenarios=cheap)", ""),
        ("occupancy(wel, time=1)", "E110", "wel", "`well`"),
        ("survival()", "E142", "survival()", "`time`"),
        ("survival(time=11)", "E143", "survival(time=11)", "year 10"),
        ("survival(time=1.5)", "E143", "1.5", "multiple of 1"),
        ("survival(time=-1)", "E143", "-1", "from 0"),
        ("survival(time=price)", "E141", "price", "write it out"),
        ("of(cost, time=3)", "E143", "of(cost, time=3)", "`window`"),
        ("of(cost, window=3)", "E141", "3", "[from, to]"),
        ("probability(well, dead)", "E141", "probability(well, dead)", "`sick`"),
        ("percentile(cost, 97.5)", "E141", "97.5", "2.5%"),
        ("mean(sd(cost))", "E141", "mean(sd(cost))", ""),
        ("threshold(late, cost)", "E110", "late", ""),
        ("threshold(fee, cost)", "E141", "threshold(fee, cost)", "between="),
    ],
)
def test_wrong_measures(measure, code, marked, hint):
    [error] = errors_of(check(measure=f'"{measure}"'))
    assert error.code == code
    assert not marked or error.span.text == marked
    assert hint in error.help


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"measure": ""}, "E103", "`measure` is missing"),
        ({"measure": "3"}, "E103", "`measure`"),
        ({"measure": "[]", "published": "[]"}, "E140", "measures nothing"),
        ({"measure": '["cost", "cost"]'}, "E103", "`measure`"),
        ({"published": ""}, "E103", "`published` is missing"),
        ({"published": "[1, 2]"}, "E140", "2 figure(s)"),
        ({"published": "{ usual = 1 }"}, "E140", "`by` doesn't say"),
        ({"published": '"2 * price"'}, "E141", "plain number"),
        ({"published": '"1 / 0"'}, "E204", "infinite"),
        ({"published": "{ value = 1, tolerence = 2 }"}, "E102", "`tolerence`"),
        ({"by": '"scenario"'}, "E140", "not listed by `scenario`"),
        ({"by": '"scenario"', "published": "{}"}, "E140", "no figures"),
        ({"by": '"scenario"', "published": "{ chaep = 1 }"}, "E110", "no scenario `chaep`"),
        ({"by": '"strategy"', "published": "{ drug = 1 }"}, "E140", "strategy twice"),
        ({"by": '"colour"'}, "E140", "listed by `colour`"),
        ({"by": '"size"', "published": "{ huge = 1 }"}, "E113", "not a member"),
        ({"by": '"window"', "published": "{ early = 1 }"}, "E143", "not a window"),
        ({"strategy": ""}, "E142", "the strategy"),
        ({"strategy": '"durg"'}, "E110", "no strategy"),
        ({"window": "[0, 11]"}, "E143", "after the end"),
        ({"window": "[4, 4]"}, "E143", "end after it begins"),
        ({"time": "1", "cycle": "1"}, "E140", "cycle twice"),
        ({"set": "{ prize = 1 }"}, "E110", "`prize`"),
        ({"set": '{ price = "cost" }'}, "E110", "`cost` is not defined"),
        ({"tolerance": ""}, "E144", "no tolerance"),
        ({"tolerance": "-1"}, "E144", "not a tolerance"),
        ({"tolerance": '"wide"'}, "E144", "not a tolerance"),
        ({"tolerance": '"1e99%"', "published": "1e300"}, "E144", "no limit"),
        ({"tolerance": "[1, 2]"}, "E140", "2 tolerances"),
        ({"tolerance": '"rounding"', "published": '"1 + 2"'}, "E144", "plain number"),
        ({"reason": '"A misprint"'}, "E144", "both"),
        ({"reason": '" "', "tolerance": ""}, "E144", "empty"),
        ({"draws": "1"}, "E103", "`draws`"),
    ],
)
def test_wrong_checks(changes, code, words):
    [error] = errors_of(check(**changes))
    assert (error.code, words in error.message) == (code, True), error
    assert error.line > MODEL.count("\n")


def test_a_check_needs_a_source():
    assert [error.code for error in errors_of(check().replace('source = "Table 1"', ""))] == ["E140"]


def test_subgroups_without_weights_must_be_named():
    model = MODEL + '[subgroups."people[size]"]\n'
    assert [error.code for error in errors_of(check(model))] == ["E142"]
    assert "more than one" in errors_of(check(model, subgroup='"people[size]"'))[0].message


def test_a_name_that_is_an_outcome_and_a_parameter_is_refused():
    assert [error.code for error in errors_of(check(MODEL.replace("fee = 0", "fee = 0\ncost = 1")))] == ["E111"]


def test_a_statistic_needs_distributions():
    model = MODEL.replace(', dist = "uniform(low=1, high=3)"', "")
    assert "no parameter has a distribution" in errors_of(check(model, measure='"mean(cost)"'))[0].message


def test_an_arrow_in_two_rows_needs_its_step():
    model = MODEL + '[steps.accident]\nfrom.alive = { dead = 0.01, stay = "rest" }'
    assert "`accident`, `to`" in errors_of(check(model, measure='"probability(sick, dead)"'))[0].help


def test_results_cannot_be_used_in_the_model_itself():
    assert [error.code for error in errors_of(MODEL.replace('"cycle * 2"', '"mean(price)"'))] == ["E110"]


def test_what_only_a_check_uses_is_not_called_unused():
    model = MODEL + '[tables.extra]\ncolumns = ["n"]\nrows = [[1], [2]]\n'

    def unused(text):
        return {
            found.message.split("`")[1] for found in sojourn.loads(text).check().diagnostics if found.code == "W306"
        }

    assert unused(model) == {"late", "extra"}
    assert unused(check(model, measure='"of(late, cycle=1) + sum(r.n for r in extra)"')) == set()
