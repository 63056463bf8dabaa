import subprocess
from itertools import combinations
from xml.etree import ElementTree

import numpy
import pytest
from matplotlib.text import Text
from support import program
from uncertain import choice, exits, load_choice

import sojourn

BOTH = """x = { value = 150, range = [100, 260], dist = "normal(sd=30)", label = "Price", unit = "EUR" }
y = { value = 2, range = [1.8, 2.1], dist = "normal(sd=0.4)", label = "Gain" }"""
CLASHING = "p_sick = { value = 0.4, range = [0.1, 0.8] }\np_die = { value = 0.4, range = [0.3, 0.5] }"
PLOTS = {
    "plane": lambda m: m.run().plot(),
    "trace": lambda m: m.run().plot("trace"),
    "survival": lambda m: m.run().plot("survival"),
    "outcomes": lambda m: m.run().plot("outcomes"),
    **{
        f"psa {kind}": lambda m, kind=kind: m.psa(200).plot(kind)
        for kind in ("acceptability", "frontier", "scatter", "best", "plane", "histogram")
    },
    "evpi": lambda m: m.voi(500, parameters=["u_S1"]).plot(),
    "evppi": lambda m: m.voi(500).plot("evppi"),
    "tornado": lambda m: m.tornado().plot(),
    "threshold": lambda m: m.threshold("c_trtB", (0, 40_000)).plot(),
    "one-way": lambda m: m.sweep("c_trtB").plot(),
    "map": lambda m: m.sweep(["c_trtA", "c_trtB"], points=5).plot(),
    "contours": lambda m: m.sweep(["c_trtB", "u_S1"], points=5, measure="icer").plot(),
    "scenarios": lambda m: m.compare_scenarios().plot(),
}


@pytest.fixture(scope="module")
def sick_sicker():
    return sojourn.load("sick_sicker")


def drawn_text(figure, monkeypatch):
    """Each piece of text that is really drawn, with its box."""
    found, draw = {}, Text.draw

    def record(self, renderer):
        draw(self, renderer)
        if self.get_visible() and self.get_text():
            found[self] = (self.get_text(), Text.get_window_extent(self, renderer).padded(-0.5))

    monkeypatch.setattr(Text, "draw", record)
    figure.draw_without_rendering()
    return list(found.values())


def overlaps(texts):
    return [(a, b) for (a, one), (b, other) in combinations(texts, 2) if one.overlaps(other)]


def words_in(plot):
    return " ".join(text.strip() for text in ElementTree.fromstring(plot.render("svg")).itertext() if text.strip())


@pytest.mark.parametrize("name", PLOTS)
def test_axes_are_labelled_and_no_text_overlaps(sick_sicker, monkeypatch, name):
    figure = PLOTS[name](sick_sicker).figure()
    texts = drawn_text(figure, monkeypatch)
    assert len(texts) > 6 and overlaps(texts) == []
    assert all(axes.get_xlabel() or axes.get_label() == "<colorbar>" for axes in figure.axes)


def test_labels_of_crowded_points_keep_apart(monkeypatch):
    crowd = "".join(
        f'[strategies.s{i}]\nlabel = "Screening every {i} years"\nset = {{ c = {100 + i % 3}, q = {1 + i / 100} }}\n'
        for i in range(10)
    )
    texts = drawn_text(load_choice("", "200", "2", crowd).run().plot().figure(), monkeypatch)
    assert sum(text.startswith("Screening") for text, _ in texts) == 10 and overlaps(texts) == []


def test_long_numbers_on_an_axis_keep_apart(monkeypatch):
    model = load_choice(BOTH, "1e9 + 1e6 * x", "2e8 + 1e6 * y")
    assert overlaps(drawn_text(model.psa(50).plot("histogram", strategy="new").figure(), monkeypatch)) == []


def test_series_differ_without_their_colour(sick_sicker):
    lines = sick_sicker.run().plot("survival").figure().axes[0].lines
    assert len({line.get_marker() for line in lines}) == len(lines) == 4


