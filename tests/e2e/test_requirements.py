"""Requirements, typed and from models: verdicts, outputs, the viewer, and bad input."""
import json
import xml.etree.ElementTree as xml

from support import ENGINE, ENGINE_MODEL, Case, needs_expat

# "Brake job" starts at 1, 11 and 24 us, and runs for 2, 5 and 1; the one activated at 30 never starts.
JOBS = "#timescale us\n" + "".join(
    f"{activated},S,0,T,Brake job,{n},activate\n{start},Core,0,T,Brake job,{n},start\n{end},Core,0,T,Brake job,{n},terminate\n"
    for n, (activated, start, end) in enumerate([(0, 1, 3), (10, 11, 16), (20, 24, 25)])
) + "30,S,0,T,Brake job,3,activate\n38,S,0,T,Late<&>,0,activate\n40,S,0,STI,End,0,trigger\n"


def model(body, version="1.0.0"):
    return f'<?xml version="1.0"?>\n<am:Amalthea xmlns:am="http://app4mc.eclipse.org/amalthea/{version}">\n{body}</am:Amalthea>\n'


def requirement(metric, value, more="", subject='process="Brake%20job?type=Task">', kind="ProcessRequirement"):
    return (f'<requirements xsi:type="am:{kind}" name="r" {subject}<limit metric="{metric}" {more}>'
            f'<limitValue value="{value}" unit="us"/></limit></requirements>')


class Verdicts(Case):
    def verdicts(self, *arguments, status=(0, 1), trace=JOBS):
        return json.loads(self.btftop("check", "--format=json", self.write(trace), *arguments, status=status).stdout)["requirements"]

    def assert_verdicts(self, cases):
        for rule, expected in cases.items():
            (verdict,) = self.verdicts("--require", rule, status=0 if expected[0] == "met" else 1)
            self.assertEqual(tuple(verdict[key] for key in ("status", "limit", "worst", "violations")), expected, rule)


