namespace EpiSweep.Worker.Machine;

/// <summary>
/// Cuts a routine that is being written into stages, each of which works on what the stage before it left one step
/// earlier. A long chain of dependent instructions so becomes a few short ones that the processor runs side by side.
/// The results come one step late for each cut.
/// </summary>
/// <param name="firstRow">Where in the slots the values may wait, in bytes.</param>
/// <param name="rowBytes">From one of them to the next.</param>
internal sealed class Pipeline(Routine routine, int firstRow, int rowBytes)
{
    private readonly List<Instruction[]> stages = [];
    private int waiting;

    /// <summary>Ends a stage, and gives the values that the next one finds.</summary>
    public (Value, Value) Cut(Value first, Value second)
    {
        (Value, Value) earlier = (Wait(first), Wait(second));
        EndStage();
        return earlier;
    }

    /// <summary>Ends the last stage, and deals the stages' instructions out evenly over the step.</summary>
    public Loop Compile()
    {
        EndStage();
        routine.Body.AddRange(
            Enumerable
                .Reverse(stages)
                .SelectMany(stage => stage.Select((instruction, i) => (instruction, Share: (double)i / stage.Length)))
                .OrderBy(placed => placed.Share)
                .Select(placed => placed.instruction)
        );
        return routine.Compile();
    }

    private Value Wait(Value value)
    {
        int offset = firstRow + waiting++ * rowBytes;
        routine.Store(Pointer.Slots, offset, value);
        return routine.Load(Pointer.Slots, offset);
    }

    // Registers are few, so a value is stored as soon as it is made and the one before it has been read.
    private void EndStage()
    {
        List<Instruction> body = routine.Body;
        int PlaceOf(Instruction instruction, int index)
        {
            if (instruction is not { Op: Op.Store, Operands: [var old, var value] })
                return index;
            int last = body.FindLastIndex(other =>
                other.Op != Op.Store && (other.Result == value || other.Operands.Contains(old))
            );
            return last < 0 ? body.Count : last;
        }
        stages.Add([.. body.Index().OrderBy(one => PlaceOf(one.Item, one.Index)).Select(one => one.Item)]);
        routine.Body.Clear();
    }
}
