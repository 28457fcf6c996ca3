namespace EpiSweep.Shared;

/// <summary>The user must change a file or an argument. The message is ready to print, and the exit code is 2.</summary>
public sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);
