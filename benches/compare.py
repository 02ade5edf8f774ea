#!/usr/bin/env python3
"""Time Strachey beside its peers, check that all answers agree, and print the ratios.

    benches/compare.py [--peers DIR] [--rec DIR] [--runs N] [SUITE...]

--peers holds mini_freja.rs, mini_freja.pl, MiniFreja.hs, rec_to_maude.py and make_book.py.
--rec holds the benchmarks of the Rewrite Engines Competition with their .expected files.
Peers that are not on the PATH are installed with apt-get or cargo.
"""

import argparse
import os
import re
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ROOT / "target" / "peers"
SEMANTICS = ROOT / "target" / "release" / "semantics"
STRACHEY = ROOT / "target" / "release" / "strachey"
PACKAGES = {
    "maude": "maude",
    "ghc": "ghc",
    "swipl": "swi-prolog-nox",
    "racket": "racket",
    "noweb": "noweb",
    "time": "time",
}
HEAVY = [
    "benchexpr20",
    "benchsym20",
    "bubblesort720",
    "evalexpr",
    "factorial9",
    "hanoi16",
    "oddeven",
    "permutations7",
    "revnat1000",
    "sieve1000",
    "tak36",
]
PATIENCE = 10
# A quick command is repeated for at least so many seconds.
LEAST = 1

Command = Sequence[str | Path]


@dataclass
class Measure:
    """The median time of a whole process, its peak memory, and what it printed."""

    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:7.3f} s {self.megabytes:5.0f} MB"


@dataclass
class Bench:
    peers: Path
    rec: Path
    runs: int
    scratch: Path

    def once(self, command: Command, patience: int) -> Measure | None:
        """One run, without its memory. It gives None if the time runs out."""
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, cwd=self.scratch
            )
            # A timer thread, or a wait that polls, would add to the times of the quickest programs.
            signal.signal(signal.SIGALRM, lambda *_: process.kill())
            signal.alarm(patience)
            status = process.wait()
            seconds = time.perf_counter() - start
            signal.alarm(0)
            if seconds > patience:
                return None
            if status:
                errors.seek(0)
                sys.exit(f"exit {status}: {command}\n{errors.read().decode()}")
            output.seek(0)
            return Measure(seconds, 0, output.read().decode())

    def measure(self, command: Command, before: Callable[[], None] = lambda: None) -> Measure:
        """A first run under `time` warms the caches and gives the memory. A slow command is timed only once."""

        def run(command: Command) -> Measure:
            before()
            return self.once(command, 300) or sys.exit(f"no answer: {command}")

        # A child of this script would inherit its peak memory.
        usage = self.scratch / "usage"
        runs = [run([tool("time"), "-f", "%M", "-o", usage, *command])]
        while runs[0].seconds <= PATIENCE and (len(runs) <= self.runs or sum(run.seconds for run in runs) < LEAST):
            runs.append(run(command))
        seconds = statistics.median(run.seconds for run in runs[1:] or runs)
        return Measure(seconds, int(usage.read_text()) / 1024, runs[0].output)


def tool(name: str) -> Path:
    """Finds a peer, or installs it."""
    found = shutil.which(name, path=f"{os.environ['PATH']}{os.pathsep}{TOOLS / 'bin'}")
    if found:
        return Path(found)
    apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
    if name in PACKAGES:
        subprocess.run([*apt, "update", "-q"], check=True, stdout=sys.stderr)
        subprocess.run(
            [*apt, "install", "-qy", "--no-install-recommends", PACKAGES[name]], check=True, stdout=sys.stderr
        )
    else:
        subprocess.run(["cargo", "install", "--locked", "--root", TOOLS, name], check=True)
    return Path(shutil.which(name) or TOOLS / "bin" / name)


def agree(what: str, *answers: object) -> None:
    if any(answer != answers[0] for answer in answers):
        sys.exit(f"{what}: the answers differ: {[str(answer)[:200] for answer in answers]}")


def freja(bench: Bench) -> None:
    """Mini-Freja's sieve, 100 primes."""
    subprocess.run(
        ["rustc", "-O", "--edition=2021", bench.peers / "mini_freja.rs", "-o", bench.scratch / "mf"], check=True
    )
    ghc: Command = [tool("ghc"), "-v0", "-O2", "-outputdir", bench.scratch, "-o", bench.scratch / "hs"]
    subprocess.run([*ghc, bench.peers / "MiniFreja.hs"], check=True)
    ours = bench.measure([SEMANTICS, "run", ROOT / "tests/programs/mini-freja/sieve.mf", "--set", "count=100"])
    print(f"  {'compiled rules':16}{ours}")
    peers: dict[str, Command] = {
        "Rust by hand": [bench.scratch / "mf", "100"],
        "SWI-Prolog": [tool("swipl"), "-O", bench.peers / "mini_freja.pl", "100"],
        "GHC": [bench.scratch / "hs", "100"],
    }
    for name, command in peers.items():
        theirs = bench.measure(command)
        agree(name, re.findall(r"\d+", ours.output), re.findall(r"\d+", theirs.output))
        print(f"  {name:16}{theirs}   ours takes {ours.seconds / theirs.seconds:.2f} x its time")


