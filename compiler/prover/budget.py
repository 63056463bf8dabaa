"""A limit on the prover's work. It counts operations and not seconds, so a verdict is the same on every machine."""

from dataclasses import dataclass

FOR_ONE_VALUE = 12_000
FOR_ONE_MODEL = 150_000
_CELLS_PER_UNIT = 150  # an operation on this many cells takes about as long as starting one


class Exhausted(Exception):
    pass


@dataclass
class Budget:
    left: float

    def spend(self, cells: int, operations: float = 1) -> None:
        self.left -= operations * (1 + cells / _CELLS_PER_UNIT)
        if self.left < 0:
            raise Exhausted
