"""What scripts written for earlier releases rely on."""
import csv
import io
import re
from pathlib import Path
from xml.etree import ElementTree

from support import TOP, Case

FIRST_FLAGS = """
    from to format output deadline deadline-file fail-above all dialect follow max-memory threads theme colors glyphs config no-mouse
    no-state size keys color help version""".split()
SECOND_FLAGS = FIRST_FLAGS + """
    chain require requirements model diagnose idle wrap member no-index""".split()
FIRST_ACTIONS = """
    left right up down page-up page-down previous-group next-group start end pan-left pan-right zoom-in zoom-out fit-trace
    fit-selection open next-pane previous-pane leave next-preemption previous-preemption next-event previous-event next-error
    previous-error next-tag previous-tag search next-match previous-match goto line row back forward worst-job previous-worst-job
    follow-cause measure bookmark go-to-bookmark delete-bookmark unit relative filter sort pin hide show-all only-active metric scope
    invert-sort timeline events statistics findings info help command inspector copy export theme set mouse follow reload redraw
    suspend quit""".split()
SECOND_ACTIONS = FIRST_ACTIONS + """
    next-diagnosis previous-diagnosis next-occurrence previous-occurrence tall place chain pick require deadline forget save-rules
    half-page-up half-page-down align next-bar previous-bar index""".split()
JOB = "0,C,0,T,A,0,start\n10,C,0,T,A,0,terminate\n"


def abbreviations(*releases):
    """Each beginning that was a whole name, or fitted only one, in some release."""
    found = set()
    for names in releases:
        for name in names:
            for length in range(1, len(name) + 1):
                if length == len(name) or [other for other in names if other.startswith(name[:length])] == [name]:
                    found.add((name[:length], name))
    return sorted(found)


class Abbreviations(Case):
    def test_flags(self):
        """A flag with a value swallows the next word; the others are named where they do not apply."""
        def effect(word):
            result = self.btftop("index", "--" + word, "?", *(["t"] if "--" + name + " " in valued else []), status=(0, 2))
            return result.stdout, result.stderr
        valued = re.findall(r"(--[a-z-]+ )[A-Z]", self.btftop("--help").stdout)
        effects = {}
        for name in SECOND_FLAGS:
            effects[name] = effect(name)
            self.assertNotIn("unknown option", effects[name][1])
        for short, name in abbreviations(FIRST_FLAGS, SECOND_FLAGS):
            self.assertEqual(effect(short), effects[name], short)

    def test_actions(self):
        """An action without an argument names itself when it gets one; the others show what they did."""
        path = self.trace(JOB)
        table = (TOP / "src/view/actions/table.c").read_text()
        screens = {}
        for short, name in abbreviations(FIRST_ACTIONS, SECOND_ACTIONS):
            # Those in between cannot differ, unless a new action has just that name.
            if short == name or (name in screens and f'{{"{short}",' not in table and short not in ("pi", "de", "for")):
                continue
            if name not in screens:
                screens[name] = self.render(path, f":{name} no/such<Enter>", size="80x12")
                self.assertNotIn("No command", screens[name])
            self.assertEqual(self.render(path, f":{short} no/such<Enter>", size="80x12"), screens[name], short)

    def test_what_was_always_ambiguous_is_refused(self):
        self.assert_refused(["info", "--d", "x", "t"], "unknown option '--d'")
        self.assert_shows(self.render(self.trace(JOB), ":s<Enter>"), "No command 's'")


class Scripts(Case):
    def test_keys_replace_an_older_file_and_go_on(self):
        picture, jobs = Path(self.write("older", "x.svg")), Path(self.write("older", "x.csv"))
        self.assert_shows(self.render(self.trace(JOB), ":export x.svg<Enter>:export x.csv<Enter>"), "Exported the window")
        self.assertIn("<svg", picture.read_text())
        self.assertNotIn("older", jobs.read_text())

    def test_keys_may_answer_the_question_themselves(self):
        picture = Path(self.write("older", "x.svg"))
        self.assert_shows(self.btftop("render", self.trace(JOB), "--keys", ":export x.svg<Enter>n").stderr, "was not replaced")
        self.assertEqual(picture.read_text(), "older")
        self.assert_shows(self.render(self.trace(JOB), ":export x.svg<Enter>y"), "Wrote the picture")

    def test_a_picture_has_all_cores_tasks_and_semaphores(self):
        path = self.trace("".join(
            f"{i * 10},Core_{i % 60},0,T,Task_{i},0,start\n{i * 10 + 1},Task_{i},0,SEM,Lock_{i % 5},0,lock\n"
            f"{i * 10 + 2},Task_{i},0,SEM,Lock_{i % 5},0,unlock\n{i * 10 + 9},Core_{i % 60},0,T,Task_{i},0,terminate\n" for i in range(70)))
        def names(*arguments):
            picture = ElementTree.fromstring(self.btftop("export", "--format=svg", path, *arguments).stdout)
            return set(re.findall(r"(?:Core|Task|Lock)_\d+", " ".join(picture.itertext())))
        self.assertEqual(len(names()), 60 + 70 + 5)
        self.assertLess(len(names("--size=160x50")), 70)

    def test_csv_keeps_the_fraction_of_a_mean(self):
        table = self.btftop("stats", "--format=csv", self.trace(JOB + "20,C,0,T,A,1,start\n31,C,0,T,A,1,terminate\n")).stdout
        self.assertEqual([row["net_mean"] for row in csv.DictReader(io.StringIO(table)) if row["name"] == "A"], ["10.5"])