class Typed(Verdicts):
    def test_every_sample_is_judged_and_an_unfinished_job_by_its_age(self):
        self.assert_verdicts({
            "Brake job response <= 10us": ("met", 10, 10, 0), "Brake job response <= 4": ("violated", 4, 10, 3),
            "Brake job net <= 5us": ("met", 5, 5, 0), "Brake job net<=1us": ("violated", 1, 5, 2),
            "Brake job start_delay <= 3us": ("violated", 3, 10, 2), "Brake* start_to_start >= 11us": ("violated", 11, 10, 1),
            "Late* response <= 1us": ("violated", 1, 2, 1), "Late* response <= 5us": ("no-data", 5, None, 0),
            "Late* response >= 5us": ("no-data", 5, None, 0)})

    def test_a_percentage_that_is_just_met(self):
        trace = "0,C,0,T,A,0,activate\n0,C,0,T,A,0,start\n333,C,0,T,A,0,terminate\n1000,C,0,T,A,1,activate\n"
        for limit, status in (("33.3%", "met"), ("33.29%", "violated")):
            self.assertEqual(self.verdicts("--require", f"A load <= {limit}", trace=trace)[0]["status"], status)

    def test_a_mean_whose_sum_does_not_fit(self):
        trace = "#timescale ps\n0,A,0,SIG,S,0,write,1\n" + f"{4 * 10 ** 18},A,0,SIG,S,0,read,1\n" * 3
        for limit, status in (("4000000s", "met"), ("3999999s", "violated")):
            self.assertEqual(self.verdicts("--require", f"S age mean <= {limit}", trace=trace)[0]["status"], status)

    def test_a_task_and_a_runnable_of_one_name_do_not_regress_against_each_other(self):
        path = self.trace("0,C,0,T,A,0,activate\n0,C,0,T,A,0,start\n10,A,0,R,A,0,start\n20,A,0,R,A,0,terminate\n100,C,0,T,A,0,terminate\n")
        report = json.loads(self.btftop("diff", path, path, "--format=json", "--require=A net <= 50", "--fail-above=10").stdout)
        self.assertEqual((report["regressions"], report["requirements"]), (0, []))

    def test_a_limit_between_two_ticks(self):
        self.assert_verdicts({"Brake job net <= 4.9us": ("violated", 4, 5, 1), "Brake job net >= 1.1us": ("violated", 2, 1, 1),
                              "Brake job net mean <= 2.7us": ("met", 2, 3, 0), "Brake job net mean <= 2.6us": ("violated", 2, 3, 1)})

    def test_statistics_and_single_figures(self):
        self.assert_verdicts({"Brake job net p50 <= 2us": ("met", 2, 2, 0), "Brake job net count >= 4": ("violated", 4, 3, 1),
                              "Core load <= 20%": ("met", 0.2, 0.2, 0), "Core load <= 0.19": ("violated", 0.19, 0.2, 1),
                              "Brake job preemptions <= 0": ("met", 0, 0, 0), "Core os_overhead <= 1us": ("no-data", 1, None, 0)})

    def test_a_deadline_is_a_requirement(self):
        keys = ("rule", "entity", "metric", "limit", "worst", "violations", "status")
        plain, required = (self.verdicts(*flag)[0] for flag in (["--deadline", "Brake job=4us"], ["--require", "Brake job response <= 4us"]))
        self.assertEqual([plain[key] for key in keys], [required[key] for key in keys])
        self.assertEqual([each["limit"] for each in self.verdicts("--deadline=Brake*=1", "--deadline=*job=20", status=0)], [20])
        self.assertEqual(len(self.findings(self.write(JOBS), "--require=*job response <= 4", "--deadline=*job=20")), 3)

    def test_each_violation_is_a_finding_at_its_line(self):
        self.assertEqual(self.findings(self.write(JOBS), "--require", "Brake job net <= 1us"), [("requirement", 2), ("requirement", 5)])

    def test_a_file(self):
        rules = self.write("# gates\nchain c#1 = Brake job > Brake job  # twice\n\nc#1 reaction <= 14us\n", "rules")
        self.assertEqual([(each["entity"], each["worst"], each["violations"]) for each in self.verdicts("--requirements", rules)], [("c#1", 16, 2)])

    def test_mistakes_name_the_line_and_what_is_accepted(self):
        path = self.write(JOBS)
        for rule, cause in {"Core load 80%": "expected GLOB METRIC", "Core laod <= 1%": "did you mean 'load'", "Core load <= 80": "80% or 0.8",
                            "* net p95 <= 1": "expected count, min", "* net <= fast": "ps, ns, us", "* net <= -1": "bad limit",
                            "net <= 1": "a name or a glob", "Core load max <= 1": "single figure", "Cor load <= 1": "did you mean 'Core'",
                            "Brake job hold <= 1": "has no hold", "chain Brake job > Nobody": "no 'Nobody'"}.items():
            self.assert_refused(["check", path, "--requirements", self.write(f"Core load <= 1\n{rule}\n", "rules")], "rules:2: ", cause)
        self.assert_refused(["check", path, "--requirements", self.write("# none\n", "rules")], "no rule in it")
        self.assert_refused(["stats", path, "--format=junit"], "text, csv or json")

    def test_junit(self):
        result = self.btftop("check", "--format=junit", self.write(JOBS), "--require=* net <= 4", "--require=Core load <= 50%", status=1)
        suite = xml.fromstring(result.stdout).find("testsuite")
        self.assertEqual([suite.get(key) for key in ("tests", "failures", "errors")], ["3", "1", "1"])
        self.assertEqual({case.get("name"): case[0].tag for case in suite},
                         {"Brake job net <= 4": "failure", "Late<&> net <= 4": "error", "Core load <= 50%": "system-out"})

    def test_junit_fails_whenever_check_does(self):
        result = self.btftop("check", "--format=junit", self.write(JOBS + "41,Core,0,T\n42,S,0,STI,End,1,trigger\n"), "--require=Core load <= 1", status=1)
        self.assertIn("bad-line", xml.fromstring(result.stdout).find("testsuite/testcase/failure").text)

    def test_the_viewer(self):
        path = self.write(JOBS)
        rules = ["--require=Core load <= 90%", "--require=*job net <= 1us", "--require=*job gross <= 6us"]
        table = self.render(path, ":require\r", *rules)
        self.assertRegex(table, r"(?s)net <= 1us +violated.*-400.0%.*gross <= 6us +met.*16.7%.*load <= 90% +met.*77.8%")
        self.assert_shows(self.render(path, ":require\r\r", *rules), "Brake job #1: net 5 µs")
        self.assert_shows(self.render(path, "ee", *rules), "Brake job #1 violates net <= 1us: it is 5 µs", "Finding 2 of 2")
        self.assert_shows(self.render(path, ":require *job net <= 1us\r"), "is violated 2 times", "2 errors")
        self.assert_shows(self.render(path, ":require Nobody net <= 1\r"), "matches nothing")

    def test_the_viewers_rules_make_a_file_that_check_reads(self):
        self.render(self.write(JOBS), ":chain Brake job > Brake job\r:require * reaction <= 14\r:deadline *=1\r:deadline Late*=\r:save-rules out\r")
        self.assertEqual([(each["entity"], each["metric"]) for each in self.verdicts("--requirements=out")],
                         [("Brake job > Brake job", "reaction"), ("Brake job", "response")])


