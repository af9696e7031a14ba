"""The viewer through `render`: keys in, text out."""
import re
from pathlib import Path

from support import ENGINE, FREERTOS, LANDER, Case, row_of

# Low is preempted twice by High, and once polls for a lock that Other holds on the second core.
STORY = """
    0,Alarm,0,T,Low,0,activate
    0,C1,0,T,Low,0,start
    0,Low,0,R,Work,0,start
    0,C2,0,T,Other,0,start
    0,Other,0,SEM,Lock,0,assigned
    1000,Timer,0,T,High,0,activate
    1000,C1,0,T,Low,0,preempt
    1000,C1,0,T,High,0,start
    1000,C2,0,T,Other,0,preempt
    1100,C2,0,T,Other,0,resume
    1500,High,0,SIM,SIM,0,tag,first
    1500,High,0,SIM,SIM,0,tag,second
    3000,C1,0,T,High,0,terminate
    3000,C1,0,T,Low,0,resume
    4000,Low,0,SEM,Lock,0,waiting
    4000,C1,0,T,Low,0,poll
    4700,Other,0,SEM,Lock,0,released
    4700,Low,0,SEM,Lock,0,assigned
    4700,C1,0,T,Low,0,run
    6000,Timer,1,T,High,1,activate
    6000,C1,0,T,Low,0,preempt
    6000,C1,0,T,High,1,start
    6200,High,1,SIM,SIM,0,error,overheated
    6500,C1,0,T,High,1,terminate
    6500,C1,0,T,Low,0,resume
    7000,Timer,2,T,High,-1,mtalimitexceeded
    9000,Low,0,R,Work,0,terminate
    9000,C1,0,T,Low,0,terminate
    """


class Story(Case):
    def see(self, keys, *texts, arguments=(), **options):
        screen = self.render(self.trace(STORY), keys, *arguments, **options)
        self.assert_shows(screen, *texts)
        return screen


