"""How the benchmarks count processor time."""
import os
import resource
import subprocess
from pathlib import Path
from typing import Any, Sequence


def seconds(usage: resource.struct_rusage) -> float:
    return usage.ru_utime + usage.ru_stime


def children_cpu() -> float:
    """Of all the children that have ended, and their own."""
    return seconds(resource.getrusage(resource.RUSAGE_CHILDREN))


def measure(command: Sequence[str | Path], **options: Any) -> tuple[int, resource.struct_rusage]:
    """Runs a command, and gives its exit code and what it used, whatever other threads run."""
    child = subprocess.Popen(command, **options)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return child.returncode, usage
