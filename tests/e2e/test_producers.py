"""What producers leave out or spell their own way, and what FreeRTOS switches mean."""
from support import Case, by_name, row_of


class Standard(Case):
    def busy(self, path, *arguments):
        return [core["busy"] for core in self.stats(path, *arguments)["cores"]]

    def test_the_old_spelling_of_a_lost_activation(self):
        self.assertEqual(self.findings(self.trace("5,S,0,T,A,3,MTAlimitExceded\n")), [("lost-activation", 3)])

    def test_a_queued_activation_is_dropped_once_numbers_turn_up(self):
        """The activation at 10 gets no job, so the start at 35 belongs to the one at 20."""
        path = self.trace("0,S,0,T,A,0,activate\n5,C,0,T,A,0,start\n10,S,0,T,A,0,activate\n20,S,0,T,A,1,activate\n"
                          "30,C,0,T,A,0,terminate\n35,C,0,T,A,1,start\n45,C,0,T,A,1,terminate\n")
        task = self.processes(path)["A"]
        self.assertIn("bad-transition", [code for code, _ in self.findings(path)])
        self.assertEqual((task["jobs"], task["unfinished"], task["response"]["min"], task["response"]["max"]), (2, 0, 25, 30))

    def test_activations_queue_without_numbers(self):
        path = self.trace("""
            0,S,0,T,A,0,activate
            0,C,0,T,A,0,start
            10,S,0,T,A,0,activate
            20,S,0,T,A,0,activate
            50,C,0,T,A,0,terminate
            50,C,0,T,A,0,start
            70,C,0,T,A,0,terminate
            75,C,0,T,A,0,start
            99,C,0,T,A,0,terminate
            """)
        task = self.processes(path)["A"]
        self.assertEqual((task["response"]["sum"], task["worst_job"]["instance"], task["worst_job"]["from"]), (50 + 60 + 79, 0, 20))
        self.assertEqual(self.findings(path, "--deadline=A=55"), [("deadline", 5), ("habit", 5), ("deadline", 6)])
        self.assert_shows(self.render(path, ":line 6<Enter>"), "job #0: response 79 ns")

    def test_start_for_resume_is_a_fault_where_resume_is_written_too(self):
        lines = "0,C,0,T,A,1,start\n5,C,0,T,A,1,preempt\n8,C,0,T,A,1,start\n9,C,0,T,A,1,preempt\n10,C,0,T,A,1,%s\n"
        self.assertEqual(self.findings(self.trace(lines % "start")), [("habit", 5)])
        self.assertEqual(self.findings(self.trace(lines % "resume")), [("habit", 5), ("bad-transition", 7)])

    def test_idle_tasks(self):
        for name, busy in (("IDLE3", 0), ("IdleTask_OsCore0", 0), ("os_idle_thread", 0), ("IdleSpeedControl", 9), ("Riddle", 9), ("OsTask", 9)):
            self.assertEqual(self.busy(self.trace(f"0,C,0,T,{name},0,start\n9,C,0,T,{name},0,terminate\n")), [busy], name)
        path = self.trace("""
            0,S,0,T,A,0,activate
            0,C,0,T,Idle,0,start
            30,C,0,T,Idle,0,preempt
            30,C,0,T,A,0,start
            40,C,0,T,A,0,terminate
            """)
        self.assertEqual([self.busy(path, *option) for option in ((), ("--idle=none",), ("--idle=A",))], [[10], [40], [30]])
        self.assertEqual(self.processes(path)["A"]["worst_job"]["parts"][0], {"cause": "empty_core", "name": "C", "time": 30})
        self.assertEqual(self.findings(path), [("idle-task", 4)])
        self.assert_refused(["stats", path, "--idle=Typo"], "matches no task")

    def test_clocks_that_wrap(self):
        for before, after in ((2**32 - 10, 30), (2**31 - 10, -2**31 + 30)):
            path = self.trace(f"{before},C,0,T,A,0,start\n{after},C,0,T,A,0,terminate\n")
            self.assertEqual((self.busy(path), self.findings(path)), ([40], [("clock-wrap", 4)]))
            self.assertIn(("time-order", 4), self.findings(path, "--wrap=none"))
        path = self.trace(f"{2**32 - 10},C,0,T,A,0,start\n{2**29},C,0,T,A,0,terminate\n")
        self.assertIn(("time-order", 4), self.findings(path))
        self.assertEqual(self.busy(path, "--wrap=32"), [2**29 + 10])

    def test_a_late_line_from_before_the_wrap(self):
        path = self.trace(f"{2**32 - 10},C,0,T,A,0,start\n3,S,0,STI,X,0,trigger\n{2**32 - 2},S,0,STI,X,1,trigger\n30,C,0,T,A,0,terminate\n")
        self.assertEqual(self.busy(path), [40])

    def test_what_came_before_a_core_is_met_is_unknown(self):
        path = self.trace("""
            10,S,0,T,A,5,activate
            70,C,0,T,A,4,terminate
            75,C,0,T,A,5,start
            80,C,0,T,A,5,terminate
            """)
        self.assertEqual(self.findings(path), [])
        self.assertEqual([(part["cause"], part["time"]) for part in self.processes(path)["A"]["worst_job"]["parts"]], [("unknown", 60), ("empty_core", 5), ("itself", 5)])
        self.assert_shows(self.render(path, ":row C<Enter>:20<Enter>"), "does not tell who had it")

    def test_overlapping_calls_without_numbers(self):
        path = self.trace("0,f,0,R,f,-1,start\n10,f,0,R,f,-1,start\n30,f,0,R,f,-1,terminate\n50,f,0,R,f,-1,terminate\n100,S,0,SYS,S,0,stop\n")
        (runnable,) = self.stats(path)["runnables"]
        self.assertEqual((runnable["jobs"], runnable["net"]["sum"], runnable["load"], self.findings(path)), (2, 70, 0.5, []))

    def test_console_output_is_a_fault_only_between_events(self):
        self.assertEqual(self.findings(self.trace("0,C,0,T,A,0,start\n7 entries, done\n> ")), [("skipped-line", 4)])
        self.assertEqual(self.findings(self.trace("0,C,0,T,A,0,start\nreset!\n4,C,0,T,A,0,terminate\n")), [("bad-line", 4)])

    def test_a_comma_in_a_name_is_suspected(self):
        self.assert_shows(self.btftop("check", self.trace("0,C,0,T,A,0,start\n1,A,0,R,min(a, b),0,start\n"), status=1).stdout, "holds a comma")

    def test_cores_that_are_tasks(self):
        path = self.trace("0,A,0,T,B,0,resume\n5,B,0,T,B,0,preempt\n5,B,0,T,A,0,resume\n9,A,0,T,A,0,preempt\n")
        self.assertEqual(self.findings(path), [("core-is-task", 5)])
        self.assertEqual((self.findings(path, "--dialect=freertos"), self.busy(path, "--dialect=freertos")), ([], [9]))


