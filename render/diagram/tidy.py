"""Bettering the ways that arrows took when they were laid one by one."""

from collections.abc import Iterator, Sequence

from .route import Router, Wire

_PASSES = 2


def lay_all(router: Router, wires: Sequence[Wire]) -> bool:
    """In this order, until one finds no way."""
    for wire in wires:
        if not (path := router.find(wire)):
            return False
        router.lay(wire, path)
    return True


def tidy(router: Router, wires: Sequence[Wire]) -> None:
    _one_by_one(router, wires)
    for bundle in _bundles(wires):
        _together(router, bundle)


def _one_by_one(router: Router, wires: Sequence[Wire]) -> None:
    """Each looks for its way again, now that it knows of the others, until none finds a new one."""
    idle = 0
    for wire in [*wires] * _PASSES:
        earlier = router.lift(wire)
        router.lay(wire, router.find(wire) or earlier)
        idle = idle + 1 if router.paths[wire] == earlier else 0
        if idle == len(wires):
            break


def _bundles(wires: Sequence[Wire]) -> Iterator[list[Wire]]:
    for head, kind in dict.fromkeys((wire.head, wire.kind) for wire in wires):
        if len(bundle := [wire for wire in wires if (wire.head, wire.kind) == (head, kind)]) > 1:
            yield bundle


def _together(router: Router, bundle: list[Wire]) -> None:
    """Arrows that end together each keep to the way of the others, however bad. So all are laid anew, in reverse."""
    before, earlier = router.tangle, {wire: router.lift(wire) for wire in bundle}
    if lay_all(router, bundle[::-1]) and router.tangle < before:
        return
    for wire in router.paths.keys() & earlier:
        router.lift(wire)
    for wire, path in earlier.items():
        router.lay(wire, path)
