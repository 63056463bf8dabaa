"""Writing the report's file, and for Markdown the pictures beside it."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .core import Core
from .dsl.diagnostics import UsageError
from .files import suffix_of, write_whole
from .render.report.assemble import assemble
from .render.report.evidence import Evidence

FORMATS = ("html", "docx", "md")


def write_report(model: Core, evidence: Evidence, path: Path) -> Path:
    document = assemble(model.case, model.compiled.resolver, evidence)
    match suffix_of(path, FORMATS):
        case "html":
            from .render.report.writers.html import write_html

            return write_whole(path, write_html(document))
        case "docx":
            from .render.report.writers.word import write_word

            return write_whole(path, write_word(document))
    from .render.report.writers.markdown import write_markdown

    folder = path.with_name(f"{path.stem}_figures")
    text, pictures = write_markdown(document, folder.name)
    return _write_with_pictures(path, text, folder, pictures)


def _write_with_pictures(path: Path, text: str, folder: Path, pictures: Mapping[str, bytes]) -> Path:
    """The text goes last, so it never names a picture that isn't there. A failure takes back what was added."""
    added: list[Path] = []
    try:
        if not folder.is_dir():
            try:
                folder.mkdir()
            except OSError as error:
                raise UsageError(f"the folder `{folder}` can't be made for the figures: {error.strerror}") from None
            added.append(folder)
        for name, data in pictures.items():
            added += [folder / name] * (not (folder / name).exists())
            write_whole(folder / name, data)
        write_whole(path, text)
        added = []
    finally:
        for made in reversed(added):
            with suppress(OSError):
                made.rmdir() if made == folder else made.unlink()
    return path
