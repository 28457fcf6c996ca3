using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EpiSweep.Worker.Kernels;

/// <summary>
/// The steps of a grid, cut so that they land on the switches in time. Where a pair of fine steps holds a cut, the
/// coarse path takes each part of either in one step and the fine path in two. So a coarse step is always two fine
/// ones, and their difference shows the step's error in short pieces too.
/// </summary>
internal sealed class Mesh
{
    // In coarse steps, so a piece between two switches has at least eight fine ones.
    private const int FewestInPiece = 4;

    private readonly List<double> cuts = [];
    private readonly double end;
    private int nextCut;
    private double place;

    /// <param name="switches">Ascending times.</param>
    public Mesh(TimeGrid grid, double[] switches)
    {
        (Grid, end) = (grid, grid.Last * grid.Joined);
        double previous = 0;
        foreach (double time in switches)
            if (PlaceOf(time) is var cut && cut > previous + Grid.Rounding && cut < end)
            {
                AddPiece(previous, cut);
                previous = cut;
            }
        if (previous > 0)
            AddPiece(previous, end);
        cuts.Add(double.PositiveInfinity);
    }

    public TimeGrid Grid { get; }
    public bool IsDone => place >= end;

    /// <summary>Writes the next steps and gives their number. There must be room for an even number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Next(Span<Step> steps)
    {
        // As a rule nothing lies ahead that would cut a step.
        (double from, int length) = (place, Grid.Joined);
        if (double.IsEvenInteger(from) && from + steps.Length * length <= Math.Min(end, cuts[nextCut]))
        {
            Vector256<double> ends = Vector256.Create(from) + Vector256.Create(0.0, 1, 1, 2) * length;
            foreach (ref Vector256<double> pair in MemoryMarshal.Cast<Step, Vector256<double>>(steps))
                (pair, ends) = (ends, ends + Vector256.Create(2.0 * length));
            place = steps[^1].To;
            return steps.Length;
        }

        int count = 0;
        while (count < steps.Length && place < end)
        {
            while (cuts[nextCut] <= place)
                nextCut++;
            double pairEnd = Math.Min(end, place + 2);
            bool isWhole = double.IsEvenInteger(place) && cuts[nextCut] >= pairEnd;
            var step = new Step(place, isWhole ? pairEnd : Math.Min(cuts[nextCut], Math.Floor(place) + 1));
            if (Grid.Joined == 2 || (isWhole && step.Length == 1))
                steps[count++] = step;
            else
                (steps[count++], steps[count++]) = (step.FirstHalf, step.SecondHalf);
            place = step.To;
        }
        return count;
    }

    private double PlaceOf(double time) => Snapped((time - Grid.Start) / Grid.FineStep);

    private double Snapped(double at) => Math.Abs(at - Math.Round(at)) <= Grid.Rounding ? Math.Round(at) : at;

    private void AddPiece(double from, double to)
    {
        for (int part = 1; part < FewestInPiece && to - from < 2 * FewestInPiece - Grid.Rounding; part++)
            cuts.Add(Snapped(from + (to - from) * part / FewestInPiece));
        cuts.Add(to);
    }
}
