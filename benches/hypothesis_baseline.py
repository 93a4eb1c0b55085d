"""The harness that one would write with Hypothesis: a strategy and two evaluators.

Usage: hypothesis_baseline.py redexes|loops EXAMPLES

`redexes` draws well-scoped terms rich in redexes. `loops` is a stronger competitor: like lamdiff,
it draws by type and builds each program around a counted loop. To be fair to both, terms are
tuples, and there is no database, deadline or health check. Prints one line of JSON.
"""

import json
import sys
import time
from typing import Any

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

Term = tuple[Any, ...]
Environment = tuple[Any, "Environment"] | None
FUEL = 120
DEEP = 10
CHOICES = [st.integers(0, bound) for bound in range(64)]


class Halt(Exception):
    """Stuck, or out of fuel."""


class Fuel:
    def __init__(self) -> None:
        self.calls = 0

    def call(self, function: Term, kinds: tuple[str, ...]) -> None:
        if function[0] not in kinds:
            raise Halt("stuck")
        if self.calls == FUEL:
            raise Halt("out-of-fuel")
        self.calls += 1


def integer(value: Term) -> int:
    if value[0] != "int":
        raise Halt("stuck")
    return int(value[1])


def substitute(term: Term, lookup: Any, depth: int = 0) -> Term:
    """`term` with `lookup(index)`, a closed term, for each free variable."""
    kind = term[0]
    if kind == "var":
        return term if term[1] < depth else lookup(term[1] - depth)
    if kind == "int":
        return term
    depth += {"lam": 1, "fix": 2}.get(kind, 0)
    return (kind, *(substitute(child, lookup, depth) for child in term[1:]))


def by_substitution(term: Term, fuel: Fuel) -> Term:
    kind = term[0]
    if kind == "ifz":
        return by_substitution(term[3 if integer(by_substitution(term[1], fuel)) else 2], fuel)
    if kind not in ("app", "sub"):
        return term
    left, right = by_substitution(term[1], fuel), by_substitution(term[2], fuel)
    if kind == "sub":
        return ("int", integer(left) - integer(right))
    fuel.call(left, ("lam", "fix"))
    return by_substitution(substitute(left[1], (right, left).__getitem__), fuel)


def look_up(environment: Environment, index: int) -> Any:
    while environment and index:
        environment, index = environment[1], index - 1
    assert environment
    return environment[0]


def by_environment(term: Term, environment: Environment, fuel: Fuel) -> Any:
    kind = term[0]
    if kind == "var":
        return look_up(environment, term[1])
    if kind == "int":
        return term
    if kind in ("lam", "fix"):
        return ("closure", term, environment)
    left = by_environment(term[1], environment, fuel)
    if kind == "ifz":
        return by_environment(term[3 if integer(left) else 2], environment, fuel)
    right = by_environment(term[2], environment, fuel)
    if kind == "sub":
        return ("int", integer(left) - integer(right))
    fuel.call(left, ("closure",))
    _, (code, body), captured = left
    return by_environment(body, (right, (left, captured) if code == "fix" else captured), fuel)


def decode(value: Term) -> Term:
    if value[0] == "int":
        return value
    return substitute(value[1], lambda index: decode(look_up(value[2], index)))


def redex_heavy(draw: st.DrawFn, scope: int, size: int) -> Term:
    if size <= 1:
        return ("var", draw(CHOICES[scope - 1])) if scope else ("lam", ("var", 0))
    form = draw(CHOICES[4])
    if form == 4:
        return ("lam", redex_heavy(draw, scope + 1, size - 1))
    function = redex_heavy(draw, scope + (form < 3), size // 2)
    if form >= 3:
        return ("app", function, redex_heavy(draw, scope, size // 2))
    return ("app", ("lam", function), ("lam", redex_heavy(draw, scope + 1, size // 2 - 1)))


def of_integers(draw: st.DrawFn, scope: str, size: int) -> Term:
    """`scope` has a letter for each variable, the innermost first: i for int, f for int -> int."""
    usable = [index for index, sort in enumerate(scope) if sort in "if"]
    if size <= 2:
        index = usable[draw(CHOICES[len(usable) - 1])]
        return ("var", index) if scope[index] == "i" else ("app", ("var", index), ("int", index))
    half = size // 2
    if draw(CHOICES[1]):
        return ("sub", of_integers(draw, scope, half), of_integers(draw, scope, half))
    function = ("lam", of_integers(draw, "i" + scope, half))
    return ("app", ("lam", of_integers(draw, "f" + scope, half)), function)


@st.composite
def redexes(draw: st.DrawFn) -> Term:
    return redex_heavy(draw, 0, 50)


@st.composite
def loops(draw: st.DrawFn) -> Term:
    again = ("app", ("var", 1), ("sub", ("var", 0), ("int", 1)))
    step = ("sub", of_integers(draw, "i-", 16), again)
    loop = ("fix", ("ifz", ("var", 0), of_integers(draw, "i-", 4), step))
    return ("app", loop, ("int", 5 + draw(CHOICES[4])))


def answer(evaluate: Any) -> tuple[Term | str, int]:
    fuel = Fuel()
    try:
        return evaluate(fuel), fuel.calls
    except Halt as halt:
        return str(halt), fuel.calls


def measure(strategy: str, examples: int) -> dict[str, float]:
    counts = {"cases": 0, "deep": 0}

    @seed(1)
    @settings(
        max_examples=examples,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given({"redexes": redexes, "loops": loops}[strategy]())
    def evaluators_agree(term: Term) -> None:
        outcome, calls = answer(lambda fuel: by_substitution(term, fuel))
        assert (outcome, calls) == answer(lambda fuel: decode(by_environment(term, None, fuel)))
        counts["cases"] += 1
        counts["deep"] += calls >= DEEP and not isinstance(outcome, str)

    start = time.perf_counter()
    evaluators_agree()
    return {**counts, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    measure(sys.argv[1], 20)  # Hypothesis's start-up is not held against it.
    print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