class Resources(Case):
    def semaphore(self, lines):
        return self.stats(self.trace(lines + "100,S,0,SYS,S,0,stop\n"))["semaphores"][0]

    def test_a_spinlock_waits_from_its_request(self):
        lock = self.semaphore("0,A,0,SEM,L,0,requestsemaphore\n0,A,0,SEM,L,0,assigned\n15,B,0,SEM,L,0,requestsemaphore\n"
                              "40,A,0,SEM,L,0,released\n40,B,0,SEM,L,0,assigned\n60,B,0,SEM,L,0,released\n")
        self.assertEqual((lock["contentions"], lock["wait"]["sum"], lock["load"]), (1, 25, 0.6))

    def test_a_request_that_is_granted_at_once_is_no_contention(self):
        pool = self.semaphore("0,A,0,SEM,L,0,assigned\n15,B,0,SEM,L,0,requestsemaphore\n15,B,0,SEM,L,0,assigned\n")
        self.assertEqual((pool["contentions"], pool["load"]), (0, 1))

    def test_a_free_semaphore_has_no_holder(self):
        lock = self.semaphore("0,L,0,SEM,L,0,lock\n0,A,0,SEM,L,0,assigned\n30,L,0,SEM,L,0,unlock\n")
        self.assertEqual(lock["hold"]["sum"], 30)
        self.assertNotIn("held by", self.render(self.folder / "trace.btf", ":row L<Enter>:50<Enter>"))

    def test_a_read_shows_a_value_and_a_runnable_is_the_reader(self):
        path = self.trace("0,C,0,T,A,0,start\n0,A,0,R,Filter,0,start\n5,A,0,SIG,V,0,read,17\n9,A,0,SIG,V,0,write,18\n20,C,0,T,A,0,terminate\n")
        self.assert_shows(self.render(path, ":row V<Enter>:6<Enter>"), "V = 17", "read by Filter")
        self.assert_shows(self.render(path, ":row V<Enter>:12<Enter>"), "V = 18", "written by Filter")

    def test_an_os_event_lapses_with_its_job_and_may_name_an_id(self):
        path = self.trace("""
            #entityMapping 7 A
            0,C,0,T,A,0,start
            5,B,0,EVENT,E,0,set_event,7
            10,C,0,T,A,0,terminate
            20,C,0,T,A,1,start
            25,A,1,EVENT,E,0,wait_event
            40,C,0,T,A,1,wait
            """)
        self.assert_shows(self.render(path, ":row E<Enter>:7<Enter>"), "set for A")
        self.assert_shows(self.render(path, ":row E<Enter>:30<Enter>"), "awaited by A")