def test_curves_end_at_the_totals_and_the_trace_of_the_r_original(sick_sicker):
    run = sick_sicker.run()
    lines = run.plot("outcomes", outcome="cost").figure().axes[0].lines
    assert (lines[0].get_ydata()[-1], lines[3].get_ydata()[-1]) == pytest.approx((151579.8659574, 378875.1983945))
    assert run.plot("survival").figure().axes[0].lines[0].get_ydata()[-1] == pytest.approx(1 - 0.5330364776263)
    assert run.plot("trace", strategy="B").figure().axes[0].lines[2].get_ydata()[10] == pytest.approx(0.1045018334776)


def test_a_trace_of_many_states_is_grouped_and_loses_nobody():
    lines = sojourn.load("macafee2008").run().plot("trace").figure().axes[0].lines
    people = numpy.sum([line.get_ydata() for line in lines], axis=0)
    assert len(lines) <= 8 and people == pytest.approx(people[0])


def test_the_map_puts_each_region_where_its_strategy_is_best():
    axes = load_choice(BOTH, "x", "y").sweep({"x": [100, 300], "y": [1, 2]}).plot().figure().axes[0]
    old, new = (region.get_paths()[0] for region in axes.collections if region.filled)
    assert old.contains_point((160, 1.5)) and not old.contains_point((140, 1.5))
    assert new.contains_point((140, 1.5)) and not new.contains_point((160, 1.5))


def test_tornado_numbers_stand_at_their_own_ends():
    axes = load_choice(BOTH, "x", "y").tornado().plot().figure().axes[0]
    assert {text.get_text(): text.xy[0] for text in axes.texts} == {"100": 100, "260": -60, "1.8": 30, "2.1": 60}


def test_labels_stay_text():
    label = "_$5 to $9 <b> \\\\frac"
    model = sojourn.loads(choice(BOTH, "x", "y").replace("No Treatment", label))
    for plot in (model.run().plot(), model.psa(50).plot()):
        assert "_$5 to $9 <b> \\frac" in words_in(plot) and "Test & treat" in words_in(plot)


def test_a_script_that_the_usual_font_lacks_is_set_in_one_that_has_it(caplog):
    if not subprocess.run([program("fc-list"), ":lang=ja"], capture_output=True).stdout:
        pytest.skip("no Japanese font is installed")
    plot = sojourn.loads(choice(BOTH, "x", "y").replace("No Treatment", "検診なし")).run().plot()
    fonts = subprocess.run([program("pdffonts"), "-"], input=plot.render("pdf"), capture_output=True).stdout.decode()
    others = [line.split()[0] for line in fonts.splitlines()[2:] if "DejaVu" not in line]
    assert others and "LastResort" not in fonts and caplog.messages == []


def test_the_lines_of_a_long_label_end_at_the_axis_in_any_font():
    long = BOTH.replace("Price", "The price of a drug that is given for years on end")
    root = ElementTree.fromstring(load_choice(long, "x", "y").tornado().plot().render("svg"))
    first, second = (e for e in root.iter() if e.text and e.text.startswith(("The price", "years on end")))
    assert "text-anchor: end" in first.get("style") and "text-anchor: end" in second.get("style")
    assert first.get("x") == second.get("x") and float(second.get("y")) - float(first.get("y")) > 8


def test_an_icer_is_drawn_at_every_point_but_not_across_its_pole():
    sweep = load_choice(BOTH, "x", "y").sweep({"y": [-2, -1, 1, 2]}, measure="icer")
    drawn = sweep.plot().figure().axes[0].lines[0].get_ydata()
    assert drawn == pytest.approx([-75, -150, numpy.nan, 150, 75], nan_ok=True)


def test_plots_say_where_the_model_is_invalid():
    model = sojourn.loads(exits(CLASHING))
    for result in (model.tornado(), model.sweep("p_sick"), model.sweep(["p_sick", "p_die"], points=5)):
        assert "The model is invalid" in words_in(result.plot())


@pytest.mark.parametrize(("format", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_each_format_gives_the_same_bytes_each_time(tmp_path, format, start):
    plot = load_choice(BOTH, "x", "y").run().plot()
    written = plot.save(tmp_path / f"plane.{format}").read_bytes()
    assert written.startswith(start) and written == plot.render(format)


def test_a_plot_that_the_model_cannot_have_is_refused():
    run = load_choice(BOTH).run()
    assert run.plots == ["plane"]
    with pytest.raises(sojourn.UsageError, match="choose from `plane`"):
        run.plot("trace")
