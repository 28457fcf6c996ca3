using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models.Analysis;

namespace EpiSweep.Worker.Kernels.Schemes;

/// <summary>A way to take one step. It sees the noise only as <see cref="Symbols.Increment"/>.</summary>
internal interface IScheme
{
    /// <summary>
    /// Into how many parts to cut the steps, attempt by attempt, when a variable has left its range.
    /// After the last attempt the variable is cut off at its bound.
    /// </summary>
    ImmutableArray<int> Refinements { get; }

    /// <summary>Whether the parts of a step share the channel's increment. If not, the middle part gets all of it.</summary>
    bool Spreads(Channel channel);

    /// <summary>The state after a step, as formulas of the state and the time before it.</summary>
    Expression[] Step(Guards guards);
}