class FreeRtos(Case):
    # Mid is preempted by Top, follows itself, blocks, shares its time with Peer, and is suspended and deleted.
    LIFE = """
        0,Core_0,0,T,[0/0001]Top,0,preempt,create pri:3
        0,Core_0,0,T,[0/0002]Mid,0,preempt,create pri:2
        0,Core_0,0,T,[0/0003]Peer,0,preempt,create pri:2
        0,[0/0000],0,T,[0/0002]Mid,0,resume,
        10,Core_0,0,T,[0/0002]Mid,0,preempt,
        11,[0/0002]Mid,0,T,[0/0001]Top,0,resume,
        15,[0/0001]Top,0,T,[0/0002]Mid,0,resume,
        20,Core_0,0,T,[0/0002]Mid,0,preempt,
        21,Core_0,0,STI,TICK,0,trigger,1
        22,[0/0002]Mid,0,T,[0/0002]Mid,0,resume,
        30,[0/0002]Mid,0,T,[0/0004]IDLE,0,resume,
        38,[0/0004]IDLE,0,T,[0/0002]Mid,0,resume,
        40,[0/0002]Mid,0,T,[0/0003]Peer,0,resume,
        43,Core_0,0,STI,task,0,trigger,suspend Mid[2]
        49,Core_0,0,STI,task,0,trigger,resume Mid[2]
        50,[0/0003]Peer,0,T,[0/0002]Mid,0,resume,
        55,Core_0,0,STI,task,0,trigger,affinity_set Mid[2] 0x1
        58,Core_0,0,STI,task,0,trigger,delete Mid[2]
        60,[0/0002]Mid,0,T,[0/0003]Peer,0,resume,
        90,Core_0,0,STI,TICK,0,trigger,2
        """

    def test_each_switch_out_has_its_reason(self):
        path = self.trace(self.LIFE)
        mid = self.processes(path)["Mid[2]"]
        self.assertEqual(mid["switch_outs"], {"deleted": 1, "suspended": 0, "same_task": 1, "blocked": 2, "preempted": 1})
        self.assertEqual((mid["off_time"], mid["state_time"]), ({"ready": 5 + 2 + 1, "blocked": 8 + 3, "suspended": 6}, {"running": 35, "off": 25}))
        self.assertEqual(row_of(self.render(path, ":row Mid<Enter>"), "Mid[2]").rstrip(), "◇" + "▆" * 9 + "━" * 5 + "▆" * 5 + "━━" + "▆" * 8 + " " * 8 + "▆▆   ◇" + "═" * 5 + "◇▆▆▆▆▆◇▆▆◇▆")
        self.assert_shows(self.render(path, ":row Mid<Enter>ppp"), "No later preemption")
        self.assert_shows(self.render(path, ":row Mid<Enter>:12<Enter>"), "Mid[2] is ready", "inferred job", "Top[1]")
        self.assert_shows(self.render(path, ":row Mid<Enter>:56<Enter>"), "priority 2 affinity 0x1")

    def test_a_switch_out_that_no_task_follows_has_no_reason(self):
        tasks = self.processes(self.trace("""
            0,Core_0,0,T,[0/0001]A,0,resume,
            10,Core_0,0,T,[0/0001]A,0,preempt,
            14,Core_1,0,T,[1/0001]A,0,resume,
            20,Core_1,0,T,[1/0001]A,0,preempt,
            25,Core_0,0,T,[0/0009]IDLE0,0,resume,
            """))
        self.assertEqual((tasks["A[1]"]["off_time"], sum(tasks["A[1]"]["switch_outs"].values())), ({"ready": 4 + 5}, 0))

    def test_older_spellings(self):
        for name in ("(000{0}){1}", "[0/000{0}]{1}", "[0/0x{0}]{1}", "{1}"):
            a, b = name.format(1, "A"), name.format(2, "B")
            stats = self.stats(self.trace(f"""
                0,Core_1,0,T,{a},0,preempt,task_create
                0,Core_1,0,T,{b},0,preempt,task_create
                0,{b},0,T,{a},0,resume,
                10,{a},0,T,{b},0,resume,
                12,{b},0,T,{a},0,wait,suspend
                17,{b},0,T,{a},0,release,resume
                19,Core_1,0,R,{a},0,preempt,delete
                30,Core_1,0,STI,tick_event,0,trigger,tick_1
                """))
            self.assertEqual(([(core["name"], core["busy"]) for core in stats["cores"]], stats["runnables"]), ([("Core_1", 30)], []), name)
            self.assertEqual(stats["processes"][0]["off_time"], {"blocked": 2, "suspended": 5, "ready": 2}, name)

    def test_a_standard_task_may_have_brackets(self):
        self.assertEqual(self.stats(self.trace("0,C,0,T,Job[1],0,resume\n5,C,0,T,Job[1],0,terminate\n"))["dialect"], "standard")

    def test_signals_locks_and_reused_addresses(self):
        path = self.trace("""
            0,Core_0,0,T,[0/0001]Worker,0,resume,
            0,Core_0,0,STI,sem,0,trigger,create 0xa0
            2,Core_0,0,STI,sem,0,trigger,take 0xa0
            42,Core_0,0,STI,sem,0,trigger,give 0xa0
            43,Core_0,0,STI,sem,0,trigger,delete 0xa0
            50,Core_0,0,STI,sem,0,trigger,create 0xa0
            51,Core_0,0,STI,sem,0,trigger,give 0xa0
            51,Core_0,0,T,[0/0002]Reader,0,resume,
            58,Core_0,0,STI,sem,0,trigger,take 0xa0
            80,Core_0,0,STI,sem,0,trigger,take 0xa0
            """)
        objects = by_name(self.stats(path)["semaphores"])
        self.assertEqual((objects["sem 0xa0"]["hold"]["sum"], objects["sem 0xa0"]["load"]), (40, 0.5))
        signal = objects["sem 0xa0 (2)"]
        self.assertEqual((signal["give_to_take"]["sum"], "hold" in signal, "load" in signal), (7, False, False))
        self.assertRegex(self.render(path), r"sem 0xa0 .*Worker")
        self.assert_shows(self.render(path, ":line 9<Enter>"), "by Worker[1] on Core_0", "source Worker[1]")


class SchedulePoints(Case):
    def test_their_time_is_the_gap(self):
        path = self.trace("0,C,0,T,A,0,start\n10,C,0,T,A,0,preempt\n13,C,0,T,A,0,resume\n50,C,0,T,A,0,terminate\n")
        self.assertEqual(self.stats(path)["preemption_pairs"], [{"victim": "A", "preemptor": "A", "schedule_point": True, "count": 1, "time": 3}])
        self.assert_shows(self.btftop("stats", path).stdout, "Schedule points")
        self.assert_shows(self.render(path, "3<S-Tab>"), "(schedule point)")
