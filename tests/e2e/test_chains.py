"""Chains and the flow of data, on traces small enough to work out by hand."""
import csv
import io

from support import FREERTOS, Case, by_name, row_of

# Sense runs 0-2, 10-12, 20-22 and 30-32. Act runs 5-9, with Noise on its core for 6-8, and 26-27.
TWO_TASKS = """
    0,Core_0,0,T,Sense,0,start
    1,Sense,0,SIG,Speed,0,write,1
    2,Core_0,0,T,Sense,0,terminate
    5,Core_0,0,T,Act,0,start
    5,Act,0,R,Steer,0,start
    5,Act,0,SIG,Speed,0,read,1
    6,Core_0,0,T,Act,0,preempt
    6,Core_0,0,T,Noise,0,start
    8,Core_0,0,T,Noise,0,terminate
    8,Core_0,0,T,Act,0,resume
    9,Act,0,R,Steer,0,terminate
    9,Core_0,0,T,Act,0,terminate
    10,Timer,0,STI,Timer,0,trigger
    10,Core_0,0,T,Sense,1,start
    11,Sense,1,SIG,Speed,0,write,2
    12,Core_0,0,T,Sense,1,terminate
    20,Core_0,0,T,Sense,2,start
    21,Sense,2,SIG,Speed,0,write,3
    22,Core_0,0,T,Sense,2,terminate
    26,Core_0,0,T,Act,1,start
    26,Act,1,R,Steer,1,start
    26,Act,1,SIG,Speed,0,read,3
    27,Act,1,R,Steer,1,terminate
    27,Core_0,0,T,Act,1,terminate
    30,Core_0,0,T,Sense,3,start
    31,Sense,3,SIG,Speed,0,write,4
    32,Core_0,0,T,Sense,3,terminate
"""


def flow(*jobs):
    """Each is a task, what it reads and what it writes; they run one after another."""
    lines = []
    for number, (task, reads, writes) in enumerate(jobs):
        lines += [f"{10 * number},Core,0,T,{task},{number},start"]
        lines += [f"{10 * number},{task},{number},SIG,{name},0,{verb}" for verb, names in (("read", reads), ("write", writes)) for name in names]
        lines += [f"{10 * number + 1},Core,0,T,{task},{number},terminate"]
    return "\n".join(lines) + "\n"


DIAMOND = flow(("A", "", "x"), ("B", "x", "y"), ("C", "x", "z"), ("D", "yz", ""), ("Apart", "", "w"))


