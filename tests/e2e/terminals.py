"""Two terminals to run the program in: a bare pty that shows the bytes, and tmux for the screen."""
import contextlib
import fcntl
import os
import pty
import select
import shlex
import signal
import struct
import subprocess
import termios
import time

from support import IDLE_THREADS, PATIENCE, thread_count, wait_until

FRAME_END = b"\x1b[?2026l"


class Pty:
    def __init__(self, command, env, size=(100, 30), stdin=None):
        self.master, self.slave = pty.openpty()
        self.resize(*size)
        self.shell_modes = termios.tcgetattr(self.slave)
        self.output = bytearray()
        self.process = subprocess.Popen(
            command, env=env, stdin=self.slave if stdin is None else stdin, stdout=self.slave, stderr=self.slave,
            start_new_session=True, preexec_fn=lambda: fcntl.ioctl(1, termios.TIOCSCTTY, 0))

    def resize(self, columns, rows):
        fcntl.ioctl(self.slave, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def pull(self, timeout):
        ready = select.select([self.master], [], [], timeout)[0]
        if ready:
            self.output += os.read(self.master, 1 << 16)
        return bool(ready)

    def expect(self, wanted, start=0):
        """Reads until the bytes come, and returns the offset after them."""
        wanted = wanted.encode() if isinstance(wanted, str) else wanted
        deadline = time.monotonic() + PATIENCE
        while (found := self.output.find(wanted, start)) < 0:
            if not self.pull(max(deadline - time.monotonic(), 0)):
                raise AssertionError(f"no {wanted!r} in {bytes(self.output[start:][-3000:])!r}")
        return found + len(wanted)

    def expect_loaded(self, name, start=0):
        """A frame drawn while the trace is read has other rows in a name's place, and ncurses then
        sends only the letters that differ. So a screen that has gone quiet without it is redrawn."""
        def has_come():
            if name.encode() not in self.output[start:] and not self.pull(1) and len(self.output) > start:
                self.send("\x0c")
            return name.encode() in self.output[start:]
        wait_until(has_come, lambda: f"for {name!r} in {bytes(self.output[start:][-3000:])!r}")
        # A row can show before the rest of the trace is read. After that the indexing threads end.
        wait_until(lambda: not self.pull(0) and thread_count(self.process) <= IDLE_THREADS)

    def send(self, keys):
        """Returns the offset at which the answer will start."""
        os.write(self.master, keys.encode() if isinstance(keys, str) else keys)
        return len(self.output)

    def wait(self):
        wait_until(lambda: not self.pull(0) and self.process.poll() is not None)
        while self.pull(0):
            pass
        return self.process.returncode

    def is_restored(self):
        return termios.tcgetattr(self.slave) == self.shell_modes

    def hang_up(self):
        os.close(self.master)
        self.master = None

    def close(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        for descriptor in (self.master, self.slave):
            if descriptor is not None:
                os.close(descriptor)


class Tmux:
    def __init__(self, socket, env, command, size=(120, 40)):
        self.base, self.env = ["tmux", "-u", "-f", "/dev/null", "-S", str(socket)], {**env, "SHELL": "/bin/sh"}
        self.run("new-session", "-d", "-x", size[0], "-y", size[1], command if isinstance(command, str) else shlex.join(command))

    def run(self, *arguments, check=True):
        return subprocess.run([*self.base, *map(str, arguments)], env=self.env, capture_output=True, text=True, check=check).stdout

    def screen(self):
        return self.run("capture-pane", "-p")

    def expect(self, *texts, without=None):
        def shown():
            screen = self.screen()
            return screen if all(text in screen for text in texts) and (without is None or without not in screen) else None
        return wait_until(shown, lambda: f"for {texts} in\n{self.screen()}")

    def keys(self, *keys):
        self.run("send-keys", *keys)

    def type(self, text):
        self.run("send-keys", "-l", "--", text)

    def mouse(self, button, x, y, release=False):
        """The position counts from 0."""
        self.type(f"\x1b[<{button};{x + 1};{y + 1}{'m' if release else 'M'}")

    def click(self, x, y):
        self.mouse(0, x, y)
        self.mouse(0, x, y, release=True)

    def close(self):
        # A hang-up's SIGCONT can leave LeakSanitizer waiting for ever, so the program gets none.
        for pane in self.run("list-panes", "-F", "#{pane_pid}", check=False).split():
            with contextlib.suppress(ProcessLookupError):
                os.killpg(int(pane), signal.SIGKILL)
        self.run("kill-server", check=False)
