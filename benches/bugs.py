#!/usr/bin/env python3
"""Plant the bugs of bugs.toml in copies of the gallery's chapters, and see whether their properties find them.

    benches/bugs.py [--part search|check|terms]... [--profile NAME] [--seeds N] [BUG...]

search   Each bug must be found on each seed within 5 s, which counts starting and shrinking. The properties that
         seek it run side by side. The table has the medians and the slowest seed, and the processor time of all together.
check    Plain `strachey check` must catch five bugs in six.
terms    Of the well-typed terms that are drawn for lists.md, half must take a step, and the median must have 10 nodes.

A BUG is a name or a pattern, such as `fsub-2` or `stlc-sub-*`. The copies have no examples, and those without a bug must
pass. They are kept in target/bugs, so a second run compiles only what has changed.
"""

import argparse
import json
import math
import os
import re
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GALLERY = ROOT / "examples" / "calculi"
WORKSPACE = ROOT / "target" / "bugs"
PARTS = ("search", "check", "terms")
# In seconds: what a search may take, what it aims at, what a sound copy gets, and when a process counts as hung.
LIMIT, AIM, SOUND, HUNG = 5, 0.1, 1, 60
REFUTED = re.compile(r": (?:false|panics) at case (\d+) of seed")

# A user's profiles, less what only fills the disk.
MANIFEST = """[workspace]
members = {members}
resolver = "3"

[profile.dev]
debug = false
incremental = false

[profile.release]
lto = "thin"
"""
PACKAGE = """[package]
name = "{name}"
edition = "2024"

[dependencies]
strachey-runtime.path = "../../../crates/runtime"

[build-dependencies]
strachey-typeset.path = "../../../crates/typeset"
"""
# With no library and no languages, only what the properties reach is compiled.
MAIN = """#![allow(unused)]

include!(concat!(env!("OUT_DIR"), "/lib.rs"));

#[global_allocator]
static ALLOCATOR: strachey_runtime::Allocator = strachey_runtime::Allocator;

fn main() -> std::process::ExitCode {
    strachey_runtime::driver::main("0", Vec::new())
}
"""
CENSUS = """
```rust,hidden
fn nodes(e: &Term<Exp>) -> usize {
    match e.form() {
        Lam(_, _, e0) => 1 + nodes(e0),
        App(e1, e2) => 1 + nodes(e1) + nodes(e2),
        _ => 1,
    }
}

#[property("Census")]
#[given(typed(map![], e) => _)]
fn census(e: &Term<Exp>) -> bool {
    eprintln!("drawn {} {}", nodes(e), step(e).is_ok());
    true
}
```
"""


@dataclass(frozen=True)
class Copy:
    """A chapter's text, as one module of a project that holds all the copies of that chapter."""

    chapter: str
    module: str
    text: str

    def property(self, name: str) -> str:
        """What a property is called here, since `--only` goes by names."""
        return f"{name}_{self.module}"

    def markdown(self) -> str:
        """Only the Rust and the listings that it reads, so that no example can catch a bug."""
        blocks = re.findall(r"^```.*?^```$", self.text, re.MULTILINE | re.DOTALL)
        kept = "\n\n".join(block for block in blocks if re.match(r"```(rust\b|.*\bconst=)", block))
        heads = r"(#\[property\b.*?\bfn )(\w+)"
        kept = re.sub(heads, lambda head: head[1] + self.property(head[2]), kept, flags=re.DOTALL)
        return f"# {self.module}\n\n{kept}\n"


@dataclass
class Bug:
    name: str
    slip: str
    properties: list[str]
    redex: float | None
    planted: Copy
    sound: Copy


@dataclass
class Search:
    """What came of running some properties on one seed."""

    seconds: float = 0
    processor: float = 0
    cases: int | None = None
    nodes: int | None = None
    # What the properties that failed have printed, with a counterexample or without.
    failures: str = ""


def edited(copy: Copy, name: str, edits: Sequence[dict[str, str]]) -> Copy:
    text = copy.text
    for edit in edits:
        if (count := text.count(edit["old"])) != 1:
            sys.exit(f"{name}: {copy.chapter}.md has this {count} times, and not once:\n{edit['old']}")
        text = text.replace(edit["old"], edit["new"])
    return Copy(copy.chapter, name.replace("-", "_"), text)


def original(chapter: str) -> Copy:
    return Copy(chapter, chapter, (GALLERY / "semantics" / f"{chapter}.md").read_text())


def read_bugs() -> list[Bug]:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
    variants = {row["name"]: edited(original(row["chapter"]), row["name"], row["edits"]) for row in table["variant"]}
    bugs: list[Bug] = []
    for row in table["bug"]:
        sound = variants[row["variant"]] if "variant" in row else original(row["chapter"])
        planted = edited(sound, row["name"], row["edits"])
        # Bugs that differ only in their properties are compiled once.
        planted = next((bug.planted for bug in bugs if bug.planted.text == planted.text), planted)
        bugs.append(Bug(row["name"], row["slip"], row["properties"], row.get("redex"), planted, sound))
    return bugs


