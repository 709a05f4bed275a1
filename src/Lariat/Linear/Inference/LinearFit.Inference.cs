using System.Runtime.CompilerServices;

namespace Lariat;

// What can be asked of a fit beyond its own table.
public sealed partial class LinearFit
{
    // Below this share of its length, what is left of one coefficient's root by the others is the ridge that a sandwich was factored with.
    private const double SingularShare = 1e-5;

    // Below this share of its classical size, a sandwich's root is rounding, as when the residuals sum to zero in every cluster.
    private const double VanishedShare = 1e-11;

    /// <summary>The covariance that the table and the model use; null for the one that the family implies.</summary>
    public Sandwich? Sandwich { get; private set; }

    /// <summary>
    /// The same fit with another covariance, which its table, its Wald tests and its model's standard errors then use. Tests keep their
    /// degrees of freedom. The data must be those that the fit was given.
    /// </summary>
    /// <exception cref="ArgumentException">The data are not valid or not of the fit's size, or the covariance is not defined for them.</exception>
    public unsafe LinearFit WithCovariance(
        Sandwich sandwich, MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return WithCovariance(sandwich, ColumnMatrix.Over(origin, x), y, weights, offset);
    }

    /// <inheritdoc cref="WithCovariance(Lariat.Sandwich, MatrixView, ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public LinearFit WithCovariance(
        Sandwich sandwich, ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        ArgumentNullException.ThrowIfNull(sandwich);
        var workspace = new Workspace();
        using Workspace.Loan loan = workspace.Lend();
        Matrix root = SandwichRoot.Of(sandwich, this, Checked(new(x, y, weights, offset)), workspace);

        // A model keeps its root for a dispersion of 1.
        if (Sigma > 0) Vectors.Scale(1 / Sigma, root.Data);
        var copy = (LinearFit)MemberwiseClone();
        copy.Sandwich = sandwich;
        copy.Model = new(Model, Sigma, Model.IntervalDegreesOfFreedom, Model.Shifted, root);
        copy.Table = copy.Model.Tabulate().AsReadOnly();
        return copy;
    }

    /// <summary>
    /// The Wald test that some neighbouring columns' coefficients are all zero: F where the dispersion is estimated, and otherwise χ².
    /// It is NaN if their covariance is singular, as it is for as many columns as there are clusters.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The columns are not all the fit's.</exception>
    public NestedTest WaldTest(int firstColumn, int columns)
    {
        Guard.Range(firstColumn, columns, Model.Columns);
        (int start, int count) = Model.Shifted.Find(firstColumn, columns);
        if (count == 0) return new(0, 0, double.NaN, double.NaN);
        var workspace = new Workspace();
        using Workspace.Loan loan = workspace.Lend();
        MatrixSpan triangle = workspace.Matrix(count, count);
        TallQr.Triangle(Model.Root.Slice(start, 0, count, Rank).Transpose(), triangle, workspace);
        for (int j = 0; j < count && Sandwich is not null; j++)
        {
            double least = Math.Max(SingularShare * Vectors.Norm(triangle.Column(j)), VanishedShare * InverseFactor[start + j, start + j]);
            if (!(triangle[j, j] > least)) return new(count, double.NaN, double.NaN, double.NaN);
        }

        double[] solved = _solution[start..(start + count)];
        Triangular.SolveLower(triangle.View.Transpose(), solved);
        return NestedTest.Of(Model.Likelihood, count, Vectors.Dot(solved, solved), TestSquares, ResidualDegreesOfFreedom);
    }

    /// <summary>Tests a least-squares model for misspecification. The data must be those that the fit was given.</summary>
    /// <exception cref="ArgumentException">The fit is not least squares, or the data are not valid or not of its size.</exception>
    public unsafe SpecificationChecks CheckSpecification(
        MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CheckSpecification(new Observations(ColumnMatrix.Over(origin, x), y, weights, offset));
    }

    internal SpecificationChecks CheckSpecification(Observations data)
    {
        RequireLeastSquares("Tests of specification");
        var workspace = new Workspace();
        using Workspace.Loan loan = workspace.Lend();
        return new(this, Checked(data), workspace);
    }

    /// <summary>The F test of each run of columns, given those before it, as R's <c>anova</c> makes them from the effects Qᵀy.</summary>
    internal NestedTest[] SequentialTests(IEnumerable<(int First, int Count)> runs)
    {
        RequireLeastSquares("Sequential tests");
        double[] effects = [.. _solution];
        Triangular.SolveUpper(InverseFactor.Slice(0, 0, Rank, Rank), effects);
        return [.. runs.Select(run => Model.Shifted.Find(run.First, run.Count)).Select(own =>
            NestedTest.Of(Model.Likelihood, own.Count, effects.Skip(own.Start).Take(own.Count).Sum(effect => effect * effect),
                Deviance, ResidualDegreesOfFreedom))];
    }

    private void RequireLeastSquares(string what) =>
        Check.That(Model.Likelihood.IsQuadratic, "fit", $"{what} are for least squares, not for a {Family} fit with the {Model.Link.Word()} link.");
}
