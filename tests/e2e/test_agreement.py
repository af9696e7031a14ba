"""
Every command gives a requirement the same worst value and status, on any range, with and without an index.
BTFTOP_AGREEMENT_ROUNDS multiplies the number of seeds.
"""
import gzip
import json
import os
import random
import re
from pathlib import Path
from xml.etree import ElementTree

from line_oracle import Oracle
from support import ENGINE, HEADER, SANITIZED, Case, in_time_order, needs_real_traces, real_traces

ROUNDS = int(os.environ.get("BTFTOP_AGREEMENT_ROUNDS", 1))
MOST_SUBJECTS = 24
NANOSECONDS = {"ns": 1, "µs": 10**3, "ms": 10**6, "s": 10**9}
TIME = r"([\d,.]+) (ns|µs|ms|s)\b"


def seeds(count):
    return range(ROUNDS * (count // 4 if SANITIZED else count))


def awkward_task(chooser, name, end):
    """It has a core of its own. Its jobs may queue up, be under way as the trace begins, or never end."""
    events, core = [], f"Core{name},0,T,{name}"
    has_activations, is_numbered = chooser.random() < 0.8, chooser.random() < 0.8
    free = due = chooser.randrange(60)
    stop = chooser.choice((end, end, chooser.randrange(end)))
    for job in range(40):
        number = job if is_numbered else 0
        is_under_way = job == 0 and is_numbered and chooser.random() < 0.3
        if has_activations and not is_under_way:
            events.append((due, f"Timer,0,T,{name},{number},activate"))
        time = max(free, due) + chooser.choice((0, 0, 3, 20))
        events.append((time, f"{core},{number},{'resume' if is_under_way else 'start'}"))
        for _ in range(chooser.choice((0, 0, 1, 3))):
            for verb in chooser.choice((("preempt", "resume"), ("wait", "release", "resume"), ("poll", "run"))):
                time += chooser.choice((0, 2, 9, 40))
                events.append((time, f"{core},{number},{verb}"))
        time += chooser.choice((0, 5, 12, 31, 140))
        if due > stop and chooser.random() < 0.5:
            break
        events.append((time, f"{core},{number},terminate"))
        if due > stop:
            break
        free, due = time, due + chooser.choice((0, 40, 60, 61, 250))
    return events


def awkward_lock(chooser, end):
    """Its users queue up, and one may keep it for ever."""
    events, free, time = [], 0, 0
    for user in range(20):
        time += chooser.randrange(end // 5)
        fields = f"User{user % 3},{user},SEM,Lock,0"
        if free > time:
            events.append((time, f"{fields},waiting"))
        taken = max(time, free)
        free = taken + chooser.choice((0, 7, 30, 90, 90, 200, 2 * end))
        events += [(taken, f"{fields},assigned"), (free, f"{fields},released")]
    return events


def awkward_trace(chooser):
    end = chooser.randrange(300, 990)
    events = [event for name in "ABC" for event in awkward_task(chooser, name, end)] + awkward_lock(chooser, end)
    return HEADER + in_time_order([event for event in events if event[0] <= end] + [(end, "Timer,0,STI,End,0,trigger")])


def nanoseconds(number, unit):
    return round(float(number.replace(",", "")) * NANOSECONDS[unit])


def mark(time):
    """A measure's edge snaps to what is within its cell, so the keys zoom all the way in first."""
    return f":{time}<Enter>{'w' * 40}:{time}<Enter><Space>"


class Agreement(Case):
    def choose_range(self, chooser, oracle):
        """Its edges are often on an event, or just beside one."""
        first, last = oracle.times[0], oracle.times[-1]
        while True:
            edges = [chooser.choice((chooser.randint(first, last), chooser.choice(oracle.times) + chooser.choice((0, 0, -1, 1)))) for _ in range(2)]
            begin, end = chooser.choice(((first, edges[1]), (edges[0], last), (edges[0], edges[0] + (last - first) // 30), *[sorted(edges)] * 3))
            if first <= begin < end <= last:
                return begin, end

    def choose_rules(self, chooser, oracle, begin, end):
        """Saves rules whose limits lie at or near the worst value. Returns the right verdict for each."""
        expected = {}
        subjects = sorted(oracle.samples)
        for name, metric in chooser.sample(subjects, min(len(subjects), MOST_SUBJECTS)):
            whole, every = oracle.values(name, metric, begin, end)
            is_upper = chooser.random() < 0.75
            worst = max(every, default=5) if is_upper else min(whole, default=5)
            limit = max(0, chooser.choice((worst, worst - 1 if is_upper else worst + 1, chooser.choice(every or [0]))))
            statistic = chooser.choice(("", "", " max" if is_upper else " min"))
            status, worst, broken = oracle.verdict(name, metric, is_upper, limit, begin, end)
            expected[f"{name} {metric}{statistic} {'<=' if is_upper else '>='} {limit}ns"] = (status, worst, min(broken, 1) if statistic else broken)
        self.write("\n".join(expected) + "\n", "rules.txt")
        return expected

    def run_with_rules(self, *arguments, status=0):
        return self.btftop(*arguments, "--requirements=rules.txt", status=status).stdout

    def assert_json(self, text, expected):
        self.assertEqual({each["rule"]: (each["status"], each.get("worst"), each["violations"]) for each in json.loads(text)["requirements"]}, expected)

    def assert_junit(self, text, expected):
        found = {}
        for case in ElementTree.fromstring(text).iterfind(".//testcase[@classname='requirements']"):
            worst = re.search(f"(?:the worst is|it is) {TIME}", case[0].text)
            found[case.get("name")] = ({"failure": "violated", "error": "no-data", "system-out": "met"}[case[0].tag], worst and nanoseconds(*worst.groups()))
        self.assertEqual(found, {rule: verdict[:2] for rule, verdict in expected.items()})

    def assert_screen(self, keys, arguments, expected):
        screen = self.run_with_rules("render", "--size=200x80", "--keys", keys, *arguments)
        rows = re.findall(rf"^[ >](\S+) +(\S+(?: max| min)? [<>]= \d+ns) +(met|violated|no-data) +[\d,.]+ \S+ +(?:{TIME}|–)", screen, re.M)
        self.assertEqual({f"{name} {condition}": status for name, condition, status, *_ in rows}, {rule: verdict[0] for rule, verdict in expected.items()}, screen)
        for name, condition, _, number, unit in rows:
            worst = expected[f"{name} {condition}"][1]
            # The table has four digits.
            self.assertAlmostEqual(nanoseconds(number, unit) if number else -1, -1 if worst is None else worst, delta=(worst or 0) / 2000, msg=f"{name} {condition}")

    def check_range(self, chooser, oracle, path):
        begin, end = self.choose_range(chooser, oracle)
        expected = self.choose_rules(chooser, oracle, begin, end)
        # A flaw of the trace itself may fail a check whose requirements are all met.
        status = (0, 1) if all(verdict[0] == "met" for verdict in expected.values()) else 1
        for index in ([], ["--no-index"]):
            with self.subTest(begin=begin, end=end, index=index):
                arguments = [path, f"--from={begin}", f"--to={end}", *index]
                self.assert_json(self.run_with_rules("stats", "--format=json", *arguments), expected)
                self.assert_json(self.run_with_rules("check", "--format=json", *arguments, status=status), expected)
                self.assert_junit(self.run_with_rules("check", "--format=junit", *arguments, status=status), expected)
                self.assert_screen(":require<Enter>", arguments, expected)
                self.assert_screen(f"{mark(begin)}{mark(end)}:require<Enter>:scope range<Enter>", [path, *index], expected)

    def check_diff(self, chooser, text, path):
        """`diff` takes no range, so its new run is the trace up to a random line."""
        lines = text.splitlines(True)
        beginning = "".join(lines[:chooser.randint(len(lines) // 2, len(lines))])
        oracle, new = Oracle(beginning), self.write(beginning, "new.btf")
        span = oracle.times[0], oracle.times[-1]
        expected = self.choose_rules(chooser, oracle, *span)
        self.btftop("index", new)
        for index in ([], ["--no-index"]):
            report = json.loads(self.run_with_rules("diff", "--format=json", path, new, *index))
            statuses = {each["rule"]: each["new"] for each in report["requirements"]}
            statuses |= {f"{each['name']} {each['metric']}": each["reason"].removeprefix("still-") for each in report["not_judged"] if each["kind"] == "requirement"}
            self.assertEqual({rule: statuses.get(rule, "met") for rule in expected}, {rule: verdict[0] for rule, verdict in expected.items()})
            figures = {(each["name"], each["metric"]): each["new"] for each in report["changes"]}
            for name, metric in list(oracle.samples):
                whole, every = oracle.values(name, metric, *span)
                if whole and name in oracle.processes and metric in ("response", "start_delay", "gross", "net"):
                    self.assertEqual(figures[name, f"{metric}_max"], max(every), (name, metric))

    def check_trace(self, text, seed, ranges):
        chooser, oracle, path = random.Random(seed), Oracle(text), self.write(text)
        self.btftop("index", path)
        with self.subTest(seed=seed):
            for _ in ranges:
                self.check_range(chooser, oracle, path)
            self.check_diff(chooser, text, path)


class AwkwardJobs(Agreement):
    def test_all_commands_agree(self):
        for seed in seeds(16):
            self.check_trace(awkward_trace(random.Random(seed)), seed, range(2))


class Simulated(Agreement):
    def test_all_commands_agree(self):
        self.check_trace(Path(ENGINE).read_text(), 0, seeds(8))


@needs_real_traces
class Real(Agreement):
    def test_all_commands_agree(self):
        for path in (*real_traces("ta-simulator"), *real_traces("democar")):
            self.check_trace((gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode(), 0, seeds(4))
