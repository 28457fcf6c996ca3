namespace EpiSweep.Worker.Tests.Support;

internal static class Models
{
    /// <summary>A study's text. Equations are separated by semicolons; the other arguments are the insides of inline tables.</summary>
    public static string Study(string equations, string infected, string initial, string run, string more = "") =>
        $"equations = '''\n{equations.Replace("; ", "\n")}\n'''\ninfected = ['{infected.Replace(", ", "', '")}']\n"
        + $"initial = {{ {initial} }}\nrun = {{ {run} }}\n{more}";
}
