namespace Lariat;

/// <summary>What to work out in one reading of rows that are not held in memory. The results of separate shards combine.</summary>
internal abstract class RowPass
{
    /// <summary>The length of <see cref="PassResult.Sums"/>.</summary>
    public abstract int SumCount { get; }

    /// <param name="data">A batch of rows.</param>
    /// <param name="folds">Each row's fold.</param>
    /// <param name="firstDraw">With a row's place added, the seed of anything random about that row.</param>
    /// <param name="result">What the earlier batches gave.</param>
    /// <param name="workspace">Scratch memory and threads.</param>
    public abstract void Add(Observations data, int[] folds, ulong firstDraw, PassResult result, Workspace workspace);
}

/// <summary>Sums, which add across shards, and the cells of sampled rows, which follow each other.</summary>
internal sealed record PassResult(double[] Sums, List<double> Cells)
{
    public void Merge(PassResult other)
    {
        Vectors.AddScaled(1, other.Sums, Sums);
        Cells.AddRange(other.Cells);
    }
}
