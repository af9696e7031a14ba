"""Usage, and what is handed on: CSV, exports and comparisons."""
import csv
import io
import json
import os
import resource
import shlex
import subprocess
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

from support import BTFTOP, ENGINE, ENGINE_MODEL, FREERTOS, LANDER, Case, needs_expat

ODD_NAMES = '0,C,0,T,"=1+2,""<b>&",0,start\n10,C,0,T,"=1+2,""<b>&",0,terminate\n'


class Usage(Case):
    def test_bad_usage(self):
        cases = {(): "usage", ("--wat", ENGINE): "unknown option", ("stats", ENGINE, "--from"): "needs a value", ("diff", ENGINE): "OLD NEW",
                 ("stats", ENGINE, "--to=soon"): "ps, ns, us, ms or s", ("stats", ENGINE, "--from=2ms", "--to=1000"): "is after",
                 ("stats", ENGINE, "--from=9s"): "outside the trace", ("info", ENGINE, "--format=csv"): "text or json",
                 ("render", ENGINE, "--size=0x9"): "COLSxROWS", ("render", ENGINE, "--keys=<Dwon>"): "<Down>", ("export", ENGINE): "--format",
                 ("info", ENGINE, "--keys=p"): "does not apply", ("info", ENGINE, "--max-memory=lots"): "500M", ("stat", ENGINE): "no command 'stat'"}
        for arguments, cause in cases.items():
            self.assert_refused(arguments, cause)

    def test_version_and_one_screen_without_a_terminal(self):
        self.assertRegex(self.btftop("--version").stdout, r"^btftop \d+\.\d+\.\d+\n$")
        self.assertEqual(self.btftop(ENGINE).stdout, self.render(ENGINE))
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_range_clips_states_and_keeps_whole_jobs(self):
        path = self.trace("".join(f"{i}00,S,0,T,A,{i},activate\n{i}10,C,0,T,A,{i},start\n{i}50,C,0,T,A,{i},terminate\n" for i in (1, 2, 3)))
        stats = self.stats(path, "--from", "105", "--to", "0.32us")
        self.assertEqual((stats["events"], stats["from"], stats["to"], stats["cores"][0]["busy"]), (7, 105, 320, 90))
        self.assertEqual((stats["processes"][0]["jobs"], stats["processes"][0]["state_time"]), (1, {"active": 25, "running": 90}))

    def test_csv_has_no_formulas_and_no_false_zeros(self):
        core, task = csv.DictReader(io.StringIO(self.btftop("stats", "--format=csv", self.trace(ODD_NAMES)).stdout))
        self.assertEqual((core["kind"], core["busy"], core["os_overhead"]), ("core", "10", ""))
        self.assertEqual((task["name"], task["gross_max"], task["response_max"]), ("'=1+2,\"<b>&", "10", ""))


