"""Drawing once the arrows that many nodes share."""

from collections.abc import Mapping, Sequence
from itertools import product

from .chart import Caption, Frame, Link, Node, joint_mark

_FEW = 8  # so few arrows are clearer one by one


def merged(tail: str, head: str, links: Sequence[Link], whose: Sequence[str]) -> Link:
    """One arrow for several. If their captions differ, each is kept with its owner in `whose`."""
    captions = links[0].captions
    if len({link.captions for link in links}) > 1:
        owners: dict[Caption, list[str]] = {}
        for link, owner in zip(links, whose, strict=True):
            for caption in link.captions:
                owners.setdefault(caption, []).append(owner)
        captions = tuple(
            Caption(caption.says, ", ".join(filter(None, [*dict.fromkeys(names), caption.whose])))
            for caption, names in owners.items()
        )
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
            found = [self._loose[key, head] for key in others if (key, head) in self._loose]
            marks = [link.mark for link in found]
            usual = max(marks, key=marks.count, default=None)
            tails = [link.tail for link in found if link.mark == usual]
            missing = [self._name(key) for key in others if (key, head) not in self._loose]
            by_step = not shared.isdisjoint(node.places)
            if len(tails) < (4 if by_step else 5 if node.kind == "dead" else 7) or len(missing) > min(
                len(tails) // 6, 2
            ):
                continue
            label = "Any other living state" if head in living or len(tails) < len(found) else "Any living state"
            note = f"but {' or '.join(missing)}" if missing else ""
            anyone = Node(key=f"[anyone]{label} {note}", label=label, note=note, kind="anyone")
            self.nodes.setdefault(anyone.key, anyone)
            self._bundle(anyone.key, head, tails, [head])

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
            if len(tails) * len(heads) < least or not all(pair in self._loose for pair in product(tails, heads)):
                continue
            if set(tails).isdisjoint(heads) and len({self._loose[pair].mark for pair in product(tails, heads)}) == 1:
                self._bundle(tail, head, tails, heads)

    def _name(self, key: str) -> str:
        node = self.nodes[key]
        return f"{self._tunnels[node.family]}, {node.label.lower()}" if node.family in self._tunnels else node.label

    def _bundle(self, tail: str, head: str, tails: Sequence[str], heads: Sequence[str]) -> None:
        pairs = list(product(tails, heads))
        name = self._name if tail in self.nodes else lambda key: self.nodes[key].label
        whose = [" ".join([name(a)] * (len(tails) > 1) + [f"to {self._name(b)}"] * (len(heads) > 1)) for a, b in pairs]
        self._bundled.append(merged(tail, head, [self._loose.pop(pair) for pair in pairs], whose))
