"""The real binary on a pty, under the TERM that shows each trap."""
import base64
import os
import re
import signal
import subprocess
from pathlib import Path

from support import BTFTOP, ENGINE, ENGINE_SLOWER, Case, wait_until
from terminals import FRAME_END, Pty

MOUSE_ON, MOUSE_OFF = b"\x1b[?1002h", b"\x1b[?1002l"


class OnPty(Case):
    def start(self, *arguments, term="xterm-256color", env=None, wait=True, command=None, **options):
        env = {**self.env, **({"TERM": term} if term else {}), **(env or {})}
        terminal = Pty(command or [BTFTOP, "--no-state", *(arguments or [ENGINE])], env, **options)
        self.addCleanup(terminal.close)
        if wait:
            terminal.expect_loaded("Task_Diag")
        return terminal

    def says(self, terminal, keys, text):
        """ncurses sends only what changes, so the screen is redrawn to get the text in one piece."""
        return terminal.expect(text, terminal.send(keys + "\x0c"))

    def assert_left_clean(self, terminal):
        self.assertTrue(terminal.is_restored())
        for mode in (b"1002", b"1006", b"2004", b"1049"):
            self.assertGreaterEqual(terminal.output.rfind(b"\x1b[?" + mode + b"l"), terminal.output.rfind(b"\x1b[?" + mode + b"h"), mode)


class Terms(OnPty):
    def test_any_term(self):
        for term in ("xterm-256color", "tmux-256color", "screen", "putty-256color", "linux", "vt100", "xterm-direct", "xterm-nosuch", None):
            with self.subTest(term):
                terminal = self.start(term=term)
                self.says(terminal, "p", "Preemption")
                terminal.send("q")
                self.assertEqual(terminal.wait(), 0)
                self.assert_left_clean(terminal)

    def test_a_dumb_terminal_gets_one_screen(self):
        terminal = self.start(term="dumb")
        self.assertEqual((terminal.wait(), terminal.output.count(b"\x1b")), (0, 0))

    def colors(self, *arguments, **options):
        terminal = self.start(ENGINE, *arguments, **options)
        terminal.send("q")
        terminal.wait()
        return set(re.findall(rb"\x1b\[((?:[34]8[;:][0-9;:]+)|[349][0-7]|10[0-7])m", terminal.output)) - {b"37", b"40"}

    def test_colors(self):
        self.assertIn(b"38;5;108", self.colors())
        self.assertIn(b"38;5;108", self.colors("--colors=256", term="xterm"))
        self.assertIn(b"38:2::135:175:135", self.colors(term="xterm-direct"))
        self.assertLessEqual({b"32", b"33"}, eight := self.colors(term="xterm"))
        self.assertEqual([color for color in eight if not re.fullmatch(rb"[34][0-7]", color)], [])
        self.assertIn(b"90", self.colors(term="xterm-16color"))
        self.assertEqual(self.colors(env={"NO_COLOR": "1"}) | self.colors(term="vt100") | self.colors("--colors=none"), set())

    def test_more_than_255_pairs(self):
        palette = " ".join(map(str, range(100, 132)))
        themes = [self.write(f"[colors]\ntext = 15 on {16 + i}\nlabel = {40 + i}\npalette = {palette}\n", f"{i}.ini") for i in range(12)]
        terminal = self.start()
        for theme in themes:
            self.says(terminal, f":theme {theme}\r", FRAME_END)
        terminal.expect(b"\x1b[48;5;27m")

    def test_locales(self):
        def is_ascii(**options):
            terminal = self.start(**options)
            terminal.expect("running")
            self.assertTrue(b"##" in terminal.output or "█".encode() in terminal.output or "▆".encode() in terminal.output)
            self.assertTrue(options.get("term") != "linux" or "▆".encode() not in terminal.output)
            return terminal.output.isascii()
        self.assertTrue(is_ascii(env={"LANG": "C"}))
        self.assertTrue(is_ascii(env={"LANG": "xx_YY.ISO-8859-1"}))
        self.assertFalse(is_ascii(env={"LANG": "xx_YY.UTF-8"}))
        self.assertFalse(is_ascii(env={"LC_TIME": "xx_YY"}))
        self.assertFalse(is_ascii(term="linux"))


