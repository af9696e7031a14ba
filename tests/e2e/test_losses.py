"""A lost event spoils only its own stretch, and a trace that contradicts itself says so."""
import csv
import gzip
import io
import json
import os
import random
from collections import defaultdict
from pathlib import Path

from support import ENGINE, Case, by_name, needs_real_traces, real_traces, row_of

TABLES = ("cores", "processes", "runnables", "semaphores")


def periodic(name, kind="T", first=0, length=10, core="C", jobs=10, numbered=True):
    return [(first + job * 100 + offset, f"{core},0,{kind},{name},{job * numbered},{event}")
            for job in range(jobs) for offset, event in ((0, "start"), (length, "terminate"))]


def without(events, time, event):
    (lost,) = [each for each in events if each[0] == time and each[1].endswith(event)]
    return [each for each in events if each is not lost]


END = [(1000, "S,0,SYS,S,0,stop")]


class OneLoss(Case):
    def lost_exit(self):
        """The ISR starts at 300, the task overlaps it at 320 and ends, and at 400 the next comes."""
        return self.events(without(periodic("Irq", "I"), 310, "terminate"), periodic("A", first=20, length=30), END)

    def test_the_stretch_is_neither_busy_nor_idle(self):
        path = self.lost_exit()
        stats = self.stats(path)
        (core,), irq, task = stats["cores"], *map(by_name(stats["processes"]).get, ("Irq", "A"))
        self.assertEqual((core["unknown"], core["busy"], core["load"], core["peak_load"] < 0.81), (100, 9 * 40, 0.4, True))
        self.assertEqual((irq["unknown"], irq["state_time"], irq["net"]["count"], irq["net"]["max"]), (100, {"running": 90}, 9, 10))
        self.assertEqual((task["net"]["count"], "unknown" in task, stats["trusted"]), (10, False, True))
        self.assertEqual(([code for code, _ in self.findings(path)], self.diagnoses(path)), (["core-overlap"], []))

    def test_every_output_has_it(self):
        path = self.lost_exit()
        for _ in ("read", "from the index"):
            self.assertEqual(json.loads(self.btftop("info", "--format=json", path).stdout)["unknown"], 100)
            self.assertRegex(self.btftop("info", path).stdout, "unknown +100 ns")
            self.assertRegex(self.btftop("stats", path).stdout, r"Unknown, since events were lost.*\n +C +100 ns")
            rows = by_name(csv.DictReader(io.StringIO(self.btftop("stats", "--format=csv", path).stdout)))
            self.assertEqual((rows["C"]["unknown"], rows["C"]["busy"], rows["A"]["unknown"]), ("100", "360", ""))
            screen = self.render(path, ":row C<Enter>:350<Enter>")
            self.assert_shows(screen, "?? unknown", "C is unknown here", "40%")
            self.assertEqual(("????" in row_of(screen, "C"), "????" in row_of(screen, "Irq"), "?" in row_of(screen, "A")), (True, True, False))
            self.btftop("index", path)

    def test_a_range_has_its_part_of_it(self):
        (core,) = self.stats(self.lost_exit(), "--from=200", "--to=330")["cores"]
        self.assertEqual((core["unknown"], core["busy"], core["load"]), (30, 40, 0.4))

    def assert_recovers(self, events, name, unknown, table="processes"):
        path = self.events(events, END)
        entity = by_name(self.stats(path)[table])[name]
        self.assertEqual((entity.get("unknown"), len([code for code, _ in self.findings(path) if code != "habit"])), (unknown, 1))
        return entity

    def test_an_isr_that_preempts_silently(self):
        below = [(0, "C,0,T,Main,0,start")]
        isr = periodic("Irq", "I", first=5)
        # It may interrupt itself once, so only the second start after the loss proves it.
        self.assertEqual(self.assert_recovers(below + without(isr, 315, "terminate"), "Main", 200)["state_time"]["ready"], 80)
        self.assert_recovers(below + without(isr, 315, "terminate") + [(350, "C,0,T,Main,0,terminate")], "Irq", 45)
        self.assert_recovers(below + without(isr, 305, "start"), "Main", 100)

    def test_an_isr_that_does_interrupt_itself(self):
        path = self.events([(time, f"C,0,I,Irq,{job},{event}") for time, job, event in (
            (0, 0, "start"), (1, 1, "start"), (2, 1, "terminate"), (3, 0, "terminate"), (10, 2, "start"), (11, 3, "start"), (12, 3, "terminate"),
            (13, 4, "start"), (14, 4, "terminate"), (15, 2, "terminate"))])
        self.assertEqual((self.findings(path), self.processes(path)["Irq"]["jobs"]), ([], 5))

    def test_jobs_without_numbers(self):
        task = self.assert_recovers(without(periodic("A", numbered=False), 310, "terminate"), "A", 100)
        self.assertEqual((task["net"]["count"], task["net"]["max"]), (9, 10))

    def test_a_loss_near_the_end(self):
        self.assert_recovers(without(periodic("A"), 910, "terminate") + periodic("B", first=50), "A", 100)

    def test_a_burst_leaves_no_job_behind(self):
        """It takes the end of B's job and all of A's but the activation."""
        for numbered in (True, False):
            activations = [(job * 100 + 12, f"S,0,T,A,{job * numbered},activate") for job in range(10)]
            events = activations + periodic("A", first=30, numbered=numbered) + periodic("B", first=10, numbered=numbered)
            task = self.processes(self.events([event for event in events if not 315 < event[0] < 345], END), "--deadline=A=50")["A"]
            self.assertEqual((task["unfinished"], task["deadline_misses"], task["response"]["count"]), (0, 0, 9))

    def test_a_cut_has_lost_nothing(self):
        self.btftop("export", self.events(periodic("A"), periodic("B", first=20, numbered=False)), "--from=105", "-o", "a.btf")
        self.btftop("export", "a.btf", "--from=225", "-o", "b.btf")
        self.assertEqual((self.findings("a.btf"), self.findings("b.btf")), ([], []))

    def test_calls_without_numbers_that_end_out_of_turn(self):
        """The caller's event names the core, which is empty by then, so it finds the outer call."""
        path = self.trace("0,C,0,T,A,0,start\n1,A,0,R,F,0,start\n2,A,0,R,F,0,start\n3,C,0,T,A,0,preempt\n3,C,0,R,F,0,terminate\n"
                          "4,C,0,T,A,0,resume\n5,A,0,R,F,0,terminate\n6,A,0,R,F,0,start\n7,A,0,R,F,0,terminate\n")
        self.assertEqual(self.stats(path)["runnables"][0]["jobs"], 3)

    def holds(self, take, release, users="AB", numbered=True):
        return sum(([(job * 100 + 1, f"{users[job % len(users)]},{job * numbered},SEM,L,0,{take}"),
                     (job * 100 + 8, f"{users[job % len(users)]},{job * numbered},SEM,L,0,{release}")] for job in range(10)), [])

    def test_a_lost_take_or_release(self):
        for take, release in (("lock", "unlock"), ("assigned", "released")):
            for users, numbered in (("AB", True), ("A", True), ("A", False)):
                with self.subTest(take=take, users=users, numbered=numbered):
                    holds = self.holds(take, release, users, numbered)
                    lock = self.assert_recovers(without(holds, 308, release), "L", 200, "semaphores")
                    self.assertEqual((lock["hold"]["max"], round(lock["load"] * (999 - 200))), (7, 8 * 7))
                    self.assert_recovers(without(holds, 301, take), "L", 100, "semaphores")

    def test_counting_and_recursive_semaphores_have_lost_nothing(self):
        for steps in ("A+ A- A+ B+ B- C+ C- A- B+ A+ B- A-", "A+ A- A+ A+ A- A- B+ B- A+ A+ A- A+ A- A-", "A- B+ A- B+ A- B+ A- B+"):
            path = self.events([(time, f"{step[0]},0,SEM,L,0,{'assigned' if step[1] == '+' else 'released'}") for time, step in enumerate(steps.split())])
            self.assertEqual(self.findings(path), [], steps)

    def test_an_event_that_the_producer_never_writes_spoils_nothing(self):
        path = self.trace("0,C,0,T,A,0,start\n5,C,0,T,A,0,wait\n20,C,0,T,A,0,resume\n30,C,0,T,A,0,terminate\n")
        self.assertEqual((self.processes(path)["A"]["gross"]["max"], self.findings(path)), (30, [("bad-transition", 5)]))
        self.assertNotIn("unknown", self.processes(self.trace("0,S,0,T,A,0,activate\n9,C,0,T,A,0,terminate\n"))["A"])


