"""Whether ten times the entities, or rules about them, cost about ten times the time."""
from collections.abc import Callable, Iterator
from pathlib import Path

import shapes
from measuring import report, run_in_turns
from support import BTFTOP

TARGET = 15
Shape = Callable[[int], Iterator[str]]


def write_lines(lines: Iterator[str], path: Path) -> str:
    path.write_text("".join(lines))
    return str(path)


def model(count: int) -> Iterator[str]:
    yield ('<am:Amalthea xmlns:am="http://app4mc.eclipse.org/amalthea/3.0.0" '
           'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">\n<constraintsModel>\n')
    for number in range(count):
        yield (f'<requirements xsi:type="am:ProcessRequirement" name="Limit{number}" process="Worker{number}?type=Task">'
               '<limit xsi:type="am:TimeRequirementLimit" limitType="UpperLimit" metric="ResponseTime">'
               '<limitValue value="1" unit="ms"/></limit></requirements>\n')
    yield "</constraintsModel>\n</am:Amalthea>\n"


def commands(count: int, folder: Path) -> dict[str, list[str]]:
    def trace(shape: Shape) -> str:
        return str(shapes.write(shape, count, folder / f"{shape.__name__}-{count}.btf"))

    runnables, crowd, cores, tasks = map(trace, (shapes.many_runnables, shapes.crowd, shapes.many_cores, shapes.many_tasks))
    rules = write_lines((f"Worker{number} response <= 1ms\n" for number in range(count)), folder / f"rules-{count}.txt")
    chains = write_lines((f"chain c{number} = Worker{number} > Worker{(number + 1) % count}\n" for number in range(count)),
                         folder / f"chains-{count}.txt")
    return {"runnables: diff": ["diff", runnables, runnables],
            "crowd: diagnose": ["diagnose", crowd],
            "crowd: stats": ["stats", crowd],
            "crowd: the viewer and its statistics": ["render", "--keys=3", crowd],
            "cores: stats with a glob rule": ["stats", "--require=Worker* response <= 1ms", "--require=Core* load <= 90%", cores],
            "tasks: a model's limit for each": ["check", "--model", write_lines(model(count), folder / f"{count}.amxmi"), tasks],
            "tasks: a typed rule for each": ["check", "--requirements", rules, tasks],
            "tasks: a chain for each": ["stats", "--requirements", chains, tasks]}


def bench(count: int, folder: Path, rounds: int) -> None:
    """It compares processor time, since only the larger runs are worth a second thread."""
    print(f"entities: {count // 10:,} and {count:,}, medians of {rounds} rounds")
    few, many = commands(count // 10, folder), commands(count, folder)
    for what in many:
        cost = run_in_turns({"few": [BTFTOP, *few[what]], "many": [BTFTOP, *many[what]]}, rounds)
        report(what, cost["many"].cpu_seconds / cost["few"].cpu_seconds, TARGET, "x a tenth's", f"{cost['many'].cpu_seconds:.2f} s")
    tasks = str(shapes.write(shapes.many_tasks, count, folder / "indexed.btf"))
    cost = run_in_turns({"info": [BTFTOP, "info", "--no-index", tasks], "index": [BTFTOP, "index", tasks]}, rounds)
    report("tasks: index", cost["index"].cpu_seconds / cost["info"].cpu_seconds, TARGET, "x info", f"{cost['index'].cpu_seconds:.2f} s")
