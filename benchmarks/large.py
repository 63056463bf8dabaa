"""A generated model of any size: a ladder of severities with recovery, jumps and mortality by age."""


def large_model(states=500, cycles=1200, jumps=1):
    """Each living state has 3 + `jumps` ways out, and parameters of its own."""
    living = states - 1
    lines = [
        "format = 1",
        f'model = {{ cycles = {cycles}, cycle_length = "{1200 / cycles:.6f} months", start_age = 0 }}',
        'outcomes = { cost = { kind = "cost", discount = "3%" }, qaly = { kind = "utility", discount = "3%" } }',
        'define.p_die = "gompertz_risk(shape=0.085, rate=0.00003, t=age)"',
        "parameters.effect = { value = 0.8, range = [0.7, 0.9] }",
        'define.slowed = 1\nstrategies = { usual = {}, treated = { set = { slowed = "effect" } } }',
        "states.dead.dead = true",
    ]
    for i in range(living):
        lines += [
            f"parameters.up{i} = {{ value = 0.3, range = [0.25, 0.35] }}",
            f"parameters.down{i} = {{ value = 0.05, range = [0.02, 0.08] }}",
            f"parameters.cost{i} = {{ value = {100 + i}, range = [{50 + i}, {150 + i}] }}",
        ]
        moves = {(i + 1) % living: f"slowed * up{i}", (i - 1) % living: f"down{i}"}
        moves |= {(i + 2 + j) % living: f"up{i} / {10 * jumps + j}" for j in range(jumps)}
        row = ", ".join(f's{to} = "(1 - p_die) * {p}"' for to, p in moves.items())
        rewards = f'{{ cost = "cost{i}", qaly = {1 - i / states / 2:.4f} }}'
        to = f'{{ dead = "p_die", {row}, stay = "rest" }}'
        lines.append(f"states.s{i} = {{ start = {int(i == 0)}, per_year = {rewards}, to = {to} }}")
    return "\n".join(lines)
