namespace EpiSweep.Shared;

/// <summary>The disk or the network stops the work. The message is ready to print, and the exit code is 1.</summary>
public sealed class CannotContinueException(string message, Exception? cause = null) : Exception(message, cause);
