using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A free column, its place in the C that it came from, its slope, and its entry on the diagonal of C.</summary>
internal struct FreeColumn(int column, int source, double slope, double variance, double floorFraction)
{
    public int Column = column;
    public int Source = source;
    public double Slope = slope;
    public double Variance = variance;
    public double Floor = floorFraction * variance;
    public double Cost = slope / variance * slope;
}

/// <summary>The free columns of a node of <see cref="BranchAndBound"/>, from the costliest to drop down.</summary>
internal sealed class SearchNode(int capacity)
{
    public FreeColumn[] Free { get; } = new FreeColumn[capacity];

    /// <summary>C over the free columns, off its diagonal, <see cref="Count"/> entries to a column.</summary>
    public double[] Inverse { get; } = new double[capacity * capacity];

    public int Count { get; set; }

    public int[] ColumnsAfter(int position) => Array.ConvertAll(Free[(position + 1)..Count], free => free.Column);

    /// <summary>Takes the slopes and the diagonal of a child in O(columns). False if that cancels too many digits.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TrySetChild(SearchNode parent, int dropped)
    {
        Count = parent.Count - 1 - dropped;
        ReadOnlySpan<double> pivotColumn = parent.Inverse.AsSpan(dropped * parent.Count, parent.Count);
        double reciprocal = 1 / parent.Free[dropped].Variance, slope = parent.Free[dropped].Slope;
        for (int j = 0, source = dropped + 1; j < Count; j++, source++)
        {
            ref FreeColumn free = ref Free[j];
            double ratio = pivotColumn[source] * reciprocal;
            free = parent.Free[source];
            (free.Source, free.Slope, free.Variance) = (source, free.Slope - (ratio * slope), free.Variance - (ratio * pivotColumn[source]));
            if (!(free.Variance > free.Floor)) return false;
            free.Cost = free.Slope / free.Variance * free.Slope;
        }

        Sort();
        return true;
    }

    /// <summary>By insertion, since a child's order is nearly its parent's.</summary>
    [MethodImpl(Simd.Hot)]
    public void Sort()
    {
        Span<FreeColumn> free = Free.AsSpan(0, Count);
        for (int j = 1; j < free.Length; j++)
        {
            if (free[j].Cost <= free[j - 1].Cost) continue;
            FreeColumn moved = free[j];
            int k = j;
            for (; k > 0 && free[k - 1].Cost < moved.Cost; k--) free[k] = free[k - 1];
            free[k] = moved;
        }
    }

    /// <summary>Makes C, in this node's order, from the parent's less the dropped column, if there is one.</summary>
    [MethodImpl(Simd.Hot)]
    public void Eliminate(SearchNode parent, int dropped)
    {
        int count = Count, stride = parent.Count;
        ReadOnlySpan<FreeColumn> free = Free.AsSpan(0, count);
        ReadOnlySpan<double> pivotColumn = parent.Inverse.AsSpan(Math.Max(dropped, 0) * stride, stride);
        double reciprocal = dropped < 0 ? 0 : 1 / parent.Free[dropped].Variance;
        double[] inverse = Inverse;
        for (int j = 0; j < count; j++)
        {
            ReadOnlySpan<double> source = parent.Inverse.AsSpan(free[j].Source * stride, stride);
            double ratio = pivotColumn[free[j].Source] * reciprocal;
            for (int k = j + 1; k < free.Length; k++)
                inverse[(j * count) + k] = inverse[(k * count) + j] = source[free[k].Source] - (ratio * pivotColumn[free[k].Source]);
        }
    }
}
