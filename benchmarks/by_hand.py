"""The two Sick-Sicker models in numpy, tuned by hand and written without Sojourn. No row is checked."""

import numpy

from sojourn.models import FOLDER

T = 75
RATE = numpy.loadtxt(FOLDER / "sick_sicker_age/us_death_rates_2015.csv", delimiter=",", skiprows=1)[:T, 1]
SURVIVE_H = numpy.exp(-RATE)
WEIGHT = numpy.array([1 / 3, *([2 / 3, 4 / 3] * 37), 1 / 3]) / 1.03 ** numpy.arange(T + 1)


def evaluate(draws, block, tunnel):
    """Shape (cost and QALYs, strategies, draws)."""
    count = len(draws["r_HS1"])
    out = numpy.empty((2, 4, count))
    for first in range(0, count, block):
        p = {name: values[first : first + block] for name, values in draws.items()}
        _block(p, tunnel, out[:, :, first : first + block])
    return out


def _block(p, tunnel, out):
    stay_well, recover = numpy.exp(-p["r_HS1"]), 1 - numpy.exp(-p["r_S1H"])
    survive = [[numpy.exp(-rate * p[ratio]) for rate in RATE] for ratio in ("hr_S1", "hr_S2")]
    if tunnel:
        logs = numpy.log(numpy.arange(1.0, T + 1))[:, None] + numpy.log(p["r_S1S2_scale"])
        hazard = numpy.diff(numpy.exp(logs * p["r_S1S2_shape"]), axis=0, prepend=0)
    else:
        hazard = p["r_S1S2"]
    for column, ratio, drug in ((0, 1.0, 0.0), (2, p["hr_S1S2_trtB"], p["c_trtB"])):
        stay_sick = numpy.exp(-ratio * hazard) - recover
        well, sick, sicker, onsets, deaths = _run(stay_well, recover, stay_sick, survive, tunnel)
        cost = well * p["c_H"] + sick * (p["c_S1"] + drug) + sicker * (p["c_S2"] + drug)
        out[0, column] = cost + onsets * p["ic_HS1"] + deaths * p["ic_D"]
        out[0, column + 1] = out[0, column] + (sick + sicker) * p["c_trtA"]
        qaly = well * p["u_H"] + sicker * p["u_S2"] - onsets * p["du_HS1"]
        out[1, column], out[1, column + 1] = qaly + sick * p["u_S1"], qaly + sick * p["u_trtA"]


def _run(stay_well, recover, stay_sick, survive, tunnel):
    """Weighted years in each state, and weighted onsets and deaths."""
    size, fall_sick, stay_ill = len(recover), 1 - stay_well, 1 - recover
    now, sums = numpy.zeros((3, size)), numpy.zeros((3, size))
    (well, sick, sicker), (onset, spare, onsets, alive) = now, numpy.zeros((4, size))
    scratch, rows = numpy.empty((3, size)), numpy.empty((T + 1, size)) if tunnel else None
    well += 1
    scale = 1.0
    # Deaths are the fall in the living, so their weighted sum is one over the living with differenced weights.
    fall = numpy.diff([0, *WEIGHT[1:], 0])
    for t in range(T + 1):
        sums += numpy.multiply(now, WEIGHT[t], out=scratch)
        numpy.add(well, sick, out=spare)
        spare += sicker
        spare *= fall[t]
        alive += spare
        if t == T:
            break
        well *= SURVIVE_H[t]
        numpy.multiply(well, fall_sick, out=onset)
        onsets += numpy.multiply(onset, WEIGHT[t + 1], out=spare)
        well -= onset
        sick *= survive[0][t]
        sicker *= survive[1][t]
        well += numpy.multiply(sick, recover, out=spare)
        sicker += numpy.multiply(sick, stay_ill, out=spare)
        if tunnel:
            # Rows are kept without the survival that they all share, which `scale` carries.
            reached, scale = rows[T - t :][:t], survive[0][t] * scale
            reached *= stay_sick[:t]
            numpy.multiply(reached.sum(axis=0), scale, out=sick)
            numpy.divide(onset, scale, out=rows[T - t - 1])
        else:
            sick *= stay_sick
        sicker -= sick
        sick += onset
    return *sums, onsets, alive
