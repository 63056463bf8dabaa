"""Reading `[joint]` groups. Their numbers are settled once the graph stands."""

from collections.abc import Mapping
from dataclasses import replace

from ...dsl import syntax
from ...dsl.diagnostics import ModelError, listed, refusal, suggest
from ...dsl.located import Text
from ...dsl.schema.document import Document
from ...dsl.schema.uncertainty import Joint as JointEntry
from ...dsl.source import Span
from ...dsl.tables.data import plain_header
from ...dsl.tables.read import column_of
from ..expr import ONE, node, num
from ..graph import Formula, Joint, Parameter
from ..tables import Table
from .families import Bindings, Member
from .merge import Merged, merge
from .resolve import Resolver

_KINDS = ("dirichlet", "correlation", "covariance", "cholesky", "draws")
Matrix = tuple[tuple[Formula, ...], ...]


def build_joints(document: Document, parameters: dict[str, Parameter], resolver: Resolver) -> dict[str, Joint]:
    """The `rest` of a Dirichlet group is added to `parameters`."""
    joints: dict[str, Joint] = {}
    taken: dict[str, str] = {}
    for name, merged in merge(document.joint, resolver.sets).items():
        try:
            joint = _Reader(merged, parameters, resolver).joint()
            for member in joint.parameters:
                if member in taken:
                    where = "twice in this group" if taken[member] == name else f"in `{taken[member]}` too"
                    raise refusal("E133", f"`{member}` is {where}", merged.span, "a parameter is drawn in one place")
                taken[member] = name
            joints[name] = joint
        except ModelError as error:
            resolver.findings.extend(error.diagnostics)
    return joints


