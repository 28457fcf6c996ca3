"""Whole processes: start-up, a million cells, worker processes, many members, and the coordinator's own limit."""

import socket
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from .bench import BENCHMARKS, Bench, Process, Row, Study, Usage, span
from .kernels import SWEIA

ONE_LINE_PROJECT = """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup>
<OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>
</PropertyGroup></Project>"""


def start_up(bench: Bench) -> Iterator[Row]:
    project = bench.scratch / "OneLine"
    project.mkdir()
    (project / "OneLine.csproj").write_text(ONE_LINE_PROJECT)
    (project / "Program.cs").write_text('System.Console.WriteLine("One line.");')
    one_line = bench.publish(project) / "OneLine"

    study = Study({"model": "aids"})
    pairs = [(bench.run(study).usage.seconds, Process([one_line]).wait().seconds) for _ in range(5 * bench.repeats)]
    ours, theirs = (median(times) for times in zip(*pairs))
    detail = f"{ours * 1000:.0f} ms against {theirs * 1000:.0f} ms"
    yield Row("A one-cell study against a .NET program that prints a line", ours / theirs, at_most=6, detail=detail)


def million(bench: Bench) -> Iterator[Row]:
    def small_cells(rows: int) -> Study:
        sweep = {"beta": span(0.3, 0.7, rows), "sigma": span(0, 0.05, 1000)}
        return Study({"model": "sis", "sweep": sweep}, {"horizon": 0.1, "dt": 0.005, "paths": 32})

    def baseline() -> Usage:
        study = bench.new_path(".toml")
        study.write_text(small_cells(1000).text())
        return Process([bench.baseline, "run", study, "--out", bench.new_path(".results")]).wait()

    rounds = [
        (bench.run(small_cells(100)).usage, bench.run(small_cells(1000)).usage, baseline())
        for _ in range(bench.repeats)
    ]
    tenth, whole, earlier = (min(usages, key=lambda usage: usage.seconds) for usages in zip(*rounds))
    yield Row("A million small cells: memory", max(usage.megabytes for _, usage, _ in rounds), "MB", at_most=331)
    detail = f"{whole.seconds:.1f} s against {tenth.seconds:.1f} s"
    yield Row("A million small cells against 100,000", whole.seconds / tenth.seconds, at_most=12, detail=detail)
    detail = f"that took {earlier.seconds:.1f} s and {earlier.megabytes:.0f} MB"
    yield Row("A million small cells against release 0.1.0", whole.seconds / earlier.seconds, at_most=1, detail=detail)


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as spare:
        return f"127.0.0.1:{spare.getsockname()[1]}"


def new_key(bench: Bench) -> Path:
    key = bench.new_path(".key")
    Process([bench.episweep, "keygen", key]).wait()
    return key


def workers(bench: Bench) -> Iterator[Row]:
    study = SWEIA.with_run(paths=64 * 1024)
    local = bench.run(study, cores=2).status("computing_seconds")

    address, key = free_address(), new_key(bench)
    both = [Process([bench.episweep, "worker", address, "--threads", 1, "--key", key], cores=2) for _ in range(2)]
    try:
        remote = bench.run(study, "--threads", 0, "--listen", address, "--key", key, cores=2)
    finally:
        for worker in both:
            worker.kill()
    seconds = remote.status("computing_seconds")
    detail = f"{seconds:.1f} s against {local:.1f} s, with TLS, all on two cores"
    yield Row("Two worker processes against two threads", 100 * local / seconds, "%", at_least=90, detail=detail)


def members(bench: Bench) -> Iterator[Row]:
    count, settling, watching = 100, 15, 8
    program = bench.publish(BENCHMARKS / "Crowd") / "EpiSweep.CrowdBenchmark"
    address, key = free_address(), new_key(bench)
    run, _ = bench.start(SWEIA.with_run(paths=64 * 1024), "--threads", 0, "--listen", address, "--key", key)

    def percent_of_core(after: float) -> float:
        time.sleep(after)
        before = run.processor_seconds()
        time.sleep(watching)
        return 100 * (run.processor_seconds() - before) / watching

    try:
        alone = percent_of_core(after=4)
        crowd = Process([program, address, key, count, settling + watching + 1])
        crowd.next_line()
        crowded = percent_of_core(after=settling)
        crowd.wait()
    finally:
        run.kill()
    detail = f"of one core, with TLS; {alone:.1f}% with none"
    yield Row(f"A coordinator's load with {count} members that compute nothing", crowded, "%", detail=detail)


def coordinator(bench: Bench) -> Iterator[str]:
    program = bench.publish(BENCHMARKS / "Coordinator") / "EpiSweep.CoordinatorBenchmark"
    yield Process([program]).wait().output
