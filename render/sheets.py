"""A table of results, for the terminal, CSV and HTML. Users' text stays text in each."""

import csv
import html
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..dsl.diagnostics import printable
from .rounding import show_column

Value = str | float | int | None


class Shown(str):
    """A number that is rounded already."""


@dataclass(frozen=True)
class Sheet:
    """Numbers are kept whole, and rounded by column only when shown."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Value]]
    notes: Sequence[str] = ()

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], int | float | Shown) for row in self.rows)

    def shown(self) -> list[list[str]]:
        """The cells as text for people to read."""
        columns = [show_column(column) for column in zip(*self.rows, strict=True)]
        return [list(row) for row in zip(*columns, strict=True)]

    def to_text(self, width: int | None = None) -> str:
        """Plain text. Columns that don't fit `width` continue below, so no number is ever cut."""
        from rich import box
        from rich.cells import cell_len
        from rich.console import Console
        from rich.table import Table
        from rich.text import Text

        rows = [[printable(cell) for cell in row] for row in self.shown()]
        headers = [printable(header) for header in self.headers]
        unbroken = [[*header.split(), header[:12], *(row[i] for row in rows)] for i, header in enumerate(headers)]
        widths = [min(max(map(cell_len, texts)), 60) for texts in unbroken]
        console = Console(file=(out := io.StringIO()), width=10_000, color_system=None)
        for columns in _fitting(widths, width or 10_000):
            table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0))
            for i in columns:
                table.add_column(
                    Text(headers[i]),
                    justify="right" if self.is_numeric(i) else "left",
                    width=widths[i],
                    overflow="fold",
                )
            for row in rows:
                table.add_row(*(Text(row[i]) for i in columns))
            console.print(table)
            console.print()
        body = "\n".join(line.rstrip() for line in out.getvalue().rstrip().splitlines())
        return "\n\n".join(filter(None, [printable(self.title), body, printable("\n".join(self.notes))]))

    def to_html(self) -> str:
        def cells(tag: str, texts: Iterable[str]) -> str:
            aligned = ["right" if self.is_numeric(i) else "left" for i in range(len(self.headers))]
            made = (
                f'<{tag} style="text-align:{a}">{html.escape(t)}</{tag}>' for a, t in zip(aligned, texts, strict=True)
            )
            return f"<tr>{''.join(made)}</tr>"

        body = "".join(cells("td", row) for row in self.shown())
        notes = "".join(f"<p><small>{html.escape(note)}</small></p>" for note in self.notes)
        head = f"<caption>{html.escape(self.title)}</caption><thead>{cells('th', self.headers)}</thead>"
        return f"<table>{head}<tbody>{body}</tbody></table>{notes}"

    def to_csv(self) -> str:
        """Numbers in full. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
        out = io.StringIO()
        rows = ([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in (self.headers, *self.rows))
        csv.writer(out, lineterminator="\n").writerows(rows)
        return out.getvalue()


def inert(text: str) -> str:
    text = printable(text.replace("\r", " "))
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith("\t") else text


def _fitting(widths: Sequence[int], limit: int) -> list[list[int]]:
    """Groups of columns that fit, each led by the first."""
    groups = [[0]]
    for i in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[j] + 2 for j in (*groups[-1], i)) > limit + 2:
            groups.append([0])
        groups[-1].append(i)
    return groups
