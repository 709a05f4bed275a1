namespace Lariat.Files;

/// <summary>What a decoder throws when it meets bytes that are not what they should be.</summary>
internal static class Damage
{
    public static bool Explains(Exception failure) => failure is not (InputException or OperationCanceledException or OutOfMemoryException);

    /// <summary>As the end of a sentence.</summary>
    public static string Describe(Exception failure) =>
        failure is IndexOutOfRangeException or ArgumentException or OverflowException or InvalidCastException or NullReferenceException or KeyNotFoundException
            ? "it is damaged." : failure.Message;

    /// <summary>Refuses the bytes unless the condition holds.</summary>
    public static void Unless([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool condition, string cause = "it is damaged.")
    {
        if (!condition) throw new InvalidDataException(cause);
    }
}