class Figures(Case):
    def chain(self, text, *arguments, trace=TWO_TASKS):
        (chain,) = self.stats(self.trace(trace), "--chain", text, *arguments)["chains"]
        return chain

    def test_the_three_metrics(self):
        chain = self.chain("pedal = Sense > Act")
        self.assertEqual((chain["name"], chain["members"]), ("pedal", ["Sense", "Act"]))
        self.assertEqual([(chain[key]["count"], chain[key]["min"], chain[key]["max"]) for key in ("reaction", "age", "end_to_end")],
                         [(3, 7, 17), (2, 7, 9), (2, 17, 27)])
        self.assertEqual([(part["kind"], part["name"], part["time"]) for part in chain["worst"]["parts"]],
                         [("run", "Sense", 2), ("gap", "Act", 14), ("run", "Act", 1)])

    def test_a_runnable_has_the_causes_of_its_task(self):
        steer = self.chain("Sense>Steer", "--to", "9")["worst"]["parts"][-1]
        self.assertEqual({(part["cause"], part["name"], part["time"]) for part in steer["causes"]}, {("itself", "Act", 2), ("process", "Noise", 2)})

    def test_signals_and_stimuli_are_instants(self):
        self.assertEqual(self.chain("Speed > Act")["reaction"]["max"], 27 - 11)
        self.assertEqual(self.chain("Timer > Sense > Act")["reaction"]["count"], 1)
        self.assertEqual(self.chain("Sense > Speed > Act")["reaction"], self.chain("Sense > Act")["reaction"])

    def test_a_member_that_has_stopped_is_mentioned(self):
        chain = self.chain("Sense > Noise")
        self.assertEqual(chain["reaction"]["max"], 8)
        self.assertIn("still open after 22 ns", chain["note"])

    def test_user_intervals_are_members(self):
        name = self.stats(FREERTOS)["intervals"][0]["name"]
        (chain,) = self.stats(FREERTOS, "--chain", f"{name} > {name}")["chains"]
        self.assertEqual(chain["reaction"]["count"], self.stats(FREERTOS)["intervals"][0]["duration"]["count"] - 1)
        self.assertEqual(sum(cause["time"] for part in chain["worst"]["parts"] for cause in part.get("causes", [part])), chain["reaction"]["max"])

    def test_csv(self):
        rows = csv.DictReader(io.StringIO(self.btftop("stats", "--format=csv", "--chain=c=Sense>Act", self.trace(TWO_TASKS)).stdout))
        rows = by_name(rows)
        self.assertEqual((rows["c"]["kind"], rows["c"]["members"], rows["c"]["age_max"]), ("chain", "Sense > Act", "9"))
        self.assertEqual((rows["Speed"]["kind"], rows["Speed"]["lost_writes"]), ("signal", "1"))

    def test_mistakes(self):
        path = self.trace(TWO_TASKS)
        for text, cause in (("Sense", "only one member"), ("Sense >", "a member is missing"), ("... > Act", "a name on each side"),
                            ("= Sense > Act", "name is empty"), ("Sense > Acr", "did you mean 'Act'"), ("Sense > Timer", "only be the first"),
                            ("Sense > Core_0", "name of a core"), (" > ".join(["Act"] * 33), "more than 32")):
            self.assert_refused(["stats", path, "--chain", text], cause)
        self.assert_refused(["stats", path, "--chain=a=Sense>Act", "--chain=a=Act>Sense"], "two chains")

    def test_the_members_between_two_ends(self):
        self.assertEqual(self.chain("Sense > ... > Act")["members"], ["Sense", "Act"])
        line = flow(("A", "", "x"), ("B", "x", "y"), ("C", "y", "zx"), ("B", "x", "y"), ("D", "z", ""))
        self.assertEqual(self.chain("A > ... > D", trace=line)["members"], ["A", "B", "C", "D"])
        self.assertEqual(self.chain("y > ... > D", trace=line)["members"], ["y", "C", "D"])
        self.assert_refused(["stats", self.trace(DIAMOND), "--chain", "A > ... > D"], "A > B > D; A > C > D")
        self.assert_refused(["stats", self.trace(DIAMOND), "--chain", "Apart > ... > D"], "no read or write")


class DataFlow(Case):
    def signal(self, trace, *arguments):
        return self.stats(self.trace(trace), *arguments)["signals"][0]

    def test_a_signals_figures(self):
        speed = self.signal(TWO_TASKS)
        self.assertEqual([speed[key] for key in ("writers", "readers", "writes", "reads", "lost_writes")], [["Sense"], ["Steer"], 4, 2, 1])
        self.assertEqual((speed["age"]["min"], speed["age"]["max"]), (4, 5))
        self.assertEqual(self.signal(TWO_TASKS, "--from", "2")["age"]["count"], 1, "like any sample, it must lie wholly in the range")

    def test_at_one_time_the_order_of_the_lines_counts(self):
        signal = self.signal("0,A,0,SIG,s,0,write,1\n7,B,0,SIG,s,0,read\n7,A,0,SIG,s,0,write,2\n7,A,0,SIG,s,0,write,3\n7,B,0,SIG,s,0,read\n")
        self.assertEqual((signal["age"]["min"], signal["age"]["max"], signal["lost_writes"]), (0, 7, 1))

    def test_a_value_without_its_write_has_no_age(self):
        signal = self.signal("0,s,-1,SIM,SIM,-1,tag,SIG_INIT_VALUE,1\n1,B,0,SIG,s,0,read,1\n2,A,0,SIG,s,0,write,2\n3,B,0,SIG,s,0,read,9\n"
                             "4,A,0,SIG,s,0,write\n6,B,0,SIG,s,0,read,5\n")
        self.assertEqual((signal["writes"], signal["reads"], signal["age"]["count"], signal["age"]["max"]), (2, 3, 1, 2))
        self.assert_shows(self.render(self.trace(TWO_TASKS), ":line 24\r", "--from", "25"), "the write of this value is not in the part read")

    def test_a_signal_that_is_never_read_has_lost_nothing_known(self):
        self.assertNotIn("lost_writes", self.signal("0,A,0,SIG,s,0,write,1\n1,A,0,SIG,s,0,write,2\n"))

    def test_the_inspector(self):
        path = self.trace(TWO_TASKS)
        self.assert_shows(self.render(path, ":line 24\r"), "age 5 ns: written by Sense at 21 ns")
        self.assert_shows(self.render(path, ":line 24\rc"), "writes 3 to Speed", "line 20", "read by Steer 5 ns later")
        self.assert_shows(self.render(path, ":line 17\r"), "overwritten unread after 10 ns")
        self.assert_shows(self.render(path, ":line 28\r"), "not read within the trace")
        self.assert_shows(self.render(path, ":row Speed\rW"), "Speed: age 5 ns, number 1 of 2")


