"""Faulty and hostile files."""
import gzip
import json
import resource
import subprocess
import sys
import unicodedata
import unittest
import zlib
from pathlib import Path

from support import ENGINE, HEADER, SANITIZED, Case

GOOD = "10,C,0,T,A,0,start\n"
END = "90,C,0,T,A,0,terminate\n"


class Faults(Case):
    def test_what_is_no_trace(self):
        cases = {"missing.btf": "No such file", str(self.folder): "Is a directory", self.write("", "empty"): "it is empty",
                 self.write("Dear reader,\nhello.\n", "letter"): "not a BTF trace", self.write(b"\x9f\xeb\x01\x00\x18\0\0\0", "vmlinux"): "BPF Type Format",
                 self.write(bytes(3 << 20), "zeros"): "not a BTF trace", self.write("1.2E+09,C,0,T,A,0,start\n", "rounded"): "scientific notation"}
        for path, cause in cases.items():
            for command in ([], ["info"], ["stats"], ["check"], ["export", "--format=btf"]):
                self.assert_refused([*command, path], path, cause)

    def test_a_bad_line_is_named_and_the_rest_opens(self):
        cases = {"20,C,0,T": "fewer than seven fields", "2x,C,0,T,B,0,start": "not an integer", "1.2E+09,C,0,T,B,0,start": "scientific notation",
                 "99999999999999999999,C,0,T,B,0,start": "does not fit 64 bits", "20,C,0,T,B,one,start": "instance", "20,C,0,T,,0,start": "target is empty",
                 "20,C,0,T,B,0,": "event name is empty", "#entityMapping x": "no table entry"}
        for line, cause in cases.items():
            path = self.trace(GOOD + line + "\n" + END)
            self.assertRegex(self.btftop("check", path, status=1).stdout, rf"\A{path}:4: warning: .*{cause}.* \[bad-line\]\n\Z")
            result = self.btftop("stats", "--format=json", path)
            self.assertEqual(json.loads(result.stdout)["cores"][0]["busy"], 80)
            self.assertIn(f"{path}:4:", result.stderr)
        self.assert_shows(self.render(path), "1 warning", "Skipped 1 bad line")

    def test_a_cut_last_line_is_dropped(self):
        for cut in ("90,C,0,T", "90,C,0,T,A,0,termi", "9"):
            path = self.trace(GOOD + cut)
            self.assertEqual((self.findings(path), self.stats(path)["events"]), ([("truncated", 4)], 1))

    def test_a_repeated_fault_buries_no_other(self):
        path = self.trace(GOOD + "junk\n" * 5000 + "20,A,0,SIM,SIM,0,error,the one\n")
        lines = self.btftop("check", path, status=1).stdout.splitlines()
        self.assertEqual(len(lines), 12)
        self.assert_shows("\n".join(lines), "5000 in all", ":5004: error: A reports an error: the one [sim-error]")
        self.assertEqual(len(self.btftop("check", "--all", path, status=1).stdout.splitlines()), 5001)
        self.assert_shows(self.render(path, "4"), "bad-line ×5,000", "the one")


class Text(Case):
    NASTY = b"\x1b]0;x\x07\x1b[2J\x08\x7f\xc2\x9b\xe2\x80\xae"

    def test_nothing_reaches_the_terminal_raw(self):
        lines = (b"#creator N\n0,cN,0,T,tN,0,start,N\n1,tN,0,R,rN,0,start\n2,tN,0,SIM,SIM,0,error,N\n2,tN,0,SIM,SIM,0,description,N\n"
                 b"3,tN,0,xN,o\xff\x9b,0,vN,N\n3,tN,0,SIG,s,0,write,N\nbad N\xff\n4,cN,0,T,tN,0,preempt\n5,tN,0,SIM,SIM,0,tag,N\x00z\n")
        path = self.write(lines.replace(b"N", self.NASTY), "a\x1b[31m\udcff.btf")
        commands = [["info"], ["info", "--format=json"], ["check"], ["check", "--format=json"], ["diff", path], ["check", "--deadline", "no=1"]]
        commands += [["stats", f"--format={name}"] for name in ("text", "csv", "json")]
        commands += [["export", f"--format={name}"] for name in ("perfetto", "svg", "btf")]
        commands += [["render", "--keys", keys] for keys in ("", "p", "e", "ee", "t", "}j<Enter>.", "2", "3", "4", "5", ":row <Tab>", ":row s<Enter>G")]
        for command in commands:
            result = self.btftop(*command, path, status=(0, 1, 2))
            unsafe = {letter for letter in result.stdout + result.stderr if unicodedata.category(letter) in ("Cc", "Cf")}
            self.assertEqual(unsafe, {"\n"}, command)
        self.assert_shows(self.btftop("stats", path).stdout, r"t\x1b]0;x\x07")

    def test_wide_characters_keep_the_columns(self):
        names = ["制御タスク", "plain", "e\u0301clair", "とてもとてもとてもとてもとてもながいなまえ"]
        path = self.trace("".join(f"{i},核{i},0,T,{name},0,start\n" for i, name in enumerate(names)) + "99,SIM,0,SYS,S,0,stop\n")
        def width(text):
            return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) == "W" else 1 for c in text)
        rows = self.render(path, size="80x30").splitlines()[4:14]
        self.assertEqual(len({width(row.split("│")[0]) for row in rows}), 1)
        self.assertLessEqual(max(map(width, rows)), 80)
        table = self.btftop("stats", path).stdout.split("\n\n")[2].splitlines()[1:]
        self.assertEqual(len(set(map(width, table))), 1)


