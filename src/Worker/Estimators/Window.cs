namespace EpiSweep.Worker.Estimators;

/// <summary>The steps at which the second half of a path is sampled, counted back from its end.</summary>
/// <param name="IsTapered">
/// Whether averages fade in and out. A plain average over no whole number of seasons is off by 1/seasons; this one by 1/seasons⁵.
/// </param>
internal readonly record struct Window(long Steps, long Stride, bool IsTapered)
{
    public long First => Steps / 2;

    public long NextStop(long step) =>
        step <= First ? First
        : step > Steps ? long.MaxValue
        : Steps - (Steps - step) / Stride * Stride;

    public long Before(long stop) => Math.Max(First, stop - Stride);

    /// <summary>The trapezoid rule's weight of a stop, in steps.</summary>
    public double Width(long stop) => (Math.Min(Steps, NextStop(stop + 1)) - Before(stop)) / 2.0;

    /// <summary>Writes the weights of a moment, given in steps, in the averages over the window and over its two halves.</summary>
    public void Weigh(double moment, double width, Span<double> weights)
    {
        double place = (moment - First) / (Steps - First);
        double earlyShare =
            place < 0.5 ? 1
            : place > 0.5 ? 0
            : 0.5;
        weights[0] = width * Taper(place);
        weights[1] = width * Taper(2 * place) * earlyShare;
        weights[2] = width * Taper(2 * place - 1) * (1 - earlyShare);
    }

    private double Taper(double place)
    {
        double bump = place * (1 - place);
        return IsTapered ? bump * bump * (bump * bump) : 1;
    }
}
