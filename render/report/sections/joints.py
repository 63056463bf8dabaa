"""Parameters that are drawn together."""

from ....compiler.graph import Joint
from ..context import Context
from ..document import Block, Column, Heading, Link, Paragraph, Row, Table, Text, joined
from ..grids import fitted
from ..wording import amount, exactly, sentence


def joints(context: Context) -> list[Block]:
    return [block for joint in context.settled.joints.values() for block in _described(context, joint)]


def _described(context: Context, joint: Joint) -> list[Block]:
    graph = context.settled
    about = [sentence(text) for text in (joint.description, joint.source and f"Source: {joint.source}") if text]
    table = Link(f"table:{joint.table}", f"table “{joint.table}”")
    names = [context.name(name) for name in joint.parameters]
    how: Text
    numbers: list[Block] = []
    match joint.kind:
        case "dirichlet":
            how = "These shares add up to one, and are drawn from a Dirichlet distribution."
            rows = [
                Row([name, exactly(graph.parameters[key].base or 0.0), exactly(count)], [f"value:{key}"])
                for name, key, count in zip(names, joint.parameters, joint.counts, strict=True)
            ]
            columns = [Column("Share", 3), Column("Base value", numeric=True), Column("Count", numeric=True)]
            numbers = [Table(f"Counts of {joint.label}", columns, rows, dense=True)]
        case "draws":
            order = "shuffled, each used once before any is used again" if joint.shuffle else "in the file’s order"
            headers = graph.tables[joint.table].data.columns
            pairs = joined([name, f" from {headers[i]}"] for name, i in zip(names, joint.columns, strict=True))
            how = ["Each draw is a row of ", table, f", {order}: ", pairs, "."]
        case "column":
            how = ["Each cell of this column of ", table, " has the uncertainty shown beside it. "]
            linked = f"Any two cells’ normal scores have the correlation {amount(joint.correlation)}."
            how = [how, linked if joint.correlation else "The cells are drawn independently."]
        case _:
            regression = joint.kind == "regression"
            how = (
                "These coefficients are drawn from a multivariate normal distribution about their base values."
                if regression
                else "Each keeps its own distribution, and their normal scores are correlated (a Gaussian copula)."
            )
            columns = [Column("Parameter"), *(Column(name, numeric=True) for name in joint.parameters)]
            rows = [Row([name, *(amount(x, 6) for x in row)]) for name, row in zip(names, joint.matrix, strict=True)]
            caption = f"{'Covariances' if regression else 'Correlations'} of {joint.label}"
            numbers = list(fitted(Table(caption, columns, rows, dense=True)))
    heading = Heading(
        f"{'Uncertain cells' if joint.kind == 'column' else 'Drawn together'}: {joint.label}", f"joint:{joint.name}"
    )
    return [heading, Paragraph(joined([how, *about], " ")), *numbers]
