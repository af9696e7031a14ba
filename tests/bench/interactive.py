"""Times the real viewer on a pty, from a key's first byte to its frame's last."""
import itertools
import json
import os
import statistics
import subprocess
import time
from pathlib import Path

from measuring import report
from support import BTFTOP
from terminals import FRAME_END, Pty

FRAME_BEGINNING = b"\x1b[?2026h"
ZOOM_STEPS = 48  # more than lie between any trace and one unit a cell
REPEATS = 3


def start(trace: Path, *options: str) -> Pty:
    env = {"TERM": "xterm-256color", "LANG": "C.UTF-8"}
    return Pty([BTFTOP, "--no-state", "--config", os.devnull, *options, str(trace)], env, size=(200, 60))


def process_field(terminal: Pty, number: int) -> int:
    """Fields are numbered as in proc(5)."""
    return int(Path(f"/proc/{terminal.process.pid}/stat").read_text().rpartition(")")[2].split()[number - 3])


def is_indexing(terminal: Pty) -> bool:
    return process_field(terminal, 20) > 1


def press(terminal: Pty, keys: str, answer: bytes = FRAME_END) -> float:
    while terminal.pull(0):
        pass
    terminal.output.clear()
    began = time.perf_counter()
    terminal.expect(FRAME_END, terminal.expect(answer, terminal.send(keys)) - len(answer))
    return time.perf_counter() - began


def first_frame(trace: Path) -> float:
    terminal = start(trace)
    began = time.perf_counter()
    terminal.expect(FRAME_END)
    seconds = time.perf_counter() - began
    terminal.close()
    return seconds


def complete_screen(trace: Path) -> float:
    """Until the last frame that comes unasked, which has the diagnoses and every cell."""
    terminal = start(trace)
    began = time.perf_counter()
    terminal.expect(FRAME_END)
    last, shown = time.perf_counter(), len(terminal.output)
    while terminal.pull(0.2) or is_indexing(terminal):
        if terminal.output[shown:].replace(FRAME_BEGINNING, b"").replace(FRAME_END, b""):
            last, shown = time.perf_counter(), len(terminal.output)
    terminal.close()
    return last - began


def slowest_key_while_indexing(trace: Path, *options: str) -> float:
    """It goes on for as long as any other thread works. With rules, `e` has to await their verdicts."""
    terminal = start(trace, *options)
    terminal.expect(FRAME_END)
    seconds = [0.0]
    for key in itertools.cycle(("w", "d", "p", "j" if options else "e", "t", ":+1ms\r", "0")):
        if not is_indexing(terminal):
            break
        # A frame that only shows progress may come first, so the key's own is marked: M releases
        # or takes the mouse, which is sent just before the frame.
        seconds.append(press(terminal, key + "M", b"\x1b[?1002"))
        terminal.pull(1 / 30)
    terminal.close()
    return max(seconds)


class OpenViewer:
    """A viewer that has read all of its trace."""

    def __init__(self, trace: Path, *options: str) -> None:
        info = json.loads(subprocess.run([BTFTOP, "info", "--format=json", trace], capture_output=True, check=True).stdout)
        self.go_to_middle = f":{(info['from'] + info['to']) // 2}\r"
        self.terminal = start(trace, *options)
        self.terminal.expect(FRAME_END)
        while self.terminal.pull(0.2) or is_indexing(self.terminal):
            pass

    def __enter__(self) -> "OpenViewer":
        return self

    def __exit__(self, *_: object) -> None:
        self.terminal.close()

    def settle(self, quiet_seconds: float) -> None:
        while self.terminal.pull(quiet_seconds):
            pass

    def time_from(self, setup: str, keys: str) -> float:
        def once() -> float:
            press(self.terminal, setup)
            return press(self.terminal, keys)
        return statistics.median(once() for _ in range(REPEATS))

    def first_zoom(self) -> float:
        """With an index file, this is the first to touch its lists. The cells that follow touch the rest."""
        seconds = press(self.terminal, "w")
        self.settle(0.5)
        return seconds

    def slowest_keys(self) -> dict[str, float]:
        zooms = ["0" + self.go_to_middle + "0" + "w" * steps for steps in range(ZOOM_STEPS)]
        kinds = {"zoom or pan": ("w", "s", "d"), "p, e or t": ("p", "e", "t"), "go to a time": (":+1ms\r", ":0\r")}
        return {name: max(self.time_from(zoom, key) for zoom in zooms for key in keys) for name, keys in kinds.items()}

    def fruitless_search(self) -> float:
        """A word that is in no name is refused at once; a number could be in any note."""
        return max(press(self.terminal, f"g/{text}\r\x0c", b"No match")
                   for text in ("nowhere", "98765432198", "re:^[0-9]{17}$"))

    def longest_silence_around_worst_job(self) -> float:
        """Until W shows something, a key that interrupts it, and keys while its job is explained."""
        first = press(self.terminal, "W")
        interrupting = press(self.terminal, "M", b"\x1b[?1002")
        # A key that is typed ahead waits for the ranking.
        press(self.terminal, "WM", b"\x1b[?1002")
        return max(first, interrupting, *(press(self.terminal, key + "M", b"\x1b[?1002") for key in "lwlsjk" * 5))

    def idle(self) -> tuple[int, int]:
        def ticks() -> int:
            return process_field(self.terminal, 14) + process_field(self.terminal, 15)
        press(self.terminal, "0")
        # Crowded cells are filled in over the next few frames.
        self.settle(0.5)
        before = ticks(), len(self.terminal.output)
        self.terminal.pull(1)
        return ticks() - before[0], len(self.terminal.output) - before[1]

    def bytes_for(self, key: str) -> float:
        self.terminal.resize(120, 40)
        self.settle(0.2)
        sizes = []
        for steps in range(1, ZOOM_STEPS // 2):
            press(self.terminal, "0" + self.go_to_middle + "0" + "w" * steps)
            self.settle(0.1)
            press(self.terminal, key)
            self.settle(0.1)
            sizes.append(len(self.terminal.output))
        return statistics.median(sizes)


def report_keys(viewer: OpenViewer, small: Path, prefix: str = "") -> None:
    with OpenViewer(small) as other:
        base = other.slowest_keys()
    for name, seconds in viewer.slowest_keys().items():
        report(f"{prefix}slowest {name}", seconds / base[name], 3, "x 10 MB's")
        report(f"{prefix}slowest {name}", seconds * 60, 1, "60 Hz frames", f"{seconds * 1e3:.1f} ms")
