using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models;
using EpiSweep.Shared.Models.Analysis;
using EpiSweep.Shared.Studies;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Estimators;

/// <summary>Turns axis values into a cell with its plan. Safe to share between threads.</summary>
internal sealed class CellFactory
{
    private const double DefaultCutOff = 1e-6;

    private readonly Experiment experiment;
    private readonly Setting setting;
    private readonly FactCache<Plan> plans;
    private readonly Soundness soundness;
    private readonly Evaluator initial;
    private readonly Evaluator threshold;
    private readonly Evaluator noiseSettings;
    private readonly Evaluator isValid;

    public CellFactory(Experiment experiment, Setting setting)
    {
        (this.experiment, this.setting) = (experiment, setting);
        Model model = experiment.Model;
        plans = new(facts => new Plan(setting, facts));
        soundness = new Soundness(model);
        initial = new([.. model.Variables.Select(variable => variable.Initial)]);
        Expression total = Expression.Sum(model.Infected.Select(i => Expression.Abs(Expression.State(i))));
        threshold = new([experiment.Run.ExtinctBelow ?? DefaultCutOff * total / (model.Population ?? 1)]);
        noiseSettings = new([.. model.Noises.SelectMany(SettingsOf)]);
        isValid = new([
            .. model.Noises.Select(IsInRange),
            .. model.Variables.Select(v => Expression.Abs(v.Initial) < double.PositiveInfinity),
        ]);
    }

    /// <summary>Null if the values allow no sound run. Validation finds that first, but cannot visit every cell of a huge study.</summary>
    public Cell? Make(double[] axisValues)
    {
        double[] values = experiment.ParameterValues(axisValues);
        double[] start = initial.Evaluate(values);
        double cutOff = threshold.Evaluate(values, start)[0];
        if (isValid.Evaluate(values).AsSpan().Contains(0) || !(cutOff > 0) || soundness.Refusal(values) is not null)
            return null;

        var parameters = new double[setting.Layout.Length];
        values.CopyTo(parameters, 0);
        parameters[setting.Layout.Threshold] = cutOff;
        double[] settings = noiseSettings.Evaluate(values);
        var lows = new double[setting.Layout.Noises];
        for (int k = 0; k < lows.Length; k++)
            (lows[k], parameters[setting.Layout.Volatility(k)], parameters[setting.Layout.Hurst(k)]) = (
                settings[3 * k],
                settings[3 * k + 1],
                settings[3 * k + 2]
            );

        ulong key = PathStreams.Mix(0, (ulong)experiment.Run.Seed);
        if (experiment.Run.Streams == Streams.Independent)
            key = values.Aggregate(key, (mixed, value) =>
                PathStreams.Mix(mixed, double.IsNaN(value) ? 1 : BitConverter.DoubleToUInt64Bits(value + 0.0))
            );
        return new Cell(plans.For(values), parameters, lows, start, key);
    }

    /// <summary>Lowest volatility, highest volatility and Hurst index.</summary>
    private static Expression[] SettingsOf(Shared.Models.Noise noise) =>
        noise switch
        {
            UncertainNoise uncertain => [uncertain.Low, uncertain.High, 0.5],
            FractionalNoise fractional => [1, 1, fractional.Hurst],
            _ => [1, 1, 0.5],
        };

    private static Expression IsInRange(Shared.Models.Noise noise) =>
        noise switch
        {
            UncertainNoise g => g.Low >= 0 & g.Low <= g.High & g.High < double.PositiveInfinity,
            FractionalNoise f => (Soundness.IsWick(f) ? f.Hurst >= 0.5 : f.Hurst > 0) & f.Hurst < 1,
            _ => 1,
        };
}
