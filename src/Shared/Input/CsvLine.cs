namespace EpiSweep.Shared.Input;

/// <summary>Cuts one line of a table into fields that keep their places.</summary>
internal static class CsvLine
{
    /// <summary>Stands for a table of one column, in which a comma can only be a decimal mark.</summary>
    public const char NoSeparator = '\n';

    /// <summary>The separator of a line of names: a tab, a semicolon, a comma, a bar, or else spaces.</summary>
    public static char SeparatorOf(Place line)
    {
        foreach (char separator in "\t;,| ")
            if (Split(line, separator).Count > 1)
                return separator;
        return NoSeparator;
    }

    public static List<CsvField> Split(Place line, char separator)
    {
        string text = line.Source.Text;
        List<CsvField> fields = [];
        (int start, int end, bool quoted) = (line.Offset, line.Offset + line.Length, false);
        for (int at = start; at <= end; at++)
        {
            char c = at < end ? Typography.Plain(text[at]) : separator;
            quoted = at < end && quoted != (c == '"');
            if (quoted || c != separator)
                continue;
            string plain = Typography.Plain(text[start..at]).Trim();
            if (separator != ' ' || plain != "")
                fields.Add(
                    new CsvField(plain.Trim('"', '\'').Trim(), line.Source.At(start, at - start), plain.StartsWith('"'))
                );
            start = at + 1;
        }
        return fields;
    }
}

internal readonly record struct CsvField(string Text, Place Place, bool IsQuoted);