class Viewer(Case):
    def test_the_worst_path(self):
        screen = self.render(self.trace(TWO_TASKS), ":chain pedal = Sense > Act\rW")
        self.assert_shows(screen, "pedal: reaction 17 ns, number 1 of 3", "path: 3 ns in members, 14 ns between them")
        self.assertRegex(screen, r"waiting for Act +14 ns")
        self.assertRegex(row_of(screen, "Act"), "└─+▸▆")
        self.assertRegex(self.render(self.trace(TWO_TASKS), ":chain Sense > Act\rWW"), r"Act: Noise +2 ns")

    def test_picking_rows(self):
        path = self.trace(TWO_TASKS)
        self.assert_shows(self.render(path, ":row Sense\r&:row Act\r&&W"), "Sense > Act: reaction 17 ns")
        self.assert_shows(self.render(path, ":row Core_0\r&"), "Not picked")
        self.assertNotIn("Chains", self.render(path, ":row Sense\r&<Esc>:row Act\r&&"))

    def test_completion_and_choices(self):
        self.assert_shows(self.render(self.trace(TWO_TASKS), ":chain Se\t > Ste\t"), ":chain Sense > Steer")
        self.assert_shows(self.render(self.trace(TWO_TASKS), ":require Se\t gro\t p9\t"), ":require Sense gross p99")
        path = self.trace(DIAMOND)
        self.assert_shows(self.render(path, ":chain n = A > ... > D\r"), "Data flows along 2 ways")
        self.assert_shows(self.render(path, ":chain n = A > ... > D\r\t\t"), "Way 2 of 2", ":chain n = A > C > D")
        self.assert_shows(self.render(path, ":chain n = A > ... > D\r\t\t\rW"), "waiting for C")

    def test_its_table(self):
        path = self.trace(TWO_TASKS)
        self.assert_shows(self.render(path, ":chain Sense > Act\r3"), "[Chains]", "histogram of reaction", "over time")
        self.assert_shows(self.render(path, ":chain Sense > Act\r3vv\r"), "end_to_end 27 ns, number 1 of 2", "waiting for Sense")
        self.assert_shows(self.render(path, ":chain Sense > Act\r3)\r"), "reaction 7 ns, number 1 of 1")
        self.assertNotIn("Chains", self.render(path, ":chain Sense > Act\r:forget\r"))


class WorstPath(Case):
    def test_its_text_splits_it_into_runs_waits_and_preemptions(self):
        path = self.trace("0,C,0,T,A,0,start\n100,C,0,T,A,0,terminate\n400,C,0,T,B,0,start\n450,C,0,T,B,0,preempt\n"
                          "450,C,0,T,H,0,start\n650,C,0,T,H,0,terminate\n650,C,0,T,B,0,resume\n750,C,0,T,B,0,terminate\n")
        text = self.btftop("stats", path, "--chain", "A > B").stdout
        self.assertEqual([" ".join(line.split()) for line in text[text.index("Worst reaction"):].splitlines()],
                         ["Worst reaction of A > B: 750 ns, from 0 ns", "A runs 100 ns", "waiting for B 300 ns", "B: H 200 ns",
                          "B runs 150 ns"])
