"""Single rules of what is inferred from task switches, each on a few lines that are made for it. Times are µs."""
import json
import os
import random
from collections import Counter

from support import Case, row_of

QUEUE, LOCK = "0x20000a10", "0x20000b20"


class Script:
    """A one-core trace with a tick every 1000, written by saying who runs when."""

    def __init__(self, **priorities):
        self.names = {name: f"[0/{number:04}]{name}" for number, name in enumerate([*priorities, "IDLE"], 1)}
        self.lines = [(0, f"Core_0,0,T,{self.names[name]},0,preempt,create pri:{priority}")
                      for name, priority in {**priorities, "IDLE": 0}.items()]
        self.running = None
        for name in self.names:
            self.run(10 * len(self.lines), name)

    def run(self, time, name, lost=False):
        if self.running:
            self.lines.append((time - 4, f"Core_0,0,T,{self.names[self.running]},0,preempt,"))
        if not lost:
            self.lines.append((time, f"Core_0,0,T,{self.names[name]},0,resume,"))
        self.running = name

    def note(self, time, target, text):
        self.lines.append((time, f"Core_0,0,STI,{target},0,trigger,{text}"))

    def text(self, until):
        ticks = [(time, f"Core_0,0,STI,TICK,0,trigger,{time // 1000 - 1}") for time in range(1000, until + 1, 1000)]
        return "#timeScale us\n" + "".join(f"{time},{line}\n" for time, line in sorted(self.lines + ticks, key=lambda each: each[0]))


def pipeline(lost_at=None):
    """Every 5000, Fast runs for 300. Then Source, which was due with it, sends to Sink, which preempts it."""
    script = Script(Fast=4, Sink=3, Source=2)
    for due in range(5000, 100_000, 5000):
        script.run(due + 10, "Fast", lost=due == lost_at)
        script.run(due + 310, "Source")
        script.note(due + 500, "queue", f"send {QUEUE}")
        script.run(due + 510, "Sink")
        script.note(due + 515, "queue", f"recv {QUEUE}")
        script.run(due + 700, "Source")
        script.run(due + 800, "IDLE")
    return script.text(99_000)


def contention(hold):
    """Every 10,000, Low holds a mutex that High, which is due every 5000, then asks for."""
    script = Script(High=2, Low=1)
    for due in range(10_000, 200_000, 10_000):
        script.run(due - 990, "Low")
        script.note(due - 900, "mutex", f"take {LOCK}")
        script.run(due + 10, "High")
        script.note(due + 50, "task", "priority_inherit Low[2] pri:2")
        script.run(due + 60, "Low")
        given = due + (hold if due == 150_000 else 200)
        script.note(given, "mutex", f"give {LOCK}")
        script.note(given + 2, "task", "priority_disinherit Low[2] pri:1")
        script.run(given + 10, "High")
        script.note(given + 15, "mutex", f"take {LOCK}")
        script.note(given + 50, "mutex", f"give {LOCK}")
        if given > due + 5000:
            script.run(given + 80, "High")
        script.run(given + 100, "Low")
        script.run(given + 150, "IDLE")
        if given < due + 5000:
            script.run(due + 5010, "High")
            script.run(due + 5100, "IDLE")
    return script.text(199_000)


