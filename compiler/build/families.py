"""Sets, and the headers and keys that run over them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from math import prod

from ...dsl import effort, limits
from ...dsl.diagnostics import Findings, refusal, suggest
from ...dsl.located import Text
from ...dsl.schema.document import Document
from ...dsl.schema.structure import Labelled
from ...dsl.source import Span
from ..graph import member_name
from ..loops import in_order, loops_in
from ..tables import member_value

Bindings = Mapping[str, str]
_HEADER = re.compile(r"\s*([^\[\]]*[^\[\]\s])\s*(?:\[([^\[\]]+)\]\s*)?")
_SHIFT = re.compile(r"(\w+)\s*([+-])\s*1")
_NEIGHBOUR = re.compile(r"(next|previous)\(\s*(.+?)\s*\)")


@dataclass(frozen=True)
class Member:
    """One thing that a header stands for. `beyond` marks next() of a last member."""

    family: str
    members: tuple[str, ...]
    bindings: Bindings
    beyond: bool = False

    @property
    def name(self) -> str:
        return member_name(self.family, self.members)


@dataclass
class Sets:
    findings: Findings
    members: dict[str, tuple[str, ...]] = field(default_factory=dict)
    variants: dict[str, tuple[str, ...]] = field(default_factory=dict)  # `strategy` and `subgroup`, as sets
    spent: int = 0
    lost_header: bool = False  # so that what it declares is missing from the graph

    def read(self, document: Document) -> None:
        """A set's name among another's members brings in its own."""
        written = document.sets
        keys, labelled = {str(name): name for name in written}, self._labelled(written.values())
        nesting = {name: written[key] for name, key in keys.items()}
        for loop in loops_in(nesting):
            raise refusal("E115", f"sets contain each other: {loop}", keys[loop.path[0]].span)
        for name in reversed(in_order(nesting)):
            key = keys[name]
            flat = [
                m for item in written[key] for m in self.members.get(item, [labelled.get(item) or str(item).strip()])
            ]
            self.spend(len(flat), key.span)
            self.members[str(name)] = tuple(dict.fromkeys(flat))
            if not flat or len(flat) > len(set(flat)):
                fault = "lists a member twice" if flat else "is empty"
                self.findings.add("E113", f"the set `{name}` {fault}", key.span, help="list each member once")
            for item in written[key]:
                if len(item) > limits.NAME_LENGTH:
                    raise refusal("E106", f"this name is longer than {limits.NAME_LENGTH} characters", item.span)
                if not item.strip() or re.search(r"[\[\],]", item):
                    self.findings.add("E113", "a member's name can't be empty or hold [ ] or a comma", item.span)
                elif isinstance(item, Labelled) and (item in written or item != item.strip()):
                    fault = "is a set, whose members keep their own labels" if item in written else "has outer spaces"
                    self.findings.add("E113", f"`{item}` {fault}", item.span, help="list plain members here")
        self.members = {name: self.members[name] for name in keys}

    def _labelled(self, sets: Iterable[list[Text]]) -> dict[str, Labelled]:
        """A member has one label, in every set that lists it."""
        found: dict[str, Labelled] = {}
        for item in (item for items in sets for item in items if isinstance(item, Labelled)):
            if found.setdefault(item, item).label != item.label:
                message = f"`{item}` already has the label '{found[item].label}'"
                self.findings.add("E113", message, item.span, help="keep one label, or rename one of the members")
        return found

    def spend(self, count: int, span: Span) -> None:
        self.spent += count
        if self.spent > limits.MEMBERS:
            raise refusal("E106", f"families and sums expand to more than {limits.MEMBERS:,} entries", span)
        effort.spend(count)

    def is_member(self, word: str) -> bool:
        effort.spend(len(self.members) // 4 + sum(map(len, self.members.values())) // 200)
        return any(word in members for members in self.known.values())

    @property
    def known(self) -> dict[str, tuple[str, ...]]:
        return self.variants | self.members

    def is_neighbour(self, index: str) -> bool:
        """Whether an index is next() or previous(), or `stage + 1` for a set of words, which is meant as one."""
        shift = _SHIFT.fullmatch(index)
        words = shift and any(member_value(member).op == "text" for member in self.known.get(shift[1], ()))
        return bool(words or _NEIGHBOUR.fullmatch(index))

    def neighbour(self, direction: str, name: str, member: str) -> str | None:
        members = self.known[name]
        place = members.index(member) + (1 if direction == "next" else -1)
        return members[place] if 0 <= place < len(members) else None

    def expand_header(self, key: Text, bound: Bindings | None = None) -> list[Member]:
        members = list(self.expand(key, bound))
        self.lost_header |= not members
        return members

    def expand(self, key: Text, bound: Bindings | None = None) -> Iterator[Member]:
        """What `key` stands for. A set in `bound` is that member; any other is each member in turn."""
        bound, sets = bound or {}, self.known
        found = _HEADER.fullmatch(key)
        if not found:
            self.findings.add("E113", f"`{key}` is not a name", key.span, help="write `name`, or `name[set]`")
            return
        indices = [index.strip() for index in found[2].split(",")] if found[2] else []
        moves = [_NEIGHBOUR.fullmatch(index) for index in indices]
        words = [move[2] if move else index.strip("'") for move, index in zip(moves, indices, strict=True)]
        for word, move in zip(words, moves, strict=True):
            if word not in sets and (move or not self.is_member(word)):
                known = [*sets, *(m for members in sets.values() for m in members)]
                help = _worked_out(word, sets) or suggest(word, known, "declare it under [sets]")
                self.findings.add("E113", f"`{word}` is not a set or a member of one", key.span, help=help)
                return
            if move and word not in bound:
                help = f"it works in the row of something declared over `{word}`"
                self.findings.add("E113", f"there is no current `{word}` for {move[1]}() here", key.span, help=help)
                return
        free = [word for word in dict.fromkeys(words) if word in sets and word not in bound]
        self.spend(prod(len(sets[word]) for word in free), key.span)
        effort.spend(len(sets) // 50 + 20 * prod(len(sets[word]) for word in free))
        for choice in product(*(sets[word] for word in free)):
            bindings = {**bound, **dict(zip(free, choice, strict=True))}
            members = [
                self.neighbour(move[1], word, bindings[word]) if move else bindings.get(word, word)
                for word, move in zip(words, moves, strict=True)
            ]
            yield Member(found[1], tuple(m or "" for m in members), bindings, beyond=None in members)


def label_of(member: str) -> str:
    return member.label if isinstance(member, Labelled) else member


def fill(template: str, bindings: Bindings) -> str:
    """Text with each `{set}` replaced by the current member's label. One that opens the text may get a capital."""

    def current(found: re.Match[str]) -> str:
        member = bindings.get(found[1], found[0])
        label = label_of(member)
        opens = isinstance(member, Labelled) and not found.start() and label.split()[0].islower()
        return label[0].upper() + label[1:] if opens else label

    effort.spend(len(template) // 20 + 10 * template.count("{"))
    return re.sub(r"\{([^{}]+)\}", current, template)


def _worked_out(index: str, sets: dict[str, tuple[str, ...]]) -> str:
    """Help for an index such as `stage + 1`, which the nearest spelling would turn into another arrow."""
    shift = _SHIFT.fullmatch(index)
    if shift and shift[1] in sets:
        return f"for the neighbouring member, write {'next' if shift[2] == '+' else 'previous'}({shift[1]})"
    words = re.split(r"[\W_]+", index)
    if len(words) > 1 and any(word in sets for word in words):
        return "write a set or a member; the index of a destination may also be a parameter or a formula"
    return ""
