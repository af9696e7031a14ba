"""The public traces in $BTFTOP_TRACES, against figures that another implementation worked out."""
import json
import os
from pathlib import Path

from support import Case, by_name, needs_expat, needs_real_traces, real_traces, row_of

TRACES = Path(os.environ.get("BTFTOP_TRACES", "")).resolve()
SIMULATOR = TRACES / "ta-simulator.btf"


@needs_real_traces
class RealTraces(Case):
    def assert_includes(self, actual, expected, where):
        if isinstance(expected, list):
            self.assertEqual(sorted(by_name(actual)), sorted(by_name(expected)), where)
            actual, expected = by_name(actual), by_name(expected)
        if not isinstance(expected, dict):
            self.assertEqual(actual, expected, where)
            return
        for key, value in expected.items():
            self.assert_includes(actual.get(key, 0 if where.endswith(("state_time", "switch_outs")) else None), value, f"{where}/{key}")

    def test_figures(self):
        expectations = sorted(TRACES.glob("expected/*.json"))
        self.assertTrue(expectations)
        for expected in expectations:
            (trace,) = real_traces(expected.stem)
            self.assert_includes(self.stats(trace), json.loads(expected.read_text()), trace.name)

    def test_only_the_generated_trace_has_a_fault(self):
        for name in ("ta-simulator.btf", "freertos-2cores.btf", "freertos-8cores.btf.gz"):
            self.assertEqual(self.btftop("check", TRACES / name).stdout, "")
        report = self.btftop("check", TRACES / "freertos-128cores.btf.gz", status=1).stdout
        self.assertRegex(report, r"\A[^\n]*:1757: warning: .* 79 lines.*\[time-order\]\n\Z")

    def test_lost_activations_in_the_old_spelling(self):
        report = json.loads(self.btftop("check", "--format=json", TRACES / "democar.btf.gz", status=1).stdout)
        self.assertEqual(report["counts"], {"lost-activation": 167})

    def test_real_freertos_states(self):
        path = TRACES / "freertos-2cores.btf"
        stats = self.stats(path)
        reasons = {reason: sum(task["switch_outs"][reason] for task in stats["processes"]) for reason in stats["processes"][0]["switch_outs"]}
        preempted = reasons.pop("preempted")
        # The lines give these counts. Which of the 1,418 were blocks is inferred, and 88 certainly were.
        self.assertEqual({**reasons, "blocked": reasons["blocked"] + preempted}, {"same_task": 1112, "blocked": 1418, "deleted": 54, "suspended": 3})
        self.assertGreaterEqual(reasons["blocked"], 88)
        for pair in stats["preemption_pairs"]:
            self.assertNotEqual(pair["victim"], pair["preemptor"])
            self.assertNotIn("IDLE", pair["preemptor"])
        self.assert_shows(self.render(path, "GP"), f"Preemption {preempted:,} of {preempted:,}")
        self.assert_shows(self.render(path, ":row Low[92]<Enter>:1150000<Enter>", size="160x45"), "priority 4 (boosted from 2)", "lent by High[94]")
        self.assert_shows(self.render(path, ":row PF[84]<Enter>G"), "PF[84] has been deleted", "gone since 1,143,133 µs")

    def test_preemptions_forward_and_back(self):
        stops = [("TASK_10MS_DL2 #0 preempted by TASK_1MS #0 on Core_1", "250,100", 76, "629,400"),
                 ("TASK_20MS #0 preempted by TASK_InputProcessing #1 on Core_1", "2,150,100", 221, "3,102,625"),
                 ("TASK_InputProcessing #1 preempted by TASK_1MS #2 on Core_1", "2,250,100", 237, "2,713,525"),
                 ("TASK_50MS #0 preempted by TASK_CalcEngineSpeed #1 on Core_2", "3,102,675", 317, "3,228,050")]
        for number, (sentence, time, line, resumes) in enumerate(stops, 1):
            for keys in ("p" * number, "p" * 473 + "P" * (473 - number)):
                self.assert_shows(self.render(SIMULATOR, keys, size="80x24"), sentence, f"at {time} ns", f"line {line}",
                                  f"resumes at {resumes} ns", f"Preemption {number} of 473")
        self.assert_shows(self.render(SIMULATOR, "p" * 474), "No later preemption")

    def test_schedule_points(self):
        pairs = self.stats(SIMULATOR)["preemption_pairs"]
        self.assertEqual(sum(pair["count"] for pair in pairs if pair["victim"] == pair["preemptor"]), 18)

    def test_the_worst_job(self):
        job = self.processes(SIMULATOR)["TASK_20MS"]["worst_job"]
        self.assertEqual((job["instance"], job["from"], job["to"]), (17, 340005000, 345914700))
        self.assertEqual([(part["cause"], part["name"], part["time"]) for part in job["parts"]],
                         [("process", "TASK_1MS", 3390700), ("process", "TASK_InputProcessing", 1453425),
                          ("process", "TASK_10MS_DL2", 610775), ("itself", "TASK_20MS", 453950), ("empty_core", "Core_1", 850)])

    def test_polling_names_the_holder(self):
        screen = self.render(SIMULATOR, ":line 1037<Enter>", size="200x50")
        self.assert_shows(screen, "TASK_InputProcessing #5 starts polling")
        self.assertRegex(screen, r"polling SEM_DataElement1, held by TASK_WritingActuator +224.9 µs")

    def test_known_diagnoses(self):
        def found(name, code):
            return {each["entity"]: each for each in self.diagnoses(TRACES / name) if each["code"] == code}
        self.assertEqual({name: each["count"] for name, each in found("ta-simulator.btf", "overrun").items()}, {"TASK_InputProcessing": 10, "TASK_1MS": 5})
        (overload,) = found("ta-simulator.btf", "overload").values()
        self.assertTrue(overload["entity"] == "Core_1" and overload["from"] < 1e6 and 44e6 <= overload["to"] < 47e6, overload)
        (inversion,) = self.diagnoses(TRACES / "freertos-2cores.btf")
        self.assertEqual([inversion[key] for key in ("entity", "others", "count", "from", "to", "line")],
                         ["High[94]", ["Low[92]", "mutex 0x8001a470"], 3, 1148353, 1157032, 7295])
        self.assertEqual(list(found("democar.btf.gz", "overload")), ["Core_1"])
        for trace in real_traces():
            self.assertLessEqual(len(self.diagnoses(trace)), 5, trace.name)

    def test_known_periods_boosts_and_ticks(self):
        tasks = self.processes(SIMULATOR)
        self.assertEqual((tasks["TASK_5MS"]["period"], tasks["TASK_CalcEngineSpeed"].get("period")), (2000000, None))
        self.assertEqual(sorted(task["period"] for task in self.processes(TRACES / "democar.btf.gz").values()), [5000000, 10000000, 20000000])
        path = TRACES / "freertos-8cores.btf.gz"
        low = self.processes(path, "--from=3085000", "--to=3310000")["Low[266]"]
        self.assertEqual((low["boosts"], low["boost_time"]), (3, 102404))
        gaps = self.stats(path)["ticks"][0]["tick_gap"]
        self.assertEqual((round(gaps["mean"]), round(gaps["max"], -2)), (945, 3300))

    def test_five_keys_answer_the_usual_questions(self):
        for trace, keys, texts in (
            # Which task is most at risk, and why?
            (SIMULATOR, ["W"], ("TASK_InputProcessing #205", "period 2 ms", "│ TASK_1MS")),
            # Who preempts a task most, and when?
            (SIMULATOR, ["W", "3", "<S-Tab>", "<Enter>"], ("TASK_InputProcessing by TASK_1MS: 1 of 201", "at 2,250,100 ns")),
            (SIMULATOR, ["3", "j", "j", "<S-Tab>", "<Enter>"], ("TASK_5MS by TASK_", "preempted by")),
            # Which core is overloaded, and when?
            (SIMULATOR, ["!", "!", "!"], ("overload: Core_1", "from 0 ns")),
            (TRACES / "democar.btf.gz", ["j", "W"], ("Core_1 is 100.0% busy",)),
            # Who held the lock?
            (TRACES / "freertos-2cores.btf", ["!", "c"], ("Low[92] is",)),
            (SIMULATOR, ["~", "c"], ("TASK_InputProcessing #15 is running",)),
            # Does a task's time drift?
            (SIMULATOR, ["W", "0", "z", "z"], ("net", "trend ")),
            (SIMULATOR, ["3", "v", "v", "v"], ("net in the whole trace", "trend ")),
        ):
            self.assertLessEqual(len(keys), 5)
            self.assert_shows(self.render(trace, "".join(keys), size="80x24"), *texts)

    def test_a_search_lands_with_the_whole_inversion(self):
        screen = self.render(TRACES / "freertos-2cores.btf", "/inherit<Enter>", size="80x24")
        for name in ("Core_0", "High[94]", "Low[92]", "0x8001a470"):
            self.assertTrue(row_of(screen, name).strip(), name)


