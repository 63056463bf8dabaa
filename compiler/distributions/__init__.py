"""What is known of each parameter's uncertainty. Distributions are checked and fitted when the graph is built."""

import math

from ..graph import Graph, Joint
from ..marginals import Marginal

__all__ = ["Marginal", "central", "dirichlet_groups", "joint_of", "marginal", "parameter_range"]


def marginal(graph: Graph, name: str) -> Marginal | None:
    """A parameter's own distribution, or what its group's implies for it."""
    return graph.parameters[name].marginal


def central(distribution: Marginal, share: float) -> tuple[float, float]:
    low, high = distribution.quantile([(1 - share) / 2, (1 + share) / 2])
    return float(low), float(high)


def parameter_range(graph: Graph, name: str) -> tuple[float, float] | None:
    """Its `range`, else its distribution's support where that is bounded, else the central 99.9%."""
    parameter = graph.parameters[name]
    if parameter.range or not parameter.marginal:
        return parameter.range
    support = parameter.marginal.support
    return support if all(map(math.isfinite, support)) else central(parameter.marginal, 0.999)


def dirichlet_groups(graph: Graph) -> list[tuple[str, ...]]:
    """The members of each sum to one. A group's `rest` is a parameter too, though no expression uses it."""
    return [joint.parameters for joint in graph.joints.values() if joint.kind == "dirichlet"]


def joint_of(graph: Graph, name: str) -> Joint | None:
    return next((joint for joint in graph.joints.values() if name in joint.parameters), None)
