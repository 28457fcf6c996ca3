using EpiSweep.Language;
using EpiSweep.Shared.Studies;
using EpiSweep.Worker.Estimators;
using EpiSweep.Worker.Estimators.Steps;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Tests.Kernels;

/// <summary>The order, from paths at two steps on the same noise; and apart from it the limit, from closed forms.</summary>
public class ConvergenceTests
{
    private const string Proportional = "dI = I*(1 - I) dt + 0.6*I dB";
    private const string Logistic = "dI = I*(0.5 - I) dt + 1.5*I*(1 - I) dB";
    private const string General = "dI = I*(1 - I) dt + I/(1 + I) dB";

    [Theory]
    [InlineData("euler", Proportional, 0.5)]
    [InlineData("euler", General, 0.5)]
    [InlineData("milstein", Proportional, 1)]
    [InlineData("milstein", General, 1)]
    [InlineData("auto", Proportional, 1)]
    [InlineData("auto", Logistic, 1)]
    [InlineData("auto", General, 1)]
    public void StrongOrder(string scheme, string equation, double order)
    {
        double Error(int steps) => Gaps(scheme, equation, steps, paths: 2048, x => x).Average(Math.Abs);

        Assert.Equal(order, Math.Log2(Error(64) / Error(1024)) / 4, 0.08);
        Assert.Equal(order, Prepared(scheme, equation).Stepper.Scheme.Orders(noisesCommute: true).Strong);
    }

    [Theory]
    [InlineData("euler", Proportional, 16, 1)]
    [InlineData("milstein", Proportional, 16, 1)]
    [InlineData("auto", Proportional, 4, 2)]
    [InlineData("auto", Logistic, 4, 2)]
    [InlineData("auto", General, 4, 2)]
    public void WeakOrder(string scheme, string equation, int steps, double order)
    {
        double Error(int count) => Math.Abs(Gaps(scheme, equation, count, paths: 200_000, x => x * x).Average());

        Assert.Equal(order, Math.Log2(Error(steps) / Error(4 * steps)) / 2, 0.3);
        Assert.Equal(order, Prepared(scheme, equation).Stepper.Scheme.Orders(noisesCommute: true).Weak);
    }

    // 1/I obeys a linear equation, so its mean m has m' = 1 + (s² - 1) m, or (s²/2 - 1) m read as Stratonovich.
    [Theory]
    [InlineData("euler", "ito", 0.64)]
    [InlineData("milstein", "ito", 0.64)]
    [InlineData("auto", "ito", 0.64)]
    [InlineData("euler", "stratonovich", 0.82)]
    [InlineData("milstein", "stratonovich", 0.82)]
    [InlineData("auto", "stratonovich", 0.82)]
    public void EachSchemeSolvesTheEquationInItsCalculus(string scheme, string integral, double rate)
    {
        Row row = Lab.RunOne(
            Text(scheme, Proportional)
                + $"\npaths = 40000\n[observe]\ninverse = '1/I'\n[noise.B]\nintegral = '{integral}'"
        );

        Assert.Equal(1 / rate + (5 - 1 / rate) * Math.Exp(-rate), row["final_inverse"], 0.035);
    }

    // sinh(B + c) solves this equation, whose noise has no exact step.
    [Theory]
    [InlineData("euler")]
    [InlineData("milstein")]
    [InlineData("auto")]
    public void EachSchemeFollowsANoiseOfNoSpecialForm(string scheme)
    {
        Row row = Lab.RunOne(
            Text(scheme, "dI = I/2 dt + (exp(log(1 + I^2)/2)) dB")
                + "\npaths = 40000\n[observe]\nangle = 'log(I + sqrt(1 + I^2))^2'"
        );

        Assert.Equal(1 + Math.Pow(Math.Asinh(0.2), 2), row["final_angle"], 0.025);
    }

    private static string Text(string scheme, string equation) =>
        $"equations = '{equation}'\ninfected = ['I']\n[initial]\nI = 0.2\n[run]\nhorizon = 1\ncriterion = 'horizon'\nscheme = '{scheme}'";

    private static (Cell Cell, Stepper Stepper, Walker Walker) Prepared(string scheme, string equation)
    {
        Experiment experiment = StudyLoader.Parse(Text(scheme, equation)).Experiment;
        var setting = new Setting(
            experiment.Model,
            experiment.Run,
            new ParameterLayout(0, 1),
            new KernelCompiler(Processor.Widest)
        );
        Cell cell = new CellFactory(experiment, setting).Make([])!;
        Stepper stepper = cell.Plan.Ensemble.StepperFor(new Stepping(1, 1, false));
        var walker = new Walker(new NoiseSources(experiment.Model, setting.Layout, Processor.Widest));
        return (cell, stepper, walker);
    }

    private static IEnumerable<double> Gaps(
        string scheme,
        string equation,
        int steps,
        int paths,
        Func<double, double> of
    )
    {
        var (cell, stepper, walker) = Prepared(scheme, equation);
        for (int first = 0; first < paths; first += Lanes.Count)
        {
            var fine = new Job(
                stepper,
                null,
                new TimeGrid(1, steps),
                cell.Parameters,
                new PathStreams(1, first),
                Lanes.Count,
                cell.Start
            );
            Job coarse = fine with { Grid = fine.Grid.Coarse };
            walker.Run([fine, coarse]);
            for (int path = 0; path < Lanes.Count; path++)
                yield return of(fine[0, path]) - of(coarse[0, path]);
        }
    }
}