@needs_real_traces
class RealChains(Case):
    DEMOCAR = TRACES / "democar.btf.gz"

    def model(self, name):
        path = TRACES.parent / "models" / name
        if not path.exists():
            self.skipTest(f"there is no models/{name} beside the real traces")
        return path

    def test_the_pedal_chain_is_found_from_its_ends(self):
        (chain,) = self.stats(self.DEMOCAR, "--chain", "APedSensor > ... > ThrottleActuator")["chains"]
        self.assertEqual(chain["members"], ["APedSensor", "APedVoter", "ThrottleController", "ThrottleActuator"])
        self.assertEqual([(chain[key]["count"], chain[key]["max"]) for key in ("reaction", "age", "end_to_end")],
                         [(61, 17372269), (53, 21759278), (60, 48875329)])

    @needs_expat
    def test_the_deadlines_of_its_model(self):
        report = json.loads(self.btftop("check", "--format=json", self.DEMOCAR, "--model", self.model("democar.amxmi"), status=1).stdout)
        self.assertEqual(sum(each["violations"] for each in report["requirements"]), 181)
        self.assertEqual(sum("unfinished" in each["message"] for each in report["findings"]), 25)

    @needs_expat
    def test_every_chain_of_another_model_is_read(self):
        chains = self.stats(self.DEMOCAR, "--model", self.model("toro.amxmi"))["chains"]
        self.assertEqual([" ".join(chain["members"]) for chain in chains],
                         ["BET_T1 BET_T5 BET_T2", "BET_T6 BET_T2", "LET_T7 LET_T8 LET_T9", "BET_T10 BET_T11 LET_T12 LET_T13"])