class Jobs(Case):
    def test_a_job_runs_from_its_tick_or_its_send_to_its_block(self):
        tasks = self.processes(self.write(pipeline()))
        self.assertEqual({name: (task["jobs"], task["period"], task["response"]["min"], task["response"]["max"], task["preemptions"])
                          for name, task in tasks.items() if name != "IDLE[4]"},
                         {"Fast[1]": (19, 5000, 306, 306, 0), "Sink[2]": (19, 5000, 196, 196, 0), "Source[3]": (19, 5000, 796, 796, 19)})

    def test_a_wake_behind_a_higher_priority_is_only_a_bound(self):
        path = self.write(pipeline())
        self.assertEqual([task["unplaced_wakes"] for task in self.processes(path).values()], [0, 0, 0, 19])
        self.assert_shows(self.render(path, ":row Source<Enter>W"), "inferred job: response at most 796 µs")
        self.assertNotIn("at most", self.render(path, ":row Sink<Enter>W"))

    def test_a_window_has_the_jobs_of_the_whole(self):
        source = self.processes(self.write(pipeline()), "--from=50200", "--to=60100")["Source[3]"]
        self.assertEqual((source["jobs"], source["response"]["max"], source["off_time"]["ready"]), (1, 796, 110 + 194 + 310 + 194 + 100))

    def test_a_deadline_gates(self):
        path = self.write(pipeline())
        self.btftop("check", path, "--deadline=Source*=796us")
        report = json.loads(self.btftop("check", "--format=json", path, "--deadline=Source*=795us", status=1).stdout)
        self.assertEqual(report["counts"], {"deadline": 19})
        self.assertIn("at most", report["requirements"][0]["note"])

    def test_the_cause_of_a_wake_is_its_sender(self):
        path = self.write(pipeline())
        self.assert_shows(self.render(path, ":row Sink<Enter>:12ms<Enter>"), "Sink[2] is blocked", f"waits for queue {QUEUE}", "woken by Source[3]")
        self.assert_shows(self.render(path, ":row Sink<Enter>:15505us<Enter>c"), f"send {QUEUE}, by Source[3]", "at 15,500 µs")

    def test_a_lost_switch_in_spoils_only_its_stretch(self):
        path = self.write(pipeline(lost_at=50_000))
        stats = self.stats(path)
        self.assertEqual([code for code, _ in self.findings(path)], ["bad-transition"])
        self.assertEqual((stats["cores"][0]["unknown"], self.diagnoses(path)), (300, []))
        self.assertEqual(self.processes(path)["Fast[1]"]["response"]["max"], 306)


class Queues(Case):
    def test_a_chain_follows_the_item(self):
        path = self.write(pipeline())
        for members in "Source[3] > Sink[2]", f"Source[3] > queue {QUEUE} > Sink[2]":
            (chain,) = self.stats(path, "--chain", members)["chains"]
            self.assertEqual([chain[metric][figure] for metric in ("reaction", "age") for figure in ("min", "max")], [696 - 310] * 4)
        self.assertIn("hands Sink[2] nothing", self.stats(path, "--chain", f"Fast[1] > queue {QUEUE} > Sink[2]")["chains"][0]["note"])
        self.assert_refused(["stats", path, "--chain", f"Source[3] > queue {QUEUE}"], "can only stand between")

    def test_its_row_names_its_users_and_shows_its_level(self):
        script = Script(Writer=2, Reader=1)
        script.run(1010, "Writer")
        for time in range(2100, 9000, 1000):
            script.note(time, "queue", f"send {QUEUE}")
        script.run(9500, "Reader")
        script.note(9600, "queue", f"recv {QUEUE}")
        path = self.write(script.text(10_000))
        self.assertRegex(self.render(path), r"Writer → Reader +\d+%│ +▁+▂+▃+▄+▅+▆+7▇+▆+")
        self.assertRegex(self.render(path, ":row queue<Enter>z"), r"(?s) 7 ?[│┃].* 1 ?[│┃]")


class Locks(Case):
    def test_a_wait_lies_within_the_job_and_names_the_holder(self):
        stats = self.stats(self.write(contention(hold=200)))
        (lock,) = stats["semaphores"]
        high = next(task for task in stats["processes"] if task["name"] == "High[1]")
        self.assertEqual((lock["contentions"], lock["wait"]["max"], high["response"]["max"]), (19, 215 - 56, 296))
        self.assertIn({"cause": "waiting", "name": f"mutex {LOCK}", "holder": "Low[2]", "time": 200 - 56}, high["worst_job"]["parts"])

    def test_inheritance_is_a_diagnosis_only_where_it_hurts(self):
        self.assertEqual(self.diagnoses(self.write(contention(hold=3000))), [])
        (found,) = self.diagnoses(self.write(contention(hold=6500)))
        self.assertEqual([found[key] for key in ("code", "entity", "others", "count")], ["inversion", "High[1]", ["Low[2]", f"mutex {LOCK}"], 1])
        self.assertEqual([each["code"] for each in found["folded"]], ["overrun"])


