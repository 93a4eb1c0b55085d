"""The sample interpreter, except that it misbehaves on a program that has the literal 13.

The first argument says how. With a second, it does so only until that file exists.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from adapter import Fuel, evaluate, show


def start_family() -> None:
    """A child in our group and one that leaves it, both of which hold the fifo open."""
    with open("alive", "w") as fifo:
        for leaves in (False, True):
            sleeper = [sys.executable, "-c", "import time; time.sleep(120)"]
            subprocess.Popen(sleeper, stdout=fifo, start_new_session=leaves)
        fifo.write("started\n")


def misbehave(how: str, request_id: int) -> None:
    if how == "crash":
        print("last words", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    if how == "exit":
        sys.exit(0)
    if how == "family":
        start_family()
    while how in ("flood", "flood-errors"):
        (sys.stdout if how == "flood" else sys.stderr).write("x" * 65536)
    replies = {
        "garbage": b"\xff\x00\x1b[2J\n",
        "half-line": b'{"id":',
        "wrong-id": b'{"id":%d,"value":13}\n' % (request_id + 1),
        "wrong": b'{"id":%d,"value":true}\n' % request_id,
        "error": b'{"id":%d,"error":"unlucky"}\n' % request_id,
    }
    os.write(1, replies.get(how, b""))
    if how in ("hang", "half-line", "family"):
        time.sleep(120)


def main(how: str, marker: str = "") -> None:
    if how == "slow-start":
        time.sleep(1.5)
    for line in sys.stdin:
        request = json.loads(line)
        is_due = '["int",13]' in line and not (marker and Path(marker).exists())
        if is_due and how not in ("slow-start", "deaf"):
            if marker:
                Path(marker).touch()
            misbehave(how, request["id"])
            continue
        value = show(evaluate(request["term"], None, Fuel(10**6)), bodies=True)
        print(json.dumps({"id": request["id"], "value": value}), flush=True)
        if how == "deaf":
            time.sleep(120)


if __name__ == "__main__":
    main(*sys.argv[1:])