class Timeline(Story):
    def test_the_first_screen(self):
        # 9,001 ns on 91 columns of chart.
        screen = self.see("", "99 ns / cell", "28 events · 2 cores", "2 errors", size="110x30")
        self.assertRegex(row_of(screen, "Low"), r"^▆{10}━{20}▆{10}▒{7,8}▆{13,14}━{5}▆+")
        self.assertRegex(row_of(screen, "C1"), r"^Low█{7}▏High█{15}▏Low")
        self.assertRegex(screen, r"High +28%")
        for line in screen.splitlines()[1], screen.splitlines()[3]:
            self.assertEqual((line.count("✖"), line.count("◆")), (2, 1))

    def test_every_size(self):
        for size in ("1x1", "2x9", "9x2", "20x6", "80x24", "250x70"):
            columns, rows = map(int, size.split("x"))
            for keys in ("", "pj", "2", "3", "4", "5", "?", ":abc"):
                lines = self.see(keys, size=size).split("\n")[:-1]
                self.assertEqual(len(lines), rows)
                self.assertLessEqual(max(map(len, lines)), columns)

    def test_nothing_vanishes(self):
        path = self.trace("""
            0,C,0,T,Long,0,start
            1800000000000,C,0,T,Long,0,preempt
            1800000000000,C,0,T,Brief,0,start
            1800000000001,C,0,T,Brief,0,terminate
            1800000000001,C,0,T,Long,0,resume
            2000000000000,D,0,T,Instant,0,start
            2000000000000,D,0,T,Instant,0,terminate
            3600000000000,C,0,T,Long,0,terminate
            """)
        screen = self.render(path)
        self.assertEqual((row_of(screen, "Brief").strip(), row_of(screen, "Instant").strip()), ("_", "▏"))
        self.assertEqual((row_of(screen, "Long").count("▅"), row_of(screen, "C").count("▏")), (1, 1))
        self.assert_shows(self.render(path, "p"), "1 ns / cell")

    def test_states_differ_in_every_glyph_set(self):
        events = "activate start poll park release_parking resume wait".split()
        path = self.trace("".join(f"{i * 100},C,0,T,A,0,{event}\n" for i, event in enumerate(events)) + "700,S,0,SYS,S,0,stop\n")
        # The Linux console has these arrows, where Python's code page has control characters.
        for glyphs, encoding, arrows in (("full", "utf-8", ""), ("basic", "cp437", "↑↓←→▼"), ("ascii", "ascii", "")):
            screen = self.render(path, "", "--glyphs", glyphs)
            runs = re.findall(r"(.)\1{5,}", row_of(screen, "A"))
            self.assertEqual((len(runs), len(set(runs))), (7, 6), screen)
            self.assertLessEqual({letter for letter in screen if not letter.encode(encoding, "ignore")}, set(arrows))

    def test_signals_are_a_plot_and_then_values(self):
        path = self.trace("".join(f"{i * 100},A,0,SIG,Level,0,write,{1000 + i}\n" for i in range(500)))
        self.assertRegex(row_of(self.render(path), "Level"), "^_+▁+▂+▃+▄+▅+▆+▇")
        self.assertRegex(row_of(self.render(path, "wwwww"), "Level"), "┃1001─+┃1002─")

    def test_only_a_long_time_between_holds_is_dotted(self):
        switches = enumerate((0, 10, 14, 24, 60, 70))
        lines = "".join(f"{time},L,0,SEM,L,0,{'free' if i % 2 else 'full'}\n" for i, time in switches)
        self.assertRegex(row_of(self.render(self.trace(lines)), "L"), "^▆{10} {4}▆{10}·{36}▆{10}")

    def test_unfolding(self):
        self.assertNotRegex(self.see(""), r"Work[^│\n]*│")
        self.assertRegex(row_of(self.see(":row Low<Enter><Enter>"), "Work"), "^▆+─+▆")

    def test_rows_can_be_filtered_pinned_hidden_and_sorted(self):
        def order(keys):
            return re.findall(r"\b(High|Low|Other)\b +[0-9<]", "\n".join(line[:20] for line in self.see(keys).splitlines()))
        self.assertEqual(order(""), ["High", "Low", "Other"])
        self.assertEqual(order("o"), ["Other", "Low", "High"])
        self.assertEqual(order("\\oth<Enter>"), ["Other"])
        self.assertEqual(order(":row Other<Enter>*"), ["Other", "High", "Low", "Other"])
        self.assertEqual(order(":row Low<Enter>x"), ["High", "Other"])
        self.assertEqual(order(":row Low<Enter>xX"), ["High", "Low", "Other"])
        self.assertNotRegex(self.see(":8000<Enter>wwwA"), r"\n +High +│")

    def test_a_window(self):
        screen = self.see(":row Low<Enter>", "Low #0 is ready", arguments=("--from", "2us", "--to", "3500"))
        self.assertRegex(row_of(screen, "Low"), "^━+▆+")
        self.assertNotIn("error", screen.splitlines()[0])

    def test_a_window_is_never_called_the_whole_trace(self):
        window = ("--from", "1ms", "--to", "3ms")
        for keys, text in (("", "Nothing stands out in the part that was read"), ("3", "in the part read"), ("d", "part read is in view")):
            screen = self.render(ENGINE, keys, *window)
            self.assert_shows(screen, text)
            self.assertNotIn("whole trace", screen)
        self.assertIn("Nothing stands out in the part", self.btftop("diagnose", ENGINE, *window).stdout)
        self.assertIn("No diagnosis in the part that was read, but it has 1 error; btftop check lists it.",
                      self.btftop("diagnose", ENGINE, "--from=30ms", "--to=50ms").stdout)
        self.assertIn("Only a part of the trace was read", self.btftop("export", "--format=html", ENGINE, *window).stdout)

    def test_what_ends_after_a_window_is_not_said_never_to_end(self):
        path = self.trace("""
            0,C,0,T,Low,0,start
            5,Low,0,SIG,Speed,0,read,0
            10,Low,0,SIG,Speed,0,write,1
            20,C,0,T,Low,0,preempt
            20,C,0,T,High,0,start
            60,High,0,SIG,Speed,0,read,1
            70,C,0,T,High,0,terminate
            70,C,0,T,Low,0,resume
            """)
        self.assert_shows(self.render(path, "p", "--to=50", size="160x40"), "does not resume within the part read")
        self.assert_shows(self.render(path, ":line 5<Enter>", "--to=50", size="160x40"), "not read within the part read")

    def test_what_a_window_lacks_is_not_denied_of_the_trace(self):
        for keys, text in (("t", "No tag in the part read"), ("p", "No preemption in the part read"), ("W", "The part read has no job"),
                           ("/Lander<Enter>", "No match for 'Lander' in the part read"), ("!", "No diagnosis in the part read"),
                           (":1ms<Enter>", "1 ms is outside the part read"), ("wa", "The part read starts here")):
            self.assert_shows(self.render(LANDER, keys, "--from=50ms", "--to=50.01ms"), text)

    def test_a_job_that_outlasts_a_window_is_not_unfinished(self):
        path = self.trace("0,S,0,T,A,0,activate\n0,C,0,T,A,0,start\n90,C,0,T,A,0,terminate\n100,S,0,T,A,1,activate\n")
        for window, count in (([], "1"), (["--from=10"], "1"), (["--to=50"], "0")):
            head, row = (line.split() for line in self.render(path, "3", *window, size="250x40").splitlines()[3:5])
            # Before that column, only the jitter has a unit of its own.
            self.assertEqual([word for word in row if word != "ns"][head.index("unfinished")], count)

    def test_an_empty_screen_gives_the_true_reason(self):
        path = self.trace("""
            0,C,0,T,A,0,start
            1000,C,0,T,A,0,terminate
            9000,C,0,T,A,1,start
            9100,C,0,T,A,1,preempt
            9200,C,0,T,A,1,resume
            10000,C,0,T,A,1,terminate
            """)
        self.assert_shows(self.render(path, "gwww3<S-Tab>S"), "The visible window has none")
        late = self.trace("0,S,0,SIG,S,0,write,1\n100,S,0,SIG,S,0,write,2\n9000,S,0,SIG,S,0,write,3\n", "late.btf")
        self.assert_shows(self.render(late, "3", "--to=2us"), "The part read has none")
        self.assert_shows(self.render(path, ":5us<Enter>wwwwwA"), "Every row is hidden")
        self.assertIn("steps through 1 preemption", self.render(path))
        self.assertNotIn("steps through", self.render(path, "", "--to=2us"))


