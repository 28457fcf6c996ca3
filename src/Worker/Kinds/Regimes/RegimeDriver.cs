using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models;
using EpiSweep.Shared.Models.Analysis;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kinds.Regimes;

internal sealed class RegimeDriver : Driver
{
    public override NoiseSource NewSource(Model model, ParameterLayout layout, VectorWidth width) =>
        new Source(model, layout);

    /// <summary>
    /// A lane's settings are the law of its first regime, the generator with a zero diagonal, the stationary law, the
    /// mixing time, and 1 if the chain is on.
    /// </summary>
    private sealed class Source(Model model, ParameterLayout layout) : NoiseSource
    {
        private readonly Dictionary<int, Evaluator> chains = model.Chains.ToDictionary(
            chain => chain.Noise,
            chain => new Evaluator([
                .. chain.Stationary,
                .. chain.Generator.SelectMany((row, i) => row.SetItem(i, 0)),
                .. chain.Stationary,
                chain.MixingTime,
                Expression.Parameter(layout.Volatility(chain.Noise)),
            ])
        );

        public override double[][] SettingsOf(int noise, Job job)
        {
            PathSystem system = job.Stepper.System;
            double[] common = chains[noise].Evaluate(job.Parameters);
            if (common[^1] == 0)
                return [common];
            Chain chain = system.Dynamics.Chains.First(own => own.Noise == noise);
            double[] OfPath(int path) =>
                [.. chain.Variables.Select(i => job.Start[path * system.Size + i]), .. common[chain.Regimes..]];
            return [.. Enumerable.Range(0, job.Start.Length > system.Size ? job.Paths : 1).Select(OfPath)];
        }

        public override IIncrements Open(
            int noise,
            LaneStream[] lanes,
            double[][] settings,
            TimeGrid grid,
            RowArena arena
        ) => new RegimeIncrements(lanes, settings, model.Noises[noise].Hidden.Length, grid.FineStep, arena);
    }
}
