"""How soon does lamdiff find real faults in published releases, from a cold start?

Fuzzes a faulty release on one core. A finding counts if it passes on the good release; after any
other, the search goes on with the next seed. Needs node, npm, cargo and Python's venv.

  python3 scripts/known-bugs                       all eight, five minutes each at most
  python3 scripts/known-bugs 6 7 8 --seconds 60
  python3 scripts/known-bugs 5 --newest 1.16.31    what another version shows
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from releases import HERE, Release, Workshop

TARGET_FOLDER = HERE.parent.parent / "target"
SEEDS_PER_SEARCH = 1000
SHRINK_SECONDS = 60


def npm(package: str, faulty: str, good: str, dialect: str, es5: bool = False) -> list[Release]:
    return [Release("npm", package, version, dialect, es5) for version in (faulty, good)]


# The faulty release, then the good one. Where none is published, another implementation stands in.
FAULTS = {
    1: npm("terser", "3.17.0", "4.0.0", "js"),
    2: npm("terser", "4.6.1", "4.6.2", "js"),
    3: npm("terser", "5.7.2", "5.8.0", "js"),
    4: npm("uglify-js", "2.8.8", "2.8.9", "js", es5=True),
    5: npm("@swc/core", "1.13.5", "1.13.19", "js"),
    6: npm("@jcubic/lips", "1.0.0-beta.14", "1.0.0-beta.20", "scheme"),
    7: [
        Release("pypi", "asteval", "1.0.10", "python"),
        Release("local", "CPython", "", "python"),
    ],
    8: [
        Release("crates", "uplc", "1.1.24", "uplc"),
        Release("pypi", "uplc", "1.3.3", "uplc"),
    ],
}


@dataclass
class Search:
    cases: int = 0
    # Findings that fail on the good release too.
    others: int = 0
    seconds: float = 0
    cpu_seconds: float = 0
    finding: dict[str, Any] | None = None


def lamdiff(workshop: Workshop, *arguments: object) -> dict[str, Any]:
    command = [workshop.lamdiff, *map(str, arguments), "--json"]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if finished.returncode not in (0, 1):
        sys.exit(f"{' '.join(command)} ended with {finished.returncode}:\n{finished.stderr}")
    summary: dict[str, Any] = json.loads(finished.stdout)
    return summary


def cpu_seconds() -> float:
    return os.times().children_user + os.times().children_system


def search(workshop: Workshop, number: int, seed: int, seconds: float) -> Search:
    faulty, good = (release.target(workshop) for release in FAULTS[number])
    out = workshop.folder / "findings" / f"fault-{number}-seed-{seed}"
    shutil.rmtree(out, ignore_errors=True)
    result, start, cpu_start = Search(), time.monotonic(), cpu_seconds()

    def passes_on_good(finding: dict[str, Any]) -> bool:
        summary = lamdiff(workshop, "check", finding["file"], "--target", good)
        return bool(summary["verdict"] == "agree")

    # With less time than this, a slow release would run no case at all.
    while not result.finding and result.seconds < seconds - min(10, seconds / 2):
        folder = out / str(result.others)
        options = [
            "--target",
            faulty,
            "--jobs",
            1,
            "--seed",
            seed * SEEDS_PER_SEARCH + result.others,
        ]
        bounds = ["--time", seconds - result.seconds, "--shrink-time", 0]
        summary = lamdiff(workshop, "fuzz", *options, *bounds, "--out", folder)
        result.cases += summary["cases"]
        for finding in summary["findings"]:
            # Shrinking takes longer than finding, so only what may count is shrunk.
            if passes_on_good(finding):
                shrinking = [
                    "shrink",
                    finding["file"],
                    "--target",
                    faulty,
                    "--out",
                    folder,
                ]
                shrunk = lamdiff(workshop, *shrinking, "--time", SHRINK_SECONDS)["findings"]
                result.finding = next(filter(passes_on_good, shrunk), None)
            result.others += result.finding is None
        result.seconds, result.cpu_seconds = (
            time.monotonic() - start,
            cpu_seconds() - cpu_start,
        )
    return result


def row(number: int, seed: int, result: Search) -> str:
    found = (
        [result.finding["size"], result.finding["file"]] if result.finding else ["", "not found"]
    )
    times = [f"{result.seconds:.1f}", f"{result.cpu_seconds:.1f}"]
    cells = [
        number,
        FAULTS[number][0],
        seed,
        result.cases,
        result.others,
        *times,
        *found,
    ]
    return "| " + " | ".join(map(str, cells)) + " |"


def main() -> int:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser("known-bugs", description=__doc__, formatter_class=layout)
    parser.add_argument("faults", nargs="*", type=int, help="by number [default: all]")
    parser.add_argument("--seconds", type=float, default=300, help="for each search")
    parser.add_argument("--seeds", type=int, default=1, help="searches for each fault")
    parser.add_argument("--newest", metavar="VERSION", help="fuzz this version, and list all")
    parser.add_argument("--lamdiff", type=Path, default=TARGET_FOLDER / "release/lamdiff")
    parser.add_argument("--folder", type=Path, default=TARGET_FOLDER / "known-bugs")
    arguments = parser.parse_args()
    if not set(arguments.faults) <= set(FAULTS):
        parser.error(f"the faults are numbered 1 to {len(FAULTS)}")
    if not arguments.lamdiff.is_file():
        parser.error(f"no {arguments.lamdiff}: run `cargo build --release`, or give --lamdiff")
    workshop = Workshop(str(arguments.lamdiff.resolve()), arguments.folder.resolve())

    if arguments.newest:
        if len(arguments.faults) != 1 or FAULTS[arguments.faults[0]][0].registry == "crates":
            parser.error("--newest needs the number of one fault in an npm or PyPI package")
        release = replace(FAULTS[arguments.faults[0]][0], version=arguments.newest, es5=False)
        target = release.target(workshop)
        options = [
            "--time",
            str(arguments.seconds),
            "--seed",
            "1",
            "--jobs",
            "1",
            "--keep-going",
        ]
        command = [workshop.lamdiff, "fuzz", "--target", str(target), *options]
        return subprocess.run(command, cwd=target.parent, check=False).returncode

    print("| fault | release | seed | cases | other findings | seconds | CPU | nodes | finding |")
    print("|---" * 9 + "|")
    misses = 0
    for number in arguments.faults or FAULTS:
        for seed in range(1, arguments.seeds + 1):
            result = search(workshop, number, seed, arguments.seconds)
            misses += result.finding is None
            print(row(number, seed, result), flush=True)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
