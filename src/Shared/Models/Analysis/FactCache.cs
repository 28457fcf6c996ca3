using EpiSweep.Shared.Expressions;

namespace EpiSweep.Shared.Models.Analysis;

/// <summary>Runs an analysis once for each class of cells that it cannot tell apart. Safe to share between threads.</summary>
public sealed class FactCache<T>(Func<Facts, T> analyse)
{
    private readonly Lock gate = new();
    private volatile Entry[] entries = [];

    public T For(double[] parameters)
    {
        if (Find(parameters) is { } known)
            return known.Result;
        lock (gate)
        {
            if (Find(parameters) is { } madeMeanwhile)
                return madeMeanwhile.Result;
            var facts = new Facts(parameters);
            T result = analyse(facts);
            entries =
            [
                new Entry(new Evaluator([.. facts.Answers.Keys]), [.. facts.Answers.Values], result),
                .. entries,
            ];
            return result;
        }
    }

    private Entry? Find(double[] parameters)
    {
        foreach (Entry entry in entries)
            if (entry.Fits(parameters))
                return entry;
        return null;
    }

    private sealed record Entry(Evaluator Questions, Sign[] Answers, T Result)
    {
        public bool Fits(double[] parameters)
        {
            double[] values = Questions.Evaluate(parameters);
            for (int i = 0; i < values.Length; i++)
                if (Signs.Of(values[i]) != Answers[i])
                    return false;
            return true;
        }
    }
}