class Contradictions(Case):
    WORDS = "not to be trusted"

    def crowded(self):
        return self.events(*(periodic(f"T{i}", first=i, length=50, jobs=1) for i in range(9)))

    def test_every_command_says_it_first(self):
        path = self.crowded()
        for command in (["info"], ["stats"], ["check"], ["diagnose"], ["render"], ["render", "--size=80x24", "--keys=3"], ["diff", path], ["stats", "--from=55"]):
            self.assertIn(self.WORDS, self.btftop(*command, path, status=(0, 1)).stdout.splitlines()[0].lower(), command)
        for command in ("info", "stats", "check", "diagnose"):
            self.assertIs(json.loads(self.btftop(command, "--format=json", path, status=(0, 1)).stdout)["trusted"], False)
        for command in (["stats", "--format=csv"], ["export", "--format=jobs"], ["check", "--format=junit"]):
            self.assertIn(self.WORDS, self.btftop(*command, path, status=(0, 1)).stderr.splitlines()[0], command)
        self.assertIn(self.WORDS, self.btftop("export", "--format=html", path).stdout.split("<svg")[0])

    def test_two_cores_under_one_name_keep_their_tasks_figures(self):
        stats = self.stats(self.events(periodic("A", length=50), periodic("B", first=20, length=10)))
        self.assertEqual((stats["trusted"], [task["net"]["sum"] for task in stats["processes"]]), (False, [500, 100]))

    def test_losses_throughout(self):
        self.assertFalse(self.stats(self.events([event for event in periodic("A") if event[0] < 100 or event[1].endswith("terminate")]))["trusted"])


