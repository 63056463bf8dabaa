"""The tornado diagram."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...analysis.sensitivity.question import Question
from ...analysis.sensitivity.tornado import Bar
from ..rounding import short
from ..sensitivity import words
from ..sensitivity.noise import settled_bars
from .canvas import DARK, GREY, INK, LIGHT, Chart, listing

_FILLS = {"below": (DARK, "Parameter below its base value"), "above": (LIGHT, "Parameter above its base value")}
_FLIPS = {True: ("D", "The choice between the two flips"), False: ("^", "The best of all strategies changes")}
_MARK: dict[str, Any] = {"color": "white", "markeredgecolor": INK, "markersize": 5.5, "linestyle": "", "zorder": 5}


def tornado(question: Question, base: float | None, bars: Sequence[Bar], top: int) -> Chart:
    """The `top` widest bars, and any other in which the decision changes."""
    bars = settled_bars(question, bars)
    moving = [bar for bar in bars if bar.swing != 0 or bar.flips or bar.invalid] or list(bars)
    shown = [bar for i, bar in enumerate(moving) if i < top or bar.flips]
    figure, axes = listing(words.measure_heading(question), [bar.label for bar in shown])
    key: dict[str, Artist] = {
        label: Patch(facecolor=fill, edgecolor=INK, linewidth=0.4) for fill, label in _FILLS.values()
    }
    ends = [x for bar in shown for pair in bar.reach.values() for x in pair] + ([] if base is None else [base]) or [0.0]
    low, high = min(ends), max(ends)
    margin = 0.2 * (high - low) if any(bar.swing for bar in shown) else 0.1 * abs(high) or 1
    axes.set_xlim(low - margin, high + margin)
    if base is not None:
        key[f"Base case: {short(base, 5)}"] = axes.axvline(base, color=INK, linewidth=0.9)
    even = {"icer": question.view.wtp, "net_benefit": 0 if question.measure.incremental else None}.get(
        question.measure.kind
    )
    if even is not None and low - margin < even < high + margin:
        key[f"Break-even: {even:,.10g}"] = axes.axvline(even, color=GREY, linewidth=1, linestyle=(0, (4, 2)))
    for row, bar in enumerate(shown):
        if bar.unbounded:
            whole = axes.barh(
                row, high - low + 2 * margin, 0.62, low - margin, fill=False, hatch="////", edgecolor=GREY
            )
            key["Unbounded: the extra effect passes zero"] = whole[0]
            continue
        _bar(axes, row, bar, (low + high) / 2 if base is None else base)
        for flip in bar.flips:
            if flip.result is not None:
                marker, label = _FLIPS[flip.pair]
                axes.plot(flip.result, row, marker=marker, **_MARK)
                key[label] = Line2D([], [], marker=marker, **_MARK)
    notes = [*words.settings(question.case), *words.terms(question), "Numbers are the ends of each parameter's range"]
    notes += ["* The model is invalid in part of this range, which the bar leaves out"] * any(x.invalid for x in shown)
    notes += [f"{len(shown)} of {len(bars)} parameters are shown"] * (len(shown) < len(bars))
    title = ": ".join(filter(None, ["One-way analysis", words.subject(question)]))
    return Chart(figure, title, notes, [(handle, label) for label, handle in key.items()])


def _bar(axes: Axes, row: int, bar: Bar, base: float) -> None:
    """The two halves lie end to end. If both go the same way from the base case, one lies above the other."""
    halves = [pair for pair in bar.reach.values() if pair[0] < pair[1]]
    stacked = len(halves) == 2 and min(x[1] for x in halves) - max(x[0] for x in halves) > 1e-6 * (bar.swing or 0)
    rows = {"below": row - 0.22 * stacked, "above": row + 0.22 * stacked}
    for side, (least, most) in bar.reach.items():
        fill = _FILLS[side][0]
        axes.barh(rows[side], most - least, 0.4 if stacked else 0.62, least, color=fill, edgecolor=INK, linewidth=0.4)
    if bar.lowest is None or bar.highest is None:
        return
    for side, end in (("below", bar.low), ("above", bar.high)):
        least, most = bar.reach[side] if stacked else (bar.lowest, bar.highest)
        left = base - least > most - base if stacked else bar.rises == (side == "below")
        cut = any(gap.low < bar.base if side == "below" else gap.high > bar.base for gap in bar.invalid)
        axes.annotate(
            short(end, 3) + "*" * cut,
            (least if left else most, rows[side]),
            (-5 if left else 5, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center_baseline",
            size=7,
            bbox={"boxstyle": "square,pad=0.05", "facecolor": "white", "edgecolor": "none"},
        )