@needs_expat
class Models(Verdicts):
    def from_model(self, *bodies):
        return self.verdicts(*(f"--model={self.write(model(body), f'{i}.amxmi')}" for i, body in enumerate(bodies)))

    def test_requirements(self):
        verdicts = self.from_model("<constraintsModel>" + "".join([
            requirement("ResponseTime", 4), requirement("NetExecutionTime", 2, 'limitType="LowerLimit"'),
            requirement("StartToStart", 13, subject='><process href="amlt:/#Brake+job?type=Task"/>'),
            requirement("MemoryAccessTime", 1), requirement("ResponseTime", 1, subject='process="Brake*?type=Task">'),
            requirement("EndToEnd", 1, subject='processChain="c?type=ProcessChain">', kind="ProcessChainRequirement")]) + "</constraintsModel>")
        # The last start is at 24, and the trace ends at 40.
        self.assertEqual([(each["entity"], each["metric"], each["status"], each["violations"]) for each in verdicts], [
            ("Brake job", "response", "violated", 3), ("Brake job", "net", "violated", 1), ("Brake job", "start_to_start", "violated", 1),
            ("Brake job", "MemoryAccessTime", "no-data", 0), ("Brake*", "response", "no-data", 0), ("c", "EndToEnd", "no-data", 0)])

    def test_every_metric_that_a_trace_can_tell(self):
        # The first job runs for 12 us, polls for 2, is parked for 3, waits for 5 and is ready for 7. The second runs for 4.
        events = [(0, "S", 0, "activate"), (1, "C0", 0, "start"), (4, "C0", 0, "poll"), (5, "C0", 0, "park"), (8, "C0", 0, "poll_parking"),
                  (9, "C0", 0, "run"), (10, "C0", 0, "wait"), (15, "C0", 0, "release"), (16, "C0", 0, "resume"), (20, "C0", 0, "preempt"),
                  (21, "S", 1, "mtalimitexceeded"), (26, "C1", 0, "resume"), (30, "C1", 0, "terminate"),
                  (90, "S", 1, "activate"), (96, "C0", 1, "start"), (100, "C0", 1, "terminate")]
        trace = "#timescale us\n" + "".join(f"{time},{source},0,T,Brake job,{job},{verb}\n" for time, source, job, verb in events)
        times = {"ResponseTime": 30, "CoreExecutionTime": 14, "RunningTime": 12, "PollingTime": 2, "ParkingTime": 3, "WaitingTime": 5,
                 "ReadyTime": 7, "EndToEnd": 70, "Lateness": -10}
        others = {"Activations": 2, "Preemptions": 2, "FullMigrations": 1, "BoundedMigrations": 1, "MtaLimitExceeding": 1, "CPULoad": 0.18,
                  "CPURunning": 0.16, "CPUPolling": 0.02, "CPUParking": 0.03, "CPUWaiting": 0.05, "CPUReady": 0.07,
                  "NormalizedResponseTime": 0.75, "NormalizedLateness": -0.25}
        plain = '<requirements xsi:type="am:ProcessRequirement" process="Brake+job?type=Task"><limit {}/></requirements>'.format
        body = "".join([*(requirement(metric, 40) for metric in times), *(plain(f'metric="{metric}" limitValue="16"') for metric in others),
                        requirement("Lateness", -20, 'limitType="LowerLimit"'), plain('metric="Preemptions"'),
                        plain('metric="CPULoad" limitValue="1.0E2" hardwareContext="C0?type=ProcessingUnit"'), plain('metric="CacheHit"')])
        verdicts = self.verdicts("--model", self.write(model(f"<constraintsModel>{body}</constraintsModel>"), "m"), trace=trace)
        self.assertEqual([each["worst"] for each in verdicts], [*times.values(), *others.values(), -30, 2, None, None])
        self.assertEqual([each["rule"].removeprefix("Brake job ") for each in verdicts if each["status"] == "violated"], [
            "finish_to_finish <= 40us", "load <= 16%", "NormalizedResponseTime <= 16%", "lateness >= -20us", "preemptions <= 0"])
        self.assertIn("needs a deadline", self.from_model(f"<constraintsModel>{requirement('Lateness', 0)}</constraintsModel>")[0]["note"])

    def test_names_in_namespaces(self):
        def judged(traced, declared=""):
            trace = f"#timescale us\n0,C,0,T,A,0,start\n1,A,0,R,{traced},0,start\n4,A,0,R,{traced},0,terminate\n"
            limit = requirement("NetExecutionTime", 9, subject='runnable="Car/Brake/Run%2F2?type=Runnable">', kind="RunnableRequirement")
            path = self.write(model(f"<swModel>{declared}</swModel><constraintsModel>{limit}</constraintsModel>"), "m")
            return self.verdicts("--model", path, trace=trace)[0]["worst"]
        own, other = (f'<runnables name="Run/2" namespace="Car/{space}?type=Namespace"/>' for space in ("Brake", "Door"))
        self.assertEqual([judged(name, own) for name in ("Run/2", "Car.Brake.Run/2", "Car::Brake::Run/2", "Car/Brake/Run/2", "2")], [3, 3, 3, 3, None])
        self.assertEqual([judged(name, own + other) for name in ("Run/2", "Car.Brake.Run/2", "Car.Door.Run/2")], [None, 3, None])

    def test_chains_across_files(self):
        events = "<eventModel>" + "".join(f'<events name="{name}" entity="{name}?type=Runnable"/>'
                                          for name in ("SampleSensors", "TorqueModel", "IgnitionAngle")) + "</eventModel>"
        ends = 'stimulus="SampleSensors?type=RunnableEvent" response="IgnitionAngle?type=RunnableEvent"'
        chains = f"""<constraintsModel>
            <eventChains name="half"><stimulus href="amlt:/#SampleSensors?type=RunnableEvent"/><response href="amlt:/#TorqueModel?type=RunnableEvent"/></eventChains>
            <eventChains name="old" {ends}><segments eventChain="half?type=EventChain"/></eventChains>
            <eventChains name="new" {ends}><items><eventChain href="amlt:/#half?type=EventChain"/></items></eventChains>
            <eventChains name="wide" {ends} itemType="parallel"/>
            <eventChains name="round" {ends}><items eventChain="round?type=EventChain"/></eventChains>
            <timingConstraints xsi:type="am:EventChainLatencyConstraint" scope="new?type=EventChain" type="Reaction">
              <minimum unit="ms"/><maximum value="1" unit="s"/></timingConstraints>
            <timingConstraints xsi:type="am:EventChainLatencyConstraint" scope="wide?type=EventChain" type="Age">
              <maximum value="1" unit="s"/></timingConstraints></constraintsModel>"""
        stats = self.stats(ENGINE, "--model", self.write(model(chains), "a"), "--model", self.write(model(events, "0.9.5"), "b"))
        half, old, new, wide, round_ = stats["chains"]
        self.assertEqual([half["members"], old["members"], new["members"]],
                         [["SampleSensors", "TorqueModel"]] + 2 * [["SampleSensors", "TorqueModel", "IgnitionAngle"]])
        self.assert_shows(wide["note"] + round_["note"], "parallel", "circle")
        self.assertEqual([(each["limit"], each["status"]) for each in stats["requirements"]], [(0, "met"), (10**9, "met"), (10**9, "no-data")])

    def test_priorities(self):
        for parameters in ('<schedulingParameters priority="7"/>',
                           '<schedulingParameters key="priority?type=D"><value value="7"/></schedulingParameters>'
                           '<schedulingParameters key="taskGroup?type=D"><value value="1"/></schedulingParameters>',
                           '<schedulingParameters><key href="amlt:/#priority?type=D"/><value value="7"/></schedulingParameters>'):
            path = self.write(model(f'<mappingModel><taskAllocation task="Task_1ms?type=Task">{parameters}</taskAllocation></mappingModel>'), "m")
            self.assert_shows(self.render(ENGINE, ":row Task_1ms\r", "--model", path), "priority 7 in the model")

    def test_priorities_tell_an_inversion_from_a_plain_wait(self):
        path = self.trace("""
            0,Core_0,0,T,Low,0,start
            1,Low,0,SEM,Lock,0,assigned
            2,Core_1,0,T,High,0,start
            3,High,0,SEM,Lock,0,requestsemaphore
            3,High,0,SEM,Lock,0,waiting
            3,Core_1,0,T,High,0,wait
            4,Core_0,0,T,Low,0,preempt
            4,Core_0,0,T,Other,0,start
            90,Core_0,0,T,Other,0,terminate
            90,Core_0,0,T,Low,0,resume
            91,Low,0,SEM,Lock,0,released
            91,High,0,SEM,Lock,0,assigned
            91,Core_1,0,T,High,0,release
            91,Core_1,0,T,High,0,resume
            92,High,0,SEM,Lock,0,released
            93,Core_1,0,T,High,0,terminate
            93,Core_0,0,T,Low,0,terminate
        """)
        for other, expected in ((2, ["inversion"]), (9, [])):
            mapping = "".join(f'<taskAllocation task="{name}?type=Task"><schedulingParameters priority="{priority}"/></taskAllocation>'
                              for name, priority in (("Low", 1), ("High", 5), ("Other", other)))
            found = self.diagnoses(path, "--model", self.write(model(f"<mappingModel>{mapping}</mappingModel>"), "m"))
            self.assertEqual([each["code"] for each in found if each["code"] == "inversion"], expected)

    def test_bad_models_are_refused(self):
        secret = self.write("hidden", "secret")
        for text, cause in {"": "m:1: no element", model("<a>\n<b></a>"): "m:4: mismatched tag", "<html/>": "no AMALTHEA model",
                            model("", "4.0.0"): "expected 0.9 to 3.x", model("<a>" * 100000): "nested more than",
                            model(f'<a b="{"x" * 5_000_000}"/>'): "longer than 4 MiB", model("&x;"): "undefined entity",
                            f'<!DOCTYPE a [<!ENTITY x SYSTEM "file://{secret}">]><a>&x;</a>': "DOCTYPE"}.items():
            self.assert_refused(["check", ENGINE, "--model", self.write(text, "m")], cause)
        with open(self.folder / "huge", "wb") as file:
            file.truncate(1 << 30)
        self.assert_refused(["check", ENGINE, "--model", "huge"], "larger than 256 MiB")
        self.assert_refused(["check", ENGINE, "--model", "absent"], "absent: No such file")

    def test_utf_16_under_the_old_declaration(self):
        with open(ENGINE_MODEL, encoding="utf-8") as file:
            path = self.write(file.read().encode("utf-16"), "m")
        self.assertEqual(self.stats(ENGINE, "--model", path), self.stats(ENGINE, "--model", ENGINE_MODEL))

    def test_the_sample(self):
        screen = self.render(ENGINE, "jW", "--model", ENGINE_MODEL)
        self.assert_shows(screen, "ignition: reaction", "limit 7 ms", "waiting for TorqueModel")
