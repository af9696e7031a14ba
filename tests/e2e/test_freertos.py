"""FreeRTOS traces against what truly happened: in the simulator's kernel model, and on a real kernel.

The truth of a run has its `fault`, if any, and the figures of its `tasks`. The real recordings lie
beside $BTFTOP_TRACES, in kernels/freertos.
"""
import gzip
import json
import os
import re
import subprocess
from pathlib import Path

from support import BUILD, Case, needs_real_traces

SIMULATE = BUILD / "tests" / "simulate"
RECORDINGS = Path(os.environ.get("BTFTOP_TRACES", "")).resolve().parent / "kernels" / "freertos"
# Seed 1 has a tick of 500 Hz and time slicing, and seed 2 has 1 kHz and none. Four seeds try each pairing.
FAULT_SEEDS = range(1, 1 + int(os.environ.get("BTFTOP_FAULT_SEEDS", 2)))
HEALTHY_SEEDS = range(1, 1 + max(len(FAULT_SEEDS), 4))
ADDRESS = "0x[0-9a-f]{8}"
CODE_OF_KIND = {"interrupts-off": "tick-gap"}
# The trace cannot tell these from a healthy run, or no longer holds the onset of their fault.
UNKNOWABLE = {"ok_modes", "deadlock-ring", "busy_loop_mid-ring", "delay_drift", "time_slice"}


def culprits_of(diagnosis):
    """A deadlock blames its cycle, an inversion the holder that follows the waiter, and any other the first task that it names."""
    names = dict.fromkeys([diagnosis["entity"], *diagnosis["others"]])
    tasks = [name for name in names if re.fullmatch(r"\w+\[\d+\]", name)]
    return set({"deadlock": tasks, "inversion": tasks[1:2]}.get(diagnosis["code"], tasks[:1]))


def objects_of(diagnosis):
    return set(re.findall(ADDRESS, " ".join([diagnosis["entity"], *diagnosis["others"]])))


def figures_of(process):
    """An entry of `processes` in the statistics, under the truth's keys. What it lacks is None."""
    response = process.get("response", {})
    return {"preemptions": process.get("preemptions"), "period": process.get("period"),
            "response_p50": response.get("p50"), "response_max": response.get("max"),
            "is_bound": process.get("worst_job", {}).get("at_most", False)}


def is_about(diagnosis, fault):
    """It has the fault's code and culprits, and names its locks or its queue. A leak has too many objects to name."""
    objects = {name for name in fault["names"] if re.fullmatch(ADDRESS, name) and fault["kind"] != "leak"}
    return (diagnosis["code"] == CODE_OF_KIND.get(fault["kind"], fault["kind"])
            and culprits_of(diagnosis) == set(fault["at_fault"]) and objects <= objects_of(diagnosis))


def is_plainly_periodic(task):
    return task["wakes_by"] == "delay_until" and not task["blocks_in_job"] and task["period"] is not None


def line_forms(text):
    """The kinds of line in a trace, without their names and numbers."""
    lines = {re.sub(ADDRESS + r"|\d+", "N", line) for line in text.splitlines()}
    return {re.sub(r"(?<=\])\w+|\w+(?=\[N\])", "Task", line) for line in lines}


