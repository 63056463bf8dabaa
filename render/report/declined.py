"""Saying plainly what could not be run or drawn."""

from .document import Block, Chooser, Figure, Listing, Paragraph, Picture, quoted, strong
from .evidence import Declined
from .wording import sentence, series


def declined(analysis: str, why: Declined) -> list[Block]:
    if why.failed:
        return [Paragraph(strong(f"{analysis} could not be run:")), Listing([quoted(sentence(r)) for r in why.reasons])]
    return [Paragraph(f"{analysis} was not run: {series(why.reasons)}.")]


def drawn(caption: str, picture: Picture | Declined, choices: Chooser | None = None) -> list[Block]:
    if isinstance(picture, Declined):
        return [
            Paragraph([f"The figure “{caption}” could not be drawn: ", quoted(series(picture.reasons)), "."], "note")
        ]
    return [Figure(caption, picture, choices)]
