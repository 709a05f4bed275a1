using System.Runtime.Intrinsics;
using static Lariat.CubicBasis;

namespace Lariat;

/// <summary>
/// Demmler and Reinsch's basis of the splines on some knots, or of those among them that meet linear constraints: the curved directions
/// in which both a Gram matrix and the roughness are diagonal, and which are orthogonal to the directions that have no roughness.
/// </summary>
/// <param name="margin">The B-splines.</param>
/// <param name="constraints">Vectors that every direction's coefficients are orthogonal to.</param>
/// <param name="straight">The number of directions without roughness that meet the constraints.</param>
/// <param name="skew">That of the variable, as in <see cref="KnotLadder"/>.</param>
/// <param name="label">What errors call the variable.</param>
internal sealed class DemmlerReinsch(MarginBasis margin, double[][] constraints, int straight, double skew, string label)
{
    /// <summary>The number of curved directions.</summary>
    public int Size => Count - constraints.Length - straight;

    private int Count => margin.Count;

    /// <summary>A natural spline has no curvature at either end; a cyclic one has the same value, slope and curvature at both.</summary>
    public static double[][] EndConditions(MarginBasis margin)
    {
        if (!margin.IsCyclic) return [At(margin.Knots[0], 2), At(margin.Knots[^1], 2)];
        return [.. Enumerable.Range(0, 3).Select(derivative =>
            At(margin.Knots[0], derivative).Zip(At(margin.Knots[^1], derivative), (left, right) => left - right).ToArray())];

        double[] At(double x, int derivative)
        {
            double[] splines = new double[margin.Count];
            margin.Splines.At(x, derivative, out int first).CopyTo(splines, first);
            return splines;
        }
    }

    /// <summary>The coefficients of the directions that have no roughness: 1, and unless the spline is cyclic a line from 0 to 1.</summary>
    public static double[][] StraightDirections(MarginBasis margin)
    {
        double[] constant = [.. Enumerable.Repeat(1.0, margin.Count)];
        double[] line = [.. Enumerable.Range(0, margin.Count).Select(spline => margin.Splines.LineCoefficient(spline) / margin.Splines.Range)];
        return margin.IsCyclic ? [constant] : [constant, line];
    }

    /// <summary>
    /// With RᵀR = G + λ₀Ω for a middling λ₀, the directions are R⁻¹ times the eigenvectors of R⁻ᵀGR⁻¹, whose eigenvalues lie in [0, 1]
    /// however uneven the knots are. Those that are 1 belong to the straight directions.
    /// </summary>
    /// <param name="gram">G, of the B-splines. If it is zero, so are the directions.</param>
    /// <param name="directions">Receives each one's coefficients, smoothest first.</param>
    /// <param name="roughness">Receives λ₀ times each one's, which with its sum of squares makes 1.</param>
    /// <param name="workspace">Scratch memory.</param>
    public void Find(MatrixView gram, MatrixSpan directions, Span<double> roughness, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();

        // B-splines sum to 1, so their Gram matrix sums to the weight of the rows.
        double weight = 0;
        for (int j = 0; j < Count; j++) weight += Vectors.Sum(gram.Column(j));
        if (weight == 0)
        {
            directions.Clear();
            roughness.Fill(1);
            return;
        }

        MatrixSpan root = GramRoot(gram, weight, workspace), factor = PenalizedFactor(root, 1e-5 * weight * Math.Pow(skew, 1.5), workspace);
        MatrixSpan half = workspace.Matrix(Count, Count), normals = workspace.Matrix(Count, constraints.Length);
        half.Clear();
        for (int j = 0; j < Count; j++)
        {
            Span<double> column = half.Column(j);
            column[j] = 1;
            BandedQR.Solve(factor, column);
            for (int c = 0; c < constraints.Length; c++) normals[j, c] = Vectors.Dot(column, constraints[c]);
            for (int i = 0; i <= j; i++) column[i] = Vectors.Dot(root.Column(i)[..Math.Min(Order, Count - i)], column.Slice(i, Math.Min(Order, Count - i)));
        }

        MatrixSpan vectors = ConstrainedGram(half, normals, workspace);
        Span<double> values = workspace.Doubles(Count);
        SymmetricEigen.Decompose(vectors, values, workspace);
        vectors.View.Slice(0, straight, Count, Size).CopyTo(directions);
        for (int k = 0; k < Size; k++)
        {
            BandedQR.Solve(factor, directions.Column(k));
            roughness[k] = Math.Clamp(1 - values[straight + k], 1e-15, 1);
        }
    }

    /// <summary>HᵀH on the complement of the normals, and −1 along them, so that their eigenvectors come last. Both are overwritten.</summary>
    private static MatrixSpan ConstrainedGram(MatrixSpan half, MatrixSpan normals, Workspace workspace)
    {
        MatrixSpan gram = workspace.Matrix(half.Columns, half.Columns), along = workspace.Matrix(half.Rows, normals.Columns);
        for (int c = 0; c < normals.Columns; c++)
        {
            // Gram and Schmidt's process, twice over, which is enough.
            Span<double> normal = normals.Column(c);
            for (int k = 0; k < 2 * c; k++) Vectors.AddScaled(-Vectors.Dot(normal, normals.Column(k % c)), normals.Column(k % c), normal);
            Vectors.Scale(1 / Vectors.Norm(normal), normal);
        }

        Products.Multiply(half, normals, along, workspace);
        Products.Multiply(along, normals.Transpose(), half, workspace, alpha: -1, beta: 1);
        Products.Gram(half, gram, workspace);
        Products.Gram(normals.Transpose(), gram, workspace, alpha: -1, beta: 1);
        return gram;
    }

    private MatrixSpan GramRoot(MatrixView gram, double weight, Workspace workspace)
    {
        MatrixSpan root = workspace.Matrix(Order, Count);
        for (int j = 0; j < Count; j++)
        {
            for (int d = 0; d < Order; d++) root[d, j] = j + d < Count ? gram[j + d, j] : 0;

            // With a knot at every value there are two more splines than values.
            root[0, j] += (1e-13 * root[0, j]) + (1e-30 * weight);
        }

        Check.That(BandedCholesky.TryFactor(root), "x", $"{label} has values or weights too uneven for a spline; transform it.");
        return root;
    }

    private MatrixSpan PenalizedFactor(MatrixSpan root, double lambda, Workspace workspace)
    {
        MatrixSpan factor = workspace.Matrix(Order, Count), roughness = margin.Splines.Roughness(workspace);
        factor.Clear();
        Span<double> row = stackalloc double[Order], unused = workspace.Zeros(Count);
        for (int j = 0; j < Count; j++)
        {
            root.Column(j).CopyTo(row);
            BandedQR.AddRow(factor, unused, j, row, 0);
            if (j >= roughness.Columns) continue;
            Vectors.Scale(Math.Sqrt(lambda), roughness.Column(j), row);
            BandedQR.AddRow(factor, unused, j, row, 0);
        }

        return factor;
    }
}