class Judge(Case):
    """A run is a name, the path of a trace, and its truth."""

    def simulate(self, scenario, seed):
        path = self.folder / f"{scenario}-{seed}.btf"
        with path.open("w") as trace:
            subprocess.run([SIMULATE, "kernel", scenario, str(seed), path.with_suffix(".json")], stdout=trace, check=True)
        return path.stem, path, json.loads(path.with_suffix(".json").read_text())

    def scenarios(self, healthy):
        names = subprocess.run([SIMULATE, "scenarios"], capture_output=True, text=True, check=True).stdout.split()
        return [name for name in names if name.startswith("healthy") == healthy]

    def assert_diagnosed(self, runs):
        """Each fault comes first, with its code and its culprits. A healthy run has no diagnosis."""
        self.assertTrue(runs)
        wrong = []
        for name, path, truth in runs:
            fault = truth["fault"]
            first = next(iter(self.diagnoses(path)), None)
            if not (is_about(first, fault) if first and fault else first is fault):
                expected = fault and (fault["kind"], fault["at_fault"])
                wrong.append(f"{name}: expected {expected}, found {first and (first['code'], first['message'])}")
        self.assertEqual(len(wrong), 0, f"of {len(runs)} runs\n" + "\n".join(wrong))

    def assert_share_within(self, share, tasks, keys, tolerance):
        """For at least this share of the tasks, each of these figures is within the tolerance of its truth."""
        self.assertTrue(tasks)
        wrong = [f"{name}: " + ", ".join(f"{key} {found[key]} in place of {true[key]}" for key in keys)
                 for name, found, true in tasks
                 if any(found[key] is None or abs(found[key] - true[key]) > tolerance(true[key]) for key in keys)]
        with self.subTest(keys):
            self.assertGreaterEqual(1 - len(wrong) / len(tasks), share, f"{len(wrong)} of {len(tasks)} tasks\n" + "\n".join(wrong))

    def assert_accurate(self, runs, response_share=0.90):
        tasks = []
        for run, path, truth in runs:
            processes = self.processes(path)
            # Workers that live for one job would outnumber the tasks that are hard to get right.
            tasks += [(f"{run} {name}", figures_of(processes.get(name, {})), true)
                      for name, true in truth["tasks"].items() if true["jobs"] != 1]
        periodic = [(name, found, true) for name, found, true in tasks if is_plainly_periodic(true)]
        self.assert_share_within(0.95, tasks, ["preemptions"], lambda count: max(0.03 * count, 3))
        self.assert_share_within(0.95, periodic, ["period"], lambda time: 0.02 * time)
        self.assert_share_within(response_share, periodic, ["response_p50", "response_max"], lambda time: 0.05 * time + 60)
        # A worst response that is further off says "at most", and is no less than the truth.
        for name, found, true in periodic:
            error = found["response_max"] - true["response_max"]
            self.assertTrue(abs(error) <= 0.05 * true["response_max"] + 60 or (found["is_bound"] and error > 0), name)


class SimulatedKernel(Judge):
    def healthy_runs(self):
        return [self.simulate(scenario, seed) for scenario in self.scenarios(healthy=True) for seed in HEALTHY_SEEDS]

    def test_each_fault_comes_first_with_its_culprit(self):
        self.assert_diagnosed([self.simulate(scenario, seed) for scenario in self.scenarios(healthy=False) for seed in FAULT_SEEDS])

    def test_a_healthy_run_has_no_diagnosis(self):
        self.assert_diagnosed(self.healthy_runs())

    def test_neither_has_a_part_of_it(self):
        """As a ring buffer leaves it: without the priorities, and ending anywhere."""
        parts = []
        for name, path, truth in self.healthy_runs():
            lines = path.read_text().splitlines(True)
            header = [line for line in lines if line.startswith("#")]
            for first, count in (500, 300), (2000, 3000):
                parts.append((f"{name} from {first}", self.write("".join(header + lines[first:first + count]), f"{name}-{first}.btf"), truth))
        self.assert_diagnosed(parts)

    def test_figures(self):
        # Two of the model's tasks are due while higher ones run, at a tick that no line gives away.
        self.assert_accurate(self.healthy_runs(), response_share=0.85)


@needs_real_traces
class RealKernel(Judge):
    def setUp(self):
        super().setUp()
        if not (RECORDINGS / "truth.json").exists():
            self.skipTest("kernels/freertos/truth.json is not beside BTFTOP_TRACES")
        truths = json.loads((RECORDINGS / "truth.json").read_text())
        self.runs = [(name, RECORDINGS / f"{name}.btf.gz", truth) for name, truth in truths.items()]

    def test_each_fault_comes_first_with_its_culprit(self):
        self.assert_diagnosed([(name, path, truth) for name, path, truth in self.runs if truth["fault"] and name not in UNKNOWABLE])

    def test_a_healthy_run_has_no_diagnosis(self):
        self.assert_diagnosed([(name, path, truth) for name, path, truth in self.runs if truth["healthy"] and name not in UNKNOWABLE])

    def test_figures_on_one_core(self):
        self.assert_accurate([(name, path, truth) for name, path, truth in self.runs if truth["healthy"] and not name.endswith("-smp")])

    def test_the_simulator_writes_the_same_kinds_of_line(self):
        real = set().union(*(line_forms(gzip.decompress((RECORDINGS / f"{name}.btf.gz").read_bytes()).decode())
                             for name in ("ok_events", "ok_modes")))
        _, path, _ = self.simulate("healthy-modes", 0)
        self.assertEqual(line_forms(path.read_text()), {form for form in real if not form.startswith("#creationDate")})
