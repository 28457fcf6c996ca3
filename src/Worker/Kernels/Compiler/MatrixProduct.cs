using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>A segment of weighted sums. It loops over their weights, from and to scratch rows, and needs no compiling.</summary>
internal sealed unsafe class MatrixProduct
{
    private readonly (int Target, int[] Sources, double[] Weights)[] sums;

    private MatrixProduct(Operation[] segment, Schedule schedule) =>
        sums = [
            .. from operation in segment
            let terms = WeightedSum.TermsOf(operation.Value)
            select (
                schedule.Scratch[operation.Value],
                terms.Select(term => schedule.Scratch[term.Term]).ToArray(),
                terms.Select(term => term.Weight).ToArray()
            ),
        ];

    public static Loop For(Operation[] segment, Schedule schedule)
    {
        var product = new MatrixProduct(segment, schedule);
        return (_, _, _, _, scratch, _, _) => product.Run(new Rows((double*)scratch));
    }

    // All lanes at once: one vector alone would wait as long for each multiply-add.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Rows scratch)
    {
        foreach ((int target, int[] sources, double[] weights) in sums)
        {
            Vector512<double> a = default,
                b = default,
                c = default,
                d = default;
            for (int k = 0; k < sources.Length; k++)
            {
                var row = (Vector512<double>*)scratch.From(sources[k]).Start;
                var weight = Vector512.Create(weights[k]);
                a = Vector512.FusedMultiplyAdd(weight, row[0], a);
                b = Vector512.FusedMultiplyAdd(weight, row[1], b);
                c = Vector512.FusedMultiplyAdd(weight, row[2], c);
                d = Vector512.FusedMultiplyAdd(weight, row[3], d);
            }
            var sum = (Vector512<double>*)scratch.From(target).Start;
            (sum[0], sum[1], sum[2], sum[3]) = (a, b, c, d);
        }
    }
}
