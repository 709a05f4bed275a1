using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Certifies a penalised quantile fit. Any d in [2τ − 2, 2τ] with |zⱼᵀd| ≤ lassoⱼ bounds the optimum from below by dᵀy; a ridge term
/// lifts that limit at a price of (excess)² / 2·ridgeⱼ. A solver's duals meet the limits only to rounding, which counts for much when
/// nearly dependent columns have little or no penalty, so they are first made feasible: orthogonal to such columns, then scaled down.
/// </summary>
/// <param name="design">The rows.</param>
/// <param name="units">What multiplies each column's coefficient in the penalty; 0 for an unpenalised column.</param>
/// <param name="workspace">Scratch memory.</param>
internal sealed class DualityGap(ScaledDesign design, double[] units, Workspace workspace)
{
    private const double Tolerance = 1e-7;

    // What is left of a column below this share of its length is rounding; least squares' test allows for far more.
    private const double Rounding = 2e-15;

    private readonly double _objectiveRounding = 1e-12 * Vectors.SumAbs(design.Y);
    private Matrix? _unpenalizedBasis;
    private Matrix? _wholeBasis;

    /// <summary>Whether the objective, in the solver's units, is within the tolerance of the optimum.</summary>
    public bool Certifies(double objective, ReadOnlySpan<double> duals, double tau, double lasso, double ridge)
    {
        double needed = ((1 - Tolerance) * objective) - _objectiveRounding;
        if (needed <= 0) return true;
        if (lasso + ridge > 0 && LowerBound(_unpenalizedBasis ??= Basis(penalizedToo: false), duals, tau, lasso, ridge) >= needed) return true;

        // Orthogonal to every column, the duals are feasible at any λ, and lose little where λ is too small for the first bound.
        return LowerBound(_wholeBasis ??= Basis(penalizedToo: true), duals, tau, 0, 0) >= needed;
    }

    /// <summary>With no lasso and no ridge, the basis must span every column.</summary>
    private double LowerBound(Matrix basis, ReadOnlySpan<double> duals, double tau, double lasso, double ridge)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> feasible = workspace.Doubles(duals.Length), products = workspace.Zeros(design.Columns);
        duals.CopyTo(feasible);
        GramSchmidt.Orthogonalize(basis, feasible, workspace.Zeros(basis.Columns), GramSchmidtMethod.Classical, workspace);
        double excess = Excess(feasible, tau);
        double value = Vectors.Dot(feasible, design.Y);
        if (lasso + ridge == 0) return value / excess;

        DesignSums.Project(design.Z, feasible, products, workspace);
        double largest = 0, price = 0;
        for (int j = 0; j < products.Length; j++)
        {
            double size = units[j] > 0 ? Math.Abs(products[j]) / units[j] : 0, beyond = Math.Max(0, (size / excess) - lasso);
            largest = Math.Max(largest, size);
            price += beyond * beyond;
        }

        double byScaling = lasso > 0 ? value / Math.Max(excess, largest / lasso) : 0;
        return ridge > 0 ? Math.Max(byScaling, (value / excess) - (price / (2 * ridge))) : byScaling;
    }

    /// <summary>The least divisor, from 1 up, that brings every dual within [2τ − 2, 2τ].</summary>
    [MethodImpl(Simd.Hot)]
    private static double Excess(ReadOnlySpan<double> duals, double tau)
    {
        Vector<double> highest = default, lowest = default;
        int i = 0;
        for (; i <= duals.Length - Simd.Width; i += Simd.Width)
        {
            Vector<double> lanes = Simd.Load(ref Simd.Start(duals), i);
            highest = Vector.MaxNative(highest, lanes);
            lowest = Vector.MinNative(lowest, lanes);
        }

        double excess = Math.Max(1, Math.Max(Simd.Largest(highest) / (2 * tau), Simd.Largest(-lowest) / (2 - (2 * tau))));
        foreach (double dual in duals[i..]) excess = Math.Max(excess, Math.Max(dual / (2 * tau), dual / ((2 * tau) - 2)));
        return excess;
    }

    /// <summary>Orthonormal columns that span the unpenalised columns of Z, or all of them.</summary>
    private Matrix Basis(bool penalizedToo)
    {
        using Workspace.Frame frame = workspace.Enter();
        int[] columns = [.. Enumerable.Range(0, design.Columns).Where(j => penalizedToo || units[j] == 0)];
        MatrixSpan basis = workspace.Matrix(design.Rows, Math.Min(design.Rows, columns.Length));
        Span<double> components = workspace.Zeros(basis.Columns);
        int rank = 0;
        for (int k = 0; k < columns.Length && rank < basis.Columns; k++)
        {
            Span<double> own = basis.Column(rank);
            design.Z.Column(columns[k]).CopyTo(own);
            double floor = Rounding * (Vectors.Norm(own) + design.LengthOfCentre(columns[k]));
            double length = GramSchmidt.Orthogonalize(basis.Slice(0, 0, design.Rows, rank), own, components[..rank],
                GramSchmidtMethod.Reorthogonalized, workspace);
            if (length <= floor) continue;
            Vectors.Scale(1 / length, own);
            rank++;
        }

        return new(basis.Slice(0, 0, design.Rows, rank));
    }
}