def symbols(text: str) -> list[str]:
    return re.findall(r"[^\s(),]+", text)


def maude_answer(output: str) -> list[str]:
    """The symbols of Maude's results, under their names in the benchmark."""
    results = re.findall(r"^result [^:]*: (.*?)(?=^rewrites|^Bye|^=====|\Z)", output, re.MULTILINE | re.DOTALL)
    return [word[1:].replace("-", "_") for word in symbols(" ".join(results))]


def prosoft(bench: Bench) -> None:
    """Prosoft on the heavy REC benchmarks, beside Maude and Maude with memo."""
    ratios = []
    for name in HEAVY:
        source = bench.rec / f"{name}.rec"
        ours = bench.measure([SEMANTICS, "run", source])
        commands: list[Command] = []
        for flags in ([], ["--memo"]):
            program = bench.scratch / f"{name}{len(flags)}.maude"
            program.write_bytes(
                subprocess.check_output([sys.executable, bench.peers / "rec_to_maude.py", source, *flags])
            )
            # Maude recurses on the depth of a term.
            deep = 'ulimit -s unlimited; exec "$0" -no-banner -no-wrap "$1"'
            commands.append(["sh", "-c", deep, tool("maude"), program])
        plain, memo = bench.measure(commands[0]), bench.once(commands[1], PATIENCE)
        agree(name, symbols(ours.output), symbols(source.with_suffix(".expected").read_text()))
        spelt = symbols(ours.output.replace("'", "_p").replace('"', "_q"))
        agree(name, spelt, *(maude_answer(run.output) for run in (plain, memo) if run))
        ratios.append(plain.seconds / ours.seconds)
        with_memo = f"{memo.seconds:.3f} s" if memo else f"over {PATIENCE:.0f} s"
        print(f"  {name:16}{ours}   Maude {plain.seconds:6.3f} s {ratios[-1]:8.2f} x   with memo {with_memo}")
    print(
        f"  speed against Maude: {statistics.geometric_mean(ratios):.1f} x in geometric mean, {min(ratios):.2f} x at least"
    )


def loops(bench: Bench) -> None:
    """While, a million rounds and ten million."""
    for by in ("natural", "structural", "machine", "denotational", "continuation"):
        row = []
        for rounds in (10**6, 10**7):
            program = f"i := 0; sum := 0; while i <= {rounds - 1} do (i := i + 1; sum := sum + i)"
            row.append(bench.measure([SEMANTICS, "run", "--lang", "while", "--by", by, "-e", program]))
            agree(by, row[-1].output, f"i = {rounds}\nsum = {rounds * (rounds + 1) // 2}\n")
        print(f"  {by:16}{row[0]}   {row[1]}   {row[1].seconds / row[0].seconds:.1f} x the time")


