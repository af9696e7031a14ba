"""A script must be able to trust exit status 0: unfinished jobs, ranges, checksums and archives."""
import gzip
import io
import json
import random
import tarfile
import zipfile
from pathlib import Path

from support import ENGINE, Case, needs_libarchive

END = "900,S,0,SYS,S,0,stop\n"
ONE_EVENT = b"#timescale ns\n0,C,0,T,A,0,start\n"
TWO_EVENTS = ONE_EVENT + b"5,C,0,T,A,0,terminate\n"


def job(task, number, start, end=None):
    lines = f"{start},S,0,T,{task},{number},activate\n{start},C,0,T,{task},{number},start\n"
    return lines + (f"{end},C,0,T,{task},{number},terminate\n" if end else f"{start + 5},C,0,T,{task},{number},wait\n")


class Gates(Case):
    def gate(self, old, new, status):
        return self.btftop("diff", "--fail-above=10%", self.trace(old + END, "old.btf"), self.trace(new + END, "new.btf"), status=status).stdout

    def test_a_job_that_hangs_counts_with_its_age(self):
        healthy = job("A", 0, 0, 20) + job("A", 1, 100, 120)
        self.assert_shows(self.gate(healthy, job("A", 0, 0, 20) + job("A", 1, 100), 1), "A #1 is unfinished after 800 ns")
        self.assert_shows(self.render(self.folder / "new.btf", "W"), "A #1: response 800 ns and unfinished")
        self.gate(healthy, healthy[:healthy.index("100,")] + job("A", 1, 890), 0)

    def test_a_task_that_completes_nothing(self):
        both = job("A", 0, 0, 20) + job("B", 0, 50, 70)
        self.assert_shows(self.gate(both, job("A", 0, 0, 20) + job("B", 0, 890), 1), "B #0 is unfinished after 10 ns, and no job completes")
        self.assert_shows(self.gate(both, job("A", 0, 0, 20), 1), "B no longer completes a job")

    def test_a_task_that_never_ends_only_measures_the_trace(self):
        self.gate(job("Server", 0, 500), job("Server", 0, 0), 0)

    def test_a_range_outside_the_trace(self):
        path = self.trace(job("A", 0, 100, 120))
        for command in (["info"], ["check"], ["stats"], ["render"], ["export", "--format=svg"], []):
            for outside in ("--from=121", "--to=99"):
                self.assert_refused([*command, outside, path], "outside the trace", "100 ns to 120 ns")
        self.btftop("check", "--from=105", "--to=106", path)

    def test_warnings_are_mentioned_beside_figures(self):
        path = self.trace("0,C,0,T,A,0,start\n5,C,0,T,A,0,release\n")
        for command in (["stats"], ["diff", path], ["export", "--format=perfetto"]):
            self.assert_shows(self.btftop(*command, path).stderr, "trace.btf:4: warning: A #0 got 'release'")

    def test_no_flipped_bit_changes_a_figure_silently(self):
        packed = gzip.compress(Path(ENGINE).read_bytes())
        truth = self.btftop("stats", "--format=json", ENGINE).stdout
        chooser = random.Random(1)
        for place in [len(packed) - 6, len(packed) - 2, *chooser.sample(range(10, len(packed)), 40)]:
            damaged = bytearray(packed)
            damaged[place] ^= 1 << chooser.randrange(8)
            result = self.btftop("stats", "--format=json", self.write(bytes(damaged), "t.gz"), status=(0, 2))
            self.assertEqual(result.stdout, truth if result.returncode == 0 else "")

    def test_joined_and_padded_gzip(self):
        path = self.write(gzip.compress(ONE_EVENT) + gzip.compress(TWO_EVENTS[len(ONE_EVENT):]) + bytes(100), "t.gz")
        self.assertEqual(self.stats(path)["events"], 2)
        self.assertEqual(self.findings(self.write(gzip.compress(TWO_EVENTS) + b"a signature", "t.gz")), [("trailing-bytes", 3)])
        self.assert_refused(["stats", self.write(gzip.compress(ONE_EVENT) + b"\x1f\x8bdamaged member", "t.gz")], "damaged")


@needs_libarchive
class Archives(Case):
    def zip(self, members):
        with zipfile.ZipFile(self.folder / "t.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return self.folder / "t.zip"

    def test_a_member_is_chosen_by_name_first(self):
        path = self.zip({"README": b"#timeScale is ns in 0,C,0,T,A,0,start", "run/a.btf": ONE_EVENT, "run/b.btf.gz": gzip.compress(TWO_EVENTS)})
        result = self.btftop("stats", "--format=json", path)
        self.assertEqual(json.loads(result.stdout)["events"], 1)
        self.assert_shows(result.stderr, "read 'run/a.btf'", "'run/b.btf.gz'")
        self.assertEqual(self.stats(path, "--member=b.btf.gz")["events"], 2)
        self.assert_refused(["stats", "--member=c.btf", path], "no member 'c.btf'", "'run/a.btf', 'run/b.btf.gz'")
        self.assert_refused(["stats", "--member=a.btf", ENGINE], "no archive")

    def test_without_such_a_name_the_content_decides(self):
        path = self.zip({"README": b"Lines such as 0,C,0,T,A,0,start", "capture.txt": TWO_EVENTS})
        self.assertEqual((self.stats(path)["events"], self.stats("-", input=path.read_bytes())["events"]), (2, 2))

    def test_the_checksum_around_a_tar(self):
        packed = io.BytesIO()
        with tarfile.open(fileobj=packed, mode="w:gz") as archive:
            archive.add(ENGINE, "engine.btf")
        damaged = bytearray(packed.getvalue())
        self.assertEqual(self.stats(self.write(bytes(damaged), "t.tgz")), self.stats(ENGINE))
        damaged[-7] ^= 1
        self.assert_refused(["stats", self.write(bytes(damaged), "t.tgz")], "checksum")

    def test_encrypted_and_unsupported_are_not_damaged(self):
        plain = self.zip({"a.btf": TWO_EVENTS}).read_bytes()
        for content, word in ((plain[:6] + b"\1" + plain[7:], "encrypted"), (plain[:8] + b"\x09" + plain[9:], "unsupported"), (b"7z\xbc\xaf\x27\x1c\0\4", "unsupported")):
            message = self.btftop("info", self.write(content, "t.bin"), status=2).stderr
            self.assertTrue(word in message and "damaged" not in message, message)


class SmallFiles(Case):
    def test_they_read_as_traces_do(self):
        for encoding, end in (("utf-16", "\r\n"), ("utf-16-be", "\n"), ("utf-8-sig", "\r"), ("latin-1", "\r")):
            def save(name, *lines):
                return self.write(end.join(("# für alle", *lines, "")).encode(encoding), name)
            options = ["--config", save("c.ini", "[options]", "unit = ps"), "--theme", save("t.ini", "[colors]", "brand = 201"),
                       "--deadline-file", save("rules", "B=9", "A=1")]
            result = self.btftop("render", "--color", *options, self.trace(job("A", 0, 0, 20) + job("B", 0, 30, 50)))
            self.assertEqual(result.stderr, "")
            self.assert_shows(result.stdout, " ps", "38;5;201", "2 errors")

    def test_a_semicolon_for_a_key_warns_and_unbinds_nothing(self):
        result = self.btftop("render", "--keys=.", "--config", self.write("[keys]\nnext-event = ;\nquit = ; not by a key\n", "c.ini"), self.write(TWO_EVENTS))
        self.assert_shows(result.stdout, "A #0 starts on C")
        self.assertRegex(result.stderr, r"\A.*c.ini:2: .*<Semicolon>.*\n\Z")