class _Reader:
    def __init__(self, merged: Merged[JointEntry], parameters: dict[str, Parameter], resolver: Resolver) -> None:
        self.merged, self.parameters, self.resolver = merged, parameters, resolver
        self.item = merged.item()

    def _given(self, key: str) -> bool:
        return self.merged.last(key)[0].has(key)

    def joint(self) -> Joint:
        kinds, span = [kind for kind in _KINDS if self._given(kind)], self.merged.span
        if len(kinds) != 1 or "." in self.merged.headers[0][1].family:
            fault = "has a full stop in its name" if len(kinds) == 1 else f"needs exactly one of {listed(_KINDS)}"
            raise refusal("E133", f"the group `{self.item['name']}` {fault}", span)
        kind = kinds[0]
        entry = self.merged.last(kind)[0]
        for key, fits in (
            ("parameters", kind != "dirichlet"),
            ("columns", kind == "draws"),
            ("shuffle", kind == "draws"),
        ):
            if self._given(key) and not fits:
                raise refusal("E133", f"`{key}` doesn't go with `{kind}`", entry.key_span(key), "remove it")
        if entry.dirichlet is not None:
            return self._dirichlet(entry.dirichlet)
        keys, bound = self.merged.last("parameters")[0].parameters or [], self.merged.bindings("parameters")
        names = tuple(member.name for key in keys for member in self._members(key, bound))
        if len(names) < (1 if entry.draws else 2):
            raise refusal("E133", "the group has too few members", span, 'list them, as in parameters = ["a", "b"]')
        if entry.draws is not None:
            return self._draws(entry.draws, names)
        written = self._matrix(getattr(entry, kind), names, self.merged.bindings(kind))
        made = Joint(**self.item, kind="correlated", parameters=names, written=written)
        return made if kind == "correlation" else replace(made, kind="regression", factored=kind == "cholesky")

    def _members(self, key: Text, bound: Bindings) -> list[Member]:
        members = list(self.resolver.sets.expand(key, bound))
        for name in (member.name for member in members if member.name not in self.parameters):
            help = suggest(name, self.parameters, "declare it under [parameters]")
            if name in self.resolver.families:
                help = f'name its set too, as in "{name}[...]"'
            raise refusal("E110", f"there is no parameter `{name}`", key.span, help)
        return members

    def _dirichlet(self, entries: Mapping[Text, syntax.Node]) -> Joint:
        bound, counts = self.merged.bindings("dirichlet"), []
        for key, count in entries.items():
            for member in self._members(key, bound) if key != "rest" else ():
                counts.append((member.name, self.resolver.formula(count, member.bindings)))
        for key, count in entries.items():
            if key == "rest":
                counts.append((self._rest([name for name, _ in counts], key.span), self.resolver.formula(count, bound)))
        if len(counts) < 2:
            help = "add the other shares, or `rest = ` with the count of all that is left"
            raise refusal("E133", "a Dirichlet group needs two shares or more", self.merged.span, help)
        names, written = zip(*counts, strict=True)
        return Joint(**self.item, kind="dirichlet", parameters=names, written=(written,))

    def _rest(self, others: list[str], span: Span) -> str:
        left = ONE
        for other in others:
            left = node("sub", left, self.parameters[other].formula.expr)
        name, label = f"{self.item['name']}.rest", f"{self.item['label']}: the rest"
        self.parameters[name] = Parameter(
            name=name, label=label, span=span, source=self.item["source"], formula=Formula(left, span), implied=True
        )
        return name

    def _table(self, name: str, span: Span) -> Table:
        if name not in self.resolver.tables:
            help = suggest(name, self.resolver.tables, 'add [tables.NAME] with file = "...", and give its NAME here')
            raise refusal("E110", f"there is no table `{name}`", span, help)
        table = self.resolver.tables[name]
        if table is None:
            raise ModelError([])  # its own fault has been reported
        return table

    def _draws(self, name: Text, members: tuple[str, ...]) -> Joint:
        table, entry = self._table(name, name.span), self.merged.last("columns")[0]
        headers = entry.columns or [Text.at(member, name.span) for member in members]
        if len(headers) != len(members):
            message = f"there are {len(headers)} column(s) for {len(members)} parameter(s)"
            raise refusal("E133", message, entry.value_span("columns"), "give one for each, in the same order")
        columns = tuple(column_of(table.data, header) for header in headers)
        shuffle = self.merged.last("shuffle")[0].shuffle
        return Joint(**self.item, kind="draws", parameters=members, table=table.name, columns=columns, shuffle=shuffle)

    def _matrix(self, written: syntax.Node, names: tuple[str, ...], bound: Bindings) -> Matrix:
        """Rows as written, whole or up to the diagonal. One number alone is one row of one."""
        if isinstance(written, syntax.Name) and written.name in self.resolver.tables:
            self.item["table"] = written.name
            rows = _from_table(self._table(written.name, written.span), names, written.span)
        elif isinstance(written, syntax.Items):
            listed_rows = [row.items if isinstance(row, syntax.Items) else () for row in written.items]
            rows = tuple(tuple(self.resolver.formula(cell, bound) for cell in row) for row in listed_rows)
        elif self._given("correlation"):
            return ((self.resolver.formula(written, bound),),)
        else:
            rows = ()
        size = len(names)
        if [len(row) for row in rows] not in ([size] * size, list(range(1, size + 1))):
            help = f"write {size} rows, whole or up to the diagonal, as in [[0.04], [0.01, 0.09]], or name a table"
            raise refusal("E135", f"{size} parameters need a matrix of {size} rows and columns", written.span, help)
        return rows


def _from_table(table: Table, names: tuple[str, ...], span: Span) -> Matrix:
    """A first column of names is passed over. Where the table names the members, it must do so in their order."""
    data, first = table.data, 1 if len(table.data.columns) == len(names) + 1 else 0
    wanted = [plain_header(name) for name in names]
    for labels in (data.columns[first:], [row[0].text for row in data.rows] if first else []):
        for i, label in enumerate(labels):
            if plain_header(label) in wanted and wanted[i : i + 1] != [plain_header(label)]:
                message = f"table `{table.name}` has `{label}` in another place than `parameters` has"
                raise refusal("E135", message, span, "list the parameters in the table's order")

    def number(row: int, column: int) -> Formula:
        return Formula(num(table.number(row, column)), data.rows[row][column].span)

    rows = [row[first:] for row in data.rows]
    if not any(cell.text for i, row in enumerate(rows) for cell in row[i + 1 :]):
        rows = [row[: i + 1] for i, row in enumerate(rows)]
    return tuple(tuple(number(i, first + j) for j in range(len(row))) for i, row in enumerate(rows))
