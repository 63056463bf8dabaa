"""Seeded random models, each made twice: as TOML for Sojourn, and as data for the plain evaluator."""

import json
import math
import random
from dataclasses import dataclass

import plain

MEMBERS = ["a", "b", "c"]
PARAMETERS = ["p", "q", "gamma", "lambda", "custo_médio"]
START_AGE = 40
LENGTHS = {"1 year": 1.0, "6 months": 0.5, "1 month": 1 / 12, "2 years": 2.0}


@dataclass
class Value:
    text: str
    at: object

    def __call__(self, now):
        return self.at(now)


def constant(number):
    return Value(repr(number), lambda now: number)


def product(a, b):
    return Value(f"({a.text}) * ({b.text})", lambda now: a(now) * b(now))


def complement(a):
    return Value(f"1 - ({a.text})", lambda now: 1 - a(now))


def inline(table):
    def spelt(value):
        return (
            inline(value) if isinstance(value, dict) else json.dumps(getattr(value, "text", value), ensure_ascii=False)
        )

    return (
        "{ "
        + ", ".join(f"{json.dumps(key, ensure_ascii=False)} = {spelt(value)}" for key, value in table.items())
        + " }"
    )


class RandomModel:
    """Every row is valid while all parameters lie in [0, 1]."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.cycles = rng.choice([0, 1, 2, 3, 4, 5, 7, 8, 11, 26])
        self.length_text = rng.choice(list(LENGTHS))
        self.length = LENGTHS[self.length_text]
        self.base = {name: round(rng.uniform(0.05, 0.95), 3) for name in PARAMETERS + [f"f[{m}]" for m in MEMBERS]}
        self.table = [round(rng.random(), 3) for _ in range(4)]
        self.strategies = {"usual": {}, "new": {rng.choice(PARAMETERS): 0.4}, "off": {rng.choice(PARAMETERS): 0}}
        self.living = [f"s{i}" for i in range(rng.randint(1, 3))]
        self.family = [f"sick[{member}]" for member in MEMBERS] * (rng.random() < 0.5)
        self.event_names = [f"e{i}" for i in range(rng.randint(0, 3))]
        self.targets = [*self.living, *self.family, "dead"]
        self.places, self.sections = {}, []
        self._places()
        self.steps = [self._step(i) for i in range(rng.randint(0, 3))]
        self.settings, self.outcome_lines, self.outcomes = self._outcomes()

    def fraction(self, depth=2, clock=True):
        """A value in [0, 1]."""
        rng, name, k = self.rng, self.rng.choice(PARAMETERS), self.rng.randint(1, 4)
        leaves = [
            constant(round(rng.random(), 2)),
            Value(name, lambda now: now.values[name]),
            Value(name, lambda now: now.values[name]),
            Value("1 / (2 + cycle)", lambda now: 1 / (2 + now.cycle)),
            Value("risk.p(age)", lambda now: self.table[min(int(now.time + 1e-9) // 3, 3)]),
            Value(f"rate_to_prob({name} * age / 50)", lambda now: self._risk(now.values[name] * (40 + now.time) / 50)),
            Value(
                f"apply_hr(risk.p(age), {name} + 0.5)", lambda now: 1 - (1 - leaves[4](now)) ** (now.values[name] + 0.5)
            ),
        ]
        leaves += [
            Value(f"1 / (1 + min(state_cycle, {k}))", lambda now: 1 / (1 + min(now.clock, k))),
            Value(f"exp(-{name} * state_time)", lambda now: math.exp(-now.values[name] * now.clock * self.length)),
            Value(f"risk.p({START_AGE} + 2 * state_cycle)", lambda now: self.table[min(2 * now.clock // 3, 3)]),
        ] * (clock and rng.random() < 0.5)
        if depth == 0 or rng.random() < 0.45:
            return rng.choice(leaves)
        a, b, test = self.fraction(depth - 1, clock), self.fraction(depth - 1, clock), self.test(clock)
        return rng.choice(
            [
                product(a, b),
                product(test, a),
                complement(a),
                Value(f"(({a.text}) + ({b.text})) / 2", lambda now: (a(now) + b(now)) / 2),
                Value(f"max({a.text}, {b.text})", lambda now: max(a(now), b(now))),
                Value(f"if({test.text}, {a.text}, {b.text})", lambda now: a(now) if test(now) else b(now)),
            ]
        )

    def _risk(self, rate):
        return 1 - math.exp(-rate * self.length)

    def test(self, clock=True):
        rng, name, k = self.rng, self.rng.choice(PARAMETERS), self.rng.randint(0, 3)
        tests = [
            Value(f"cycle < {k + 1}", lambda now: now.cycle < k + 1),
            Value(f"cycle in [{k}, {k + 2}]", lambda now: now.cycle in (k, k + 2)),
            Value("every(2, from=40, to=46)", lambda now: round(now.time, 9) in (0, 2, 4, 6)),
            Value(f"{name} > 0.5", lambda now: now.values[name] > 0.5),
            Value(f"not cycle >= 6.1 * {name}", lambda now: now.cycle < 6.1 * now.values[name]),
        ]
        tests += [
            Value(f"state_cycle == {k}", lambda now: now.clock == k),
            Value(f"state_cycle < {k} or cycle == 5", lambda now: now.clock < k or now.cycle == 5),
        ] * clock
        return rng.choice(tests)

    def rewards(self, chance):
        amounts = {}
        for outcome in ("cost", "qaly"):
            if self.rng.random() < chance:
                a, b = self.fraction(), self.fraction(1)
                mixed = Value(f"100 * ({a.text}) - 7 * ({b.text})", lambda now, a=a, b=b: 100 * a(now) - 7 * b(now))
                amounts[outcome] = self.rng.choice([a, mixed])
        return amounts

    def row(self, choices, remainder):
        rng, row, left = self.rng, [], None
        destinations = rng.sample(choices, min(rng.randint(1, 3), len(choices)))
        sequential = rng.random() < 0.6
        for to in destinations:
            p = self.test() if rng.random() < 0.15 else self.fraction()
            if sequential:
                row.append((to, product(left, p) if left else p, self.rewards(0.2)))
                left = product(left, complement(p)) if left else complement(p)
            else:
                row.append((to, product(constant(0.3), p), self.rewards(0.2)))
        last = rng.choice([remainder] * 4 + [to for to in choices if to not in destinations])
        row.append((last, left if sequential and rng.random() < 0.3 else "rest", self.rewards(0.15)))
        rng.shuffle(row)
        return row

    @staticmethod
    def written(row):
        return {to: {"p": p, "once": once} if once else p for to, p, once in row}

    def _declare(self, kind, header, place):
        keys = {key: value for key, value in vars(place).items() if value and key != "row"}
        keys |= {"to": self.written(place.row)} if place.row else {}
        self.sections.append(f"{kind}.{json.dumps(header)} = {inline(keys)}")

    def _places(self):
        rng, states = self.rng, {}
        for name in self.living:
            others = [to for to in self.targets + self.event_names if to != name]
            states[name] = plain.Place(
                row=self.row(others, rng.choice(["stay", name])) if rng.random() < 0.85 else None,
                inflow=self.fraction(1) if rng.random() < 0.1 else None,
                on_entry=self.rewards(0.3),
                per_year=self.rewards(0.8),
                per_cycle=self.rewards(0.2),
                at_start=self.rewards(0.2),
            )
        states["dead"] = plain.Place(dead=True, on_entry=self.rewards(0.4))
        events = {
            name: plain.Place(self.row(self.targets + self.event_names[i + 1 :], "back"), on_entry=self.rewards(0.6))
            for i, name in enumerate(self.event_names)
        }
        states[self.living[0]].start = "rest"
        if len(self.living) > 1:
            states[self.living[1]].start = product(constant(0.5), self.fraction(1))
        if rng.random() < 0.4:
            first, second = rng.sample(self.targets, 2)
            row = [(first, self.fraction(1), self.rewards(0.5)), (second, "rest", {})]
            events["tree"] = plain.Place(
                row, start=product(constant(0.4), self.fraction(1)), on_entry=self.rewards(0.5)
            )
        for kind, places in (("states", states), ("events", events)):
            for name, place in places.items():
                self._declare(kind, name, place)
        self.states, self.events = states | self._family(), events

    def _family(self):
        if not self.family:
            return {}
        die, rewards, states = self.fraction(), self.rewards(0.8), {}

        def member(name, following):
            grow = Value("f[k] * (k != 'c')", lambda now: now.values[f"f[{name}]"] * (name != "c"))
            row = [("dead", die, {}), (following, product(complement(die), grow), {}), ("stay", "rest", {})]
            return plain.Place(row, per_year=rewards, on_entry={"cost": grow})

        self._declare("states", "sick[k]", member("a", "sick[next(k)]"))
        for name, following in zip(MEMBERS, [*self.family[1:], None], strict=True):
            states[f"sick[{name}]"] = member(name, following)
        states["sick[b]"].per_year = self.rewards(1)
        self.late = f'states."sick[b]" = {inline({"per_year": states["sick[b]"].per_year})}'
        return states

    def _step(self, index):
        rng, rows, written = self.rng, {}, {}
        when = self.test() if rng.random() < 0.6 else None
        if rng.random() < 0.5:
            row = self.row(["dead", *self.event_names], "stay")
            written["alive"], rows = self.written(row), dict.fromkeys([*self.living, *self.family], row)
        for name in rng.sample(self.living, rng.randint(0 if rows else 1, len(self.living))):
            rows[name] = self.row([to for to in self.targets + self.event_names if to != name], "stay")
            written[name] = self.written(rows[name])
        return f"steps.step{index} = {inline({'from': written} | ({'when': when} if when else {}))}", when, rows

    def _outcomes(self):
        rng, parts = self.rng, {"start": 0.0, "middle": 0.5, "end": 1.0}

        def timing():
            weights = Value("cycle != 1 and cycle < 9", lambda now: now.cycle != 1 and now.cycle < 9)
            correction = rng.choice(["half-cycle", "start", "end", "simpson", weights])
            return {
                "weights" if callable(correction) else "correction": correction,
                "one_offs_at": rng.choice([*parts]),
            }

        def counting(discount, keys):
            return plain.Counting(discount, keys.get("weights") or keys["correction"], parts[keys["one_offs_at"]])

        shared, lines = timing(), []
        outcomes = {"life_years": counting(constant(0), shared)}
        for name, kind in (("cost", "cost"), ("qaly", "utility")):
            own = timing() if rng.random() < 0.3 else {}
            discount = rng.choice([constant(0), constant(0.03), product(constant(0.1), self.fraction(1, clock=False))])
            outcomes[name] = counting(discount, own or shared)
            lines.append(f"outcomes.{name} = {inline({'kind': kind, 'discount': discount} | own)}")
        frame = {"cycles": self.cycles, "cycle_length": self.length_text, "start_age": START_AGE}
        return frame | {"cohort": rng.choice([1, 1, 1000])} | shared, lines, outcomes

    def toml(self, order=None):
        """`order` seeds a shuffle of the states, events, parameters and strategies."""
        lines = [f'parameters."{name}" = {value}' for name, value in self.base.items()] + self.sections
        lines += [f"strategies.{name} = {inline({'set': values})}" for name, values in self.strategies.items()]
        if order is not None:
            random.Random(order).shuffle(lines)
        bands = ["40-42", "43-45", "46-48", "49+"]
        table = {"columns": ["age", "p"], "keys": ["age"], "rows": list(map(list, zip(bands, self.table, strict=True)))}
        head = ["format = 1", f"model = {inline(self.settings)}", f"sets.k = {json.dumps(MEMBERS)}"]
        tail = [self.late] if self.family else []
        steps = [text for text, _, _ in self.steps]
        return "\n".join([*head, f"tables.risk = {inline(table)}", *self.outcome_lines, *lines, *tail, *steps])

    def expected(self, strategy, values=None):
        steps = [(when, rows) for _, when, rows in self.steps]
        cohort = self.settings["cohort"]
        model = plain.Model(self.cycles, self.length, cohort, self.states, self.events, steps, self.outcomes)
        return plain.evaluate(model, self.base | (values or {}) | self.strategies[strategy])
