using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>The channels of a local regression (see <see cref="LocalShape"/>) as a function of position.</summary>
internal abstract class LocalField
{
    /// <summary>Writes as many of the channels as there is room for. The position is finite.</summary>
    public abstract void At(ReadOnlySpan<double> position, Span<double> channels, Workspace workspace);
}

/// <summary>What one local regression needs of its neighbours, with Z its design, K the kernel and W the weights. Lower triangles only.</summary>
internal readonly ref struct LocalSums(LocalShape shape, Workspace workspace)
{
    /// <summary>[Z y]ᵀKW[Z y].</summary>
    public MatrixSpan Gram { get; } = workspace.Matrix(shape.Parameters + 1, shape.Parameters + 1);

    /// <summary>ZᵀK²WZ.</summary>
    public MatrixSpan Squared { get; } = workspace.Matrix(shape.Parameters, shape.Parameters);

    /// <summary>The monomials at the point itself.</summary>
    public Span<double> Monomials { get; } = workspace.Doubles(shape.Monomials);
}

/// <summary>Solves a regression wherever it is asked.</summary>
internal sealed class DirectField(LocalRows rows, LocalShape shape) : LocalField
{
    public LocalRows Rows => rows;

    [MethodImpl(Simd.Hot)]
    public override void At(ReadOnlySpan<double> position, Span<double> channels, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var sums = new LocalSums(shape, workspace);
        if (shape.Columns == 1) LineMoments.Gather(rows, shape, position[0], sums);
        else SpaceMoments.Gather(rows, shape, position, sums, workspace);

        // Coefficient a at the point is eₐᵀA⁻¹ZᵀKWy, where A = ZᵀKWZ and eₐ holds the point's monomials in the places of column a.
        int size = shape.Parameters, linear = shape.Linear;
        MatrixSpan factor = sums.Gram.Slice(0, 0, size, size), solved = workspace.Matrix(size, linear);
        SkippingCholesky.Factor(factor);
        for (int a = 0; a < linear; a++)
        {
            Span<double> column = solved.Column(a);
            column.Clear();
            for (int m = 0; m < sums.Monomials.Length; m++) column[(m * linear) + a] = sums.Monomials[m];
            SkippingCholesky.Solve(factor, column);
            channels[a] = 0;
            for (int i = 0; i < size; i++) channels[a] += column[i] * sums.Gram.At(size, i);
        }

        if (channels.Length == linear) return;
        Span<double> spread = workspace.Doubles(size);
        for (int a = 0; a < linear; a++)
        {
            for (int i = 0; i < size; i++)
            {
                spread[i] = 0;
                for (int j = 0; j < size; j++) spread[i] += sums.Squared.At(Math.Max(i, j), Math.Min(i, j)) * solved.At(j, a);
            }

            for (int b = 0; b < linear; b++)
            {
                double leverage = 0;
                for (int m = 0; m < sums.Monomials.Length; m++) leverage += sums.Monomials[m] * solved.At((m * linear) + b, a);
                (channels[(linear * (1 + a)) + b], channels[(linear * (1 + linear + a)) + b]) = (leverage, Vectors.PortableDot(spread, solved.Column(b)));
            }
        }
    }
}
