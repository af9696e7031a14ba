"""Periods, the figures that rest on them, and the diagnoses, on traces small enough to work out by hand."""
import json

from support import LANDER, Case


def jobs(name, core, times, first=0):
    """Each time is (activated, started, terminated); None leaves the rest out."""
    return [(time, f"{'Alarm' if event == 'activate' else core},0,T,{name},{number},{event}")
            for number, job in enumerate(times, first)
            for time, event in zip(job, ("activate", "start", "terminate")) if time is not None]


def steady(name, core, nets, period=1000):
    return jobs(name, core, [(i * period, i * period, i * period + net) for i, net in enumerate(nets)])


class Diagnosing(Case):
    def found(self, path, *arguments):
        return [(each["code"], each["entity"]) for each in self.diagnoses(path, *arguments)]


class Figures(Diagnosing):
    def test_period_risk_and_gaps(self):
        path = self.events(jobs("A", "C", [(0, 0, 30), (100, 110, 220), (204, 220, 250), (300, 300, None)]), [(450, "S,0,SYS,S,0,stop")])
        task = self.processes(path)["A"]
        self.assertEqual([task[key] for key in ("period", "risk", "slack", "jitter", "overruns", "unfinished")], [100, 1.5, -50, 8, 2, 1])
        self.assertEqual([(task[key]["min"], task[key]["max"]) for key in ("start_to_start", "end_to_start")], [(80, 110), (0, 80)])
        self.assertEqual(self.processes(path, "--deadline=A=600")["A"]["risk"], 0.25)

    def test_a_period_needs_regular_arrivals_and_counts_the_lost(self):
        self.assertNotIn("period", self.processes(self.events(jobs("Task_1ms", "C", [(0, 0, 1), (100, 100, 101), (206, 206, 207)])))["Task_1ms"])
        self.assertNotIn("period", self.processes(self.events(steady("A", "C", [1, 1])))["A"])
        lost = [(time, "Alarm,0,T,A,-1,mtalimitexceeded") for time in (100, 300)]
        self.assertEqual(self.processes(self.events(jobs("A", "C", [(0, 0, 150), (200, 200, 350)]), lost))["A"]["period"], 100)

    def test_a_job_that_starts_before_the_previous_ends(self):
        path = self.events(jobs("A", "C", [(0, 0, 50)]), jobs("A", "D", [(20, 20, 60)], first=1))
        self.assertEqual(self.processes(path)["A"]["end_to_start"]["max"], -30)

    def test_causes_are_summed_over_jobs_that_wait_together(self):
        path = self.events(jobs("Hog", "C", [(0, 0, 100)]), jobs("A", "C", [(10, 100, 120), (40, 120, 150)]))
        self.assertEqual([(part["cause"], part["name"], part["time"]) for part in self.processes(path)["A"]["causes"]],
                         [("process", "Hog", 90 + 60), ("itself", "A", 50), ("process", "A", 20)])

    def test_peak_load(self):
        core = self.stats(self.events(jobs("A", "C", [(0, 0, 100), (7000, 7000, 7400), (9990, 9990, 10000)])))["cores"][0]
        self.assertEqual((core["peak_load"], core["peak_from"], core["peak_to"]), (0.8, 6900, 7400))

    def test_new_csv_columns_come_last(self):
        header = self.btftop("stats", "--format=csv", LANDER).stdout.splitlines()[0]
        self.assertTrue(header.startswith("kind,name,preemptor,load,busy,switches,os_overhead,jobs,preemptions,migrations,"
                                          "deadline_misses,contentions,time,unit,response_count,"), header)
        self.assertIn(",risk,period,slack,", header)


