"""Parameters that are drawn together, and the uncertain columns of tables."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from .base import Entry, Flag, Named, Value, Word, short_for


class Joint(Named):
    """Parameters that are drawn together. Give one of `dirichlet`, `correlation`, `covariance`, `cholesky`, `draws`."""

    dirichlet: dict[Word, Value] | None = None
    """Shares that sum to one, each with its count: { p_sick = 35, p_die = 12, rest = 153 }."""
    parameters: list[Word] | None = None
    """The members, in the order of the matrix's rows. "name[set]" stands for a whole family."""
    correlation: Value | None = None
    """For members with a `dist` of their own: one number for every pair, a matrix, or the name of a table."""
    covariance: Value | None = None
    """For a regression's coefficients: their covariance matrix, its lower triangle, or the name of a table."""
    cholesky: Value | None = None
    """In place of `covariance`: its lower triangular Cholesky factor."""
    draws: Word | None = None
    """The name of a table that has a row for each draw and a column for each member."""
    columns: list[Word] | None = None
    """With `draws`: the members' columns, in order. By default each has its member's name."""
    shuffle: Flag = True
    """With `draws`: false takes the rows in the order of the file."""


class UncertainColumn(Entry):
    """How each cell of a column varies. The names of the table's columns stand for the cells of the same row."""

    dist: Value | None = None
    """Such as "beta(sd=se)". The mean is the cell itself."""
    range: list[Value] | None = Field(default=None, min_length=2, max_length=2)
    """The lowest and highest plausible values, such as ["lower", "upper"]."""
    correlation: Value | None = None
    """Between any two cells: from 0 (independent, the default) to 1 (they move as one)."""


UncertainColumns = dict[Word, Annotated[UncertainColumn, BeforeValidator(short_for("dist"))]]
