"""What the other kinds of noise cost beside Brownian noise, at the same step and number of paths."""

from collections.abc import Iterator

from .bench import Bench, Row, Study, span

SIS = Study(
    {
        "equations": "dI = I*(beta*(1 - I) - 0.5) dt + sigma*I*(1 - I) dB",
        "infected": ["I"],
        "initial": {"I": 0.1},
        "parameters": {"beta": 1},
    },
    {"horizon": 64, "dt": 1 / 64, "paths": 512},
)
INTENSITIES = span(0.1, 0.8, 64)
BROWNIAN = SIS.with_keys(sweep={"beta": [0.9, 1, 1.1], "sigma": INTENSITIES})


def fractional(integral: str, hurst: float | str) -> Study:
    return SIS.with_keys(noise={"B": {"kind": "fractional", "hurst": hurst, "integral": integral}})


def pathwise(bench: Bench) -> Iterator[Row]:
    study = fractional("pathwise", "H").with_keys(sweep={"H": [0.3, 0.6, 0.9], "sigma": INTENSITIES})
    ratio = bench.cost(study, against=BROWNIAN)
    yield Row("Cost of a pathwise sweep, 64 cells for each H, against Brownian", ratio, at_most=2)

    long = fractional("pathwise", 0.75).with_keys(sweep={"sigma": [0.5]}).with_run(horizon=1000, dt=0.001, paths=64)
    yield Row("Memory for fractional paths of a million steps", bench.run(long).usage.megabytes, "MB", at_most=1000)


def wick(bench: Bench) -> Iterator[Row]:
    sweep = {"sigma": INTENSITIES}
    study = fractional("wick", 0.75).with_keys(sweep=sweep).with_run(horizon=8, paths=64)
    # A Brownian sweep of that size is too brief to time.
    ratio = 128 * bench.cost(study, against=SIS.with_keys(sweep=sweep).with_run(horizon=8, paths=64 * 128))
    yield Row("Cost of a Wick cell against a Brownian one", ratio, detail="512 steps")


def uncertain(bench: Bench) -> Iterator[Row]:
    def sir(variation: str) -> Study:
        equations = [
            "dS = (1 - beta*S*I - 0.2*S) dt + 0.05*S {} + 0.1*S dB1".format(variation.format(1)),
            "dI = (beta*S*I - 0.5*I) dt + 0.1*I {} + 0.6*I dB2".format(variation.format(2)),
            "dR = (0.25*I - 0.2*R) dt + 0.05*R {} + 0.1*R dB3".format(variation.format(3)),
        ]
        return Study(
            {
                "equations": "\n".join(equations),
                "infected": ["I"],
                "initial": {"S": 4, "I": 0.5, "R": 0.5},
                "sweep": {"beta": span(0.05, 0.2, 64)},
            },
            {"horizon": 400, "dt": 0.125, "paths": 128},
        )

    study = sir("d<B{}>").with_keys(noise={f"B{k}": {"kind": "g", "volatility": [0.5, 1]} for k in (1, 2, 3)})
    ratio = 4 * bench.cost(study, against=sir("dt").with_run(paths=128 * 4))
    yield Row("Cost of a G cell against a Brownian one", ratio, detail="three G-noises")


def plain_sir(contact: str = "beta", noise: str = "0.3", jumps: tuple[str, str] = ("", "")) -> Study:
    equations = [
        f"dS = (1 - {contact}*S*I - 0.2*S) dt + 0.1*S dB1 {jumps[0]}",
        f"dI = ({contact}*S*I - 0.5*I) dt + {noise}*I dB2 {jumps[1]}",
        "dR = (0.25*I - 0.2*R) dt + 0.1*R dB3",
    ]
    return Study(
        {
            "equations": "\n".join(equations),
            "infected": ["I"],
            "initial": {"S": 4, "I": 0.5, "R": 0.5},
            "sweep": {"beta": span(0.1, 0.3, 128)},
        },
        {"horizon": 512, "dt": 0.0625, "paths": 512},
    )


def regimes(bench: Bench) -> Iterator[Row]:
    study = plain_sir("b(r)", "s(r)").with_keys(
        parameters={"b": ["1.5*beta", "0.5*beta"], "s": [0.2, 0.4]},
        noise={"r": {"kind": "regimes", "generator": [[-0.5, 0.5], [0.5, -0.5]]}},
    )
    yield Row("Cost of a sweep with regimes against Brownian", bench.cost(study, against=plain_sir()), at_most=2)


def jumps(bench: Bench) -> Iterator[Row]:
    marks = {"u": {"law": "uniform", "from": -0.5, "to": 0.5}}
    study = plain_sir(jumps=("+ 0.3*u*S dJ", "+ u*I dJ")).with_keys(
        noise={"J": {"kind": "jumps", "rate": 0.5, "compensated": True, "marks": marks}}
    )
    yield Row("Cost of a sweep with jumps against Brownian", bench.cost(study, against=plain_sir()), at_most=2)
