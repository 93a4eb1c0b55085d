"""Compares answers with those of Coq's ordinary OCaml extraction.

driver.ml reads and writes terms in prefix notation, without the names of binders. Integers, fuel
and calls are in binary, so that it builds Coq's numbers with no arithmetic of its own.
"""

import subprocess
from pathlib import Path

from .cases import Case, Term


def words(term: Term) -> str:
    match term:
        case ["var", _, index]:
            return f"var {index}"
        case ["int", number]:
            return f"int {number:b}"
        case ["bool", truth]:
            return "bool true" if truth else "bool false"
        case ["lam" | "fix" as kind, *_, body]:
            return f"{kind} {words(body)}"
        case ["let", _, bound, body]:
            return f"let {words(bound)} {words(body)}"
        case ["op", op, first, second]:
            return f"op {op} {words(first)} {words(second)}"
        case ["app" | "if" as kind, *children]:
            return " ".join([kind, *map(words, children)])
        case ["con", tag, *fields]:
            return " ".join([f"con {tag} {len(fields)}", *map(words, fields)])
        case ["match", subject, *arms]:
            written = (f"{tag} {len(binders)} {words(body)}" for tag, binders, body in arms)
            return " ".join([f"match {words(subject)} {len(arms)}", *written])
    raise ValueError(f"not a term: {term}")


def answer(case: Case) -> str:
    detail = words(case.detail) if isinstance(case.detail, list) else case.detail or ""
    return f"{case.calls:b} {case.outcome} {detail}".rstrip()


def disagreement(cases: list[Case], build: Path) -> str | None:
    questions = "".join(f"{case.fuel:b} {words(case.term)}\n" for case in cases)
    answers = subprocess.check_output([build / "driver"], input=questions, text=True)
    for case, theirs in zip(cases, answers.splitlines(), strict=True):
        if answer(case) != theirs:
            return f"{case}\n  Rust:  {answer(case)}\n  OCaml: {theirs}"
    return None