class Input(OnPty):
    def test_the_mouse_is_not_garbled(self):
        for term in ("xterm-256color", "putty-256color"):
            terminal = self.start(term=term)
            # Read as old-style, the wheel's report would leak a 4 or a 5, and change the view.
            self.says(terminal, "\x1b[<0;50;8M\x1b[<0;50;8m\x1b[<65;54;15M\x1b[<64;54;15M", "row of")

    def test_the_mouse_can_be_released(self):
        self.assertNotIn(MOUSE_ON, self.start(ENGINE, "--no-mouse").output)
        terminal = self.start()
        terminal.expect(MOUSE_OFF, terminal.send("M"))
        terminal.expect(MOUSE_ON, terminal.send("M"))

    def test_backspace_home_and_end_by_term(self):
        for term, backspace, end, home in (("xterm-256color", "\x7f", "\x1bOF", "\x1bOH"), ("vt220", "\x08", "\x1b[4~", "\x1b[1~"), ("linux", "\x7f", "\x1b[4~", "\x1b[1~")):
            terminal = self.start(term=term)
            self.says(terminal, end, "60,000,000")
            self.says(terminal, f"{home}:+1234x{backspace}\r", "1,234")

    def test_a_sequence_cut_by_a_slow_link(self):
        terminal = self.start()
        self.says(terminal, ":7777\r", "7,777")
        terminal.expect(FRAME_END, terminal.send("\x1b"))
        # On its own, "[" would jump back and "B" look for a job.
        after = self.says(terminal, "[B", "no event up to here")
        terminal.expect("7,777", after)

    def test_a_paste_is_no_command(self):
        terminal = self.start()
        terminal.expect("ignored", terminal.send("\x1b[200~quit\r\x1b[201~"))
        self.says(terminal, "/\x1b[200~probe out\r\x1b[201~\r", "reports an error")

    def test_odd_sequences_are_ignored_and_none_is_asked_for(self):
        terminal = self.start()
        self.says(terminal, "\x1b[" + ";".join("1" * 15) + "v\x1b]11;rgb:0/0/0\x1b\\p", "Preemption 1 of")
        self.assertNotIn(b"\x1b]", terminal.output)

    def test_keys_that_pile_up_are_drawn_once(self):
        terminal = self.start()
        self.says(terminal, "t", "Tag 1 of")
        start = terminal.send("p" * 60 + "\x0c")
        self.assertLessEqual(terminal.output.count(FRAME_END, start, terminal.expect("Preemption 60 of", start)), 1)

    def test_resizing_ignores_stale_variables(self):
        terminal = self.start(env={"LINES": "10", "COLUMNS": "40"})
        start = len(terminal.output)
        terminal.resize(200, 60)
        terminal.expect("EngineSpeed", start)

    def test_copy(self):
        terminal = self.start()
        start = terminal.expect(b"\x1b]52;c;", terminal.send("ey"))
        text = base64.b64decode(terminal.output[start:terminal.expect(b"\a", start) - 1]).decode()
        self.assertRegex(text, r"\Aerror: .*\nat [\d,]+ ns  line \d+")

    def test_copy_a_finding(self):
        terminal = self.start()
        start = terminal.expect(b"\x1b]52;c;", terminal.send("4/lambda\ry"))
        text = base64.b64decode(terminal.output[start:terminal.expect(b"\a", start) - 1]).decode()
        self.assertRegex(text, r"line 1413 .*Task_10ms reports an error: lambda probe out of range")

    def test_the_trace_on_standard_input(self):
        with open(ENGINE) as trace, subprocess.Popen(["cat"], stdin=trace, stdout=subprocess.PIPE) as cat:
            self.says(self.start("-", stdin=cat.stdout), "gp", "Preemption 1 of")


