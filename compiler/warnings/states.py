"""Warnings about where people can and can't go."""

from collections.abc import Iterator

from ...dsl.diagnostics import listed
from ..expr import ONE, ZERO
from ..graph import Row, State, destinations
from .survey import Concern, Reach, Survey, concern, follow


def state_warnings(survey: Survey) -> Iterator[Concern]:
    graph = survey.graph
    for name, place in {**graph.states, **graph.own_events}.items():
        reaches = [reach for reach in survey.reaches if name in reach.leads]
        if not reaches:
            kind = "state" if name in graph.states else "event"
            help = "add an arrow to it or remove it; an arrow whose probability is always 0 doesn't count"
            yield concern("W302", f"nobody can reach the {kind} `{name}`", place.span, help, place)
        elif isinstance(place, State) and place.dead:
            yield from _ways_out_of_death(place, reaches)
            yield from _rewards_of_the_dead(survey, place, reaches)
        elif isinstance(place, State) and not place.absorbing:
            running = [reach for reach in reaches if reach.analysed.variant.cycles]
            if running and not any(reach.states_after(name) for reach in running):
                help = "give it an exit, or mark it with `dead = true` or `absorbing = true`"
                yield concern("W303", f"people in `{name}` can never leave it, nor die", place.span, help, place)


def _ways_out_of_death(state: State, reaches: list[Reach]) -> Iterator[Concern]:
    for reach in reaches:
        graph = reach.analysed.variant.graph
        living = sorted(name for name in reach.states_after(state.name) if not graph.states[name].dead)
        if living:
            row = next(row for row in graph.rows() if row.origin == state.name and _leads_to(row, living, reach))
            message = f"people can come back from the dead state `{state.name}` to {listed(living)}"
            help = "remove the arrow, or `dead = true`"
            yield concern("W304", message, row.span, help, row, notes=[reach.analysed.variant.setting])
            return


def _leads_to(row: Row, states: list[str], reach: Reach) -> bool:
    events = {name: leads for name, leads in reach.leads.items() if name in reach.analysed.variant.events}
    return not follow([arrow.to for arrow in row.arrows if arrow.to], events).isdisjoint(states)


def _rewards_of_the_dead(survey: Survey, state: State, reaches: list[Reach]) -> Iterator[Concern]:
    for outcome, formula in {**state.per_cycle, **state.per_year}.items():
        for analysed in (reach.analysed for reach in reaches):
            variant, positions = analysed.variant, analysed.clocks[state.name].positions
            value = variant.occupancy[state.name][outcome]
            if value is not ZERO and survey.prover.may_be_nonzero(value, ONE, variant.cycles, positions):
                message = f"the dead go on earning `{outcome}` in `{state.name}`"
                help = "for something that happens once, at death, use `on_entry`"
                yield concern("W305", message, formula.span, help, state, notes=[variant.setting])
                break


def steps_on_their_own_results(survey: Survey) -> Iterator[Concern]:
    """A round of screening `from.alive` also invites those whom it has diagnosed, and diagnoses them again."""
    graph = survey.graph
    leads = destinations(graph.events)
    for step in graph.steps.values():
        for name, row in step.rows.items():
            events = [arrow.to for arrow in row.arrows if arrow.to and arrow.to in leads]
            if row.shared and name in follow(events, leads) and any(name in reach.leads for reach in survey.reaches):
                message = f"`from.alive` includes `{name}`, so step `{step.name}` sends people there to enter it again"
                help = "if the step is not for everyone, give a row to each state that it is for, as in from.healthy"
                yield concern("W327", message, row.span, help, row)