class Limits(Case):
    def feed(self, generator, *arguments, address_space=None):
        """Pipes in what a Python expression yields, which may be endless."""
        script = f"import itertools, sys\nfor text in {generator}: sys.stdout.write(text)"
        limit = (lambda: resource.setrlimit(resource.RLIMIT_AS, (address_space, address_space))) if address_space else None
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as writer:
            return self.btftop(*arguments, "-", stdin=writer.stdout, status=2, preexec_fn=limit)

    def endless(self, line):
        """The line again and again, with {i} counting from 1,000. Formatting each would be slower than reading it."""
        thousand = "".join(line.format(i=f"@{i:03}") for i in range(1000))
        return f"({thousand!r}.replace('@', str(k)) for k in itertools.count(1))"

    def test_an_endless_line(self):
        result = self.feed(f"itertools.chain([{HEADER + GOOD!r}], itertools.repeat('x' * 65536))", "info")
        self.assert_shows(result.stderr, ":4: limit reached: the line is longer than 1 MiB")

    def test_endless_entities_names_jobs_and_nesting(self):
        cases = {"{i},C,0,T,task{i},0,activate\n": ":250001: limit reached: more than 250,000 entities",
                 "{i},source{i},0,STI,S,0,trigger\n": "more than 1,000,000 distinct names",
                 "{i},C,0,T,A,{i},start\n": ":1000001: limit reached: more than 1,000,000 instances",
                 "{i},A,0,R,F,{i},start\n": ":1001: limit reached: runnables are nested"}
        for line, cause in cases.items():
            self.assert_shows(self.feed(self.endless(line), "stats").stderr, cause)

    def test_the_viewer_keeps_what_it_has(self):
        result = self.feed(self.endless("{i},A,0,SIG,Log,0,write,text {i}\n"), "render", "--max-memory", "30M", "--threads=2")
        self.assert_shows(result.stdout, "partial", "memory limit of 30 MiB", "Log")

    @unittest.skipIf(SANITIZED, "sanitizers need more address space than the limit")
    def test_the_system_refuses_memory(self):
        # At several limits, since it matters which allocation is the first to be refused.
        for megabytes in (130, 250, 280):
            result = self.feed(self.endless("{i},A,0,SIG,Log,0,write,text {i}\n"), "render", "--threads=2", address_space=megabytes << 20)
            self.assert_shows(result.stdout, "partial", "out of memory")

    def test_a_compression_bomb(self):
        packer = zlib.compressobj(wbits=31)
        member = b"".join(packer.compress(b"0,S,0,STI,Tick,0,trigger\n" * 40000) for _ in range(20)) + packer.flush()
        self.assert_refused(["stats", "--max-memory=40M", "--threads=2", self.write(member * 200)], "memory limit")
        self.assert_refused(["stats", self.write(gzip.compress(b"\n" * (20 << 20)) * 500)], "not a BTF trace")

    def test_a_cut_archive(self):
        packed = gzip.compress(Path(ENGINE).read_bytes() * 4)
        path = self.write(packed[:len(packed) * 3 // 4])
        self.assert_refused(["stats", path], "gzip data is cut short")
        self.assert_shows(self.render(path, status=2), "partial", "Task_10ms")
        self.assert_refused(["info", self.write(packed[:40])], "gzip data is cut short")
