namespace EpiSweep.Worker.Kernels;

/// <summary>Arrays for jobs' last slots, which one thread uses again. They are a third of all that a small cell allocates.</summary>
internal sealed class SpareArrays
{
    private readonly Dictionary<int, Stack<double[]>> byLength = [];

    /// <summary>It may hold any numbers.</summary>
    public double[] Take(int length) =>
        byLength.TryGetValue(length, out Stack<double[]>? spare) && spare.TryPop(out double[]? array)
            ? array
            : GC.AllocateUninitializedArray<double>(length);

    /// <summary>Takes a job's array from it. Nothing else may hold on to that.</summary>
    public void Reclaim(Job job)
    {
        if (!byLength.TryGetValue(job.End.Length, out Stack<double[]>? spare))
            byLength[job.End.Length] = spare = [];
        spare.Push(job.End);
        job.End = [];
    }
}
