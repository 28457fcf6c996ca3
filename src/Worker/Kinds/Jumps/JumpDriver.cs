using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Kinds.Jumps;
using EpiSweep.Shared.Models;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kinds.Jumps;

internal sealed class JumpDriver : Driver
{
    public override NoiseSource NewSource(Model model, ParameterLayout layout, VectorWidth width) =>
        new Source(model, layout);

    /// <summary>A lane's settings are its rate, then those of each mark's law.</summary>
    private sealed class Source(Model model, ParameterLayout layout) : NoiseSource
    {
        private readonly Dictionary<int, (Evaluator Settings, MarkSampler[] Marks)> noises = model
            .Noises.Index()
            .Where(entry => entry.Item is JumpNoise)
            .ToDictionary(
                entry => entry.Index,
                entry => Prepare((JumpNoise)entry.Item, Expression.Parameter(layout.Volatility(entry.Index)))
            );

        public override double[][] SettingsOf(int noise, Job job) => [noises[noise].Settings.Evaluate(job.Parameters)];

        public override IIncrements Open(
            int noise,
            LaneStream[] lanes,
            double[][] settings,
            TimeGrid grid,
            RowArena arena
        ) => new JumpIncrements(lanes, settings, noises[noise].Marks, grid.FineStep);

        private static (Evaluator, MarkSampler[]) Prepare(JumpNoise noise, Expression isOn)
        {
            MarkSampler[] marks = [.. noise.Marks.All.Select(mark => MarkSampler.Of(mark.Law))];
            return (new([isOn * noise.Rate, .. marks.SelectMany(mark => mark.Settings)]), marks);
        }
    }
}