class AnyTrace(Case):
    def jobs(self, count):
        return "#timeScale us\n" + "".join(
            f"{n * 1000},S,{n},T,Pump,{n},activate\n{n * 1000},C,0,T,Pump,{n},start\n{n * 1000 + 100},C,0,T,Pump,{n},terminate\n" for n in range(count))

    def first(self, text):
        return [(each["code"], each["entity"], each["from"]) for each in self.diagnoses(self.write(text))[:1]]

    def test_a_job_that_never_ends_runs_away(self):
        hang = self.jobs(4) + "4000,S,4,T,Pump,4,activate\n4000,C,0,T,Pump,4,start\n"
        self.assertEqual(self.first(hang + "50000,S,0,STI,End,0,trigger\n"), [("runaway", "Pump", 4000)])
        self.assertEqual(self.first(hang + "4900,S,0,STI,End,0,trigger\n"), [])

    def test_a_task_with_a_rhythm_stops(self):
        self.assertEqual(self.first(self.jobs(20) + "40000,S,0,STI,End,0,trigger\n"), [("stopped", "Pump", 19_000)])
        self.assertEqual(self.first(self.jobs(20) + "25000,S,0,STI,End,0,trigger\n"), [])

    def test_a_task_that_polls_is_not_blamed_on_another(self):
        (found,) = self.diagnoses(self.write(self.jobs(1) + "1000,C,0,T,Pump,1,start\n1050,C,0,T,Pump,1,poll\n2000,C,0,T,Valve,0,start\n9000,C,0,T,Valve,0,terminate\n"))
        self.assertEqual((found["code"], found["others"]), ("stuck", []))
        self.assertIn("has only polled", found["message"])


def nonsense(seed, length=400):
    """Lines that each are well-formed, in an order that a kernel would keep only for a while."""
    chance = random.Random(seed)
    names = ["A", "B", "C", "D", "IDLE0", "IDLE1"]
    cores, order, time, tick, running, lines = chance.randint(1, 2), chance.choice([0.6, 0.95, 1]), 0, 0, {}, []
    for number, name in enumerate(names * chance.randint(0, 1), 1):
        lines.append(f"0,Core_0,0,T,[0/{number:04}]{name},0,preempt,create pri:{chance.randint(0, 3)}")
    while len(lines) < length:
        time += chance.choice([0, 1, 5, 5, 40, 100])
        core, number, kind = chance.randrange(cores), chance.randrange(len(names)), chance.random()
        at, task = f"{time},Core_{core},0", f"{names[number]}[{number + 1}]"
        if time >= 100 * tick:
            tick = time // 100 + 1
            lines.append(f"{at},STI,TICK,0,trigger,{tick if chance.random() < order else chance.randrange(tick + 3)}")
        elif kind < 0.5:
            left = running.get(core, number) if chance.random() < order else chance.randrange(len(names))
            lines += [f"{at},T,[{core}/{each + 1:04}]{names[each]},0,{verb}," for each, verb in ((left, "preempt"), (number, "resume"))
                      if chance.random() < order]
            running[core] = number
        elif kind < 0.85:
            target, verbs = chance.choice([("mutex", ["take", "give"]), ("sem", ["take", "give"]), ("queue", ["send", "recv"])])
            lines.append(f"{at},STI,{target},0,trigger,{chance.choice(verbs * 9 + ['create', 'delete'])} 0x{len(target)}{chance.randint(0, 1)}")
        elif kind < 0.96:
            verb = chance.choice(["suspend", "resume", "resume", "delete", "priority_inherit", "priority_inherit", "priority_disinherit", "create"])
            lines.append(f"{at},STI,task,0,trigger,{verb} {task} pri:{chance.randint(0, 40)}")
        else:
            lines.append(f"{at},I,Irq,0,{chance.choice(['start', 'terminate'])}")
    return "#timeScale us\n" + "\n".join(lines) + "\n", time


class AnyOrder(Case):
    def test_times_add_up_and_a_window_changes_nothing(self):
        def times(*arguments):
            return {task["name"]: Counter(task["state_time"]) for task in self.stats(path, "--dialect=freertos", *arguments)["processes"] if "off_time" in task}
        for seed in range(int(os.environ.get("BTFTOP_FAULT_SEEDS", 2)) * 10):
            text, end = nonsense(seed)
            path = self.write(text)
            whole, early, late = times(), times(f"--to={end // 2}"), times(f"--from={end // 2}")
            self.assertEqual(whole, {name: early[name] + late[name] for name in whole}, seed)
            self.assertTrue(all(0 <= task["running"] and task["running"] + task["off"] <= end for task in whole.values()), seed)
            self.btftop("diagnose", "--dialect=freertos", path)
