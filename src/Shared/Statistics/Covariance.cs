namespace EpiSweep.Shared.Statistics;

/// <summary>The means of a sample of vectors and the sums of products of their deviations.</summary>
/// <param name="Products">The lower triangle, row by row.</param>
public sealed record Covariance(long Count, ImmutableArray<double> Means, ImmutableArray<double> Products)
{
    public static Covariance Of(IReadOnlyList<double[]> sample, int size)
    {
        var means = new double[size];
        var products = new double[size * (size + 1) / 2];
        var gap = new double[size];

        // Welford's update.
        for (int count = 1; count <= sample.Count; count++)
        {
            for (int i = 0; i < size; i++)
            {
                gap[i] = sample[count - 1][i] - means[i];
                means[i] += gap[i] / count;
            }
            AddOuterProduct(products, gap, (count - 1.0) / count);
        }
        return new Covariance(sample.Count, [.. means], [.. products]);
    }

    public static Covariance Merge(Covariance a, Covariance b)
    {
        if (a.Count == 0 || b.Count == 0)
            return a.Count == 0 ? b : a;
        double share = (double)b.Count / (a.Count + b.Count);
        double[] gap = [.. b.Means.Zip(a.Means, (y, x) => y - x)];
        double[] products = [.. a.Products.Zip(b.Products, (x, y) => x + y)];
        AddOuterProduct(products, gap, a.Count * share);
        return new Covariance(a.Count + b.Count, [.. a.Means.Zip(gap, (x, d) => x + d * share)], [.. products]);
    }

    /// <summary>The sum of one component's squared deviations.</summary>
    public double Squares(int component) => Products[component * (component + 3) / 2];

    /// <summary>The mean of a weighted sum of the components.</summary>
    public double Mean(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = 0; i < weights.Length; i++)
            if (weights[i] != 0)
                sum += weights[i] * Means[i];
        return sum;
    }

    /// <summary>The sum of products of deviations of two weighted sums of the components.</summary>
    public double Product(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            if (a[i] != 0)
                for (int j = 0; j < b.Length; j++)
                    if (b[j] != 0)
                        sum += a[i] * b[j] * Products[i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j];
        return sum;
    }

    private static void AddOuterProduct(double[] products, double[] gap, double weight)
    {
        int next = 0;
        for (int i = 0; i < gap.Length; i++)
        for (int j = 0; j <= i; j++)
            products[next++] += weight * gap[i] * gap[j];
    }
}
