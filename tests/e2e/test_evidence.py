"""Jumps show their evidence, the chart reads at every zoom, and each view has its own keys."""
import re
from pathlib import Path

from support import ENGINE, LANDER, Case, row_of
from test_diagnoses import steady


def slices(core, *runs):
    return [line for name, start, end in runs for line in ((start, f"{core},0,T,{name},0,start"), (end, f"{core},0,T,{name},0,terminate"))]


def colors_of(line):
    return re.findall(r"38;5;(\d+)[\d;]*m([^\x1b]*)", line)


class Summary(Case):
    def setUp(self):
        super().setUp()
        # Six tasks, each with a period of 10,000 ns and one job of 12,345 ns.
        self.path = self.events(*(steady(f"Task_{letter}", f"Core_{letter}", [10, 10, 10, 12345], period=10000) for letter in "ABCDEF"))

    def test_no_figure_is_cut_in_two(self):
        for width in range(60, 100):
            for line in self.render(self.path, size=f"{width}x24").split("Inspector")[1].splitlines():
                self.assertNotRegex(line, r"[\d.]…")

    def test_the_selected_sentence_is_whole(self):
        for steps in range(6):
            self.assertRegex(self.render(self.path, "<Tab>" + "<Down>" * steps, size="80x24"), r"\n>overrun .*[^…]\n {9,}.*its own work\n")


class Jumps(Case):
    def test_the_rows_of_an_inversion_fit_a_small_screen_and_back_undoes_it(self):
        screen = self.render(LANDER, "!", size="80x24")
        for name in ("Core_0", "Task_Attitude", "Task_Weather", "Task_Radio", "BusMutex"):
            self.assertTrue(row_of(screen, name).strip(), name)
        self.assertEqual(self.render(LANDER, "![", size="80x24"), self.render(LANDER, size="80x24"))

    def test_quiet_rows_make_way_until_escape(self):
        path = self.events(slices("C", *[(f"Early{i}x", i, i + 1) for i in range(20)], ("Long", 1000, 1500), ("Last", 9000, 9001)))
        screen = self.render(path, "W", size="80x24")
        self.assert_shows(screen, "Esc: 21 more rows")
        self.assertRegex(row_of(screen, "Long"), r"\[[▁-▆]+\]")
        self.assertNotIn("Early", screen.split("Inspector")[0])
        self.assertIn("Early", self.render(path, "W<Esc>", size="80x24").split("Inspector")[0])

    def test_the_limit_is_marked_where_it_lies(self):
        screen = self.render(self.events(slices("C", ("B", 0, 1), ("A", 100, 1100), ("B", 5000, 5001))), "W", "--deadline=A=250")
        row = row_of(screen, "A")
        self.assertAlmostEqual((row.index("✖") - row.index("[")) / (row.index("]") - row.index("[")), 0.25, delta=0.03)
        self.assert_shows(screen.splitlines()[3], "deadline 250 ns")

    def test_a_write_at_the_end_of_an_isr_is_followed_to_it(self):
        path = self.trace("0,C,0,I,Irq,0,start\n50,Irq,0,SIG,Speed,0,write,7\n50,C,0,I,Irq,0,terminate\n900,S,0,SYS,S,0,stop\n")
        self.assert_shows(self.render(path, ":row Speed<Enter>:500<Enter>c"), "Irq #0 is running on C")


