namespace Lariat.Numerics;

/// <summary>Arrays that a solver keeps between fits. They only grow.</summary>
internal static class Buffers
{
    /// <summary>The first <paramref name="length"/> entries; the contents are lost if the array must grow.</summary>
    public static Span<T> Sized<T>(ref T[] array, int length)
    {
        if (array.Length < length) array = GC.AllocateUninitializedArray<T>(length);
        return array.AsSpan(0, length);
    }

    /// <summary>The first <paramref name="length"/> entries, set to a value.</summary>
    public static Span<T> Filled<T>(ref T[] array, int length, T value)
    {
        Span<T> span = Sized(ref array, length);
        span.Fill(value);
        return span;
    }

    /// <summary>Makes room for <paramref name="length"/> entries and keeps the contents.</summary>
    public static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length) Array.Resize(ref array, (int)Math.Clamp(2L * array.Length, length, Array.MaxLength));
    }
}
