using EpiSweep.Coordinator.Planning;
using EpiSweep.Coordinator.Scheduling;
using EpiSweep.Coordinator.Storage;
using EpiSweep.Coordinator.Tests.Simulation;
using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Tests.Scheduling;

/// <summary>All times here are those of the simulated clock.</summary>
public class SchedulerTests
{
    [Fact]
    public void TwoThreadsFinishAShortSweepInLittleMoreThanHalfTheTime()
    {
        Study study = Studies.Growth("a = { from = 2, to = 3, count = 64 }", "paths = 1024");
        double pace = StepsOf(study) / 0.5;

        Scenario one = new Scenario(study) { Machines = [new(1, pace)] }.RunToEnd();
        Scenario two = new Scenario(study) { Machines = [new(2, pace)] }.RunToEnd();

        Assert.InRange(one.Batches.Count, 2, 8);
        Assert.InRange(one.LastRun.Progress.ComputingSeconds, 0.45, 0.55);
        Assert.InRange(two.LastRun.Progress.ComputingSeconds, 0.22, 0.275);
        Assert.Equal(64 * 1024, PathsAssigned(two));
    }

    [Fact]
    public void OneCellWithManyPathsSpreadsOverAllWorkers()
    {
        Study study = Studies.Growth("", "paths = 40000");
        var scenario = new Scenario(study)
        {
            Machines = [.. Enumerable.Repeat(new Machine(1, StepsOf(study) / 200), 10)],
        };

        scenario.RunToEnd();

        Assert.All(scenario.LastRun.Progress.Workers, worker => Assert.InRange(worker.Share, 0.08, 0.12));
        Assert.InRange(scenario.Seconds, 18, 23);
    }

    [Theory]
    [InlineData("", 40000)]
    [InlineData("a = { from = 2, to = 3, count = 1250 }", 32)]
    public void KillingTheCoordinatorLosesLessThanTenSecondsOfWork(string sweep, int paths)
    {
        Study study = Studies.Growth(sweep, $"paths = {paths}");
        Machine[] machines = [new(1, StepsOf(study) / 100)];

        Scenario killed = new Scenario(study) { Machines = machines, KillAt = 61 }.RunOnce();
        Scenario resumed = new Scenario(study, killed.Disk) { Machines = machines }.RunToEnd();

        Assert.InRange(PathsAssigned(resumed) / 40000.0, 0.38, 0.49);
    }

    [Theory]
    [InlineData(8, "common", 4)]
    [InlineData(64, "common", 42)]
    [InlineData(5, "independent", 3)]
    public void ALongStudyOfFewCellsHasResultsOnTheWay(int cells, string streams, int stored)
    {
        Study study = Studies.Growth(
            $"a = {{ from = 2, to = 3, count = {cells} }}",
            $"paths = 8192\nstreams = \"{streams}\""
        );

        Scenario killed = new Scenario(study) { Machines = [new(2, StepsOf(study) / 200)], KillAt = 73 }.RunOnce();

        Assert.Equal(stored, killed.StoredCells.Count);
    }

    [Fact]
    public void CellsComeToShareNoiseThatTakesLongerThanABatchShould()
    {
        Study study = Studies.Growth(
            "a = { from = 2, to = 3, count = 64 }",
            "paths = 1024",
            more: "[noise.B]\nkind = \"fractional\"\nhurst = 0.7\nintegral = \"pathwise\""
        );

        // A block takes 20 s for its noise and 0.2 s for each cell: 1,050 s in all if shared, and 41,000 s if not.
        Scenario scenario = new Scenario(study) { Machines = [new(1, Pace: 160, NoiseCost: 100)] }.RunToEnd();

        Assert.InRange(scenario.Seconds, 1000, 1300);
    }

    [Fact]
    public void ACrawlingWorkerDelaysNothingForLong()
    {
        Study study = Studies.Growth("a = { from = 2, to = 3, count = 100 }");
        double pace = StepsOf(study) / 20;

        Scenario scenario = new Scenario(study) { Machines = [new(4, pace / 1e5), new(1, pace)] }.RunToEnd();

        Assert.InRange(scenario.Seconds, 18, 24);
    }

