"""The events that the compiler makes of destinations such as `eye[grade, months / 6]`, and the rows that use them."""

from collections import defaultdict

from ...compiler.graph import BACK, Graph, Row


class Switches:
    def __init__(self, graph: Graph) -> None:
        self._rows = {name: event.row for name, event in graph.events.items() if event.switch and event.row}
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
