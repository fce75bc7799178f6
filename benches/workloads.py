#!/usr/bin/env python3
"""workloads.py [FORMALIN]: the time and memory of `formalin check` on long runs and large objects.

Each program in benches/workloads is judged, and its `gcc -O0` binary is run under valgrind's
memcheck, in turns; the least CPU time of each counts. Then sizes grow tenfold. Needs valgrind.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import common

WORKLOADS: Path = Path(__file__).parent / "workloads"
SIZES: dict[str, int] = {"loop": 20_000_000, "heap": 1_000_000, "unions": 200_000}
ARRAY_BYTES: int = 10_000_000
ROUNDS: int = 3


def measure(*command: str | Path) -> tuple[float, int]:
    """The CPU seconds and the peak resident bytes of a command that must succeed."""
    status, usage = common.measure(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    if status:
        sys.exit(f"failed: {command}")
    return common.seconds(usage), usage.ru_maxrss * 1024


def main(formalin: str) -> None:
    def check(name: str, size: int) -> tuple[float, int]:
        return measure(formalin, "check", WORKLOADS / f"{name}.c", f"-DN={size}")

    print("workload  check  valgrind  ratio  time and memory against a tenth of the size")
    with tempfile.TemporaryDirectory() as folder:
        for name, size in SIZES.items():
            binary = Path(folder) / name
            subprocess.run(["gcc", "-O0", WORKLOADS / f"{name}.c", "-o", binary], check=True)
            rounds = [(check(name, size), measure("valgrind", binary)) for _ in range(ROUNDS)]
            (ours, peak), (theirs, _) = (min(side) for side in zip(*rounds))
            small, small_peak = check(name, size // 10)
            growth = f"{ours / small:.1f}x, {peak / small_peak:.1f}x"
            print(f"{name:8} {ours:5.2f}s {theirs:8.2f}s {ours / theirs:6.1f}  {growth}")
    (seconds, peak), (small, small_peak) = check("array", ARRAY_BYTES), check("array", ARRAY_BYTES // 10)
    growth = f"{seconds / small:.1f}x, {peak / small_peak:.1f}x"
    print(f"array    {seconds:5.2f}s, {peak / ARRAY_BYTES:.1f} bytes per byte  {growth}")


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    main(sys.argv[1] if len(sys.argv) == 2 else "target/release/formalin")
