"""Runs the tests of the built program. Arguments are as for unittest: test_outputs, test_outputs.Usage."""
import itertools
import multiprocessing
import os
import sys
import unittest
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

MOST_WORKERS = 4


@dataclass
class Outcome:
    count: int
    skipped: list[str]
    failed: set[str]
    reports: list[str]


def flatten(suite: unittest.TestSuite) -> Iterator[unittest.TestCase]:
    for test in suite:
        yield from flatten(test) if isinstance(test, unittest.TestSuite) else [test]


def load_classes(names: list[str]) -> list[unittest.TestSuite]:
    loader = unittest.defaultTestLoader
    suite = loader.loadTestsFromNames(names) if names else loader.discover(str(Path(__file__).parent))
    return [unittest.TestSuite(tests) for _, tests in itertools.groupby(flatten(suite), type)]


def run_class(index: int) -> Outcome:
    result = unittest.TestResult()
    CLASSES[index].run(result)
    faults = result.failures + result.errors
    return Outcome(result.testsRun, [f"Skipped {test.id()}: {reason}" for test, reason in result.skipped],
                   {getattr(test, "test_case", test).id() for test, _ in faults},
                   [f"FAIL: {test.id()}\n{report}" for test, report in faults])


def main() -> int:
    # Forked workers inherit the loaded tests, so only an index has to be sent.
    with ProcessPoolExecutor(min(os.cpu_count() or 1, MOST_WORKERS), multiprocessing.get_context("fork")) as workers:
        outcomes = list(workers.map(run_class, range(len(CLASSES))))
    for outcome in outcomes:
        print(*outcome.reports, *outcome.skipped, sep="\n", end="\n" if outcome.reports or outcome.skipped else "")
    failed = sum(len(outcome.failed) for outcome in outcomes)
    skipped = sum(len(outcome.skipped) for outcome in outcomes)
    passed = sum(outcome.count for outcome in outcomes) - failed - skipped
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 0 if failed == 0 and passed > 0 else 1


CLASSES = load_classes(sys.argv[1:])
sys.exit(main())
