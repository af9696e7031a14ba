"""What events mean. Every expected value is worked out from the rule, on a few lines."""
from support import Case, by_name


class Processes(Case):
    def test_every_state(self):
        path = self.trace("""
            0,S,0,T,A,0,activate
            1,C,0,T,A,0,start
            3,C,0,T,A,0,poll
            7,C,0,T,A,0,park
            15,C,0,T,A,0,poll_parking
            31,C,0,T,A,0,park
            63,C,0,T,A,0,release_parking
            127,C,0,T,A,0,resume
            255,C,0,T,A,0,wait
            511,C,0,T,A,0,release
            1023,D,0,T,A,0,resume
            2047,D,0,T,A,0,terminate
            """)
        task = self.processes(path)["A"]
        self.assertEqual(task["state_time"], {"active": 1, "running": 2 + 128 + 1024, "polling": 4 + 16, "parking": 8 + 32, "ready": 64 + 512, "waiting": 256})
        self.assertEqual((task["preemptions"], task["migrations"], task["net"]["sum"], task["gross"]["sum"]), (2, 1, 1174, 2046))
        self.assertEqual(self.findings(path), [])

    def test_the_event_wins_except_for_activate(self):
        path = self.trace("""
            0,C,0,T,A,0,start
            0,C,0,T,A,0,terminate
            0,S,0,T,A,1,activate
            10,C,0,T,A,1,resume
            20,S,0,T,A,1,activate
            30,C,0,T,A,1,terminate
            40,C,0,T,A,1,terminate
            """)
        task = self.processes(path)["A"]
        self.assertEqual((task["state_time"], task["unknown"]), ({"running": 20}, 10 + 10))
        self.assertEqual(self.findings(path), [("bad-transition", 6), ("bad-transition", 7), ("bad-transition", 9)])

    def test_a_start_mid_life(self):
        path = self.trace("""
            100,C,0,T,B,7,terminate
            110,C,0,T,A,3,resume
            130,C,0,T,A,3,terminate
            140,C,0,T,A,4,start
            145,C,0,T,A,4,terminate
            150,C,0,T,A,5,start
            170,SIM,-1,SYS,SYSTEM,0,stop
            """)
        task = self.processes(path)["A"]
        self.assertEqual((task["state_time"], task["jobs"], task["gross"]["sum"]), ({"running": 45}, 1, 5))
        self.assertNotIn("response", task)
        self.assertEqual(self.findings(path), [])

    def test_no_instances(self):
        path = self.trace("""
            0,S,,T,A,,activate
            2,C,,T,A,-1,start
            5,C,,T,A,,terminate
            10,S,,T,A,,activate
            11,C,,T,A,,start
            19,C,,T,A,,terminate
            """)
        task = self.processes(path)["A"]
        self.assertEqual((task["jobs"], task["response"]["max"], task["activate_to_activate"]["sum"]), (2, 9, 10))
        self.assertEqual(self.findings(path), [])

    def test_isrs_preempt_without_saying_so(self):
        path = self.trace("""
            0,C,0,T,A,0,start
            0,A,0,R,F,0,start
            10,C,0,ISR,Low,0,start
            12,C,0,I,High,0,start
            15,C,0,I,High,0,terminate
            20,C,0,isr,Low,0,terminate
            50,A,0,R,F,0,terminate
            50,C,0,T,A,0,terminate
            """)
        stats = self.stats(path)
        processes = by_name(stats["processes"])
        self.assertEqual((processes["A"]["state_time"], processes["A"]["preemptions"]), ({"running": 40, "ready": 10}, 1))
        self.assertEqual((processes["Low"]["state_time"], processes["Low"]["type"]), ({"running": 7, "ready": 3}, "I"))
        self.assertEqual(stats["runnables"][0]["state_time"], {"running": 40, "suspended": 10})
        self.assertEqual((stats["cores"][0]["busy"], self.findings(path)), (50, []))
        self.assert_shows(self.render(path, "pp"), "Low #0 preempted by High #0 on C (implied)")

    def test_a_preempt_written_after_the_isr_counts_once(self):
        path = self.trace("""
            0,C,0,T,A,0,start
            10,C,0,I,Irq,0,start
            10,C,0,T,A,0,preempt
            20,C,0,I,Irq,0,terminate
            25,C,0,T,A,0,resume
            30,C,0,T,A,0,terminate
            """)
        task = self.processes(path)["A"]
        self.assertEqual((task["state_time"], task["preemptions"], self.findings(path)), ({"running": 15, "ready": 15}, 1, []))

    def test_overlap_is_counted_once_and_an_instant_is_none(self):
        path = self.trace("""
            0,C,0,T,A,0,start
            10,C,0,T,B,0,start
            10,C,0,T,A,0,preempt
            20,C,0,T,A,0,resume
            25,C,0,T,D,0,start
            30,C,0,T,B,0,terminate
            30,C,0,T,D,0,terminate
            40,C,0,T,A,0,terminate
            """)
        self.assertEqual(self.findings(path), [("core-overlap", 6)])
        self.assertEqual(self.stats(path)["cores"][0]["busy"], 40)
        self.assertEqual(self.processes(path)["B"]["state_time"], {"running": 20})
        self.assert_shows(self.render(path, "p"), "A #0 preempted by B #0", "▚▚▚")

    def test_type_and_name_identify_an_entity(self):
        path = self.trace("""
            0,SIM,-1,STI,Core_9,0,trigger
            0,Core_9,0,T,Core_9,0,activate
            1,cpu,0,T,Core_9,0,START
            2,cpu,0,t,core_9,0,activate
            9,cpu,0,T,Core_9,0,Terminate
            """)
        stats = self.stats(path)
        self.assertEqual(([core["name"] for core in stats["cores"]], sorted(by_name(stats["processes"]))), (["cpu"], ["Core_9", "core_9"]))

    def test_times_near_the_end_of_64_bits(self):
        path = self.trace("9223372036854775800,C,0,T,A,0,start\n9223372036854775807,C,0,T,A,0,terminate\n")
        stats = self.stats(path)
        self.assertEqual((stats["from"], stats["cores"][0]["busy"]), (9223372036854775800, 7))


