"""The situations that BTF 2.1.5 gives as examples, section by section, at the times that it gives."""
import json

from support import Case, by_name, row_of


def process(time, name, event, source="Core_1", instance=0):
    return f"{time}, {source}, 0, T, {name}, {instance}, {event}\n"


def by(time, source, kind, target, event, instance=0):
    return f"{time}, {source}, 0, {kind}, {target}, {instance}, {event}\n"


def tag(source, note):
    return f"0, {source}, -1, SIM, SIM, -1, tag, {note}\n"


class Examples(Case):
    def clean(self, *lines):
        path = self.trace("".join(lines))
        self.assertEqual(self.findings(path), [])
        return path

    def test_header_with_tables(self):
        names = ["Task_1ms", "Task_2ms", "Runnable_1ms_Init"]
        path = self.write("#version 1.0\n#creator TA-Toolsuite 12.06.1\n# a comment\n#creationDate 2012-08-31T15:53:00\n#timeScale ns\n"
                          "#typeTable\n#-0 T\n#-1 R\n#entityTable\n" + "".join(f"#-{i} {name}\n" for i, name in enumerate(names)) +
                          "#entityTypeTable\n#-T Task_1ms\n#-T Task_2ms\n#-R Runnable_1ms_Init\n")
        info = json.loads(self.btftop("info", "--format=json", path).stdout)
        self.assertEqual(([entry["key"] for entry in info["header"]], info["events"]), (["version", "creator", "creationDate", "timeScale"], 0))

    def test_two_tasks_and_their_runnables(self):
        stats = self.stats(self.clean(
            process(0, "Task_A", "activate", "Stimulus_Task_A"), process(100, "Task_A", "start"),
            by(100, "Task_A", "R", "A_1", "start"), by(7100, "Task_A", "R", "A_1", "terminate"), by(7100, "Task_A", "R", "A_2", "start"),
            process(10000, "Task_B", "activate", "Stimulus_Task_B"), by(10100, "Task_A", "R", "A_2", "suspend"),
            process(10100, "Task_A", "preempt"), process(10100, "Task_B", "start"), by(10100, "Task_B", "R", "B_1", "start"),
            by(17100, "Task_B", "R", "B_1", "terminate"), process(17100, "Task_B", "terminate"), process(17200, "Task_A", "resume"),
            by(17200, "Task_A", "R", "A_2", "resume"), by(21200, "Task_A", "R", "A_2", "terminate"), process(21200, "Task_A", "terminate")))
        self.assertEqual(by_name(stats["processes"])["Task_A"]["state_time"], {"active": 100, "running": 14000, "ready": 7100})
        self.assertEqual(by_name(stats["runnables"])["A_2"]["state_time"], {"running": 7000, "suspended": 7100})
        self.assertEqual(stats["cores"][0]["busy"], 21000)

    def test_stimuli(self):
        path = self.clean(
            by(0, "SIM", "STI", "Stimulus_Task_A", "trigger"), process(0, "Task_A", "activate", "Stimulus_Task_A"),
            by(100, "Task_A", "STI", "IR_Scheduler_1", "trigger"), process(100, "Task_A", "start"),
            by(7100, "Task_A", "STI", "Stimulus_Task_B", "trigger"), process(7100, "Task_B", "activate", "Stimulus_Task_B"),
            by(7200, "Task_B", "STI", "IR_Scheduler_1", "trigger", 1), process(7200, "Task_A", "preempt"), process(7200, "Task_B", "start"))
        self.assert_shows(self.render(path, ":row Stimulus_Task_B<Enter>."), "Stimulus_Task_B is triggered by Task_A #0", "activates Task_B #0")

    def test_a_preempted_process(self):
        slow, fast = "TASK_InputProcessing", "TASK_1MS"
        job = self.processes(self.clean(
            process(6150000, slow, "activate", "TIMER-A_2ms", 3), process(6150100, slow, "start", instance=3),
            process(6250000, fast, "activate", "TIMER-1MS", 6), by(6250100, fast, "STI", "IR_SCHED_Tasks_C1", "trigger", 24),
            process(6250100, slow, "preempt", instance=3), process(6250100, fast, "start", instance=6),
            process(6721825, fast, "terminate", instance=6), process(6721925, slow, "resume", instance=3),
            process(7110175, slow, "terminate", instance=3)))[slow]["worst_job"]
        self.assertEqual({part["name"]: part["time"] for part in job["parts"]}, {slow: 488250, fast: 471725, "Core_1": 200})

    def test_runnables_without_their_tasks(self):
        runnables = by_name(self.stats(self.clean(
            by(7100, "Task_A", "R", "A_2", "start"), by(10100, "Task_A", "R", "A_2", "suspend"), by(10100, "Task_B", "R", "B_1", "start"),
            by(17100, "Task_B", "R", "B_1", "terminate"), by(17200, "Task_A", "R", "A_2", "resume"),
            by(21200, "Task_A", "R", "A_2", "terminate")))["runnables"])
        self.assertEqual((runnables["A_2"]["net"]["sum"], runnables["A_2"]["gross"]["sum"]), (7000, 14100))

    def test_a_scheduler_after_a_termination(self):
        path = self.clean(
            process(10100, "Task_A", "preempt"), process(10100, "Task_B", "start"), process(17100, "Task_B", "terminate"),
            by(17100, "Task_B", "SCHED", "Scheduler_1", "processterminate", -1), by(17200, "Scheduler_1", "SCHED", "Scheduler_1", "schedule", -1),
            process(17200, "Task_A", "resume"))
        self.assert_shows(self.render(path, "p"), "Task_A #0 preempted by Task_B #0 on Core_1", "ready for 7.1 µs")
        self.assert_shows(self.render(path, ":row Scheduler_1<Enter>."), "Scheduler_1 learns that Task_B #0 has terminated")

    def test_a_schedule_point(self):
        path = self.clean(
            process(10100, "Task_B", "start"), by(17100, "Task_B", "SCHED", "Scheduler_1", "schedulepoint", -1), process(17100, "Task_B", "preempt"),
            by(17200, "Scheduler_1", "SCHED", "Scheduler_1", "schedule", -1), process(17200, "Task_B", "resume"), process(24200, "Task_B", "terminate"))
        self.assert_shows(self.render(path, "p"), "a schedule point", "ready for 100 ns")

    def test_polling_for_an_event_with_schedulers(self):
        task = self.processes(self.clean(
            process(100, "Task_A", "start"), by(7108, "Task_A", "EVENT", "Event_1", "wait_event"), process(7108, "Task_A", "poll"),
            by(7108, "Task_A", "SCHED", "Scheduler_1", "processpolling", -1), process(10000, "Task_B", "activate", "Stimulus_Task_B"),
            by(10000, "Task_B", "SCHED", "Scheduler_2", "processactivate", -1), by(10100, "Scheduler_2", "SCHED", "Scheduler_2", "schedule", -1),
            process(10100, "Task_B", "start", "Core_2"), by(17100, "Task_B", "EVENT", "Event_1", "set_event, Task_A"),
            process(17100, "Task_A", "run"), process(24100, "Task_A", "terminate")))["Task_A"]
        self.assertIn({"cause": "polling", "name": "Event_1", "time": 9992, "setter": "Task_B"}, task["worst_job"]["parts"])

    def test_an_os_event(self):
        path = self.clean(
            process(0, "Task_A", "activate", "Stimulus_Task_A"), process(100, "Task_A", "start"), process(1000, "Task_B", "activate", "Stimulus_Task_B"),
            process(1100, "Task_B", "start", "Core_2"), by(10108, "Task_A", "EVENT", "Flag", "wait_event"), process(10108, "Task_A", "poll"),
            by(11100, "Task_B", "EVENT", "Flag", "set_event, Task_A"), process(11100, "Task_A", "run"), by(11100, "Task_A", "EVENT", "Flag", "clear_event"),
            process(21100, "Task_A", "terminate"), process(21100, "Task_B", "terminate", "Core_2"))
        self.assertEqual(self.processes(path)["Task_A"]["state_time"]["polling"], 992)
        self.assert_shows(self.render(path, ":row Flag<Enter>:10500<Enter>"), "awaited by Task_A")
        self.assert_shows(self.render(path, ":row Flag<Enter>:20000<Enter>"), "Task_B #0 sets Flag for Task_A")

    def test_signals(self):
        path = self.clean(
            by(1222481, "STI_MODE_SWITCH", "SIG", "HighPowerMode", "write, 1"), by(1222481, "TASK_200MS", "SIG", "HighPowerMode", "read, 1"),
            by(4482566, "TASK_WritingActuator", "SIG", "S16_C1_1", "write, 0"), by(5590428, "TASK_10MS", "SIG", "S16_C1_1", "read, 0"))
        self.assert_shows(self.render(path, ":row S16_C1_1<Enter>:5ms<Enter>"), "S16_C1_1 = 0", "last written by TASK_WritingActuator")

    def test_a_contended_semaphore(self):
        steps = [(0, "Sem", "ready,0 free,0"), (3225, "C1", "increment requestsemaphore,0"), (3225, "Sem", "queued,0 lock,1"), (3225, "C1", "assigned,1"),
                 (4225, "C2", "increment requestsemaphore,1"), (4225, "Sem", "queued,1 overfull,2"), (4225, "C2", "waiting,2"),
                 (460031, "C1", "released,2 decrement"), (460031, "C2", "assigned,1"), (460031, "Sem", "full,1"),
                 (687875, "C2", "released,1 decrement"), (687875, "Sem", "unlock,0")]
        path = self.clean(*(by(time, source, "SEM", "Sem", event) for time, source, events in steps for event in events.split()))
        (semaphore,) = self.stats(path)["semaphores"]
        self.assertEqual(semaphore["state_time"], {"free": 3225, "full": 1000 + 227844, "overfull": 455806})
        self.assertEqual((semaphore["hold"]["min"], semaphore["hold"]["max"], semaphore["wait"]["sum"], semaphore["contentions"]), (227844, 456806, 455806, 1))
        self.assert_shows(self.render(path, "j:5000<Enter>"), "Sem is overfull", "held by C1", "awaited by C2")

    def test_a_tag(self):
        self.assert_shows(self.render(self.clean(by(0, "Process_1", "SIM", "Simulation", "tag, Milestone")), "t"), "Tag on Process_1: Milestone")

    def test_the_hardware_tree(self):
        path = self.clean(tag("Ecu_1", "ECU_INIT"), tag("Processor_1", "PROCESSOR_INIT"), tag("Core_1", "CORE_INIT"), tag("Core_2", "CORE_INIT"),
                          tag("Processor_2", "PROCESSOR_INIT"), tag("Core_3", "CORE_INIT"))
        labels = [line.split("│")[0].replace("▾", " ").rstrip() for line in self.render(path).splitlines()[5:11]]
        self.assertEqual([(len(label) - len(label.lstrip()), label.strip()) for label in labels],
                         [(5, "Ecu_1"), (7, "Processor_1"), (9, "Core_1"), (9, "Core_2"), (7, "Processor_2"), (9, "Core_3")])
        self.assert_shows(self.render(path, "t"), "Tag 1 of 1")

    def test_an_initial_value(self):
        path = self.clean(tag("SIG_Temperature", "SIG_INIT_VALUE,0"))
        self.assert_shows(self.render(path, ":row SIG_Temperature<Enter>"), "SIG_Temperature = 0", "initial value")

    def test_overhead_tags(self):
        path = self.clean(tag("apiSetEvent", "OSOverhead_Runnable"), tag("Sched_ISR", "OSOverhead_Process"), by(5, "Core_1", "I", "Sched_ISR", "start"))
        self.assert_shows(self.render(path, ":row Sched_ISR<Enter>"), "Sched_ISR OS", "OS overhead")

    def test_system_start_and_stop(self):
        path = self.clean(tag("Ecu_1", "ECU_INIT"), tag("Processor_1", "PROCESSOR_INIT"), tag("Core_1", "CORE_INIT"), by(0, "SIM", "SYS", "SYSTEM", "start"),
                          process(0, "Task_1", "activate", "Sti_Task_1"), process(100, "Task_1", "start"), process(170, "Task_1", "terminate"),
                          by(1000, "SIM", "SYS", "SYSTEM", "stop"))
        self.assertEqual(self.stats(path)["cores"][0]["load"], 0.07)
        self.assertEqual(row_of(self.render(path), "SYSTEM").count("↑"), 2)
