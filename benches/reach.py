#!/usr/bin/env python3
"""reach.py FORMALIN [SEED]: how much of gcc a campaign's batches reach, beside Csmith's programs.

Both get the same compile time: that of Csmith's seeds 1 to 12. The compiler runs under qemu, which
logs each block of machine code when it first meets it. The built batches then run under qemu too,
which shows how many of their instructions are ever executed. See docs/performance.md.

Needs gcc-16, qemu-user, csmith and libcsmith-dev.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from common import measure, seconds

CC: list[str] = ["gcc-16", "-O3", "-march=x86-64-v3", "-w", "-I/usr/include/csmith"]

# Stands in for the compiler, and keeps each batch that it is given.
KEEPER = """#!/bin/sh
for word; do
  case $word in *.c) grep -q all_inputs "$word" && cp "$word" "$0.$(ls "$0".* 2>/dev/null | wc -l).c";; esac
done
exec gcc-16 "$@"
"""


def output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def compile_time(sources: list[Path]) -> float:
    """The least of two rounds."""
    def once() -> float:
        return sum(seconds(measure([*CC, "-S", "-o", "/dev/null", source])[1]) for source in sources)

    return min(once(), once())


def logging(log: Path) -> list[str]:
    return ["qemu-x86_64", "-d", "trace:translate_block", "-D", str(log)]


def logged(log: Path) -> set[int]:
    return {int(address, 16) for address in re.findall(r"pc:0x(\w+)", log.read_text())}


def blocks(sources: list[Path]) -> set[int]:
    reached: set[int] = set()
    for source in sources:
        log = source.with_suffix(".log")
        output(*CC, "-wrapper", ",".join(logging(log)), "-S", "-o", "/dev/null", source)
        reached |= logged(log)
    return reached


def executed(source: Path) -> tuple[int, int]:
    """How many of a program's own instructions run, and how many there are, without padding."""
    unit, program, log = (source.with_suffix(suffix) for suffix in (".o", ".out", ".log"))
    output(*CC, "-c", source, "-o", unit)
    output(*CC, "-no-pie", unit, "-o", program)
    own = set(re.findall(r" [Tt] (\S+)", output("nm", unit)))
    made: set[int] = set()
    for name, body in re.findall(r"<(\S+)>:\n((?:.+\n)*)", output("objdump", "-d", "--no-show-raw-insn", program)):
        lines = re.findall(r"(\w+):\t(.*)", body) if name in own else []
        made |= {int(address, 16) for address, text in lines if not re.search(r"nop|xchg +%ax,%ax", text)}
    subprocess.run([*logging(log), "-cpu", "max", "-singlestep", program], capture_output=True)
    return len(made & logged(log)), len(made)


def batches(binary: str, seed: str, cases: int, folder: Path) -> list[Path]:
    keeper = folder / f"cc-{cases}"
    keeper.write_text(KEEPER)
    keeper.chmod(0o755)
    command = [binary, "fuzz", "--no-reduce", "--jobs=1", f"--seed={seed}", f"--cases={cases}"]
    subprocess.run([*command, f"--cc={keeper} -O0", f"--out={keeper}-out"], capture_output=True)
    return sorted(folder.glob(f"{keeper.name}.*.c"))


def main(binary: str, seed: str = "1") -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        peers = [folder / f"csmith-{number}.c" for number in range(1, 13)]
        for number, peer in enumerate(peers, 1):
            subprocess.run(["csmith", "--seed", str(number), "-o", peer], cwd=folder, check=True)
        allowed, cases = compile_time(peers), 64
        ours = batches(binary, seed, cases, folder)
        taken = compile_time(ours)
        while not 0.9 * allowed <= taken <= allowed:
            cases = int(cases * 0.96 * allowed / taken)
            is_repeat = (folder / f"cc-{cases}").exists()
            if is_repeat and taken <= allowed:
                break
            ours = batches(binary, seed, cases, folder)
            taken = compile_time(ours)
        theirs, reached = blocks(peers), blocks(ours)
        ran, made = map(sum, zip(*map(executed, ours)))
    print(f"csmith    {len(theirs)} blocks in {allowed:.1f} CPU s")
    print(f"formalin  {len(reached)} blocks in {taken:.1f} CPU s, from {cases} cases")
    print(f"{len(reached) / len(theirs):.2f} times the blocks; {len(theirs - reached)} of Csmith's are missed")
    print(f"{ran} of {made} instructions run: {ran / made:.1%}")


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
