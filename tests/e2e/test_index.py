"""Index files: where they go, when they are passed over, and that they change no answer."""
import gzip
import os
import random
import resource
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import shapes
from support import BTFTOP, BUILD, ENGINE, ENGINE_SLOWER, FREERTOS, SANITIZED, Case, needs_real_traces, real_traces, thread_count, wait_until
from test_terminal import OnPty
from test_tmux import InTmux

QUESTIONS = [["info"], ["check", "--diagnose"], ["diagnose"], ["stats", "--format=json"], ["render", "--color"],
             ["render", "--keys", "!>ppeWc3", "--size", "200x50"], ["export", "--format=jobs"], ["export", "--format=html"]]


def simulate(amount, folder):
    path = Path(folder) / "large.btf"
    with path.open("wb") as file:
        subprocess.run([BUILD / "tests" / "simulate", "engine", amount], stdout=file, check=True)
    return path


class WithIndex(Case):
    def copy(self, source, name="trace.btf"):
        return Path(shutil.copyfile(source, self.folder / name))

    def simulate(self, amount):
        return simulate(amount, self.folder)

    def too_long(self):
        """It ends in 30 GB of blank lines, so it is still being read when the test acts."""
        return self.write(gzip.compress(Path(ENGINE).read_bytes()) + gzip.compress(b"\n" * 10 ** 7) * 3000, "long.gz")

    def index(self, path, *arguments):
        self.assertIn(f"Wrote {path}.btfx (", self.btftop("index", path, *arguments).stdout)
        return Path(f"{path}.btfx")

    def answer(self, *arguments):
        result = self.btftop(*arguments, status=(0, 1))
        return result.returncode, result.stderr, result.stdout

    def assert_same_answers(self, path, *arguments, questions=QUESTIONS):
        """A note that the index was passed over would be a difference too."""
        expected = [self.answer(*question, path, *arguments) for question in questions]
        index = self.index(path)
        self.assertEqual([self.answer(*question, path, *arguments) for question in questions], expected)
        index.unlink()

    def assert_passed_over(self, path, cause, *arguments):
        result = self.btftop("stats", path, *arguments)
        self.assertIn(f"{path}.btfx: note: this index was passed over: {cause}", result.stderr)
        self.assertEqual(result.stdout, self.btftop("stats", "--no-index", path, *arguments).stdout)

    def names(self):
        return sorted(path.name for path in self.folder.iterdir())


def overwrite(path, offset, data):
    """Leaves the file's time as it was."""
    before = path.stat()
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(data)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


class Sameness(WithIndex):
    def test_samples(self):
        self.assert_same_answers(self.copy(ENGINE))
        self.assert_same_answers(Path(self.write(gzip.compress(Path(FREERTOS).read_bytes()), "packed.btf.gz")))

    def test_windows_and_rules(self):
        questions = [["stats"], ["render"], ["export", "--format=btf"], ["export", "--format=perfetto"]]
        self.assert_same_answers(self.copy(ENGINE), "--from", "11ms", "--to", "32ms", questions=questions)
        self.assert_same_answers(self.copy(ENGINE), "--deadline", "Task_*=3ms", questions=QUESTIONS[1:5])

    def test_lines_out_of_order(self):
        self.assert_same_answers(shapes.write(shapes.late, 60000, self.folder / "late.btf"), questions=QUESTIONS[:5])

    def test_many_entities(self):
        jobs = "".join(f"{i * 10},C,0,T,Worker_{i},0,start\n{i * 10 + i % 7},C,0,T,Worker_{i},0,terminate\n" for i in range(15000))
        self.assert_same_answers(Path(self.trace(jobs)), questions=[["info"], ["render", "--color"]])

    def test_lost_events(self):
        """The lists are long enough to have their cells stored, and every seventh exit is lost."""
        lines = (f"{job * 100},C,0,I,Irq,{job},start\n" + f"{job * 100 + 10},C,0,I,Irq,{job},terminate\n" * (job % 7 != 3)
                 + f"{job * 100 + 20},C,0,T,A,{job},start\n{job * 100 + 50},C,0,T,A,{job},terminate\n" for job in range(3000))
        self.assert_same_answers(Path(self.trace("".join(lines))), questions=[["stats"], ["render", "--color"]])

    def test_two_runs(self):
        old, new = self.copy(ENGINE, "old.btf"), self.copy(ENGINE_SLOWER, "new.btf")
        questions = [["diff", old, new], ["render", old, new]]
        expected = [self.answer(*question) for question in questions]
        self.index(old)
        self.index(new)
        self.assertEqual([self.answer(*question) for question in questions], expected)

    @needs_real_traces
    def test_real_traces(self):
        traces = real_traces()
        self.assertTrue(traces)
        for trace in traces:
            with self.subTest(trace.name):
                self.assert_same_answers(self.copy(trace, trace.name), questions=QUESTIONS[2:6])

    def test_the_index_is_read_in_place_of_the_trace(self):
        path = self.simulate("4MB")
        expected = self.answer("info", path)
        self.index(path)
        overwrite(path, 20000, b"\n?\n")  # between two of the samples
        self.assertEqual(self.answer("info", path), expected)
        self.assertNotEqual(self.answer("info", "--no-index", path), expected)


