"""What groups, delays and series cost."""

from collections.abc import Iterator

from .bench import Bench, Row, Study, Value, span

BRIEF = {"horizon": 0.2, "dt": 0.1, "paths": 32, "criterion": "horizon"}


def contacts(bench: Bench, groups: int) -> Value:
    path = bench.new_path(".csv")
    rows = (",".join(f"{(1 + (i * j + i) % 97 / 50) / groups:.6f}" for j in range(groups)) for i in range(groups))
    path.write_text("\n".join(rows))
    return {"file": path.name}


def readiness(bench: Bench, what: str, study: Study, seconds: float | None, megabytes: float | None) -> Iterator[Row]:
    best = min((bench.run(study, cores=1).usage for _ in range(bench.repeats)), key=lambda usage: usage.seconds)
    yield Row(f"{what}: ready to run", best.seconds, "s", at_most=seconds, detail="a whole run of two steps")
    yield Row(f"{what}: memory", best.megabytes, "MB", at_most=megabytes)


def groups(bench: Bench) -> Iterator[Row]:
    def seir(count: int) -> Study:
        equations = [
            "F[i] = 0.2*S[i]*sum(j, C[i, j]*I[j]/N[j])",
            "dS[i] = (0.001*(N[i] - S[i]) - F[i]) dt",
            "dE[i] = (F[i] - 0.3*E[i]) dt",
            "dI[i] = (0.3*E[i] - 0.2*I[i]) dt + 0.1*I[i] dB[i]",
            "dR[i] = (0.2*I[i] - 0.001*R[i]) dt",
        ]
        return Study(
            {
                "equations": "\n".join(equations),
                "infected": ["E", "I"],
                "groups": {"i": count, "j": "i"},
                "parameters": {"C": contacts(bench, count), "N": [1e6 + 1e4 * i for i in range(count)]},
                "initial": {"S": "N[i]", "E": 0, "I": 10, "R": 0},
            },
            BRIEF,
        )

    def sis(count: int, inflow: str, **keys: Value) -> Study:
        equation = f"dI[i] = (0.2*(1 - I[i])*({inflow}) - 0.2*I[i]) dt + 0.1*I[i] dB"
        shared: dict[str, Value] = {"infected": ["I"], "groups": {"i": count, "j": "i"}, "initial": {"I": 0.01}}
        return Study({"equations": equation, **shared, **keys}, BRIEF)

    yield from readiness(bench, "An SEIR of 16 ages", seir(16), 1.5, None)
    dense = sis(500, "sum(j, C[i, j]*I[j])", parameters={"C": contacts(bench, 500)})
    yield from readiness(bench, "500 variables, all in contact", dense, 6, 500)
    chain = sis(2048, "if(i > 1, I[i - 1], 0) + if(i < 2048, I[i + 1], 0)")
    yield from readiness(bench, "2,048 variables in a row", chain, None, None)


def delays(bench: Bench) -> Iterator[Row]:
    def sir(infections: str, **keys: Value) -> Study:
        equations = ["dS = (0.2 - beta*S*I - 0.2*S) dt", f"dI = ({infections} - 0.5*I) dt + sigma*I dB"]
        return Study(
            {
                "equations": "\n".join(equations),
                "infected": ["I"],
                "initial": {"S": 1, "I": 0.01},
                "sweep": {"beta": span(0.5, 2, 16), "sigma": span(0.1, 0.8, 16)},
                **keys,
            },
            {"horizon": 1024, "dt": 1 / 16, "paths": 256, "criterion": "horizon"},
        )

    daily: Value = {"times": list(range(1024)), "values": [1 + day % 7 / 20 for day in range(1024)], "between": "steps"}
    studies = [sir("beta*S*I"), sir("beta*S(t - 2.3)*I(t - 2.3)"), sir("beta*daily*S*I", series={"daily": daily})]
    plain, delayed, tabled = bench.in_turns(*map(bench.timer, studies))
    yield Row("Cost of a sweep with a delay, against the same without", delayed / plain, at_most=2)
    yield Row("Cost of a sweep with a daily series, against the same without", tabled / plain)
