using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models.Analysis;

namespace EpiSweep.Worker.Estimators.Invasion;

/// <summary>
/// The disease-free variables that obey dy = (b + J y) dt among themselves once the noise is off. Births take a lifetime to
/// undo an outbreak, far longer than most horizons, but where such variables end can be found without waiting.
/// </summary>
internal sealed class LinearBackground
{
    // 2^30 steps, each a tenth of the fastest time scale. More would let rounding grow in a conserved total.
    private const int MostSquarings = 30;

    // A squaring costs the cube of their number.
    private const int MostVariables = 128;

    private readonly int[] variables;
    private readonly Evaluator rows;

    public LinearBackground(Dynamics dynamics, IEnumerable<int> background)
    {
        Expression[] drift = Symbols.AtVolatility(dynamics.Drift, 0);
        HashSet<int> linear = [.. background.Where(i => Shape.IsAffine([drift[i]]) && !Shape.UsesTime([drift[i]]))];
        while (linear.RemoveWhere(i => !linear.IsSupersetOf(Graph.Indices([drift[i]], Operator.State))) > 0) { }
        variables = linear.Count > MostVariables ? [] : [.. linear.Order()];
        Expression[] drifts = [.. variables.Select(i => drift[i])];
        rows = new([
            .. variables.SelectMany(j => Derivative.Along(drifts, leaf => leaf == Expression.State(j) ? 1 : 0)),
            .. Graph.Substitute(drifts, leaf => leaf.Operator == Operator.State ? 0 : null),
        ]);
    }

    /// <summary>The state with those variables at their limit, or as it was if they have none.</summary>
    public double[] Settled(double[] parameters, double[] state)
    {
        int size = variables.Length;
        double[] columns = rows.Evaluate(parameters);
        double fastest = columns.Take(size * size).Sum(Math.Abs);
        if (!(fastest > 0))
            return state;

        // One Euler step of (y, 1) as a matrix, by columns. It has the equation's own fixed points and totals.
        double[] step = [.. columns.Select((value, n) => 0.1 * value / fastest + (n / size == n % size ? 1 : 0))];
        double[] y = [.. variables.Select(i => state[i])];
        (double[] before, double[] squared) = (new double[size], new double[step.Length]);
        for (int squaring = 0; squaring < MostSquarings; squaring++)
        {
            Apply(step, y, constant: 1, before);
            for (int j = 0; j <= size; j++)
                Apply(step, step.AsSpan(j * size, size), constant: j == size ? 1 : 0, squared.AsSpan(j * size, size));
            (y, before, step, squared) = (before, y, squared, step);
        }
        if (!(y.Zip(before, (a, b) => Math.Abs(a - b)).Sum() < 1e-6 * y.Sum(Math.Abs)))
            return state;
        double[] settled = [.. state];
        foreach (var (n, i) in variables.Index())
            settled[i] = y[n];
        return settled;
    }

    private static void Apply(double[] columns, ReadOnlySpan<double> y, double constant, Span<double> image)
    {
        image.Clear();
        for (int j = 0; j <= y.Length; j++)
        for (int i = 0; i < y.Length; i++)
            image[i] += columns[j * y.Length + i] * (j < y.Length ? y[j] : constant);
    }
}