class Endings(OnPty):
    def test_every_way_out_leaves_the_shell_usable(self):
        for way in (b"\x03", signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGSEGV, signal.SIGABRT):
            with self.subTest(way):
                terminal = self.start()
                if isinstance(way, bytes):
                    terminal.send(way)
                else:
                    terminal.process.send_signal(way)
                self.assertEqual(terminal.wait(), 0 if isinstance(way, bytes) else -way)
                self.assert_left_clean(terminal)

    def test_no_trace_gives_one_line(self):
        terminal = self.start(self.write("hello\n"), wait=False)
        self.assertEqual(terminal.wait(), 2)
        self.assertRegex(terminal.output, rb"btftop: [^\n]*not a BTF trace[^\n]*\n\Z")
        self.assert_left_clean(terminal)

    def test_suspend_and_continue(self):
        for term in ("xterm-256color", "putty-256color"):
            terminal = self.start(command=["sh", "-i"], term=term, env={"PS1": "prompt>"}, wait=False)
            terminal.expect("prompt>")
            terminal.expect_loaded("whole trace", terminal.send(f"{BTFTOP} --no-state {ENGINE}\n"))
            terminal.expect("prompt>", terminal.send("\x1a"))
            self.assertGreater(terminal.output.rfind(MOUSE_OFF), terminal.output.rfind(MOUSE_ON))
            terminal.expect("sum42", terminal.send("echo sum$((40 + 2))\n"))
            terminal.expect("Task_Diag", terminal.expect(MOUSE_ON, terminal.send("fg\n")))
            self.says(terminal, "p", "Preemption")
            terminal.expect("prompt>", terminal.send("q"))

    def test_a_dropped_connection(self):
        # Blocked, the hang-up signal cannot be what ends it.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
        terminal = self.start(wait=False)
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
        terminal.expect_loaded("Task_Diag")
        terminal.hang_up()
        wait_until(lambda: terminal.process.poll() is not None)
        self.assertEqual(terminal.process.returncode, 0)

    def test_two_runs(self):
        terminal = self.start(command=[BTFTOP, ENGINE, ENGINE_SLOWER], wait=False)
        terminal.expect("Largest regression")
        terminal.expect("aligned at their starts", terminal.send("|\x0c"))
        terminal.send("q")
        self.assertEqual(terminal.wait(), 0)

    def test_keys_from_the_command_line(self):
        terminal = self.start(command=[BTFTOP, "--keys=:row Task_5ms<Enter>W", ENGINE], wait=False)
        terminal.expect("longest first")
        terminal.send("q")
        self.assertEqual(terminal.wait(), 0)

    def test_keys_work_while_the_input_has_not_come(self):
        fifo = self.folder / "fifo"
        os.mkfifo(fifo)
        terminal = self.start(str(fifo), wait=False)
        terminal.expect("Waiting for events")
        terminal.expect("next diagnosis", terminal.send("?"))
        terminal.send("q")
        self.assertEqual(terminal.wait(), 0)


class Clipboard(OnPty):
    def copied(self):
        terminal = self.start(command=[BTFTOP, ENGINE], wait=False)
        terminal.expect_loaded("Task_1ms")
        terminal.expect("Copied", terminal.send("py\x0c"))
        return bytes(terminal.output)

    def assert_is_the_inspector(self, sequence):
        self.assertTrue(sequence.startswith(b"\x1b]52;c;") and sequence.endswith(b"\a"), sequence)
        self.assertIn(b"preempted by", base64.b64decode(sequence[7:-1], validate=True))

    def test_gnu_screen_gets_it_in_pieces(self):
        self.env["STY"] = "1.pts-0"
        pieces = re.findall(rb"\x1bP(.*?)\x1b\\", self.copied())
        self.assertLessEqual(max(map(len, pieces)), 76)
        self.assert_is_the_inspector(b"".join(pieces))

    def test_a_tmux_that_refuses_w(self):
        os.chmod(self.write('#!/bin/sh\n[ "$2" = - ] && cat >"$HOME/buffer"\n', "bin/tmux"), 0o755)
        self.env.update(TMUX="old", PATH=f"{self.folder}/bin:{self.env['PATH']}")
        self.assert_is_the_inspector(re.search(rb"\x1bPtmux;\x1b(.*?)\x1b\\", self.copied())[1])
        self.assertIn("preempted by", (self.folder / "buffer").read_text())


