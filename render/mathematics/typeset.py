"""Laying out an expression of the graph.

Beside the graph's own operations, these exist only to be shown:

    each     the set in `value`, standing for each of its members; with `args`, its neighbour, such as next(stage)
    symbol   the plain name in `value`
    field    `value` is (table, the name that stands for it or for its row, column); `args` are the keys
    cell     `value` is as for `field`; `args` are the keys and then the column
    sum      `args` are the variable, what it runs over, the term and perhaps a condition
"""

from ...compiler.expr import Expr, node
from ...compiler.graph import Graph
from ...compiler.tables import key_text
from ...compiler.unparse import OPERATORS, needs_brackets, number_text
from .terms import WIDTH, Cases, Fenced, Fraction, Line, Root, Script, Symbol, commas, fence, width

_SIGNS = {"sub": "−", "mul": "×", "le": "≤", "ge": "≥", "eq": "=", "ne": "≠", "in": "∈"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_NAMES = {"log": "ln", "normal_cdf": "Φ"}
# Functions that every reader knows. Any other links to its formula.
ELEMENTARY = frozenset({"abs", "floor", "ceil", "sqrt", "exp", "log", "sin", "cos", "min", "max", "if"})
_LOWERED = ELEMENTARY | {"mod", "normal_cdf"}


def typeset(value: Expr, graph: Graph) -> Line:
    op = value.op
    if op in OPERATORS:
        return _operation(value, graph)
    if op == "if":
        return typeset(cell, graph) if (cell := _chosen_column(value, graph)) else _cases(value, graph)
    if op == "cell":
        table, owner, _ = value.value
        return (Symbol(owner, "name", f"table:{table}"), *fence("[", commas(_key(k, graph) for k in value.args), "]"))
    if op == "index":
        return _member(value.value, [_key(key, graph) for key in value.args], f"value:{value.value}")
    args = [typeset(arg, graph) for arg in value.args]
    match op:
        case "num":
            digits = Symbol(number_text(abs(value.value)), "number")
            return (Symbol("−", "mark"), digits) if value.value < 0 else (digits,)
        case "text":
            return (Symbol(f"‘{value.value}’", "word"),)
        case "ref":
            item = graph.named(value.value)
            members: list[Line] = [(Symbol(member, "word"),) for member in item.members]
            return _member(item.family or item.name, members, f"value:{item.name}")
        case "var":
            return (Symbol(value.value, "name", f"{'set' if value.value in graph.sets else 'variable'}:{value.value}"),)
        case "each" if args:
            return (Symbol(value.value, "word"), *fence("(", args[0], ")"))
        case "each":
            return (Symbol(value.value, "name", f"set:{value.value.rstrip('′')}"),)
        case "symbol":
            return (Symbol(value.value, "name"),)
        case "list":
            items = commas(args)
            return (Fenced("{", items, "}"),) if width(items) <= WIDTH else fence("{", items, "}")
        case "lookup" | "column" | "field":
            return _column(value, args, graph)
        case "sum":
            return _sum(args)
        case "call":
            return _call(value.value[0], value.value[1], args)
    return _call(op, (), args) if op in _LOWERED else (Symbol("undefined", "word"),)


def _operation(value: Expr, graph: Graph) -> Line:
    op = value.op
    args = [typeset(arg, graph) for arg in value.args]
    if op == "div" and max(map(width, args)) <= WIDTH:
        return (Fraction(*args),)
    bracketed = [fence("(", arg, ")") if _needs_brackets(value, i, arg) else arg for i, arg in enumerate(args)]
    match op:
        case "pow":
            return (Script(bracketed[0], args[1], raised=True),)
        case "neg":
            return (Symbol("−", "mark"), *bracketed[0])
        case "not":
            return (Symbol("not", "word"), *fence("(", args[0], ")"))
    sign = _SIGNS.get(op, OPERATORS[op][0])
    return (*bracketed[0], Symbol(sign, "keyword" if sign.isalpha() else "operator"), *bracketed[1])


def _needs_brackets(parent: Expr, position: int, laid_out: Line) -> bool:
    operand = parent.args[position]
    if operand.op == "if":
        return isinstance(laid_out[0], Cases)
    if operand.op == "sum":
        return parent.op == "pow"
    if (operand.op == "div" and len(laid_out) == 1) or operand.op == parent.op == "add":
        return parent.op == "pow"
    after_a_sign = position == 1 and laid_out[0] == Symbol("−", "mark") and parent.op in ("add", "sub", "mul", "div")
    return after_a_sign or needs_brackets(parent, position) or (parent.op == "or" and operand.op == "and")


def _chosen_column(value: Expr, graph: Graph) -> Expr | None:
    """The graph spells `table[keys, column]` as a test for each column and then a fault. This is it as one cell."""
    cells = set()
    while value.op == "if" and value.args[0].op == "eq" and value.args[1].op == "lookup":
        test, lookup, value = value.args
        table, column = lookup.value
        if graph.tables[table].data.find(key_text(test.args[1]) or "") != [column]:
            return None
        cells.add(node("cell", *lookup.args, test.args[0], value=(table, table, "")))
    return cells.pop() if len(cells) == 1 and value.op == "fail" else None


def _cases(value: Expr, graph: Graph) -> Line:
    rows: list[tuple[Line, Line]] = []
    while value.op == "if" and not _chosen_column(value, graph):
        test, yes, value = value.args
        shown = fence("(", typeset(test, graph), ")") if test.op == "if" else typeset(test, graph)
        rows.append((typeset(yes, graph), (Symbol("else if" if rows else "if", "keyword"), *shown)))
    rows.append((typeset(value, graph), (Symbol("otherwise", "keyword"),)))
    return (Cases(tuple(rows)),)


def _key(value: Expr, graph: Graph) -> Line:
    return (Symbol(value.value, "word"),) if value.op == "text" else typeset(value, graph)


def _member(family: str, keys: list[Line], target: str) -> Line:
    name = (Symbol(family, "name", target),)
    return (Script(name, commas(keys), raised=False),) if keys else name


def _column(value: Expr, keys: list[Line], graph: Graph) -> Line:
    if value.op == "field":
        table, owner, header = value.value
    else:
        table = owner = value.value[0]
        header = graph.tables[table].data.columns[value.value[1]]
    name = Symbol(f"{owner}.{header}" if header else owner, "name", f"table:{table}")
    return (name, *fence("(", commas(keys), ")")) if keys else (name,)


def _sum(args: list[Line]) -> Line:
    variable, over, term, *condition = args
    sign = Script((Symbol("∑", "mark"),), (*variable, Symbol("∈", "operator"), *over), raised=False)
    only = (Symbol("if", "keyword"), *condition[0]) if condition else ()
    return (sign, *fence("(", (*term, *only), ")"))


def _call(function: str, keywords: tuple[str, ...], args: list[Line]) -> Line:
    if function in _FENCES:
        return fence(_FENCES[function][0], args[0], _FENCES[function][1])
    if function == "sqrt" and width(args[0]) <= WIDTH:
        return (Root(args[0]),)
    plain = len(args) - len(keywords)
    named = [
        (Symbol(keyword.rstrip("_"), "word"), Symbol("=", "mark"), *arg)
        for keyword, arg in zip(keywords, args[plain:], strict=True)
    ]
    target = "" if function in ELEMENTARY or function in _NAMES else f"function:{function}"
    return (Symbol(_NAMES.get(function, function), "word", target), *fence("(", commas(args[:plain] + named), ")"))
