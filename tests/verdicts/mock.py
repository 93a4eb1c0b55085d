"""A target of the json dialect, with an adapter or without. Each test says how it misbehaves."""

import json
import os
import signal
import sys
import time

import planted


class Refusal(Exception):
    """An error to report. With an adapter, `keys` join the reply."""

    def __init__(self, text, **keys):
        self.reply = {"error": text, **keys}


class Case:
    def __init__(self, term, position):
        self.term = term
        self.text = json.dumps(term, separators=(",", ":"))
        # Among the programs of its process, so in a batch the marks count too.
        self.position = position
        # The trivial program and the marks are literals.
        self.is_literal = term[0] == "int"

    def has(self, word):
        return f'"{word}"' in self.text

    def value(self):
        try:
            return planted.Interpreter().evaluate(self.term, (), 0)
        except (ArithmeticError, NameError, RuntimeError, TypeError, ValueError) as error:
            raise Refusal(f"{type(error).__name__}: {error}") from error

    def is_integer(self):
        return type(self.value()) is int

    def wrong(self):
        return self.value() + 1000 if self.is_integer() else 1000


def crash():
    os.kill(os.getpid(), signal.SIGSEGV)


def hang():
    time.sleep(600)


def log(text):
    print(text, file=sys.stderr, flush=True)


def count(name):
    """Counts an event over all processes, from 1. The file of that name has a byte for each."""
    with open(name, "ab", buffering=0) as file:
        file.write(b".")
        return file.tell()


def counted(name):
    return os.path.getsize(name) if os.path.exists(name) else 0


def wait_for(name, times=1):
    deadline = time.monotonic() + 10
    while counted(name) < times and time.monotonic() < deadline:
        time.sleep(0.01)


def show(value):
    print(json.dumps(value, default=lambda _: {"fun": None}), flush=True)


def serve(misbehave):
    """`misbehave` gets each case, and returns `None` to leave it to the interpreter."""
    for position, request in enumerate(map(json.loads, sys.stdin)):
        has_adapter = isinstance(request, dict)
        case = Case(request["term"] if has_adapter else request, position)
        try:
            value = misbehave(case)
            reply = {"value": case.value() if value is None else value}
        except Refusal as refusal:
            reply = refusal.reply
        if has_adapter:
            show(reply | {"id": request["id"]})
        elif "value" in reply:
            show(reply["value"])
        else:
            sys.exit(reply["error"])
