#!/usr/bin/env python3
"""campaign.py FORMALIN [MEASURE...]: what a campaign costs. See docs/performance.md.

  throughput  runs for each CPU-second, and the tool's own share, beside Csmith
  jobs        two jobs against one
  memory      the peak memory of formalin in a campaign, and in one ten times as long

With no measure named, all are taken. Needs two idle cores, gcc-16, clang-23, tcc, csmith and
libcsmith-dev.
"""
import contextlib
import json
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from common import measure, seconds

CONFIGS: list[str] = [f"{cc} {level}" for cc in ("gcc-16", "clang-23") for level in ("-O2", "-O3")]


@dataclass
class Work:
    programs: int = 0
    runs: int = 0
    cpu: float = 0
    own_cpu: float = 0
    wall: float = 0
    peak_megabytes: float = 0


def peak_megabytes(folder: str) -> float:
    """The high-water mark of the formalin that works in this folder, without its compilers."""
    peak = 0.0
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if f"--out={folder}" in (process / "cmdline").read_text(errors="replace"):
                mark = re.search(r"VmHWM:\s*(\d+)", (process / "status").read_text())
                peak = max(peak, int(mark[1]) / 1024 if mark else 0)
    return peak


def formalin(binary: str, cases: int, jobs: int, configs: list[str] = CONFIGS) -> Work:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as pool:
        command = [binary, "fuzz", "--no-reduce", "--json", "--seed=1", f"--cases={cases}"]
        command += [f"--jobs={jobs}", f"--out={folder}/out", *(f"--cc={cc}" for cc in configs)]
        work = Work(wall=-time.monotonic())
        with open(f"{folder}/json", "w") as stdout, open(f"{folder}/log", "w") as stderr:
            run = pool.submit(measure, command, stdout=stdout, stderr=stderr)
            while not wait([run], timeout=0.2).done:
                work.peak_megabytes = max(work.peak_megabytes, peak_megabytes(folder))
        work.wall += time.monotonic()
        code, usage = run.result()
        if code not in (0, 1):
            sys.exit(Path(f"{folder}/log").read_text())
        summary = json.loads(Path(f"{folder}/json").read_text())
    work.programs, work.runs = summary["defined"], summary["runs"]
    work.cpu, work.own_cpu = seconds(usage), summary["own_cpu_seconds"]
    return work


def csmith(is_over: Callable[[], bool]) -> Work:
    """A program that does not end in a second is dropped at once, as Csmith's own driver does."""
    work, seed = Work(), 0

    def succeeds(*command: str) -> bool:
        code, usage = measure(command, cwd=folder, stdout=subprocess.DEVNULL)
        work.cpu += seconds(usage)
        work.own_cpu += seconds(usage) * (command[0] == "csmith")
        if code and command[0] != "timeout":
            sys.exit(f"{' '.join(command)} failed")
        return code == 0

    def runs(config: str) -> bool:
        succeeds(*config.split(), "-w", "-I/usr/include/csmith", "case.c", "-o", "case")
        return succeeds("timeout", "1", "./case")

    with tempfile.TemporaryDirectory() as folder:
        while not is_over():
            seed += 1
            if succeeds("csmith", "--seed", str(seed), "-o", "case.c") and all(map(runs, CONFIGS)):
                work.programs += 1
                work.runs += 1
    return work


def throughput(binary: str) -> None:
    """Each tool has one core, at the same time, so that a change in the machine's speed hits both."""
    with ThreadPoolExecutor(1) as pool:
        campaign = pool.submit(formalin, binary, cases=512, jobs=1)
        peer, ours = csmith(campaign.done), campaign.result()
    for name, work in (("csmith", peer), ("formalin", ours)):
        print(
            f"{name:9}{work.runs / work.cpu:8.2f} runs for each CPU-second, own share {work.own_cpu / work.cpu:.1%};"
            f" {work.runs} runs of {work.programs} programs in {work.cpu:.0f} CPU s"
        )
    print(f"{ours.runs / ours.cpu / (peer.runs / peer.cpu):.0f} times the runs, {ours.peak_megabytes:.0f} MB")


def jobs(binary: str) -> None:
    """In turns, twice; the least time of each counts."""
    rounds = [[formalin(binary, cases=512, jobs=count).wall for count in (1, 2)] for _ in range(2)]
    print("rounds:", ", ".join(f"{one:.1f} s and {two:.1f} s" for one, two in rounds))
    one, two = map(min, zip(*rounds))
    print(f"one job {one:.1f} s, two jobs {two:.1f} s: {one / two:.2f} times as fast")


def memory(binary: str) -> None:
    """On tcc, which is quick and often wrong, so that mismatches pile up too."""
    for cases in (500, 5_000):
        work = formalin(binary, cases, jobs=2, configs=["tcc -O0"])
        print(f"{cases} cases: {work.peak_megabytes:.0f} MB, {work.own_cpu:.1f} CPU s of its own")


MEASURES: dict[str, Callable[[str], None]] = {"throughput": throughput, "jobs": jobs, "memory": memory}

if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= MEASURES.keys():
        sys.exit(__doc__)
    for name in sys.argv[2:] or MEASURES:
        MEASURES[name](sys.argv[1])
