#!/usr/bin/env python3
"""csmith_hunt.py CPU_MINUTES OUT_DIR [FIRST_SEED]: what Csmith finds in a given CPU time.

Each program is built by every compiler at five levels. A program on which the builds disagree,
or that a compiler fails to build, is kept in OUT_DIR. Needs csmith and libcsmith-dev.
"""
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import children_cpu

COMPILERS: list[str] = ["gcc-11", "gcc-12", "clang-14", "clang-19", "clang-22"]
LEVELS: list[str] = ["-O0", "-O1", "-O2", "-O3", "-Os"]


def outcome(source: Path, compiler: str, level: str, seconds: int = 10) -> str:
    binary = source.with_name(compiler + level)
    build = [compiler, level, "-w", "-I/usr/include/csmith", str(source), "-o", str(binary)]
    if subprocess.run(build, capture_output=True).returncode:
        return "no build"
    try:
        run = subprocess.run([binary], capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return "timeout"
    return f"{run.returncode} {run.stdout!r}"


def main(minutes: float, out: Path, seed: int) -> None:
    out.mkdir(parents=True, exist_ok=True)
    compared = skipped = differing = 0
    with ThreadPoolExecutor(2) as pool:
        while children_cpu() < minutes * 60:
            with tempfile.TemporaryDirectory() as folder:
                source = Path(folder) / f"{seed}.c"
                subprocess.run(["csmith", "--seed", str(seed), "-o", source], cwd=folder, check=True)
                seed += 1
                if outcome(source, COMPILERS[0], "-O0", seconds=1) == "timeout":
                    skipped += 1
                    continue
                jobs = {
                    f"{compiler} {level}": pool.submit(outcome, source, compiler, level)
                    for compiler in COMPILERS
                    for level in LEVELS
                }
                results = {name: job.result() for name, job in jobs.items()}
                compared += 1
                if len(set(results.values())) > 1:
                    differing += 1
                    shutil.copy(source, out)
                    print(f"{source.name} after {children_cpu():.0f} CPU s: {results}", flush=True)
    print(f"{compared} compared, {skipped} too slow, {differing} differ, {children_cpu():.0f} CPU s")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(float(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) == 4 else 1)
