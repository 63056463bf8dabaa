"""Uncertain columns of tables: each cell becomes a parameter."""

from dataclasses import replace

from ...dsl import syntax
from ...dsl.diagnostics import ModelError, refusal
from ...dsl.located import Text
from ...dsl.schema.uncertainty import UncertainColumn
from ...dsl.tables.read import column_of
from ..expr import num
from ..graph import Formula, Joint, Parameter, member_name
from ..tables import Table
from .inputs import build_dist
from .resolve import Resolver


def build_columns(resolver: Resolver) -> tuple[dict[str, Parameter], dict[str, Joint]]:
    """The cells' parameters, and a group for each column. The resolver's tables then point to those parameters."""
    parameters: dict[str, Parameter] = {}
    joints: dict[str, Joint] = {}
    for table in [table for table in resolver.tables.values() if table and table.entry.uncertain]:
        uncertain: dict[tuple[int, int], str] = {}
        for header, entry in table.entry.uncertain.items():
            try:
                column = _checked(table, header, entry, {column for _, column in uncertain})
                cells = [_cell(table, row, column, entry, resolver) for row in range(len(table.data.rows))]
            except ModelError as error:
                resolver.findings.extend(error.diagnostics)
                continue
            parameters |= {cell.name: cell for cell in cells}
            uncertain |= {(row, column): cell.name for row, cell in enumerate(cells)}
            joints[cells[0].family] = Joint(
                name=cells[0].family,
                label=f"{table.label}: {table.data.columns[column]}",
                span=header.span,
                source=table.entry.source,
                kind="column",
                parameters=tuple(cell.name for cell in cells),
                written=((resolver.formula(entry.correlation),),) if entry.correlation else (),
                table=table.name,
            )
        resolver.tables[table.name] = replace(table, uncertain=uncertain)
    return parameters, joints


def _checked(table: Table, header: Text, entry: UncertainColumn, taken: set[int]) -> int:
    column = column_of(table.data, header)
    if any(key.column == column for key in table.keys):
        raise refusal("E137", f"`{header}` is a key, so it can't be uncertain", header.span, "name a column of values")
    if column in taken:
        raise refusal("E137", f"the column `{header}` is listed twice", header.span, "keep one")
    if not entry.dist and not entry.range:
        raise refusal("E137", f"nothing says how `{header}` varies", header.span, "give it a `dist` or a `range`")
    return column


def _number(table: Table, row: int, column: int) -> syntax.Number:
    return syntax.Number(table.data.rows[row][column].span, table.number(row, column))


def _cell(table: Table, row: int, column: int, entry: UncertainColumn, resolver: Resolver) -> Parameter:
    def filled(written: syntax.Node) -> syntax.Node:
        """With this row's cells in place of the names of columns."""
        match written:
            case syntax.Name(name=name) if len(found := table.data.find(name)) == 1:
                return _number(table, row, found[0])
            case syntax.Column(table=syntax.Name(name=table.name)):
                return filled(written.column)
            case syntax.Operation():
                return replace(written, operands=tuple(map(filled, written.operands)))
            case syntax.Items():
                return replace(written, items=tuple(map(filled, written.items)))
            case syntax.Call():
                keywords = tuple((key, filled(value)) for key, value in written.keywords)
                return replace(written, args=tuple(map(filled, written.args)), keywords=keywords)
        return written

    value, header = _number(table, row, column), table.data.columns[column]
    members = tuple(table.data.rows[row][key.column].text for key in table.keys) or (str(row + 1),)
    return Parameter(
        name=member_name(f"{table.name}.{header}", members),
        label=f"{table.label}: {header} ({', '.join(members)})",
        span=value.span,
        source=table.entry.source,
        family=f"{table.name}.{header}",
        members=members,
        formula=Formula(num(value.value), value.span),
        ends=tuple(resolver.formula(filled(end)) for end in entry.range or ()),
        dist=build_dist(filled(entry.dist), {}, resolver) if entry.dist else None,
        implied=True,
    )
