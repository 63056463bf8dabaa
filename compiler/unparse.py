"""An expression of the graph as text that an author could have written."""

from decimal import Decimal
from fractions import Fraction

from .expr import Expr
from .graph import Graph

# Each operator's sign, and how tightly it binds.
OPERATORS = {
    "or": ("or", 1),
    "and": ("and", 2),
    "not": ("not", 3),
    **{op: (sign, 4) for op, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items()},
    "in": ("in", 4),
    "add": ("+", 5),
    "sub": ("-", 5),
    "mul": ("*", 6),
    "div": ("/", 6),
    "neg": ("-", 7),
    "pow": ("^", 8),
}
ATOM = 9


def binding(value: Expr) -> int:
    """How tightly an expression holds together. A negative number binds like a minus sign."""
    if value.op == "num" and value.value < 0:
        return OPERATORS["neg"][1]
    return OPERATORS[value.op][1] if value.op in OPERATORS else ATOM


def needs_brackets(parent: Expr, position: int) -> bool:
    """Whether an operator's operand must be bracketed."""
    own, level = binding(parent.args[position]), binding(parent)
    chains = level != OPERATORS["eq"][1] and parent.op not in ("pow", "neg") and position == 0
    return own < level or (own == level and not chains)


def number_text(value: Fraction | float) -> str:
    """A written decimal comes back digit for digit."""
    if isinstance(value, float):
        return f"{value:.15g}"
    exact = Decimal(value.numerator) / Decimal(value.denominator)
    return f"{exact:f}" if -9 < exact.adjusted() < 15 else f"{exact.normalize():e}"


def unparse(value: Expr, graph: Graph) -> str:
    args = [unparse(arg, graph) for arg in value.args]
    if value.op in OPERATORS:
        sign = OPERATORS[value.op][0]
        args = [f"({arg})" if needs_brackets(value, i) else arg for i, arg in enumerate(args)]
        return f" {sign} ".join(args) if len(args) == 2 else sign + " " * (sign == "not") + args[0]
    match value.op:
        case "num":
            return number_text(value.value)
        case "text":
            return repr(value.value)
        case "list" | "index":
            return f"{value.value or ''}[{', '.join(args)}]"
        case "lookup" | "column":
            table, column = value.value
            name = f"{table}.{graph.tables[table].data.columns[column]}"
            return name if value.op == "column" else f"{name}({', '.join(args)})"
        case "call":
            function, keywords = value.value
            prefixes = [""] * (len(args) - len(keywords)) + [f"{keyword.rstrip('_')}=" for keyword in keywords]
            return f"{function}({', '.join(map(str.__add__, prefixes, args))})"
        case "if":
            return f"if({', '.join(args)})"
        case "ref" | "var":
            return str(value.value)
    return "undefined"
