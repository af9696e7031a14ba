"""Prints speed and memory as ratios within one run. doc/performance.md explains each line."""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
import entity_scaling
import index_files
import interactive
import shapes
from measuring import MEGABYTE, compare, report, run_in_turns, write_prefix
from support import BTFTOP, BUILD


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
    compare("mawk, counting one column", cost["mawk"], cost["wc"], None, "x wc -l")
    compare("info, after a pause", cost["cold"], cost["wc"], 5, "x wc -l")
    compare("info, run again at once", cost["info"], cost["wc"], 5, "x wc -l")
    report("info, peak memory", cost["info"].peak_bytes / size, 0.3, "x the file",
           f"{cost['info'].peak_bytes / MEGABYTE:.0f} MB")
    compare("info, ten times the input", cost["cold"], cost["tenth"], 11, "x the time")
    report("info, ten times the input", cost["info"].peak_bytes / cost["tenth"].peak_bytes, 11, "x the memory")
    compare("info on gzip, a tenth of the input", cost["packed"], cost["gzip"], 1.2, "x gzip -dc")
    compare("stats", cost["stats"], cost["info"], 2, "x info")
    compare("diagnose", cost["diagnose"], cost["info"], 2, "x info")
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
        compare(what, cost[name], cost[base], limit, unit)
    busy = statistics.median(interactive.slowest_key_while_indexing(trace, rules) for _ in range(rounds))
    report("slowest key while indexing and judging", busy * 60, 2, "60 Hz frames", f"{busy * 1e3:.1f} ms")


def bench_viewer(trace: Path, folder: Path, rounds: int, info_seconds: float) -> None:
    tiny = write_prefix(trace, 10_000, folder / "tiny.btf")
    small = write_prefix(trace, 10 * MEGABYTE, folder / "small.btf")
    firsts = [(interactive.first_frame(trace), interactive.first_frame(tiny)) for _ in range(3 * rounds)]
    first, tiny_first = (statistics.median(column) for column in zip(*firsts))
    report("first frame", first / tiny_first, 2, "x 10 kB's", f"{first * 1e3:.1f} ms")
    with interactive.OpenViewer(trace) as viewer:
        interactive.report_keys(viewer, small)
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


def bench_notes(count: int, folder: Path, rounds: int) -> None:
    print(f"notes: {count:,} that all differ, medians of {rounds} rounds")
    for shape in (shapes.decimals, shapes.long_decimals, shapes.texts):
        trace = str(shapes.write(shape, count, folder / "notes.btf"))
        cost = run_in_turns({"wc": ["wc", "-l", trace], "info": [BTFTOP, "info", trace]}, rounds)
        compare(f"{shape.__name__}: info", cost["info"], cost["wc"], 15, "x wc -l")
    window = ["--from", str(count * 500), "--to", str(count * 510), trace]
    commands = {"whole": ["info", trace], "info": ["info", *window], "stats": ["stats", *window],
                "export": ["export", "--format=btf", *window]}
    cost = run_in_turns({name: [BTFTOP, *words] for name, words in commands.items()}, rounds)
    for name in ("info", "stats", "export"):
        report(f"texts: {name} on a hundredth, memory", cost[name].peak_bytes / cost["whole"].peak_bytes, None, "x the whole's",
               f"{cost[name].peak_bytes / MEGABYTE:.0f} MB against {cost['whole'].peak_bytes / MEGABYTE:.0f} MB")


def bench(name: str, trace: Path, large: Path | None, folder: Path, rounds: int) -> None:
    print(f"{name}: {trace.stat().st_size / MEGABYTE:,.0f} MB, {os.cpu_count()} cores, medians of {rounds} rounds")
    bench_viewer(trace, folder, rounds, bench_subcommands(trace, folder, rounds))
    bench_rules(trace, folder, rounds)
    index_files.bench(trace, large, folder, rounds)


def simulate(model: str, megabytes: int, path: Path) -> Path:
    with path.open("wb") as file:
        subprocess.run([BUILD / "tests" / "simulate", model, f"{megabytes}MB"], stdout=file, check=True)
    return path


def link(trace: Path, path: Path) -> Path:
    """An index goes beside the link, so the trace's own is neither used nor replaced."""
    path.symlink_to(trace.resolve())
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trace", nargs="?", type=Path, help="an uncompressed trace; else simulated ones")
    parser.add_argument("--large", type=Path, help="one like it, but ten times the size")
    parser.add_argument("--megabytes", type=int, default=1000, help="the size of a simulated trace; 0 for none")
    parser.add_argument("--shapes", type=int, default=1_500_000, help="the jobs in the larger awkward traces")
    parser.add_argument("--notes", type=int, default=4_000_000, help="the lines of the traces whose notes all differ")
    parser.add_argument("--entities", type=int, default=20_000, help="the tasks, runnables or cores in the larger crowded traces")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    for trace in (arguments.trace, arguments.large):
        if trace and not trace.is_file():
            parser.error(f"{trace} is no file")
    with tempfile.TemporaryDirectory(prefix="btftop-bench-") as name:
        folder = Path(name)
        os.environ["XDG_CACHE_HOME"] = name
        if arguments.trace:
            large = link(arguments.large, folder / "large.btf") if arguments.large else None
            bench(arguments.trace.name, link(arguments.trace, folder / "given.btf"), large, folder, arguments.rounds)
            return
        entity_scaling.bench(arguments.entities, folder, arguments.rounds)
        bench_shapes(arguments.shapes, folder, arguments.rounds)
        bench_notes(arguments.notes, folder, arguments.rounds)
        for model in ("engine", "freertos") if arguments.megabytes else ():
            bench(f"simulated {model}", simulate(model, arguments.megabytes, folder / "simulated.btf"),
                  simulate(model, 10 * arguments.megabytes, folder / "large.btf"), folder, arguments.rounds)


main()
