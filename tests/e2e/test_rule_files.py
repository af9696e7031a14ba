"""Rules, deadlines and models in the forms in which editors and spreadsheets save them."""
import io
import json
import zipfile

from support import Case, needs_expat, needs_libarchive

NAMES = ("Brake job", "Job #2", "#1", "a\\#b", "x <= y", "Größe")
# Each task has one job, which takes 1,500 us. The trace lasts 15,000 us.
TRACE = "#timescale us\n" + "".join(
    f"{2000 * n},S,0,T,{name},0,activate\n{2000 * n},Core,0,T,{name},0,start\n{2000 * n + 1500},Core,0,T,{name},0,terminate\n"
    for n, name in enumerate(NAMES)) + "15000,S,0,STI,End,0,trigger\n"


class Saved(Case):
    def limits(self, flag, content):
        report = self.btftop("check", "--format=json", self.write(TRACE), flag, self.write(content, "rules"), status=(0, 1))
        return [(each["entity"], each["limit"]) for each in json.loads(report.stdout)["requirements"]]

    def assert_unclear(self, flag, content, *texts):
        self.assert_refused(["check", self.write(TRACE), flag, self.write(content, "rules")], *texts)


class Rules(Saved):
    def test_signs_and_blanks_of_a_word_processor(self):
        text = ("Brake\u00a0job\u00a0net\u00a0≤\u00a02\u202fms\u00a0# note\n\ufeff# from a second file\n\ufeffGröße net ≥ 1,25 ms\n"
                "Größe load ≤ 10\u00a0%\nchain\u00a0c\u00a0=\u00a0Brake\u00a0job\u00a0>\u00a0Größe\nc reaction <= 12 000 us\nCore load <= 62,5 %\n")
        self.assertEqual(self.limits("--requirements", text),
                         [("Brake job", 2000), ("Größe", 1250), ("Größe", 0.1), ("c", 12000), ("Core", 0.625)])

    def test_a_no_break_space_that_the_trace_has_too(self):
        path = self.write(TRACE.replace("Brake job", "Brake\u00a0job"))
        self.btftop("check", path, "--require", "Brake\u00a0job net <= 1ms", status=1)

    def test_an_ambiguous_comma_is_named(self):
        self.assert_unclear("--requirements", "Größe net <= 1,500ms\n", "rules:1: ", "the comma in '1,500ms' is ambiguous")
        self.assertEqual(self.limits("--requirements", "Größe net <= 0,500ms\nGröße gross <= 1,500,000ns\n"), [("Größe", 500), ("Größe", 1500)])

    def test_saved_rules_read_back(self):
        path = self.write(TRACE)
        rules = [flag for name in NAMES for flag in (f"--chain=Größe > {name}", f"--chain={name}: c = {name} > Job #2",
                                                     f"--require={name} net <= 1ms", f"--deadline={name}=2ms")]
        self.render(path, ":save-rules out\r", *rules)
        saved = self.stats(path, "--requirements=out")
        self.assertEqual((len(saved["chains"]), len(saved["requirements"])), (12, 12))
        self.assertEqual(saved, self.stats(path, *rules))

    def test_a_hash_before_the_sign_belongs_to_the_name(self):
        self.assertEqual(self.limits("--requirements", "Job #2 net <= 7 # 8\ndeadline Job #2=9 #1\n"), [("Job #2", 7), ("Job #2", 9)])


