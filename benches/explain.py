#!/usr/bin/env python3
"""explain.py FORMALIN CAMPAIGN OUT: reduces every mismatch of a campaign. See docs/bugs.md.

A campaign reduces only a sample of its mismatches. This reduces each program once for each compiler
that gets it wrong, into OUT/CASE-COMPILER.c, and counts the results by id. Run again, it goes on.
"""
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterator

Json = dict[str, Any]


def mismatches(campaign: Path) -> Iterator[Json]:
    for batch in sorted(campaign.glob("batches/*.json")):
        yield from json.loads(batch.read_text())["mismatches"]


def reduce(formalin: str, mismatch: Json, commands: list[str], stem: Path) -> Json:
    """The answer of `formalin reduce`, kept beside the program. A refusal takes the place of the id."""
    answer, original = Path(f"{stem}.json"), Path(f"{stem}.original.c")
    if not answer.exists():
        original.write_text(mismatch["text"])
        command = [formalin, "reduce", str(original), f"--out={stem}.c", "--json", "--jobs=1"]
        command += [f"--rules={mismatch['rules']}", *(f"--cc={cc}" for cc in commands)]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        answer.write_text(run.stdout if run.returncode == 0 else json.dumps({"id": run.stderr.strip()}))
    return json.loads(answer.read_text())


def main(formalin: str, campaign: Path, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    cases: dict[str, list[str]] = defaultdict(list)
    for mismatch in mismatches(campaign):
        by_compiler: dict[str, list[str]] = defaultdict(list)
        for failure in mismatch["failures"]:
            by_compiler[Path(failure["cc"].split()[0]).name].append(failure["cc"])
        case = Path(mismatch["case"]).name.replace(" ", "") + ("-batched" if mismatch["batched"] else "")
        for compiler, commands in by_compiler.items():
            cases[reduce(formalin, mismatch, commands, out / f"{case}-{compiler}")["id"]].append(case)
    for name, members in sorted(cases.items()):
        print(f"{len(members):4} {name}: {' '.join(members)}")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
