using System.Text.Json;
using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests.Running;

internal static class Sweeps
{
    /// <summary>Many minutes of cells, so that no machine finishes before the test stops it.</summary>
    public const string Endless = "n = { from = 1, to = 50000, step = 1 }";

    /// <summary>A logistic epidemic whose exponent is 1/n - 0.3 - 0.02.</summary>
    public static string Logistic(string sweep, string run = "horizon = 10\ndt = 0.1\npaths = 64") =>
        $"""
            equations = "dI = ((1 - I)/n - 0.3)*I dt + 0.2*I dB"
            infected = ["I"]

            [initial]
            I = 0.1

            [run]
            {run}

            {(sweep == "" ? "" : "[sweep]")}
            {sweep}
            """;

    public static string SlowLogistic(string sweep) => Logistic(sweep, "horizon = 10\ndt = 0.0001\npaths = 64");

    public static async Task<JsonElement> Status(this Sandbox sandbox, string folder) =>
        JsonElement.Parse((await sandbox.Succeed("status", folder, "--json")).Output);

    public static string[] Parts(this Sandbox sandbox, string folder) =>
        Directory.Exists(sandbox.PathOf($"{folder}/episweep-checkpoint"))
            ? [.. Directory.GetFiles(sandbox.PathOf($"{folder}/episweep-checkpoint"), "cells-*.parquet").Order()]
            : [];
}
