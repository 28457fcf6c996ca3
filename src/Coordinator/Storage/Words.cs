using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Storage;

/// <summary>The words that stand for enumerations in the tables. Users' scripts depend on them.</summary>
public static class Words
{
    private static readonly string[] Verdicts = ["extinct", "persistent", "undecided", "ambiguous", "failed"];
    private static readonly string[] TheoryVerdicts = ["silent", "extinct", "persistent", "conflict"];

    public static string Of(Verdict verdict) => Verdicts[(int)verdict];

    public static string Of(TheoryVerdict verdict) => TheoryVerdicts[(int)verdict];

    public static string Of(Criterion criterion) => criterion == Criterion.Horizon ? "horizon" : "exponent";

    public static Verdict ToVerdict(string? word) => (Verdict)Array.IndexOf(Verdicts, word);

    public static TheoryVerdict ToTheoryVerdict(string? word) => (TheoryVerdict)Array.IndexOf(TheoryVerdicts, word);
}
