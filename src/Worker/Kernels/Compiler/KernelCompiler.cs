using System.Collections.Concurrent;
using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Turns recurrences into vector loops, each distinct one once. Safe to share between threads.</summary>
internal sealed class KernelCompiler(VectorWidth width)
{
    private readonly ConcurrentDictionary<Recurrence, Lazy<Kernel>> compiled = new();

    public VectorWidth Width => width;

    public Kernel Compile(Recurrence recurrence) =>
        compiled.GetOrAdd(recurrence, key => new(() => Translate(key))).Value;

    public StepKernel CompileStep(Recurrence step)
    {
        var (forcing, response) = Passes.SplitForcing(step);
        return new StepKernel(Compile(forcing), Compile(response));
    }

    private Kernel Translate(Recurrence recurrence)
    {
        Expression[] fused = Passes.FuseProducts(recurrence.Formulas);
        Expression[] primitive = Elementary.Expand(fused);
        var (formulas, coefficients) = Passes.HoistCoefficients(primitive);
        var schedule = new Schedule(recurrence.Slots, formulas);
        Loop[] loops =
        [
            .. schedule.Segments.Select(segment =>
                LoopEmitter.Emit(segment, schedule, recurrence, VectorInstructions.Of(width))
            ),
        ];
        return new Kernel(recurrence, new Evaluator(coefficients), loops, schedule.Scratch.Count, width);
    }
}
