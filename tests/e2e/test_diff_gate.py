"""The gate of `diff`: work that stops, runs of different lengths and units, and what was not judged."""
import csv
import gzip
import io
import itertools
import json
import os
import random
from pathlib import Path

from support import Case, in_time_order, needs_real_traces, real_traces

LAPSES = ("jobs", "silence_max")


def jobs(task, starts, length=10, core="C", kind="T"):
    return [event for number, start in enumerate(starts) for event in (
        (start, f"S,0,{kind},{task},{number},activate"), (start, f"{core},0,{kind},{task},{number},start"),
        (start + length, f"{core},0,{kind},{task},{number},terminate"))]


def system(until, pump=None, **options):
    """Clock runs every 100 us until then. So does Pump, 50 us later, unless its starts are given."""
    return jobs("Clock", range(0, until, 100), **options) + jobs("Pump", range(50, until, 100) if pump is None else pump, **options)


class DiffCase(Case):
    def save(self, name, events, unit="us"):
        factor = {"us": 1, "ns": 1000}[unit]
        return self.write(f"#timescale {unit}\n" + in_time_order((time * factor, rest) for time, rest in events), name)

    def diff(self, old, new, *arguments, status=0, units=("us", "us")):
        paths = [self.save(name, events, unit) for name, events, unit in zip(("old.btf", "new.btf"), (old, new), units)]
        return self.btftop("diff", *paths, *arguments, status=status)

    def gate(self, old, new, *arguments, **options):
        return json.loads(self.diff(old, new, "--format=json", "--fail-above=10%", *arguments, **options).stdout)

    def regressions(self, report):
        return [(change["name"], change["metric"]) for change in report["changes"] if change["regression"]]

    def omissions(self, report):
        return [(each["name"], each["reason"]) for each in report["not_judged"]]


class Lapses(DiffCase):
    def test_a_periodic_task_that_stops(self):
        # Its last job ends at 460, and the run at 1910.
        old, new = system(2000), system(2000, range(50, 500, 100))
        self.assert_shows(self.diff(old, new, "--fail-above=10%", status=1).stdout, "Pump stopped at 460 µs, 1.45 ms before the end")
        self.assert_shows(self.btftop("render", "old.btf", "new.btf").stdout, "Pump stopped at 460 µs")
        (stop,) = [change for change in self.gate(old, new, status=1, units=("ns", "us"))["changes"] if change["regression"]]
        self.assertEqual((stop["name"], stop["unit"], stop["stopped_at"], stop["old"], stop["new"]), ("Pump", "ns", 460_000, 100_000, 1_450_000))
        self.diff(old, new, "--fail-above=100000%", status=1)
        self.assert_shows(self.diff(old, new).stdout, "Pump stopped", "Nothing was gated")

    def test_a_stop_after_the_old_run_has_ended(self):
        self.assertEqual(self.regressions(self.gate(system(1000), system(9000, range(50, 8000, 100)), status=1)), [("Pump", "silence_max")])

    def test_a_stop_that_both_runs_have(self):
        report = self.gate(system(2000, range(50, 900, 100)), system(4000, range(50, 900, 100)))
        self.assertEqual(self.omissions(report), [("Pump", "stopped-in-both")])

    def test_a_pause(self):
        report = self.gate(system(2000), system(2000, [*range(50, 500, 100), *range(1250, 2000, 100)]), status=1)
        self.assertEqual([(change["paused_at"], change["new"]) for change in report["changes"] if change["regression"]], [(460, 790)])

    def test_a_sporadic_task_may_fall_silent(self):
        self.gate(system(2000, [50, 150, 750, 820, 1850]), system(2000, [50, 150, 350]))

    def test_a_periodic_isr_may_not_vanish_but_a_sporadic_one_may(self):
        self.gate(system(2000) + jobs("Timer", range(20, 2000, 100), 1, kind="I"), system(2000), status=1)
        self.gate(system(2000) + jobs("Button", [20, 320, 1720], 1, kind="I"), system(2000))

    def test_a_new_task_excuses_only_one_of_the_same_period(self):
        renamed = system(2000, []) + jobs("Pump2", range(50, 2000, 100))
        self.assertEqual(self.omissions(self.gate(system(2000), renamed)), [("Pump", "only-old"), ("Pump2", "only-new")])
        self.assertEqual(self.regressions(self.gate(system(2000), system(2000, []) + jobs("Setup", [50]), status=1)), [("Pump", "jobs")])

    def test_a_run_that_ends_before_a_job_is_due(self):
        for starts in (range(950, 9000, 1000), [4050]):
            report = self.gate(system(9000, starts), system(700, []) + [(699, "S,0,SYS,S,0,stop")])
            self.assertEqual(self.omissions(report), [("Pump", "run-too-short")])

    def test_healthy_runs_of_any_length_phase_and_jitter(self):
        chooser = random.Random(1)
        for _ in range(40):
            periods = [chooser.choice((100, 250, 1000, 5000)) for _ in range(4)]
            jitter = chooser.choice((0, 0.02, 0.2))

            def run(until):
                return jobs("Clock", range(0, until, 100), 1) + [event for index, period in enumerate(periods) for event in jobs(
                    f"T{index}", [start + round(chooser.random() * jitter * period) for start in range(chooser.randrange(period), until, period)], 5, f"C{index}")
                    if event[0] < until]
            report = self.gate(*map(run, chooser.sample((1500, 6000, 30_000), 2)), status=(0, 1))
            self.assertEqual([each for each in self.regressions(report) if each[1] in LAPSES], [], (periods, jitter))


