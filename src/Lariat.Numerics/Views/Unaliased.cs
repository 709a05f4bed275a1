using System.Buffers;

namespace Lariat.Numerics;

/// <summary>An input that is safe to read while a destination is written: itself, or a pooled copy if the two overlap.</summary>
internal readonly ref struct Unaliased
{
    private readonly double[]? _copy;

    public Unaliased(MatrixView source, MatrixView destination)
    {
        View = source;
        if (!Overlap.Exists(source, destination)) return;
        _copy = ArrayPool<double>.Shared.Rent(checked(source.Rows * source.Columns));
        var copy = MatrixSpan.ColumnMajor(_copy, source.Rows, source.Columns);
        MatrixCopy.Run(source, copy);
        View = copy;
    }

    public Unaliased(ReadOnlySpan<double> source, MatrixView destination) : this(MatrixView.FromColumn(source), destination)
    {
    }

    public MatrixView View { get; }

    /// <summary>The input, if it was a vector.</summary>
    public ReadOnlySpan<double> Span => View.Column(0);

    public void Dispose()
    {
        if (_copy is not null) ArrayPool<double>.Shared.Return(_copy);
    }
}
