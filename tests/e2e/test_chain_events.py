"""Chains between events: steps within one job, paths that are still open, and the events of models."""
import json
import random
import xml.etree.ElementTree as xml

from support import Case, needs_expat

# Every 100 us, Fast and then Slow call Filter, which reads Raw. Only Slow goes on to write Out.
CYCLE = """
    {0},Timer,{n},T,Probe,{n},activate
    {2},C0,0,T,Probe,{n},start
    {5},Probe,{n},SIG,Raw,0,write,{n}
    {7},C0,0,T,Probe,{n},terminate
    {10},Timer,{n},T,Fast,{n},activate
    {11},C0,0,T,Fast,{n},start
    {12},Fast,{n},R,Filter,{n},start
    {13},Fast,{n},SIG,Raw,0,read,{n}
    {15},Fast,{n},R,Filter,{n},terminate
    {16},Fast,{n},T,Slow,{n},activate
    {18},C0,0,T,Fast,{n},terminate
    {30},C0,0,T,Slow,{n},start
    {33},Slow,{n},R,Filter,{n},start
    {34},Slow,{n},SIG,Raw,0,read,{n}
    {38},Slow,{n},R,Filter,{n},terminate
    {41},Slow,{n},R,Drive,{n},start
    {42},Slow,{n},R,Port,{n},start
    {43},Slow,{n},SIG,Out,0,write,{n}
    {44},Slow,{n},R,Port,{n},terminate
    {47},Slow,{n},R,Drive,{n},terminate
    {50},C0,0,T,Slow,{n},terminate"""
PLANT = "#timescale us" + "".join(CYCLE.format(*range(100 * n, 100 * n + 51), n=n) for n in range(3)).replace("    ", "") + "\n"


class Chains(Case):
    def chains(self, trace, *arguments):
        chains = self.stats(self.write(trace), *arguments)["chains"]
        for chain in chains:
            if "reaction" in chain:
                self.assertEqual(sum(part["time"] for part in chain["worst"]["parts"]), chain["reaction"]["max"], chain["name"])
        return chains

    def assert_figures(self, trace, expected, metrics=("reaction", "age")):
        chains = self.chains(trace, *(f"--chain={text}" for text in expected))
        for metric in metrics:
            self.assertEqual({chain["name"]: chain.get(metric, {}).get("max") for chain in chains}, expected, metric)


