"""The real binary in tmux, where the screen can be read."""
import os
import re

from support import BTFTOP, ENGINE, HEADER, Case, row_of, wait_until
from terminals import Tmux


class InTmux(Case):
    def start(self, *arguments, command=None):
        tmux = Tmux(self.folder / "socket", self.env, command or [BTFTOP, "--no-state", *arguments])
        self.addCleanup(tmux.close)
        return tmux


class Use(InTmux):
    def test_from_the_shell_and_back(self):
        tmux = self.start(command=f"{BTFTOP} {ENGINE}; echo status $?; exec sh")
        screen = tmux.expect("Task_Injection", "Inspector", "q quit", f"{self.stats(ENGINE)['events']:,} events", "whole trace", "diagnoses")
        self.assertEqual(row_of(screen, "Task_10ms"), row_of(self.render(ENGINE), "Task_10ms"))
        tmux.keys("p", "p")
        tmux.expect("Preemption 2 of", "preempted by")
        tmux.keys("e", "y")
        tmux.expect("error:", "Copied")
        wait_until(lambda: tmux.run("show-buffer", check=False).startswith("error:"))
        tmux.run("resize-window", "-x", 80, "-y", 24)
        tmux.expect("1 Timeline  2  3", "q quit")
        tmux.keys("q")
        tmux.expect("status 0", without="Inspector")
        tmux.type("echo $((6 * 7))\n")
        tmux.expect("42")

    def labels(self, tmux):
        return re.findall(r"^ {4}[ ▌](\w+) [^│┃\n]*[│┃]", tmux.screen(), re.M)

    def test_the_mouse(self):
        # The chart is 101 columns of 100 ns, from column 19.
        lines = "".join(f"{i * 1000},C,0,T,T{i},0,start\n{i * 1000 + 500},C,0,T,T{i},0,terminate\n" for i in range(10))
        tmux = self.start(self.trace(lines + "10000,S,0,SYS,S,0,stop\n"))
        tmux.expect("100 ns / cell", "whole trace")
        tmux.click(19 + 32, 10)
        tmux.expect("T3 #0 is running on C")
        for button, x, release in ((0, 29, False), (32, 40, False), (0, 44, True)):
            tmux.mouse(button, x, 3, release)
        tmux.expect("measured 1,500 ns")
        tmux.mouse(16 + 64, 19 + 50, 10)
        self.assertEqual(row_of(tmux.expect("50 ns / cell"), "T5").index("▆"), 50)
        for button, x, release in ((0, 60, False), (32, 70, False), (0, 70, True)):
            tmux.mouse(button, x, 10, release)
        wait_until(lambda: row_of(tmux.screen(), "T5").find("▆") == 60)
        tmux.click(19 + 90, 1)
        title = tmux.expect("9.05 µs").splitlines()[0]
        tmux.click(title.index("Statistics"), 0)
        heads = tmux.expect("max↓").splitlines()[3]
        tmux.click(heads.index("name"), 3)
        tmux.expect("name↑")
        tmux.keys("1")
        tmux.run("resize-window", "-x", 120, "-y", 18)
        wait_until(lambda: self.labels(tmux) == ["C", "T0", "T1", "T2", "T3"])
        for _ in range(4):
            tmux.mouse(65, 50, 8)
        wait_until(lambda: "T9" in self.labels(tmux) and "T1" not in self.labels(tmux))


