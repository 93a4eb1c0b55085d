"""Measures the rows of docs/benchmarks.md and prints them as Markdown. Run by scripts/benchmark."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

import long_programs

ROOT = Path(__file__).resolve().parent.parent
LAMDIFF = os.environ.get("LAMDIFF", str(ROOT / "target/release/lamdiff"))
FUZZ_BUILD = ["--sanitizer", "none", "--release", "--no-trace-compares", "differential"]
Rows = Iterator[tuple[str, str]]

# The best published mean of tests to the first failure: Etna's STLC, then Redex's stlc-sub.
PUBLISHED = {
    "subst-never-replaces": 7,
    "subst-replaces-all": 31,
    "subst-target-not-raised": 35,
    "shift-moves-bound": 219,
    "shift-cutoff-not-raised": 226,
    "shift-does-nothing": 24,
    "shift-cutoff-off-by-one": 4909,
    "subst-argument-not-shifted": 4025,
    "beta-omits-shifts": 35,
    "beta-omits-shift-back": 26,
    "named-no-variable-case": 1,
    "named-renaming-reversed": 3,
    "named-application-swapped": 12,
    "named-fresh-is-target": 2198,
    "named-replaces-all": 4,
}


def json_lines(*command: str, check: bool = True) -> list[Any]:
    output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=check, text=True)
    return [json.loads(line) for line in output.stdout.splitlines()]


def campaign(jobs: int, cases: int) -> Any:
    with tempfile.TemporaryDirectory() as out:
        flags = [f"--jobs={jobs}", f"--cases={cases}", f"--out={out}"]
        return json_lines(LAMDIFF, "fuzz", "--seed=1", "--json", *flags)[0]


def scores(*flags: str) -> list[Any]:
    return json_lines(LAMDIFF, "mutants", "--score", "--json", *flags, check=False)


def mutants() -> Rows:
    rows = scores("--reach=6600000")
    worst = [row["worst_cases"] for row in rows if row["found"] == row["seeds"]]
    for most in (100_000, 1_000):
        found = sum(cases <= most for cases in worst)
        yield f"mutants found within {most:,} cases on each of 20 seeds", f"{found} of {len(rows)}"
    for row in rows:
        if row["worst_cases"] > 1_000 or row["name"] in PUBLISHED:
            published = (
                f"; published {PUBLISHED[row['name']]:,}" if row["name"] in PUBLISHED else ""
            )
            cases = f"{row['median_cases']:,} (worst {row['worst_cases']:,}{published})"
            yield f"median cases for `{row['name']}`", cases
    reached = [row for row in rows if row["enumerated_minimum"]]
    least, runs = (sum(row[key] for row in reached) for key in ("at_minimum", "found"))
    share = f"{least} of {runs} runs ({least / runs:.1%}), {len(reached)} mutants"
    yield "shrunk to the enumerated minimum", share
    yield "mutants with one shrunk result", str(sum(row["distinct"] == 1 for row in rows))
    calls = [row["median_oracle_calls"] for row in rows]
    within = sum(count <= 350 for count in calls)
    yield "oracle calls to shrink", f"median {median(calls):.0f}; at most 350 for {within} mutants"


def throughput() -> Rows:
    rounds = [(campaign(1, 1_000_000), campaign(2, 1_000_000)) for _ in range(3)]
    one, two = (min(runs, key=lambda run: run["seconds"]) for runs in zip(*rounds))
    deep_rate = one["deep"] / one["seconds"]
    yield "deep cases", f"{one['deep'] / one['cases']:.1%}"
    yield "cases that end in `limit`", f"{one['outcomes']['limit']} of {one['cases']:,}"
    yield "one job", f"{one['cases'] / one['seconds']:,.0f} cases a second, {deep_rate:,.0f} deep"
    yield "two jobs over one", f"{one['seconds'] / two['seconds']:.2f} times"
    for strategy in ("redexes", "loops"):
        (run,) = json_lines(sys.executable, "benches/hypothesis_baseline.py", strategy, "5000")
        rate = run["deep"] / run["seconds"]
        figure = f"{deep_rate / rate:,.0f} times ({rate:.0f} deep cases a second)"
        yield f"deep cases a second over Hypothesis with `{strategy}`", figure


def engines() -> Rows:
    bench = ["cargo", "bench", "--quiet", "--no-default-features", "--bench", "engines"]
    cases, *programs = json_lines(*bench)
    for stage in ("verified", "naive", "trimmed", "generation"):
        ratio = cases["seconds"][stage] / cases["seconds"]["env"]
        yield f"time of {stage} over `env`, on a campaign's cases", f"{ratio:.2f} times"
    for program in programs:
        value, cpython = long_programs.run(program["workload"])
        assert str(value) == program["value"], f"CPython gives {value} for {program}"
        env, trimmed = program["seconds"]["env"], program["seconds"]["trimmed"]
        figure = f"{env / trimmed:.1f} times `env`'s, {cpython / trimmed:.1f} times CPython's"
        yield f"speed of `trimmed` on {program['workload']}", figure


def libfuzzer(mutant: str, seed: int, runs: int) -> tuple[int | None, float]:
    """From an empty corpus: the executions up to a crash, if one came, and the seconds."""
    binary = next((ROOT / "fuzz/target").glob("*/release/differential"))
    with tempfile.TemporaryDirectory() as folder:
        command = [str(binary), f"-seed={seed}", f"-runs={runs}", "-print_final_stats=1"]
        environment = {**os.environ, "LAMDIFF_MUTANT": mutant, "RUST_BACKTRACE": "0"}
        start = time.perf_counter()
        ended = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, check=False
        )
        seconds = time.perf_counter() - start
    executed = re.findall(rb"number_of_executed_units: (\d+)", ended.stderr)
    return (int(executed[0]) if ended.returncode else None), seconds


def guided() -> Rows:
    subprocess.run(["cargo", "fuzz", "build", *FUZZ_BUILD], cwd=ROOT, check=True)
    crash, seconds = libfuzzer("", 1, 300_000)
    assert crash is None, "the honest engines disagree"
    blind = campaign(1, 300_000)
    slowdown = seconds / blind["seconds"]
    yield (
        "libFuzzer's rate over one job's",
        f"{1 / slowdown:.2f} ({300_000 / seconds:,.0f} a second)",
    )
    ratios, missed = [], []
    for row in scores("--seeds=5", "--reach=0"):
        runs = [libfuzzer(row["name"], seed, 100_000)[0] for seed in range(1, 6)]
        if None in runs:
            missed.append(f"`{row['name']}`")
        ratios.append(median(run or 100_000 for run in runs) / row["median_cases"])
    fewer, sooner = (sum(ratio * cost < 1 for ratio in ratios) for cost in (1, slowdown))
    yield "guided executions over blind cases, to a find", f"median {median(ratios):.1f} times"
    yield "mutants that guided search finds first", f"{fewer} by count, {sooner} by time"
    yield "missed on some seed in 100,000 executions", ", ".join(missed) or "none"


def memory() -> Rows:
    with tempfile.TemporaryDirectory() as out:
        command = [LAMDIFF, "fuzz", "--seed=1", "--time=600", "--json", f"--out={out}"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            resident, peak = [], 0
            while process.poll() is None:
                status = Path(f"/proc/{process.pid}/status").read_text()
                for key, kilobytes in re.findall(r"(VmRSS|VmHWM):\s+(\d+)", status):
                    peak = max(peak, int(kilobytes))
                    resident += [int(kilobytes)] if key == "VmRSS" else []
                time.sleep(1)
            summary = json.loads(process.communicate()[0])
    first, last = (median(minute) / 1024 for minute in (resident[:60], resident[-60:]))
    figure = (
        f"{first:.0f} MB in the first minute, {last:.0f} MB in the last, peak {peak / 1024:.0f} MB"
    )
    yield f"memory over ten minutes ({summary['cases']:,} cases, {summary['verdict']})", figure


PARTS: dict[str, Callable[[], Rows]] = {
    part.__name__: part for part in (throughput, engines, mutants, guided, memory)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"unknown part {unknown.pop()}; choose among {', '.join(PARTS)}")
    print("| measure | figure |\n|---|---|")
    for name in sys.argv[1:] or PARTS:
        for measure, figure in PARTS[name]():
            print(f"| {measure} | {figure} |", flush=True)
