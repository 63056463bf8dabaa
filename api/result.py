"""What every result can do."""

import json
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from .render.sheets import Sheet

if TYPE_CHECKING:
    import pandas


class Result(ABC):
    """Shows as tables in a terminal or a notebook, and converts to data."""

    @abstractmethod
    def sheets(self) -> list[Sheet]:
        """The tables that people read."""

    @abstractmethod
    def records(self) -> Sheet:
        """One flat table, for CSV and data frames."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_csv(self) -> str:
        return self.records().to_csv()

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        records = self.records()
        return pandas.DataFrame([list(row) for row in records.rows], columns=list(records.headers))

    def to_text(self, width: int | None = None) -> str:
        return "\n\n".join(sheet.to_text(width) for sheet in self.sheets())

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return "".join(sheet.to_html() for sheet in self.sheets())