class Typed(Chains):
    def test_a_member_names_its_event(self):
        self.assert_figures(PLANT, {
            "Probe > Slow": 48, "Probe.activate > Slow": 50, "Probe.terminate > Slow.start": 23, "Probe.start > Slow.terminate": 48,
            "Slow.activate > Slow.start": 14, "Slow.activate > Slow.start > Slow.terminate": 34, "Slow.terminate > Slow.start": 80,
            "Slow.activate > Slow.activate": 100, "Fast > Slow.activate": 5, "Fast.terminate > Slow.activate": 98,
            "Raw.write > Raw.read in Fast": 8, "Raw.write > Raw.read in Filter in Slow": 29, "Probe > Filter.start in Slow": 31})

    def test_steps_inside_one_job_stay_in_it(self):
        self.assert_figures(PLANT, {
            "Slow > Filter": 8, "Slow.activate > Drive.start": 25, "Drive > Slow": 9, "Drive > Port": 3, "Port > Drive": 5, "Probe > Raw": 3,
            "Drive > Out": 2, "Slow > Out": 13, "Out > Slow.terminate": 7, "Probe > Raw > Slow": 48, "Raw.write > Raw.read > Slow": 45,
            "Raw.write > Raw.read > Fast": 13, "Probe > Raw.write > Raw.read in Slow > Out.write": 41, "Slow > Filter > Slow > Out": 13})

    def test_what_came_earlier_in_the_job_waits_for_the_next(self):
        self.assert_figures(PLANT, {"Drive > Filter in Slow": 97, "Drive > Slow > Filter": 97, "Slow.terminate > Drive": 97,
                                    "Out > Slow": 107, "Drive > Slow.start": 89})

    def test_at_one_time_the_order_of_the_lines_counts(self):
        trace = "0,A,0,SIG,s,0,write,1\n7,B,0,SIG,s,0,read\n7,A,0,SIG,s,0,write,2\n18,B,0,SIG,s,0,read\n"
        self.assert_figures(trace, {"s.write > s.read": 11})

    def test_back_to_back_jobs_keep_their_own_accesses(self):
        trace = "".join(f"{start},C,0,T,A,{n},start\n{start},A,{n},SIG,x,0,read\n{end},A,{n},SIG,y,0,write\n{end},C,0,T,A,{n},terminate\n"
                        for n, (start, end) in enumerate([(0, 5), (5, 10), (10, 15)]))
        for chain in self.chains(trace, "--chain=A > y", "--chain=x.read > A"):
            self.assertEqual([chain[metric][key] for metric in ("reaction", "age") for key in ("count", "min", "max")], 2 * [3, 5, 5])

    def test_a_name_of_the_trace_is_never_taken_apart(self):
        self.assert_figures(PLANT.replace("Fast", "Slow.start").replace("Probe", "Log in Slow"), {"Log in Slow > Slow.start": 16})

    def test_events_that_the_trace_lacks_are_no_data(self):
        path = self.write(PLANT.replace("activate", "other"))
        for text, cause in {"Out > Out.read": "no read of Out", "Probe.activate > Slow": "no activation of Probe",
                            "Probe > Drive in Fast": "no run of Drive in Fast", "Raw in Slow > Out": "no write of Raw in Slow"}.items():
            (verdict,) = self.stats(path, f"--chain=c = {text}", "--require=c reaction <= 1s")["requirements"]
            self.assertEqual((verdict["status"], verdict["note"]), ("no-data", f"the trace has {cause}"))
        self.assert_refused(["stats", path, "--chain=Probe > Filter.activate"], "expected .activate of a task or an ISR")

    def test_an_access_of_unknown_process_is_left_out(self):
        trace = ("0,C0,0,T,A,0,start\n0,A,0,R,R,0,start\n1,C1,0,T,B,0,start\n1,B,0,R,R,1,start\n2,B,0,SIG,s,0,write\n3,B,0,R,R,1,terminate\n"
                 "5,A,0,SIG,s,0,write\n6,A,0,R,R,0,terminate\n6,C0,0,T,A,0,terminate\n")
        (chain,) = self.chains(trace, "--chain=A > s")
        self.assertNotIn("reaction", chain)
        self.assertIn("1 path left out", chain["note"])

    def test_the_viewer_remembers_the_events(self):
        path = self.write(PLANT)
        screen = self.render(path, ":chain Probe.activate > Raw.read in Slow\rW:save-rules out\r")
        self.assert_shows(screen, "reaction 34 µs")
        self.assertEqual(self.stats(path, "--requirements=out")["chains"][0]["reaction"]["max"], 34)
        self.assert_shows(self.render(path, ":chain Probe.a\t > Raw.r\t"), ":chain Probe.activate > Raw.read")


