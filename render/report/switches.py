"""The events that the compiler makes of destinations such as `eye[grade, months / 6]`, put back as written."""

from collections import defaultdict
from collections.abc import Iterator

from ...compiler.expr import Expr, node, text
from ...compiler.graph import BACK, Graph, Row


class Switches:
    def __init__(self, graph: Graph) -> None:
        self._rows = {name: event.row for name, event in graph.events.items() if event.switch and event.row}
        self._members: dict[tuple[str, int], set[str]] = defaultdict(set)
        for place in (*graph.states.values(), *graph.events.values()):
            for i, member in enumerate(place.members):
                self._members[place.family, i].add(member)
        self._users: dict[str, list[Row]] = defaultdict(list)
        for row in graph.rows():
            for to in (arrow.to for arrow in row.arrows if arrow.to and arrow.to in self._rows):
                self._users[to].append(row)

    def __contains__(self, name: object) -> bool:
        return name in self._rows

    def __bool__(self) -> bool:
        return bool(self._rows)

    def users(self, name: str) -> list[Row]:
        """The rows in which it is written."""
        return self._users.get(name, [])

    def reach(self, name: str) -> list[str]:
        """The places that an arrow to `name` may end in, other than its own state."""
        if name not in self._rows:
            return [name]
        return [arrow.to for arrow in self._rows[name].arrows if arrow.to and arrow.to != BACK]

    def written(self, name: str) -> Expr:
        """As a place, some of whose members are formulas."""
        family, _, rest = name.partition("[")
        words, test = list(_indices(rest)), self._rows[name].arrows[0].p
        keys, formulas = list(map(text, words)), _compared(test.expr) if test else []
        worked_out = [i for i, word in enumerate(words) if word not in self._members[family, i]]
        if len(worked_out) == len(formulas):
            for i, formula in zip(worked_out, formulas, strict=True):
                keys[i] = formula
        return node("place", *keys, value=family)


def _indices(rest: str) -> Iterator[str]:
    """Of what follows a name's opening bracket."""
    depth = first = 0
    for at, character in enumerate(rest):
        depth += (character in "([") - (character in ")]")
        if depth < 0 or (character == "," and not depth):
            yield rest[first:at].strip()
            first = at + 1
        if depth < 0:
            return


def _compared(test: Expr) -> list[Expr]:
    """Each arrow of a switch tests that every formula equals a member."""
    return [part for arg in test.args for part in _compared(arg)] if test.op == "and" else list(test.args[:1])
