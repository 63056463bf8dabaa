"""Terms as MathML Core."""

from collections.abc import Callable
from html import escape

from .terms import COMMA, Cases, Fenced, Fraction, Line, Root, Script, Symbol, narrowed, pieces

Linker = Callable[[str, str], str]  # (target, escaped text) to HTML
_PIECE, _COLUMN = 16, 56  # characters: of a part that wraps, and of a table's column on paper


def mathml(line: Line, link: Linker = lambda target, text: text) -> str:
    """Browsers don't break a formula, so a long one is several, which wrap like words."""
    parts = pieces(narrowed(line, _COLUMN), _PIECE)
    return "<wbr>".join(f'<math displaystyle="true">{_terms(piece, link)}</math>' for piece in parts)


def _row(line: Line, link: Linker) -> str:
    return f"<mrow>{_terms(line, link)}</mrow>"


def _terms(line: Line, link: Linker) -> str:
    written = []
    for term in line:
        match term:
            case Symbol():
                written.append(_symbol(term, link))
            case Fraction(above, below):
                written.append(f"<mfrac>{_row(above, link)}{_row(below, link)}</mfrac>")
            case Script(base, script, raised):
                tag = "msup" if raised else "msub"
                written.append(f"<{tag}>{_row(base, link)}{_row(script, link)}</{tag}>")
            case Root(inside):
                written.append(f"<msqrt>{_terms(inside, link)}</msqrt>")
            case Fenced(opening, inside, closing):
                written.append(f"<mrow><mo>{opening}</mo>{_row(inside, link)}<mo>{closing}</mo></mrow>")
            case Cases(rows):
                cells = ("".join(f"<mtd>{_terms(cell, link)}</mtd>" for cell in row) for row in rows)
                table = "".join(f"<mtr>{row}</mtr>" for row in cells)
                written.append(f"<mrow><mo>{{</mo><mtable>{table}</mtable></mrow>")
    return "".join(written)


def _symbol(symbol: Symbol, link: Linker) -> str:
    text = link(symbol.target, escape(symbol.text))
    match symbol.style:
        case "name":
            # The style sheet slants it. Left alone, a single letter would become a character that many fonts lack.
            return f'<mi mathvariant="normal">{text}</mi>'
        case "word":
            return f"<mtext>{text}</mtext>"
        case "number":
            return f"<mn>{text}</mn>"
        case "mark":
            # Between two words, a comma's own spacing would be put after them both.
            gap = '<mspace width="0.25em"></mspace>' * (symbol == COMMA)
            return f'<mo stretchy="false" lspace="0" rspace="0">{text}</mo>{gap}'
    return f'<mo lspace="0.25em" rspace="0.25em">{text}</mo>'