class Steps(Story):
    def test_the_preemptor_is_legible_however_long_the_victim_waits(self):
        path = self.trace("""
            0,C,0,T,Victim,0,start
            500000,C,0,T,Victim,0,preempt
            500000,C,0,T,Brief,0,start
            500100,C,0,T,Brief,0,terminate
            1000000,C,0,T,Victim,0,resume
            """)
        self.assertGreaterEqual(row_of(self.render(path, "p"), "Brief").count("▆"), 4)

    def test_rows_of_a_preemption_are_docked_when_out_of_view(self):
        others = "".join(f"{i},D,0,T,M{i}x,0,start\n{i + 1},D,0,T,M{i}x,0,terminate\n" for i in range(60))
        path = self.trace(others + "100,C,0,T,Z,0,start\n110,C,0,T,Z,0,preempt\n110,C,0,T,Y,0,start\n")
        self.assertRegex(self.render(path, ":sort name<Enter>p"), r">▾ Cores(.|\n)* M0x (.|\n)*\n─{120}\n◀ +Z .*\n▶ +Y .*\n─ Inspector")
        self.assertNotRegex(self.render(path, ":sort name<Enter>p:row Z<Enter>"), r"M0x +│")

    def test_preemptions_share_a_time_and_keep_to_the_row(self):
        self.see("p", "Low #0 preempted by High #0 on C1", "at 1,000 ns  line 9  ready for 2 µs  resumes at 3,000 ns", "1 of 3")
        self.see("pp", "Other #0 preempted on C2 and next there itself")
        self.see("pppPP", "line 9")
        self.see("pppp", "No later preemption", "line 23")
        self.see("pP", "No earlier preemption")
        self.see("jpp", "line 23", "2 of 2 (the last) on C1")
        self.see(":row High<Enter>p", "High is never preempted", "Low #0 preempted by High #0")
        self.see("GP", "line 23")
        self.assertRegex(self.see("p"), r">▾ Cores(.|\n)*\n▶ +High(.|\n)*\n◀ +▸ Low")

    def test_errors_tags_and_events(self):
        self.see("e", "error: High reports an error: overheated", "line 25")
        self.see("ee", "an activation of High was lost")
        self.see("eeE", "overheated")
        self.see("eee", "No later error")
        self.see("tt", "Tag on High #0: second")
        self.see("ttT", "first")
        self.see(":row High<Enter>..", "High #0 starts on C1", "then running for 2 µs")
        self.see(":row High<Enter>..,", "High #0 is activated by Timer")
        self.see("4jjj<Enter>", "an activation of High was lost", "line 28")

    def test_going_to_a_time(self):
        self.see(":4.2us<Enter>", "at 4,200 ns")
        self.see(":4.2us<Enter>:+300ns<Enter>:-1000<Enter>", "at 3,500 ns")
        self.see(":1s<Enter>", "outside the trace", "at 9,000 ns")
        self.see(":4 furlongs<Enter>", "Bad time", "expected 12.5ms")
        self.see(":frobnicate<Enter>", "No command 'frobnicate'", "expected")
        self.see(":next-pr<Tab><Enter>", "Preemption 1 of 3")

    def test_search(self):
        self.see("/overh", "High #1 reports an error")
        self.see("j/overh<Esc>", "from 0 ns")
        self.see("/LOCK<Enter>", "No match")
        self.see("/lock<Enter>n", "Low #0 has to wait for Lock")
        self.see("/re:^(first|second)$<Enter>nnN", "second")
        self.see("/sec.nd<C-r><Enter>", "Tag on High #0: second")
        self.see("/re:(<Enter>", "regular expression")
        self.see("/second<Enter>/first<Enter>g/<Up><Up><Enter>", "High #0: second")
        self.see("/xx irst<Home><Del><Del><Del>f<End><Enter>", "High #0: first")

    def test_measuring_snaps_to_edges(self):
        self.see(":row High<Enter>" + "l" * 11 + "<Space>" + "l" * 22 + "<Space>", "measured 2,000 ns")
        self.see("p<Space>pp<Space>f", "measured 5,000 ns", "55 ns / cell")

    def test_bookmarks_history_and_relative_time(self):
        self.see("pma:bookmark b the end<Enter>G'a", "line 9")
        self.see("G:bookmark b the end<Enter>g'b", "Bookmark b: the end", "at 9,000 ns")
        self.see("pe[", "line 9")
        self.see("pe[]", "overheated")
        self.see("pre", "at +5.2 µs")
        self.see(":unit ms<Enter>e", "at 0.0062 ms")


