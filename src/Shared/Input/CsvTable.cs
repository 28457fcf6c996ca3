using System.Globalization;

namespace EpiSweep.Shared.Input;

/// <summary>
/// Reads named columns of numbers as spreadsheets, R and pandas write them: with any usual separator, decimal points
/// or commas, titles and comments, empty rows, and an unnamed column of row labels.
/// </summary>
internal sealed class CsvTable
{
    private readonly Mistakes mistakes;
    private readonly char separator;
    private readonly List<CsvColumn?> columns;
    private readonly Dictionary<char, (CsvField First, bool MayBeThousands)> marks = [];
    private bool? hasRowLabels;

    private CsvTable(Place header, Mistakes mistakes)
    {
        this.mistakes = mistakes;
        separator = CsvLine.SeparatorOf(header);
        columns =
        [
            .. CsvLine
                .Split(header, separator)
                .Select(field => IsUnnamed(field.Text) ? null : new CsvColumn(field.Text, field.Place, [])),
        ];
        foreach (
            var twice in columns.OfType<CsvColumn>().GroupBy(column => column.Name).Where(alike => alike.Count() > 1)
        )
            throw mistakes.Fatal(
                twice.Last().Place,
                $"There are two columns named {Mistakes.Brief(twice.Key)}.",
                "Remove one."
            );
    }

    public static List<CsvColumn> Read(SourceText source, Mistakes mistakes)
    {
        // The header is the last line without numbers before the first line with some.
        Place? header = null;
        CsvTable? table = null;
        foreach (Place line in Lines(source))
        {
            if (table is null && !HasNumber(line, CsvLine.SeparatorOf(line)) && !IsMissing(line))
                header = line;
            else if (
                table is null
                && header is { } names
                && HasNumber(line, CsvLine.SeparatorOf(names), orIsMissing: true)
            )
                table = new CsvTable(names, mistakes);
            table?.AddRow(line);
        }
        if (table is null || table.columns.TrueForAll(column => column is null))
            throw mistakes.Fatal(
                header ?? source.At(0, 0),
                "A points file needs a header of names, and rows of numbers below it.",
                "Begin it with a line such as beta,sigma and use the same separator in every row."
            );
        table.CheckDecimalMarks();
        return [.. table.columns.OfType<CsvColumn>()];
    }

    private static IEnumerable<Place> Lines(SourceText source)
    {
        string text = source.Text;
        for (int start = 0, end; start < text.Length; start = end + 1)
        {
            end = text.IndexOf('\n', start) is >= 0 and var newline ? newline : text.Length;
            if (text.AsSpan(start, end - start).TrimStart(" \t,;|\"\u00A0\u3000\uFEFF") is [not '#', ..])
                yield return source.At(start, end - start);
        }
    }

    private static bool HasNumber(Place line, char separator, bool orIsMissing = false) =>
        CsvLine.Split(line, separator).Exists(field => Number(field.Text) is not null)
        || (orIsMissing && IsMissing(line));

    private static bool IsMissing(Place line) =>
        CsvLine
            .Split(line, CsvLine.SeparatorOf(line))
            .TrueForAll(field => field.Text is "" or "NA" or "N/A" or "NaN" or "nan" or "NULL" or "null");

    // pandas and readr give these names to an index column that they have read back.
    private static bool IsUnnamed(string name) => name is "" or "...1" or "Unnamed: 0";

    private static double? Number(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value + 0.0
            : null;

    private void AddRow(Place line)
    {
        List<CsvField> fields = CsvLine.Split(line, separator);
        while (fields.Count > columns.Count && fields[^1].Text == "")
            fields.RemoveAt(fields.Count - 1);
        // R's write.table gives its row labels no place in the header.
        hasRowLabels ??= fields.Count == columns.Count + 1 && fields[0].IsQuoted && !fields[1].IsQuoted;
        if (hasRowLabels == true)
            fields.RemoveAt(0);
        if (fields.Count > columns.Count || fields.Count <= columns.FindLastIndex(column => column is not null))
        {
            mistakes.Add(
                line,
                $"This row has {fields.Count} field{(fields.Count == 1 ? "" : "s")}, and the header has {columns.Count}.",
                separator == ',' && fields.Count > columns.Count
                    ? "With decimal commas, separate the columns by semicolons."
                    : null
            );
            return;
        }
        foreach ((int index, CsvField field) in fields.Index())
        {
            if (columns[index] is { } column)
                column.Values.Add(Value(field, column));
            else if (index > 0 && field.Text != "")
                mistakes.Add(field.Place, "This value's column has no name.", "Name it in the header, or remove it.");
        }
    }

    private double Value(CsvField field, CsvColumn column)
    {
        string text = field.Text;
        if (Number(text) is not { } value)
        {
            string name = Mistakes.Brief(column.Name);
            mistakes.Add(
                field.Place,
                text == ""
                    ? $"This row has no value for {name}."
                    : $"\"{Mistakes.Brief(text)}\" is not a number that {name} can take.",
                "Write a plain number, without units or thousands separators, or remove the row."
            );
            return 0;
        }
        if (text.AsSpan().IndexOfAny('.', ',') is >= 0 and var at)
        {
            bool thousands =
                text.AsSpan(0, at).TrimStart('-') is [not '0', ..] and { Length: <= 3 }
                && text.Length - at == 4
                && !text.AsSpan(at).ContainsAny('e', 'E');
            marks[text[at]] = marks.TryGetValue(text[at], out var seen)
                ? (seen.First, seen.MayBeThousands && thousands)
                : (field, thousands);
        }
        return value;
    }

    // Files with semicolons come from places that write 1.234 for a thousand and more; other files, 1,234.
    private void CheckDecimalMarks()
    {
        char foreign = separator == ';' ? '.' : ',';
        if (!marks.TryGetValue(foreign, out var mark) || (marks.Count == 1 && !mark.MayBeThousands))
            return;
        string text = mark.First.Text;
        mistakes.Add(
            mark.First.Place,
            marks.Count > 1
                ? $"The file has numbers with points and numbers with commas, such as {text}."
                : $"{text} could be {text.Replace(',', '.')} or {text.Replace($"{foreign}", "")}.",
            "Save it with commas between the columns, decimal points, and no thousands separators."
        );
    }
}

internal sealed record CsvColumn(string Name, Place Place, List<double> Values);
