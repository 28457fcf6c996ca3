using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models;
using EpiSweep.Shared.Models.Analysis;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Kernels.Schemes;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels;

/// <summary>
/// The kernels that advance a system by one scheme, compiled when first needed. Their input rows are the time at the
/// start of the step, then the rows of each feed, then the step's length where that varies.
/// </summary>
internal sealed class Stepper
{
    private readonly KernelCompiler compiler;
    private readonly (Expression Total, Expression CutOff)? infection;
    private readonly Func<int, Expression>? volatility;
    private readonly Lazy<StepKernel> fast;
    private readonly Lazy<Kernel> careful;
    private readonly Lazy<Kernel> upkeep;

    /// <param name="infection">Formulas of the slots. The total's peak and its first time below the cut-off are recorded.</param>
    /// <param name="volatility">Each noise's volatility as a formula of the slots before the step, if it is not constant.</param>
    public Stepper(
        PathSystem system,
        IScheme scheme,
        KernelCompiler compiler,
        (Expression Total, Expression CutOff)? infection = null,
        Func<int, Expression>? volatility = null
    )
    {
        (System, Scheme, this.compiler, this.infection, this.volatility) = (
            system,
            EventScheme.Around(JumpScheme.Around(scheme, system.Forms), system),
            compiler,
            infection,
            volatility
        );
        if (system.Dynamics.Noises.Any(term => !Feeds.Any(feed => feed.Noise == term.Noise)))
            throw new NotSupportedException("The equations have a term that the scheme does not follow.");
        FeedRows = [.. Feeds.Select((_, feed) => 1 + Feeds.Take(feed).Sum(earlier => earlier.Rows.Length))];
        LengthRow = 1 + Feeds.Sum(feed => feed.Rows.Length);
        Switches = new TimeSwitches(system.Dynamics.Formulas);
        Delays = new Delays(system.Dynamics.Lags, readsStartOnly: scheme is TaylorScheme);
        fast = new(() => new StepKernel(FastStep(), compiler, system.Layout.Swept));
        careful = new(() => compiler.Compile(WithLossCheck(Step(Care.Repeat, isUneven: true))));
        upkeep = new(() => compiler.Compile(Recurrence.Of(0, system.Upkeep())));
    }

    public PathSystem System { get; }
    public IScheme Scheme { get; }
    public VectorWidth Width => compiler.Width;
    public ImmutableArray<Feed> Feeds => Scheme.Feeds;
    public TimeSwitches Switches { get; }
    public Delays Delays { get; }

    /// <summary>The first input row of each feed.</summary>
    public ImmutableArray<int> FeedRows { get; }

    /// <summary>Whether steps are cut short at switches, so that <see cref="Fast"/> reads their lengths.</summary>
    public bool IsUneven => Switches.Any;

    /// <summary>The input row of a step's length, which is the last.</summary>
    public int LengthRow { get; }

    /// <summary>The rows that <see cref="Fast"/> reads at each step.</summary>
    public int Inputs => LengthRow + (IsUneven ? 1 : 0);

    /// <summary>Only raises the alarm when a step is too long.</summary>
    public StepKernel Fast => fast.Value;

    /// <summary>Takes one step of any length, with more care, and looks for overflow.</summary>
    public Kernel Careful => careful.Value;

    public Kernel Upkeep => upkeep.Value;

    /// <summary>A kernel for steps of one length.</summary>
    /// <param name="outputs">Formulas of the state after each step, to be written as rows.</param>
    public StepKernel Compile(bool cutsOff, params Expression[] outputs) =>
        new(Step(cutsOff ? Care.CutOff : Care.Alarm, isUneven: false, outputs), compiler);

    // Lagged values come in rows, and what they are later made of goes out in rows, so one call can take many steps.
    private Recurrence FastStep()
    {
        ImmutableArray<Lag> lags = System.Dynamics.Lags;
        return Step(Care.Alarm, IsUneven, [.. lags.Select(lag => Expression.State(lag.Source))]) with
        {
            Clock = 0,
            Supplied = [.. lags.Select(lag => lag.Variable)],
        };
    }

    private Recurrence WithLossCheck(Recurrence step)
    {
        var next = step.Slots.Zip(step.Formulas).ToDictionary();
        Expression size = Expression.Sum(
            Field.Identity(System.Size).Select((old, i) => Expression.Abs(next.GetValueOrDefault(i, old)))
        );
        return step with
        {
            Slots = [.. step.Slots, System.Lost],
            Formulas = [.. step.Formulas, Expression.If(size < double.PositiveInfinity, 0, -1)],
        };
    }

    private Recurrence Step(Care care, bool isUneven, params Expression[] outputs)
    {
        var guards = new Guards(System, care);
        Expression[] next = Scheme.Step(guards);
        Expression[] after = Field.At([infection?.Total ?? 0, .. outputs], next, Expression.Time + Symbols.Step);
        Expression fadeout = Expression.State(System.Fadeout);
        Expression peak = Expression.State(System.Peak);
        Expression peakTime = Expression.State(System.PeakTime);

        // Times are kept as if every step had the grid's length, which spares the usual step two additions.
        Expression shortfall = isUneven ? Expression.Parameter(System.Layout.Step) - Symbols.Step : 0;
        Expression[] watched = infection is var (_, cutOff)
            ?
            [
                Expression.If(
                    after[0] < cutOff,
                    Expression.AtMost(Expression.Time - 0.5 * shortfall, fadeout),
                    fadeout
                ),
                Expression.If(peak < after[0], Expression.Time - shortfall, peakTime),
                Expression.AtLeast(peak, after[0]),
            ]
            : [fadeout, peakTime, peak];
        (int Slot, Expression Value)[] watches = [.. System.Watches(next)];
        Expression[] formulas =
        [
            guards.Alarm,
            .. next,
            .. watched,
            .. watches.Select(watch => watch.Value),
            .. after[1..],
        ];

        Dictionary<Expression, Expression> bindings = System.Layout.Bindings(volatility);
        foreach (var (row, symbol) in Feeds.SelectMany(feed => feed.Rows).Index())
            bindings[symbol] = Expression.Input(1 + row);
        if (isUneven)
            bindings[Symbols.Step] = Expression.Input(LengthRow);
        Expression[] bound = Graph.Substitute(formulas, bindings.GetValueOrDefault);
        bound = Graph.Substitute(bound, leaf => leaf == Expression.Time ? Expression.Input(0) : null);

        // The alarm comes first: it names the stages in order, so none has to wait in a register for it.
        int[] records = [System.Fadeout, System.PeakTime, System.Peak, .. watches.Select(watch => watch.Slot)];
        int[] slots = [System.Alarm, .. Enumerable.Range(0, System.Size), .. records];
        return Recurrence.Of(LengthRow + (isUneven ? 1 : 0), slots.Zip(bound), bound[slots.Length..]) with
        {
            Records = [.. records],
        };
    }
}
