using EpiSweep.Coordinator.Scheduling;
using EpiSweep.Shared.Statistics;
using static EpiSweep.Coordinator.Scheduling.SchedulerCommand;
using static EpiSweep.Coordinator.Scheduling.SchedulerEvent;

namespace EpiSweep.Coordinator.Tests.Simulation;

/// <summary>A machine that can join a simulation.</summary>
/// <param name="Pace">Path-steps a simulated second on each thread.</param>
/// <param name="NoiseCost">What making a path's noise costs once for each batch, in path-steps.</param>
internal sealed record Machine(int Threads, double Pace, double NoiseCost = 0);

/// <summary>One connection of a machine to a coordinator. It behaves as the worker actor does.</summary>
internal sealed class SimulatedWorker(int id, Machine machine, SimulatedRun run)
{
    private readonly World world = run.World;
    private readonly HashSet<long> running = [];
    private readonly List<Assign> queued = [];
    private double frozenUntil;
    private bool isGone;

    public void Start() => world.Every(1, Beat);

    public void Receive(SchedulerCommand command) =>
        WhenAwake(() =>
        {
            if (command is Assign batch && !Leases().Contains(batch.Lease))
                queued.Add(batch);
            if (command is Withdraw withdraw && !running.Remove(withdraw.Lease))
                queued.RemoveAll(waiting => waiting.Lease == withdraw.Lease);
            StartBatches();
        });

    private long[] Leases() => [.. running, .. queued.Select(batch => batch.Lease)];

    private bool Beat()
    {
        if (isGone || run.IsOver)
            return false;
        if (world.Chance(world.Faults.WorkerDies))
            Leave(died: true);
        else if (world.Chance(world.Faults.WorkerLeaves))
            Leave(died: false);
        else if (world.Chance(world.Faults.WorkerFreezes))
            frozenUntil = world.Now + 60 * world.Random.NextDouble();
        else if (world.Now >= frozenUntil)
            Tell(new WorkerReady(id, $"worker {id}", machine.Threads, Leases()));
        return true;
    }

    private void StartBatches()
    {
        while (!isGone && running.Count < machine.Threads && queued is [var batch, ..])
        {
            queued.RemoveAt(0);
            running.Add(batch.Lease);
            if (batch.Cells.Any(run.Scenario.IsDeadly))
            {
                Leave(died: true);
                return;
            }
            Tally[] tallies = run.Scenario.Compute(batch.Cells, batch.Range);
            double cost = tallies.Sum(tally => tally.PathSteps) + machine.NoiseCost * tallies[0].Paths;
            double seconds = cost / machine.Pace * (0.9 + 0.2 * world.Random.NextDouble());
            world.After(seconds, () => WhenAwake(() => Finish(batch, tallies, seconds)));
        }
    }

    private void Finish(Assign batch, Tally[] tallies, double seconds)
    {
        if (!running.Remove(batch.Lease))
            return;
        Tell(new BatchReturned(id, batch.Lease, tallies, seconds));
        StartBatches();
    }

    private void WhenAwake(Action action)
    {
        if (world.Now < frozenUntil)
            world.After(frozenUntil - world.Now + 1e-9, () => WhenAwake(action));
        else if (!isGone && !run.IsOver)
            action();
    }

    private void Leave(bool died)
    {
        isGone = true;
        world.After(died ? 8 * world.Random.NextDouble() : 0, () => run.Lose(id, died));
        world.After(10 * world.Random.NextDouble(), () => run.Join(machine));
    }

    private void Tell(SchedulerEvent news) => world.Send(() => run.Hear(id, news));
}
