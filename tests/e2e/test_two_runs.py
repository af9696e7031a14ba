"""Two runs on one screen."""
import random
import shlex
from pathlib import Path

from support import ENGINE, ENGINE_SLOWER, FREERTOS, Case, in_time_order, row_of


def run(scale, zero, jobs, more=()):
    """Ten jobs of Work, 100 us apart, which take 20 us. `jobs` gives some of them another (length, time lost to Hog), in us."""
    events = list(more)
    for number in range(10):
        start, (length, lost) = 100 * number, jobs.get(number, (20, 0))
        events += [(start, f"S,0,T,Work,{number},activate"), (start + lost, f"C,0,T,Work,{number},start"),
                   (start + lost + length, f"C,0,T,Work,{number},terminate")]
        if lost:
            events += [(start, f"C,0,T,Hog,{number},start"), (start + lost - 1, f"C,0,T,Hog,{number},terminate")]
    factor = {"us": 1, "ns": 1000}[scale]
    return f"#timescale {scale}\n" + in_time_order(((zero + time) * factor, rest) for time, rest in events)


class TwoRuns(Case):
    def setUp(self):
        super().setUp()
        only_old = [(1900, "C,0,T,Retired,0,start"), (2000, "C,0,T,Retired,0,terminate")]
        self.old = self.write(run("us", 5000, {}, only_old), "old.btf")
        self.new = self.write(run("ns", 0, {6: (25, 51)}), "new.btf")

    def both(self, keys="", old=None, new=None, *arguments):
        return self.btftop("render", old or self.old, new or self.new, "--size=140x44", "--keys", keys, *arguments).stdout

    def rows(self, screen, name):
        """The old one's bars, and the new one's, which must be on the next line."""
        lines = screen.splitlines()
        (index,) = [i for i, line in enumerate(lines) if f" {name} old" in line]
        return [row_of("\n" * 4 + line + "\n│", name) for line in lines[index:index + 2]]

    def test_random_keys_leave_both_runs_on_the_screen(self):
        keys = [*"!pPeEtTwwssadjjkhlWWczgG.,0oI*123451", "<Enter>", "<Esc>", "<Tab>", "<Space>", "<PgDn>"]
        for seed in range(8):
            pressed = "".join(random.Random(seed).choices(keys, k=60))
            with self.subTest(keys=pressed):
                title = self.both(pressed + "1", ENGINE, ENGINE_SLOWER).splitlines()[0]
                self.assert_shows(title, Path(ENGINE).name, Path(ENGINE_SLOWER).name)

    def test_a_load_just_below_full_reads_the_same_in_both(self):
        path = self.trace("0,C,0,T,A,0,start\n997,C,0,T,A,0,terminate\n999,C,0,T,A,1,start\n1000,C,0,T,A,1,terminate\n")
        labels = [line.split("│")[0] for line in self.both("", path, path).splitlines()]
        self.assertEqual([label.split()[-1] for label in labels if label.rstrip().endswith("%")][:4], ["99%"] * 4)

    def test_a_task_and_a_runnable_of_one_name_each_have_their_own_old_verdict(self):
        path = self.trace("0,C,0,T,A,0,activate\n0,C,0,T,A,0,start\n10,A,0,R,A,0,start\n20,A,0,R,A,0,terminate\n100,C,0,T,A,0,terminate\n")
        screen = self.both("3<S-Tab>", path, path, "--require=A net <= 50")
        self.assertRegex(screen, r"violated +50 ns +100 ns +100 ns +same")
        self.assertRegex(screen, r"met +50 ns +10 ns +10 ns +same")

    def test_it_opens_on_the_largest_regression(self):
        screen = self.both()
        self.assert_shows(screen, "old.btf → new.btf", "Largest regression: the worst response of Work, +280%",
                          "Old job #6 took 20 µs; this one takes 56 µs more. The largest part of that: Hog, 50 µs")
        self.assertRegex(screen, r"itself +20 µs +25 µs +\+5 µs")
        old, new = self.rows(screen, "Work")
        self.assertEqual(old.index("["), new.index("["))
        self.assertAlmostEqual((old.index("]") - old.index("[")) / (new.index("]") - new.index("[")), 20 / 76, delta=0.04)

    def test_one_axis_whatever_the_scales_and_starts(self):
        for runs in (self.old, self.new), (self.new, self.old):
            old, new = self.rows(self.both("<Esc>0", *runs), "Work")
            self.assertEqual(old[:25], new[:25])
            self.assertGreater(len(old[:25].split()), 3)

    def test_rows_that_only_one_run_has(self):
        screen = self.both("<Esc>0")
        self.assertIn("not in the old run", self.rows(screen, "Hog")[0])
        self.assertIn("Only in old", screen)
        self.assertGreater(row_of(screen, "Retired").index("▆"), 90, "the axis reaches the end of the longer run")

    def test_beyond_its_end_the_old_run_does_not_look_idle(self):
        self.assertIn("the old run ends before this", self.both("<Esc>:1900000..2000000\r", self.write(run("ns", 0, {}), "short.btf"), self.write(
            run("ns", 0, {}, [(2000, "S,0,STI,End,0,trigger")]), "long.btf")))

    def test_aligning_on_a_job_and_on_an_event(self):
        early = self.write(run("us", 0, {}, [(-30, "S,0,STI,Boot,0,trigger")]), "early.btf")
        plain = self.write(run("us", 0, {}), "plain.btf")
        for keys, noun in (":row Work\r:305us\rf", "job"), (":line 12\r", "event"):
            old, new = self.rows(self.both(keys, early, plain), "Work")
            self.assertNotEqual(old, new)
            screen = self.both(keys + "|", early, plain)
            self.assertIn(f"Aligned on this {noun}", screen)
            self.assertEqual(*(row.index("▆", 3) for row in self.rows(screen, "Work")))
            self.assertIn("aligned at their starts", self.both(keys + "||", early, plain))
        self.assertIn("only one run", self.render(plain, "|"))

    def test_statistics(self):
        screen = self.both("3")
        self.assertRegex(screen, r"old +max↓ +change")
        self.assertRegex(screen, r"Work .* 20 µs +76 µs +\+280.0%")
        self.assert_shows(screen, "old dotted", "•")
        self.assertIn("old dotted", self.both(")"), "straight from the timeline")
        self.assertRegex(self.both(":require Work response <lt>= 50us\r:require\r"), r"violated +50 µs +20 µs +76 µs")

    def test_diagnoses_are_new_gone_or_in_both(self):
        late = self.write(run("us", 0, {9: (150, 0)}), "late.btf")
        for runs, mark in ((self.old, late), "new"), ((late, self.old), "gone"), ((late, late), "both"):
            self.assertRegex(self.both("4", *runs), rf"overrun +{mark} +Work")
        self.assertIn("Here the old run had the overrun of Work", self.both("4\r", late, self.old))

    def test_the_samples(self):
        self.assertIn("Largest regression", self.both("", ENGINE, ENGINE_SLOWER))
        self.assertIn("No task's worst time grew", self.both("", FREERTOS, FREERTOS))
        self.assertIn("Aligned on this job", self.both("p|", FREERTOS, FREERTOS))
        self.assertIn("Aligned on this event", self.both("t|", FREERTOS, FREERTOS))

    def test_the_old_runs_warnings_are_counted(self):
        damaged = self.write(run("us", 0, {}, [(150, "nonsense"), (250, "more of it")]), "damaged.btf")
        self.assertIn("old: 2 warnings", self.both("", damaged, self.new).splitlines()[0])
        self.assertNotIn("old:", self.both("", self.new, damaged).splitlines()[0])

    def test_the_copied_command_has_both(self):
        self.both(":copy note\r")
        command = shlex.split((self.folder / "note").read_text().splitlines()[-1])
        self.assertEqual(command[-2:], [self.old, self.new])

    def test_what_cannot_be_compared(self):
        self.assert_refused(["render", "-", self.new], "neither can be a pipe", input=b"")
        self.assert_refused(["render", "absent.btf", self.new], "absent.btf")
        self.assert_refused(["render", self.write("no trace\n", "text"), self.new], "text")
        self.assert_refused(["--follow", self.old, self.new], "--follow takes one trace")
        self.assert_refused(["stat", self.new], "did you mean 'stats'")
