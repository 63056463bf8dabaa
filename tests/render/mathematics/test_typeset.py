"""Typeset mathematics is read back as a person would read it, and must then give what the model's text gives."""

import math
import random
from xml.etree import ElementTree

import pytest

import sojourn
from sojourn.compiler.functions import FUNCTIONS
from sojourn.render.mathematics.formulas import formula_of, pattern_of, words_for
from sojourn.render.mathematics.latex import latex
from sojourn.render.mathematics.mathml import mathml
from sojourn.render.mathematics.sums import Sums
from sojourn.render.mathematics.terms import Cases, narrowed, pieces, width
from sojourn.render.mathematics.typeset import ELEMENTARY, typeset

VALUES = {"a": 2.0, "b": 3.5, "a_name_that_is_long_enough_to_make_a_wide_fraction": 0.75}
SPELLING = {"−": "-", "×": "*", "≤": "<=", "≥": ">=", "=": "==", "≠": "!=", "ln": "log"}
FRAME = """format = 1
[model]
cycles = 1
cycle_length = "3 months"
start_age = 50
[sets]
k = ["x", "y"]
[states.s]
start = 1
[strategies]
x = {}
y = {}
[tables.t]
columns = ["k", "x", "y", "z"]
rows = [["x", 1, 1, 5], ["y", 2, 2, 7]]
keys = ["k"]
[parameters]
"p[k]" = { x = 1, y = 2 }
""" + "".join(f"{name} = {value}\n" for name, value in VALUES.items())


def defining(texts, more=""):
    return sojourn.loads(FRAME + "[define]\n" + "".join(f'd{i} = "{text}"\n' for i, text in enumerate(texts)) + more)


def line_of(text):
    graph = defining([text]).graph
    return typeset(graph.definitions["d0"].formula.expr, graph)


def read(element):
    """Only layout groups things: a bracket that the page lacks is lacking here too."""
    parts = [read(child) for child in element]
    if element.tag == "mrow" and len(element) == 2 and element[1].tag == "mtable":
        rows = [[read(cell).replace("else if", "if") for cell in row] for row in element[1]]
        return " else ".join(f"{value} {test}" for value, test in rows).removesuffix("otherwise")
    if element.tag == "msup":
        return f"{parts[0]} ** ({parts[1]})"
    if element.tag == "mfrac":
        return f"(({parts[0]}) / ({parts[1]}))"
    if element.tag == "msqrt":
        return f"sqrt({' '.join(parts)})"
    return " ".join(parts) if parts else SPELLING.get(element.text, element.text)


def value_of(line, values):
    names = {**vars(math), "Φ": lambda z: (1 + math.erf(z / math.sqrt(2))) / 2, **values}
    return eval(read(ElementTree.fromstring(f"<math>{mathml(line).replace('<wbr>', '')}</math>")), names)


def arithmetic(chance, depth):
    if not depth:
        return chance.choice([*VALUES, "a", "b", "2", "0.5"])
    left, right = arithmetic(chance, depth - 1), arithmetic(chance, chance.randrange(depth))
    forms = ["({}) + ({})", "({}) - ({})", "({}) * ({})", "({1}) / ({0})", "({}) / ({})", "({1}) - ({0})", "-({})"]
    return chance.choice([*forms, "({})^2", "a^(-b) * ({})"]).format(left, right)


def test_brackets_keep_the_meaning_of_random_arithmetic():
    chance = random.Random(1)
    cases = {}
    while len(cases) < 300:
        text = arithmetic(chance, 3)
        try:
            cases[text] = eval(text.replace("^", "**"), dict(VALUES))
        except ZeroDivisionError:
            continue
    graph = defining(cases).graph
    for (text, expected), item in zip(cases.items(), graph.definitions.values(), strict=True):
        assert value_of(typeset(item.formula.expr, graph), VALUES) == pytest.approx(expected, abs=1e-9), text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("(-2)^2", 4),
        ("(a^2)^3", 64),
        ("(a / b)^2", 4 / 12.25),
        ("if(a > b, 1, if(a == 2, 5, 6)) * 3", 15),
        ("1 + if(a < b, 10, 20)", 11),
        ("(a < b) + 1", 2),
        ("(a > b or a == 2) and b < 1", 0),
        ("sqrt(a + 7) * log(exp(2))", 6),
    ],
)
def test_a_formula_reads_as_it_computes(text, expected):
    assert value_of(line_of(text), VALUES) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a / (b + 1)", r"\dfrac{\textit{a}}{\textit{b} + 1}"),
        ("p[x] * 3.5%", r"{\textit{p}}_{\text{x}} \times 0.035"),
        ("a - -b", r"\textit{a} - ( - \textit{b} )"),
        ("age in [50, 53]", r"\textit{age} \in \left\lbrace 50 , 53 \right\rbrace"),
        ("floor(abs(a))", r"\lfloor \vert \textit{a} \vert \rfloor"),
        ("t.z('x')", r"\textit{t.z} ( \text{‘x’} )"),
        ("t['x', strategy]", r"\textit{t} [ \text{x} , \textit{strategy} ]"),
    ],
)
def test_latex(text, expected):
    assert latex(line_of(text)) == expected


