"""Does a slow or faulty target get its cases, on time? Needs Node, and Debian's gambc.

python3 benches/pace                    all parts: about six minutes
python3 benches/pace faults processes   or some of: faults processes compiler
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
FIVE_FAULTS = {
    "operators and data": "index-2-is-1 floor-division strict<= no-mu fields-reversed",
    "with a hang": "no-transitive-capture mu-never-hides less-is-unsigned arity-ignored "
    "division-hangs",
    "closures": "index-clamped let-overwrites one-frame-a-closure product-wraps else-if-dangles",
}


@dataclass
class Bench:
    lamdiff: str
    folder: Path
    jobs: int
    seed: int

    def run(self, keys: dict[str, Any], *arguments: object) -> dict[str, Any]:
        """The summary, with the seconds that the whole command took as `elapsed`."""
        target = self.folder / "target.toml"
        target.write_text("".join(f"{key} = {json.dumps(it)}\n" for key, it in keys.items()))
        line = [self.lamdiff, *map(str, arguments), "--target", str(target), "--json"]
        start = time.monotonic()
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        if done.returncode == 2:
            sys.exit(f"{' '.join(line)}:\n{done.stderr}")
        summary: dict[str, Any] = json.loads(done.stdout)
        return summary | {"elapsed": time.monotonic() - start}

    def fuzz(self, keys: dict[str, Any], *flags: object, seed: int = 0) -> dict[str, Any]:
        out = tempfile.mkdtemp(dir=self.folder)
        flags = ("--seed", self.seed + seed, "--jobs", self.jobs, "--out", out, *flags)
        return self.run(keys, "fuzz", *flags)

    def faults(self) -> None:
        def stand_in(script: str, faults: list[str]) -> dict[str, Any]:
            command = [sys.executable, "-S", "-B", str(HERE / script), *faults]
            return {"command": command, "dialect": "json", "timeout_ms": 2000}

        right = self.fuzz(stand_in("slow.py", []), "--keep-going", "--time", 30)["cases"]
        for name, group in FIVE_FAULTS.items():
            summary = self.fuzz(stand_in("slow.py", group.split()), "--keep-going", "--time", 30)
            files = [it["file"] for it in summary["findings"] if it["size"] <= 30]
            alone = [stand_in("../triage/planted.py", [fault]) for fault in group.split()]
            checks = [self.run(keys | {"timeout_ms": 300}, "check", *files) for keys in alone]
            shown = sum(bool(check["findings"]) for check in checks)
            row(
                f"five faults, {name}",
                f"{summary['cases'] / right:.0%} of a right target's {right:,} cases",
                f"{shown} shown in 30 nodes or fewer, by {len(summary['findings'])} entries",
                f"{summary['elapsed']:.0f} s",
            )

    def processes(self) -> None:
        node = {"command": ["node", str(HERE / "faulty-node.js")], "dialect": "js"}
        keys, starts = node | {"mode": "stdin", "batch": 50}, self.folder / "starts"
        starts.write_text("")
        sizes = [self.fuzz(keys, "--cases", 1000, seed=n)["findings"][0]["size"] for n in range(3)]
        row("three findings on Node", f"{starts.stat().st_size} processes", f"nodes: {sizes}")

    def compiler(self) -> None:
        if not shutil.which("gsc"):
            sys.exit("gsc is missing: install Debian's gambc")
        compile_and_run = 'rm -f "$0.o1"; gsc -o "$0.o1" "$0" && gsi "$0.o1"'
        keys = {"command": ["sh", "-c", compile_and_run, "{file}"], "dialect": "scheme"}
        summary = self.fuzz(
            keys | {"mode": "file", "batch": 100, "timeout_ms": 60000}, "--time", 60
        )
        row(
            "Gambit's compiler, for 60 s",
            f"{summary['verdict']} after {summary['cases']} cases",
            f"{summary['elapsed']:.0f} s",
        )


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parts = {"faults": Bench.faults, "processes": Bench.processes, "compiler": Bench.compiler}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--lamdiff", default=str(HERE.parents[1] / "target/release/lamdiff"))
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.lamdiff, Path(folder), options.jobs, options.seed)
        for name in options.parts or parts:
            parts[name](bench)


main()