def write(path: Path, text: str) -> None:
    """Leaves a file alone if it has the text, so that cargo does too."""
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def lay_out(copies: set[Copy]) -> None:
    """A project for each chapter, all in one workspace, so that they are compiled side by side."""
    chapters = sorted({copy.chapter for copy in copies})
    write(WORKSPACE / "Cargo.toml", MANIFEST.format(members=json.dumps(chapters)))
    shutil.copy(ROOT / "Cargo.lock", WORKSPACE)
    files = {WORKSPACE / copy.chapter / "semantics" / f"{copy.module}.md": copy.markdown() for copy in copies}
    for project in (WORKSPACE / chapter for chapter in chapters):
        files[project / "Cargo.toml"] = PACKAGE.format(name=project.name)
        files[project / "build.rs"] = (GALLERY / "build.rs").read_text()
        files[project / "src" / "main.rs"] = MAIN
        for stale in set(project.glob("semantics/*.md")) - set(files):
            stale.unlink()
    for path, text in files.items():
        write(path, text)


def build(folder: Path, *options: str) -> dict[str, Path]:
    """The programs that cargo makes, by name. A copy that does not compile ends the benchmark."""
    start = time.monotonic()
    command = ["cargo", "build", "--quiet", "--message-format=json-render-diagnostics", *options]
    built = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=False)
    if built.returncode:
        sys.exit(f"cargo could not build {folder}")
    print(f"built {' '.join(options)} in {time.monotonic() - start:.0f} s", file=sys.stderr)
    events = map(json.loads, built.stdout.splitlines())
    return {event["target"]["name"]: Path(event["executable"]) for event in events if event.get("executable")}


def seek(program: Path, properties: Sequence[str], seed: int, seconds: int) -> Search:
    """Runs the properties side by side, until one has a counterexample."""
    search, start = Search(), time.monotonic()
    with ExitStack() as files:
        running = {}
        for name in properties:
            output = files.enter_context(tempfile.TemporaryFile("w+"))
            command = [str(program), "test", "--only", name, "--seed", str(seed), "--seconds", str(seconds)]
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
            running[process.pid] = (process, output)

        def stop(*_: object) -> None:
            # `Popen.kill` might reap the process, and its processor time would be lost.
            for pid in running:
                os.kill(pid, signal.SIGKILL)

        signal.signal(signal.SIGALRM, stop)
        signal.alarm(HUNG)
        while running:
            pid, status, usage = os.wait4(-1, 0)
            process, output = running.pop(pid)
            process.returncode = os.waitstatus_to_exitcode(status)
            search.processor += usage.ru_utime + usage.ru_stime
            if process.returncode == 0 or search.cases is not None:
                continue
            output.seek(0)
            text = output.read()
            search.failures += text or f"{process.args!r} ended with {process.returncode}\n"
            if process.returncode == 1 and (refuted := REFUTED.search(text)):
                size = re.search(r"counterexample of (\d+) node", text)
                search.cases, search.nodes = int(refuted[1]), int(size[1]) if size else None
                search.seconds = time.monotonic() - start
                stop()
        signal.alarm(0)
    return search


def median(numbers: Sequence[int | None]) -> str:
    known = [number for number in numbers if number is not None]
    return str(statistics.median_high(known)) if known else "-"


def search(bugs: Sequence[Bug], programs: dict[str, Path], seeds: range) -> bool:
    def on_each_seed(copy: Copy, properties: Sequence[str], seconds: int) -> list[Search]:
        return [seek(programs[copy.chapter], [copy.property(name) for name in properties], s, seconds) for s in seeds]

    are_sound = True
    for sound in dict.fromkeys(bug.sound for bug in bugs):
        properties = sorted({name for bug in bugs if bug.sound == sound for name in bug.properties})
        if failures := "".join(run.failures for run in on_each_seed(sound, properties, SOUND)):
            print(f"{sound.module} fails with no bug planted:\n{failures}")
            are_sound = False

    print(f"{'bug':12}{'seeds':>6}{'seconds':>9}{'slowest':>9}{'CPU':>8}{'Redex':>7}{'cases':>8}{'nodes':>7}")
    found, quick, ahead = 0, 0, 0
    for bug in bugs:
        runs = on_each_seed(bug.planted, bug.properties, LIMIT)
        times = [math.inf if run.cases is None else run.seconds for run in runs]
        middle, in_time = statistics.median(times), sum(seconds <= LIMIT for seconds in times)
        processor = statistics.median(math.inf if run.cases is None else run.processor for run in runs)
        found += in_time == len(seeds)
        quick += max(times) <= AIM
        ahead += bug.redex is not None and processor < bug.redex
        print(
            f"{bug.name:12}{f'{in_time}/{len(seeds)}':>6}{middle:9.3f}{max(times):9.3f}{processor:8.3f}"
            f"{bug.redex or '':>7}{median([run.cases for run in runs]):>8}{median([run.nodes for run in runs]):>7}"
            f"  {bug.slip}",
            flush=True,
        )
        print(next((run.failures for run in runs if run.cases is None and run.failures), ""), end="")
    print(f"search: {found} of {len(bugs)} are found within {LIMIT} s on every seed, and {quick} within {AIM} s")
    if compared := sum(bug.redex is not None for bug in bugs):
        print(f"search: the median processor time is ahead of Redex's recorded one for {ahead} of {compared}")
    return are_sound and found == len(bugs)