class Runnables(Case):
    def test_sourced_from_a_core_or_from_itself(self):
        path = self.trace("""
            0,C,0,T,A,0,start
            1,C,0,R,F,0,start
            2,G,0,R,G,0,start
            4,C,0,T,A,0,preempt
            9,C,0,T,A,0,resume
            12,C,0,T,A,0,terminate
            12,C,0,R,F,0,terminate
            14,G,0,R,G,0,terminate
            """)
        runnables = by_name(self.stats(path)["runnables"])
        self.assertEqual((runnables["F"]["net"]["sum"], runnables["F"]["gross"]["sum"]), (6, 11))
        self.assertEqual((runnables["G"]["state_time"], self.findings(path)), ({"running": 12}, []))

    def test_two_callers_at_once_and_nesting(self):
        path = self.trace("""
            0,C,0,T,A,0,start
            0,D,0,T,B,0,start
            1,A,0,R,F,0,start
            2,B,0,R,F,0,start
            3,F,0,IB,Inner,0,start
            4,F,0,IB,Inner,0,terminate
            5,A,0,R,F,0,terminate
            9,B,0,R,F,0,terminate
            """)
        runnables = by_name(self.stats(path)["runnables"])
        self.assertEqual((runnables["F"]["jobs"], runnables["F"]["net"]["min"], runnables["F"]["net"]["max"]), (2, 4, 7))
        self.assertEqual((runnables["Inner"]["net"]["sum"], self.findings(path)), (1, []))

    def test_os_overhead(self):
        path = self.trace("""
            0,Tick,-1,SIM,SIM,-1,tag,OSOverhead_Process
            0,Api,-1,SIM,SIM,-1,tag,OSOVERHEAD_RUNNABLE
            0,C,0,T,A,0,start
            10,A,0,R,Api,0,start
            12,C,0,I,Tick,0,start
            17,C,0,I,Tick,0,terminate
            20,A,0,R,Api,0,terminate
            90,C,0,T,A,0,terminate
            """)
        core = self.stats(path)["cores"][0]
        self.assertEqual((core["os_overhead"], core["switches"]), (10, 3))
        self.assert_shows(self.render(path), "Tick OS")

    def test_semaphores_with_only_lock_and_unlock(self):
        path = self.trace("""
            0,A,0,SEM,ByTask,0,lock
            1,Alone,0,SEM,Alone,0,lock
            5,A,0,SEM,ByTask,0,unlock
            8,Alone,0,SEM,Alone,0,unlock
            """)
        semaphores = by_name(self.stats(path)["semaphores"])
        self.assertEqual((semaphores["ByTask"]["hold"]["sum"], semaphores["Alone"]["hold"]["sum"]), (5, 7))