class Locks(Diagnosing):
    CYCLE = """
        0,C,0,T,A,0,start
        0,D,0,T,B,0,start
        0,E,0,T,Z,0,start
        10,A,0,SEM,P,0,assigned
        11,B,0,SEM,Q,0,assigned
        12,Z,0,SEM,R,0,assigned
        20,A,0,SEM,Q,0,waiting
        20,C,0,T,A,0,wait
        30,B,0,SEM,R,0,waiting
        30,D,0,T,B,0,wait
        """

    def test_a_cycle_of_three_at_the_very_end(self):
        (found,) = self.diagnoses(self.trace(self.CYCLE + "40,Z,0,SEM,P,0,waiting\n"))
        self.assertEqual([found[key] for key in ("code", "entity", "others", "from", "line")], ["deadlock", "A", ["Q", "B", "R", "Z", "P"], 40, 13])

    def test_a_chain_is_no_cycle_and_neither_is_a_wait_that_timed_out(self):
        self.assertEqual(self.found(self.trace(self.CYCLE + "35,S,0,SYS,S,0,stop\n")), [])
        self.assertEqual(self.found(self.trace(self.CYCLE + "32,C,0,T,A,0,release\n32,C,0,T,A,0,resume\n40,Z,0,SEM,P,0,waiting\n")), [])

    def test_a_lock_that_a_finished_job_left_held(self):
        for later in (0, 1):
            (found,) = self.diagnoses(self.trace(f"""
                0,C,0,T,A,0,start
                5,A,0,SEM,P,0,assigned
                10,C,0,T,A,0,terminate
                900,C,0,T,A,{later},start
                910,A,{later},SEM,P,0,waiting
                910,C,0,T,A,{later},poll
                1000,S,0,SYS,S,0,stop
                """))
            self.assertEqual([found[key] for key in ("code", "entity", "others", "from")], ["left-held", "P", ["A"], 5])
            (stuck,) = found["folded"]
            self.assertEqual((stuck["code"], stuck["from"]), ("stuck", 910))
            self.assertIn("left held", stuck["message"])

    INVERSION = """
        0,C,0,T,Low,0,start
        5,Low,0,SEM,P,0,assigned
        10,D,0,T,High,0,start
        12,High,0,SEM,P,0,waiting
        12,D,0,T,High,0,poll
        20,C,0,T,Low,0,preempt
        20,C,0,{type},Third,0,start
        70,C,0,{type},Third,0,terminate
        70,C,0,T,Low,0,resume
        80,Low,0,SEM,P,0,released
        80,High,0,SEM,P,0,assigned
        80,D,0,T,High,0,run
        81,C,0,T,Low,0,terminate
        """

    def test_an_inversion_needs_a_third_that_does_not_outrank_the_waiter(self):
        (found,) = self.diagnoses(self.trace(self.INVERSION.format(type="T")))
        self.assertEqual([found[key] for key in ("entity", "others", "from", "to", "line")], ["High", ["Low", "P", "Third"], 12, 80, 6])
        self.assertIn("kept off C for 50 ns", found["message"])
        self.assertEqual(self.found(self.trace(self.INVERSION.format(type="I"))), [])
        through_another = "85,D,0,T,High,0,preempt\n85,D,0,T,X,0,start\n86,D,0,T,X,0,preempt\n86,D,0,T,Third,1,start\n"
        self.assertEqual(self.found(self.trace(self.INVERSION.format(type="T") + through_another)), [])

    def test_a_mutex_deleted_while_held_and_the_first_give(self):
        start = "0,Core_0,0,T,[0/0001]A,0,resume,\n1,Core_0,0,STI,mutex,0,trigger,create 0x10\n2,Core_0,0,STI,mutex,0,trigger,give 0x10\n"
        self.assertEqual(self.found(self.trace(start + "9,Core_0,0,STI,mutex,0,trigger,delete 0x10\n")), [])
        (found,) = self.diagnoses(self.trace(start + "5,Core_0,0,STI,mutex,0,trigger,take 0x10\n9,Core_0,0,STI,mutex,0,trigger,delete 0x10\n"))
        self.assertEqual((found["message"], found["line"]), ("mutex 0x10 was deleted by A[1] while A[1] held it", 7))


class Times(Diagnosing):
    def test_what_only_looks_stuck(self):
        clock = steady("Clock", "D", [10] * 30)
        asleep = [(0, "C,0,T,A,0,start"), (5, "A,0,EVENT,E,0,wait_event"), (5, "C,0,T,A,0,wait")]
        self.assertEqual(self.found(self.events(clock, asleep)), [])
        self.assertEqual(self.found(self.events(clock, asleep, [(29000, "C,0,T,A,0,release")])), [])
        self.assertEqual(self.found(self.events(clock, jobs("A", "C", [(0, 0, 5), (28000, None, None)]))), [])
        self.assertEqual(self.found(self.events(clock, jobs("A", "C", [(0, 0, 5), (9000, None, None)]))), [("stuck", "A")])

    def test_the_end_of_a_window_or_a_cut_leaves_nobody_stuck(self):
        path = self.events(steady("Clock", "D", [10] * 30), jobs("Brief", "C", [(4000, 4900, 4950)]), jobs("Long", "E", [(2000, 28000, 28010)]))
        self.assertEqual(self.found(path, "--from=3900", "--to=4800"), [])
        self.assertEqual(self.found(self.write(self.btftop("export", "--format=btf", "--from=3900", "--to=4800", path).stdout, "cut.btf")), [])
        # The file is 29,010 ns long, so Long has waited for half of that at 16,505 ns.
        self.assertEqual(self.found(path, "--to=16500"), [])
        self.assertEqual(self.found(path, "--to=16510"), [("stuck", "Long")])

    def test_a_deadline_replaces_the_overrun(self):
        path = self.events(steady("A", "C", [100, 100, 1000, 100]), steady("B", "D", [100, 1001]), jobs("B", "D", [(2000, 2001, 2100)], first=2))
        self.assertEqual(self.found(path), [("overrun", "B")])
        self.assertEqual(self.found(path, "--deadline=B=2us"), [])

    def test_outliers_are_rare_and_not_the_first(self):
        for spikes, expected in (([60], 1), ([20, 60], 2), ([20, 40, 60], 0), ([0], 0), ([0, 60], 1)):
            found = self.diagnoses(self.events(steady("A", "C", [500 if i in spikes else 100 for i in range(100)])))
            self.assertEqual([(each["code"], each["count"]) for each in found], [("outlier", expected)] if expected else [], spikes)

    def test_the_runnable_is_named_where_it_alone_explains_the_task(self):
        nets = [900 if i == 60 else 100 for i in range(100)]
        calls = [(i * 1000 + time, f"A,{i},R,{name},{i},{event}") for i, net in enumerate(nets)
                 for time, name, event in ((1, "Read", "start"), (20, "Read", "terminate"), (20, "Sort", "start"), (net - 1, "Sort", "terminate"))]
        (found,) = self.diagnoses(self.events(steady("A", "C", nets), calls))
        self.assertEqual((found["entity"], found["others"], [each["entity"] for each in found["folded"]]), ("Sort", ["A"], ["A"]))

    def test_drift_is_a_steady_rise_by_a_quarter(self):
        for nets, expected in (([100 + i for i in range(60)], [("drift", "A")]), ([500 + i for i in range(60)], []),
                               ([100 + i for i in range(49)], []), ([100] * 30 + [200] * 30, [])):
            self.assertEqual(self.found(self.events(steady("A", "C", nets))), expected)

    def test_a_tickless_kernel_misses_no_tick(self):
        ticks = [(time * 1000, "Core_0,0,STI,TICK,0,trigger,1") for time in range(60) if not 30 < time < 36]
        for task, expected in (("[0/0002]IDLE", []), ("[0/0001]A", [("tick-gap", "TICK")])):
            switches = [(0, "Core_0,0,T,[0/0002]IDLE,0,resume,"), (30100, f"Core_0,0,T,{task},0,resume,"), (35900, "Core_0,0,T,[0/0002]IDLE,0,resume,")]
            self.assertEqual(self.found(self.events(ticks, switches)), expected)


