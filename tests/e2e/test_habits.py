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


class Semaphores(Case):
    def test_releasesemaphore_ends_a_hold(self):
        for ends in (["releasesemaphore"], ["releasesemaphore", "released"]):
            path = self.events(*([(time, f"{task},0,SEM,L,0,assigned")] + [(time + 7, f"{task},0,SEM,L,0,{end}") for end in ends]
                                 for time, task in ((0, "A"), (93, "B"))))
            (lock,) = self.stats(path)["semaphores"]
            self.assertEqual((lock["hold"]["count"], lock["hold"]["max"], lock["load"], self.findings(path)), (2, 7, 0.14, []))
