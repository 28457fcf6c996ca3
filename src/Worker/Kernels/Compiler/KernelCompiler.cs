using System.Collections.Concurrent;
using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Turns recurrences into vector loops, each distinct one once. Safe to share between threads.</summary>
internal sealed class KernelCompiler(VectorWidth width)
{
    private readonly ConcurrentDictionary<Recurrence, Lazy<Kernel>> compiled = new();

    public VectorWidth Width => width;

    public Kernel Compile(Recurrence recurrence) => CompileAsWritten(Passes.FuseProducts(recurrence));

    /// <summary>Without changing where the formulas round.</summary>
    public Kernel CompileAsWritten(Recurrence recurrence) =>
        compiled.GetOrAdd(recurrence, key => new(() => Translate(key))).Value;

    private Kernel Translate(Recurrence recurrence)
    {
        Expression[] primitive = Elementary.Expand(recurrence.Formulas);
        var (formulas, coefficients) = Passes.HoistCoefficients(primitive);
        var schedule = new Schedule(recurrence.Slots, formulas, Routine.MostOperations(width));
        Loop Compile(bool areLanesAlike)
        {
            Loop[] loops =
            [
                .. schedule.Segments.Select(segment =>
                    segment[0].OwnLoop switch
                    {
                        Operator.Dot => MatrixProduct.For(segment, schedule),
                        Operator.Lookup => new TableLookups(segment, schedule).Loop,
                        _ => new SegmentTranslator(schedule, recurrence, width, areLanesAlike)
                            .Translate(segment)
                            .Compile(),
                    }
                ),
            ];
            return loops is [var only] ? only : new SegmentedLoop(loops, recurrence, schedule.Scratch.Count).Run;
        }
        return new Kernel(recurrence, new Evaluator(coefficients), width, Compile);
    }
}
