"""The inner loop: against scalar programs, on two threads, on dying paths, and on a large model."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from statistics import fmean

from .bench import BENCHMARKS, Bench, BenchmarkError, Process, Row, Study, span

CELLS, PATHS, STEPS = 64, 1024, 10_000
NOISE = {"sigma1": 0.05, "sigma2": 0.2, "sigma3": 0.2, "sigma4": 0.2, "sigma5": 0.2}
SWEIA = Study(
    {"model": "sweia", "parameters": NOISE, "sweep": {"beta3": span(0.05, 0.1, CELLS)}},
    {"horizon": 100, "dt": 0.01, "paths": PATHS, "scheme": "milstein", "criterion": "horizon"},
)
# Without the exponent, whose cost follows how fast the model mixes and not the horizon.
SWEIA_DEFAULT_SCHEME = SWEIA.with_run(scheme="auto", paths=256)
NO_AVX512 = {"DOTNET_EnableAVX512": "0"}


@cache
def compiled(bench: Bench, name: str) -> Path:
    program = bench.scratch / name
    Process(["g++", "-std=c++20", "-O3", "-march=native", "-o", program, BENCHMARKS / "rivals" / f"{name}.cpp"]).wait()
    return program


class Rival:
    """A program that prints its answer first and its seconds last. It runs a share of the paths, which all cost the same."""

    def __init__(self, *command: object, share: float) -> None:
        self.command, self.share = command, share
        self.printed: list[float] = []

    def seconds(self) -> float:
        self.printed = [float(word) for word in Process(self.command, cores=1).wait().output.split()]
        return self.printed[-1] / self.share


def each_step(seconds: float) -> str:
    return f"{seconds * 1e9 / (CELLS * PATHS * STEPS):.3g} ns"


def scalar(bench: Bench) -> Iterator[Row]:
    cpp = Rival(compiled(bench, "sweia"), CELLS, 256, STEPS, share=256 / PATHS)
    script = BENCHMARKS / "rivals" / "sweia_numba.py"
    numba = Rival(bench.python_with_numba, script, CELLS, 64, STEPS, share=64 / PATHS)
    independent = SWEIA.with_run(streams="independent")
    rows = [
        ("common streams", bench.timer(SWEIA), 12.5),
        ("independent streams", bench.timer(independent), 3.6),
        ("common streams, AVX-512 off", bench.timer(SWEIA, variables=NO_AVX512), 6.5),
        ("independent streams, AVX-512 off", bench.timer(independent, variables=NO_AVX512), 2),
    ]
    in_numba, in_cpp, *ours = bench.in_turns(numba.seconds, cpp.seconds, *(timer for _, timer, _ in rows))

    answer = fmean(sum(float(row[f"final_{name}"]) for name in "WEI") for row in bench.run(SWEIA).table())
    if max(abs(answer - cpp.printed[0]), abs(answer - numba.printed[0])) > 0.05:
        raise BenchmarkError(f"The answers differ: EpiSweep {answer}, C++ {cpp.printed[0]}, Numba {numba.printed[0]}.")

    for (work, _, target), seconds in zip(rows, ours):
        detail = f"{each_step(seconds)} against {each_step(in_cpp)} a path-step"
        yield Row(f"`sweia` against scalar C++, {work}", in_cpp / seconds, at_least=target, detail=detail)
    yield Row("`sweia` against Numba, common streams", in_numba / ours[0], detail=f"Numba {each_step(in_numba)}")


def threads(bench: Bench) -> Iterator[Row]:
    def scalar_seconds(copies: int) -> float:
        running = [Process([compiled(bench, "sweia"), CELLS, 256, STEPS], cores=2) for _ in range(copies)]
        return fmean(float(copy.wait().output.split()[1]) for copy in running)

    study = SWEIA.with_run(paths=8 * PATHS)
    alone, together, one, two = bench.in_turns(
        lambda: scalar_seconds(1), lambda: scalar_seconds(2), bench.timer(study), bench.timer(study, cores=2)
    )
    limit, gain = 2 * alone / together, one / two
    detail = f"two copies of the C++ program: {limit:.2f} times"
    yield Row("Two threads against one", gain, at_least=min(1.8, round(limit, 2)), detail=detail)


def underflow(bench: Bench) -> Iterator[Row]:
    for method, study in [("Milstein", SWEIA), ("default scheme", SWEIA_DEFAULT_SCHEME)]:
        # The infected fall by a fifth in each step, and pass the smallest double a third of the way through, unless
        # beta1 makes up for it. Both have the same time scale, which decides how often statistics are taken.
        dying, persisting = (
            study.with_keys(parameters={**NOISE, "mu": 20, "Lambda": 20, "beta1": beta1}) for beta1 in (0.01, 24)
        )
        ratio = bench.cost(dying, against=persisting)
        yield Row(
            f"Cost of dying paths against persisting ones, {method}", ratio, at_most=1.05, detail="1, and 5% for noise"
        )


def ring_of_towns(towns: int) -> Study:
    """The sweia model in each of several towns, whose infected also reach the next town."""
    lines = []
    for town in range(towns):
        s, w, e, i, a = (f"{name}{town}" for name in "SWEIA")
        lines += [
            f"F{town} = {s}*(0.01*{w} + 0.02*{e} + beta*(0.9*{i} + 0.1*I{(town + 1) % towns}))",
            f"d{s} = (1 - F{town} - 0.1*{s}) dt + 0.05*{s} dB{5 * town + 1}",
            f"d{w} = (F{town} - 0.5*{w}) dt + 0.2*{w} dB{5 * town + 2}",
            f"d{e} = (0.4*{w} - 0.4*{e}) dt + 0.2*{e} dB{5 * town + 3}",
            f"d{i} = (0.3*{e} - 0.4*{i}) dt + 0.2*{i} dB{5 * town + 4}",
            f"d{a} = (0.2*{i} - 0.1*{a}) dt + 0.2*{a} dB{5 * town + 5}",
        ]
    return Study(
        {
            "equations": "\n".join(lines),
            "infected": [f"{name}{town}" for town in range(towns) for name in "WEI"],
            "initial": {f"{name}{town}": 1.4 if name == "S" else 0.5 for town in range(towns) for name in "SWEIA"},
            "sweep": {"beta": span(0.05, 0.1, CELLS)},
        }
    )


def large_model(bench: Bench) -> Iterator[Row]:
    towns, paths = 20, 32
    for method, small in [("Milstein", SWEIA), ("default scheme", SWEIA_DEFAULT_SCHEME)]:
        large = ring_of_towns(towns).with_run(**small.run).with_run(paths=paths)
        whole = min(bench.run(large.two_steps(), cores=1).usage.seconds for _ in range(bench.repeats))
        yield Row(f"100 compartments, {method}: compiling", whole, "s", at_most=2, detail="a whole run of two steps")
        ratio = bench.cost(large, against=small) * float(str(small.run["paths"])) / (towns * paths)
        yield Row(f"100 compartments, {method}: a compartment-step against `sweia`'s", ratio, at_most=3)