def without_numbers(events):
    return [[*event[:2], "0", *event[3:5], "0", *event[6:]] for event in events]


def with_silent_isrs(events):
    """Leaves out a preempt and a resume that have just an ISR's job between them."""
    by_core, silent = defaultdict(list), set()
    for i, event in enumerate(events):
        if event[3] in "TI" and event[6] in ("start", "preempt", "resume", "terminate"):
            by_core[event[1]].append(i)
    for places in by_core.values():
        for four in zip(places, places[1:], places[2:], places[3:]):
            off, start, end, on = (events[i] for i in four)
            if (off[6], start[3], start[6], end[6], on[6], on[4]) == ("preempt", "I", "start", "terminate", "resume", off[4]):
                silent |= {four[0], four[3]}
    return [event for i, event in enumerate(events) if i not in silent and not (event[3] == "R" and event[6] in ("suspend", "resume"))]


def with_little_else(events):
    return [event for event in events if event[6] != "activate" and (event[3] != "SEM" or event[6] in ("assigned", "released"))]


class RandomLosses(Case):
    """What is known after one line is lost agrees with the whole trace."""
    TRIES = int(os.environ.get("BTFTOP_FAULT_SEEDS", 2))  # for each kind of event
    LOST = ("activate", "start", "terminate", "preempt", "resume", "wait", "release", "lock", "unlock", "assigned", "released")

    def figures(self, header, events):
        path = self.write(header + "".join(",".join(event) + "\n" for event in events))
        result = self.btftop("stats", "--format=json", path)
        return json.loads(result.stdout), sum(1 + ("more;" in line) for line in result.stderr.splitlines())

    def assert_within(self, damaged, whole):
        span = whole["to"] - whole["from"]
        for table in TABLES:
            for entity in damaged[table]:
                truth, unknown = by_name(whole[table])[entity["name"]], entity.get("unknown", 0)
                missed = truth.get("load", 0) * span - entity.get("load", 0) * (span - unknown)
                self.assertTrue(-1 <= missed <= unknown + 1, (entity["name"], missed, unknown))
                self.assertLess(unknown, span / (5 if table == "cores" else 1.5), entity["name"])
                for metric in (key for key, value in entity.items() if isinstance(value, dict) and "max" in value):
                    self.assertTrue(truth[metric]["min"] <= entity[metric]["min"] <= entity[metric]["max"] <= truth[metric]["max"], (entity["name"], metric))

    def try_losses(self, text, habit=list):
        lines = text.splitlines()[:3000]
        header = "".join(line + "\n" for line in lines if line.startswith("#"))
        events = habit([line.split(",") for line in lines if not line.startswith("#")])
        whole, warnings = self.figures(header, events)
        self.assertEqual(warnings, 0)
        places = defaultdict(list)
        for i in range(len(events) * 3 // 10, len(events) * 6 // 10):
            never_starts = events[i][6] == "activate" and [*events[i][3:6], "start"] not in (event[3:7] for event in events[i:])
            if events[i][3] in ("T", "I", "R", "SEM") and events[i][6] in self.LOST and not never_starts:
                places[events[i][3], events[i][6]].append(i)
        self.assertGreater(len(places), 3)
        chance = random.Random(1)
        for lost in (i for kind in places.values() for i in chance.sample(kind, min(self.TRIES, len(kind)))):
            with self.subTest(lost=",".join(events[lost])):
                damaged, warnings = self.figures(header, events[:lost] + events[lost + 1:])
                self.assertLessEqual(warnings, 1)
                self.assert_within(damaged, whole)

    def test_the_simulator(self):
        for habit in (list, without_numbers, with_silent_isrs, with_little_else):
            with self.subTest(habit=habit.__name__):
                self.try_losses(Path(ENGINE).read_text(), habit)

    @needs_real_traces
    def test_real_traces(self):
        for path in real_traces("ta-simulator") + real_traces("democar"):
            self.try_losses((gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode())

