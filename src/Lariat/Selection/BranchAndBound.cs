using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>The exact search, on the tree of column removals (Furnival and Wilson, 1974; Hofmann, Gatu and Kontoghiorghes, 2007).</summary>
/// <remarks>
/// A node is a set of kept and free columns, and stands for every subset that holds all the kept ones. Child i drops free column i
/// and keeps those before it. No subset fits better than its node, so a child is cut if it does not beat the best subset of its
/// smallest size. With C the inverse cross-products, dropping j costs βⱼ²/Cⱼⱼ; so every node can order its free columns from the
/// costliest down, which gives the largest branches the worst bounds, and a child's C is one elimination step on the free block alone.
/// </remarks>
internal sealed class BranchAndBound(SubsetFactor factor, BestSubsets best, IProgress<double>? progress, Workspace workspace)
{
    // Once eliminations leave less than this of a diagonal entry of C, the node is factored again from the data.
    private const double SafeFraction = 1e-5;
    private const int NodesPerReport = 1 << 12;

    private readonly int[] _kept = new int[factor.Predictors];
    private readonly List<SearchNode> _nodes = [];
    private double _done;
    private uint _visits;

    public void Search(int[] forced, int[] optional)
    {
        forced.CopyTo(_kept, 0);
        Factor(forced.Length, optional, depth: 0, share: 1);
    }

    /// <summary>Searches a node from the data, whatever its rank.</summary>
    private void Factor(int kept, int[] free, int depth, double share)
    {
        if (factor.Restart(_kept.Take(kept), workspace).Length > 0) return;
        if (best.Largest - kept <= 2 || kept + free.Length > factor.Capacity + (best.Largest - kept))
        {
            Enumerate(free, share);
            return;
        }

        int[] dependent = [.. free.Where(column => !factor.TryAdd(column))];
        double squares = factor.ResidualSquares;
        best.Offer(squares, factor.Members);
        if (dependent.Length > 0)
        {
            Break(dependent[0], kept, free, squares, depth, share);
            return;
        }

        SearchNode source = NodeAt(depth, free.Length);
        using (workspace.Enter())
        {
            Span<double> slopes = workspace.Doubles(factor.Size);
            factor.Slopes(factor.Predictors, slopes);
            Products.Gram(factor.Inverse.Slice(kept, 0, free.Length, factor.Size).Transpose(),
                MatrixSpan.ColumnMajor(source.Inverse, free.Length, free.Length), workspace);
            for (int j = 0; j < free.Length; j++) source.Free[j] = new(free[j], j, slopes[kept + j], source.Inverse[j * (free.Length + 1)], SafeFraction);
        }

        source.Count = free.Length;
        source.Sort();
        SearchNode node = NodeAt(depth + 1, free.Length);
        source.Free.AsSpan(0, free.Length).CopyTo(node.Free);
        node.Count = free.Length;
        Branch(node, source, -1, kept, squares, depth + 1, share);
    }

    /// <summary>A subset of full rank lacks some column of each dependency, so the children drop those columns in turn.</summary>
    private void Break(int dependent, int kept, int[] free, double squares, int depth, double share)
    {
        int[] involved = [dependent, .. factor.MembersBehind(dependent).Intersect(free)];
        for (int i = 0; i < involved.Length && best.IsBeatenBy(kept + i, squares); i++)
        {
            Factor(kept + i, [.. free.Except(involved[..(i + 1)])], depth, share / involved.Length);
            _kept[kept + i] = involved[i];
        }
    }

    /// <summary>Tries every way to add to the factor's members: for when few may be added, or the columns far outnumber the rows.</summary>
    private void Enumerate(ReadOnlySpan<int> free, double share)
    {
        int size = factor.Size;
        best.Offer(factor.ResidualSquares, factor.Members);
        if (size + 1 == best.Largest) OfferBestAddition(free);
        using Workspace.Frame frame = workspace.Enter();
        var pairs = size + 2 == best.Largest ? new PairScan(factor, best, free, workspace) : default;
        for (int i = 0; i < free.Length && size + 1 < best.Largest; i++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();

            // About this fraction of the subsets starts with this column.
            double part = share * Math.Min(1, (double)(best.Largest - size) / (free.Length - i));
            share -= part;
            if (size + 2 == best.Largest && pairs.TryOffer(i)) Finish(part, 1);
            else if (factor.TryAdd(free[i])) Enumerate(free[(i + 1)..], part);
            factor.Truncate(size);
        }

        Finish(share, NodesPerReport / 16);
    }

    private void OfferBestAddition(ReadOnlySpan<int> free)
    {
        int first = factor.Predictors;
        foreach (int column in free) first = Math.Min(first, column);
        int added = factor.BestAddition(first, workspace, out double gain);
        if (added >= 0) best.Offer(factor.ResidualSquares - gain, factor.Members, [added]);
    }

    /// <summary>Visits the children of a node whose free columns are sorted. Its C is only made if some child is worth a visit.</summary>
    [MethodImpl(Simd.Hot)]
    private void Branch(SearchNode node, SearchNode parent, int dropped, int kept, double squares, int depth, double share)
    {
        int count = node.Count, children = 0;
        ReadOnlySpan<FreeColumn> free = node.Free.AsSpan(0, count);
        for (int i = 0; i < count; i++) _kept[kept + i] = free[i].Column;
        if (count > 0) best.Offer(squares + free[^1].Cost, _kept.AsSpan(0, kept + count - 1));
        for (int i = 0; i < count - 1; i++) children += best.IsBeatenBy(kept + i, squares + free[i].Cost) ? 1 : 0;
        double part = share / Math.Max(children, 1);
        bool hasInverse = false;
        for (int i = count - 2; i >= 0 && children > 0; i--)
        {
            double bound = squares + free[i].Cost;
            if (!best.IsBeatenBy(kept + i, bound)) continue;
            if (!hasInverse) node.Eliminate(parent, dropped);
            (hasInverse, share) = (true, share - part);
            SearchNode child = NodeAt(depth + 1, count - 1 - i);
            if (!IsWorthEnumerating(kept + i, count - 1 - i) && child.TrySetChild(node, i)) Branch(child, node, i, kept + i, bound, depth + 1, part);
            else Factor(kept + i, node.ColumnsAfter(i), depth + 1, part);
        }

        Finish(share, 1);
    }

    /// <summary>To reach one or two of many columns by dropping all the others is slower than to try each.</summary>
    private bool IsWorthEnumerating(int kept, int free) => best.Largest - kept <= 2 && 3 * free > factor.Predictors && free > 64;

    private void Finish(double share, uint work)
    {
        _done += share;
        if ((_visits += work) < NodesPerReport) return;
        _visits = 0;
        workspace.Cancellation.ThrowIfCancellationRequested();
        progress?.Report(Math.Clamp(_done, 0, 1));
    }

    private SearchNode NodeAt(int depth, int columns)
    {
        if (depth == _nodes.Count) _nodes.Add(new(columns));
        return _nodes[depth].Free.Length >= columns ? _nodes[depth] : _nodes[depth] = new(columns);
    }
}
