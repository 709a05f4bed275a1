using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>The sums of a local regression in any number of dimensions, with or without varying coefficients.</summary>
internal static class SpaceMoments
{
    private const int BlockRows = 256;

    /// <summary>Fills the sums, with monomials taken about the nearest row so that they stay well conditioned far from the data.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gather(LocalRows rows, LocalShape shape, ReadOnlySpan<double> point, in LocalSums sums, Workspace workspace)
    {
        Span<double> distances = workspace.Zeros(rows.Count), scratch = workspace.Doubles(rows.Count);
        for (int k = 0; k < point.Length; k++) Loops.Map(new PlusSquare(point[k], 1 / rows.Scaling.Units[k]), rows.Axis(k), distances, distances);
        Vectors.SquareRoot(distances, distances);
        int nearest = 0;
        double least = distances[0];
        for (int i = 1; i < distances.Length; i++)
        {
            if (distances[i] < least) (nearest, least) = (i, distances[i]);
        }

        var around = Neighbourhood.Of(shape.Kernel, shape.Neighbours == 0 ? shape.Reach
            : shape.Reach * OrderStatistics.AtRank(distances, shape.Neighbours - 1, workspace), least);
        Span<int> neighbours = workspace.Take<int>(rows.Count);
        int count = 0;
        double window = around.Window;
        for (int i = 0; i < distances.Length; i++)
        {
            (neighbours[count], scratch[count]) = (i, distances[i]);
            count += distances[i] <= window ? 1 : 0;
        }

        Span<double> kernel = scratch[..count];
        switch (around.Kernel)
        {
            case LocalKernel.Tricube: Weigh(default(TricubeKernel), around.Radius, kernel); break;
            case LocalKernel.Epanechnikov: Weigh(default(EpanechnikovKernel), around.Radius, kernel); break;
            case LocalKernel.Gaussian: Weigh(new GaussianKernel(least / around.Radius), around.Radius, kernel); break;
            default: kernel.Fill(1); break;
        }

        Span<double> centre = stackalloc double[point.Length], scales = stackalloc double[point.Length];
        MatrixSpan atPoint = MatrixSpan.ColumnMajor(sums.Monomials, 1, shape.Monomials);
        for (int k = 0; k < point.Length; k++)
        {
            (centre[k], scales[k]) = (rows.Axis(k)[nearest], 1 / (rows.Scaling.Units[k] * around.Radius));
            if (shape.Degree > 0) sums.Monomials[1 + k] = (point[k] - centre[k]) * scales[k];
        }

        CompleteMonomials(shape, atPoint);
        sums.Gram.Clear();
        sums.Squared.Clear();
        for (int start = 0; start < count; start += BlockRows)
        {
            int end = Math.Min(count, start + BlockRows);
            AddBlock(rows, shape, neighbours[start..end], kernel[start..end], centre, scales, sums, workspace);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddBlock(
        LocalRows rows, LocalShape shape, ReadOnlySpan<int> neighbours, ReadOnlySpan<double> kernel, ReadOnlySpan<double> centre, ReadOnlySpan<double> scales,
            in LocalSums sums, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int count = neighbours.Length, size = shape.Parameters;
        Span<double> entries = workspace.Doubles(count * (size + 1)), weights = workspace.Doubles(count);
        MatrixSpan design = MatrixSpan.ColumnMajor(entries, count, size + 1);

        // Each monomial is followed by its products with the varying columns, so that a degenerate fit loses its highest degree first.
        var monomials = new MatrixSpan(entries, count, shape.Monomials, 1, count * shape.Linear);
        for (int k = 0; k < shape.Dimensions && shape.Degree > 0; k++) Pick(rows.Axis(k), neighbours, centre[k], scales[k], monomials.Column(1 + k));
        CompleteMonomials(shape, monomials);
        for (int j = 0; j < shape.Varying; j++)
        {
            Pick(rows.X.Column(j), neighbours, 0, 1, design.Column(1 + j));
            for (int m = 1; m < shape.Monomials; m++) Vectors.Multiply(monomials.Column(m), design.Column(1 + j), design.Column((m * shape.Linear) + 1 + j));
        }

        Pick(rows.Y, neighbours, 0, 1, design.Column(size));
        Pick(rows.Weights, neighbours, 0, 1, weights);
        AddGram(design, kernel, weights, sums.Gram, workspace);
        AddGram(design.Slice(0, 0, count, size), kernel, weights, sums.Squared, workspace);
    }

    /// <summary>Multiplies the weights by the kernel, and adds the lower triangle of the design's Gram matrix under them.</summary>
    private static void AddGram(MatrixView design, ReadOnlySpan<double> kernel, Span<double> weights, MatrixSpan gram, Workspace workspace)
    {
        Span<double> weighted = workspace.Doubles(weights.Length);
        Vectors.Multiply(kernel, weights, weights);
        for (int j = 0; j < design.Columns; j++)
        {
            Vectors.Multiply(design.Column(j), weights, weighted);
            ColumnKernels.Project(design.Slice(0, j, design.Rows, design.Columns - j), [], [], 1, weighted, gram.Column(j)[j..]);
        }
    }

    /// <summary>Given the columns of degree 1, fills in the constant before them and the squares and products after.</summary>
    private static void CompleteMonomials(LocalShape shape, MatrixSpan monomials)
    {
        monomials.Column(0).Fill(1);
        for (int a = 1, next = 1 + shape.Dimensions; a <= shape.Dimensions && shape.Degree == 2; a++)
        {
            for (int b = a; b <= shape.Dimensions; b++) Vectors.Multiply(monomials.Column(a), monomials.Column(b), monomials.Column(next++));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Pick(ReadOnlySpan<double> values, ReadOnlySpan<int> rows, double centre, double scale, Span<double> picked)
    {
        for (int i = 0; i < rows.Length; i++) picked[i] = (values[rows[i]] - centre) * scale;
    }

    private static void Weigh<TKernel>(TKernel kernel, double radius, Span<double> distances) where TKernel : struct, IKernel =>
        Loops.Map(new Weighed<TKernel>(kernel, 1 / radius), distances, distances, distances);

    private readonly struct PlusSquare(double centre, double scale) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y)
        {
            Vector<double> difference = (x - new Vector<double>(centre)) * scale;
            return (difference * difference) + y;
        }
    }

    private readonly struct Weighed<TKernel>(TKernel kernel, double scale) : ILaneFunction where TKernel : struct, IKernel
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => kernel.Weight(x * scale);
    }
}
