using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>A run of rows, or a list of them.</summary>
internal readonly ref struct ChosenRows
{
    public ChosenRows(int top, int count) => (Top, Count) = (top, count);

    public ChosenRows(ReadOnlySpan<int> list)
    {
        List = list;
        Count = list.Length;
    }

    public int Top { get; }

    public int Count { get; }

    /// <summary>Empty for a run.</summary>
    public ReadOnlySpan<int> List { get; }

    public int this[int i] => List.IsEmpty ? Top + i : List[i];

    /// <summary>Some of the listed rows; no list means all of a matrix's.</summary>
    public static ChosenRows Of(ReadOnlySpan<int> list, int top, int count) => list.IsEmpty ? new(top, count) : new(list.Slice(top, count));

    /// <summary>These rows' entries of a vector over all rows, in place for a run and otherwise copied to the workspace.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<T> Pick<T>(ReadOnlySpan<T> values, Workspace workspace) where T : unmanaged
    {
        if (List.IsEmpty) return values.Slice(Top, Count);
        Span<T> picked = workspace.Take<T>(Count);
        for (int i = 0; i < picked.Length; i++) picked[i] = values[List[i]];
        return picked;
    }
}
