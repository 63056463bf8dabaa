"""`model.diagram`, `[figures]`, the four formats and the command."""

import io
import json
import os
import re
import runpy
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image
from support import ROOT, errors_of, program

import sojourn

AWKWARD = ['Say "no"', "\\N \\n \\", "<b>R&D</b>", "&amp; &#65;", "Pré-clínico", "大腸がん", "<script>", "a:b; -> {}"]
SMALL = """
format = 1
model = { cycles = 5, title = "Small" }
parameters = { p_fall = 0.1, hr = 2 }
strategies = { usual = {}, new = { set = { hr = 1 } } }

[states]
well = { start = 1, to = { sick = "(1 - p_fall)^hr * p_fall", stay = "rest" } }
sick = { to = { dead = 0.2, stay = "rest" } }
dead = { dead = true }
"""


def awkward(label):
    text = json.dumps(label)
    return sojourn.loads(f"""
        format = 1
        model = {{ cycles = 2, title = {text} }}
        [states]
        a = {{ start = 1, label = {text}, group = {text}, to = {{ b = {{ p = 1, label = {text} }} }} }}
        b = {{ label = "Wide enough for any title" }}
    """).diagram(labels="text", legend=False)


def lines(svg):
    return ["".join(e.itertext()) for e in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize("label", AWKWARD)
def test_labels_stay_text_in_svg_and_dot(label):
    import pygraphviz

    diagram = awkward(label)
    assert " ".join(lines(diagram.render("svg"))).count(label) == 3
    by_graphviz = pygraphviz.AGraph(string=diagram.render("dot").decode()).draw(format="svg", prog="nop2")
    assert " ".join(lines(by_graphviz)).replace("\xa0", " ").count(label) == 3


@pytest.mark.parametrize("label", [label for label in AWKWARD if label != "大腸がん"])
def test_labels_stay_text_in_pdf(label):
    read = subprocess.run(
        [program("pdftotext"), "-raw", "-", "-"], input=awkward(label).render("pdf"), capture_output=True
    )
    assert "".join(read.stdout.decode().split()).count(label.replace(" ", "")) == 3


def test_control_characters_and_endless_words_do_no_harm():
    assert "a\ufffdb" in lines(awkward("a\x01b").render("svg"))
    assert awkward("x" * 300).size[0] < 510


def test_the_svg_can_be_embedded():
    root = ElementTree.fromstring(awkward("<script>").render("svg"))
    assert {e.tag.split("}")[1] for e in root.iter()} <= {
        "svg",
        "g",
        "title",
        "text",
        "tspan",
        "path",
        "polygon",
        "ellipse",
    }
    assert not [key for e in root.iter() for key in e.attrib if key == "style" or "href" in key or key.startswith("on")]


def test_expressions_are_typeset():
    diagram = sojourn.loads(SMALL).diagram(labels="expressions")
    spans = [e for e in ElementTree.fromstring(diagram.render("svg")).iter() if e.tag.endswith("tspan")]
    assert "".join(e.text for e in spans).replace("\xa0", "").replace(" ", "") == "(1−pfall)hr×pfall"
    assert [e.text for e in spans if e.get("font-style")] == ["p", "p"]
    assert [e.text for e in spans if e.get("font-size")] == ["fall", "hr", "fall"]


def test_a_png_has_the_resolution_asked_for_and_grey_is_grey():
    diagram = sojourn.loads(SMALL).diagram(theme="grey")
    image = Image.open(io.BytesIO(diagram.render("png", dpi=144)))
    assert image.info["dpi"] == pytest.approx((144, 144), abs=0.1)
    assert image.size == pytest.approx([2 * side for side in diagram.size], abs=2)
    assert {r == g == b for _, (r, g, b) in image.getcolors(10**6)} == {True}


def test_a_pdf_is_as_large_as_the_figure():
    diagram = sojourn.loads(SMALL).diagram()
    read = subprocess.run([program("pdftotext"), "-bbox", "-", "-"], input=diagram.render("pdf"), capture_output=True)
    size = re.search(r'<page width="(.*?)" height="(.*?)"', read.stdout.decode()).groups()
    assert list(map(float, size)) == pytest.approx(diagram.size, abs=1)


def test_a_notebook_shows_it():
    assert "well" in lines(sojourn.loads(SMALL).diagram()._repr_svg_())


def test_the_same_model_gives_the_same_dot_with_no_graphviz_installed(tmp_path):
    command = [
        sys.executable,
        "-m",
        "sojourn",
        "diagram",
        "joranger2015",
        "--direction",
        "right",
        "-o",
        tmp_path / "a.dot",
    ]
    ran = subprocess.run(
        [*command, "-o", tmp_path / "a.png"], env=os.environ | {"PYTHONHASHSEED": "7", "PATH": ""}, capture_output=True
    )
    assert [line.split()[0] for line in ran.stderr.decode().splitlines()] == ["Wrote", "Wrote"]
    assert (tmp_path / "a.dot").read_bytes() == sojourn.load("joranger2015").diagram(direction="right").render("dot")


def test_named_figures():
    model = sojourn.loads(
        SMALL + '[figures]\ndefault = { numbered = true }\nnew = { label = "New", strategy = "new", cycle = 1 }'
    )
    assert model.figures == ["default", "new"]
    assert model.diagram().chart.nodes[1].label.split() == ["2.", "sick"]
    assert model.diagram(numbered=False).chart.nodes[1].label == "sick"
    assert model.diagram("new").caption == "New"
    assert "0.09" in lines(model.diagram("new").render())
    assert "0.081" in lines(model.diagram("new", strategy="usual").render())
    assert "0.16" in lines(model.diagram("new", set={"p_fall": 0.2}).render())
    assert "0.09" not in lines(model.diagram("new", labels="none").render())


def test_a_kept_figure_that_cannot_be_drawn_is_an_error_in_the_file():
    with pytest.raises(sojourn.ModelError, match="there is no cycle 9") as caught:
        sojourn.loads(SMALL + "[figures.late]\ncycle = 9").diagram("late")
    assert caught.value.diagnostics[0].line == SMALL.count("\n") + 1


WRONG = [
    ({"around": "sik"}, "E150", "did you mean `sick`"),
    ({"pathway": "nothing"}, "E150", "there is no step, event or state"),
    ({"strategy": "nwe"}, "E150", "did you mean `new`"),
    ({"subgroup": "old"}, "E150", "the model has none"),
    ({"grid": [["well", "ded"]]}, "E150", "did you mean `dead`"),
    ({"order": ["well", "well"]}, "E151", "twice"),
    ({"cycle": -1}, "E151", "0 or more"),
    ({"age": 60}, "E151", "the model has no age"),
    ({"against": "new"}, "E151", "give `strategy` too"),
    ({"strategy": "new", "against": "new"}, "E151", "with itself"),
    ({"pathway": "well", "flows": True}, "E151", "no meaning in a pathway"),
    ({"labels": "text", "cycle": 1}, "E151", "matters only to numbers"),
    ({"grid": [["well"]], "order": ["sick"]}, "E151", "already says"),
    ({"theme": "pink"}, "E103", "grey"),
    ({"same_rank": ["well"]}, "E103", "list"),
]


@pytest.mark.parametrize(("options", "code", "words"), WRONG)
def test_wrong_options_are_refused_in_a_file_and_in_a_call(options, code, words):
    text = SMALL + "[figures.f]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in options.items())
    (error,) = errors_of(text)
    assert (error.code, error.line > SMALL.count("\n") + 1) == (code, True)
    assert words in str(error)
    with pytest.raises(sojourn.UsageError, match=words):
        sojourn.loads(SMALL).diagram(**options)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-o", "a.jpg"], "must end in .svg, .png, .pdf, .dot"),
        (["-o", "a.svg", "--figure", "nope"], "there is no figure `nope`"),
        (["-o", "a.svg", "--cycle", "75"], "from 0 to 74"),
        (["-o", "a.svg", "--age", "24"], "from 25 up to 100"),
        (["-o", "a.svg", "--age", "nan"], "a number of years"),
        (["-o", "a.svg", "-o", "a.png", "--dpi", "0"], "from 10 to 2400"),
        (["-o", "a.svg", "-o", "missing/a.svg"], "can't be written"),
    ],
)
def test_wrong_usage_writes_nothing(cli, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    ran = cli("diagram", "sick_sicker", *arguments)
    assert (ran.status, list(tmp_path.iterdir())) == (2, [])
    assert words in ran.err


def test_the_command(cli, tmp_path):
    beginnings = {"svg": b"<svg", "png": b"\x89PNG", "pdf": b"%PDF", "dot": b"digr"}
    assert cli("diagram", "sick_sicker", *(f"-o{tmp_path}/a.{suffix}" for suffix in beginnings)).status == 0
    assert {suffix: (tmp_path / f"a.{suffix}").read_bytes()[:4] for suffix in beginnings} == beginnings
    assert "0.139" in lines(cli("diagram", "sick_sicker", "--age", 30).out)
    assert cli("diagram", "joranger2015", "--list").out.startswith("default  The structure")


def test_every_figure_of_the_gallery_has_a_command():
    commands = runpy.run_path(str(ROOT / "docs/gallery/regenerate.py"))["commands"]()
    assert sorted(command[-1] for command in commands) == sorted(path.name for path in ROOT.glob("docs/gallery/*.svg"))
