"""Drawing once the arrows that many nodes share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

from .chart import Caption, Frame, Link, Mark, Node, joint_mark
from .wording import told_apart

_FEW = 8  # so few arrows are clearer one by one
_SCATTERED, _CROWDED, _SIGNS = 7, 30, "†‡§¶"


def merged(tail: str, head: str, links: Sequence[Link], whose: Sequence[str]) -> Link:
    """One arrow for several. If their captions differ, each is kept with its owner in `whose`."""
    captions = links[0].captions
    if len({link.captions for link in links}) > 1:
        owners: dict[Caption, list[str]] = {}
        for link, owner in zip(links, whose, strict=True):
            for caption in link.captions:
                owners.setdefault(caption, []).append(owner)
        captions = tuple(_owned(caption, [*dict.fromkeys(names)]) for caption, names in owners.items())
    flows = [link.flow for link in links if link.flow is not None]
    return Link(
        tail=tail,
        head=head,
        pairs=tuple(dict.fromkeys(pair for link in links for pair in link.pairs)),
        death=all(link.death for link in links),
        captions=captions,
        flow=sum(flows) if flows else None,
        mark=joint_mark(link.mark for link in links),
    )


def _owned(caption: Caption, owners: Sequence[str]) -> Caption:
    parts = [f"{owner} ({caption.whose})" for owner in owners] if caption.partial else [*owners, caption.whose]
    return Caption(caption.says, ", ".join(filter(None, parts)))


class Bundles:
    """`tunnels` labels the families that are unrolled states."""

    def __init__(self, nodes: Mapping[str, Node], links: Sequence[Link], tunnels: Mapping[str, str]) -> None:
        self.nodes, self._tunnels = dict(nodes), tunnels
        self._loose = {(link.tail, link.head): link for link in links}
        self._bundled: list[Link] = []
        groups: dict[str, list[str]] = {}
        families: dict[tuple[str, str], list[str]] = {}
        for key, node in nodes.items():
            groups.setdefault(node.group, []).append(key)
            families.setdefault((node.family, node.group), []).append(key)
        self._frames = [Frame(f"[group]{name}", name, tuple(keys), True) for name, keys in groups.items() if name]
        self._frames += [
            Frame(f"[family]{family},{group}", tunnels.get(family, ""), tuple(keys), False)
            for (family, group), keys in families.items()
            if family in tunnels or (family and len(keys) > 1 and (not group or keys != groups[group]))
        ]

    @property
    def links(self) -> tuple[Link, ...]:
        return (*self._loose.values(), *self._bundled)

    @property
    def frames(self) -> tuple[Frame, ...]:
        ends = {end for link in self._bundled for end in (link.tail, link.head)}
        return tuple(frame for frame in self._frames if frame.label or frame.key in ends)

    def from_anyone(self, shared: set[str]) -> None:
        """Replace the arrows into one node from all living states, or nearly all. `shared` has a `from.alive` row."""
        living = [key for key, node in self.nodes.items() if node.kind == "state"]
        for head, node in list(self.nodes.items()):
            others = [key for key in living if key != head]
            tails, mark = self._alike(others, head)
            missing = [self._name(key) for key in others if (key, head) not in self._loose]
            least = 4 if shared.intersection(node.places) else 5 if node.kind == "dead" else 7
            in_part = any((key, head) in self._loose and not self._all_have(key, head) for key in others)
            exceptions = min(len(tails) // 6, 2) if node.kind == "dead" else 0
            if len(tails) >= least and len(missing) <= exceptions and not in_part:
                apart = head in living or len(tails) + len(missing) < len(others)
                note = f"but {' or '.join(missing)}" if missing else ""
                self._from_stub("Any other living state" if apart else "Any living state", note, tails, head, mark)

    def from_signs(self) -> None:
        """In a crowded figure, states that lead to a common death get a sign in place of an arrow across the page."""
        signs = list(_SIGNS)
        for head in [key for key, node in self.nodes.items() if node.kind == "dead"]:
            tails, mark = self._alike([key for key, node in self.nodes.items() if node.kind == "state"], head)
            if signs and len(tails) >= _SCATTERED and sum(a != b for a, b in self._loose) > _CROWDED:
                sign = signs.pop(0)
                self.nodes.update({key: replace(self.nodes[key], sign=self.nodes[key].sign + sign) for key in tails})
                self._from_stub(f"Any state marked\u00a0{sign}", "", tails, head, mark)

    def _alike(self, tails: Sequence[str], head: str) -> tuple[list[str], Mark | None]:
        """The tails whose arrows have the usual mark. That an added state's arrows are added goes without saying."""
        found = {key: self._loose[key, head].mark for key in tails if self._all_have(key, head)}
        telling = {k: mark for k, mark in found.items() if mark in (None, "changed") or mark != self.nodes[k].mark}
        marks = list((telling or found).values())
        usual = max(marks, key=marks.count, default=None)
        return [key for key in found if telling.get(key, usual) == usual], usual

    def _all_have(self, tail: str, head: str) -> bool:
        """Whether there is an arrow, and from every member if the tail is a folded family."""
        link = self._loose.get((tail, head))
        return link is not None and {origin for origin, _ in link.pairs} >= set(self.nodes[tail].places)

    def _from_stub(self, label: str, note: str, tails: Sequence[str], head: str, mark: Mark | None) -> None:
        stub = Node(key=f"[anyone]{head}", label=label, note=note, kind="anyone")
        self.nodes[stub.key] = stub
        self._bundle(stub.key, head, tails, [head])
        self._bundled[-1] = replace(self._bundled[-1], mark=mark)

    def from_frames(self) -> None:
        """Replace the arrows from every node of a frame, or to every node of one, the largest bundles first."""
        if sum(tail != head for tail, head in self._loose) <= _FEW and not self._tunnels:
            return
        framed = {frame.key: frame.nodes for frame in self._frames}
        drawn = {frame.key for frame in self._frames if frame.label}
        ends = framed | {key: (key,) for key in self.nodes}
        choices = dict.fromkeys([*product(framed, ends), *product(ends, framed)])
        for tail, head in sorted(choices, key=lambda pair: -len(ends[pair[0]]) * len(ends[pair[1]])):
            tails, heads = ends[tail], ends[head]
            least = 2 if tail in drawn and head in self.nodes and self.nodes[head].kind == "dead" else 3
            if len(tails) * len(heads) < least or not all(self._all_have(*pair) for pair in product(tails, heads)):
                continue
            if set(tails).isdisjoint(heads) and len({self._loose[pair].mark for pair in product(tails, heads)}) == 1:
                self._bundle(tail, head, tails, heads)

    def _name(self, key: str) -> str:
        node = self.nodes[key]
        if node.family in self._tunnels:
            return f"{self._tunnels[node.family]} ({node.label.lower()})"
        return told_apart(node.label, node.group, ((other.label, other.group) for other in self.nodes.values()))

    def _bundle(self, tail: str, head: str, tails: Sequence[str], heads: Sequence[str]) -> None:
        pairs = list(product(tails, heads))
        name = self._name if tail in self.nodes or len(tails) == 1 else lambda key: self.nodes[key].label
        whose = [" ".join([name(a)] * (len(tails) > 1) + [f"to {self._name(b)}"] * (len(heads) > 1)) for a, b in pairs]
        self._bundled.append(merged(tail, head, [self._loose.pop(pair) for pair in pairs], whose))
