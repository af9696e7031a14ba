"""Runs commands in turns, and prints how they compare."""
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

MEGABYTE = 1_000_000


@dataclass
class Cost:
    seconds: float
    peak_bytes: float
    cpu_seconds: float


def run_once(command: list[str]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if os.waitstatus_to_exitcode(status) not in ((0, 1) if "check" in command else (0,)):
        sys.exit(f"bench: {' '.join(command)} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * 1024, usage.ru_utime + usage.ru_stime)


def run_in_turns(commands: dict[str, list[str]], rounds: int) -> dict[str, Cost]:
    """Taking turns spreads a busy spell of the machine over all commands."""
    runs = [{name: run_once(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: Cost(statistics.median(run[name].seconds for run in runs),
                       statistics.median(run[name].peak_bytes for run in runs),
                       statistics.median(run[name].cpu_seconds for run in runs)) for name in commands}


def write_prefix(trace: Path, size: int, path: Path) -> Path:
    with trace.open("rb") as whole, path.open("wb") as part:
        while (left := size - part.tell()) > 0 and (block := whole.read(min(left, 1 << 20))):
            part.write(block)
        part.write(whole.readline())
    return path


def report(what: str, value: float, limit: float | None, unit: str, detail: str = "") -> None:
    verdict = "" if limit is None else f"{'ok' if value <= limit else 'OVER':4} {limit:g}"
    print(f"  {what:38} {value:8.2f} {unit:14} {verdict:10} {detail}".rstrip(), flush=True)


def compare(what: str, cost: Cost, base: Cost, limit: float | None, unit: str) -> None:
    report(what, cost.seconds / base.seconds, limit, unit, f"{cost.seconds:.2f} s against {base.seconds:.2f} s")
