using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Kernels.Compiler;
using static EpiSweep.Shared.Expressions.Expression;

namespace EpiSweep.Worker.Counts;

/// <summary>
/// Gillespie's direct method, with each lane on its own clock. Rates that depend on time are thinned: candidates come at
/// a bound of the total rate over a stretch of time, and each reaction takes its true share of them. A lane that reaches
/// its stop idles there, which is exact because the waiting time has no memory.
/// </summary>
internal sealed class DirectMethod : ICountMethod
{
    private const int UniformsPerEvent = 2;

    // A stretch should hold about two chunks of candidates, and changes by at most this factor from one to the next.
    private const double Adaptation = 4;

    private readonly CountSystem system;
    private readonly int chunk;
    private readonly Lazy<Kernel>? renew;
    private readonly Lazy<Kernel> draw;
    private readonly Lazy<Kernel> fire;

    /// <param name="chunk">The number of candidates between two looks at a lane.</param>
    public DirectMethod(CountSystem system, int chunk)
    {
        (this.system, this.chunk) = (system, chunk);
        Expression bound = Sum(system.At(system.Propensities.Rates));
        Expression until = system.Limit;
        if (system.Propensities.DependOnTime)
            (renew, bound, until) = Thinning();

        // The logarithms have a loop of their own, since they need not wait for the event before.
        draw = system.Compile(() =>
            Recurrence.Of(UniformsPerEvent, [], Variates.Exponential(Input(0)), Input(1)) with
            {
                TakesSteps = true,
            }
        );
        fire = system.Compile(() => Event(bound, until));
    }

    public double Work => chunk;

    public void Advance(CountBundle bundle)
    {
        if (renew is not null)
            bundle.Run(renew.Value);
        bundle.Run(fire.Value, chunk, draw.Value);
    }

    // What the bound needs of the stretch alone is worked out once a chunk, and kept in slots.
    private (Lazy<Kernel> Renew, Expression Bound, Expression Until) Thinning()
    {
        CountSlots slots = system.Slots;
        Expression total = Sum(system.Propensities.RateBounds(new(Input(0), Input(1))).Select(rate => rate.High));
        var (factors, response) = Passes.SplitForcing(new Recurrence(2, [], [total]));
        int[] kept = slots.Add(factors.Outputs);
        (int until, Stretch stretch) = (slots.Add(), new Stretch(system));

        Expression[] OverStretch(IReadOnlyList<Expression> formulas) => Graph.Substitute(formulas, leaf => leaf
                == Input(0)
                    ? stretch.Times.Low
                : leaf == Input(1) ? stretch.Times.High
                : null);
        Expression bound = Abs(OverStretch([total])[0]);
        Expression isBounded = bound < double.PositiveInfinity;
        var recurrence = Recurrence.Of(
            0,
            [
                .. kept.Zip(OverStretch(factors.Formulas)),
                (until, If(isBounded, stretch.Times.High, stretch.Times.Low)),
                stretch.Approach(If(isBounded, 2 * chunk / bound, 0), Adaptation),
                stretch.Fault(!isBounded),
            ]
        );
        return (
            system.Compile(() => recurrence),
            Graph.Substitute(response.Formulas, leaf =>
                leaf.Operator == Operator.Input ? State(kept[leaf.Index]) : null
            )[0],
            system.Events.HasTurned.IsZero ? State(until) : AtMost(system.Stop, State(until))
        );
    }

    private Recurrence Event(Expression bound, Expression end)
    {
        (CountSlots slots, Propensities propensities) = (system.Slots, system.Propensities);
        (Expression time, Expression choice, Expression[] state) = (State(slots.Time), Input(1), slots.State);

        // Asking without the division lets the next event begin before this one's time is known.
        Expression isInTime = Input(0) < (end - time) * bound;
        Expression now = If(isInTime, AtMost(end, time + Input(0) / bound), end);
        Expression[] seen = CountSystem.At(
            [propensities.Fault(State(slots.Fault)), .. propensities.Rates],
            state,
            propensities.DependOnTime ? now : time
        );
        Expression pick = If(isInTime, choice * bound, double.PositiveInfinity);
        var (next, hasFired) = propensities.AfterOne(state, seen[1..], pick);
        Recurrence step = Recurrence.Of(
            UniformsPerEvent,
            [
                .. next.Index(),
                (slots.Time, now),
                (slots.Stop, system.Stop),
                (slots.Fault, seen[0]),
                (slots.Events, State(slots.Events) + If(hasFired, 1, 0)),
            ],
            [now, .. state]
        );
        return step with { TakesSteps = true };
    }
}
