"""The ordinary forms of a file, which must all give the clean file's figures."""
import bz2
import gzip
import io
import json
import lzma
import os
import subprocess
import tarfile
import unittest
import zipfile
from pathlib import Path

from support import ENGINE, Case, needs_libarchive

CLEAN = Path(ENGINE).read_text().replace("Task_Diag", "Tâche_Diag")
HEAD = [line for line in CLEAN.splitlines() if line.startswith("#")]
ROWS = [line.split(",") for line in CLEAN.splitlines() if not line.startswith("#")]


def joined(lines):
    return "".join(line + "\n" for line in lines)


def spreadsheet(separator, quote=""):
    return joined(separator.join(quote + cell + quote for cell in row + [""] * (10 - len(row))) for row in [[line] for line in HEAD] + ROWS)


def numeric(spell, interleave=False):
    types = sorted({row[3] for row in ROWS})
    names = sorted({row[i] for row in ROWS for i in (1, 4)})
    body = [[row[0], str(names.index(row[1])), row[2], str(types.index(row[3])), str(names.index(row[4])), *row[5:]] for row in ROWS]
    if interleave:
        body = [pair[i % 2] for i, pair in enumerate(zip(body, ROWS))]
    return joined(HEAD + spell(types, names) + [",".join(row) for row in body])


def tables(types, names, opener="#typeTable"):
    return [opener, *(f"#-{i} {name}" for i, name in enumerate(types)), "#entityTable", *(f"#-{i} {name}" for i, name in enumerate(names))]


def mappings(types, names):
    return [f"#typeMapping {i} {name}" for i, name in enumerate(types)] + [f"#entityMapping {i} {name}" for i, name in enumerate(names)]


