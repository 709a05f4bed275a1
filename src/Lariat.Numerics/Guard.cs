using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace Lariat.Numerics;

/// <summary>Size checks for the public boundary. The throws stand apart so that the checks inline.</summary>
internal static class Guard
{
    public static void Size(int actual, int expected, [CallerArgumentExpression(nameof(actual))] string what = "")
    {
        if (actual != expected) ThrowSize(actual, expected, what);
    }

    public static void Range(int start, int count, int length, [CallerArgumentExpression(nameof(start))] string what = "")
    {
        if ((ulong)(uint)start + (uint)count > (uint)length) ThrowRange(start, count, length, what);
    }

    /// <exception cref="ArgumentException">The two share an entry.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apart(
        ReadOnlySpan<double> destination, ReadOnlySpan<double> source, [CallerArgumentExpression(nameof(destination))] string written = "",
        [CallerArgumentExpression(nameof(source))] string read = "")
    {
        if (destination.Overlaps(source)) ThrowShared(written, read);
    }

    [DoesNotReturn]
    public static void ThrowShared(string written, string read) =>
        throw new ArgumentException($"{written} shares memory with {read}, but must have its own.", written);

    [DoesNotReturn]
    private static void ThrowSize(int actual, int expected, string what) =>
        throw new ArgumentException($"{what} is {actual}, but must be {expected}.", what.Split('.')[0]);

    [DoesNotReturn]
    private static void ThrowRange(int start, int count, int length, string what) =>
        throw new ArgumentOutOfRangeException(what, $"{count} entries from index {start} do not fit in {length}.");
}