class Live(InTmux):
    def follow(self, *arguments):
        path = self.write(HEADER + "0,C,0,T,First,0,start\n")
        tmux = self.start("--follow", path, *arguments)
        tmux.expect("First", "following")
        return tmux, path

    def append(self, path, text):
        with open(path, "a") as file:
            file.write(text)

    def test_a_growing_file(self):
        tmux, path = self.follow()
        tmux.keys("Escape")
        self.append(path, "1000,C,0,T,First,0,terminate\n2000,C,0,T,Sec")
        tmux.expect("2 events", "at 1,000 ns", without="warning")
        self.append(path, "ond,0,start\n")
        tmux.expect("Second", "at 2,000 ns")
        tmux.keys("g")
        tmux.expect("at 0 ns", without="following")
        self.append(path, "3000,C,0,T,Second,0,terminate\n")
        tmux.expect("4 events", "at 0 ns")
        tmux.keys("F")
        tmux.expect("at 3,000 ns", "following")
        self.append(path, "500,D,0,T,Late,0,start\n")
        tmux.expect("Late", "1 warning")

    def test_a_truncated_or_replaced_file(self):
        tmux, path = self.follow()
        self.append(path, "9000,C,0,T,First,0,terminate\n")
        tmux.expect("2 events")
        tmux.type(":4000\rwww")
        tmux.expect("10 ns / cell")
        os.truncate(path, 0)
        tmux.expect("truncated", "R reloads", "First")
        self.append(path, HEADER + "0,C,0,T,Again,0,start\n9000,C,0,T,Again,0,terminate\n")
        tmux.keys("R")
        tmux.expect("Again", "10 ns / cell", "at 4,000 ns", without="First")
        os.replace(self.trace("0,C,0,T,Third,0,start\n", "other.btf"), path)
        tmux.keys("Escape")
        tmux.expect("replaced")

    def test_diagnoses_keep_up(self):
        tmux, path = self.follow()
        tmux.expect("Nothing stands out so far")
        self.append(path, "10,First,0,SEM,A,0,assigned\n20,D,0,T,Second,0,start\n20,Second,0,SEM,B,0,assigned\n"
                          "30,First,0,SEM,B,0,waiting\n30,C,0,T,First,0,poll\n40,Second,0,SEM,A,0,waiting\n40,D,0,T,Second,0,poll\n")
        tmux.expect("1 diagnosis", "First waits for B, held by Second")

    def start_on_half_a_trace(self):
        """Returns the viewer, and a function that sends the rest: a preemption, a tag and a bad line."""
        fifo = self.folder / "fifo"
        os.mkfifo(fifo)
        tmux = self.start(str(fifo))
        writer = fifo.open("w", buffering=1)
        self.addCleanup(writer.close)
        writer.write(HEADER + "0,C,0,T,Low,0,start\n")
        tmux.expect("1 event", "trace so far", without="whole trace")

        def finish():
            writer.write("5,C,0,T,Low,0,preempt\n5,C,0,T,High,0,start\nnonsense\n9,High,0,SIM,SIM,0,tag,Marker\n")
            writer.close()
        return tmux, finish

    def test_what_is_unread_is_not_denied(self):
        tmux, finish = self.start_on_half_a_trace()
        for keys, text in (("P", "No preemption in the trace so far"), ("T", "No tag in the trace so far"),
                           ("E", "No error or warning in the trace so far"), ("/High\r", "No match for 'High' in the trace so far"),
                           (":row High\r", "No row 'High' in the trace so far"), (":line 5\r", "after line 5 in the trace so far")):
            tmux.type(keys)
            tmux.expect(text)
        finish()
        tmux.expect("Skipped 1 bad line", "whole trace", without="so far")

    def test_a_keys_answer_does_not_hide_a_remark_on_the_reading(self):
        tmux, finish = self.start_on_half_a_trace()
        tmux.type("ma")
        tmux.expect("Bookmark a is at")
        finish()
        tmux.expect("Bookmark a is at", "whole trace")
        tmux.type("2")
        tmux.expect("Skipped 1 bad line")

    def test_a_fifo(self):
        fifo = self.folder / "fifo"
        os.mkfifo(fifo)
        tmux = self.start(str(fifo))
        with open(fifo, "w", buffering=1) as writer:
            writer.write("#timescale us\n5,Core_0,0,C,Core_0,0,set_frequency,1\n")
            tmux.expect("1 event", "live")
            writer.write("7,[0/0000],0,T,[0/0001]Main,0,resume,\n")
            tmux.expect("Main[1]", " 7 µs")
        tmux.expect("Main[1]", without="live")