    [Fact]
    public void ABatchOfUnexpectedlyCostlyCellsIsTakenBackAndCutUp()
    {
        Study study = Studies.Growth("a = { from = 2, to = 3, count = 600 }", "paths = 32");
        var scenario = new Scenario(study) { Machines = [new(1, StepsOf(study) / 3)], KillAt = 60 };
        var compute = scenario.Compute;
        scenario.Compute = (cells, range) =>
            [.. compute(cells, range).Select((tally, i) => cells[i][0] < 2.5 ? tally : Costlier(tally, 100))];

        scenario.RunOnce();

        // Cheap cells are the first 300, and the others take half a second each.
        Assert.InRange(scenario.StoredCells.Count, 340, 420);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ACellThatEndsItsWorkersFailsAloneAndIsTriedAgainInTheNextRun(int threads)
    {
        Study study = Studies.Growth("a = { from = 1, to = 200, count = 200 }");
        List<string> expected = new Scenario(study).RunToEnd().Rows();
        var scenario = new Scenario(study)
        {
            Machines = [.. Enumerable.Repeat(new Machine(threads, StepsOf(study) / 100), 3)],
            IsDeadly = cell => cell[0] == 78,
        };

        List<string> rows = scenario.RunToEnd().Rows();

        Assert.Matches(@"^77\|78\|failed\|.*workers that ran this cell died", Assert.Single(rows.Except(expected)));
        Assert.InRange(scenario.Deaths, 3, 30);
        Scenario again = new Scenario(study, scenario.Disk).RunToEnd();
        Assert.Equal(1, again.CellsComputed);
        Assert.Equal(expected, again.Rows());
    }

    [Fact]
    public void APauseOfTheCoordinatorIsNotHeldAgainstItsWorkers()
    {
        var scheduler = new Scheduler(new StudyPlan(Studies.Growth("")), []);
        bool IsSilentAfterTickAt(double seconds)
        {
            scheduler.Handle(new SchedulerEvent.Tick(), TimeSpan.FromSeconds(seconds));
            return scheduler.ProgressAt(TimeSpan.FromSeconds(seconds)).Workers[0].IsSilent;
        }
        scheduler.Handle(new SchedulerEvent.WorkerReady(1, "worker", 1, []), TimeSpan.Zero);

        // The first tick after the pause may come before the heartbeats that queued up during it.
        Assert.Equal(
            [false, false, true],
            [IsSilentAfterTickAt(0.2), IsSilentAfterTickAt(60), IsSilentAfterTickAt(60.2)]
        );
    }

    [Fact]
    public void OnlyUndecidedCellsGetMorePaths()
    {
        Scenario scenario = new Scenario(
            Studies.Growth("a = [-1, 0.5, 0.6, 2]", "paths = 64\nmax_paths = 5000")
        ).RunToEnd();

        using TableReader table = scenario.Folder.OpenTable(scenario.Folder.PathOf(FolderLayout.Results));
        RowGroup rows = table.Read("verdict", "paths").Single();
        Assert.Equal(["extinct", "undecided", "persistent", "persistent"], rows.Texts("verdict"));
        Assert.True(rows.Integers("paths") is [64, 5000, > 64, 64]);
    }

    [Fact]
    public void AThousandWorkersAreKeptBusy()
    {
        Study study = Studies.Growth("a = { from = 2, to = 3, count = 8 }", "paths = 16777216");
        var scenario = new Scenario(study)
        {
            Machines = [.. Enumerable.Repeat(new Machine(1, 8 * 16777216.0 / 1000 / 30), 1000)],
        };
        Tally block = scenario.Compute(
            [
                [2],
            ],
            new PathRange(0, 0, 0)
        )[0];
        scenario.Compute = (cells, range) =>
            [.. cells.Select(_ => Costlier(block, range.PathCount(study.Experiment.Run) / block.PathSteps))];

        scenario.RunToEnd();

        Assert.InRange(scenario.Seconds, 29, 33);
    }

    private static Tally Costlier(Tally tally, double factor) => tally with { PathSteps = tally.PathSteps * factor };

    private static double StepsOf(Study study) => new Scenario(study).RunToEnd().LastRun.Progress.Done.PathSteps;

    private static long PathsAssigned(Scenario scenario) =>
        scenario.Batches.Sum(batch => batch.Cells.Count * batch.Range.PathCount(scenario.Study.Experiment.Run));
}
