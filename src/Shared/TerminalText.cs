using System.Text;

namespace EpiSweep.Shared;

/// <summary>
/// Makes text from a study or a peer safe to print. Whatever a terminal would obey and not show (escape sequences,
/// carriage returns, overrides of direction) becomes U+FFFD, one for one, so that a caret below still lines up.
/// </summary>
public static class TerminalText
{
    private const char Replacement = '\uFFFD';

    /// <summary>Keeps line ends and tabs.</summary>
    public static string Safe(string text)
    {
        var safe = new StringBuilder(text).Replace("\r\n", "\n");
        for (var i = 0; i < safe.Length; i++)
        {
            if (safe[i] is not ('\n' or '\t') && IsObeyed(safe[i]))
                safe[i] = Replacement;
        }
        return safe.ToString();
    }

    /// <summary>For a name or a title within a line: line ends and tabs become spaces.</summary>
    public static string SafeLine(string text) => Safe(text).Replace('\n', ' ').Replace('\t', ' ');

    private static bool IsObeyed(char character) =>
        char.IsControl(character) || character is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