class PassedOver(WithIndex):
    def test_for_the_other_runs_unit_no_renewal_is_advised(self):
        old, new = self.copy(FREERTOS, "old.btf"), self.copy(ENGINE, "new.btf")
        self.index(old)
        self.assertRegex(self.btftop("render", old, new).stderr, "passed over: the other run has a finer time unit\n")

    def setUp(self):
        super().setUp()
        self.path = self.copy(ENGINE)
        self.file = self.index(self.path)

    def test_a_longer_trace(self):
        overwrite(self.path, self.path.stat().st_size, b"60000001,Core_0,0,T,New,0,activate\n")
        self.assert_passed_over(self.path, "it is stale, for the trace's size differs")

    def test_a_newer_trace(self):
        os.utime(self.path, ns=(0, self.path.stat().st_mtime_ns + 1))
        self.assert_passed_over(self.path, "it is stale, for the trace's time differs")

    def test_other_content(self):
        overwrite(self.path, self.path.read_bytes().index(b"btftop simulator"), b"B")
        self.assert_passed_over(self.path, "it is stale, for the trace's content differs")

    def test_other_reading_options(self):
        for option in ("--idle=Task_Diag", "--wrap=32", "--dialect=standard"):
            self.assert_passed_over(self.path, "it was made with other reading options", option)
        self.index(self.path, "--idle=Task_Diag")
        self.assertEqual(self.btftop("stats", self.path, "--idle=Task_Diag").stderr, "")

    def test_another_version(self):
        overwrite(self.file, 16, b"\0" * 8)
        self.assert_passed_over(self.path, "it was made by another version")

    def test_another_byte_order(self):
        overwrite(self.file, 8, struct.pack(">I" if sys.byteorder == "little" else "<I", 0x01020304))
        self.assert_passed_over(self.path, "it was made for another byte order")

    def test_cut_short_or_damaged(self):
        overwrite(self.file, 70000, b"damage")
        self.assert_passed_over(self.path, "it is damaged")
        for length in (self.file.stat().st_size - 1, 20, 0):
            os.truncate(self.file, length)
            self.assert_passed_over(self.path, "it is cut short")

    def test_no_file_at_all(self):
        self.file.unlink()
        os.mkfifo(self.file)
        self.assert_passed_over(self.path, "it is no regular file")


class LateDamage(WithIndex, InTmux):
    """A large index is checked as it is read."""

    def setUp(self):
        super().setUp()
        self.path = self.simulate("45MB")
        self.file = self.index(self.path)
        self.assertGreater(self.file.stat().st_size, 9 << 20)

    def test_render_starts_again(self):
        question = ["render", "--keys", ":line 400000<Enter>p3", self.path]
        expected = self.btftop(*question).stdout
        generator = random.Random(1)
        for offset in range(1 << 20, 6 << 20, 4096):
            overwrite(self.file, offset + generator.randrange(4000), generator.randbytes(8))
        result = self.btftop(*question)
        self.assertEqual(result.stdout, expected)
        self.assertIn("passed over: it is damaged", result.stderr)

    def test_the_viewer_outlives_a_cut(self):
        tmux = self.start(str(self.path))
        tmux.expect("Task_Injection", "diagnoses")
        os.truncate(self.file, 100000)
        tmux.keys("C-l")  # unlike other keys it leaves a message, should the program have started again by now
        tmux.expect("Task_Injection", "passed over: it is cut short")
        tmux.keys("p")
        tmux.expect("Preemption 1 of")


