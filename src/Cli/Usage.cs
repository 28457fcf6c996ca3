using System.CommandLine;

namespace EpiSweep.Cli;

internal static class Usage
{
    /// <summary>What is wrong with a command line, and where to read more.</summary>
    public static string Explain(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (command is RootCommand && parsed.UnmatchedTokens is [var unknown, ..])
        {
            var names = string.Join(", ", command.Subcommands.Select(known => known.Name));
            return $"'{unknown}' is not a command. The commands are {names}.\nSee 'episweep --help'.";
        }

        var help = command is RootCommand ? "episweep --help" : $"episweep {command.Name} --help";
        return string.Join('\n', [.. parsed.Errors.Select(error => error.Message).Distinct(), $"See '{help}'."]);
    }
}
