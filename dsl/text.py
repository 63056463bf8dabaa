"""Turning a file's bytes into text, in whatever encoding it was saved."""

import codecs
import re

from .diagnostics import ModelError, refusal
from .source import Source, Span

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a Word, Excel or zip file",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text (RTF)",
    b"\x1f\x8b": "compressed",
}
CODE_PAGES = (*(f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 932, 949, 950)), "gbk")
ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", *CODE_PAGES, "cp437", "cp850", "latin-1", "mac-roman")
# What other alphabets look like when they are read as Western: runs of accents, signs in words, kana's first bytes.
_NOT_WESTERN = re.compile(
    r"[À-ÖØ-öø-ÿ]{4}|[^\x00-\x7f\xa0‘’“”–—]{5}|[¡-¿][À-ÖØ-öø-ÿ¡-¿]{2}|[^\W\d][³¹¿¯£¥¾][a-z]"
    r"|[\u0192\u201a].[\u0192\u201a]"
)
_SAMPLE = 200_000
_SAVE_AGAIN = "save it again as UTF-8: in Notepad, File > Save as > Encoding; in Excel, the type CSV UTF-8"


def decode(
    data: bytes, name: str, asked_at: Span, encoding: str | None = None, model: str | None = None
) -> tuple[Source, str | None]:
    """Bytes as text, and the code page if that is only the likeliest, so that letters beyond ASCII are in doubt.

    For a table, `model` is the text of the model, whose words tell code pages apart.
    """
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            help = "save it as plain text" if model is None else "save the table as .xlsx or .csv"
            raise refusal("E100", f"`{name}` is {kind}, not plain text", asked_at, help)
    encoding, likeliest = _marked(data) or encoding, None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        page = None if encoding else _code_page(data[:_SAMPLE], model)
        if not page and not encoding and model is not None and not _is_damaged_utf8(data[:_SAMPLE]):
            page = likeliest = _likeliest(data[:_SAMPLE])
        text = data.decode(page, "replace") if page else ""
        if not page or "\ufffd" in text:
            raise _undecodable(data, name, error, encoding or "utf-8", is_table=model is not None) from None
    return Source(name, text), likeliest


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd, pairs = data[0:400:2].count(0), data[1:400:2].count(0), len(data[:400]) // 2
    if max(even, odd) > pairs / 2 and min(even, odd) < pairs / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(sample: bytes, model: str | None) -> str | None:
    """The Windows code page of bytes that are not UTF-8, or None where that is in doubt."""
    if model is not None:
        known = _foreign_words(model)
        shared = {page: len(known & _foreign_words(sample.decode(page, "replace"))) for page in CODE_PAGES if known}
        if any(shared.values()):
            return max(shared, key=shared.__getitem__)
    western = sample.decode("cp1252", "replace")
    return None if _is_damaged_utf8(sample) or "\ufffd" in western or _NOT_WESTERN.search(western) else "cp1252"


def _is_damaged_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    return len(re.findall(r"[^\x00-\x7f]", text)) >= max(2 * text.count("\ufffd"), 1)


def _likeliest(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else None


def _foreign_words(text: str) -> set[str]:
    return {word for word in re.findall(r"[^\W_]{2,}", text.casefold()) if not word.isascii()}


def _undecodable(data: bytes, name: str, error: UnicodeDecodeError, encoding: str, *, is_table: bool) -> ModelError:
    at = len(Source(name, data[: error.start].decode(encoding, "replace")).text)
    source = Source(name, data[: error.start + 1000].decode(encoding, "replace"))
    help = _SAVE_AGAIN + ('; or name its code page in the table, as in encoding = "cp1251"' if is_table else "")
    message = f"`{name}` is not in the encoding {encoding.upper()}, so this character can't be read safely"
    return refusal("E100", message, Span(source, at, at + 1), help)
