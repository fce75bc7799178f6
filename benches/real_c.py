#!/usr/bin/env python3
"""Compare `formalin check` with `gcc -O0` on C that was not written for it.

torture     the top-level files of gcc.c-torture/execute, from GCC's source archive
dg-torture  those of gcc.dg/torture that are meant to be run
dg-vect     those of gcc.dg/vect that have a `main`; tree-vect.h, which asks the CPU, is replaced
csmith      the first 200 Csmith programs that end within a second

GCC's tests check themselves, so one that ends quietly with code 0 needs no build.
The programs, gcc's results and one line of JSON per verdict stay in the work folder, so a second
run costs only formalin's time. Exits with 1 if formalin crashes or contradicts gcc.
"""
import argparse
import itertools
import json
import os
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from common import children_cpu

Record = dict[str, Any]
CSMITH_FLAGS: list[str] = ["-I/usr/include/csmith"]
# Each suite's folder, and what its programs contain.
GCC_SUITES: dict[str, tuple[str, str]] = {
    "torture": ("gcc.c-torture/execute", ""),
    "dg-torture": ("gcc.dg/torture", r"dg-do\s+run"),
    "dg-vect": ("gcc.dg/vect", r"\bmain\s*\("),
}
VECT_HEADER: str = "void abort(void), exit(int);\n#define check_vect() ((void)0)\n#define VECTOR_BITS 128\n"


def native(source: Path, flags: list[str], seconds: int) -> Record:
    """What gcc -O0 makes of a program: its output and exit code, or why there are none."""
    cached, binary = source.with_suffix(".native"), source.with_suffix(".bin")
    if cached.exists():
        return json.loads(cached.read_text())
    result: Record = {"failure": "no build"}
    build = ["gcc", "-O0", "-w", *flags, str(source), "-o", str(binary), "-lm"]
    if subprocess.run(build, capture_output=True).returncode == 0:
        # A limit of CPU time, so that a busy machine selects the same programs.
        run = subprocess.run(["prlimit", f"--cpu={seconds}", binary], capture_output=True, cwd=source.parent)
        code = 128 - run.returncode if run.returncode < 0 else run.returncode
        result = {"stdout": run.stdout.decode(errors="replace"), "exit_code": code}
        binary.unlink()
    cached.write_text(json.dumps(result))
    return result


def gcc_programs(work: Path, archive: Path, suite: str) -> list[Path]:
    folder, mark = GCC_SUITES[suite]
    pattern = f"*/gcc/testsuite/{folder}"
    if not any(work.glob(pattern)):
        subprocess.run(["tar", "xf", archive, "-C", work, "--wildcards", pattern + "/*"], check=True)
    for header in work.glob(pattern + "/tree-vect.h"):
        header.write_text(VECT_HEADER)
    sources = sorted(work.glob(pattern + "/*.c"))
    return [source for source in sources if re.search(mark, source.read_text(errors="replace"))]


def csmith_programs(work: Path, count: int) -> list[Path]:
    def generated(seed: int) -> Path:
        source = work / f"seed-{seed}.c"
        if not source.exists():
            command = ["csmith", "--seed", str(seed)]
            source.write_bytes(subprocess.run(command, capture_output=True, cwd=work, check=True).stdout)
        return source

    programs = map(generated, itertools.count(1))
    quick = (source for source in programs if native(source, CSMITH_FLAGS, 1).get("exit_code") == 0)
    return list(itertools.islice(quick, count))


def judge(formalin: str, source: Path, flags: list[str]) -> Record:
    run = subprocess.run([formalin, "check", "--json", *flags, source], capture_output=True)
    if run.returncode not in range(4) or not run.stdout:
        return {"name": source.name, "verdict": "CRASH", "message": run.stderr.decode(errors="replace")}
    answer: Record = {"name": source.name, **json.loads(run.stdout)}
    if answer["verdict"] == "defined" and (answer["stdout"] or answer["exit_code"]):
        expected = native(source, flags, 20)
        if "failure" in expected:
            answer["verdict"] = "defined, but gcc -O0 does not link it"
        elif any(answer[key] != value for key, value in expected.items()):
            answer.update(verdict="WRONG", message=f"gcc gives {expected}")
        elif answer["exit_code"] != 0:
            answer["verdict"] = "defined, with gcc's exit code other than 0"
    return answer


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", choices=[*GCC_SUITES, "csmith"])
    parser.add_argument("work", type=Path, help="the work folder")
    parser.add_argument("--formalin", default="target/release/formalin")
    parser.add_argument("--archive", type=Path, default=Path("/usr/src/gcc-12/gcc-12.2.0-dfsg.tar.xz"))
    parser.add_argument("--count", type=int, default=200, help="how many Csmith programs")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    work: Path = options.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    if options.suite in GCC_SUITES:
        programs, flags = gcc_programs(work, options.archive, options.suite), []
    else:
        programs, flags = csmith_programs(work, options.count), CSMITH_FLAGS
    with ThreadPoolExecutor(options.jobs) as pool:
        answers = list(pool.map(lambda source: judge(options.formalin, source, flags), programs))
    (work / f"{options.suite}.jsonl").write_text("".join(json.dumps(answer) + "\n" for answer in answers))
    for verdict, count in Counter(answer["verdict"] for answer in answers).most_common():
        rules = Counter(answer["rule"] for answer in answers if answer["verdict"] == verdict and "rule" in answer)
        print(f"{count:5} {verdict}", ", ".join(f"{rule} {n}" for rule, n in rules.most_common()), sep="  ")
    print(f"{len(answers):5} programs, {children_cpu():.0f} s of CPU time")
    faults = [answer for answer in answers if answer["verdict"] in ("CRASH", "WRONG")]
    for fault in faults:
        print(fault["verdict"], fault["name"], fault["message"])
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
