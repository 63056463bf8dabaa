"""Opening a model up: each number that a reviewer may change becomes a parameter of its own, with a cell."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ...analysis.review.alter import written_in
from ...compiler.case import Case
from ...compiler.conditions import Analysed
from ...compiler.expr import CLOCK, DRAW, Expr, node, parameters_in, walk
from ...compiler.graph import Definition, Formula, Item, Option, Parameter
from ...compiler.tables import Table, member_value

_FOLLOWS_OTHERS = ("ref", "index", "var", "lookup", "column", "text")


@dataclass(frozen=True)
class Input:
    """`key` is the parameter that stands for it, and `name` what the model calls it."""

    key: str
    name: str
    section: str
    item: Item
    value: float
    written: str
    owner: str = ""  # the strategy, subgroup or scenario that sets it


class Opened:
    """`case` means what the given one means. `fixed` says why an input can't be live."""

    def __init__(self, given: Case, *, live_tunnels: bool = True) -> None:
        graph = given.graph
        self.inputs: dict[str, Input] = {}
        self.table_cells: dict[str, tuple[str, int, int]] = {}
        self._parameters: dict[str, Parameter] = {}
        self._lowering = given.lowering()
        for name, item in graph.parameters.items():
            self._declare(name, item, "Parameters")
        definitions = {n: item for n, item in graph.definitions.items() if not self._declare(n, item, "Definitions")}
        overrides = self._open_option(Option(name="set", label="--set", span=graph.cycles.span, set=given.overrides))
        opened = replace(
            graph,
            definitions=definitions,
            start_age=self._setting(graph.start_age, "start_age", "Age at the start"),
            cohort=self._setting(graph.cohort, "cohort", "People in the cohort"),
            wtp=self._setting(graph.wtp, "wtp", "Willingness to pay"),
            outcomes={
                name: replace(
                    item, discount=self._setting(item.discount, f"discount_{name}", f"Discount rate: {item.label}")
                )
                for name, item in graph.outcomes.items()
            },
            strategies={name: self._open_option(item, "Strategy") for name, item in graph.strategies.items()},
            subgroups={name: self._open_option(item, "Subgroup") for name, item in graph.subgroups.items()},
            scenarios={n: self._open_option(s, "Scenario") for n, s in graph.scenarios.items() if n == given.scenario},
            pooling=graph.pooling
            and replace(
                graph.pooling,
                arrows=tuple(
                    replace(a, p=self._setting(a.p, f"weight_{a.to}", f"Weight: {graph.subgroups[a.to or ''].label}"))
                    for a in graph.pooling.arrows
                ),
            ),
            tables={name: self._open_table(table) for name, table in graph.tables.items()},
            parameters=self._parameters,
        )
        self.case = Case(opened, given.scenario, overrides.set, checked=False)
        self.graph = opened
        self.fixed: dict[str, str] = {}
        self._written = written_in((opened, overrides.set))
        while found := list(self._used_as_keys()):  # one key may hide another
            self.fixed |= dict.fromkeys(found, "it chooses a member of a family, or a row by its name")
        horizons = (lower(opened.cycles.expr) for lower in self._lowerers())
        self.fixed |= dict.fromkeys(parameters_in(horizons), "it decides the number of cycles")
        if not live_tunnels:
            reason = "it decides the length of a tunnel, and tunnels of every length would make the workbook too large"
            self.fixed |= dict.fromkeys(self._timing_tunnels(), reason)

    @property
    def live(self) -> frozenset[str]:
        return frozenset({*self.inputs, *self.table_cells} - self.fixed.keys())

    @cached_property
    def variants(self) -> list[Analysed]:
        """With tunnels long enough for any value of the live inputs."""
        return self.case.analysed(self.live)

    def _declare(self, name: str, item: Definition, section: str) -> bool:
        """Whether a parameter or definition is an input, or a list of them."""
        formula = self._open(item.formula, name, name, section, item)
        kept = item if isinstance(item, Parameter) else Parameter(**vars(item))
        if name in self.inputs:
            self._parameters[name] = replace(kept, base=self.inputs[name].value)
        elif kept is item or formula is not item.formula:
            self._parameters[name] = replace(kept, formula=formula, base=None)
        return name in self._parameters

    def _open(self, formula: Formula, key: str, name: str, section: str, item: Item, owner: str = "") -> Formula:
        """A formula that reads inputs where this one was a number or a list of numbers."""
        written = formula.expr
        if written.op == "list" and written.args and all(map(self._is_number, written.args)):
            members = [
                self._open(Formula(x, formula.span), f"{key} #{i}", f"{name} #{i}", section, item, owner).expr
                for i, x in enumerate(written.args, 1)
            ]
            return Formula(node("list", *members), formula.span)
        if not self._is_number(written):
            return formula
        value = float(self._lowering.lower(formula).value)
        self.inputs[key] = Input(key, name, section, item, value, formula.span.text * (written.op != "num"), owner)
        self._parameters[key] = Parameter(name=key, label=item.label, span=item.span, formula=formula, base=value)
        return Formula(node("ref", value=key), formula.span)

    def _is_number(self, written: Expr) -> bool:
        if any(p.op in _FOLLOWS_OTHERS or (p.op == "call" and p.value[0] == "every") for p in walk([written])):
            return False
        value = self._lowering.lower(Formula(written, self._lowering.graph.cycles.span))
        return value.op == "num" and abs(value.value) < 1e300

    def _setting(self, formula: Formula | None, name: str, label: str) -> Formula | None:
        if formula is None:
            return None
        return self._open(formula, f"[model] {name}", name, "Settings", Item(name=name, label=label, span=formula.span))

    def _open_option(self, option: Option, kind: str = "") -> Option:
        section, graph = f"{kind}: {option.label}" if kind else "Set for this export", self._lowering.graph
        opened = {
            name: self._open(
                formula,
                f"{name} in {kind} {option.name}",
                name,
                section,
                replace(graph.named(name), source=option.source, description=""),
                option.name,
            )
            for name, formula in option.set.items()
        }
        return replace(option, set=opened)

    def _open_table(self, table: Table) -> Table:
        keys, cells = {key.column for key in table.keys}, dict(table.uncertain)
        for row, line in enumerate(table.data.rows):
            for column, cell in enumerate(line):
                if column not in keys and cell.number is not None and (row, column) not in cells:
                    key = cells[row, column] = f"[tables.{table.name}] {row}, {column}"
                    formula = Formula(node("num", value=cell.number), cell.span)
                    self.table_cells[key] = table.name, row, column
                    self._parameters[key] = Parameter(
                        name=key, label=key, span=cell.span, formula=formula, base=float(cell.number)
                    )
        return replace(table, uncertain=cells)

    def _used_as_keys(self) -> Iterator[str]:
        """Which member or which named row is read is settled when the formulas are written."""
        keys: list[Expr] = []
        pairs: list[tuple[Expr, ...]] = []
        named = (*self.graph.parameters.values(), *self.graph.definitions.values())
        for part in self._written:
            if part.op == "index":
                family = [item.members for item in named if item.family == part.value]
                worded = [any(member_value(word).op != "num" for word in words) for words in zip(*family, strict=True)]
                keys += [arg for arg, by_name in zip(part.args, worded, strict=False) if by_name]
            elif part.op == "lookup":
                table = self.graph.tables[part.value[0]]
                keys += [arg for key, arg in zip(table.keys, part.args, strict=False) if key.match == "text"]
            elif part.op in ("eq", "ne", "in"):
                pairs.append(part.args)
        for lower in self._lowerers() if keys or pairs else ():
            yield from parameters_in(map(lower, keys))
            for pair in pairs:
                sides = list(map(lower, pair))
                if any(part.op == "text" for part in walk(sides, lambda part: part.op == "list")):
                    yield from parameters_in(sides)

    def _lowerers(self) -> Iterator[Callable[[Expr], Expr]]:
        """For each variant, what lowers an expression with the live inputs left free."""
        live, span = self.live, self.graph.cycles.span
        for subgroup in self.case.subgroups:
            for strategy in self.graph.strategies:
                lower = self.case.lowering(strategy, subgroup, live).lower
                yield partial(lambda lower, written: lower(Formula(written, span)), lower)

    def _timing_tunnels(self) -> list[str]:
        values = [lower(written) for lower in self._lowerers() for written in self._written]
        tests = [
            part.args[0] if part.op == "pick" else part
            for part in walk(values, lambda part: bool(part.varies & DRAW))
            if part.op in ("lt", "le", "eq", "min", "max", "pick")
        ]
        return parameters_in(test for test in tests if test.varies & CLOCK)