class Forms(Case):
    def assert_same(self, forms, notes=()):
        expected = self.stats(self.write(CLEAN))
        for name, content in forms.items():
            with self.subTest(name):
                path = self.write(content)
                self.assertEqual(self.stats(path), expected)
                self.assertEqual(self.stats("-", input=Path(path).read_bytes()), expected)
                self.assertEqual({code for code, _ in self.findings(path)} - {"sim-error", "lost-activation"}, set(notes))

    def test_line_ends_and_padding(self):
        self.assert_same({
            "CRLF": CLEAN.replace("\n", "\r\n"), "CR": CLEAN.replace("\n", "\r"), "no last newline": CLEAN[:-1], "mark": "\ufeff" + CLEAN,
            "padding": joined(HEAD + [" " + " ,\t".join(row) + "  " for row in ROWS]),
            "blanks and comments": CLEAN.replace("terminate\n", "terminate\n\n# a, b\n \t\n"),
            "letter case": joined([line.upper() for line in HEAD] + [",".join([*row[:3], row[3].lower(), *row[4:6], row[6].upper(), *row[7:]]) for row in ROWS]),
            "joined": joined(HEAD + [",".join(row) for row in ROWS[:900]]) + "\ufeff" + joined(HEAD + [",".join(row) for row in ROWS[900:]]),
        })

    def test_spreadsheets(self):
        self.assert_same({"commas": spreadsheet(","), "semicolons": spreadsheet(";"), "tabs": spreadsheet("\t"), "quoted": spreadsheet(";", '"'),
                          "one cell a line": joined(f'"{line}"' for line in CLEAN.splitlines())})

    def test_encodings(self):
        self.assert_same({name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")}, ["encoding"])

    def test_wide_characters_at_any_place_among_ascii(self):
        # Each has a byte that would pass for a letter.
        notes = [f"{'x' * place}{letter}{'y' * 600}" for letter in "\u0141\u4100\U00010041" for place in range(9)]
        text = "".join(f"{time},A,0,SIG,S,0,write,{note}\n" for time, note in enumerate(notes))
        for name in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            written = self.btftop("export", "--format=btf", self.write(text.encode(name))).stdout
            self.assertEqual([line.split(",")[-1] for line in written.splitlines() if ",write," in line], notes, name)

    def test_titles_and_noise(self):
        columns = "Time,Source,SourceInstance,Type,Target,TargetInstance,Event,Note"
        self.assert_same({"title": "Run 7, engine\n" + CLEAN, "columns": joined(HEAD + [columns] + [",".join(row) for row in ROWS]),
                          "console": b"\x00\xff\x1b[2JU-Boot 2024\r\n12 MB DRAM\n=> trace dump\n" + CLEAN.encode()}, ["skipped-line"])

    def test_numeric_mode(self):
        self.assert_same({"tables": numeric(tables), "entityType": numeric(lambda *lists: tables(*lists, "#entityType")),
                          "mappings": numeric(mappings), "mixed with names": numeric(mappings, interleave=True)})

    def test_order(self):
        late_starts = sorted(ROWS, key=lambda row: -(int(row[0]) // 9000000))
        self.assert_same({"far": joined(HEAD + [",".join(row) for row in late_starts])}, ["time-order"])

    @needs_libarchive
    def test_compression(self):
        data = CLEAN.encode()
        self.assert_same({"gzip": gzip.compress(data), "two gzip members": gzip.compress(data[:999]) + gzip.compress(data[999:]),
                          "bzip2": bz2.compress(data), "xz": lzma.compress(data),
                          "zstd": subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout})
        zipped, tarred = io.BytesIO(), io.BytesIO()
        with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in {"README.md": "# Run 7\n", "__MACOSX/._a.btf": "junk", "run/a.btf": data}.items():
                archive.writestr(name, content)
        with tarfile.open(fileobj=tarred, mode="w:gz") as archive:
            archive.add(self.write(data), "a.btf")
        self.assert_same({"zip": zipped.getvalue(), "tar.gz": tarred.getvalue()}, ["archive"])


def packed_by(tool, data, *options):
    return subprocess.run([tool, "-c", *options], input=data, capture_output=True, check=True).stdout


@needs_libarchive
@unittest.skipIf(os.environ.get("BTFTOP_CODECS") == "no", "built without libbz2, liblzma or libzstd")
class Streams(Case):
    TOOLS = ("gzip", "bzip2", "xz", "zstd")
    EVENTS = 20000
    DATA = joined(f"{time},A,0,STI,S{time * time % 97},0,trigger" for time in range(EVENTS)).encode()

    def events_in(self, content, status=0):
        return json.loads(self.btftop("info", "--format=json", self.write(content), status=status).stdout)["events"]

    def test_a_cut_file_gives_all_that_its_own_tool_does(self):
        for tool in self.TOOLS:
            whole = packed_by(tool, self.DATA, "-1")
            for length in (len(whole) // 2, len(whole) * 9 // 10, len(whole) - 1):
                with self.subTest(tool=tool, length=length):
                    lines = subprocess.run([tool, "-dc"], input=whole[:length], capture_output=True).stdout.count(b"\n")
                    self.assertGreater(lines, 0)
                    self.assertIn(self.events_in(whole[:length], status=2), range(lines, self.EVENTS + 1))

    def test_a_wrong_zstd_checksum_loses_no_line(self):
        whole = packed_by("zstd", self.DATA)
        self.assertEqual(self.events_in(whole[:-4] + bytes(4), status=2), self.EVENTS)

    def test_a_long_zstd_window(self):
        self.assertEqual(self.events_in(packed_by("zstd", self.DATA, "--long=28")), self.EVENTS)

    def test_joined_streams_padding_and_skippable_frames_are_no_finding(self):
        for tool in self.TOOLS:
            filler = b"\x5e\x2a\x4d\x18\x02\0\0\0ab" if tool == "zstd" else bytes(8)
            content = packed_by(tool, self.DATA[:999]) + filler + packed_by(tool, self.DATA[999:]) + filler
            self.assertEqual((self.events_in(content), self.findings(self.write(content))), (self.EVENTS, [("timescale", 1)]), tool)

    def test_bytes_after_the_last_stream_are_a_note(self):
        for tool in self.TOOLS:
            for rest, size in ((b"\n", "1 byte"), (b"\xff" * 300000, "300,000 bytes")):
                content = packed_by(tool, self.DATA) + rest
                self.assertEqual(self.events_in(content), self.EVENTS)
                self.assert_shows(self.btftop("check", self.write(content)).stdout, f"note: skipped {size} after the end of the {tool} data")

    def test_the_first_bytes_of_another_stream_are_a_cut(self):
        for tool in self.TOOLS:
            whole = packed_by(tool, self.DATA)
            self.assertEqual(self.events_in(whole + whole[:3], status=2), self.EVENTS)


class Header(Case):
    def test_mappings_come_anywhere_and_unknown_ids_are_found(self):
        path = self.trace("""
            #typeMapping 0 T
            #entityMapping 1 Core
            #entityMapping 2 A
            0,1,0,0,2,0,start
            #entityMapping 3 F
            #entityTypeMapping R 3
            1,2,0,,3,0,start
            5,1,0,0,2,0,terminate
            6,1,0,0,9,0,start
            """)
        stats = self.stats(path)
        self.assertEqual([entity["name"] for entity in stats["processes"] + stats["runnables"]], ["9", "A", "F"])
        self.assertEqual(self.findings(path), [("unknown-id", 11)])

    def test_a_missing_time_scale_means_nanoseconds(self):
        for header in ("", "#timescale\n"):
            path = self.write(header + "5,C,0,T,A,0,start\n")
            self.assertEqual((self.stats(path)["unit"], self.findings(path)[0][0]), ("ns", "timescale"))
            self.btftop("check", path)

    def test_a_changed_time_scale(self):
        coarser = self.trace("500,C,0,T,A,0,start\n#timeScale us\n2,C,0,T,A,0,terminate\n")
        self.assertEqual((self.stats(coarser)["cores"][0]["busy"], self.findings(coarser)), (1500, [("timescale", 4)]))
        finer = self.trace("500,C,0,T,A,0,start\n#timeScale ps\n2000000,C,0,T,A,0,terminate\n")
        self.assert_refused(["stats", finer], "trace.btf:4:", "#timescale changes from ns to the finer ps")

    def test_unknown_keys_types_and_events_are_kept(self):
        path = self.trace("#board rev B\n0,X,0,Dma,Channel,0,burst,64,fast\n9,X,0,M,Ram,0,refresh\n")
        info = json.loads(self.btftop("info", "--format", "json", path).stdout)
        self.assertIn({"key": "board", "value": "rev B"}, info["header"])
        self.assertEqual(info["types"], {"DMA": {"entities": 1, "events": 1}, "M": {"entities": 1, "events": 1}})
        self.assert_shows(self.render(path, ":row Channel<Enter>."), "Channel: burst 64,fast", "Memory")

    def test_a_header_alone_is_an_empty_trace(self):
        path = self.trace("")
        self.assertEqual((self.stats(path)["events"], self.findings(path)), (0, []))
        self.assert_shows(self.render(path, "pet.wW/a<Enter>2345<Esc>"), "no events")
