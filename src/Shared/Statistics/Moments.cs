namespace EpiSweep.Shared.Statistics;

/// <summary>The mean of a sample and the sum of its squared deviations. The sample's size is kept by the owner.</summary>
public readonly record struct Moments(double Mean, double SquaredDeviations)
{
    public static Moments Of(ReadOnlySpan<double> sample)
    {
        if (sample.IsEmpty)
            return default;

        // Summing offsets from the first value keeps the mean of equal values exact.
        double offsets = 0;
        foreach (double value in sample)
            offsets += value - sample[0];
        double mean = sample[0] + offsets / sample.Length;
        double squares = 0;
        foreach (double value in sample)
            squares += (value - mean) * (value - mean);
        return new Moments(mean, squares);
    }

    /// <summary>The pairwise update of Chan, Golub and LeVeque, which cancels nothing.</summary>
    public static Moments Merge(Moments a, long countA, Moments b, long countB)
    {
        if (countA == 0 || countB == 0)
            return countA == 0 ? b : a;
        double gap = b.Mean - a.Mean;
        double share = (double)countB / (countA + countB);
        return new Moments(
            a.Mean + gap * share,
            a.SquaredDeviations + b.SquaredDeviations + gap * gap * countA * share
        );
    }

    public double StandardError(long count) => count < 2 ? 0 : Math.Sqrt(SquaredDeviations / (count - 1) / count);
}