class Chart(Case):
    def test_a_crowded_cell_has_the_colour_of_who_ran_most(self):
        # Each cell has 40 slices; First has most of the first half, and Second of the other.
        runs = [run for i in range(2000) for split in [70 if i < 1000 else 20] for run in (("First", i * 100, i * 100 + split), ("Second", i * 100 + split, i * 100 + 90))]
        lines = self.render(self.events(slices("C", *runs)), "", "--color").splitlines()
        first, second = ([color for color, text in colors_of(line) if "▌" in text][0] for line in lines[7:9])
        self.assertEqual(list(dict.fromkeys(color for color, text in colors_of(lines[5]) if "▆" in text)), [first, second])
        self.assertNotEqual(first, second)

    def test_small_loads_differ(self):
        runs = [run for i in range(1000) for run in (("Tiny", i * 1000, i * 1000 + 4), ("Quarter", i * 1000 + 10, i * 1000 + 250))]
        screen = self.render(self.events(slices("C", *runs)))
        self.assertEqual((row_of(screen, "Tiny")[50], row_of(screen, "Quarter")[50]), ("_", "▂"))

    def test_neighbours_differ_where_colours_are_too_few(self):
        # By appearance, Aa and Qq would share the first of 16 colours.
        names = [letter + letter.lower() for letter in "ABCDEFGHIJKLMNOPQ"]
        runs = [(name, i * 10, i * 10 + 10) for i, name in enumerate(names + ["Aa", "Qq"] * 5)]
        lines = self.render(self.events(slices("C", *runs)), "", "--color").splitlines()
        swatch = {name: color for line in lines for name in ("Aa", "Qq") for color, text in colors_of(line) if "▌" in text and name in line}
        self.assertEqual(len(set(swatch.values())), 2)

    def test_families_fold_and_the_busiest_lead(self):
        runs = [(f"Job_{i}", 100 + i * 10, 110 + i * 10) for i in range(30)]
        path = self.events(slices("C", ("Alpha", 0, 1), ("Zulu", 1, 100), *runs))
        self.assertRegex(self.render(path), r"Tasks.*\n +▸ Job ×30 +Σ75%.*\n +Zulu .*\n +Alpha ")
        self.assertRegex(self.render(path, "}j<Enter>"), r"▾ Job ×30.*\n +Job_0 .*\n +Job_1 ")
        self.assertRegex(self.render(path, ":row Job_7<Enter>"), r"▸ Job ×30.*\n> +Job_7 .*\n +Zulu ")

    def test_many_cores_are_a_heat_map(self):
        path = self.events(*[slices(f"C{core}", (f"T{core}", 0, 1000 if core < 20 else 500)) for core in range(40)])
        screen = self.render(path, size="80x24")
        self.assertEqual((row_of(screen, "C0")[40], row_of(screen, "C34")[10], row_of(screen, "C34")[40:].strip()), ("█", "█", ""))
        self.assert_shows(self.render(path, "<Enter>", size="80x24"), "▾ Cores", "C1 ")

    def test_tall_rows(self):
        runs = [("A", i * 1000, i * 1000 + 100 + 2 * i) for i in range(200)]
        path = self.events(slices("C", *runs), [(i * 1000, f"A,0,SIG,Level,0,write,{i - 50}") for i in range(200)])
        self.assert_shows(self.render(path, ":row A<Enter>zz"), "net", "498 ns", "100 ns", "trend +23")
        self.assert_shows(self.render(path, ":row Level<Enter>z"), "149", "-50")
        self.assertRegex(self.render(path, "jz"), r"100% [│┃](.|\n)*█ A +0% [│┃]")
        self.assertEqual(self.render(path, "jzz"), self.render(path, "j"))

    def test_the_legend_has_only_what_is_in_view(self):
        path = self.trace("0,C,0,T,A,0,start\n10,C,0,T,A,0,poll\n20,C,0,T,A,0,run\n9000,C,0,T,A,0,terminate\n")
        self.assert_shows(self.render(path), "polling")
        self.assertNotIn("polling", self.render(path, ":5us..6us<Enter>"))


class Statistics(Case):
    def setUp(self):
        super().setUp()
        self.path = self.events(slices("C", *[("A", i * 1000, i * 1000 + {7: 900, 30: 400}.get(i, 100)) for i in range(50)]))

    def test_bars_and_columns_lead_to_their_jobs(self):
        self.assert_shows(self.render(self.path, "3(<Enter>"), "from 7,000 ns to 7,900 ns", "1 of 1")
        self.assert_shows(self.render(self.path, "3((<Enter>"), "from 30,000 ns to 30,400 ns")
        self.assert_shows(self.render(self.path, "3)<Enter>W"), "2 of 48")
        self.assert_shows(self.render(self.path, "3<lt><Enter>"), "from 49,000 ns")

    def test_a_core_leads_to_its_peak(self):
        screen = self.render(self.path, "3<Tab><Enter>")
        start, end = (int(time.replace(",", "")) for time in re.search(r"from ([\d,]+) ns to ([\d,]+) ns", screen).groups())
        self.assertTrue(start <= 7000 and 7900 <= end <= start + 2500, screen)
        self.assert_shows(self.render(self.path, "3<Tab>"), "load over time")

    def test_a_pair_is_stepped_through(self):
        lines = "0,C,0,T,Low,0,start\n" + "".join(
            f"{i * 100},C,0,T,Low,0,preempt\n{i * 100},C,0,T,{name},0,start\n{i * 100 + 9},C,0,T,{name},0,terminate\n{i * 100 + 9},C,0,T,Low,0,resume\n"
            for i, name in enumerate("YXYXX", 1))
        path = self.trace(lines)
        for keys, texts in (("", ("at 200 ns", "1 of 3")), ("p", ("at 400 ns", "2 of 3")), ("ppP", ("at 400 ns", "2 of 3")), ("ppp", ("No later one",))):
            self.assert_shows(self.render(path, "3<S-Tab><Enter>" + keys), *texts)

    def test_three_jobs_are_no_full_bars(self):
        screen = self.render(self.events(slices("C", ("A", 0, 10), ("A", 100, 120), ("A", 200, 230))), "3")
        top = screen.split("histogram of")[1].splitlines()[1]
        self.assertRegex(top, r"^ +10 │ {30}")


