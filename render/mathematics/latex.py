"""Terms as LaTeX, in the subset that KaTeX, MathJax and pandoc share, and safe inside a Markdown table."""

import re

from .terms import Cases, Fenced, Fraction, Line, Root, Script, Symbol

_SIGNS = {
    "−": "-",
    "×": r"\times",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "∈": r"\in",
    "<": r"\lt",
    ">": r"\gt",
    "{": r"\lbrace",
    "}": r"\rbrace",
    "|": r"\vert",
    "∑": r"\sum\nolimits",
    "Φ": r"\Phi",
    "\u2003": r"\quad",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
}
# What means something to TeX or Markdown is written outside \text, where all three readers agree on its spelling.
_SPECIAL = {
    **{character: _SIGNS[character] for character in "<>{}|"},
    **{character: f"\\{character}" for character in "_%&#$"},
    "\\": r"\backslash",
    "^": r"\wedge",
    "~": r"\sim",
    "`": r"\prime",
    "′": r"\prime",
    "*": r"\ast",
    "[": r"\lbrack",
    "]": r"\rbrack",
}
_PARTS = re.compile(f"([{re.escape(''.join(_SPECIAL))}])")


def latex(line: Line) -> str:
    written = []
    for term in line:
        match term:
            case Symbol():
                written.append(_symbol(term))
            case Fraction(above, below):
                written.append(rf"\dfrac{{{latex(above)}}}{{{latex(below)}}}")
            case Script(base, script, raised):
                written.append(f"{{{latex(base)}}}{'^' if raised else '_'}{{{latex(script)}}}")
            case Root(inside):
                written.append(rf"\sqrt{{{latex(inside)}}}")
            case Fenced(opening, inside, closing):
                left, right = (_SIGNS.get(bracket, bracket) for bracket in (opening, closing))
                written.append(rf"\left{left} {latex(inside)} \right{right}")
            case Cases(rows):
                body = r" \\ ".join(" & ".join(map(latex, row)) for row in rows)
                written.append(rf"\begin{{cases}} {body} \end{{cases}}")
    return " ".join(written)


def _symbol(symbol: Symbol) -> str:
    text = symbol.text
    if symbol.style in ("operator", "mark") or text in _SIGNS:
        return _SIGNS.get(text, text)
    if symbol.style == "number" and "e" not in text:
        return text
    if symbol.style == "keyword":
        return rf"\text{{ {text} }}"
    font = r"\textit" if symbol.style == "name" else r"\text"
    parts = filter(None, _PARTS.split(" ".join(text.split())))
    return "".join(f"{{{_SPECIAL[part]}}}" if part in _SPECIAL else f"{font}{{{part}}}" for part in parts)
