"""Expressions and captions as lines of type: italic symbols, with indices and powers."""

from collections.abc import Iterator, Sequence

from ...analysis.diagram.chart import Caption
from ...compiler.expr import Expr
from ...compiler.unparse import OPERATORS, needs_brackets, number_text
from .text import SIZE, Line, Run, Text, clean, wrap_runs

_SIZE = 9.0  # so that an index is still 7.5 pt
_SIGNS = {"sub": "−", "neg": "−", "mul": "×", "le": "≤", "ge": "≥", "eq": "=", "ne": "≠"}
_GREEK = dict(
    zip(["alpha", "beta", "gamma", "delta", "theta", "lambda", "mu", "rho", "sigma"], "αβγδθλμρσ", strict=True)
)


def caption_text(captions: Sequence[Caption], width: float, *, run_on: bool = False) -> Text:
    """Each caption on lines of its own, or with `run_on` one after another."""
    size = _SIZE if any(isinstance(caption.says, Expr) for caption in captions) else SIZE
    parts = []
    for caption in captions:
        says = [Run(caption.says)] if isinstance(caption.says, str) else list(typeset(caption.says))
        runs = [Run(f"{caption.whose}: "), *says] if caption.whose else says
        parts.append([Run(clean(run.text).replace("\n", " "), run.style) for run in runs])
    if run_on:
        parts = [[run for part in parts for run in (Run("; "), *part)][1:]]
    lines: list[Line] = [line for part in parts for line in wrap_runs(part, width, size)]
    return Text(tuple(lines), size)


def typeset(value: Expr) -> Iterator[Run]:
    if value.op in OPERATORS:
        yield from _operation(value)
    elif value.op in ("ref", "var"):
        yield from _symbol(value.value)
    elif value.op in ("call", "if", "list"):
        keywords = value.value[1] if value.op == "call" else ()
        names = [""] * (len(value.args) - len(keywords)) + [f"{keyword.rstrip('_')} = " for keyword in keywords]
        yield Run("[" if value.op == "list" else "if(" if value.op == "if" else f"{value.value[0]}(")
        for i, (name, arg) in enumerate(zip(names, value.args, strict=True)):
            yield from (Run(", " * bool(i) + name), *typeset(arg))
        yield Run("]" if value.op == "list" else ")")
    else:
        yield Run(number_text(value.value).replace("-", "−") if value.op == "num" else f"‘{value.value}’")


def _operation(value: Expr) -> Iterator[Run]:
    operands = [
        [Run("("), *typeset(arg), Run(")")] if needs_brackets(value, i) else list(typeset(arg))
        for i, arg in enumerate(value.args)
    ]
    sign = _SIGNS.get(value.op, OPERATORS[value.op][0])
    if len(operands) == 1:
        yield from (Run(sign + " " * sign.isalpha()), *operands[0])
    elif value.op == "pow" and all(run.style in ("", "italic") for run in operands[1]):
        yield from (*operands[0], Run("".join(run.text for run in typeset(value.args[1])), "sup"))
    else:
        yield from (*operands[0], Run(f"\u00a0{sign} "), *operands[1])


def _symbol(name: str) -> Iterator[Run]:
    """`p_grow[II]` is p with the index "grow,II". A name that begins with a whole word is left whole."""
    family, _, members = name.removesuffix("]").partition("[")
    head, *indices = family.split("_")
    if not head or not all(indices) or (len(head) > 2 and head not in _GREEK):
        head, indices = family, []
    yield Run(_GREEK.get(head, head), "italic")
    if index := ",".join([*indices, *filter(None, members.split(", "))]):
        yield Run(index, "sub")
