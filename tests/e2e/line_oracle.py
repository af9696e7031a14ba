"""Works out a requirement's worst value from a trace's lines alone, by the definitions in doc/metrics.md."""
from collections import defaultdict
from dataclasses import dataclass, field

ENTERS_CORE = {"start", "resume", "poll_parking"}
LEAVES_CORE = {"preempt", "suspend", "wait", "park", "terminate"}
CHANGES_STATE = ENTERS_CORE | LEAVES_CORE | {"activate", "release", "release_parking", "poll", "run"}


@dataclass
class Sample:
    """An end of None means that the trace has none."""
    stretches: list[tuple[int, int | None]]  # they add up to its value
    frame: tuple[int | None, int | None]  # it is whole if this lies in the range
    extent: tuple[int, int | None]  # it counts if this shares time with the range
    void_from: int | None = None  # a job that ends without a start turns out to have no known start delay

    def value(self, until: int) -> int:
        return sum(max(0, (until if end is None else min(end, until)) - begin) for begin, end in self.stretches)


@dataclass
class Job:
    born: int
    activated: int | None = None
    started: int | None = None
    ended: int | None = None
    on_core: list[tuple[int, int | None]] = field(default_factory=list)


def plain(begin: int, end: int | None) -> Sample:
    return Sample([(begin, end)], (begin, end), (begin, end))


class Oracle:
    def __init__(self, text: str) -> None:
        rows = [line.split(",")[:7] for line in text.splitlines() if line and not line.startswith("#")]
        self.times = [int(row[0]) for row in rows]
        self.samples: dict[tuple[str, str], list[Sample]] = defaultdict(list)
        self.processes = {row[4] for row in rows if row[3] in ("T", "I")}
        self.read_jobs([row for row in rows if row[3] in ("T", "I", "R") and row[6] in CHANGES_STATE])
        self.read_locks([row for row in rows if row[3] == "SEM"])

    def read_jobs(self, rows: list[list[str]]) -> None:
        # Jobs that share a number are served in the order of their activations.
        queues: dict[tuple[str, str], list[Job]] = defaultdict(list)
        jobs: dict[str, list[Job]] = defaultdict(list)
        for stamp, _, _, _, name, instance, verb in rows:
            time, queue = int(stamp), queues[name, instance]
            if verb == "terminate" and not queue:
                continue
            if verb == "activate" or not queue:
                queue.append(Job(time))
                jobs[name].append(queue[-1])
            job = queue[-1 if verb == "activate" else 0]
            job.activated = time if verb == "activate" else job.activated
            job.started = time if verb == "start" else job.started
            if verb in ENTERS_CORE:
                job.on_core.append((time, None))
            elif verb in LEAVES_CORE and job.on_core and job.on_core[-1][1] is None:
                job.on_core[-1] = (job.on_core[-1][0], time)
            if verb == "terminate":
                queue.pop(0).ended = time
        for name, own in jobs.items():
            self.measure(name, own)

    def measure(self, name: str, jobs: list[Job]) -> None:
        has_activations = any(job.activated is not None for job in jobs)
        for job in jobs:
            life = (job.born, job.ended)
            frame = life if job.started is not None else (None, None)
            if has_activations:
                self.samples[name, "response"].append(Sample([life], frame if job.activated is not None else (None, None), life))
            if job.activated is not None:
                delay = (job.activated, job.ended if job.started is None else job.started)
                self.samples[name, "start_delay"].append(Sample([delay], frame, delay, job.ended if job.started is None else None))
            if job.started is not None or job.activated is None:
                run = (job.born if job.started is None else job.started, job.ended)
                self.samples[name, "gross"].append(Sample([run], frame, run))
                self.samples[name, "net"].append(Sample(job.on_core, frame, run))
        for metric, event in (("activate_to_activate", "activated"), ("start_to_start", "started"), ("finish_to_finish", "ended")):
            times = sorted(time for job in jobs if (time := getattr(job, event)) is not None)
            for begin, end in zip(times, [*times[1:], None]):
                self.samples[name, metric].append(plain(begin, end))

    def read_locks(self, rows: list[list[str]]) -> None:
        since: dict[tuple[str, str, str, str], int] = {}
        for stamp, user, instance, _, name, _, verb in rows:
            ended = {"assigned": "wait", "released": "hold"}.get(verb)
            begun = {"waiting": "wait", "assigned": "hold"}.get(verb)
            if (name, ended, user, instance) in since:
                self.samples[name, ended].append(plain(since.pop((name, ended, user, instance)), int(stamp)))
            if begun:
                since[name, begun, user, instance] = int(stamp)
        for (name, metric, _, _), time in since.items():
            self.samples[name, metric].append(plain(time, None))

    def values(self, name: str, metric: str, begin: int, end: int) -> tuple[list[int], list[int]]:
        """Those of the whole samples, and those of all that share time with the range."""
        near = [sample for sample in self.samples[name, metric]
                if sample.extent[0] <= end and (sample.extent[1] is None or sample.extent[1] >= begin)
                and (sample.void_from is None or end < sample.void_from)]
        whole = [sample for sample in near if None not in sample.frame and begin <= sample.frame[0] and sample.frame[1] <= end]
        return [sample.value(end) for sample in whole], [sample.value(end) for sample in near]

    def verdict(self, name: str, metric: str, is_upper: bool, limit: int, begin: int, end: int) -> tuple[str, int | None, int]:
        """The status, the worst value, and how many samples break the limit."""
        whole, every = self.values(name, metric, begin, end)
        broken = sum(value > limit for value in every) if is_upper else sum(value < limit for value in whole)
        if not broken and not whole:
            return "no-data", None, 0
        return "violated" if broken else "met", max(every) if is_upper else min(whole), broken