class Keys(Case):
    def test_filter_search_and_copy_keep_to_the_view(self):
        screen = self.render(ENGINE, "3\\Diag|Com<Enter>:copy table.txt<Enter>")
        self.assert_shows(screen, "[Tasks]", "Task_Diag")
        self.assertEqual([line.split()[0] for line in (self.folder / "table.txt").read_text().splitlines()], ["name", "Task_Diag", "Task_Com"])
        self.assertRegex(self.render(ENGINE, "3/Inject<Enter>"), r">Task_Injection")
        self.assertRegex(self.render(ENGINE, "?/reload<Enter>", size="80x24"), r">R +read the file again")
        self.assertRegex(self.render(ENGINE, "4\\activation<Enter>"), r"\n>▾ error +lost-activation")
        self.render(ENGINE, "2:copy events.txt<Enter>")
        self.assertIn("ECU_INIT", (self.folder / "events.txt").read_text())

    def test_copied_events_are_whole_and_safe(self):
        name, note = "Task" + "Long" * 30, "word " * 200 + "end"
        self.render(self.trace(f"5,C,0,T,{name},3,start,{note}\x1b\n"), "2:copy events.txt<Enter>", size="80x24")
        self.assertEqual((self.folder / "events.txt").read_text(), f"3\t5 ns\tC\tT\t{name} #3\tstart\t{note}\\x1b\n")

    def test_a_filter_takes_alternatives_but_prefers_the_phrase(self):
        path = self.events(slices("C", ("Red", 0, 1), ("Green", 1, 2), ("Blue", 2, 3), ("Deep Blue", 3, 4)))
        for text, names in (("Red|Green", {"Red", "Green"}), ("Red Green", {"Red", "Green"}), ("Deep Blue", {"Deep Blue"})):
            chart = self.render(path, f"\\{text}<Enter>").split("Tasks")[1].split("Inspector")[0]
            self.assertEqual(set(re.findall(r"([A-Z][\w ]*?) +25%", chart)), names)

    def test_ranges_and_half_pages(self):
        self.assertRegex(self.render(ENGINE, ":12ms..14ms<Enter>").splitlines()[2], r"12 ms .* 14 ms")
        self.assertEqual(self.render(ENGINE, ":12ms..+2ms<Enter>"), self.render(ENGINE, ":14ms..12ms<Enter>"))
        self.assertEqual(self.render(ENGINE, "2<C-d><C-d><C-u>").splitlines()[-3], self.render(ENGINE, "2<C-d>").splitlines()[-3])
        self.assertNotEqual(self.render(ENGINE, "2<C-d>"), self.render(ENGINE, "2"))

    def test_the_nearest_name_is_offered(self):
        self.assert_shows(self.render(ENGINE, ":exprot<Enter>"), "did you mean 'export'")
        self.assert_shows(self.render(ENGINE, ":row Task_Daig<Enter>"), "did you mean 'Task_Diag'")
        self.assert_refused(["stast", ENGINE], "did you mean 'stats'")
        self.assert_refused(["check", "--dealdine=A=1", ENGINE], "did you mean '--deadline'")
        self.assert_refused(["check", "--deadline=Task_1sm=1", ENGINE], "did you mean 'Task_1ms'")
        self.assertNotIn("did you mean", self.render(ENGINE, ":xyzzy<Enter>"))

    def test_periodic_tags_are_one_stop(self):
        path = self.events([(i * 100, "A,0,SIM,SIM,0,tag,beat") for i in range(300)], [(25050, "A,0,SIM,SIM,0,tag,rare")])
        self.assert_shows(self.render(path, "t"), "Tag 1 of 2", "300 samples")
        self.assert_shows(self.render(path, "tt"), "rare")
        self.assert_shows(self.render(path, "4jj<Enter>"), "Tag 2 of 2")

    def test_a_no_keeps_a_file_and_a_yes_replaces_it(self):
        path = Path(self.write("precious", "old.svg"))
        self.render(ENGINE, ":export old.svg<Enter>n")
        self.assertEqual(path.read_text(), "precious")
        self.render(ENGINE, ":export old.svg<Enter>y")
        self.assertIn("<svg", path.read_text())
