"""Whole numbers: exact events against a scalar program, and leaps through a billion people."""

from collections.abc import Iterator
from statistics import fmean

from .bench import Bench, BenchmarkError, Row, Study, span
from .kernels import NO_AVX512, Rival, compiled

CELLS, PATHS, RIVAL_PATHS = 16, 4096, 512
SIRS = Study(
    {
        "reactions": "S -> I : beta*S*I/1000\nI -> R : I\nR -> S : 0.2*R",
        "infected": ["I"],
        "initial": {"S": 400, "I": 100, "R": 500},
        "sweep": {"beta": span(2, 3, CELLS)},
    },
    {"horizon": 50, "paths": PATHS, "scheme": "exact"},
)
BILLION = Study(
    {"reactions": "S -> I : 2*S*I/1e9\nI -> R : I", "infected": ["I"], "initial": {"S": 1e9 - 1, "I": 1, "R": 0}},
    {"horizon": 100, "paths": PATHS},
)


def exact(bench: Bench) -> Iterator[Row]:
    cpp = Rival(compiled(bench, "sirs_direct"), CELLS, RIVAL_PATHS, share=RIVAL_PATHS / PATHS)
    rival, widest, narrower = bench.in_turns(cpp.seconds, bench.timer(SIRS), bench.timer(SIRS, variables=NO_AVX512))
    rival_answer, events = cpp.printed[0], cpp.printed[1] / cpp.share
    answer = fmean(float(row["final_I"]) for row in bench.run(SIRS).table())
    if abs(answer - rival_answer) > 1.5:
        raise BenchmarkError(f"The answers differ: EpiSweep {answer}, C++ {rival_answer}.")

    for work, seconds, target in [("", widest, 5), (", AVX-512 off", narrower, 3)]:
        detail = f"{seconds * 1e9 / events:.3g} ns an event against {rival * 1e9 / events:.3g} ns"
        yield Row(f"Exact events against scalar C++{work}", rival / seconds, at_least=target, detail=detail)


def leaps(bench: Bench) -> Iterator[Row]:
    (seconds,) = bench.in_turns(bench.timer(BILLION))
    yield Row("One case among a billion people, by leaps", seconds, "s", detail=f"{PATHS} paths")