def test_an_authors_own_test_is_not_taken_for_a_choice_of_column():
    shown = latex(line_of("if(strategy == 'x', t.z('x'), t['x', strategy])"))
    assert r"\textit{t.z}" in shown
    assert r"\textit{t} [ \text{x} , \textit{strategy} ] & \text{ otherwise }" in shown


def test_wide_cases_are_broken_to_fit_and_lose_nothing():
    line = line_of("if(a > b, " + " + ".join(["a * b"] * 12) + ", 0)")
    (narrow,) = narrowed(line, 30)
    assert isinstance(narrow, Cases)
    assert width(line) > 60 and width((narrow,)) <= 30
    assert latex((narrow,)).count(r"\textit{b}") == 13
    assert [term for piece in pieces(line[0].rows[0][0], 10) for term in piece] == list(line[0].rows[0][0])


# A cycle is a quarter of a year. Each survival function is the textbook's.
SYMBOLS = {"rate": 0.3, "years": 2, "p": 0.2, "from_years": 5, "hr": 1.5, "odds_ratio": 2, "x": 0.4, "t": 3}
SYMBOLS |= {"shape": 1.3, "scale": 0.7, "meanlog": 1, "sdlog": 0.5, "score": 0.2, "other1": 0.1, "other2": 0.6}


def risk(survival):
    return 1 - survival(3.25) / survival(3)


FORMULAS = {
    "rate_to_prob(a)": 1 - math.exp(-0.075),
    "rate_to_prob(a, b)": 1 - math.exp(-0.6),
    "prob_to_rate(0.1, b)": -math.log(0.8) / 2,
    "rescale_prob(0.1, b)": 1 - 0.8**0.05,
    "apply_hr(0.1, b)": 1 - 0.8**1.5,
    "apply_or(0.1, b)": 1 / 3,
    "logit(0.1)": math.log(0.25),
    "expit(a)": math.exp(0.4) / (1 + math.exp(0.4)),
    "mlogit(a, a, b)": math.exp(0.2) / (1 + math.exp(0.2) + math.exp(0.1) + math.exp(0.6)),
    "exponential_risk(rate=a, hr=b)": 1 - math.exp(-0.3 * 1.5 / 4),
    "weibull_ph_risk(shape=a, scale=b, t=time)": risk(lambda t: math.exp(-0.7 * t**1.3)),
    "weibull_aft_risk(shape=a, scale=b, t=time)": risk(lambda t: math.exp(-((t / 0.7) ** 1.3))),
    "loglogistic_risk(shape=a, scale=b, t=time, unit='months')": risk(lambda t: 1 / (1 + (12 * t / 0.7) ** 1.3)),
    "lognormal_risk(meanlog=a, sdlog=b, t=time)": risk(lambda t: math.erfc((math.log(t) - 1) / 0.5 / math.sqrt(2))),
}


@pytest.mark.parametrize(("call", "expected"), FORMULAS.items())
def test_a_functions_printed_formula_is_the_textbooks(call, expected):
    graph = defining([call]).graph
    formula = formula_of(pattern_of(graph.definitions["d0"].formula.expr))
    assert value_of(typeset(formula, graph), SYMBOLS | {"cycle_length": 0.25}) == pytest.approx(expected)


@pytest.mark.parametrize("function", sorted(FUNCTIONS.keys() - ELEMENTARY))
def test_every_function_is_explained(function):
    assert words_for(function).endswith(".")


def test_a_sum_keeps_its_sign_and_its_own_member():
    model = defining(["sum(r.z * a for r in t if r.x > 1)"], '"c[k]" = "sum(r[k] for r in t)"\n')
    sums, graph = Sums(model.graph, model.compiled.resolver), model.graph

    def shown(name):
        item = graph.definitions[name]
        return latex(typeset(sums.folded(item.formula, item.members), graph))

    sign = r"{\sum\nolimits}_{\textit{r} \in \textit{t}}"
    assert shown("d0") == sign + r" ( \textit{r.z} \times \textit{a} \text{ if } \textit{r.x} \gt 1 )"
    # The two columns hold the same numbers, so the graph alone can't tell them apart.
    assert [shown("c[x]"), shown("c[y]")] == [rf"{sign} ( \textit{{r}} [ \text{{{k}}} ] )" for k in "xy"]
