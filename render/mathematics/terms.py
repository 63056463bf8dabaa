"""The layout of a formula, in no particular format."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

Style = Literal["name", "word", "number", "operator", "keyword", "mark"]


@dataclass(frozen=True)
class Symbol:
    """Names are italic and all else upright. Operators and keywords have space around them, and marks have none."""

    text: str
    style: Style
    target: str = ""  # the key of its definition in a document


@dataclass(frozen=True)
class Fraction:
    above: "Line"
    below: "Line"


@dataclass(frozen=True)
class Script:
    base: "Line"
    script: "Line"
    raised: bool


@dataclass(frozen=True)
class Root:
    inside: "Line"


@dataclass(frozen=True)
class Fenced:
    """Brackets that grow with what they hold."""

    opening: str
    inside: "Line"
    closing: str


@dataclass(frozen=True)
class Cases:
    """Rows of equal length, behind one brace."""

    rows: tuple[tuple["Line", ...], ...]


Term: TypeAlias = Symbol | Fraction | Script | Root | Fenced | Cases
Line: TypeAlias = tuple[Term, ...]

COMMA = Symbol(",", "mark")
_INDENT = Symbol("\u2003", "word")
WIDTH = 40  # characters of a fraction, a root or a list, beyond which it is set in line


def width(line: Line) -> float:
    """Roughly, in characters."""
    return sum(map(_width, line))


def _width(term: Term) -> float:
    match term:
        case Symbol(text, style):
            return len(text) + (style in ("operator", "keyword") or term == COMMA)
        case Fraction(above, below):
            return max(width(above), width(below)) + 1
        case Script(base, script):
            return width(base) + 0.75 * width(script)
        case Root(inside) | Fenced(inside=inside):
            return width(inside) + 2
        case Cases(rows):
            return sum(max(map(width, column)) + 2 for column in zip(*rows, strict=True))


def fence(opening: str, inside: Line, closing: str) -> Line:
    """Plain brackets where they will do, since a line can't break inside those that grow."""
    if any(isinstance(term, Fraction | Cases) or (isinstance(term, Fenced) and term.opening != "{") for term in inside):
        return (Fenced(opening, inside, closing),)
    return (Symbol(opening, "mark"), *inside, Symbol(closing, "mark"))


def narrowed(line: Line, limit: float) -> Line:
    """With what is too wide to fit and can't be broken laid out so that it fits, or can be."""
    terms: list[Term] = []
    for term in line:
        if isinstance(term, Cases) and _width(term) > limit:
            # Each condition heads its value.
            rows: list[Line] = []
            for amount, condition in term.rows:
                rows += pieces((*narrowed(condition, limit - 3), Symbol(":", "mark")), limit - 3)
                rows += [(_INDENT, *piece) for piece in pieces(narrowed(amount, limit - 5), limit - 5)]
            terms.append(Cases(tuple((row,) for row in rows)))
        elif isinstance(term, Fenced) and _width(term) > limit:
            inside = narrowed(term.inside, limit - 2)
            plain = (Symbol(term.opening, "mark"), *inside, Symbol(term.closing, "mark"))
            terms += [Fenced(term.opening, inside, term.closing)] if len(inside) == 1 else plain
        else:
            terms.append(term)
    return tuple(terms)


def commas(lines: Iterable[Line]) -> Line:
    return tuple(term for line in lines for term in (COMMA, *line))[1:]


def pieces(line: Line, limit: float) -> list[Line]:
    """A line cut after operators and commas, into parts that are no wider than `limit` where they can be."""
    words: list[Line] = [()]
    for term in line:
        words[-1] += (term,)
        if term == COMMA or (isinstance(term, Symbol) and term.style == "operator"):
            words.append(())
    cut = words[:1]
    for word in filter(None, words[1:]):
        if width(cut[-1]) + width(word) > limit:
            cut.append(word)
        else:
            cut[-1] += word
    return cut
