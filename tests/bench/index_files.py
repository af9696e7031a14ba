"""What an index file costs to write, and how soon a trace opens with it."""
import statistics
from pathlib import Path

import interactive
from measuring import MEGABYTE, compare, report, run_in_turns, run_once, write_prefix
from support import BTFTOP

LIMIT_MIB = 256
LIMIT = f"--max-memory={LIMIT_MIB}M"


def bench_opening(name: str, trace: Path, tiny: Path, rounds: int) -> None:
    times = [(interactive.complete_screen(trace), interactive.complete_screen(tiny)) for _ in range(3 * rounds)]
    seconds, base = (statistics.median(column) for column in zip(*times))
    report(f"{name}: complete first screen", seconds / base, 2, "x 10 kB's", f"{seconds * 1e3:.1f} ms against {base * 1e3:.1f} ms")
    report(f"{name}: its size", Path(f"{trace}.btfx").stat().st_size / trace.stat().st_size, None, "x the file")


def bench(trace: Path, large: Path | None, folder: Path, rounds: int) -> None:
    tiny = write_prefix(trace, 10_000, folder / "tiny.btf")
    run_once([BTFTOP, "index", str(trace)])
    bench_opening("index", trace, tiny, rounds)
    with interactive.OpenViewer(trace) as viewer:
        report("index: first zoom", viewer.first_zoom() * 1e3, None, "ms")
    Path(f"{trace}.btfx").unlink()
    if large is None:
        return
    cost = run_in_turns({"info": [BTFTOP, "info", str(trace)], "index": [BTFTOP, "index", LIMIT, str(large)]}, rounds)
    cost["info"].seconds *= large.stat().st_size / trace.stat().st_size
    compare(f"large index: writing it in {LIMIT_MIB} MiB", cost["index"], cost["info"], 2, "x info's rate")
    report("large index: peak memory", cost["index"].peak_bytes / (LIMIT_MIB << 20), 1, "x the limit",
           f"{cost['index'].peak_bytes / MEGABYTE:.0f} MB")
    bench_opening("large index", large, tiny, rounds)
    with interactive.OpenViewer(large, LIMIT) as viewer:
        report("large index: first zoom", viewer.first_zoom() * 1e3, None, "ms")
        interactive.report_keys(viewer, write_prefix(trace, 10 * MEGABYTE, folder / "small.btf"), "large index: ")
    Path(f"{large}.btfx").unlink()
