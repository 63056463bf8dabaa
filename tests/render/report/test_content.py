"""What the report says of a model that uses every part of the language."""

import hashlib

from sojourn.dsl.schema.reporting import Reporting
from sojourn.render.report.sections import study


def test_the_summary_opens_with_the_question_and_gives_the_runs_result(everything, page):
    usual, drug = everything.model.run().results[:2]
    summary = page.section("summary")
    assert summary.startswith("Summary Is the drug worth its price?")
    assert "If an extra QALY is worth 20,000 EUR, the best value for money is Usual care." in summary
    assert f"{usual.outcomes['cost']:,.0f}" in summary
    assert f"{drug.icer:,.0f} EUR for each extra QALY over Usual care" in summary
    assert "Totals are for the whole cohort of 1,000, with those who join later." in summary
    assert "Of 1 published figure, the model gives 0 within tolerance and misses 1." in summary


def test_rows_have_their_formulas_and_base_values(page):
    assert page.table("Each state’s own transitions")[:4] == [
        ["From well"],
        ["sick Falls ill", "p_sick", "0.02"],
        ["dead", "p_die", "0.01"],
        ["stay", "the rest", "0.97"],
    ]


def test_a_shared_row_is_shown_once_with_its_values_where_it_runs(page):
    # A month's risk is 1 - 0.99^(1/12), and from age 62 it is 1 - 0.98^(1/12). The step skips that birthday's cycle.
    young, old = "0.0008372, then 0.001682 from cycle 25", "0.0008372, then 0.001682 from cycle 13"
    band, dead, _ = page.table("Transitions in the step")
    assert band == ["From every living state"]
    assert dead == ["dead", "rescale_prob(life.risk(age),1)", f"young: {young} old: {old}"]
    assert page.table("When the step") == [
        ["young", "cycle 0 to 11, 13 to 23, 25 to 35"],
        ["old", "cycle 1 to 11, 13 to 35"],
    ]


def test_the_order_of_a_cycle(page):
    order = [page.words(item) for item in page.root.xpath("//h3[@id='order']/following-sibling::ol[1]/li")]
    assert [item.split(",")[0][:20] for item in order] == [
        "New people join well",
        "The step “background",
        "People follow the tr",
    ]


def test_each_kind_of_reward_says_when_it_counts(page):
    rows = page.table("Rewards, for each person")
    assert ["QALYs", "each year there", "u_well", "0.9"] in rows
    assert ["care_cost", "for starting there", "10", "10"] in rows
    assert ["drug_cost", "on the arrow to sick", "50×treated", "usual: 0 drug: 50"] in rows
    assert [row[1] for row in rows[-1:]] == ["each cycle there"]


def test_timing_is_in_words(page):
    assert page.row("outcome_qaly")[3:] == ["1.5%", "Simpson’s rule", "start of the cycle"]
    assert page.row("outcome_drug_cost")[3].startswith("0.035, then 0.03 from cycle 24")
    assert "Discount rate {0.035iftime<20.03otherwise, for drug_cost." in page.section("rewards")
    assert page.row("outcome_drug_cost")[5] == "end of the cycle"
    assert "3 years: 36 cycles of 1 month." in page.section("rewards")
    assert "Every total is multiplied by 1000." in page.section("rewards")


def test_a_parameter_has_its_range_distribution_source_and_uses(page):
    assert page.row("value_c_drug") == [
        "c_drug Drug for a year",
        "500 EUR",
        "300 to 900",
        "Assumed list price",
        "rewards of sick set by dear",
    ]
    assert page.row("value_c_care")[2].startswith("gamma(shape=100, scale=20)")  # (2000 / 200)^2, and 200^2 / 2000
    assert page.row("value_p_sick")[-1] == "yearly, arrows from well"
    assert page.row("value_forgotten")[-1] == "no formula"


def test_joint_groups_can_be_rebuilt(page):
    assert [row[2] for row in page.table("Counts of Exits")] == ["20", "10", "970"]
    assert page.table("Covariances of fit") == [["a", "0.01", "0"], ["b", "0", "0.000001"]]
    assert page.table("Correlations of together")[0] == ["c_care", "1", "−0.3"]
    assert "Each draw is a row of table “samples”, shuffled" in page.section("inputs")


def test_a_table_shows_its_corrections_and_uncertain_cells(page):
    assert page.table("Corrections to life") == [["age 62+", "risk", "0.2", "0.02", "A zero is missing in print"]]
    assert page.row("value_life_risk_62") == ["62+", "0.02", "0.002", "beta(a=97.98, b=4801.02)"]


def test_the_functions_in_use_are_spelt_out_and_no_others(page):
    names = [row[0].partition("(")[0] for row in page.table("Functions that the model calls")]
    assert sorted(names) == ["apply_hr", "competing", "expit", "gompertz_risk", "rescale_prob"]


def test_what_each_option_sets(page):
    assert page.row("strategy_drug")[1] == "treated=1"
    assert page.row("subgroup_old")[1:] == ["0.75 the rest", "first_age=61 c_care=1.5×c_care"]
    assert page.row("scenario_dear")[1] == "c_drug=50000"


def test_silenced_warnings_are_shown_with_their_reason(page):
    assert [(row[0], row[2], row[3]) for row in page.table("Warnings")] == [
        ("W306", "the parameter forgotten is never used", ""),
        ("W306", "the parameter spare is never used", "kept for the next version"),
    ]


def test_assumptions_are_the_authors_and_those_that_sources_name(page):
    assert "Nobody emigrates.Prices stay as they are." in page.section("study")
    assert page.table("Inputs whose source") == [["c_drug", "Assumed list price"]]


def test_the_probabilistic_results_are_those_of_psa(everything, page):
    mean = everything.model.psa(200, 1).values("cost")[:, 0].mean()
    assert page.table("Means over the draws")[1][1].startswith(f"{mean:,.0f} ")
    assert len(page.root.xpath("//section[@id='section_uncertainty']//img")) == 3


def test_a_missed_published_figure_is_not_a_pass(page):
    assert page.table("Source: Made up")[0][-1] == "OUTSIDE tolerance"


def test_the_checklist_invents_nothing(page):
    rows = {int(row[0]): row for row in page.table("Items of CHEERS")}
    assert list(rows) == list(range(1, 29))
    assert [number for number, row in rows.items() if row[2] == "Filled in"] == [1, 5, 15, 22, 23, 24]
    assert rows[3][2::2] == ["In part", "background"]
    assert rows[27][2::2] == ["Not filled in", "funding"]
    assert "Funding" not in page.section("study")


def test_every_key_that_an_author_can_give_is_shown():
    assert set(Reporting.model_fields) == {*study._TOPICS, "authors", "assumptions", "limitations"}


def test_each_file_is_listed_with_its_hash(everything, page):
    folder = everything.model.graph.folder
    assert page.table("Files that were read") == [
        [name, hashlib.sha256((folder / name).read_bytes()).hexdigest()] for name in ("everything.toml", "samples.csv")
    ]


def test_every_link_leads_somewhere_and_every_name_in_a_formula_is_one(page):
    ids = page.root.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in page.root.xpath("//a/@href")} <= set(ids)
    names = page.root.xpath("//section[@id='section_transitions']//mi")
    assert len(names) > 10
    assert [name.text for name in names if not len(name)] == []
