using System.Text.Json;
using EpiSweep.Coordinator.Scheduling;

namespace EpiSweep.Coordinator.Storage;

/// <summary>How a run shows its progress to other processes. Nothing depends on this file, so it is never flushed.</summary>
internal static class ProgressFile
{
    public static void Write(FolderLayout folder, Progress progress)
    {
        string draft = AtomicFile.DraftOf(folder.Progress);
        try
        {
            File.WriteAllBytes(draft, Json.Write(json => WriteProperties(json, progress)));
            File.Move(draft, folder.Progress, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // If the disk is really failing, the next save of results will say so.
        }
    }

    public static Progress? Read(FolderLayout folder) => Json.Read(folder, folder.Progress, Read);

    /// <summary>These names are also those of 'status --json'.</summary>
    public static void WriteProperties(Utf8JsonWriter json, Progress progress)
    {
        json.WriteNumber("cells", progress.Cells);
        json.WriteNumber("cells_done", progress.CellsStored);
        json.WriteNumber("fraction", progress.FractionStored);
        json.WriteNumber("cells_reused", progress.CellsReused);
        json.WriteNumber("batches", progress.Done.Batches);
        json.WriteNumber("computing_seconds", progress.ComputingSeconds);
        json.WriteNumber("path_steps", progress.Done.PathSteps);
        json.WriteNumber("boundary_path_steps", progress.Done.ProbePathSteps);
        json.WriteNumber("boundary_probes", progress.Done.Probes);
        json.WriteNumber("boundary_searches_open", progress.OpenSearches);
        json.WriteNumber("path_steps_per_second", progress.PathStepsPerSecond);
        if (progress.SecondsLeft is { } seconds)
            json.WriteNumber("seconds_left", seconds);
        else
            json.WriteNull("seconds_left");
        json.WriteStartArray("workers");
        foreach (WorkerShare worker in progress.Workers)
        {
            json.WriteStartObject();
            json.WriteString("name", worker.Name);
            json.WriteNumber("threads", worker.Threads);
            json.WriteNumber("share", worker.Share);
            json.WriteBoolean("silent", worker.IsSilent);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static Progress Read(JsonElement json)
    {
        long Count(string name) => json.GetProperty(name).GetInt64();
        double Number(string name) => json.GetProperty(name).GetDouble();
        return new Progress
        {
            Cells = Count("cells"),
            CellsStored = Count("cells_done"),
            Fraction = Number("fraction"),
            FractionStored = Number("fraction"),
            CellsReused = Count("cells_reused"),
            ComputingSeconds = Number("computing_seconds"),
            Done = new WorkDone(
                Count("batches"),
                Count("boundary_probes"),
                Number("path_steps") - Number("boundary_path_steps"),
                Number("boundary_path_steps")
            ),
            OpenSearches = (int)Count("boundary_searches_open"),
            PathStepsPerSecond = Number("path_steps_per_second"),
            SecondsLeft =
                json.GetProperty("seconds_left").ValueKind == JsonValueKind.Null ? null : Number("seconds_left"),
            Workers =
            [
                .. json.GetProperty("workers")
                    .EnumerateArray()
                    .Select(worker => new WorkerShare(
                        worker.GetProperty("name").ToString(),
                        worker.GetProperty("threads").GetInt32(),
                        worker.GetProperty("share").GetDouble(),
                        worker.GetProperty("silent").GetBoolean()
                    )),
            ],
        };
    }
}
