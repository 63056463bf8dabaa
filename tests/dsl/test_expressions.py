from fractions import Fraction

import pytest

from sojourn.dsl import syntax
from sojourn.dsl.diagnostics import Findings
from sojourn.dsl.expressions import parse_detached


def parse(text):
    findings = Findings()
    return parse_detached(text, "test", findings), findings.errors


def shape(node):
    match node:
        case syntax.Number(value=value):
            return str(value)
        case syntax.String(value=value):
            return repr(value)
        case syntax.Name(name=name):
            return name
        case syntax.Operation(op=op, operands=operands):
            return f"({op} {' '.join(map(shape, operands))})"
        case syntax.Index(family=family, keys=keys):
            return f"{shape(family)}[{' '.join(map(shape, keys))}]"
        case syntax.Column(table=table, column=column):
            return f"{shape(table)}.{shape(column)}"
        case syntax.Items(items=items):
            return f"[{' '.join(map(shape, items))}]"
        case syntax.Call(callee=callee, args=args, keywords=keywords):
            return f"{shape(callee)}({' '.join([*map(shape, args), *(f'{k.name}={shape(v)}' for k, v in keywords)])})"
        case syntax.Sum(term=term, variable=variable, over=over, condition=condition):
            return f"(sum {' '.join(shape(part) for part in (term, variable, over, condition) if part)})"


@pytest.mark.parametrize(
    ("text", "expected"),
    {
        "1 + 2 * 3": "(add 1 (mul 2 3))",
        "a - b - c": "(sub (sub a b) c)",
        "a / b * c": "(mul (div a b) c)",
        "-2^2": "(neg (pow 2 2))",
        "2^3**2": "(pow 2 (pow 3 2))",
        "2^-x": "(pow 2 (neg x))",
        "+(a)": "a",
        "3.5%": "7/200",
        "1e-3 + .5": "(add 1/1000 1/2)",
        "a or b and not c": "(or a (and b (not c)))",
        "not a == b": "(not (eq a b))",
        "50 <= age < 60": "(and (le 50 age) (lt age 60))",
        "age in [50, 53,]": "(in age [50 53])",
        "x not in s": "(not (in x s))",
        "stage != 'IV'": "(ne stage 'IV')",
        "p[stage, 50_54]": "p[stage 50_54]",
        "life.qx(age)": "life.qx(age)",
        "life.'Both sexes'(age)": "life.Both sexes(age)",
        "every(2, from=50, to=75)": "every(2 from=50 to=75)",
        "if(a, 1, 2)": "if(a 1 2)",
        "sum(c[x] for x in s if x > 1)": "(sum c[x] x s (gt x 1))",
        "lambda * custo_médio + index + order + notes": "(add (add (add (mul lambda custo_médio) index) order) notes)",
        "a\n  + b": "(add a b)",
        # From Word and Excel.
        "=1 − p": "(sub 1 p)",
        "1 – p": "(sub 1 p)",
        "a × b ÷ c · d": "(mul (div (mul a b) c) d)",
        "a\u00a0+\u200b b": "(add a b)",
        "a <> b": "(ne a b)",
        "a ≤ b or a ≥ c or a ≠ d": "(or (or (le a b) (ge a c)) (ne a d))",
        "band == ‘60–64’": "(eq band '60–64')",
        "=IF(AND(a,b,c),0,1)": "IF((and (and a b) c) 0 1)",
        "OR(a, NOT(b))": "(or a (not b))",
        "=-(POWER(a,2))": "(neg (pow a 2))",
        "max(0,1-p)": "max(0 (sub 1 p))",
        "[50,53,63]": "[50 53 63]",
    }.items(),
)
def test_grammar(text, expected):
    node, errors = parse(text)
    assert not errors
    assert shape(node) == expected


def test_decimals_are_exact():
    assert parse("0.1")[0].value == Fraction(1, 10)


def test_every_node_spans_its_own_text():
    node, _ = parse("= 2 × life.qx(age + 1) − p[x]")
    product, index = node.operands
    call = product.operands[1]
    spans = [part.span.text for part in (product, call, call.callee.column, call.args[0], index, index.keys[0])]
    assert spans == ["2 × life.qx(age + 1)", "life.qx(age + 1)", "qx", "age + 1", "p[x]", "x"]


@pytest.mark.parametrize(
    ("text", "at", "help"),
    [
        ("", "", "write a number"),
        ("1 +", "", "finish it"),
        ("min(1, (2)", "", "close the bracket"),
        ("1)", ")", "remove this bracket"),
        ("age = 50", "=", "`==`"),
        ("if(age = 50, 1, 0)", "age", "`==`"),
        ("a => 1", "=", "`>=`"),
        ("IF(a; 1; 0)", ";", "commas"),
        ("0,5", ",", "write 0.5"),
        ("1,234", ",", "1234 or 1.234"),
        ("1,234.5", ",", "write 1234"),
        ("min(0,5, p)", "0,5", "write 0.5"),
        ("max(p,0,05)", "0,05", "write 0.05"),
        ("min(c,1,000)", "1,000", "write 1000"),
        ("rate_to_prob(0,5)", "0,5", "space after the comma"),
        ("[0,5, 1,5]", "0,5", "write 0.5"),
        ("12 000", "000", "without spaces"),
        ("$100", "$", "currency"),
        ("life.qx[age]", "[", "life.qx(age)"),
        ("#", "#", '"rest"'),
        ("2p", "p", "* to multiply"),
        ("(a)(b)", "(", "* to multiply"),
        ("a AND b", "AND", "`and`"),
        ("a && b", "&", "`and`"),
        ("p%", "%", "follows a number"),
        ("a ? 1 : 0", "?", "if(test, a, b)"),
        ("if a then 1 else 0", "a", "if(test, a, b)"),
        ("0.2–0.4", "0.2–0.4", "range = [low, high]"),
        ("=-2^2", "-2^2", "(-a)^b"),
        ("=2^3^2", "2^3^2", "(a^b)^c"),
        ("LOG(x)", "LOG", "ln(x)"),
        ("max(x for x in s)", "max", "sum("),
        ("f(x).y", ".", "numbers, names"),
        ("lambda: 1", ":", "list the values"),
    ],
)
def test_errors_say_what_to_type(text, at, help):
    node, (error,) = parse(text)
    assert isinstance(node, syntax.Broken)
    assert (error.code, error.span.text) == ("E104", at)
    assert help in error.help