def redex(bench: Bench) -> None:
    """Small steps, beside PLT Redex."""
    models, project = bench.scratch / "redex", TOOLS / "contexts"
    shutil.copytree(ROOT / "benches" / "redex", models)
    subprocess.run([tool("racket"), "-l-", "raco", "make", *models.glob("*.rkt")], check=True)
    shutil.rmtree(project, ignore_errors=True)
    subprocess.run([STRACHEY, "new", project], check=True, stderr=subprocess.DEVNULL)
    shutil.copy(models / "contexts.md", project / "semantics" / "sums.md")
    shutil.copy(ROOT / "Cargo.lock", project)
    subprocess.run(["cargo", "build", "-q", "--release", "--target-dir", ROOT / "target"], cwd=project, check=True)

    def row(name: str, ours: Measure, theirs: Measure) -> None:
        print(f"  {name:16}{ours}   Redex {theirs}   {theirs.seconds / ours.seconds:.0f} x")

    # 10,000 steps: three a round, one to leave the loop, and one for each sum around it.
    for way, depth in (("relation", 2), ("pattern", 24)):
        rounds = (10_000 - 1 - depth) // 3
        program = "1 + (" * depth + f"sum({rounds}, 0)" + ")" * depth
        ours = bench.measure([SEMANTICS.with_name("contexts"), "run", "-e", program])
        theirs = bench.measure([tool("racket"), models / "contexts.rkt", way, str(depth), str(rounds)])
        agree("contexts", ours.output, theirs.output)
        row(f"by {way}", ours, theirs)

    threads = (3, 3, 2)
    program = " par ".join("(" + "; ".join([f"t{i} := x; x := t{i} + 1"] * n) + ")" for i, n in enumerate(threads))
    inputs = [f"--set={name}=0" for name in ("x", "t0", "t1", "t2")]
    ours = bench.measure([SEMANTICS, "run", "--lang", "while-par", "-e", program, *inputs])
    theirs = bench.measure([tool("racket"), models / "race.rkt", *map(str, threads)])
    agree("race", sorted(re.findall(r"x ↦ (\d+)", ours.output)), sorted(theirs.output.split()))
    row("racing threads", ours, theirs)

    program = " par ".join(f"while {name} <= 24 do {name} := {name} + 1" for name in "ijk")
    counters = ["--lang", "while-par", "-e", program, *(f"--set={name}=0" for name in "ijk")]
    outcomes = bench.measure([SEMANTICS, "run", *counters])
    graph = bench.measure([SEMANTICS, "graph", "--format", "json", "--states", "2000000", *counters])
    agree("counters", outcomes.output.splitlines(), re.findall(r'"result":"(.*?)"', graph.output))
    states = graph.output.count('"kind"')
    print(f"  {states:,} states: all outcomes {outcomes}   the graph as JSON {graph}")


def books(bench: Bench) -> None:
    """Tangle and weave 100 chapters and 1,000, each time into an empty folder."""
    for count in (100, 1000):
        root = bench.scratch / f"book{count}"
        subprocess.run([sys.executable, bench.peers / "make_book.py", root, str(count)], check=True)
        out = root / "out"

        def empty(out: Path = out) -> None:
            shutil.rmtree(out, ignore_errors=True)
            out.mkdir()

        def clauses(pattern: str, out: Path = out) -> int:
            """How many of the book's clauses the output holds."""
            pages = (path for path in out.rglob(pattern) if ".source" not in path.suffixes)
            return sum(len(set(re.findall(r"(?:fn clause_|Clause )(\d+)", page.read_text()))) for page in pages)

        noweb = 'cd "$1" && exec "$0" -t ../noweb/*.nw'
        pairs: list[tuple[str, str, Command, str]] = [
            ("tangle", "noweb", ["sh", "-c", noweb, tool("noweb"), out], "chapter*.*"),
            ("weave", "mdBook", [tool("mdbook"), "build", root / "mdbook", "-d", out], "chapter*.html"),
        ]
        for verb, peer, command, pattern in pairs:
            ours = bench.measure([STRACHEY, verb, root / "strachey", "--out", out], empty)
            found = clauses(pattern)
            theirs = bench.measure(command, empty)
            agree(verb, found, clauses(pattern), 20 * count)
            print(
                f"  {verb:7}{count:5}    {ours}   {peer} {theirs.seconds:.3f} s {theirs.seconds / ours.seconds:.1f} x"
            )


def start(bench: Bench) -> None:
    """A one-line program."""
    for language, program, answer in (
        ("prosoft", "ICS(Integers, add, [40, 2])", "42\n"),
        ("while", "x := 1", "x = 1\n"),
    ):
        ours = bench.measure([SEMANTICS, "run", "--lang", language, "-e", program])
        agree(language, ours.output, answer)
        print(f"  {language:16}{ours.seconds * 1000:7.1f} ms")


def main() -> None:
    suites = {suite.__name__: suite for suite in (freja, prosoft, loops, redex, books, start)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peers", type=Path, default=ROOT.parent / "shared" / "peers")
    parser.add_argument("--rec", type=Path, default=ROOT.parent / "shared" / "rec")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(suites))
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.suites if name not in suites]:
        parser.error(f"there is no suite {unknown[0]}")
    if missing := [folder for folder in (arguments.peers, arguments.rec) if not folder.is_dir()]:
        parser.error(f"there is no folder {missing[0]}; name it with --peers or --rec")
    subprocess.run(["cargo", "build", "--release", "-p", "strachey-semantics", "-p", "strachey"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.peers.resolve(), arguments.rec.resolve(), max(1, arguments.runs), Path(scratch))
        for name in arguments.suites or suites:
            print(suites[name].__doc__, flush=True)
            suites[name](bench)


if __name__ == "__main__":
    main()
