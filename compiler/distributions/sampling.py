"""Drawing parameters.

Each parameter has a stream of its own, keyed by the seed and its name. So its draws don't depend on which other
parameters there are, on how many draws are asked for, or on how they are split up.
"""

import hashlib
import math
from collections.abc import Callable, Collection, Sequence

import numpy

from ..graph import Graph, Joint
from ..interpret import Floats
from ..marginals import Draws, Marginal
from .matrices import cholesky, correlation_of

Source = Callable[[int], Sequence[Floats]]  # the next so many draws of each member


class Sampler:
    """Gives the draws of `names`, in order, a batch at a time."""

    def __init__(self, graph: Graph, names: Collection[str], seed: int) -> None:
        self._graph, self._names, self._seed = graph, list(names), seed
        wanted = set(names)
        joints = [joint for joint in graph.joints.values() if not wanted.isdisjoint(joint.parameters)]
        grouped = {name for joint in joints for name in joint.parameters}
        self._sources = [(joint.parameters, self._together(joint)) for joint in joints]
        self._sources += [((name,), self._alone(name)) for name in names if name not in grouped]

    def take(self, count: int) -> dict[str, Floats]:
        drawn = {name: x for names, source in self._sources for name, x in zip(names, source(count), strict=True)}
        return {name: drawn[name] for name in self._names}

    def _stream(self, key: str) -> numpy.random.Generator:
        digest = int.from_bytes(hashlib.sha256(key.encode()).digest())
        return numpy.random.Generator(numpy.random.PCG64([digest, self._seed]))

    def _marginal(self, name: str) -> Marginal:
        found = self._graph.parameters[name].marginal
        assert found, "only a parameter with a distribution is drawn"
        return found

    def _alone(self, name: str) -> Source:
        distribution = self._marginal(name)
        # The columns of one table have equal streams, so that each draw resamples the same rows for all of them.
        key = f"rows of {distribution.column.partition('.')[0]}" if isinstance(distribution, Draws) else name
        stream = self._stream(key)
        return lambda count: [distribution.sample(stream, count)]

    def _together(self, joint: Joint) -> Source:
        if joint.kind == "dirichlet":
            return self._dirichlet(joint)
        return self._rows(joint) if joint.kind == "draws" else self._copula(joint)

    def _dirichlet(self, joint: Joint) -> Source:
        streams = [(self._stream(name), self._stream(f"small part of {name}")) for name in joint.parameters]

        def draw(count: int) -> list[Floats]:
            # In logs, since gamma draws with small shapes can all round to zero.
            logs = numpy.full((len(streams), count), -numpy.inf)
            for i, ((main, small), shape) in enumerate(zip(streams, joint.counts, strict=True)):
                if shape:
                    logs[i] = (
                        numpy.log(main.standard_gamma(shape + 1, count)) - small.standard_exponential(count) / shape
                    )
            parts = numpy.exp(logs - logs.max(axis=0))
            return list(parts / sum(parts))

        return draw

    def _copula(self, joint: Joint) -> Source:
        """Each member keeps its own distribution, and their normal scores are correlated."""
        members = [self._graph.parameters[name] for name in joint.parameters]
        streams, common = [self._stream(member.name) for member in members], self._stream(f"all of {joint.name}")
        factor = cholesky(correlation_of(numpy.array(joint.matrix))) if joint.matrix else None

        def draw(count: int) -> list[Floats]:
            own = [stream.standard_normal(count) for stream in streams]
            if factor is None:
                shared = math.sqrt(joint.correlation) * common.standard_normal(count)
                scores = [shared + math.sqrt(1 - joint.correlation) * z for z in own]
            else:  # not a matrix product, whose rounding may depend on `count`
                scores = [
                    sum((w * z for w, z in zip(row, own, strict=True) if w), numpy.zeros(count)) for row in factor
                ]
            return [
                member.marginal.at_scores(z) if member.marginal else numpy.full(count, member.base)
                for member, z in zip(members, scores, strict=True)
            ]

        return draw

    def _rows(self, joint: Joint) -> Source:
        """Every row is used once before any is used again."""
        columns = [found.array for found in map(self._marginal, joint.parameters) if isinstance(found, Draws)]
        stream, size = self._stream(f"order of {joint.table}"), len(columns[0])
        waiting = numpy.empty(0, dtype=int)

        def draw(count: int) -> list[Floats]:
            nonlocal waiting
            passes = range(math.ceil((count - len(waiting)) / size))
            more = [stream.permutation(size) if joint.shuffle else numpy.arange(size) for _ in passes]
            rows, waiting = numpy.split(numpy.concatenate([waiting, *more]), [count])
            return [column[rows] for column in columns]

        return draw