class Open(Chains):
    # Slow's second job, which would carry Probe's from 102 us, never starts. The trace ends at 218 us.
    STOPS = "".join(line for line in PLANT.splitlines(True) if "Slow" not in line or int(line.split(",")[0]) < 120)

    def test_an_open_path_counts_by_its_age_everywhere(self):
        path = self.write(self.STOPS)
        for rule, count in (("c reaction <= 60us", 1), ("c reaction max <= 60us", 1), ("c reaction <= 10us", 3)):
            flags = ["--chain=c = Probe > Slow", "--require", rule]
            checked = json.loads(self.btftop("check", "--format=json", path, *flags, status=1).stdout)["requirements"]
            self.assertEqual([(each["status"], each["worst"], each["violations"]) for each in checked], [("violated", 116, count)])
            self.assertEqual(self.stats(path, *flags)["requirements"], checked)
            junit = xml.fromstring(self.btftop("check", "--format=junit", path, *flags, status=1).stdout)
            self.assertIn("116 µs", junit.find("testsuite/testcase/failure").text)
            self.assertRegex(self.render(path, ":require\r", *flags), r"violated .* 116 µs")
            self.assert_shows(self.render(path, ":require\r\r", *flags), "reaction 116 µs so far", "waiting for Slow")

    def test_it_is_no_sample_and_keeps_no_limit(self):
        (chain,) = self.chains(self.STOPS, "--chain=Probe > Slow")
        self.assertEqual((chain["reaction"]["count"], chain["reaction"]["max"]), (1, 48))
        self.assertEqual([(part["kind"], part["name"], part["time"]) for part in chain["open"]["parts"]], [("run", "Probe", 5), ("gap", "Slow", 111)])
        rules = ["--chain=c = Probe > Slow", *(f"--require=c {rule}" for rule in (
            "reaction <= 200us", "reaction <= 100us", "reaction >= 40us", "end_to_end <= 100us"))]
        for flags, statuses in (([], ["met", "violated", "met", "violated"]), (["--from=100"], ["no-data", "violated", "no-data", "violated"]),
                                (["--to=60"], ["met", "met", "met", "no-data"])):
            self.assertEqual([each["status"] for each in self.stats(self.write(self.STOPS), *rules, *flags)["requirements"]], statuses, flags)


def model(chains, events):
    """Each chain is a list of events, each as `name?type=Class`."""
    body = "".join(f'<eventChains name="{name}" stimulus="{route[0]}" response="{route[-1]}">'
                   + "".join(f'<items><eventChain stimulus="{a}" response="{b}"/></items>' for a, b in zip(route, route[1:]))
                   + f'</eventChains><timingConstraints xsi:type="am:EventChainLatencyConstraint" scope="{name}?type=EventChain" type="Reaction">'
                   '<maximum value="1" unit="s"/></timingConstraints>' for name, route in chains.items())
    return (f'<am:Amalthea xmlns:am="http://app4mc.eclipse.org/amalthea/3.0.0"><eventModel>{events}</eventModel>'
            f"<constraintsModel>{body}</constraintsModel></am:Amalthea>")


@needs_expat
class Models(Chains):
    EVENTS = """
        <events xsi:type="am:ProcessEvent" name="Go" eventType="activate" entity="Probe?type=Task"/>
        <events xsi:type="am:RunnableEvent" name="Go" eventType="start" entity="Car/Filter?type=Runnable" process="Slow?type=Task"/>
        <events xsi:type="am:LabelEvent" name="Go" eventType="write" entity="Raw?type=Label"/>
        <events xsi:type="am:LabelEvent" name="Seen" eventType="read" entity="Raw?type=Label" runnable="Car/Filter?type=Runnable">
          <process href="amlt:/#Slow?type=Task"/></events>
        <events xsi:type="am:ProcessEvent" name="Ran" eventType="start" entity="Probe?type=Task" processingUnit="C0?type=ProcessingUnit"/>
        <events xsi:type="am:ProcessEvent" name="Away" eventType="start" entity="Probe?type=Task" processingUnit="C1?type=ProcessingUnit"/>
        <events xsi:type="am:ProcessEvent" name="Done" eventType="terminate" entity="Slow?type=Task"/>
        <events xsi:type="am:ProcessEvent" name="Hit" eventType="preempt" entity="Slow?type=Task"/>
        <events xsi:type="am:ProcessEvent" name="Twice" eventType="start" entity="Slow?type=Task"/>
        <events xsi:type="am:ProcessEvent" name="Twice" eventType="start" entity="Fast?type=Task"/>
        <events xsi:type="am:ProcessEvent" name="Any" eventType="start"/>
        <events xsi:type="am:EventSet" name="Both" events="Go?type=ProcessEvent Done?type=ProcessEvent"/>"""

    def verdicts(self, chains):
        routes = {name: [event if "?" in event else f"{event}?type=ProcessEvent" for event in route.split()] for name, route in chains.items()}
        path = self.write(model(routes, self.EVENTS), "m")
        return {each["entity"]: each for each in self.stats(self.write(PLANT + "250,C1,0,T,Other,0,start\n"), "--model", path)["requirements"]}

    def test_from_the_stimulus_to_the_response(self):
        cases = {"Go Done": 50, "Go?type=RunnableEvent Done": 17, "Go?type=LabelEvent Seen?type=LabelEvent": 29, "Go Ran": 2,
                 "Ran Go?type=LabelEvent Seen?type=LabelEvent Done": 48, "Go Go?type=RunnableEvent": 33}
        self.assertEqual([each["worst"] for each in self.verdicts({f"c{i}": route for i, route in enumerate(cases)}).values()], list(cases.values()))

    def test_a_shape_that_cannot_be_measured_is_no_data(self):
        cases = {"Go Hit": "is a 'preempt'", "Go Twice": "several events Twice", "Any Done": "of no task", "Both?type=EventSet Done": "of no task",
                 "Done Done": "its stimulus is its response", "Away Done": "on C1 alone", "Go Done?type=LabelEvent": "lacks its event Done"}
        for verdict, cause in zip(self.verdicts({f"c{i}": route for i, route in enumerate(cases)}).values(), cases.values(), strict=True):
            self.assertEqual((verdict["status"], verdict["worst"]), ("no-data", None))
            self.assertIn(cause, verdict["note"])


