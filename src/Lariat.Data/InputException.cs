namespace Lariat.Data;

/// <summary>A file, a table or a formula cannot be used. The message names the cause and the place, and is fit to show to a user.</summary>
public sealed class InputException : Exception
{
    /// <summary>An error with the given message.</summary>
    public InputException(string message) : base(message)
    {
    }

    /// <summary>An error with the given message and cause.</summary>
    public InputException(string message, Exception? innerException) : base(message, innerException)
    {
    }
}
