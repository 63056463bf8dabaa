"""The report shows what the author wrote, and says what its results leave out."""

from uncertain import choice

RECALL = """format = 1
model.cycles = 4
outcomes.cost.kind = "cost"
sets = { grade = ["low", "high"], wait = [0, 1, 2] }
parameters = { months = MONTHS, p = 0.3 }
[states."eye[grade, wait]"]
per_year.cost = 1
to = { "eye[grade, min(months / 6, 2)]" = { p = "p", once.cost = 5, source = "Assumed" }, stay = "rest" }
[states."eye[grade, 0]"]
start = 0.5
"""
WRITTEN = "eye[grade, min(months6,2)]"


def test_a_computed_destination_is_no_event(page_of):
    page = page_of(RECALL.replace("MONTHS", "6"))
    rows = page.table("own transitions")
    band = "From eye[grade, wait] for grade = low, high; wait = 0, 1, 2"
    assert [row[0] for row in rows] == [band, f"{WRITTEN} Source: Assumed", "stay"]
    assert page.table("Rewards, for each person")[2][1] == f"on the arrow to {WRITTEN}"
    assert "Between cycles each person is in exactly one of them. Table" in page.section("structure")
    assert "All 7 rows" in page.section("summary")  # six states and the start
    assert page.row("value_months")[-1] == "arrows from eye"
    assert "from eye[low" not in page.section("study") and "Where each event leads" not in page.section("transitions")


def test_an_index_that_can_miss_its_set_counts_against_the_row_that_has_it(page_of):
    page = page_of(RECALL.replace("MONTHS", "{ value = 6, range = [6, 12] }"))
    assert [row[0] for row in page.table("Rows that are not proved")] == [
        f"the exits of eye[{grade}, {wait}]" for grade in ("low", "high") for wait in range(3)
    ]
    assert "1 of 7 rows" in page.section("summary")


def test_a_value_by_numbered_members_names_their_set(page_of):
    page = page_of(RECALL.replace("MONTHS", "6").replace('p = "p"', 'p = "p * (wait < 2)"'))
    assert page.table("own transitions")[1][2].startswith("wait 0, 1: 0.3")


def test_inputs_that_the_draws_leave_out_are_named_beside_the_result(page_of):
    parameters = 'x = { value = 50, dist = "normal(sd=5)" }\ny = { value = 10, range = [0, 90], label = "Fee <b>" }'
    page = page_of(choice(parameters, "x + y", "1"))
    assert (
        "in 100.0% of 200 runs with other plausible inputs. Those runs hold 1 of the 2 uncertain inputs fixed, and "
        "leave out that uncertainty: Fee <b>. It has only a range: give it a distribution (dist)"
    ) in page.section("summary")
    assert "Held fixed, with a range but no dist: y." in page.section("uncertainty")
    assert "fixed" not in page_of(choice(parameters.splitlines()[0], "x", "1")).section("summary")


def test_arithmetic_on_members_is_shown_once_for_the_family(page_of):
    text = RECALL.replace("MONTHS", "6").replace("[0, 1, 2]", "[0, 1, 2, 3, 4]").replace('"p"', '"p * (wait < 3)"')
    rows = page_of(text.replace("min(months / 6, 2)", "wait + 2")).table("own transitions")
    assert [row[0] for row in rows[1:]] == ["eye[grade, wait+2] Source: Assumed", "stay"]
