"""Are real faults lost, split or merged? A later release tells, with no labelling.

Fuzzes an old release with --keep-going, and replays all that it reports on a later one. An entry
that the later one passes is *mended*. If there is none, a run with the later one as --baseline,
over the same cases, tells whether there was one to find. An entry is *mixed* if the later release
passes some of its programs and fails others: it may hold two faults.

  python3 benches/pairs.py                  all pairs
  python3 benches/pairs.py tuned --verbose
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[1] / "scripts"))
from releases import Release, Workshop

PRINTED_ENTRIES = 15
UNMANGLED: dict[str, Any] = {"options": {"mangle": False}}
SWC: dict[str, Any] = {"options": {"mangle": False, "compress": True}}
ESBUILD: dict[str, Any] = {"options": {"minify": True}}


def npm(package: str, old: str, later: str, **details: Any) -> tuple[Release, Release]:
    release = Release("npm", package, old, "js", **details)
    return release, replace(release, version=later)


TUNED = [
    npm("terser", "3.17.0", "4.0.0", **UNMANGLED),
    npm("terser", "4.0.0", "4.0.1", **UNMANGLED),
    npm("terser", "5.7.2", "5.8.0", **UNMANGLED),
    npm("uglify-js", "2.8.8", "2.8.9", es5=True, **UNMANGLED),
    npm("@swc/core", "1.13.5", "1.13.19", **SWC),
    npm("@swc/core", "1.2.133", "1.2.135", adapter="swc-to-es5"),
    npm("uglify-es", "3.3.0", "3.3.1", **UNMANGLED),
    npm("esbuild", "0.14.0", "0.28.2", **ESBUILD),
    npm("quickjs-emscripten", "0.11.0", "0.32.0"),
]
HELD_OUT = [
    npm("terser", "5.14.2", "5.16.9", **UNMANGLED),
    npm("uglify-js", "3.2.0", "3.2.1", es5=True, **UNMANGLED),
    npm("@swc/core", "1.7.26", "1.10.1", **SWC),
    npm("uglify-es", "3.0.22", "3.0.23", **UNMANGLED),
    npm("sval", "0.5.2", "0.6.12"),
]
PAIRS = {
    f"{part} {old.adapter or old.package} {old.version}": (old, later)
    for part, pairs in (("tuned", TUNED), ("held-out", HELD_OUT))
    for old, later in pairs
}
COLUMNS = ["old release", "later", "failed", "entries", "one to find", "mended entries"]
COLUMNS += ["of those, printed", "mended variants of others", "mixed entries", "seconds"]


def measure(workshop: Workshop, name: str, is_verbose: bool) -> None:
    """Prints a row of the table."""
    old, later = PAIRS[name]
    folder = name.replace(" ", "-").replace("/", "-")
    summary = workshop.fuzz(old, folder, "--keep-going")
    entries = [[entry, *entry["variants"]] for entry in summary["findings"]]
    passed = workshop.passes(later, [program for entry in entries for program in entry])
    mended = [[program["file"] in passed for program in entry] for entry in entries]
    cells = [name, later.version, summary["failed"], len(entries)]
    # A mended entry shows by itself that there was one to find.
    baseline = ["--baseline", workshop.target(later)]
    is_there = passed or workshop.fuzz(old, f"{folder}-baseline", *baseline)["findings"]
    cells += ["yes" if is_there else "no", sum(entry[0] for entry in mended)]
    cells += [sum(entry[0] for entry in mended[:PRINTED_ENTRIES])]
    cells += [sum(sum(entry) for entry in mended if not entry[0])]
    cells += [sum(any(entry) and not all(entry) for entry in mended), f"{summary['seconds']:.0f}"]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    for entry in entries if is_verbose else []:
        for at, program in enumerate(entry):
            mark = "mended" if program["file"] in passed else ""
            lead = "    " if at else f"{program['count']:4}"
            source = " ".join(program["source"].split())
            print(f"{lead} {mark:6} {source:.240} => {program['got']:.50}", file=sys.stderr)


def main() -> None:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser("pairs", description=__doc__, formatter_class=layout)
    parser.add_argument("names", nargs="*", help="parts of names, such as `tuned` [default: all]")
    parser.add_argument("--verbose", action="store_true", help="show the programs")
    Workshop.add_flags(parser)
    parser.set_defaults(cases=4000, seconds=0, starter=True)
    arguments = parser.parse_args()
    workshop = Workshop.from_flags(parser, arguments)
    print("|", " | ".join(COLUMNS), "|")
    print("|---" * len(COLUMNS) + "|", flush=True)
    for name in PAIRS:
        if any(part in name for part in arguments.names or [""]):
            measure(workshop, name, arguments.verbose)


if __name__ == "__main__":
    main()