class Answers(Story):
    def test_the_worst_job_and_its_causes(self):
        for keys in ("W", "3<Enter>"):
            screen = self.see(keys, "Low #0: response 9,000 ns", size="160x45")
            for part in ("itself +5.8 µs", "High +2.5 µs", "polling Lock, held by Other +700 ns", "activated by Alarm"):
                self.assertRegex(screen, part)
        self.see("Wc", "High #0 is running on C1")
        self.see("W<Tab>j<Enter>", "Other #0 is running on C2")
        self.see("Wc[", "Low #0: response")

    def test_next_worst_and_best(self):
        self.see("3j<Enter>", "High #0: response 2,000 ns, number 1 of 2")
        self.see("3j<Enter>W", "High #1: response 500 ns, number 2 of 2")
        self.see("3j<Enter>WW", "That was the last")
        self.see("3j<Enter>WB", "High #0: response")
        self.see("3jhhhh<Enter>", "High #1: response 500 ns, number 1 of 2")

    def test_tables_and_scopes(self):
        self.assertRegex(self.see("3", "histogram of response", "over time"), r">Low +72.2% .* 1 +2 +0 +1 +9 µs")
        self.assertRegex(self.see("3I"), r"\n.High .*\n.Low .*\n Other .*–")
        self.assertRegex(self.see("3vvv", "net in the whole trace"), r"Low .* 6.5 µs")
        self.assertRegex(self.see("3<S-Tab>"), r"Low +High +2 +2.5 µs")
        self.assertRegex(self.see("p<Space>:3000<Enter><Space>3SS", "measured range, 1 µs to 3 µs"), r"High +100.0%")

    def test_deadlines_are_marked_and_visited(self):
        screen = self.see("ee0", "Low #0 missed its deadline of 6.8 µs: it took 9 µs", arguments=("--deadline", "Low=6.8us"))
        self.assertEqual(row_of(screen, "Low").count("✖"), 1)

    def test_the_events_view_follows_the_cursor_both_ways(self):
        self.assertRegex(self.see("e2"), r"> *25 +6,200 ns +High #1")
        self.see("2" + "j" * 10 + "1", "Tag on High #0: first")
        screen = self.see("2\\entity=High type=T event=start event=terminate<Enter>")
        self.assertEqual(re.findall(r"^.? *(\d+) +[\d,]+ ns", screen, re.M), ["10", "15", "24", "26"])
        self.see("2\\note=heat<Enter><Enter>", "1 Timeline", "reports an error: overheated")
        self.see("2\\colour=red<Enter>", "No field 'colour'", "entity=NAME")


