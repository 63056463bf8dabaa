"""Terms as Office Math, the equations of a Word file."""

from html import escape

from .terms import COMMA, Cases, Fenced, Fraction, Line, Root, Script, Symbol

_NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
_NOTHING = (Symbol("\u200b", "word"),)


def omml(line: Line) -> str:
    """One `m:oMath` element."""
    return f"<m:oMath {_NAMESPACES}>{_terms(line)}</m:oMath>"


def _part(tag: str, line: Line) -> str:
    return f"<m:{tag}>{_terms(line or _NOTHING)}</m:{tag}>"


def _fenced(opening: str, inside: str, closing: str) -> str:
    return f'<m:d><m:dPr><m:begChr m:val="{opening}"/><m:endChr m:val="{closing}"/></m:dPr><m:e>{inside}</m:e></m:d>'


def _terms(line: Line) -> str:
    written = []
    for term in line:
        match term:
            case Symbol():
                written.append(_run(term))
            case Fraction(above, below):
                written.append(f"<m:f>{_part('num', above)}{_part('den', below)}</m:f>")
            case Script(base, script, raised):
                tag, part = ("sSup", "sup") if raised else ("sSub", "sub")
                written.append(f"<m:{tag}>{_part('e', base)}{_part(part, script)}</m:{tag}>")
            case Root(inside):
                written.append(f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>{_part("e", inside)}</m:rad>')
            case Fenced(opening, inside, closing):
                written.append(_fenced(opening, _terms(inside), closing))
            case Cases(rows):
                columns = f'<m:mc><m:mcPr><m:count m:val="{len(rows[0])}"/><m:mcJc m:val="left"/></m:mcPr></m:mc>'
                body = "".join(f"<m:mr>{''.join(_part('e', cell) for cell in row)}</m:mr>" for row in rows)
                written.append(_fenced("{", f"<m:m><m:mPr><m:mcs>{columns}</m:mcs></m:mPr>{body}</m:m>", ""))
    return "".join(written)


def _run(symbol: Symbol) -> str:
    """Every run is normal text: LibreOffice would read an underscore or a lone bracket as a command."""
    spaced = symbol.style in ("operator", "keyword")
    text = f" {symbol.text} " if spaced else ", " if symbol == COMMA else symbol.text.replace('"', "”")
    font = '<w:rFonts w:ascii="Cambria" w:hAnsi="Cambria"/>' + "<w:i/>" * (symbol.style == "name")
    return f'<m:r><m:rPr><m:nor/></m:rPr><w:rPr>{font}</w:rPr><m:t xml:space="preserve">{escape(text)}</m:t></m:r>'
