using System.Runtime.CompilerServices;
using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>A segment of lookups, from and to scratch rows. As a rule all lanes are at one time and share a search.</summary>
internal sealed unsafe class TableLookups(Operation[] segment, Schedule schedule)
{
    private readonly (int Target, int Source, StepTable Table)[] lookups =
    [
        .. from operation in segment
        let node = operation.Value
        select (schedule.Scratch[node], schedule.Scratch[node[0]], StepTable.Named(node[1].Value)),
    ];

    public Loop Loop => (_, _, _, _, scratch, _, lanes) => Run(new Rows((double*)scratch), lanes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Rows scratch, int lanes)
    {
        foreach ((int target, int source, StepTable table) in lookups)
        {
            ReadOnlySpan<double> at = scratch[source][..lanes];
            scratch.Fill(target, table.At(at[0]));
            if (!scratch.IsUniform(source))
                for (int lane = 1; lane < lanes; lane++)
                    scratch[target][lane] = at[lane] == at[lane - 1] ? scratch[target][lane - 1] : table.At(at[lane]);
        }
    }
}
