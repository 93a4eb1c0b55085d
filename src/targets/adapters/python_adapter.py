"""Answers lamdiff's cases, one JSON line each. Edit `run` to test your own implementation."""

import json
import sys
import warnings
from collections.abc import Callable


def run(source: str, report: Callable[[object], None]) -> None:
    """Runs a script that calls `report(value)` once."""
    exec(source, {"report": report})  # noqa: S102


def encode(value: object) -> object:
    if callable(value):
        return {"fun": None}
    raise TypeError(f"the result holds {value!r}")


def answer(number: int, source: str) -> str:
    try:
        values: list[object] = []
        run(source, values.append)
        if values[1:] or not values:
            raise RuntimeError(f"report was called {len(values)} times")
        return json.dumps({"id": number, "value": values[0]}, default=encode)
    except Exception as error:  # noqa: BLE001
        return json.dumps({"id": number, "error": f"{type(error).__name__}: {error}"})


# Code that never runs may call a number.
warnings.simplefilter("ignore", SyntaxWarning)
for line in sys.stdin:
    case = json.loads(line)
    print(answer(case["id"], case["source"]), flush=True)
