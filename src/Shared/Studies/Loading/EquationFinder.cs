using EpiSweep.Shared.Language;
using EpiSweep.Shared.Toml;

namespace EpiSweep.Shared.Studies.Loading;

/// <summary>Tells equations such as dS = ... from definitions whose names begin with d, such as d1 or delta.</summary>
internal static class EquationFinder
{
    public static HashSet<Statement> Among(List<Statement> statements, TomlTable document, IEnumerable<string> axes)
    {
        HashSet<string> declared =
        [
            .. document.Table("parameters").Keys,
            .. axes,
            .. statements.Select(statement => statement.Name),
        ];
        HashSet<string> mentioned = [.. statements.SelectMany(NamesIn)];
        bool HasInitial(Statement statement) => document.Table("initial")[statement.Name[1..]] is not null;
        bool IsNoise(string name) =>
            name is ['d', .. var rest]
            && !declared.Contains(name)
            && (Names.LooksLikeNoise(rest) || document.Table("noise")[rest] is not null);

        HashSet<Statement> equations = [];
        foreach (
            var alike in statements
                .Where(statement => statement.Name is ['d', not (>= '0' and <= '9'), ..])
                .GroupBy(statement => statement.Name)
        )
        {
            List<Statement> sure = [.. alike.Where(statement => statement.IsRate || NamesIn(statement).Contains("dt"))];
            // dZ = rho dB1 + ..., which others use and which has no initial value, is a mixture of noises.
            if (sure.Count == 0 && (HasInitial(alike.First()) || !mentioned.Contains(alike.Key)))
                sure.AddRange(
                    alike.Where(statement =>
                        HasInitial(statement) || statement.Right is null || NamesIn(statement).Any(IsNoise)
                    )
                );
            equations.UnionWith(sure);
        }
        return equations;
    }

    private static IEnumerable<string> NamesIn(Statement statement) => statement.Right?.Names ?? [];
}
