"""Writing one pass as Python statements."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count, takewhile

from ..expr import CYCLE, DRAW, ONE, ZERO, Expr, node, total
from ..graph import STAY
from ..logic import product
from .names import comment
from .plan import Count, Pass, Phase, Target
from .schedule import Schedule
from .terms import Factoriser, sum_without

_MANY_STATES = 30  # beyond this, spent arrays are dropped at once to keep the rest in the cache


@dataclass(frozen=True)
class Statement:
    """`form` has a `{}` for each value. With `owns`, the target must not share its array with another variable."""

    form: str
    values: tuple[Expr, ...] = ()
    note: str = ""
    owns: bool = False


@dataclass(frozen=True)
class Section:
    title: str
    statements: list[Statement]
    when: Expr = ONE


# What to do first, the flows by destination, and what to do last.
_Row = tuple[list[Statement], dict[str, Expr], list[Statement]]


class PassWriter:
    """`variables` names each state's variable."""

    def __init__(
        self, one: Pass, variables: Mapping[str, str], schedule: Schedule, spares: dict[str, str], *, traced: bool
    ) -> None:
        self.one, self.variables, self.schedule, self.traced = one, variables, schedule, traced
        self.tunnels = [name for name, positions in one.positions.items() if positions > 1]
        self.tallies: list[tuple[str, Count, str]] = []
        self.factoriser = Factoriser(one.cycles)
        self._versions = count()
        self._spares = spares
        self.boundary = self._boundary()
        self.cycle = [section for section in self._cycle() if section.statements]

    @property
    def loop_values(self) -> list[Expr]:
        sections = (*self.boundary, *self.cycle)
        return [value for section in sections for statement in section.statements for value in statement.values]

    def write(self, cohorts: Mapping[int, Expr]) -> list[str]:
        """The statements of the pass, which end by filling in `totals`."""
        one, schedule = self.one, self.schedule
        worth = [value for _, tally, _ in self.tallies for value in tally.worth.values()]
        guards = [guard for guard in one.guards if not guard.varies & CYCLE and guard not in schedule.guarded]
        schedule.guarded.update(guards)
        schedule.expect([*self.loop_values, *one.start.values(), *one.before.values(), *worth, *guards])
        setup = [f"least = lowest(least, {schedule.in_block(guard)})" for guard in guards]
        setup += [self._start(name) for name in one.positions]
        setup += [f"{name} = Tally({schedule.in_block(c.series)}, {slot}, slots)" for name, c, slot in self.tallies]
        if self.traced:
            setup.append(f"trace = numpy.zeros(({one.cycles + 1}, len(STATES), size)) if detail else None")
        body = [*self._lines(self.boundary), f"if t == {one.cycles}:", "    break", *self._lines(self.cycle)]
        ending = list(self._totals(cohorts))
        ahead, schedule.block = schedule.block, []
        return [*ahead, *setup, f"for t in range({one.cycles + 1}):", *(f"    {line}" for line in body), *ending]

    def _start(self, name: str) -> str:
        variable, share = self.variables[name], self.one.start.get(name, ZERO)
        source = self.schedule.in_block(share)
        if name in self.tunnels:
            start = f", {source}" if name in self.one.start or name in self.one.inflow else ""
            return f"{variable} = Tunnel({self.one.positions[name]}, {self.one.cycles}, size{start})"
        return f"{variable} = {'1.0 * ' * (share.op != 'num' and self.schedule.is_named(share))}{source}"

    def _totals(self, cohorts: Mapping[int, Expr]) -> Iterator[str]:
        terms: dict[Target, list[tuple[str, Expr]]] = defaultdict(list)
        for name, tally, _ in self.tallies:
            for target, worth in tally.worth.items():
                terms[target].append((f"{name}.total", worth))
        for target, before in self.one.before.items():
            index, (outcome, discounted) = target
            sums = [("before", before)] * (before is not ZERO) + terms[target]
            parts = [self._times(name, worth) for name, worth in sums]
            for first in range(0, max(len(parts), 1), 3):
                yield f"amount = {'amount + ' * bool(first)}{' + '.join(parts[first : first + 3]) or '0.0 * before'}"
            yield f"totals[{index}, {outcome!a}, {discounted}] = {self._times('amount', cohorts[index])}"
        for index in self.one.variants if self.traced else ():
            yield f"traces[{index}] = {self._times('trace', cohorts[index])} if detail else None"

    def _times(self, variable: str, factor: Expr) -> str:
        source = self.schedule.in_block(factor)
        return variable if factor is ONE else f"{variable} * {f'({source})' if ' ' in source else source}"

    def _lines(self, sections: list[Section]) -> list[str]:
        lines: list[str] = []
        for section in sections:
            lines.append(f"# {comment(section.title)}")
            if section.when is ONE:
                lines += self._statements(section)
                continue
            lines.append(f"if {self.schedule.in_loop(section.when)}:")
            with self.schedule.conditional():
                lines += [f"    {line}" for line in self._statements(section)]
        return lines

    def _statements(self, section: Section) -> list[str]:
        lines = self.schedule.lines = []
        for statement in section.statements:
            sources = [self.schedule.in_loop(value) for value in statement.values]
            if statement.owns and statement.values[0].op != "num" and self.schedule.is_named(statement.values[0]):
                sources[0] = f"1.0 * {sources[0]}"
            lines.append(statement.form.format(*sources) + (f"  # {comment(statement.note)}" if statement.note else ""))
        return lines

    def _people(self) -> dict[str, Expr]:
        return {name: self._anew(self.variables[name]) for name in self.one.positions}

    def _share(self, people: Mapping[str, Expr], name: str, value: Expr) -> Expr:
        return self.factoriser.share(people[name], value, tunnel=name in self.tunnels)

    def _count(self, tally: Count, people: Mapping[str, Expr], slot: str) -> Statement:
        first = self.variables[tally.people[0][0]] + ("_etc" if len(tally.people) > 1 else "")
        name = self.schedule.names.new(f"{'in' if slot == 'BOUNDARY' else 'from'}_{first}")
        self.tallies.append((name, tally, slot))
        value = total(self._share(people, state, factor) for state, factor in tally.people)
        outcomes = dict.fromkeys(outcome for _, (outcome, _) in tally.worth)
        return Statement(name + ".add(t, {})", (value,), "for " + ", ".join(outcomes))

    def _boundary(self) -> list[Section]:
        one, people, sections = self.one, self._people(), []
        if one.inflow:
            joining = [
                Statement(self.variables[name] + (".join({})" if name in self.tunnels else " += {}"), (value,))
                for name, value in one.inflow.items()
            ]
            sections.append(Section("Inflow", joining, node("lt", node("cycle"), ZERO + one.cycles)))
        statements = [self._count(tally, people, "BOUNDARY") for tally in one.boundary]
        if self.traced:
            shown = ", ".join(self.variables[name] + ".total()" * (name in self.tunnels) for name in one.positions)
            statements += [Statement("if detail:"), Statement(f"    record(trace[t], {shown})")]
        return [*sections, Section("Rewards for being in a state at boundary t", statements)]

    def _cycle(self) -> Iterator[Section]:
        for phase in self.one.phases:
            title = f"Step {phase.step.name}" if phase.step else "The states' own rows"
            yield Section(title, list(self._phase(phase)), phase.when)
        guards = [Statement("least = lowest(least, {})", (guard,)) for guard in self.one.guards if guard.varies & CYCLE]
        yield Section("What must not be negative for the rows to be valid", guards)
        yield Section("Clocks", [Statement(f"{self.variables[name]}.tick()") for name in self.tunnels])

    def _phase(self, phase: Phase) -> Iterator[Statement]:
        people = self._people()
        yield from (self._count(tally, people, "WITHIN") for tally in phase.counts)
        # Arrivals at a state whose own row is still to come must wait, or they would move twice.
        to_come, waiting = set(phase.moves), set()
        for name, moves in phase.moves.items():
            first, flows, last = (self._tunnel_row if name in self.tunnels else self._plain_row)(
                people[name], name, moves
            )
            yield from first
            for to, share in flows.items():
                flow, note = (share,), f"{name} -> {to}"
                if to not in to_come:
                    yield Statement(self._arrive(to, "{}"), flow, note, owns=to in self.tunnels)
                elif to in waiting:
                    yield Statement(self._spare(f"into_{self.variables[to]}") + " += {}", flow, note)
                else:
                    yield Statement(self._spare(f"into_{self.variables[to]}") + " = {}", flow, note, owns=True)
                    waiting.add(to)
            to_come.remove(name)
            yield from last
            if name in waiting:
                lobby = self._spare(f"into_{self.variables[name]}")
                yield Statement(self._arrive(name, lobby))
                if len(phase.moves) > _MANY_STATES:
                    yield Statement(f"del {lobby}")

    def _plain_row(self, people: Expr, name: str, moves: Mapping[str, Expr]) -> _Row:
        """Factors that every arrow has, such as surviving, are applied once and in place."""
        variable = self.variables[name]
        split = {to: self.factoriser.split(p)[0] for to, p in moves.items() if p is not ZERO}
        shared = [column[0] for column in takewhile(lambda c: len(set(c)) == 1, zip(*split.values(), strict=False))]
        shared = shared if len(split) > 1 else []
        first = [Statement(variable + " *= {}", (factor,), f"shared by the arrows from {name}") for factor in shared]
        people = self._anew(variable) if shared else people
        left = {to: parts[len(shared) :] for to, parts in split.items()}
        staying = left.pop(STAY, None)
        last = [Statement(variable + " *= {}", (factor,), f"{name} -> {name}") for factor in staying or ()]
        if staying is None:
            last = [Statement(variable + " = 0.0", (), f"nobody stays in {name}")]
        return first, {to: product([people, *parts]) for to, parts in left.items()}, last

    def _tunnel_row(self, people: Expr, name: str, moves: Mapping[str, Expr]) -> _Row:
        """With one clock-dependent exit, those who take it are what staying takes off the total. That spares a pass."""
        tunnel, note = self.variables[name], f"{name} -> {name}"
        shared, staying = self.factoriser.split(moves[STAY])
        split = {to: self.factoriser.split(p) for to, p in moves.items() if p is not ZERO and to != STAY}
        by_clock = [Statement(tunnel + ".keep(by_clock={})", (staying,), note)] * (staying is not ONE)
        by_share = [Statement(tunnel + ".keep({})", (product(shared),), note)] * bool(shared)
        exits = {part for _, part in split.values()} - {ONE}
        if len(exits) != 1 or not staying.varies & DRAW or (room := sum_without(staying, *exits)) is None:
            flows = {to: self.factoriser.share(people, moves[to], tunnel=True) for to in split}
            return [], flows, by_clock + by_share
        before = self._anew(self._spare(f"{tunnel}_before"))
        leaving = before * room - node("total", self._anew(tunnel))
        flows = {to: product([before if part is ONE else leaving, *plain]) for to, (plain, part) in split.items()}
        return [Statement(before.value[0] + " = {}", (node("total", people),)), *by_clock], flows, by_share

    def _anew(self, variable: str) -> Expr:
        """A variable as it stands now, distinct from itself at any other point of the cycle."""
        return node("people", value=(variable, next(self._versions)))

    def _spare(self, hint: str) -> str:
        """A working variable, the same one each time."""
        if hint not in self._spares:
            self._spares[hint] = self.schedule.names.new(hint)
        return self._spares[hint]

    def _arrive(self, name: str, source: str) -> str:
        return self.variables[name] + (f".enter({source})" if name in self.tunnels else f" += {source}")
