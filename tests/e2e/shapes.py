"""Traces whose shape, rather than their size, makes work. The tests and the benchmark share them."""
from collections.abc import Callable, Iterator
from pathlib import Path


def short_job(task: str, number: int, start: int) -> str:
    """It takes 40."""
    fields = f"0,T,{task},{number}"
    return f"{start},Timer,{fields},activate\n{start},Core,{fields},start\n{start + 40},Core,{fields},terminate\n"


def long_job(count: int) -> Iterator[str]:
    yield "0,Timer,0,T,Batch,0,activate\n0,Core,0,T,Batch,0,start\n"
    for number in range(count):
        start = 100 * number + 10
        yield f"{start},Core,0,T,Batch,0,preempt\n{short_job('Tick', number, start)}{start + 40},Core,0,T,Batch,0,resume\n"
    yield f"{100 * count},Core,0,T,Batch,0,terminate\n"


def backlog(count: int) -> Iterator[str]:
    """A job arrives every 99 and takes 100."""
    arrived = 0
    yield "0,Timer,0,T,Server,0,activate\n"
    for number in range(count):
        yield f"{100 * number},Core,0,T,Server,{number},start\n"
        while 99 * (arrived + 1) <= 100 * (number + 1):
            arrived += 1
            yield f"{99 * arrived},Timer,0,T,Server,{arrived},activate\n"
        yield f"{100 * number + 100},Core,0,T,Server,{number},terminate\n"


def holder(count: int) -> Iterator[str]:
    yield "0,Keeper,0,SEM,Pool,0,assigned\n0,Core,0,T,Waiter,0,start\n0,Waiter,0,SEM,Pool,0,waiting\n0,Core,0,T,Waiter,0,poll\n"
    for number in range(count):
        yield f"{100 * number + 10},Guest,{number},SEM,Pool,0,assigned\n{100 * number + 50},Guest,{number},SEM,Pool,0,released\n"
    yield f"{100 * count},Core,0,T,Waiter,0,run\n{100 * count},Core,0,T,Waiter,0,terminate\n"


def in_order(count: int) -> Iterator[str]:
    return (short_job("Tick", number, 100 * number) for number in range(count))


def late(count: int) -> Iterator[str]:
    yield from in_order(count)
    yield "1,Timer,0,STI,Forgotten,0,trigger\n"


def many_runnables(count: int) -> Iterator[str]:
    """Each of one task's three jobs calls them all, for 5 each."""
    for job in range(3):
        began = 20 * count * job
        yield f"{began},Timer,0,T,Main,{job},activate\n{began},Core,0,T,Main,{job},start\n"
        for number in range(count):
            fields = f"Main,{job},R,Step{number},{job}"
            yield f"{began + 10 * number},{fields},start\n{began + 10 * number + 5},{fields},terminate\n"
        yield f"{began + 10 * count},Core,0,T,Main,{job},terminate\n"


def crowd(count: int, length: Callable[[int], int] = lambda _: 7) -> Iterator[str]:
    """All tasks are activated at 0, 50 and 100. From then on they run in turn, on one core."""
    for job in range(3):
        yield from (f"{50 * job},Timer,0,T,Worker{number},{job},activate\n" for number in range(count))
    time = 100
    for job in range(3):
        for number in range(count):
            yield f"{time},Core,0,T,Worker{number},{job},start\n"
            time += length(number)
            yield f"{time},Core,0,T,Worker{number},{job},terminate\n"


def many_tasks(count: int) -> Iterator[str]:
    """Each has three jobs, and none ever waits."""
    return (short_job(f"Worker{number}", job, 50 * (job * count + number)) for job in range(3) for number in range(count))


def many_cores(count: int) -> Iterator[str]:
    """Each has a task of its own, with three jobs."""
    for job in range(3):
        for time, verb in ((0, "activate"), (10, "start"), (50, "terminate")):
            yield from (f"{100 * job + time},{'Timer' if verb == 'activate' else f'Core{number}'},0,T,Worker{number},{job},{verb}\n"
                        for number in range(count))


def signal_writes(values: Iterator[str]) -> Iterator[str]:
    return (f"{1000 * number},Sensor,0,SIG,Value,0,write,{value}\n" for number, value in enumerate(values))


def texts(count: int) -> Iterator[str]:
    return signal_writes(f"packet {number} out" for number in range(count))


def decimals(count: int) -> Iterator[str]:
    return signal_writes(f"{number / 7:.3f}" for number in range(count))


def long_decimals(count: int) -> Iterator[str]:
    """All 17 digits of a double."""
    return signal_writes(repr(number / 7) for number in range(count))


def write(shape: Callable[[int], Iterator[str]], count: int, path: Path) -> Path:
    with path.open("w") as file:
        file.write("#timescale ns\n")
        file.writelines(shape(count))
    return path
