"""Whose label is whose, measured on the drawn figure."""

import math
from itertools import combinations

import numpy
import pytest
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from uncertain import load_choice

import sojourn
from sojourn.render.plots.canvas import single
from sojourn.render.plots.labels import Placer

NAMES = ["Annual", "Two-yearly", "Risk-based", "None", "FIT at 50 to 74", "Colonoscopy once", "A", "Usual care", "Both"]


def gap(box, point):
    x, y = point
    return math.hypot(max(box.x0 - x, 0, x - box.x1), max(box.y0 - y, 0, y - box.y1))


def faults(axes, owners):
    """What could make a reader take a label for another point's. `owners` has each label's point."""
    to_points = axes.figure.dpi_scale_trans.inverted() + Affine2D().scale(72)
    page = axes.transData + to_points
    at = {text: page.transform(point) for text, point in owners.items()}
    boxes = {x.get_text(): x.get_window_extent().transformed(to_points) for x in axes.texts if x.get_text() in owners}
    leaders = [page.transform(x.get_xydata()) for x in axes.lines if x.get_linewidth() == 0.5]
    assert boxes.keys() == owners.keys()
    found = [f"{a} overlaps {b}" for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])]
    for text, box in boxes.items():
        nearest = min((gap(box, point) for other, point in at.items() if other != text), default=math.inf)
        touching = [x for x in leaders if Path(x).intersects_bbox(box.padded(1), filled=False)]
        own = [x for x in touching if math.dist(x[0], at[text]) < 0.01 and gap(box, x[1]) < 1 and math.dist(*x) > 10]
        level = abs((box.y0 + box.y1) / 2 - at[text][1]) < 1
        if not own and not (level and gap(box, at[text]) < 8 and nearest > 1.9 * gap(box, at[text])):
            found.append(f"{text} is not clearly its point's")
        if nearest < 10:
            found.append(f"{text} stands by another point")
        if len(touching) > bool(own):
            found.append(f"another's leader touches {text}")
    return found


def plane_of(points):
    options = "".join(
        f'[strategies."{name}"]\nset = {{ q = {float(q)}, c = {float(c)} }}\n' for name, (q, c) in points.items()
    )
    model = sojourn.loads(f"""format = 1
model.cycles = 0
outcomes = {{ cost.kind = "cost", qaly.kind = "utility" }}
parameters = {{ c = 0, q = 0 }}
states.only = {{ start = 1, at_start = {{ cost = "c", qaly = "q" }} }}
{options}""")
    return model.run().plot().figure().axes[0]


def clusters(seed):
    random = numpy.random.default_rng(seed)
    centres = random.uniform(size=(random.integers(1, 4), 2))
    count, spread = random.integers(2, 8), random.choice([0, 0.003, 0.01, 0.03, 0.1])
    points = centres[random.integers(len(centres), size=count)] + random.normal(0, spread, (count, 2))
    return dict(zip(random.permutation(NAMES).tolist(), [*map(tuple, points), (0, 0), (1, 1)], strict=False))


@pytest.mark.parametrize("batch", [*range(5), 17])
def test_labels_of_random_clusters(batch):
    for seed in range(25 * batch, 25 * batch + 25):
        owners, (_, axes) = clusters(seed), single("effect", "cost")
        points = list(owners.values())
        axes.plot(*zip(*points, strict=True), "o")
        axes.margins(0.16, 0.12)
        axes.autoscale_view()
        Placer(axes, points, [sorted(points)[::2]]).label_points(list(owners))
        assert faults(axes, owners) == [], seed


@pytest.mark.parametrize("seed", range(1000, 1008))
def test_labels_on_random_planes(seed):
    owners = clusters(seed)
    assert faults(plane_of(owners), owners) == []


def test_two_close_strategies_do_not_swap_labels():
    owners = {"Risk-based": (10865.853, 3707313), "Two-yearly": (10865.871, 3713270), "Annual": (10866.901, 3895726)}
    axes = plane_of(owners)
    assert faults(axes, owners) == []
    assert sum(text.get_text().startswith("ICER") for text in axes.texts) == 1


def test_points_far_apart_need_no_leaders():
    owners = {"A": (0, 0), "B": (1, 1), "C": (0.2, 0.8)}
    axes = plane_of(owners)
    assert faults(axes, owners) == [] and not [x for x in axes.lines if x.get_linewidth() == 0.5]


def test_the_icer_of_a_step_too_short_to_see_is_left_out():
    axes = plane_of({"A": (0, 0), "B": (0.01, 0.1), "C": (1.01, 100.1)})
    assert [text.get_text() for text in axes.texts if "ICER" in text.get_text()] == ["ICER 100"]


def test_close_thresholds_keep_their_own_labels():
    model = load_choice("x = { value = 1, range = [0, 10] }", "100 + (x - 5) * (x - 5.2)", "1")
    axes = model.threshold("x").plot().figure().axes[0]
    (marks,) = (line.get_xydata() for line in axes.lines if line.get_markersize() == 7)
    assert faults(axes, dict(zip(["5", "5.2"], marks, strict=True))) == []