class Findings(Story):
    def selected(self, keys):
        (line,) = [line for line in self.see(keys).splitlines() if line.startswith(">")]
        return line

    def test_search(self):
        self.assertIn("High reports an error: overheated", self.selected("4/overheated<Enter>"))
        self.assertIn("first", self.selected("4/Tag on<Enter>"))
        self.assertIn("second", self.selected("4/Tag on<Enter>n"))
        self.assertIn("first", self.selected("4/Tag on<Enter>nN"))
        self.see("4/frozen<Enter>", "No match for 'frozen' in Findings")


class Configuration(Story):
    def test_keys_are_rebound_and_help_follows(self):
        self.write("[options]\nunit = us\n[keys]\nnext-preemption = <F5> z\nquit = p\n", ".config/btftop/config.ini")
        self.see("z<F5>", "Preemption 2 of 3", "at 1 µs", "F5/P preemption", "p quit")
        self.assertRegex(self.see("?", size="200x70"), r"F5 z +next preemption")

    def test_each_mistake_has_its_line_and_the_rest_holds(self):
        content = "[options]\ncolors = many\nwhat is this\n  unit = ms\n[keys]\nfly = z\nquit = <Quit>\n"
        path = self.write(content, "elsewhere/btftop/config.ini")
        result = self.btftop("render", self.trace(STORY), env={"XDG_CONFIG_HOME": str(self.folder / "elsewhere")})
        self.assert_shows(result.stdout, "config.ini:2: bad value 'many' for colors: expected auto, 256, 16, 8 or none", "0 ms", "q quit")
        self.assertEqual(re.findall(r"config.ini:(\d+): .*expected", result.stderr), ["2", "3", "6", "7"])
        self.assertEqual(Path(path).read_text(), content)

    def test_set_overrides_the_file_and_names_what_it_expects(self):
        self.write("[options]\nunit = ms\n", ".config/btftop/config.ini")
        self.see(":set unit us<Enter>pp", "at 1 µs")
        self.see(":set unit=ns<Enter>pp", "at 1000 ns")
        self.see(":set sort tallest<Enter>", "bad value 'tallest' for sort: expected auto, load")
        self.see(":set speed 3<Enter>", "no option 'speed': expected theme")

    def test_themes(self):
        self.write("[theme]\nbase = light\n[colors]\nrunning = #ff00ff\nreddy = 1\n", ".config/btftop/themes/mine.ini")
        result = self.btftop("render", self.trace(STORY), "--color", "--theme", "mine")
        self.assert_shows(result.stdout + result.stderr, "38;5;201;48;5;231m▆", "mine.ini:5: no role 'reddy'")
        self.see("CCC", "theme: mono")
        self.assertNotRegex(self.see("", arguments=("--color", "--theme=mono")), r"\x1b\[[0-9;]*;[34]\d")
        self.assert_refused(["render", ENGINE, "--theme", "nope"], "expected dark, light, colorblind, mono")


class Samples(Case):
    def test_they_show_what_they_are_for(self):
        self.assert_shows(self.render(ENGINE, ":row Task_10ms<Enter>", size="160x50"), "air path and lambda control", "ISR_OsTick OS", "FuelMapLock", "EngineSpeed")
        self.assertEqual({code for code, _ in self.findings(ENGINE)}, {"sim-error", "lost-activation"})
        self.assertGreater(self.processes(ENGINE)["Task_20ms"]["migrations"], 0)
        self.assertGreater(sum(semaphore["contentions"] for semaphore in self.stats(ENGINE)["semaphores"]), 0)
        self.assertEqual((self.stats(FREERTOS)["dialect"], self.findings(FREERTOS)), ("freertos", []))
