"""The programs of `programs/`, call for call, in CPython."""

import sys
import time
from collections.abc import Callable
from typing import Any


def fibonacci() -> int:
    def fib(n: int) -> int:
        return n if n < 2 else fib(n - 1) + fib(n - 2)

    return fib(30)


def church() -> int:
    def two(f: Any) -> Any:
        return lambda x: f(f(x))

    def plus(m: Any) -> Any:
        return lambda n: lambda f: lambda x: m(f)(n(f)(x))

    def times(m: Any) -> Any:
        return lambda n: lambda f: m(n(f))

    five = plus(times(two)(two))(lambda f: lambda x: f(x))
    ten = times(two)(five)
    million = times(two(ten))(two(two(ten)))
    return int(million(lambda n: n + 1)(0))


def folds() -> int:
    def span(n: int) -> Any:
        return lambda cells: cells if n < 1 else span(n - 1)((n, cells))

    def fold(f: Any) -> Any:
        return lambda total: lambda cells: fold(f)(f(total)(cells[0]))(cells[1]) if cells else total

    def each(f: Any) -> Any:
        return lambda cells: (f(cells[0]), each(f)(cells[1])) if cells else ()

    def add_row(total: int) -> Any:
        return lambda k: fold(lambda a: lambda b: a + b)(total)(each(lambda n: n * k)(numbers))

    numbers = span(500)(())
    return int(fold(add_row)(0)(numbers))


PROGRAMS: dict[str, Callable[[], int]] = {"fibonacci": fibonacci, "church": church, "folds": folds}


def run(name: str) -> tuple[int, float]:
    """The program's value, and the least seconds of five rounds."""
    sys.setrecursionlimit(20_000)
    rounds = []
    for _ in range(5):
        start = time.perf_counter()
        rounds.append((PROGRAMS[name](), time.perf_counter() - start))
    return min(rounds)