def failed_properties(strachey: Path, chapter: str) -> dict[str, str]:
    """What `strachey check` says of each property that fails. Any other error ends the benchmark."""
    command = [str(strachey), "check", "--message-format", "json"]
    run = subprocess.run(command, cwd=WORKSPACE / chapter, capture_output=True, text=True, check=False)
    failed = {}
    for event in map(json.loads, run.stdout.splitlines()):
        if (message := event.get("message")) and message["level"] == "error":
            if not (named := re.fullmatch(r"the property `(\w+)` fails", message["message"])):
                sys.exit(message["rendered"])
            failed[named[1]] = message["rendered"]
    if run.returncode != bool(failed):
        sys.exit(f"`strachey check` ended with {run.returncode}:\n{run.stderr}")
    return failed


def check(bugs: Sequence[Bug]) -> bool:
    strachey = build(ROOT, "--package", "strachey")["strachey"]
    # One build for all, where each `check` would compile its own project alone.
    build(WORKSPACE, "--profile", "dev")
    failed: dict[str, str] = {}
    for chapter in dict.fromkeys(bug.planted.chapter for bug in bugs):
        failed |= failed_properties(strachey, chapter)

    of_sound = tuple(bug.sound.property("") for bug in bugs)
    false_alarms = [text for name, text in failed.items() if name.endswith(of_sound)]
    for text in false_alarms:
        print(f"a copy fails with no bug planted:\n{text}")
    missed = [
        bug.name
        for bug in bugs
        if not any(REFUTED.search(failed.get(bug.planted.property(name), "")) for name in bug.properties)
    ]
    print(f"check: {len(bugs) - len(missed)} of {len(bugs)} are caught", *(f"; not {name}" for name in missed), sep="")
    return not false_alarms and 6 * len(missed) <= len(bugs)


def terms(census: Copy, program: Path, seeds: range) -> bool:
    drawn: list[tuple[str, str]] = []
    for seed in seeds:
        command = [str(program), "test", "--only", census.property("census"), "--seed", str(seed)]
        run = subprocess.run(command, capture_output=True, text=True, timeout=HUNG, check=False)
        cases = re.findall(r"^drawn (\d+) (true|false)$", run.stderr, re.MULTILINE)
        if run.returncode or not cases:
            sys.exit(f"no terms were drawn:\n{run.stdout}{run.stderr}")
        drawn += cases
    stepping = statistics.mean(steps == "true" for _, steps in drawn)
    nodes = statistics.median(int(nodes) for nodes, _ in drawn)
    print(f"terms: of {len(drawn)}, {stepping:.1%} can take a step, and the median has {nodes:g} nodes")
    return stepping >= 0.5 and nodes >= 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--part", action="append", choices=PARTS, help="run only this part")
    parser.add_argument("--profile", default="release", help="cargo's profile for `search` and `terms`")
    parser.add_argument("--seeds", type=int, default=5, metavar="N", help="use the seeds from 1 to N")
    parser.add_argument("bugs", nargs="*", metavar="BUG")
    arguments = parser.parse_args()
    parts, seeds, bugs = arguments.part or PARTS, range(1, max(1, arguments.seeds) + 1), read_bugs()
    if unknown := [own for own in arguments.bugs if not any(fnmatchcase(bug.name, own) for bug in bugs)]:
        parser.error(f"there is no bug {unknown[0]}")
    bugs = [bug for bug in bugs if any(fnmatchcase(bug.name, own) for own in arguments.bugs or ["*"])]

    # A counterexample that one run kept would be the first case of the next.
    os.environ["STRACHEY_COUNTEREXAMPLES"] = ""
    for setting in ("STRACHEY_CASES", "STRACHEY_SEED"):
        os.environ.pop(setting, None)

    census = Copy("lists", "census", original("lists").text + CENSUS)
    copies = {copy for bug in bugs for copy in (bug.planted, bug.sound) if {"search", "check"} & set(parts)}
    lay_out(copies | ({census} if "terms" in parts else set()))
    programs = build(WORKSPACE, "--profile", arguments.profile) if {"search", "terms"} & set(parts) else {}
    runs = {
        "search": lambda: search(bugs, programs, seeds),
        "check": lambda: check(bugs),
        "terms": lambda: terms(census, programs["lists"], seeds),
    }
    if short := [part for part in PARTS if part in parts and not runs[part]()]:
        sys.exit(f"falls short: {', '.join(short)}")


if __name__ == "__main__":
    main()