class Writing(WithIndex):
    def test_nothing_writes_one_unasked(self):
        path = self.copy(ENGINE)
        for question in QUESTIONS:
            self.answer(*question, path)
        self.assertEqual(self.names(), ["trace.btf"])

    def test_it_is_as_private_as_the_trace(self):
        path = self.copy(ENGINE)
        path.chmod(0o600)
        self.assertEqual(self.index(path).stat().st_mode & 0o777, 0o600)

    def test_the_cache_takes_what_the_folder_cannot(self):
        # Root may write anywhere, but nobody can make a name this long.
        path = self.copy(ENGINE, "t" * 251 + ".btf")
        for variables, folder in (({}, ".cache"), ({"XDG_CACHE_HOME": str(self.folder / "elsewhere")}, "elsewhere")):
            self.assertIn(f"Wrote {self.folder}/{folder}/btftop/", self.btftop("index", path, env=variables).stdout)
            self.assertEqual(self.btftop("info", path, env=variables).stderr, "")
            (written,) = (self.folder / folder / "btftop").iterdir()
            os.truncate(written, 100)
            self.assertIn(f"{written}: note", self.btftop("info", path, env=variables).stderr)

    def test_a_link_in_its_place_keeps_its_target(self):
        path, notes = self.copy(ENGINE), Path(self.write("precious", "notes.txt"))
        Path(f"{path}.btfx").symlink_to(notes)
        self.assertIn(".cache/btftop/", self.btftop("index", path).stdout)
        self.assertEqual(notes.read_text(), "precious")

    def test_no_other_group_may_read_it(self):
        path = self.copy(ENGINE)
        path.chmod(0o640)
        try:
            os.chown(path, -1, max(set(os.getgroups()) - {os.getegid()}, default=12345))
        except OSError:
            self.skipTest("this user has no second group")
        file = self.index(path).stat()
        self.assertEqual((file.st_gid, file.st_mode & 0o077), (path.stat().st_gid, 0o040))

    def test_what_cannot_have_one(self):
        self.assert_refused(["index", "-"], "only a regular file", input=b"")
        self.assert_refused(["index", "absent.btf"], "absent.btf: No such file")
        self.assert_refused(["index", self.write(gzip.compress(Path(ENGINE).read_bytes())[:5000], "cut.gz")], "cut short")
        self.assertEqual(self.names(), ["cut.gz"])

    def test_a_full_disk_keeps_the_old_one(self):
        path = self.simulate("12MB")
        file = self.index(path)
        before = file.read_bytes()
        for most in (1000, len(before) // 3, len(before) * 9 // 10):
            self.assert_refused(["index", path], f"{file}: File too large",
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)))
            self.assertTrue(file.read_bytes() == before)
            self.assertEqual(self.names(), ["large.btf", "large.btf.btfx"])

    def test_a_kill_leaves_nothing(self):
        path = self.too_long()
        for number in (signal.SIGKILL, signal.SIGINT):
            # A script's background job ignores SIGINT, and the program would inherit that.
            with subprocess.Popen([BTFTOP, "index", path], env=self.env, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                wait_until(lambda: thread_count(process) > 1)
                process.send_signal(number)
            self.assertEqual((process.returncode, self.names()), (-number, ["long.gz"]))


@unittest.skipIf(SANITIZED, "this one is for its size")
class LargerThanMemory(WithIndex, InTmux):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="btftop-")
        cls.addClassCleanup(folder.cleanup)
        cls.original = simulate("160MB", folder.name)

    def setUp(self):
        super().setUp()
        self.path = self.folder / "large.btf"
        os.link(self.original, self.path)

    def test_the_subcommands(self):
        self.assert_refused(["info", "--max-memory=32M", self.path], "btftop index")
        self.index(self.path, "--max-memory=32M")
        for question in ("info", "diagnose", "render"):
            self.assertEqual(self.answer(question, "--max-memory=32M", self.path), self.answer(question, "--no-index", self.path))

    def test_the_viewer_says_why_it_cannot(self):
        tmux = self.start(command=f"ulimit -f 1000; exec {BTFTOP} --no-state --max-memory=32M {self.path}")
        tmux.expect("memory is full; :index")
        tmux.type(":index\r")
        tmux.expect("File too large", "partial")

    def test_the_viewer(self):
        events = f"{self.stats(self.path)['events']:,}"
        tmux = self.start("--max-memory=32M", str(self.path))
        tmux.expect("memory is full; :index")
        tmux.type(":index\r")
        tmux.expect("Wrote", "diagnoses", without="partial")
        tmux.keys("5")
        tmux.expect(events)
        self.assertIn("large.btf.btfx", self.names())


class InTheViewer(WithIndex, OnPty):
    def test_it_saves_the_open_one(self):
        path = self.copy(ENGINE)
        self.assert_shows(self.render(path, ":index<Enter>"), "trace.btf.btfx (")
        self.assert_shows(self.render(path, ":index<Enter>"), "It has an index already")

    def test_a_window_gives_the_whole_trace_an_index(self):
        path = self.copy(ENGINE)
        expected = self.answer("stats", path)
        self.assert_shows(self.render(path, ":index<Enter>", "--from", "50ms"), "trace.btf.btfx (")
        self.assertEqual(self.answer("stats", path), expected)

    def test_a_remembered_rule_leaves_the_counts(self):
        path = str(self.copy(ENGINE))
        self.index(path)
        for keys, text in ((":deadline *=5ms\r", "error"), ("", "3 cores · 7 tasks")):
            terminal = self.start(command=[BTFTOP, path], size=(170, 50))
            self.says(terminal, keys + "\x0c", text)
            terminal.send("q")
            self.assertEqual(terminal.wait(), 0)

    def test_a_pipe_has_none(self):
        self.assert_shows(self.render("-", ":index<Enter>", input=Path(ENGINE).read_bytes()), "Only a finished file")

    def test_a_stale_one_is_mentioned_and_renewed(self):
        path = self.copy(ENGINE)
        self.index(path)
        os.utime(path, (1, 1))
        terminal = self.start(str(path))
        self.says(terminal, "", ":index renews it")
        self.says(terminal, ":index\r", "Wrote")
        self.assertEqual(self.btftop("info", path).stderr, "")

    def test_the_command_draws_a_bar(self):
        self.start(command=[BTFTOP, "index", self.too_long()], wait=False).expect("Indexing [")