class Limits(DiffCase):
    def test_a_limit_is_the_same_time_in_both_units(self):
        self.assertEqual(self.gate(system(900), system(900), "--require=Pump response <= 10us", units=("us", "ns"))["violated"], 0)
        self.assert_refused(["diff", "--require=Pump response <= 10", "old.btf", "new.btf"], "needs a unit, such as 10us")
        self.btftop("diff", "--fail-above=0", "--require=Pump response <= 10", "--require=Pump preemptions <= 0", "old.btf", "old.btf")

    def test_only_fail_above_gates(self):
        arguments = system(900), system(900, length=30), "--require=Pump response <= 20us"
        self.assert_shows(self.diff(*arguments).stdout, "Nothing was gated: the new run violates 1 requirement, but only --fail-above")
        self.assert_shows(self.diff(*arguments, "--format=csv").stderr, "only --fail-above")
        report = json.loads(self.diff(*arguments, "--format=json").stdout)
        self.assertEqual((report["gated"], report["violated"], report["not_gated_because"]), (0, 1, "only --fail-above gates"))
        self.assertIsNone(self.gate(*arguments, status=1)["not_gated_because"])

    def test_a_requirement_that_was_violated_already(self):
        def holds(length):
            return system(900) + [(1, "Clock,0,SEM,L,0,assigned"), (1 + length, "Clock,0,SEM,L,0,released")]
        self.assertEqual(self.omissions(self.gate(holds(4), holds(4), "--require=L hold <= 2us")), [("L", "still-violated")])
        self.gate(holds(4), holds(8), "--require=L hold <= 2us", status=1)

    def test_a_path_that_is_still_open_counts_with_its_age(self):
        # Pump last takes up Clock's job of 400. The job of 500 waits until the run ends, at 1910.
        report = self.gate(system(2000), system(2000, range(50, 500, 100)), "--chain=c = Clock > Pump", status=1)
        (reaction,) = [change for change in report["changes"] if (change["name"], change["metric"]) == ("c", "reaction_max")]
        self.assertEqual((reaction["old"], reaction["new"], reaction["regression"]), (60, 1410, True))

    def test_a_core_whose_name_changed(self):
        runs = system(900), system(900, core="Core0")
        self.assert_shows(self.diff(*runs, "--fail-above=10%").stdout, "cores are matched by name and the names changed: core C, core Core0")
        self.assertEqual(self.omissions(self.gate(*runs)), [("C", "renamed"), ("Core0", "renamed")])
        rows = csv.DictReader(io.StringIO(self.diff(*runs, "--fail-above=10%", "--format=csv").stdout))
        self.assertEqual({(row["name"], row["metric"]) for row in rows if row["gated"] == "yes"},
                         set(itertools.product(("Clock", "Pump"), ("response_max", "net_max"))))


@needs_real_traces
class RealRuns(DiffCase):
    def lapses(self, old, new):
        report = json.loads(self.btftop("diff", "--format=json", "--fail-above=10%", old, new, status=(0, 1)).stdout)
        return {name for name, metric in self.regressions(report) if metric in LAPSES}

    def kernel(self, name):
        return Path(os.environ["BTFTOP_TRACES"]).parent / "kernels" / "freertos" / f"{name}.btf.gz"

    def test_no_task_stops_between_a_healthy_run_and_its_beginning(self):
        for path in (*real_traces("ta-simulator"), *real_traces("freertos-2cores"), self.kernel("ok_events"), self.kernel("ok_tickless")):
            lines = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).splitlines(True)
            for one_in in (2, 20):
                part = self.write(b"".join(lines[:len(lines) // one_in]))
                self.assertEqual(self.lapses(path, part) | self.lapses(part, path), set(), (path, one_in))

    def test_tasks_that_stop_on_a_real_kernel(self):
        for name, stopped in (("lost_notify", {"Display[7]"}), ("mutex_leak", {"Motor[2]", "Nav[4]"}), ("ok_control-ring", set())):
            self.assertEqual(self.lapses(self.kernel("ok_control"), self.kernel(name)), stopped)
