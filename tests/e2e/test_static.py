"""The static program, in a root that holds nothing but itself, a trace and /dev."""
import bz2
import gzip
import io
import lzma
import re
import shutil
import subprocess
import tarfile
import zipfile
from pathlib import Path

from support import BUILD, ENGINE, ENGINE_MODEL, HEADER, PATIENCE
from test_terminal import OnPty

STATIC = BUILD / "static" / "btftop"
CHROOT = shutil.which("chroot") or "/usr/sbin/chroot"
WIDE = HEADER + "".join(f"{time},Core_0,0,T,{name},0,{event}\n" for time, name, event in [
    (0, "Größe", "start"), (40, "Größe", "terminate"), (40, "制御𝄞", "start"), (100, "制御𝄞", "terminate")])


class BareRoot(OnPty):
    def setUp(self):
        super().setUp()
        if not STATIC.exists() or any(STATIC.stat().st_mtime < library.stat().st_mtime for library in (BUILD / "libbtftop.a", BUILD / "libviews.a")):
            self.skipTest("./bootstrap static has not been run on these sources")
        (self.folder / "dev").mkdir()
        shutil.copy(STATIC, self.folder)
        shutil.copy(ENGINE, self.folder)
        if subprocess.run(self.command(), capture_output=True).stderr.startswith((b"unshare", b"mount")):
            self.skipTest("this system allows no user namespaces")

    def command(self, *arguments):
        return ["unshare", "--map-root-user", "--mount", "sh", "-c",
                f'mount --rbind /dev "$0/dev" && exec {CHROOT} "$0" /btftop "$@"', str(self.folder), *arguments]

    def inside(self, *arguments):
        result = subprocess.run(self.command(*arguments), env=self.env, capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def test_every_form_opens(self):
        data = WIDE.encode()
        zipped, tarred = io.BytesIO(), io.BytesIO()
        with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("größe.btf", data)
        with tarfile.open(fileobj=tarred, mode="w:xz") as archive:
            archive.add(self.write(data, "größe.btf"), "größe.btf")
        forms = {name: WIDE.encode(name) for name in ("utf-16", "utf-16-be", "utf-32")}
        forms.update(gzip=gzip.compress(forms["utf-16"]), bzip2=bz2.compress(data), xz=lzma.compress(data), zip=zipped.getvalue(),
                     tar=tarred.getvalue(), zstd=subprocess.check_output(["zstd", "-c"], input=data))
        for name, content in forms.items():
            with self.subTest(name):
                self.write(content, name)
                self.assertRegex(self.inside("stats", name), r"(?s)Größe .*制御𝄞 ")

    def test_it_answers_as_the_other_program_does(self):
        self.write(WIDE, "wide.btf")
        self.write(Path(ENGINE_MODEL).read_bytes(), "engine.amxmi")
        self.write("deadline Gr??e=50ns\n".encode("utf-16"), "rules")
        for arguments in (["render", "wide.btf"], ["check", "--requirements", "rules", "wide.btf"],
                          ["stats", "--model", "engine.amxmi", "engine.btf"], ["render", "--keys", "!", "engine.btf"]):
            with self.subTest(arguments):
                self.assertEqual(self.inside(*arguments), self.btftop(*arguments).stdout)

    def test_it_writes_an_index_that_both_read(self):
        self.assertIn("Wrote engine.btf.btfx", self.inside("index", "engine.btf"))
        self.assertEqual(self.btftop("stats", "engine.btf").stderr, "")
        self.assertEqual(self.inside("stats", "engine.btf"), self.btftop("stats", "--no-index", "engine.btf").stdout)

    def test_the_viewer_draws_in_colour_and_takes_keys(self):
        for term, colour, f1 in (("xterm-256color", b"38;5;108", "\x1bOP"), ("tmux-256color", b"38;5;108", "\x1bOP"),
                                 ("xterm-kitty", b"38;5;108", "\x1bOP"), ("linux", b"[32m", "\x1b[[A")):
            with self.subTest(term):
                terminal = self.start(term=term, env={"LANG": "de_DE.UTF-8"}, command=self.command("engine.btf"))
                self.says(terminal, "p", "Preemption")
                self.says(terminal, f1, "previous diagnosis")
                terminal.send("qq")
                self.assertEqual(terminal.wait(), 0)
                self.assertIn(colour, terminal.output)
                self.assertTrue(re.search("[█▀▄]", terminal.output.decode()))
                self.assert_left_clean(terminal)
