"""Named figures."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Flag, Named, Plain, Real, Whole, Word

Labels = Literal["none", "text", "expressions", "numbers"]
Shape = Literal["rounded", "box", "oval"]
Theme = Literal["colour", "grey"]
Direction = Literal["right", "down"]
Layout = Literal["grid", "layered"]


class Figure(Named):
    """A figure's options and layout hints. The one named `default` is drawn when no other is asked for."""

    pathway: Word | None = None
    """Draw this step, event or state's row as a tree. "start" is what happens before the first cycle."""
    around: Word | None = None
    """Draw only this state or family and its neighbours. In a step's pathway: only the people who are in it."""
    strategy: Word | None = None
    """Draw only what this strategy can reach."""
    against: Word | None = None
    """Highlight what differs from this strategy."""
    subgroup: Word | None = None
    """Draw only what this subgroup can reach."""
    events: Flag | None = None
    """Draw events as white ovals, or else let arrows pass through them."""
    fold: Flag | None = None
    """Draw each family as one node."""
    fold_over: list[Word] = Field(default_factory=list)
    """Fold only these sets: members that differ in nothing else share a node."""
    unroll: Flag = False
    """Draw each tunnel cycle by cycle."""
    labels: Annotated[Labels, Plain] | None = None
    """What is written on the arrows."""
    cycle: Whole | None = None
    """The cycle whose probabilities are shown."""
    age: Real | None = None
    """The age whose probabilities are shown."""
    state_cycle: Whole | None = None
    """The cycles already spent in a tunnel by the people whose probabilities are shown."""
    flows: Flag = False
    """Show the lifetime flow along each arrow by its width."""
    bundle: Flag = True
    """Draw once the arrows that every living state, or every state of a group or family, has."""
    numbered: Flag = False
    """Number the states in the order of the file."""
    shape: Annotated[Shape, Plain] = "rounded"
    """The shape of a state."""
    theme: Annotated[Theme, Plain] = "colour"
    """Colours that are safe for colour-blind readers, or greys."""
    legend: Flag = True
    """Explain the symbols under the figure."""
    layout: Annotated[Layout, Plain] | None = None
    """Rows and columns with square arrows, or Graphviz's layers with curved ones."""
    direction: Annotated[Direction, Plain] | None = None
    """Which way the disease reads, and so where the deaths are."""
    same_rank: list[list[Word]] = Field(default_factory=list)
    """Lists of states that are equally far along the direction."""
    order: list[Word] = Field(default_factory=list)
    """States in their order across the direction: from the top if it is right, from the left if it is down."""
    grid: list[list[Word]] = Field(default_factory=list)
    """Rows of states, exactly as they are to stand. "" leaves a gap, and a family takes a cell for each member."""