class Random(Chains):
    """Three tasks preempt each other on one core, and call one runnable that reads x and may write y."""

    @staticmethod
    def simulate(seed):
        chance, stack, events, counts = random.Random(seed), [], [], dict.fromkeys("ABC", 0)
        for time in range(0, 6000, 10):
            task = chance.choice("ABC")
            if not stack or (task > stack[-1][0] and chance.random() < 0.2):
                counts[task] += 1
                call = ["R.start", "x.read", *["y.write"] * chance.randrange(2), "R.terminate"]
                own = ["x.write"] * chance.randrange(2) + call * chance.randrange(3)
                events += [(time, *stack[-1][:2], f"{stack[-1][0]}.preempt")] if stack else []
                stack.append((task, counts[task], [f"{task}.start", *own, f"{task}.terminate"]))
            task, job, steps = stack[-1]
            events.append((time, task, job, steps.pop(0)))
            if not steps:
                stack.pop()
                events += [(time, *stack[-1][:2], f"{stack[-1][0]}.resume")] if stack else []
        return events

    def test_against_a_search_through_the_lines(self):
        # Each chain, and the events of its path. One with a task must happen in it.
        routes = {"A > R": ["A.start", "R.terminate A"], "B > y": ["B.start", "y.write B"], "R in A > y": ["R.start A", "y.write A"],
                  "x.write > x.read > B": ["x.write", "x.read B", "B.terminate"], "R.terminate in A > A": ["R.terminate A", "A.terminate"],
                  "x.write in C > x.read in A > y.write in A": ["x.write C", "x.read A", "y.write A"],
                  "C > x > A > R > B.start": ["C.start", "x.write C", "A.start", "R.terminate A", "B.start"]}
        for seed in range(12):
            events = self.simulate(seed)
            lines = []
            for time, task, job, what in events:
                name, verb = what.split(".")
                lines.append(f"{time},Core,0,T,{name},{job},{verb}\n" if name == task
                             else f"{time},{task},{job},{'R' if name == 'R' else 'SIG'},{name},{ord(task)},{verb}\n")
            for chain, route in zip(self.chains("".join(lines), *(f"--chain={text}" for text in routes)), routes.values(), strict=True):
                times = [[time for time, task, _, what in events if step in (what, f"{what} {task}")] for step in route]
                reactions = []
                for first in times[0]:
                    reached = first
                    for later in times[1:]:
                        reached = None if reached is None else next((time for time in later if time > reached), None)
                    reactions += [] if reached is None else [reached - first]
                self.assertEqual([chain["reaction"][key] for key in ("count", "min", "max", "sum")],
                                 [len(reactions), min(reactions), max(reactions), sum(reactions)], (seed, chain["name"]))
