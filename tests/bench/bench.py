"""Prints speed and memory as ratios within one run. doc/performance.md explains each line."""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
import interactive
import shapes
from support import BTFTOP, BUILD

MEGABYTE = 1_000_000


@dataclass
class Cost:
    seconds: float
    peak_bytes: float


def run_once(command: list[str]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if os.waitstatus_to_exitcode(status) not in ((0, 1) if "check" in command else (0,)):
        sys.exit(f"bench: {' '.join(command)} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * 1024)


def run_in_turns(commands: dict[str, list[str]], rounds: int) -> dict[str, Cost]:
    """Taking turns spreads a busy spell of the machine over all commands."""
    runs = [{name: run_once(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: Cost(statistics.median(run[name].seconds for run in runs),
                       statistics.median(run[name].peak_bytes for run in runs)) for name in commands}


def write_prefix(trace: Path, size: int, path: Path) -> Path:
    with trace.open("rb") as whole, path.open("wb") as part:
        while (left := size - part.tell()) > 0 and (block := whole.read(min(left, 1 << 20))):
            part.write(block)
        part.write(whole.readline())
    return path


def report(what: str, value: float, limit: float | None, unit: str, detail: str = "") -> None:
    verdict = "" if limit is None else f"{'ok' if value <= limit else 'OVER':4} {limit:g}"
    print(f"  {what:38} {value:8.2f} {unit:14} {verdict:10} {detail}".rstrip(), flush=True)


def bench_subcommands(trace: Path, folder: Path, rounds: int) -> float:
    size = trace.stat().st_size
    tenth = write_prefix(trace, size // 10, folder / "tenth.btf")
    subprocess.run(["gzip", "-kf", tenth], check=True)
    cost = run_in_turns({
        "wc": ["wc", "-l", str(trace)],
        # A virtual machine gives idle memory back to its host, and the next to need it pays.
        "cold": [BTFTOP, "info", str(trace)],
        "info": [BTFTOP, "info", str(trace)],
        "stats": [BTFTOP, "stats", str(trace)],
        "diagnose": [BTFTOP, "diagnose", str(trace)],
        "mawk": ["mawk", "-F,", "{n[$5]++}", str(trace)],
        "tenth": [BTFTOP, "info", str(tenth)],
        "gzip": ["gzip", "-dc", f"{tenth}.gz"],
        "packed": [BTFTOP, "info", f"{tenth}.gz"],
    }, rounds)

    def compare(what: str, name: str, base: str, limit: float | None, unit: str) -> None:
        report(what, cost[name].seconds / cost[base].seconds, limit, unit,
               f"{cost[name].seconds:.2f} s against {cost[base].seconds:.2f} s")

    compare("mawk, counting one column", "mawk", "wc", None, "x wc -l")
    compare("info, after a pause", "cold", "wc", 6, "x wc -l")
    compare("info, run again at once", "info", "wc", 6, "x wc -l")
    report("info, peak memory", cost["info"].peak_bytes / size, 0.35, "x the file",
           f"{cost['info'].peak_bytes / MEGABYTE:.0f} MB")
    compare("info, ten times the input", "cold", "tenth", 11, "x the time")
    report("info, ten times the input", cost["info"].peak_bytes / cost["tenth"].peak_bytes, 11, "x the memory")
    compare("info on gzip, a tenth of the input", "packed", "gzip", 1.2, "x gzip -dc")
    compare("stats", "stats", "info", 2, "x info")
    compare("diagnose", "diagnose", "info", 2, "x info")
    report("stats, peak memory", cost["stats"].peak_bytes / size, 0.5, "x the file")
    return cost["info"].seconds


def write_rules(trace: Path, path: Path) -> Path:
    """Ten chains of the busiest entities, and a hundred rules that most samples break."""
    stats = json.loads(subprocess.run([BTFTOP, "stats", "--format=json", trace], stdout=subprocess.PIPE, check=True).stdout)
    candidates = [(entry[metric]["count"], entry["name"], metric, entry[metric]["p50"])
                  for table, metric in (("processes", "gross"), ("runnables", "gross"), ("intervals", "duration"))
                  for entry in stats[table] if metric in entry]
    busiest = sorted(candidates, reverse=True)[:12]
    lines = [f"chain c{i} = " + " > ".join(busiest[(i + step) % len(busiest)][1] for step in range(4)) for i in range(10)]
    lines += [f"c{i} {metric} <= 1ms" for i in range(10) for metric in ("reaction", "age", "end_to_end p99")]
    lines += [f"{name} {metric} <= {median + i}" for i in range(60) for _, name, metric, median in [busiest[i % len(busiest)]]]
    lines += [f"* {'response' if stats['dialect'] == 'standard' else 'slice'} <= {i + 1}00us" for i in range(10)]
    path.write_text("\n".join(lines) + "\n")
    return path


def bench_rules(trace: Path, folder: Path, rounds: int) -> None:
    tenth = write_prefix(trace, trace.stat().st_size // 10, folder / "tenth.btf")
    rules = f"--requirements={write_rules(tenth, folder / 'rules.txt')}"
    cost = run_in_turns({"stats": [BTFTOP, "stats", str(trace)], "rules": [BTFTOP, "stats", rules, str(trace)],
                         "check": [BTFTOP, "check", rules, str(trace)], "tenth": [BTFTOP, "stats", rules, str(tenth)]}, rounds)
    for what, name, base, limit, unit in (("stats, 10 chains and 100 rules", "rules", "stats", 2, "x stats"),
                                          ("check, the same", "check", "stats", 2, "x stats"),
                                          ("those stats, ten times the input", "rules", "tenth", 11, "x the time")):
        report(what, cost[name].seconds / cost[base].seconds, limit, unit, f"{cost[name].seconds:.2f} s against {cost[base].seconds:.2f} s")
    busy = statistics.median(interactive.slowest_key_while_indexing(trace, rules) for _ in range(rounds))
    report("slowest key while indexing and judging", busy * 60, 2, "60 Hz frames", f"{busy * 1e3:.1f} ms")


def bench_viewer(trace: Path, folder: Path, rounds: int, info_seconds: float) -> None:
    tiny = write_prefix(trace, 10_000, folder / "tiny.btf")
    small = write_prefix(trace, 10 * MEGABYTE, folder / "small.btf")
    firsts = [(interactive.first_frame(trace), interactive.first_frame(tiny)) for _ in range(3 * rounds)]
    first, tiny_first = (statistics.median(column) for column in zip(*firsts))
    report("first frame", first / tiny_first, 2, "x 10 kB's", f"{first * 1e3:.1f} ms")
    with interactive.OpenViewer(small) as viewer:
        base = viewer.slowest_keys()
    with interactive.OpenViewer(trace) as viewer:
        for name, seconds in viewer.slowest_keys().items():
            report(f"slowest {name}", seconds / base[name], 3, "x 10 MB's")
            report(f"slowest {name}", seconds * 60, 1, "60 Hz frames", f"{seconds * 1e3:.1f} ms")
        report("search that finds nothing", viewer.fruitless_search() / info_seconds, 1, "x info")
        ticks, sent = viewer.idle()
        report("idle for a second", ticks, 0, "CPU ticks")
        report("idle for a second", sent, 0, "bytes")
        for name, key, limit in (("cursor step", "l", 3), ("pan", "d", 12)):
            report(f"{name} at 120x40, median", viewer.bytes_for(key) / 1000, limit, "kB")
    busy = statistics.median(interactive.slowest_key_while_indexing(trace) for _ in range(rounds))
    report("slowest key while indexing", busy * 60, 2, "60 Hz frames", f"{busy * 1e3:.1f} ms")


def bench_shapes(count: int, folder: Path, rounds: int) -> None:
    print(f"shapes: {count // 10:,} and {count:,} jobs or users, medians of {rounds} rounds")
    for shape in (shapes.long_job, shapes.backlog, shapes.holder, shapes.late):
        small, large = (shapes.write(shape, size, folder / f"shape-{size}.btf") for size in (count // 10, count))
        stats = [BTFTOP, "stats", "--format=json", "--deadline=*=1"]
        cost = run_in_turns({"small": [*stats, str(small)], "large": [*stats, str(large)]}, rounds)
        report(f"{shape.__name__}: stats, ten times the size", cost["large"].seconds / cost["small"].seconds, 15, "x the time",
               f"{cost['large'].seconds:.2f} s")
        for name, trace in (("one", small), ("ten times", large)):
            with interactive.OpenViewer(trace) as viewer:
                seconds = viewer.longest_silence_around_worst_job()
            report(f"{shape.__name__}: silence around W, {name}", seconds * 60, 3, "60 Hz frames", f"{seconds * 1e3:.1f} ms")


def bench(name: str, trace: Path, folder: Path, rounds: int) -> None:
    print(f"{name}: {trace.stat().st_size / MEGABYTE:,.0f} MB, {os.cpu_count()} cores, medians of {rounds} rounds")
    bench_viewer(trace, folder, rounds, bench_subcommands(trace, folder, rounds))
    bench_rules(trace, folder, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trace", nargs="?", type=Path, help="an uncompressed trace; else simulated ones")
    parser.add_argument("--megabytes", type=int, default=1000, help="the size of a simulated trace")
    parser.add_argument("--shapes", type=int, default=1_500_000, help="the jobs in the larger awkward traces")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    if arguments.trace and not arguments.trace.is_file():
        parser.error(f"{arguments.trace} is no file")
    with tempfile.TemporaryDirectory(prefix="btftop-bench-") as name:
        folder = Path(name)
        if arguments.trace:
            bench(arguments.trace.name, arguments.trace, folder, arguments.rounds)
            return
        bench_shapes(arguments.shapes, folder, arguments.rounds)
        for model in ("engine", "freertos"):
            trace = folder / "simulated.btf"
            with trace.open("wb") as file:
                subprocess.run([BUILD / "tests" / "simulate", model, f"{arguments.megabytes}MB"], stdout=file, check=True)
            bench(f"simulated {model}", trace, folder, arguments.rounds)


main()