class Spreadsheets(Saved):
    def test_tables(self):
        for text in ("Task;Deadline\r\nBrake job;2,5 ms\r\nJob #2;3ms\r\n",
                     "Brake job\t2,5ms\nJob #2\t3 000\n",
                     'Task,Deadline\n"Brake job","2,5ms"\nJob #2,3ms,\n,,\n',
                     "sep=;\nDeadlines of 2031;;\n;;\nTask;Deadline [ms];Owner\nBrake job;2,5;x=y\nJob #2;3;\n",
                     "No.\tTask\tPeriod (ms)\tDeadline (µs)\n1\tBrake job\t10\t2.500,0\n2\tJob #2\t10\t3000\n",
                     "Task,Limit,Unit\nBrake job,2.5,ms\nJob #2,3000,us\n",
                     "Deadline（ms）;Owner;Task\n2,5E+00;Body;Brake job\n3;;Job #2\n",
                     "Brake job,2.500E+03,every_10ms\nJob #2,3000.0,\n",
                     "Limits;\nBrake job=2,5ms;\nJob #2=3ms;\n",
                     "# budget\nBrake job\t=\t2,5ms # tight\nJob #2 = 3ms\n"):
            self.assertEqual(self.limits("--deadline-file", text), [("Brake job", 2500), ("Job #2", 3000)], text)

    def test_what_can_be_read_in_two_ways_is_refused(self):
        for text, cause in {"Task;Deadline\nGröße;1,500 ms\n": "rules:2: bad deadline 'Größe=1,500 ms': the comma in '1,500 ms' is ambiguous",
                            "Größe,2,5ms\n": "the comma is ambiguous", "Task,Deadline\nGröße,2,5ms\n": "the comma is ambiguous",
                            "Größe;1.500 us\n": "the point in '1.500 us' is ambiguous", "Größe;10ms;5ms\n": "several times",
                            "Task;Deadline (ticks)\nGröße;5\n": "unit of its number", "All in ms\nGröße;5\n": "unit of its number"}.items():
            self.assert_unclear("--deadline-file", text, cause)

    def test_a_mistyped_row_is_no_title(self):
        for text, line in (("Größe;5 mss\nJob #2;3ms\n", 1), ("Größe 5ms\nJob #2=3ms\n", 1), ("Größe\nJob #2=3ms\n", 1),
                           ("Task;Deadline\nGröße;open\nJob #2;3ms\n", 2), ("Job #2;3ms\nGröße;\n", 2), ("Größe;soon\n", 1)):
            self.assert_unclear("--deadline-file", text, f"rules:{line}: bad deadline")


def model(encoding="UTF-8", name="Größe", root="http://app4mc.eclipse.org/amalthea/2.1.0"):
    return (f'<?xml version="1.0" encoding="{encoding}"?>\n<am:Amalthea xmlns:am="{root}">\n<!-- {name * 30000} -->\n<constraintsModel>'
            f'<requirements xsi:type="am:ProcessRequirement" process="{name}?type=Task"><limit metric="ResponseTime">'
            '<limitValue value="2" unit="ms"/></limit></requirements></constraintsModel></am:Amalthea>\n')


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


@needs_expat
class Models(Saved):
    def test_encodings(self):
        for declared, actual in (("windows-1252", "cp1252"), ("Cp1252", "cp1252"), ("ISO-8859-15", "iso8859-15"), ("IBM850", "cp850"),
                                 ("GB18030", "gb18030"), ("UTF-8", "cp1252"), ("UTF-8", "utf-32"), ("UTF-16", "utf-8"),
                                 ("windows-1252", "utf-8-sig")):
            self.assertEqual(self.limits("--model", model(declared).encode(actual)), [("Größe", 2000)], declared)
        self.assertEqual(self.limits("--model", model("ASCII", "Gr%C3%B6%C3%9Fe")), [("Größe", 2000)])
        self.assert_unclear("--model", model("runic"), "rules:1: ", "the encoding 'runic'")
        self.assert_unclear("--model", model("Shift_JIS", "@").encode().replace(b"@?", b"\x81?"), "no text in its encoding")

    def test_an_older_model_is_called_too_old(self):
        for root in ("http://app4mc.eclipse.org/amalthea/0.8.3", "http://www.amalthea.itea2.org/model/1.3.0/central"):
            self.assert_unclear("--model", model(root=root), "too old", "0.9 to 3.x")

    @needs_libarchive
    def test_zipped(self):
        whole = zipped({"notes.txt": "no model", "__MACOSX/._a.amxmi": "\0", "a.amxmi": model(), "more/b": model(name="Brake+job")})
        self.assertEqual(self.limits("--model", whole), [("Größe", 2000), ("Brake job", 2000)])
        self.assert_unclear("--model", zipped({"notes.txt": "no model"}), "holds no model")
        self.assert_unclear("--model", zipped({"a.amxmi": model()[:-20]}), "rules(a.amxmi):4: ")
        self.assert_unclear("--model", whole[:len(whole) // 2], "damaged")
