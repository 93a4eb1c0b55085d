"""Guided and blind search on five interpreters from crates.io. Prints the rows of docs/benchmarks.md.

Needs cargo-fuzz, and on the PATH the llvm-profdata and llvm-cov of the LLVM that `rustc -vV` names.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
WORK = HERE.parent.parent / "target/interpreters"
HOST = subprocess.check_output(["rustc", "--print=host-tuple"], text=True).strip()

# The files of each one's parser, compiler and optimizer.
COMPILERS = {
    "rhai": r"/rhai-[\d.]+/src/(tokenizer\.rs|parser\.rs|optimizer\.rs|ast/)",
    "boa": r"/boa_(parser|ast)-|/boa_engine-[\d.]+/src/(bytecompiler|optimizer)/",
    "steel": r"/steel-parser-|/steel-core-[\d.]+/src/(compiler|parser)/",
    "rune": r"/rune-[\d.]+/src/(ast|parse|indexing|query|hir|compile)/",
    "piccolo": r"/piccolo-[\d.]+/src/compiler/",
}


@dataclass
class Run:
    folder: Path
    cases: int
    seconds: float

    @property
    def rate(self) -> float:
        return self.cases / self.seconds

    @property
    def entries(self) -> int:
        return len(list(self.folder.glob("findings/target-*.lam")))


def llvm_of(*command: str) -> str | None:
    """The major version that `command` names."""
    told = subprocess.check_output(command, text=True) if shutil.which(command[0]) else ""
    version = re.search(r"LLVM version:? (\d+)", told)
    return version[1] if version else None


def build() -> None:
    def cargo(*words: str, flags: str = "") -> None:
        variables = {"CARGO_TARGET_DIR": str(WORK), "RUSTFLAGS": flags}
        subprocess.run(["cargo", *words], cwd=HERE, env=os.environ | variables, check=True)

    for copy, flags in [("blind", ""), ("counting", "-Cinstrument-coverage")]:
        cargo("build", "--release", "--locked", f"--target={HOST}", "--bin=blind", flags=flags)
        shutil.copy(WORK / HOST / "release/blind", WORK / copy)
    for name in COMPILERS:
        cargo("fuzz", "build", "--sanitizer=none", "--fuzz-dir=.", name)


def run_in(folder: Path, *command: object, seconds: int = 600, seed: int = 1) -> str:
    """Gives the output, which is also added to a log. What takes far over `seconds` is stopped."""
    variables = {"LAMDIFF_KEEP_GOING": "1", "LAMDIFF_OUT": "findings", "LAMDIFF_SEED": str(seed)}
    variables = os.environ | variables | {"LLVM_PROFILE_FILE": str(folder / "%m.profraw")}
    with (folder / "log").open("a+b") as log:
        start, words = log.tell(), [str(word) for word in command]
        with suppress(subprocess.TimeoutExpired):
            subprocess.run(
                words,
                cwd=folder,
                env=variables,
                stdout=log,
                stderr=log,
                timeout=seconds + 90,
                check=False,
            )
        log.seek(start)
        return log.read().decode(errors="replace")


def compared(told: str) -> int | None:
    """`None` if the run died or hung."""
    counts = re.search(r"(\d+) cases agreed, (\d+) failed", told)
    return int(counts[1]) + int(counts[2]) if counts else None


def empty_folder(name: str, way: str) -> Path:
    folder = WORK / "runs" / name / way
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "corpus").mkdir(parents=True)
    return folder


def guided_search(name: str, seconds: int) -> Run:
    """After a crash it goes on from its corpus, and libFuzzer's last count stands for its cases."""
    folder, start, cases, seed = empty_folder(name, "guided"), time.perf_counter(), 0, 0
    while (left := round(start + seconds - time.perf_counter())) > 0:
        seed += 1
        flags = [f"-seed={seed}", f"-max_total_time={left}", "-timeout=30"]
        told = run_in(folder, WORK / HOST / "release" / name, "corpus", *flags, seconds=left)
        cases += compared(told) or max(map(int, re.findall(r"(?m)^#(\d+)", told)), default=0)
    return Run(folder, cases, time.perf_counter() - start)


def blind_search(name: str, binary: str, seconds: int) -> Run:
    """A crash leaves no counts, so the run is then made again with another seed."""
    for seed in [1, 2, 3]:
        folder, start = empty_folder(name, binary), time.perf_counter()
        told = run_in(folder, WORK / binary, name, "search", seconds, seconds=seconds, seed=seed)
        if cases := compared(told):
            return Run(folder, cases, time.perf_counter() - start)
    raise ChildProcessError(f"three runs died or hung: see {folder / 'log'}")


def reached(name: str, folder: Path) -> tuple[int, int]:
    """How many regions of its compiler the profiles in `folder` have run, and how many there are."""
    profile = folder / "merged.profdata"
    merge = ["llvm-profdata", "merge", "--sparse", "-o", str(profile)]
    subprocess.run([*merge, *map(str, folder.glob("*.profraw"))], check=True)
    export = ["llvm-cov", "export", "--summary-only", f"--instr-profile={profile}"]
    files = json.loads(subprocess.check_output([*export, WORK / "counting"]))["data"][0]["files"]
    own = [it["summary"]["regions"] for it in files if re.search(COMPILERS[name], it["filename"])]
    return sum(it["covered"] for it in own), sum(it["count"] for it in own)


def row(name: str, guided: Run, counting: Run, blind: Run) -> str:
    # One that crashes leaves no profile, so each finding gets a process.
    for kept in ["corpus", *guided.folder.glob("findings/**/target-*.lam")]:
        run_in(guided.folder, WORK / "counting", name, "replay", kept)
    (ours, regions), (theirs, _) = reached(name, guided.folder), reached(name, counting.folder)
    cells = [
        name,
        f"{guided.rate:,.0f} / {blind.rate:,.0f}",
        f"{guided.rate / blind.rate:.2f}",
        f"{ours:,} / {theirs:,}",
        f"{ours / regions:.1%} / {theirs / regions:.1%}",
        f"{guided.entries} / {counting.entries}",
    ]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(COMPILERS))
    parser.add_argument("--seconds", type=int, default=300)
    parser.add_argument("--no-build", action="store_true")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(COMPILERS):
        parser.error(f"unknown interpreter {unknown.pop()}")
    llvm = llvm_of("rustc", "-vV")
    if any(llvm_of(tool, "--version") != llvm for tool in ["llvm-profdata", "llvm-cov"]):
        parser.error(f"the llvm-profdata and llvm-cov of LLVM {llvm} must be first on the PATH")
    if not arguments.no_build:
        build()
    names, seconds = arguments.names or list(COMPILERS), arguments.seconds
    with ThreadPoolExecutor(2) as pool:
        runs = {
            name: [
                pool.submit(guided_search, name, seconds),
                pool.submit(blind_search, name, "counting", seconds),
                # Counting regions slows a run, so a shorter one without it gives the speed.
                pool.submit(blind_search, name, "blind", max(seconds * 2 // 5, 1)),
            ]
            for name in names
        }
    print("| guided / blind | cases a second | ratio | regions reached | share | entries |")
    print("|---|---|---|---|---|---|")
    troubles = []
    for each in names:
        try:
            print(row(each, *(run.result() for run in runs[each])), flush=True)
        except ChildProcessError as why:
            troubles.append(str(why))
    raise SystemExit("\n".join(troubles) or 0)
