"""Fonts for the scripts that matplotlib's own lacks, such as Chinese."""

import logging
from contextlib import suppress
from functools import cache

from matplotlib.font_manager import fontManager, get_font


@cache
def _letters(path: str) -> frozenset[str]:
    with suppress(OSError, RuntimeError):  # a font that has gone or is broken since matplotlib listed it
        return frozenset(map(chr, get_font(path).get_charmap()))
    return frozenset()


def _not_of_weight(record: logging.LogRecord) -> bool:
    return "font weight" not in record.getMessage()


def fallbacks(text: str) -> list[str]:
    """Installed families that between them have what letters of the text they can."""
    missing = {x for x in text if not x.isascii() and x.isprintable()} - _letters(fontManager.findfont("DejaVu Sans"))
    # "Last Resort" has a box for every letter.
    plain = [x for x in fontManager.ttflist if (x.style, x.weight) == ("normal", 400) and "Last Resort" not in x.name]
    plain.sort(key=lambda x: ("Sans" not in x.name or "Mono" in x.name, x.name, x.fname))
    found: list[str] = []
    if missing:  # such fonts seldom have a bold, and matplotlib would say so
        logging.getLogger("matplotlib.font_manager").addFilter(_not_of_weight)
    while missing and plain:
        best = max(plain, key=lambda font: len(missing & _letters(font.fname)))
        if missing.isdisjoint(_letters(best.fname)):
            break
        found.append(best.name)
        missing -= _letters(best.fname)
    return found
