"""What someone who comes from a spreadsheet tries first."""

import pytest
from support import errors_of

MODEL = "format = 1\n[model]\ncycles = 1\n[states.well]\nstart = 1\n"


@pytest.mark.parametrize(
    ("slip", "help"),
    [
        ("[parameters]\np = { value = 1, low = 0 }", "range = [low, high]"),
        ("[parameters]\np = { value = 1, se = 0.1 }", "dist ="),
        ("[parameters]\np = { value = 1, range = [0.5-1.5] }", "range = [0.5, 1.5]"),
        ("[parameters]\np = { value = 1, range = '25%' }", "its two ends"),
        ("utility = 0.8", "per_year = {"),
    ],
)
def test_a_spreadsheets_way_is_led_to_ours(slip, help):
    assert help in errors_of(MODEL + slip)[0].help


def test_a_plot_is_written_with_the_flag_that_writes_a_diagram(cli, tmp_path):
    cli("run", "sick_sicker", "-o", str(tmp_path / "plane.svg"))
    assert "<svg" in (tmp_path / "plane.svg").read_text(encoding="utf-8")
