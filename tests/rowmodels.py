"""One-row models, for the prover's tests."""

import sojourn


def one_row(entries, ranges, more="", cycles=12):
    """`ranges` gives each parameter (low, high) or (low, high, base). The rest stay, and other exits lead to death."""
    lines = ["format = 1", "[model]", f"cycles = {cycles}", "start_age = 50", "[parameters]"]
    for name, (low, high, *base) in ranges.items():
        lines.append(f"{name} = {{ value = {base[0] if base else (low + high) / 2}, range = [{low}, {high}] }}")
    row = ", ".join(f'{"stay" if entry == "rest" else f"s{i}"} = "{entry}"' for i, entry in enumerate(entries))
    lines += [more, "[states]", f"well = {{ start = 1, to = {{ {row} }} }}"]
    lines += [f"s{i} = {{ dead = true }}" for i, entry in enumerate(entries) if entry != "rest"]
    return sojourn.loads("\n".join(lines))


def first_row(model):
    return next(row for row in model.check().rows if row.origin == "well")
