using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Machine;
using static EpiSweep.Shared.Expressions.Expression;

namespace EpiSweep.Worker.Tests.Kernels;

public class KernelCompilerTests
{
    private static readonly VectorWidth[] Widths =
    [
        .. Enum.GetValues<VectorWidth>().Where(width => width <= Processor.Widest),
    ];

    [Fact]
    public void EveryOperatorGivesTheScalarBitsAtEveryWidthAlsoAtTheEdges()
    {
        double[] values = [0, 1, -1, 0.3, -2.5, 2, 710, -750, 1e-310, 1e300, double.PositiveInfinity, double.NaN];
        (Expression x, Expression y) = (State(0), State(1));
        Expression[] formulas =
        [
            .. new[]
            {
                Operator.Add,
                Operator.Subtract,
                Operator.Multiply,
                Operator.Divide,
                Operator.Min,
                Operator.Max,
                Operator.Power,
            }.Select(op => Apply(op, x, y)),
            .. new[] { Operator.Negate, Operator.Sqrt, Operator.Abs, Operator.Exp, Operator.Log, Operator.Tanh }.Select(
                op => Apply(op, x)
            ),
            Apply(Operator.Sin, Min(1e6, x)),
            AtLeast(0.5, x),
            AtMost(0.5, x),
            If(x < y | Equal(x, 2) & !(y <= 0), x, 7),
        ];
        var scalar = new Evaluator(formulas);
        double[][] pairs = [.. values.SelectMany(a => values.Select(b => new[] { a, b }))];

        foreach (VectorWidth width in Widths)
        {
            Kernel kernel = new KernelCompiler(width).Compile(
                Recurrence.Of(0, formulas.Select((formula, i) => (2 + i, formula)))
            );
            foreach (double[][] lanes in pairs.Chunk(Lanes.Count))
            foreach (var (pair, slots) in lanes.Zip(Run(kernel, lanes, 2 + formulas.Length, steps: 1)))
                Assert.Equal(scalar.Evaluate([], pair), slots[2..]);
        }
    }

    [Fact]
    public void AllSlotsChangeAtOnceAlsoWhenAStepIsCutIntoSegments()
    {
        const int Size = 1500;
        Expression[] next =
        [
            .. Enumerable
                .Range(0, Size)
                .Select(i =>
                    i % 3 == 0
                        ? State((i + 1) % Size)
                        : Sqrt(State((i + 7) % Size) + State((i * 11) % Size) / Parameter(0))
                ),
        ];
        double[][] starts =
        [
            .. Enumerable.Range(0, 19).Select(lane => Enumerable.Range(0, Size).Select(i => 1.0 + lane + i).ToArray()),
        ];

        AssertScalarBits(next, starts, takesSteps: false);
    }

    [Fact]
    public void WhatDependsOnlyOnParametersOrNoiseLeavesTheResponse()
    {
        Expression step = State(0) * Exp(Parameter(0) * Input(0)) + Log(Parameter(1) + Parameter(2));

        var kernel = new StepKernel(Recurrence.Of(1, [(0, step)]), new KernelCompiler(Processor.Widest));

        Assert.Equal([0], kernel.ForcingReads);
        Assert.Equal((1, 1), (kernel.Forcing.Outputs, kernel.Response.Coefficients));
    }

    [Fact]
    public void ASweptParameterOfACheapFactorLeavesTheDearOnesToBeShared()
    {
        Expression wave = Parameter(1) * (1 + Parameter(2) * Apply(Operator.Cos, Input(1)));
        Recurrence step = Recurrence.Of(2, [(0, State(0) * Exp(Parameter(0) * Input(0)) + wave * State(1))]);
        int[] Reads(params int[] swept) =>
            new StepKernel(step, new KernelCompiler(Processor.Widest), swept).ForcingReads;

        Assert.Equal([0, 1, 2], Reads(0));
        Assert.Equal([0, 2], Reads(0, 1));
        Assert.Equal([0], Reads(2));
    }