class Commands(Diagnosing):
    def test_check_fails_only_when_asked_to(self):
        self.assertEqual(self.btftop("check", LANDER).stdout, "")
        self.assertEqual(self.btftop("check", "--diagnose=drift,stuck", LANDER).stdout, "")
        self.assertRegex(self.btftop("check", "--diagnose", LANDER, status=1).stdout, r"\A\S+:\d+: error: Task_Attitude waited .*\[inversion\]\n\Z")
        self.assert_refused(["check", "--diagnose=overrun,late", LANDER], "'late'", "tick-gap")

    def test_what_is_folded_still_fails_the_gate(self):
        report = json.loads(self.btftop("check", "--diagnose=overrun", "--format=json", LANDER, status=1).stdout)
        self.assertEqual((report["errors"], report["counts"]), (1, {"overrun": 1}))

    def test_a_calm_trace_and_names_that_stay_text(self):
        path = self.events(steady("A\x1b[2J", "C", [100, 250, 100]))
        for output in (self.btftop("diagnose", path).stdout, self.render(path)):
            self.assert_shows(output, "Nothing stands out", "busiest core is C, at 21%", "A\\x1b[2J", "25% of its limit")


class InTheViewer(Diagnosing):
    def test_stepping_and_following(self):
        self.assert_shows(self.render(LANDER), "1 diagnosis", "inversion", "Task_Attitude waited")
        self.assert_shows(self.render(LANDER, "!"), "time 2 of 2 (the worst)", "waiting BusMutex, held by Task_Weather")
        self.assert_shows(self.render(LANDER, "!>"), "time 1 of 2")
        self.assert_shows(self.render(LANDER, "!<lt><lt>"), "time 2 of 2")
        self.assert_shows(self.render(LANDER, "!cc"), "Task_Radio #3 is running")
        self.assertRegex(self.render(LANDER, "4"), r">▾ inversion .*\n +also overrun ")
        self.assert_shows(self.render(LANDER, "4j<Enter>"), "overrun: Task_Attitude", "period 5 ms")

    def test_forward_and_back_through_several(self):
        path = self.events(steady("A", "C", [100 + i for i in range(60)]), steady("B", "D", [900 if i == 30 else 100 for i in range(60)]))
        for keys, text in (("!", "outlier: B"), ("!!", "drift: A"), ("!!~", "outlier: B"), ("~", "drift: A"), ("!l!", "drift: A"), ("!!", "trend +")):
            self.assert_shows(self.render(path, keys), text)

    def test_a_deadline_is_set_and_cleared(self):
        path = self.events(steady("A", "C", [100, 300, 100]), steady("B", "D", [500, 500, 500]))
        self.assert_shows(self.render(path, "W"), "B #0: response")
        self.assert_shows(self.render(path, ":deadline A=200<Enter>W"), "1 error", "A #1: response", "deadline 200 ns")
        self.assertRegex(self.render(path, ":deadline A=200<Enter>3"), r">A .* 150.0% ")
        self.assertNotIn("1 error", self.render(path, ":deadline A=200<Enter>:deadline A=<Enter>"))
        self.assert_shows(self.render(path, ":deadline Q=200<Enter>"), "matches no task")
