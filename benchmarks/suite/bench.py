"""Runs the shipped command and its rivals, and measures them."""

from __future__ import annotations

import csv
import io
import itertools
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Union

BENCHMARKS = Path(__file__).resolve().parent.parent
FIRST_RELEASE = "9494ceb"
CORES = sorted(os.sched_getaffinity(0))

Value = Union[float, str, Sequence["Value"], Mapping[str, "Value"]]


class BenchmarkError(Exception):
    """A program failed or gave a wrong answer, so its time means nothing."""


@dataclass(frozen=True)
class Row:
    """A line of the table. Without a bound the figure is only stated."""

    work: str
    figure: float
    unit: str = "times"
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""


@dataclass(frozen=True)
class Study:
    """A study file: its [run] table, and everything else."""

    keys: Mapping[str, Value]
    run: Mapping[str, Value] = field(default_factory=dict)

    def with_keys(self, **keys: Value) -> Study:
        return replace(self, keys={**self.keys, **keys})

    def with_run(self, **settings: Value) -> Study:
        return replace(self, run={**self.run, **settings})

    def two_steps(self) -> Study:
        """The same program to compile, and next to nothing to compute."""
        return self.with_run(horizon=2 * float(str(self.run.get("dt", 1e-3))), paths=32)

    def text(self) -> str:
        return "".join(f"{key} = {toml(value)}\n" for key, value in self.with_keys(run=self.run).keys.items())


def toml(value: Value) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value)


def span(first: float, last: float, count: int) -> Value:
    return {"from": first, "to": last, "count": count}


@dataclass(frozen=True)
class Usage:
    """What a whole process took and printed."""

    seconds: float
    megabytes: float
    output: str


class Process:
    """A running program, held to the first few cores if asked."""

    def __init__(self, command: Sequence[object], cores: int | None = None, variables: Mapping[str, str] = {}) -> None:
        self.command = [str(word) for word in command]
        os.sched_setaffinity(0, CORES[:cores])  # the child inherits it
        self.began = time.perf_counter()
        self.child = subprocess.Popen(
            self.command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env={**os.environ, **variables}
        )
        os.sched_setaffinity(0, CORES)

    def next_line(self) -> str:
        assert self.child.stdout is not None
        return self.child.stdout.readline()

    def processor_seconds(self) -> float:
        user, system = Path(f"/proc/{self.child.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def kill(self) -> None:
        self.child.kill()
        self.child.communicate()

    def wait(self) -> Usage:
        assert self.child.stdout is not None
        with self.child.stdout as stream:
            output = stream.read()
        _, status, resources = os.wait4(self.child.pid, 0)
        seconds = time.perf_counter() - self.began
        self.child.returncode = os.waitstatus_to_exitcode(status)
        if self.child.returncode != 0:
            raise BenchmarkError(f"{' '.join(self.command)} exited {self.child.returncode}:\n{output}")
        return Usage(seconds, resources.ru_maxrss * 1024 / 1e6, output)


@dataclass(frozen=True)
class Run:
    """A finished run of a study."""

    episweep: Path
    folder: Path
    usage: Usage

    def status(self, name: str) -> float:
        return float(json.loads(Process([self.episweep, "status", self.folder, "--json"]).wait().output)[name])

    def table(self, name: str = "results") -> list[dict[str, str]]:
        text = Process([self.episweep, "export", self.folder, "--table", name]).wait().output
        return list(csv.DictReader(io.StringIO(text)))


class Bench:
    def __init__(self, scratch: Path, episweep: Path | None, baseline: Path | None, repeats: int) -> None:
        self.given_baseline = baseline
        self.scratch = scratch
        self.repeats = repeats
        self.episweep = episweep or self.publish(BENCHMARKS.parent / "src" / "Cli") / "episweep"
        self.numbers = itertools.count()

    def publish(self, project: Path) -> Path:
        output = self.scratch / f"{project.name}.published"
        Process(["dotnet", "publish", project, "-c", "Release", "-o", output]).wait()
        return output

    @cached_property
    def baseline(self) -> Path:
        """A build of the first release, made from the repository's history unless one was given."""
        if self.given_baseline:
            return self.given_baseline
        sources, output = self.scratch / "baseline", self.scratch / "baseline.published"
        Process(["git", "clone", "--quiet", BENCHMARKS.parent, sources]).wait()
        Process(["git", "-C", sources, "checkout", "--quiet", FIRST_RELEASE]).wait()
        Process(["dotnet", "publish", sources / "src" / "Cli", "-c", "Release", "-o", output]).wait()
        return output / "episweep"

    @cached_property
    def python_with_numba(self) -> str:
        for python in (sys.executable, "/usr/bin/python3"):
            if (
                Path(python).exists()
                and subprocess.run([python, "-c", "import numba"], capture_output=True).returncode == 0
            ):
                return python
        raise BenchmarkError("Numba is missing. Install python3-numba, or numba with pip.")

    def new_path(self, suffix: str) -> Path:
        return self.scratch / f"{next(self.numbers)}{suffix}"

    def start(
        self, study: Study, *options: object, cores: int | None = None, variables: Mapping[str, str] = {}
    ) -> tuple[Process, Path]:
        path, folder = self.new_path(".toml"), self.new_path(".results")
        path.write_text(study.text())
        return Process([self.episweep, "run", path, "--out", folder, *options], cores, variables), folder

    def run(self, study: Study, *options: object, cores: int | None = None, variables: Mapping[str, str] = {}) -> Run:
        process, folder = self.start(study, *options, cores=cores, variables=variables)
        return Run(self.episweep, folder, process.wait())

    def timer(self, study: Study, cores: int = 1, variables: Mapping[str, str] = {}) -> Callable[[], float]:
        """Times a run from first batch to last answer, less the best of two steps, which is start-up and compiling."""

        def once(of: Study) -> float:
            return self.run(of, cores=cores, variables=variables).status("computing_seconds")

        start_up = min(once(study.two_steps()) for _ in range(self.repeats))
        return lambda: once(study) - start_up

    def in_turns(self, *timers: Callable[[], float]) -> list[float]:
        """The best time of each. They take turns, so that a change in the machine's speed meets them all."""
        rounds = [[timer() for timer in timers] for _ in range(self.repeats)]
        return [min(times) for times in zip(*rounds)]

    def cost(self, study: Study, against: Study) -> float:
        seconds, other = self.in_turns(self.timer(study), self.timer(against))
        return seconds / other
