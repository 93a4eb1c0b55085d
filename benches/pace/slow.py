"""The stand-in target of the triage benchmark, taking 20 ms for each program."""

import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "triage"))
import planted


def slowly(requests: Iterable[str]) -> Iterator[str]:
    for request in requests:
        time.sleep(0.02)
        yield request


sys.stdin = slowly(sys.stdin)
planted.serve()
