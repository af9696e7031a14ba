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

    def test_a_crowd_names_its_culprit_with_exact_times(self):
        def length(number):
            return 900 if number == 700 else 1 + number % 5
        path = self.shape(lambda count: shapes.crowd(count, length), 1000)
        processes = self.processes(path)
        for victim in (0, 100, 500, 999):
            process = processes[f"Worker{victim}"]
            # In the three rounds, it has 3, 2 and 1 jobs waiting before its turn, and one fewer after it.
            for parts, weights in ((process["causes"], (6, 3)), (process["worst_job"]["parts"], (3, 2))):
                others = [part for part in parts if part["cause"] == "process" and part["name"] not in (None, process["name"])]
                self.assertEqual((others[0]["name"], parts[-1]["cause"], parts[-1]["name"]), ("Worker700", "process", None))
                for part in others:
                    number = int(part["name"].removeprefix("Worker"))
                    self.assertEqual(part["time"], length(number) * weights[number > victim], (victim, part))
            self.assertEqual(sum(part["time"] for part in process["causes"]), process["response"]["sum"])
        self.assertIn("Worker700", self.btftop("diagnose", path).stdout.splitlines()[0])

    def test_lines_are_found_among_thousands_at_one_instant(self):
        path = self.shape(shapes.crowd, 5000)
        lines = {each["entity"]: each["line"] for each in self.diagnoses(path) if each["code"] == "overrun"}
        self.assertEqual(lines, {f"Worker{number}": 10_002 + number for number in range(5000)})
        self.assertEqual(self.findings(path, "--deadline=Worker4999=1"), [("deadline", line) for line in (5001, 10_001, 15_001)])

    def test_own_time_belongs_to_the_innermost_of_many_runnables(self):
        old = self.shape(shapes.many_runnables, 20)
        nested = "".join(f"{began + 6},Main,{job},R,Step3,{job + 9},start\n{began + 7},Main,{job},R,Inner,{job},start\n"
                         f"{began + 8},Main,{job},R,Inner,{job},terminate\n{began + 10},Main,{job},R,Step3,{job + 9},terminate\n"
                         for job, began in enumerate((200, 600, 1000)) for began in [began - 10])
        report = json.loads(self.btftop("diff", "--format=json", old, self.write(open(old).read() + nested, "new.btf")).stdout)
        # Step3 has one more run in each job, of 4, and Inner takes 1 of that.
        self.assertEqual([(each["name"], each["old"], each["new"]) for each in report["causes"] if each["name"] == "Step3"], [("Step3", 5, 4)])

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
