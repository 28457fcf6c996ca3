using EpiSweep.Coordinator.Storage;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Tests.Simulation;

public class FaultSimulationTests
{
    private static readonly Study[] Kinds =
    [
        Studies.Growth("a = { from = -1, to = 2, count = 150 }", "paths = 16"),
        Studies.Growth("", "paths = 5000"),
        Studies.Growth("a = { from = 0, to = 1, count = 9 }", "paths = 100\nmax_paths = 700"),
        Studies.Growth(
            "a = [2, -1, 0]\ns = [0.6, 1, 1.4]",
            "paths = 70\nmax_paths = 1000",
            more: "[boundary]\nalong = \"a\"\ntolerance = 0.3"
        ),
    ];

    private static readonly Lazy<Scenario[]> Undisturbed = new(() =>
        [.. Kinds.Select(study => new Scenario(study).RunToEnd())]
    );

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(200)]
    public void FaultsOfEveryKindChangeNoBitAndStoreNoCellTwice(int firstSeed)
    {
        for (int seed = firstSeed; seed < firstSeed + 100; seed++)
            if (Record.Exception(() => Simulate(seed)) is { } failure)
                Assert.Fail($"Seed {seed}: {failure}");
    }

    [Fact]
    public void APowerCutAtAnyStorageStepChangesNoBit()
    {
        Scenario reference = Undisturbed.Value[3];
        Machine[] machines = [new(1, reference.LastRun.Progress.Done.PathSteps / 20)];
        int cuts = CutAtEveryStep(() => new Scenario(reference.Study) { Machines = machines }, reference);
        Assert.True(cuts > 30);
    }

    [Fact]
    public void APowerCutAtAnyStepOfCompactionLosesNoCell()
    {
        Scenario reference = Undisturbed.Value[0];
        Machine[] machines = [new(1, reference.LastRun.Progress.Done.PathSteps / 55)];
        int cuts = CutAtEveryStep(() => new Scenario(reference.Study) { Machines = machines }, reference);
        Assert.True(cuts > 50, "The run is too short to compact.");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APowerCutWhileTheFolderChangesItsStudyMixesNothingUp(bool fresh)
    {
        MemoryDisk before = new Scenario(Studies.Growth("a = [0, 1]", fresh ? "paths = 64" : "paths = 100"))
            .RunToEnd()
            .Disk;
        Scenario reference = new Scenario(Studies.Growth("a = [2, 1, 0]")).RunToEnd();
        CutAtEveryStep(() => new Scenario(reference.Study, before.Copy()) { Fresh = fresh }, reference);
    }

    private static int CutAtEveryStep(Func<Scenario> create, Scenario reference)
    {
        for (int step = 0; ; step++)
        {
            Scenario scenario = create();
            scenario.Disk.StepsUntilPowerCut = step;
            if (scenario.RunOnce().LastRun.IsComplete)
                return step;
            AssertSameTables(reference, scenario.RunToEnd());
            Assert.DoesNotContain(scenario.Disk.Files.Keys, file => file.Contains("draft"));
        }
    }

    private static void Simulate(int seed)
    {
        var random = new Random(seed);
        Scenario reference = Undisturbed.Value[seed % Kinds.Length];
        // Paces that make the study last about a minute, and differ thirtyfold between machines.
        double pace = reference.LastRun.Progress.Done.PathSteps / 60;
        var scenario = new Scenario(reference.Study, new MemoryDisk(seed))
        {
            Machines =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 6))
                    .Select(place => new Machine(
                        random.Next(1, 4),
                        pace / (place == 0 ? 2 : Math.Pow(30, random.NextDouble()))
                    )),
            ],
        };

        scenario.RunToEnd(seed, Faults.Draw(random));
        // So many chance deaths can fall on one batch that its cell is given up. The next run takes it on again.
        if (Part.In(scenario.Folder).Any(part => part.Kind == Part.Abandoned))
            scenario.RunToEnd();

        AssertSameTables(reference, scenario);
        Assert.DoesNotContain(scenario.Notices, notice => notice.Contains("damaged"));
    }

    private static void AssertSameTables(Scenario expected, Scenario actual)
    {
        Assert.Equal(expected.Study.Cells.Count, actual.Rows().Count);
        Assert.Equal(expected.Rows(), actual.Rows());
        if (expected.Study.Boundary is not null)
            Assert.Equal(expected.Rows(FolderLayout.Boundary), actual.Rows(FolderLayout.Boundary));
    }
}
