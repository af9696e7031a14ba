"""Long jobs, many misses, and memory that runs out at an awkward moment."""
import fcntl
import json
import struct
import subprocess
import termios
import unittest

import shapes
from support import BTFTOP, SANITIZED, Case, wait_until

counts_memory = unittest.skipIf(SANITIZED, "red zones change what fits")


class Shapes(Case):
    def shape(self, shape, count):
        return str(shapes.write(shape, count, self.folder / "shape.btf"))

    def test_no_count_of_misses_is_capped(self):
        path = self.shape(shapes.late, 260_000)
        self.assertEqual(self.processes(path, "--deadline", "Tick=39")["Tick"]["deadline_misses"], 260_000)
        self.assert_shows(self.render(path, "GEE", "--deadline", "Tick=39"), "260,000 errors", "of 260,001", "Tick #259998 missed")

    def test_a_backlog_misses_from_the_right_job_on(self):
        # Job n responds in n + 100. Of those left unfinished, the oldest has waited 2,000.
        server = self.processes(self.shape(shapes.backlog, 2000), "--deadline", "Server=2000")["Server"]
        self.assertEqual((server["response"]["max"], server["deadline_misses"]), (2099, 99))

    def test_findings_beyond_those_kept_are_counted(self):
        path = self.trace("0,C,0,T,A,0,start\n" + "1,S,0,T,A,0,mtalimitexceeded\n" * 250_010 + "9,C,0,T,A,0,terminate\n")
        self.assert_shows(self.render(path, "e"), "Finding 1 of 250,010")
        self.assert_shows(self.render(path, "GEe"), "10 more were counted")

    @counts_memory
    def test_a_merge_that_fails_keeps_the_whole_trace(self):
        result = self.btftop("info", "--format=json", "--max-memory=34M", "--threads=1", self.shape(shapes.late, 500_000), status=2)
        self.assertEqual(json.loads(result.stdout)["events"], 1_500_000)
        self.assert_shows(result.stderr, "left out 1 line", "--max-memory")

    @counts_memory
    def test_statistics_that_do_not_fit_spoil_no_reload(self):
        arguments = ("--max-memory=34M", "--threads=1")
        path = self.shape(shapes.in_order, 500_000)
        self.assert_shows(self.render(path, "3", *arguments), "Not enough memory")
        screen = self.render(path, "3R1", *arguments)
        self.assert_shows(screen, "1,500,000 events")
        self.assertNotIn("partial", screen)

    @counts_memory
    def test_a_slow_pipe_with_late_lines_keeps_one_trace(self):
        reader = subprocess.Popen([BTFTOP, "info", "--format=json", "--max-memory=24M", "--threads=1", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        jobs = list(shapes.in_order(60_000))
        for start in range(0, len(jobs), 1000):
            reader.stdin.write(("".join(jobs[start:start + 1000]) + "1,Timer,0,STI,Forgotten,0,trigger\n").encode())
            reader.stdin.flush()
            wait_until(lambda: struct.unpack("i", fcntl.ioctl(reader.stdin, termios.FIONREAD, bytes(4))) == (0,))
        self.assertEqual((json.loads(reader.communicate()[0])["events"], reader.returncode), (180_060, 0))
