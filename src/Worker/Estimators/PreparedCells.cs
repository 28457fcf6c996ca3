using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace EpiSweep.Worker.Estimators;

/// <summary>Remembers recent cells, so that a cell whose paths come in several batches runs its trial paths once.</summary>
internal sealed class PreparedCells
{
    private const int MostScenarios = 8192;

    private readonly ConcurrentDictionary<string, Cell> cells = new();
    private int scenarios;

    public Cell? Find(double[] axisValues) => cells.GetValueOrDefault(KeyOf(axisValues));

    public Cell Remember(double[] axisValues, Cell cell)
    {
        if (Interlocked.Add(ref scenarios, cell.Scenarios.Length) > MostScenarios)
        {
            scenarios = 0;
            cells.Clear();
        }
        return cells[KeyOf(axisValues)] = cell;
    }

    private static string KeyOf(double[] axisValues) => Convert.ToHexString(MemoryMarshal.AsBytes(axisValues.AsSpan()));
}
