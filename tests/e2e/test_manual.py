"""The manual and the completions say what the program does."""
import re
import subprocess

from support import LANDER, TOP, Case


def read(path):
    return (TOP / path).read_text()


def man_section(title):
    text = re.search(rf"^\.SH {title}\n(.*?)^\.SH", read("doc/btftop.1"), re.M | re.S)[1]
    return text.replace("\\-", "-").replace("\\(aq", "'").replace("\\&", "").replace("\\e", "\\")


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))


class InStep(Case):
    def test_options(self):
        flags = flags_in(self.btftop("--help").stdout)
        self.assertIn("--max-memory", flags)
        self.assertEqual(flags_in("\n".join(re.findall(r"^\.T[PQ]\n(.*)", man_section("OPTIONS"), re.M))), flags)
        self.assertEqual(flags_in(read("src/cli/completions/btftop")), flags)
        self.assertEqual(flags_in(read("src/cli/completions/_btftop")), flags)

    def test_commands(self):
        self.assertEqual(re.findall(r"^\.TP\n\.B (\w+)", man_section("COMMANDS"), re.M),
                         re.findall(r"^  btftop (\w+)", self.btftop("--help").stdout, re.M))

    def test_keys_and_actions(self):
        bindings = dict(re.findall(r"^([a-z-]+) = (.*)", read("src/view/default-config.ini").split("[keys]")[1], re.M))
        actions = re.findall(r'^    \{"([a-z-]+)", "(.*?)",', read("src/view/actions/table.c"), re.M)
        self.assertLessEqual(set(bindings), set(dict(actions)))
        self.assertEqual(re.findall(r"^\.TP\n(?:\\fB(.*)\\fR  )?\(:([a-z-]+).*\n(.*)", man_section("KEYS"), re.M),
                         [(bindings.get(name, ""), name, text) for name, text in actions])

    def test_no_text_is_taken_for_a_request(self):
        """A line that begins with a dot or an apostrophe is one, and vanishes if roff does not know it."""
        self.assertEqual(re.findall(r"^[.'](?![A-Z]{1,2}\b|br$).*", read("doc/btftop.1"), re.M), [])

    def test_finding_codes(self):
        codes = re.findall(r'\{"([a-z-]+)", SEVERITY_(\w+)', read("src/index/findings.c"))
        self.assertEqual(set(re.findall(r"^\| (error|warning|note) \| `(.*?)`", read("doc/reading.md"), re.M)),
                         {(severity.lower(), code) for code, severity in codes})

    def test_diagnosis_codes(self):
        codes = re.findall(r'"([a-z-]+)"', read("src/query/diagnosis/diagnosis.c").split("DIAGNOSIS_CODES")[1].split(";")[0])
        self.assertEqual(re.findall(r"^\| `([a-z-]+)` \|", read("doc/diagnoses.md"), re.M), codes)

    def test_bash_completes(self):
        def complete(*words):
            script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _btftop; echo "${COMPREPLY[*]}"'
            return subprocess.check_output(["bash", "-c", script, TOP / "src/cli/completions/btftop", "btftop", *words],
                                           cwd=self.folder, text=True).split()
        self.write("", "stall.btf")
        self.assertEqual(complete("st"), ["stats", "stall.btf"])
        self.assertEqual(complete("--de"), ["--deadline", "--deadline-file"])
        self.assertEqual(complete("export", "--format", "="), ["perfetto", "svg", "btf", "jobs", "html"])
        self.assertEqual(complete("diff", "--format", "=", "c"), ["csv"])


class WalkThrough(Case):
    def test_the_readme_quotes_the_program(self):
        quoted = re.search(r"^\$ btftop diagnose samples/lander.btf\nsamples/(.*\n)", read("README.md"), re.M)[1]
        self.assertIn(quoted, self.btftop("diagnose", LANDER).stdout)

    def test_each_step_shows_what_it_says(self):
        page = read("doc/walk-through.md")
        steps = re.findall(r"^\| `(.*?)` \| `(.*?)` \|", page, re.M)
        self.assertEqual(len(steps), page.count("\n| `"))
        typed = ""
        for keys, text in steps:
            typed += keys
            self.assert_shows(self.render(LANDER, typed), text)
        self.assertIn("[inversion]", self.btftop("check", "--diagnose", LANDER, status=1).stdout)
