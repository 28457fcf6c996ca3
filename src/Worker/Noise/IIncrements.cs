using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Noise;

/// <summary>The increments of one noise for the lanes of a bundle, from the first step on.</summary>
internal interface IIncrements
{
    /// <summary>
    /// Writes one row for each of the next steps, <paramref name="stride"/> rows apart. It may write on to an even
    /// number of steps, so only the last call may ask for an odd one.
    /// </summary>
    void Next(Rows rows, int stride, int steps);
}
