using EpiSweep.Shared;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Storage;

/// <summary>Decides whether a study may go on in a folder that an earlier form of it has used.</summary>
internal static class StudyChange
{
    private const int MostNamed = 8;
    private const int LongestValue = 100;

    /// <exception cref="BadInputException">More has changed than the choice of cells.</exception>
    public static void RequireSameExperiment(FolderLayout folder, Manifest manifest, Study study)
    {
        string advice = "Add --fresh to discard those results and start again, or give another folder with --out.";
        Study stored;
        try
        {
            stored = manifest.LoadStudy(folder);
        }
        catch (BadInputException error)
        {
            throw new BadInputException(
                $"{folder.Root} holds the results of another study, which cannot be read:\n{error.Message}\n{advice}"
            );
        }
        string[] differences = [.. Differences(stored, study)];
        if (differences.Length == 0)
            return;
        string more = differences.Length > MostNamed ? $"\n  and {differences.Length - MostNamed} more" : "";
        throw new BadInputException(
            $"{folder.Root} holds the results of a study that differs from this one:\n  "
                + $"{string.Join("\n  ", differences.Take(MostNamed))}{more}\n{advice}"
        );
    }

    private static IEnumerable<string> Differences(Study stored, Study study)
    {
        // An axis takes the place of a parameter's value, so that value decides no cell. Whether a stored cell
        // matches a new one is settled by comparing all their parameters.
        HashSet<string> swept =
        [
            .. stored.Experiment.Axes.Concat(study.Experiment.Axes).Select(axis => $"parameters.{axis}"),
        ];
        foreach (
            string key in stored.Identity.Keys.Union(study.Identity.Keys).Except(swept).Order(StringComparer.Ordinal)
        )
        {
            var (before, now) = (stored.Identity.GetValueOrDefault(key), study.Identity.GetValueOrDefault(key));
            if (before != now)
                yield return $"{key} was {Shown(before, now)} and is now {Shown(now, before)}";
        }
    }

    /// <summary>A long value is cut down to the stretch where it starts to differ from the other.</summary>
    private static string Shown(string? value, string? other)
    {
        if (value is null || value.Length <= LongestValue)
            return value ?? "not set";
        int start = Math.Max(0, value.AsSpan().CommonPrefixLength(other) - LongestValue / 4);
        int end = Math.Min(value.Length, start + LongestValue);
        return $"{(start > 0 ? "..." : "")}{value[start..end]}{(end < value.Length ? "..." : "")}";
    }
}
