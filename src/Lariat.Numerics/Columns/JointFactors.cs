using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>
/// Neighbouring factors of few levels, with one code a row for their combination of levels, so that a pass over them all costs what one
/// factor's does. Whatever needs their entries goes to the factors themselves. It can be loaded again.
/// </summary>
internal sealed class JointFactors : ScatteredBlock
{
    // The table of combinations stays in the first cache, and is set up once for many rows.
    private const int MostCombinations = 2048;
    private const int FewestRowsPerCombination = 16;

    private readonly List<FactorBlock> _factors = [];

    // As a factor's, from −1. The first factor's level changes fastest.
    private int[] _codes = [];
    private int _combinations;

    internal override int RowGranule => FactorBlock.GranuleFor(_combinations);

    internal override double CostPerEntry => base.CostPerEntry / _factors.Count;

    /// <summary>How many of the leading blocks can be joined.</summary>
    public static int Leading(ReadOnlySpan<ColumnBlock> blocks)
    {
        int count = 0;
        for (long combinations = 1; count < blocks.Length && blocks[count] is FactorBlock { Values.IsEmpty: true } factor; count++)
        {
            combinations *= factor.Columns + 1;
            if (combinations > Math.Min(MostCombinations, factor.Rows / FewestRowsPerCombination)) break;
        }

        return count;
    }

    /// <summary>Takes blocks that can be joined.</summary>
    [MethodImpl(Simd.Hot)]
    public void Load(ReadOnlySpan<ColumnBlock> factors)
    {
        _factors.Clear();
        (Rows, Columns, _combinations) = (factors[0].Rows, 0, 1);
        AllEntries = (double)Rows * factors.Length;
        Span<int> codes = Buffers.Filled(ref _codes, Rows, -1);
        foreach (ColumnBlock block in factors)
        {
            var factor = (FactorBlock)block;
            ReadOnlySpan<int> own = factor.Codes;
            for (int i = 0, stride = _combinations; i < codes.Length; i++) codes[i] += (own[i] + 1) * stride;
            _factors.Add(factor);
            Columns += factor.Columns;
            _combinations *= factor.Columns + 1;
        }
    }

    public override void CountEntries(in ChosenRows rows, Span<int> counts)
    {
        foreach (FactorBlock factor in _factors) factor.CountEntries(rows, counts);
    }

    public override void AppendEntries(in ChosenRows rows, ReadOnlySpan<int> positions, in RowBatch batch, Workspace workspace)
    {
        foreach (FactorBlock factor in _factors)
        {
            factor.AppendEntries(rows, positions[..factor.Columns], batch, workspace);
            positions = positions[factor.Columns..];
        }
    }

    internal override double Entries(ReadOnlySpan<int> columns, int first) => columns.IsEmpty ? 0 : AllEntries;

    internal override void Read(int column, double shift, in ChosenRows rows, Span<double> destination)
    {
        int k = 0;
        for (; column >= _factors[k].Columns; k++) column -= _factors[k].Columns;
        _factors[k].Read(column, shift, rows, destination);
    }

    internal override void AddToLanes(in DotLanes lanes, int first, int top, Workspace workspace)
    {
        foreach (FactorBlock factor in _factors)
        {
            factor.AddToLanes(lanes, first, top, workspace);
            first += factor.Columns;
        }
    }

    /// <summary>Every entry is 1.</summary>
    internal override void CheckFinite(int first)
    {
    }

    [MethodImpl(Simd.Hot)]
    protected override void Scatter(ReadOnlySpan<int> columns, int first, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace)
    {
        Span<double> byColumn = workspace.Zeros(Columns), table = workspace.Doubles(_combinations);
        for (int k = 0; k < columns.Length; k++) byColumn[columns[k] - first] = coefficients[k];

        // Each level of the next factor repeats the table so far, raised by its own coefficient.
        (int filled, int column) = (1, 0);
        table[0] = 0;
        foreach (FactorBlock factor in _factors)
        {
            for (int level = 1; level <= factor.Columns; level++, column++)
            {
                for (int i = 0; i < filled; i++) table[(level * filled) + i] = table[i] + byColumn[column];
            }

            filled *= factor.Columns + 1;
        }

        FactorBlock.LookUp(_codes.AsSpan(top, rows.Length), table, rows);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Gather(
        ReadOnlySpan<int> columns, int first, int top, ReadOnlySpan<double> rows, bool squared, Span<double> sums, Workspace workspace)
    {
        Span<double> byColumn = workspace.Zeros(Columns), table = FactorBlock.Tally(_codes.AsSpan(top, rows.Length), rows, _combinations, workspace);

        // The reverse: each level of the last factor has its sum taken, and is folded into the table of the others.
        for (int k = _factors.Count - 1, filled = _combinations, column = Columns; k >= 0; k--)
        {
            filled /= _factors[k].Columns + 1;
            for (int level = _factors[k].Columns; level >= 1; level--)
            {
                double sum = 0;
                for (int i = 0; i < filled; i++)
                {
                    sum += table[(level * filled) + i];
                    table[i] += table[(level * filled) + i];
                }

                byColumn[--column] = sum;
            }
        }

        for (int k = 0; k < columns.Length; k++) sums[k] = byColumn[columns[k] - first];
    }
}
