"""LibreOffice recalculates every library model to Sojourn's results, as exported and with its inputs changed."""

import numpy
import pytest
from spreadsheet import assert_gives, recalculated, without_values
from support import program

import sojourn
from sojourn.compiler.engine import evaluate
from sojourn.render.workbook.spelling import Names


def changed_values(model):
    """Another value for every parameter that can take one, all at once. Ages and durations stay whole."""
    graph, case = model.graph, model.case
    base = {name: value for name, value in model.parameters.items() if name not in case.horizon_parameters}
    base = {name: value for name, value in base.items() if graph.parameters[name].formula.expr.op == "num"}
    other = {name: value - 1 if value > 1 and value % 1 == 0 else value * 0.97 for name, value in base.items()}
    draws = {name: numpy.where(numpy.arange(len(base)) == i, other[name], base[name]) for i, name in enumerate(base)}
    invalid = evaluate(case, draws, outcomes=[graph.effect], keep_invalid=True).invalid
    return {name: value for (name, value), broken in zip(other.items(), invalid, strict=True) if not broken}


@pytest.mark.parametrize("name", sojourn.library_names())
def test_a_library_model_recalculates(name, exported):
    rows, base, changed = exported[name]
    assert_gives(rows["base"], base)
    assert_gives(rows["changed"], changed)
    assert changed.results[-1].outcomes != base.results[-1].outcomes


@pytest.fixture(scope="module")
def exported(request, tmp_path_factory):
    program("soffice", "libreoffice")
    chosen = [item.callspec.params["name"] for item in request.session.items if item.module is request.module]
    folder, runs, files = tmp_path_factory.mktemp("library"), {}, []
    for name in chosen:
        model = sojourn.load(name)
        values, names = changed_values(model), Names()
        cells = {parameter: names.for_cell(parameter) for parameter in model.graph.parameters}
        path = model.export(folder / f"{name}.xlsx")
        files.append(without_values(path, folder / f"{name}-base.xlsx"))
        files.append(without_values(path, folder / f"{name}-changed.xlsx", {cells[p]: x for p, x in values.items()}))
        runs[name] = model.run(), sojourn.Model(model.compiled, model.case.with_values(values)).run()
    rows = recalculated(files, folder)
    return {name: ({kind: rows[f"{name}-{kind}"] for kind in ("base", "changed")}, *runs[name]) for name in chosen}
