"""What the tests of the built program share."""
import json
import os
import re
import subprocess
import tempfile
import textwrap
import time
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BTFTOP_BUILD", TOP / "build"))
BTFTOP = str(BUILD / "btftop")
ENGINE = str(TOP / "samples" / "engine.btf")
ENGINE_SLOWER = str(TOP / "samples" / "engine-slower.btf")
FREERTOS = str(TOP / "samples" / "freertos.btf")
ENGINE_MODEL = str(TOP / "samples" / "engine.amxmi")
LANDER = str(TOP / "samples" / "lander.btf")
HEADER = "#version 2.1.5\n#timescale ns\n"
PATIENCE = 60  # seconds; only so that a hang ends
SANITIZERS = set(re.findall(rb"__([at]san)_init", Path(BTFTOP).read_bytes()))
SANITIZED = bool(SANITIZERS)
IDLE_THREADS = 2 if b"tsan" in SANITIZERS else 1  # ThreadSanitizer has one of its own
needs_libarchive = unittest.skipIf(os.environ.get("BTFTOP_LIBARCHIVE") == "no", "built without libarchive")
needs_expat = unittest.skipIf(os.environ.get("BTFTOP_EXPAT") == "no", "built without expat")
needs_real_traces = unittest.skipUnless(os.environ.get("BTFTOP_TRACES"), "BTFTOP_TRACES does not name the real traces")


def wait_until(condition, describe=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError("waited in vain\n" + describe())
        time.sleep(0.01)
    return result


def real_traces(stem="*"):
    """Not the index files that somebody may have made of them."""
    return sorted(path for path in Path(os.environ["BTFTOP_TRACES"]).glob(f"{stem}.btf*") if path.suffix != ".btfx")


def thread_count(process):
    return len(os.listdir(f"/proc/{process.pid}/task"))


def by_name(entries):
    return {entry["name"]: entry for entry in entries}


def in_time_order(events):
    """Each event is a time and the rest of its line. Those of one time keep their order."""
    return "".join(f"{time},{rest}\n" for time, rest in sorted(events, key=lambda event: event[0]))


def row_of(screen, name):
    """The chart's part of the line that has this label."""
    for line in screen.splitlines()[4:]:
        parts = re.split("[│┃║]" if "│" in screen else "[|H]", line, maxsplit=1)
        if len(parts) == 2 and name in re.sub("[>▌]", " ", parts[0]).split():
            return parts[1]
    raise AssertionError(f"no row {name} in\n{screen}")


class Case(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="btftop-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        kept = {key: value for key, value in os.environ.items() if key == "PATH" or key.endswith("SAN_OPTIONS")}
        self.env = {**kept, "HOME": folder.name, "LANG": "C.UTF-8"}

    def write(self, content, name="trace.btf"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def trace(self, lines, name="trace.btf"):
        """Two header lines come first, so the first event is on line 3."""
        return self.write(HEADER + textwrap.dedent(lines).lstrip("\n"), name)

    def events(self, *parts):
        """A trace of these lists of events, as in_time_order() takes them."""
        return self.trace(in_time_order(sum(parts, [])))

    def btftop(self, *arguments, status=0, env=None, **options):
        result = subprocess.run([BTFTOP, *map(str, arguments)], capture_output=True, timeout=PATIENCE,
                                env={**self.env, **(env or {})}, cwd=self.folder, **options)
        result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
        self.assertIn(result.returncode, status if isinstance(status, tuple) else (status,), result.stderr)
        return result

    def stats(self, path, *arguments, **options):
        return json.loads(self.btftop("stats", "--format", "json", path, *arguments, **options).stdout)

    def processes(self, path, *arguments):
        return by_name(self.stats(path, *arguments)["processes"])

    def findings(self, path, *arguments):
        report = json.loads(self.btftop("check", "--format=json", path, *arguments, status=(0, 1)).stdout)
        return [(finding["code"], finding["line"]) for finding in report["findings"]]

    def diagnoses(self, path, *arguments):
        return json.loads(self.btftop("diagnose", "--format=json", path, *arguments).stdout)["diagnoses"]

    def render(self, path, keys="", *arguments, size="120x40", **options):
        return self.btftop("render", path, "--size", size, "--keys", keys, *arguments, **options).stdout

    def assert_shows(self, screen, *texts):
        for text in texts:
            self.assertTrue(text in screen, f"no {text!r} in\n{screen}")

    def assert_refused(self, arguments, *texts, **options):
        result = self.btftop(*arguments, status=2, **options)
        self.assertEqual(len(result.stderr.splitlines()), 1, result.stderr)
        self.assert_shows(result.stderr, *texts)