class Memory(OnPty):
    def visit(self, keys, *texts, arguments=(), trace=ENGINE):
        terminal = self.start(command=[BTFTOP, trace, *arguments], size=(160, 50), wait=False)
        terminal.expect_loaded("Task_Com")
        start = terminal.send(keys + "\x0c")
        for text in texts:
            terminal.expect(text, start)
        terminal.send("q")
        self.assertEqual(terminal.wait(), 0)
        return terminal.output.decode()

    def state_file(self):
        (path,) = (self.folder / ".local/state/btftop").iterdir()
        return path

    def test_it_remembers(self):
        self.visit(":12ms\r:bookmark a 100% odd\r:row Task_5ms\r*:row Task_Diag\rx:34ms\r")
        self.visit("", "34 ms", "Pinned", "1 row hidden")
        self.visit("'a", "12,000,000", "Bookmark a: 100% odd")
        saved = self.state_file().read_bytes()
        self.assertNotIn("Pinned", self.visit("Gmb", "Bookmark b", arguments=["--no-state"]) + self.render(ENGINE, "Gmb"))
        self.assertEqual(self.state_file().read_bytes(), saved)

    def test_a_file_of_version_1_opens_whole(self):
        self.visit("ma")
        self.state_file().write_bytes((Path(__file__).parent / "stored/version-1.state").read_bytes())
        self.visit("", "Pinned", "1 row hidden", "20 µs / cell", "34 ms")
        self.visit("'k", "Bookmark k: knock, 100% sure")

    def test_a_damaged_or_newer_file_is_left_alone(self):
        self.visit("ma")
        for content, message in ((b"btftop-state 1\nposition 12", "damaged"), (b"btftop-state 2\nend\n", "newer btftop"), (b"\0\xff", "damaged")):
            self.state_file().write_bytes(content)
            self.assertIn(message, self.visit("Gmb", "Bookmark b"))
            self.assertEqual(self.state_file().read_bytes(), content)

    def test_two_viewers_keep_each_others_bookmarks(self):
        self.visit(":bookmark x old\r:bookmark y kept\r")
        first, second = (self.start(command=[BTFTOP, ENGINE], size=(160, 50), wait=False) for _ in range(2))
        for terminal in (first, second):
            terminal.expect_loaded("Task_Com")
        first.expect("Deleted", first.send(":bookmark a mine\r:bookmark c first\r:row Task_5ms\r*:delete-bookmark x\r\x0c"))
        second.expect("that one is now d", second.send(":bookmark b yours\r:bookmark c second\r\x0c"))
        for terminal in (first, second):
            terminal.send("q")
            self.assertEqual(terminal.wait(), 0)
        lines = [line.split() for line in self.state_file().read_text().splitlines()]
        self.assertEqual({words[1]: words[-1] for words in lines if words[0] == "bookmark"},
                         {"a": "mine", "b": "yours", "c": "second", "d": "first", "y": "kept"})
        self.assertIn(["pinned", "T:Task_5ms"], lines)

    def test_chains_and_rules_are_remembered(self):
        self.visit(":chain spark = SampleSensors > TorqueModel\r:require spark age <= 1ms\r:deadline Task_*=1us\r:deadline Task_*=9s\r")
        self.assertTrue(self.state_file().read_text().startswith("btftop-state 1\n"))
        rules = self.folder / "rules.txt"
        self.visit(f":save-rules {rules}\r:forget spark\r", "Forgot 2 rules")
        self.assertEqual(rules.read_text(), "chain spark = SampleSensors > TorqueModel\nspark age <= 1ms\n"
                                            "deadline Task_*=1us\ndeadline Task_*=9s\n")
        self.assertNotIn("spark", self.state_file().read_text())
        self.visit(":row Task_1ms\rW", "deadline 2 ms", arguments=["--deadline", "Task_1ms=2ms"])

    def test_another_trace_at_the_same_path(self):
        text = Path(ENGINE).read_text()
        path = self.write(text[:text.index("\n", 50_000) + 1])
        self.visit(":12ms\rma", trace=path)
        self.write(text)
        self.assertNotIn("another trace", self.visit("'a", "Bookmark a", trace=path), "it only grew")
        self.write(text.replace("Task_Diag", "Task_Dump"))
        self.visit("", "1 bookmark came from another trace", trace=path)
        self.assertNotIn("came from", self.visit("'a", "Bookmark a (from another trace", trace=path))

    def test_a_bookmark_outside_the_window(self):
        self.visit(":12ms\rma")
        self.visit("'a", "Bookmark a is at 12 ms, outside what is loaded", arguments=["--from", "20ms"])
        self.visit("5", "(outside what is loaded)", arguments=["--from", "20ms"])
        self.visit("'a", "12,000,000")

    def test_a_relative_xdg_path_is_ignored(self):
        self.env.update(XDG_STATE_HOME="state", XDG_CONFIG_HOME="config")
        self.write("[options]\nunit = ps\n", "config/btftop/config.ini")
        self.assertNotIn(" ps", self.render(ENGINE))
        self.visit("ma")
        self.assertIn("bookmark a", self.state_file().read_text())

    def test_a_home_that_cannot_be_written(self):
        self.write("a file where the folder should be", ".local")
        self.assertIn("btftop: Cannot save the state", self.visit("ma", "Cannot save the state"))
