using System.Buffers;
using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary>A <see cref="Scorer"/> of the caller's own records.</summary>
public sealed class Scorer<T>
{
    private readonly Scorer _scorer;
    private readonly Func<T, Cell>[] _members;

    internal Scorer(Scorer scorer, RecordColumns<T> columns)
    {
        Func<string, int> placeOf = RowCompiler.Places(columns);
        (_scorer, _members) = (scorer, [.. scorer.Columns.Select(name => columns.Members[placeOf(name)].Value)]);
    }

    /// <inheritdoc cref="Scorer.Outputs"/>
    public IReadOnlyList<string> Outputs => _scorer.Outputs;

    /// <inheritdoc cref="Scorer.Score(ReadOnlySpan{Cell})"/>
    public double Score(T record)
    {
        double score = 0;
        Score(record, new(ref score));
        return score;
    }

    /// <inheritdoc cref="Scorer.Score(ReadOnlySpan{Cell}, Span{double})"/>
    public void Score(T record, Span<double> outputs)
    {
        FewCells few = default;
        using var row = new Row(record, _members, few);
        _scorer.Score(row.Cells, outputs);
    }

    /// <inheritdoc cref="Scorer.Classify"/>
    public string? Classify(T record)
    {
        FewCells few = default;
        using var row = new Row(record, _members, few);
        return _scorer.Classify(row.Cells);
    }

    /// <summary>A record's cells, on the stack if they fit there and otherwise in a borrowed array.</summary>
    private readonly ref struct Row
    {
        private readonly Cell[]? _borrowed;

        public Row(T record, Func<T, Cell>[] members, Span<Cell> few)
        {
            _borrowed = members.Length > few.Length ? ArrayPool<Cell>.Shared.Rent(members.Length) : null;
            Cells = (_borrowed ?? few)[..members.Length];
            for (int j = 0; j < members.Length; j++) Cell.Copy(members[j](record), out Cells[j]);
        }

        public Span<Cell> Cells { get; }

        public void Dispose()
        {
            if (_borrowed is null) return;
            Cells.Clear();
            ArrayPool<Cell>.Shared.Return(_borrowed);
        }
    }
}

[InlineArray(16)]
internal struct FewCells
{
    private Cell _first;
}
