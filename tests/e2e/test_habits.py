"""Clocks, idle tasks and semaphores as various tracers write them."""
import re

from support import Case, by_name


class Clocks(Case):
    def wrapping(self, turn, unit="us", lowest=0, period=1000):
        """Six jobs, each a quarter of its period long. The clock wraps in the third."""
        first = lowest + turn - 2 * period - period // 8
        times = [(first + job * period + offset - lowest) % turn + lowest for job in range(6) for offset in (0, period // 4)]
        return self.write(f"#timescale {unit}\n" + "".join(
            f"{time},C,0,T,A,{i // 2},{('start', 'terminate')[i % 2]}\n" for i, time in enumerate(times)))

    def assert_unwrapped(self, path, wrap, period=1000):
        stats = self.stats(path, "--wrap", wrap)
        self.assertEqual((stats["to"] - stats["from"], stats["cores"][0]["busy"]), (period * 21 // 4, period * 6 // 4), wrap)
        self.assertEqual(self.findings(path, "--wrap", wrap), [("clock-wrap", 7)])

    def test_any_number_of_bits_signed_or_not(self):
        for bits in (13, 16, 24, 40, 62):
            self.assert_unwrapped(self.wrapping(2**bits), bits)
            self.assert_unwrapped(self.wrapping(2**bits, lowest=-2**(bits - 1)), bits)

    def test_a_time_in_any_unit(self):
        for wrap in ("60s", "60000ms", "60000000"):
            self.assert_unwrapped(self.wrapping(60_000_000), wrap)

    def test_a_clock_that_wraps_many_times(self):
        path = self.trace("".join(f"{time % 256},S,0,STI,Tick,0,trigger\n" for time in range(0, 10001, 100)))
        self.assertEqual(self.stats(path, "--wrap=8")["to"], 10000)

    def test_the_warning_suggests_the_turn(self):
        for turn, unit, period in ((2**32 // 32, "us", 1000), (89478485, "us", 1000), (2**32 * 1000 // 200, "ns", 10**6),
                                   (2**24 * 1000 // 80, "ns", 10**5), (2**16, "us", 1000), (2**24, "ns", 1000)):
            path = self.wrapping(turn, unit, period=period)
            (suggestion,) = re.findall(r"try --wrap (\w+)", self.btftop("info", path).stderr)
            self.assertEqual(suggestion, f"{turn}{unit}")
            self.assert_unwrapped(path, suggestion, period)

    def test_mere_disorder_gets_no_suggestion(self):
        warning = self.btftop("info", self.trace("65000,S,0,STI,X,0,trigger\n30000,S,0,STI,X,1,trigger\n")).stderr
        self.assertEqual(("time goes back" in warning, "--wrap" in warning), (True, False), warning)

    def test_a_wrong_value_is_named(self):
        self.assert_shows(self.btftop("check", "--wrap=16", self.wrapping(2**24), status=1).stdout, ":2: note: a clock that wraps at 65,536")
        for value in ("0", "-3", "soon", "1.5"):
            self.assert_refused(["info", "--wrap", value, "t"], "1 to 64 bits, or a time")

    def test_an_index_is_kept_to_its_turn(self):
        path = self.wrapping(2**16)
        self.btftop("index", "--wrap=16", path)
        for other in ("17", "70ms"):
            self.assert_shows(self.btftop("info", "--wrap", other, path).stderr, "other reading options")


class IdleTasks(Case):
    def test_the_names_that_kernels_give_them(self):
        idle = ["osRtxIdleThread", "os_idle_demon", "rtx_idle", "tidle0", "tIdleTask1", "uC/OS-III Idle Task", "µC/OS-II Idle", "prvIdleTask",
                "idle 00", "CPU0 IDLE", "swapper/3", "<idle>", "ti.sysbios.knl.Task.IdleTask", "Kernel Idle Task", "Idle (main)", "Task_Idle"]
        working = ["IdleSpeedControl", "tIdleMon", "Task_Idle_10ms", "EngineIdle", "Bridle", "Tidy", "osRtxTimerThread", "uC/OS-III Stat Task"]
        path = self.trace("".join(f"0,C{i},0,T,{name},0,start\n" for i, name in enumerate(idle + working)) + "9,S,0,SYS,S,0,stop\n")
        busy = {core["name"]: core["busy"] for core in self.stats(path)["cores"]}
        self.assertEqual([name for i, name in enumerate(idle + working) if busy[f"C{i}"]], working)

    def shared(self, name, instances=(0, 0, 0), activated=False):
        """On each of three cores, a task interrupts the idle task for a tenth of the time."""
        return self.events(*(
            [(0, f"Boot,0,T,{name},{instance},activate")] * activated +
            [(1, f"{core},0,T,{name},{instance},start"), (at, f"{core},0,T,{name},{instance},preempt"), (at, f"{core},0,T,On{core},0,start"),
             (at + 10, f"{core},0,T,On{core},0,terminate"), (at + 10, f"{core},0,T,{name},{instance},resume"), (101, "S,0,SYS,S,0,stop")]
            for core, at, instance in zip(("Left", "Middle", "Right"), (20, 25, 60), instances)))

    def assert_one_for_each_core(self, path, name, *options, running=90):
        stats = self.stats(path, *options)
        tasks = by_name(stats["processes"])
        for each in (name, f"{name} (Middle)", f"{name} (Right)"):
            self.assertEqual((tasks[each]["state_time"]["running"], tasks[each]["migrations"]), (running, 0), each)
        self.assertEqual([core["busy"] for core in stats["cores"]], [10] * 3)
        self.btftop("check", path, *options)

    def test_cores_share_a_name(self):
        for instances in ((0, 0, 0), (0, 1, 2)):
            for activated in (False, True):
                self.assert_one_for_each_core(self.shared("IDLE", instances, activated), "IDLE")
                self.assertLessEqual(self.processes(self.folder / "trace.btf")["IDLE"]["state_time"].get("active", 0), 3)
        self.assert_one_for_each_core(self.shared("Spin"), "Spin", "--idle=Spin")

    def test_a_cut_keeps_them_apart(self):
        self.btftop("export", self.shared("IDLE"), "--from=11", "-o", "cut.btf")
        self.assert_one_for_each_core("cut.btf", "IDLE", running=80)

    def test_a_numbered_one_may_migrate(self):
        path = self.trace("0,A,0,T,IDLE1,0,start\n5,A,0,T,IDLE1,0,preempt\n6,B,0,T,IDLE1,0,resume\n9,B,0,T,IDLE1,0,preempt\n")
        self.assertEqual([(task["name"], task["migrations"]) for task in self.stats(path)["processes"]], [("IDLE1", 1)])


class Semaphores(Case):
    def test_releasesemaphore_ends_a_hold(self):
        for ends in (["releasesemaphore"], ["releasesemaphore", "released"]):
            path = self.events(*([(time, f"{task},0,SEM,L,0,assigned")] + [(time + 7, f"{task},0,SEM,L,0,{end}") for end in ends]
                                 for time, task in ((0, "A"), (93, "B"))))
            (lock,) = self.stats(path)["semaphores"]
            self.assertEqual((lock["hold"]["count"], lock["hold"]["max"], lock["load"], self.findings(path)), (2, 7, 0.14, []))