class Export(Case):
    def perfetto(self, path, *arguments):
        events = json.loads(self.btftop("export", "--format=perfetto", path, *arguments).stdout, parse_float=Decimal)["traceEvents"]
        names = {(event["pid"], event["tid"]): event["args"]["name"] for event in events if event["name"] == "thread_name"}
        return [(names.get((event["pid"], event["tid"])), event) for event in events if event["ph"] != "M"]

    def test_perfetto_keeps_nanoseconds_and_nests(self):
        events = self.perfetto(ENGINE, "--from=10ms", "--to=50000001")
        for core in self.stats(ENGINE, "--from=10ms", "--to=50000001")["cores"]:
            self.assertEqual(sum(event["dur"] for track, event in events if track == core["name"]) * 1000, core["busy"])
        for name in {track for track, _ in events} - {None}:
            ends = []
            for start, negated in sorted((event["ts"], -event["dur"]) for track, event in events if track == name):
                ends = [end for end in ends if end > start] + [start - negated]
                self.assertEqual(ends, sorted(ends, reverse=True), name)
        self.assertIn(("Task_Injection", "ReadFuelMap"), {(track, event["name"]) for track, event in events})
        self.assertLessEqual({("C", "signal"), ("i", "error"), ("i", "tag")}, {(event["ph"], event["cat"]) for _, event in events})

    def test_names_stay_text(self):
        path = self.trace(ODD_NAMES)
        self.assertIn('=1+2,"<b>&', {event["name"] for _, event in self.perfetto(path)})
        self.assertIn('=1+2,"<b>&', list(ElementTree.fromstring(self.btftop("export", "--format=svg", path).stdout).itertext()))
        self.btftop("export", path, "-o", "copy.btf")
        self.assertEqual(list(self.processes("copy.btf")), ['=1+2,"<b>&'])

    def test_a_picture_does_not_grow_with_the_trace(self):
        def size(jobs):
            lines = "".join(f"{i}0,C,0,T,A,0,start\n{i}{1 + i * i % 7},C,0,T,A,0,terminate\n" for i in range(1, jobs))
            return len(self.btftop("export", "--format=svg", self.trace(lines)).stdout)
        self.assertLessEqual(size(100000), size(1000))

    def test_a_range_as_btf_has_the_same_figures(self):
        for path in ENGINE, FREERTOS:
            span = ("--from", "13.37ms", "--to", "21.5ms")
            self.btftop("export", path, *span, "-o", "part.btf")
            whole, part = self.stats(path, *span), self.stats("part.btf")
            for key, figure in (("cores", "load"), ("processes", "state_time"), ("runnables", "state_time")):
                self.assertEqual(*({each["name"]: each[figure] for each in stats[key] if each[figure]} for stats in (whole, part)))

    def test_a_cut_invents_no_job_hold_or_slice(self):
        def figures(stats):
            keys = ("response", "gross", "net", "start_to_start", "slice", "off_core", "hold", "wait", "duration", "jobs", "unfinished", "preemptions",
                    "migrations", "causes")
            # What is inferred depends on what came before the cut, and after it.
            keys = ("slice", "off_core", "hold", "duration", "migrations") if stats["dialect"] == "freertos" else keys
            return {(each["name"], key): each[key] for table in ("processes", "runnables", "semaphores", "intervals")
                    for each in stats[table] for key in keys if each.get(key)}
        for path, start, end in (ENGINE, 12_500_000, 14_000_000), (ENGINE, 0, 22_800_000), (LANDER, 98_549_053, 110_000_000), (FREERTOS, 27_663, 60_000), (ENGINE, 39_431_866, 59_222_163):
            self.btftop("export", path, f"--from={start}", f"--to={end}", "-o", "part.btf")
            self.assertEqual(figures(self.stats("part.btf")), figures(self.stats(path, f"--from={start}", f"--to={end}")))
            self.assertEqual([code for code, _ in self.findings("part.btf") if code == "bad-transition"], [])
            self.btftop("export", "part.btf", "-o", "again.btf")
            self.assertEqual(figures(self.stats("again.btf")), figures(self.stats("part.btf")), "a cut of a cut")

    def test_a_window_invents_no_hold_either(self):
        path = self.trace("0,A,0,SEM,Lock,0,assigned\n90,A,0,SEM,Lock,0,released\n100,A,0,SEM,Lock,0,assigned\n150,A,0,SEM,Lock,0,released\n")
        self.btftop("check", path, "--from=80", "--require=Lock hold >= 50")

    def test_a_cuts_lines(self):
        path = self.write("#ringOverflow true\n" + Path(ENGINE).read_text())
        lines = self.btftop("export", "--format=btf", path, "--from=12.5ms", "--to=14ms").stdout.splitlines()
        self.assertIn("#ringOverflow true", lines)
        start = lines.index("12500000,SIM,-1,SYS,SYSTEM,0,start")
        self.assertEqual({index < start for index, line in enumerate(lines) if "_INIT" in line}, {True})
        self.assertEqual({bool(line.split(",")[1]) for line in lines if ",activate" in line}, {True})

    def test_perfetto_rounds_both_ends_of_a_slice(self):
        lines = "".join(f"{i * 1600 + 500},C,0,T,A,{i},start\n{i * 1600 + 2100},C,0,T,A,{i},terminate\n" for i in range(20))
        slices = [event for track, event in self.perfetto(self.write("#timescale ps\n" + lines)) if track == "C"]
        self.assertEqual([event["ts"] + event["dur"] for event in slices[:-1]], [event["ts"] for event in slices[1:]])
        self.assertEqual([event["ts"] * 1000 for event in slices[:3]], [1, 2, 4])

    def test_perfetto_nests_a_runnable_in_its_own_job(self):
        queued = "0,C,0,T,A,0,start\n1,S,0,T,A,1,activate\n2,C,0,T,A,0,terminate\n3,S,0,T,A,2,activate\n"
        for before in queued, "0,Other,0,T,A,0,start\n":
            events = self.perfetto(self.trace(before + "4,C,0,T,A,1,start\n4,A,1,R,Work,7,start\n8,A,1,R,Work,7,terminate\n9,C,0,T,A,1,terminate\n"))
            tracks = {(event["name"], event["args"]["instance"]): track for track, event in events if event["ph"] == "X"}
            self.assertEqual((tracks["Work", 7], tracks["running", 1]), ("A (2)", "A (2)"))

    def test_the_picture_is_the_screen(self):
        self.render(LANDER, "!:export late.svg<Enter>")
        written = (self.folder / "late.svg").read_text()
        self.assertEqual(written, self.btftop("export", "--format=svg", "--keys=!", "--size=120x40", LANDER).stdout)
        words = [element.text for element in ElementTree.fromstring(written).iter("{http://www.w3.org/2000/svg}text")]
        for text in "[", "]", "Task_Radio", "inversion:", "5.752 ms":
            self.assertTrue(any(text in word for word in words), text)

    def test_the_page(self):
        page = self.btftop("export", "--format=html", "--require=Task_Radio net <= 1ms", "--chain=ReadGyros > FireThrusters", LANDER).stdout
        self.assert_shows(page, "Task_Attitude waited 5.752 ms for BusMutex", "where the time went", "violated", "The worst path of", "Core_1")
        self.assertEqual(page.count("<svg"), 2 + len(self.diagnoses(LANDER)))
        self.assertNotRegex(page, "<script|href=|src=|url\\(")
        odd = ElementTree.fromstring(self.btftop("export", "--format=html", self.trace(ODD_NAMES)).stdout)
        self.assertIn('=1+2,"<b>&', {cell.text for cell in odd.iter("td")})
        self.assertEqual(self.render(LANDER, "!c:export page.html<Enter><C-l>[").splitlines()[:-2], self.render(LANDER, "!c[").splitlines()[:-2])

    def test_the_copied_command_opens_the_same_place(self):
        for keys in "!>", "!c", "pp", ":row Task_Radio<Enter>WW", ":row Core_0<Enter>W", ":require Task_Radio net <lt>= 1ms<Enter>ee", ":chain ReadGyros > FireThrusters<Enter>WW":
            (self.folder / "note").unlink(missing_ok=True)
            screen = self.render(LANDER, keys + ":copy note<Enter>", "--deadline=Task_Camera=9s")
            command = shlex.split((self.folder / "note").read_text().splitlines()[-1])
            self.assertEqual(command[:2], ["btftop", "--deadline=Task_Camera=9s"])
            again = self.btftop("render", *command[1:]).stdout
            for part in slice(2, 4), slice(-11, -2):
                self.assertEqual(again.splitlines()[part], screen.splitlines()[part], keys)
        for words in "1 2", "0 0 9 2 99999999 0 0 0 %", "0 0 9 4 3 -1 0 0 %", "0 0 9 6 5 0 0 0 %", "0 0 9 77 0 0 0 0 %":
            self.assertRegex(self.render(LANDER, f":place {words}<Enter>"), "Bad place|not in this trace")

    def test_the_copied_command_names_a_file_of_deadlines_in_full(self):
        rules = self.write("Task_Camera=9s\n", "rules")
        self.render(LANDER, "p:copy note<Enter>", "--deadline", "@rules")
        self.assertIn(f"--deadline-file={Path(rules).resolve()}", shlex.split((self.folder / "note").read_text().splitlines()[-1]))

    def test_jobs(self):
        path = self.trace("0,S,0,T,=A,0,activate\n2,C,0,T,=A,0,start\n3,C,0,T,=A,0,preempt\n5,D,0,T,=A,0,resume\n9,D,0,T,=A,0,terminate\n"
                          "10,C,0,T,=A,1,start\n11,C,0,T,=A,1,terminate\n12,S,0,T,=A,2,activate\n13,C,0,T,=A,2,start\n14,S,0,T,=A,3,activate\n")
        self.assertEqual(self.btftop("export", "--format=jobs", path).stdout.splitlines(), [
            "name,instance,core,activated,started,ended,line,response,start_delay,gross,net,unit", "'=A,0,D,0,2,9,3,9,2,7,5,ns",
            "'=A,1,C,,10,11,8,,,1,1,ns", "'=A,2,C,12,13,,10,,1,,,ns", "'=A,3,,14,,,12,,,,,ns"])

    def test_a_log_is_appended_to_and_a_link_stays_one(self):
        log = Path(self.write("before\n", "log"))
        with log.open("a") as stream:
            subprocess.run([BTFTOP, "export", "--format=jobs", "-o", "/dev/stdout", ENGINE], stdout=stream, check=True)
        self.assertTrue(log.read_text().startswith("before\nname,"))
        os.symlink("later.csv", self.folder / "link.csv")
        self.btftop("export", ENGINE, "-o", "link.csv")
        self.assertTrue((self.folder / "link.csv").is_symlink() and (self.folder / "later.csv").read_text().startswith("name,"))

    def test_from_the_viewer(self):
        self.render(ENGINE, ":12ms<Enter><Space>:14ms<Enter><Space>:export part.btf<Enter>:export svg picture<Enter>:copy note.txt<Enter>")
        stats = self.stats("part.btf")
        self.assertEqual((stats["from"], stats["to"]), (12000000, 14000000))
        self.assertRegex((self.folder / "picture").read_text(), r"engine.btf: 11\.\d+ ms to 14\.\d+ ms")
        self.assertIn("at 14,000,000 ns", (self.folder / "note.txt").read_text())

    def test_a_failed_write_leaves_the_older_file(self):
        older = self.write("older", "out.json")
        self.assert_refused(["export", ENGINE, "-o", older], "out.json: File too large", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)))
        self.assertEqual((os.listdir(self.folder), Path(older).read_text()), (["out.json"], "older"))
        self.assert_refused(["export", ENGINE, "--format=svg", "-o", "/dev/full"], "No space left")

    def test_the_input_is_never_overwritten(self):
        path = self.trace(ODD_NAMES)
        os.symlink(path, self.folder / "link.btf")
        self.assert_refused(["export", path, "-o", "link.btf"], "the trace being read")
        self.assert_shows(self.render(path, ":export link.btf<Enter>"), "the trace being read")
        self.assertTrue(Path(path).read_text().endswith(ODD_NAMES))

    def test_a_closed_pipe_ends_quietly(self):
        with subprocess.Popen([BTFTOP, "export", "--format=perfetto", ENGINE], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stdout.close()
            self.assertEqual((process.stderr.read(), process.wait()), (b"", 0))


class Inputs(Case):
    def assert_kept(self, path, *arguments, role="in use"):
        """Tries each way of writing, by the file's name and through both kinds of link."""
        content = Path(path).read_bytes()
        os.symlink(path, self.folder / "soft")
        os.link(path, self.folder / "hard")
        for name in (os.path.relpath(path, self.folder), "soft", "hard"):
            for command in ("export btf", "export svg", "copy", "save-rules"):
                keys = f":require * load <lt>= 99%<Enter>:{command} {name}<Enter>y"
                self.assert_shows(self.btftop("render", *arguments, "--keys", keys).stderr, f"{name}: this is", role)
            if arguments[1].startswith("--"):
                self.assert_refused(["export", *arguments, "--format=svg", "-o", name], f"{name}: this is", role)
            self.assertEqual((self.folder / name).read_bytes(), content)
        os.remove(self.folder / "soft")
        os.remove(self.folder / "hard")

    def test_both_runs(self):
        runs = [self.trace(ODD_NAMES, name) for name in ("old.btf", "new.btf")]
        for path in runs:
            self.assert_kept(path, *runs, role="the trace being read")

    def test_rules(self):
        rules, deadlines = self.write("* load <= 100%\n", "rules"), self.write("Task*=1s\n", "deadlines")
        self.assert_kept(rules, LANDER, "--requirements", rules)
        self.assert_refused(["export", ENGINE, "--deadline-file", deadlines, "--format=jobs", "-o", deadlines], "in use")
        self.assert_refused(["export", ENGINE, "--deadline", "@" + deadlines, "--format=jobs", "-o", deadlines], "in use")

    @needs_expat
    def test_a_model(self):
        model = self.write(Path(ENGINE_MODEL).read_bytes(), "model")
        self.assert_kept(model, ENGINE, "--model", model)

    def test_the_configuration_and_its_theme(self):
        config = self.write("[options]\ntheme = mine\n", ".config/btftop/config.ini")
        theme = self.write("# mine\n", ".config/btftop/themes/mine.ini")
        for path in (config, theme):
            self.assert_kept(path, self.trace(ODD_NAMES), "--size=80x24")

    def test_a_device_is_no_input_to_protect(self):
        result = self.btftop("render", ENGINE, "--config", "/dev/null", "--keys", ":export btf /dev/null<Enter>")
        self.assert_shows(result.stdout, "Exported the window")

    def test_a_trace_that_is_read_through_its_index_or_standard_input(self):
        path = self.trace(ODD_NAMES)
        with open(path) as trace:
            result = subprocess.run([BTFTOP, "export", "-", "--format=btf", "-o", path], stdin=trace, capture_output=True, text=True)
        self.assert_shows(result.stderr, "the trace being read")
        self.btftop("index", path)
        self.assert_kept(path, path, "--size=80x24", role="the trace being read")


class Diff(Case):
    def runs(self):
        job = "{0},S,0,T,{name},{0},activate\n{0},C,0,T,{name},{0},start\n{1},C,0,T,{name},{0},terminate\n"
        old = "#timescale us\n" + job.format(0, 100, name="A") + job.format(500, 600, name="Gone") + "1000,S,0,SYS,S,0,stop\n"
        new = "#timescale ns\n" + job.format(0, 110000, name="A") + job.format(500000, 510000, name="Fresh") + "2000000,S,0,SYS,S,0,stop\n"
        return self.write(old, "old.btf"), self.write(new, "new.btf")

    def test_across_scales_and_lengths(self):
        report = json.loads(self.btftop("diff", "--format=json", *self.runs()).stdout)
        self.assertEqual(([each["name"] for each in report["added"]], [each["name"] for each in report["removed"]]), (["Fresh"], ["Gone"]))
        changes = [(each["name"], each["metric"], each["old"], each["new"], round(each["change_percent"])) for each in report["changes"]]
        self.assertEqual(changes[:2], [("C", "load", 0.2, 0.06, -70), ("A", "load", 0.1, 0.055, -45)])
        self.assertIn(("A", "response_max", 100000, 110000, 10), changes)
        rows = list(csv.DictReader(io.StringIO(self.btftop("diff", "--format=csv", *self.runs()).stdout)))
        self.assertEqual([(row["name"], row["status"]) for row in rows[-2:]], [("Fresh", "added"), ("Gone", "removed")])

    def test_a_changed_rate_and_who_suffers(self):
        def run(period, name):
            events = [(start + at, f"C,0,T,Fast,{start},{verb}") for start in range(0, 2000, period)
                      for at, verb in ((0, "activate"), (0, "start"), (10, "terminate"))]
            for start in range(0, 2000, 200):
                events += [(start, f"S,0,T,Slow,{start},activate"), (start + 10, f"C,0,T,Slow,{start},start")]
                if period == 50:
                    events += [(start + 49.9, f"C,0,T,Slow,{start},preempt"), (start + 60, f"C,0,T,Slow,{start},resume")]
                events += [(start + (80 if period == 50 else 70), f"C,0,T,Slow,{start},terminate")]
            return self.trace("".join(f"{round(time)},{rest}\n" for time, rest in sorted(events, key=lambda event: event[0])), name)
        runs = run(100, "old.btf"), run(50, "new.btf")
        rules = ("--chain=c = Fast > Slow", "--require=Slow response <= 75")
        self.assert_shows(self.btftop("diff", *runs, *rules).stdout,
                          "What changed\n  Fast is activated more often: every 50 ns, not 100 ns (+10.0% of a core).\n\n",
                          "Slow: the worst response is 80 ns, not 70 ns; its average job loses 10 ns more to Fast.",
                          "Slow response <= 75 is violated 10 times: the worst is 80 ns (before: met).")
        report = json.loads(self.btftop("diff", "--format=json", "--fail-above=900", *runs, *rules, status=1).stdout)
        self.assertEqual((report["regressions"], report["requirements"][0]["new"]), (1, "violated"))
        self.assertIn(("c", "reaction_max", 170, 230), [(each["name"], each["metric"], each["old"], each["new"]) for each in report["changes"]])

    def test_the_gate(self):
        old, new = self.runs()
        self.btftop("diff", old, new, "--fail-above", "10%")
        self.assertRegex(self.btftop("diff", old, new, "--fail-above", "9.9%", status=1).stdout, r"A +response_max +100 µs +110 µs +\+10.0% +regression")
        self.assertRegex(self.btftop("diff", new, old, "--fail-above=200", status=1).stdout, r"C +load .* regression")
        self.assert_refused(["diff", old, new, "--fail-above=much"], "10%")
        self.assert_refused(["diff", old, self.trace(""), "--fail-above=10%"], "nothing to judge")