    // From four vectors in registers, through one, to slots that stay in memory.
    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(14)]
    [InlineData(40)]
    public void EveryShapeOfLoopGivesTheScalarBits(int size)
    {
        Expression[] next =
        [
            .. Enumerable
                .Range(0, size)
                .Select(i =>
                    If(State(i) < State((i + 1) % size), Sqrt(State(i)), State((i + 3) % size) / Parameter(0))
                ),
        ];
        double[][] starts =
        [
            .. Enumerable
                .Range(0, 27)
                .Select(lane => Enumerable.Range(0, size).Select(i => 1.0 + (lane + 7 * i) % 11).ToArray()),
        ];

        AssertScalarBits(next, starts, takesSteps: true);
    }

    // So few operations for each slot that the steps go two at a time, unless all slots fit into registers.
    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    public void EachStepReadsItsOwnInputsAndWritesItsOwnOutputsWhetherTheirNumberIsEvenOrOdd(int size)
    {
        Recurrence step = Recurrence.Of(
            2,
            Enumerable.Range(0, size).Select(i => (i, State((i + 1) % size) * Parameter(0) + Input(i % 2))),
            State(0) - Input(0)
        ) with
        {
            TakesSteps = true,
            Clock = 0,
        };

        foreach (VectorWidth width in Widths)
            for (int steps = 1; steps <= 5; steps++)
            {
                var arena = new RowArena();
                (Rows slots, Rows inputs, Rows outputs) = (
                    arena.Take(size),
                    arena.Take(2 * steps),
                    arena.Take(steps + 1)
                );
                for (int n = 0; n < steps; n++)
                {
                    inputs.FillFirstVector(2 * n, n + 1);
                    for (int lane = 0; lane < Lanes.Count; lane++)
                        inputs[2 * n + 1][lane] = 7 * n + lane;
                }

                new KernelCompiler(width)
                    .Compile(step)
                    .Prepare([3], arena)
                    .Run(slots, inputs, outputs, steps, Lanes.Count);

                for (int lane = 0; lane < Lanes.Count; lane++)
                {
                    var x = new double[size];
                    for (int n = 0; n < steps; n++)
                    {
                        Assert.Equal(x[0] - (n + 1), outputs[n][lane]);
                        x = [.. x.Select((_, i) => 3 * x[(i + 1) % size] + (i % 2 == 0 ? n + 1 : 7 * n + lane))];
                    }
                    Assert.Equal(x, x.Select((_, i) => slots[i][lane]));
                    Assert.Equal(0, outputs[steps][lane]);
                }
                GC.KeepAlive(arena);
            }
    }

    [Fact]
    public void OfTwoZerosTheNegativeOneIsTheSmaller()
    {
        (Expression x, Expression y) = (State(0), State(1));
        Expression[] formulas = [Min(x, y), Max(x, y), Min(x, 0), Max(x, 0)];
        double[][] pairs =
        [
            [0.0, 0.0],
            [0.0, -0.0],
            [-0.0, 0.0],
            [-0.0, -0.0],
        ];
        Recurrence step = Recurrence.Of(0, formulas.Select((formula, i) => (2 + i, formula)));

        foreach (VectorWidth width in Widths)
        foreach (double[] slots in Run(new KernelCompiler(width).Compile(step), pairs, 6, steps: 1))
        {
            double[] expected = [Math.Min(slots[0], slots[1]), Math.Max(slots[0], slots[1]), Math.Min(slots[0], 0), 0];
            Assert.Equal(expected.Select(double.IsNegative), slots[2..].Select(double.IsNegative));
        }
    }

    // Formulas that share their parts at random run out of registers, swap slots, and meet every joined instruction.
    [Fact]
    public void RandomStepsGiveTheScalarBits()
    {
        var random = new Random(1);
        var table = StepTable.Of([-1, 0, 0.5], [2, -1, 0.25, 1]);
        for (int trial = 0; trial < 400; trial++)
        {
            int size = random.Next(1, trial % 4 == 0 ? 40 : 7);
            List<Expression> parts = [.. Enumerable.Range(0, size).Select(State), Parameter(0), 0, 0.7];
            int reach = random.Next(2, 80);
            Expression Any() =>
                parts[random.Next(3) == 0 ? random.Next(size + 3) : ^random.Next(1, Math.Min(reach, parts.Count))];
            Expression Condition() =>
                random.Next(6) switch
                {
                    0 => Any() <= Any() | Equal(Any(), Any()),
                    1 => Any() < Any() & !(Any() < Any()) | Any() < Any(),
                    _ => Any() < Any(),
                };
            Expression Changed(Expression old) =>
                If(Condition(), random.Next(2) == 0 ? old - Any() : AtMost(Any(), old), old);
            for (int left = random.Next(1, trial % 8 == 0 ? 500 : 50); left > 0; left--)
                parts.Add(
                    random.Next(trial % 5 == 0 ? 12 : 11) switch
                    {
                        0 => Any() + Any(),
                        1 => Any() - Any(),
                        2 => Max(-9, Min(9, Any() * Any())),
                        3 => Any() / (1 + Abs(Any())),
                        4 => MultiplyAdd(Min(1, Abs(Any())), Any(), Any()),
                        5 => MultiplyAdd(-Sqrt(Abs(Any())), Any(), -Any()),
                        6 => If(Condition(), Any(), Any()),
                        7 => Changed(Any()),
                        8 => Min(Any(), Any()),
                        9 => Max(Any(), Floor(Any())),
                        10 => -Any(),
                        _ => table.At(Any()),
                    }
                );

            // The last slot keeps a record, which nothing else reads.
            Expression[] next = [.. Enumerable.Range(0, size).Select(_ => Any()), If(Condition(), Any(), State(size))];
            double[] Start(int lane) => [.. next.Select(_ => 4 * random.NextDouble() - 2)];

            AssertScalarBits(
                next,
                [.. Enumerable.Range(0, random.Next(1, 33)).Select(Start)],
                takesSteps: trial % 3 > 0
            );
        }
    }

    // Halving a step for the last lanes must not run over into the next row.
    [Fact]
    public void OneLookAtTheLastLanesLeavesAllOthersAlone()
    {
        foreach (VectorWidth width in Widths)
        {
            var arena = new RowArena();
            Rows slots = arena.Take(2);
            Kernel kernel = new KernelCompiler(width).Compile(Recurrence.Of(0, [(0, State(0) + Parameter(0))]));

            kernel
                .Prepare(
                    [
                        [1],
                        [2],
                    ],
                    16,
                    arena
                )
                .FromLane(24)
                .Run(slots.FromLane(24), default, default, 1, 8);

            Assert.Equal(
                [.. new double[24], .. Enumerable.Repeat(2.0, 8), .. new double[32]],
                slots.First(2).ToArray()
            );
            GC.KeepAlive(arena);
        }
    }

    [Fact]
    public void TheTermThatASumFeedsIsAddedLast()
    {
        (Expression w, Expression e, Expression i) = (State(0), State(1), State(2));
        Expression Infections(Expression a, Expression b, Expression c) => Sqrt(a + b + c);

        Recurrence ordered = SumOrder.ReadyFirst(Recurrence.Of(0, [(0, Infections(w, e, i)), (1, w), (2, e)]));

        Assert.Equal([Infections(e, i, w), w, e], ordered.Formulas.AsEnumerable());
    }

    private static void AssertScalarBits(Expression[] next, double[][] starts, bool takesSteps)
    {
        var scalar = new Evaluator(next);
        double[][] expected =
        [
            .. starts.Select(start =>
                Enumerable.Range(0, 5).Aggregate(start, (state, _) => scalar.Evaluate([3], state))
            ),
        ];
        Recurrence step = Recurrence.Of(0, next.Index()) with { TakesSteps = takesSteps };

        foreach (VectorWidth width in Widths)
        {
            Kernel kernel = new KernelCompiler(width).CompileAsWritten(step);
            Assert.Equal(expected, Run(kernel, starts, next.Length, steps: 5, areAlike: false));
            Assert.Equal(expected, Run(kernel, starts, next.Length, steps: 5, areAlike: true));
        }
    }

    private static double[][] Run(Kernel kernel, double[][] lanes, int slotCount, int steps, bool areAlike = false)
    {
        var arena = new RowArena();
        Rows slots = arena.Take(slotCount);
        double[][] parameters = [.. Enumerable.Repeat<double[]>([3], areAlike ? 1 : lanes.Length)];
        PreparedKernel prepared = kernel.Prepare(parameters, lanes.Length / parameters.Length, arena);
        foreach (var (lane, start) in lanes.Index())
            slots.WriteLane(lane, 1, start);
        prepared.Run(slots, default, default, steps, lanes.Length);
        double[][] ends = [.. lanes.Select(_ => new double[slotCount])];
        foreach (var (lane, end) in ends.Index())
            slots.ReadLane(lane, end);
        GC.KeepAlive(arena);
        return ends;
    }
}