class FreeRtos(Case):
    LINES = """
        0,Core_0,0,T,[0/0007]CS,0,preempt,create pri:4
        5,Core_1,0,T,[1/0002]Late,0,preempt,
        10,[0/0000],0,T,[0/0007]CS,0,resume,
        12,Core_0,0,STI,mutex,0,trigger,take 0x10
        13,Core_0,0,STI,interval_start,0,trigger,3 tid:7
        15,Core_0,0,T,TICK,0,resume,
        20,[1/0002]Late,0,T,[1/0007]CS,0,resume,
        22,Core_1,0,STI,mutex,0,trigger,give 0x10
        24,Core_1,0,STI,interval_stop,0,trigger,3 tid:7
        30,[1/0007]CS,0,T,IDLE1,0,resume,
        35,Core_0,0,STI,queue,0,trigger,send 0x20
        45,IDLE1,0,T,IDLE1,0,preempt,
        50,Core_0,0,STI,tag0_event,0,trigger,99
        """

    def test_switches(self):
        stats = self.stats(self.trace(self.LINES))
        tasks = by_name(stats["processes"])
        self.assertEqual({name: (task["state_time"], task["preemptions"], task["migrations"]) for name, task in tasks.items()},
                         {"CS[7]": ({"running": 20, "off": 20}, 0, 1), "Late[2]": ({"off": 45}, 0, 0), "IDLE1": ({"running": 15, "off": 5}, 0, 0)})
        self.assertEqual([core["busy"] for core in stats["cores"]], [10, 10])
        self.assertEqual((stats["semaphores"][0]["hold"]["sum"], stats["intervals"][0]["duration"]["sum"]), (10, 11))
        self.assertEqual(stats["semaphores"][0]["contentions"], 0)

    def test_inspector(self):
        path = self.trace(self.LINES)
        self.assertEqual(self.findings(path), [])
        self.assert_shows(self.render(path, ":row CS[7]<Enter>:40<Enter>"), "CS[7] is blocked", "to the end",  "priority 4")
        self.assert_shows(self.render(path, ":row mutex<Enter>:15<Enter>"), "held by CS[7]")
        self.assert_shows(self.render(path, ":row queue<Enter>:40<Enter>"), "1 item")
        self.assert_shows(self.render(path, "t"), "Tag tag0_event = 99")

    def test_dialect_is_decided_in_the_first_ten_thousand_events(self):
        filler = "0,S,0,STI,Tick,0,trigger\n"
        switch = "1,Core_0,0,T,[0/0001]A,0,resume,\n"
        self.assertIn("A[1]", self.processes(self.trace(filler * 9999 + switch)))
        self.assertIn("[0/0001]A", self.processes(self.trace(filler * 10000 + switch)))
        self.assertIn("A[1]", self.processes(self.trace(filler * 10000 + switch), "--dialect", "freertos"))
        self.assertIn("[0/0001]A", self.processes(self.trace(switch), "--dialect", "standard"))

    def test_lost_data(self):
        path = self.trace("#ringOverflow true\n#taskTableOverflow false\n#truncated true\n0,Core_0,0,T,[0/1]A,0,resume,\n")
        self.assertEqual(self.findings(path), [("data-lost", 3), ("data-lost", 5)])
        self.assert_shows(self.render(path, "ee"), "cut the trace short")


class Deadlines(Case):
    LINES = """
        0,S,0,T,Fast,0,activate
        0,C,0,T,Fast,0,start
        50,C,0,T,Fast,0,terminate
        100,S,0,T,Fast,1,activate
        100,C,0,T,Fast,1,start
        151,C,0,T,Fast,1,terminate
        200,S,0,T,Stuck,0,activate
        260,S,0,T,Fast,2,activate
        300,SIM,-1,SYS,SYSTEM,0,stop
        """

    def test_misses(self):
        path = self.trace(self.LINES)
        self.assertEqual(self.findings(path, "--deadline", "*=50"), [("deadline", 6), ("deadline", 9)])
        self.assertEqual(self.findings(path, "--deadline", "*=50", "--deadline", "St*=0.1us"), [("deadline", 6)])
        report = self.btftop("check", path, "--deadline-file", self.write("# budget\nStuck = 99ns\n", "limits"), status=1).stdout
        self.assertEqual(report, f"{path}:9: error: Stuck #0 missed its deadline of 99 ns: it is unfinished after 100 ns [deadline]\n")
        self.assertEqual(self.processes(path, "--deadline", "Fast=50")["Fast"]["deadline_misses"], 1)

    def test_a_rule_that_cannot_bite_is_refused(self):
        path = self.trace(self.LINES)
        self.assert_refused(["check", path, "--deadline", "Fats=5ms"], "'Fats' matches no task", "Fast")
        self.assert_refused(["check", path, "--deadline", "Fast"], "expected GLOB=TIME")
        self.assert_refused(["check", path, "--deadline-file", self.write("Fast=1\nFast=soon\n", "limits")], "limits:2:")
