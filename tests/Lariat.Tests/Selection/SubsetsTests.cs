using System.Numerics;

namespace Lariat.Tests;

public class SubsetsTests
{
    [Seeded(100)]
    public void BranchAndBoundEqualsBruteForce(int seed)
    {
        var random = new Random(seed);
        int columns = random.Next(1, 11), rows = random.Next(4) == 0 ? random.Next(3, 12) : 40;
        Matrix x = random.Matrix(rows, columns, 0.97 * random.NextDouble());
        double[] y = random.Response(x, noise: 2 * random.NextDouble()), weights = random.Uniforms(rows, 0.5, 2);
        for (int spoilt = columns > 3 ? random.Next(3) : 0; spoilt > 0; spoilt--) Spoil(x, random.Next(1, columns), random);
        var options = new SubsetOptions
        {
            Intercept = random.Next(4) > 0,
            Forced = random.Next(3) == 0 ? [0] : [],
            MaxSize = random.Next(3) == 0 ? random.Next(1, 7) : null
        };

        Dictionary<int, double> least = [];
        for (uint mask = 1; mask < 1 << columns; mask++)
        {
            int size = BitOperations.PopCount(mask);
            if (size > options.MaxSize || size + (options.Intercept ? 1 : 0) > rows || (options.Forced.Count > 0 && mask % 2 == 0)) continue;
            LinearFit fit = Fit(Enumerable.Range(0, columns).Where(column => ((mask >> column) & 1) == 1));
            if (fit.DependentColumns.Count == 0) least[size] = Math.Min(fit.Deviance, least.GetValueOrDefault(size, double.MaxValue));
        }

        SubsetPath path = Subsets.Fit(x, y, options, weights);
        Assert.Equal(least.Keys.Order(), path.Subsets.Select(subset => subset.Size));
        foreach (Subset subset in path.Subsets)
        {
            Assert.Equal(least[subset.Size], subset.ResidualSumOfSquares, 1e-8 * Vectors.Dot(y, y));
            Assert.Equal(least[subset.Size], Fit(subset.Columns.ToArray()).Deviance, 1e-8 * Vectors.Dot(y, y));
        }

        LinearFit Fit(IEnumerable<int> chosen) =>
            LeastSquares.Fit(x.Columns(chosen), y, new() { Intercept = options.Intercept, RankTolerance = 1e-7, LeaveOneOut = false }, weights);
    }

    [Fact]
    public void APairThatOnlyWorksTogetherIsFoundAmongMoreColumnsThanRows()
    {
        var random = new Random(8);
        Matrix x = random.Matrix(30, 220);
        double[] y = random.Normals(30);
        for (int row = 0; row < 30; row++) x[row, 201] = x[row, 110] + (0.02 * y[row]) + (0.002 * random.Normal());
        Assert.Equal([110, 201], Subsets.Fit(x, y, new() { MaxSize = 2 }).Subsets[1].Columns.ToArray());
        Assert.DoesNotContain(201, Subsets.Fit(x, y, new() { MaxSize = 2, Method = SubsetMethod.Forward }).Subsets[1].Columns.ToArray());
    }

    [Fact]
    public void RawPowersAreSearchedExactly()
    {
        var random = new Random(4);
        double[] t = random.Uniforms(80), y = [.. t.Select(value => Math.Sin(9 * value) + (0.01 * random.Normal()))];
        var x = new Matrix(80, 10);
        for (int i = 0; i < x.Data.Length; i++) x.Data[i] = Math.Pow(t[i % 80], 1 + (i / 80));
        IEnumerable<double> least = Enumerable.Range(1, 1023).GroupBy(int.PopCount).OrderBy(size => size.Key)
            .Select(size => size.Min(mask => LeastSquares.Fit(x.Columns(Enumerable.Range(0, 10).Where(column => ((mask >> column) & 1) == 1)), y).Deviance));
        Near.Each([.. least], [.. Subsets.Fit(x, y).Subsets.Select(subset => subset.ResidualSumOfSquares)], 1e-7);
    }

    [Seeded(20)]
    public void EverySubsetIsItsLeastSquaresFitAndHybridLiesBetweenForwardAndExact(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(50, 14, 0.9);
        double[] y = random.Response(x), weights = random.Uniforms(50, 0.5, 2), offset = random.Normals(50);
        weights[3] = 0;
        SubsetPath[] paths = [.. Enum.GetValues<SubsetMethod>().Select(method => Subsets.Fit(x, y, new() { Method = method }, weights, offset))];
        foreach (Subset subset in paths.SelectMany(path => path.Subsets))
        {
            LinearFit fit = LeastSquares.Fit(x.Columns(subset.Columns.ToArray()), y, null, weights, offset);
            Near.Each([fit.Deviance, fit.Aic, fit.Bic], [subset.ResidualSumOfSquares, subset.Aic, subset.Bic], 1e-10);
            Near.Equal([fit.Model.Intercept, .. fit.Model.Coefficients],
                [subset.ToModel().Intercept, .. subset.ToModel().Coefficients.ToArray().At(subset.Columns.ToArray())], 1e-9);
            double hybrid = Squares(SubsetMethod.Hybrid);
            Assert.InRange(hybrid, Squares(SubsetMethod.Exhaustive) - 1e-9, Squares(SubsetMethod.Forward) + 1e-9);

            double Squares(SubsetMethod method) => paths[(int)method].Subsets[subset.Size - 1].ResidualSumOfSquares;
        }
    }

    [Fact]
    public void HybridDropsADecoyThatForwardKeeps()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(200, 5);
        double[] y = [.. Enumerable.Range(0, 200).Select(row => x[row, 0] + x[row, 1] + (0.01 * random.Normal()))];
        for (int row = 0; row < 200; row++) x[row, 2] = y[row] + (0.5 * x[row, 2]);
        Assert.Contains(2, Subsets.Fit(x, y, new() { Method = SubsetMethod.Forward }).Subsets[1].Columns.ToArray());
        Assert.Equal([0, 1], Subsets.Fit(x, y, new() { Method = SubsetMethod.Hybrid }).Subsets[1].Columns.ToArray());
    }

    [Fact]
    public void AnExactFitDoesNotMakeTheSearchEndless()
    {
        Matrix x = new Random(2).Matrix(200, 60, 0.3);
        SubsetPath path = Subsets.Fit(x, [.. Enumerable.Range(0, 200).Select(row => x[row, 7] - x[row, 31])]);
        Assert.Equal([7, 31], path.Best.Columns.ToArray());
        Assert.All(path.Subsets.Skip(1), subset => Assert.InRange(subset.ResidualSumOfSquares, 0, 1e-20));
    }

    [Theory]
    [InlineData(SubsetMethod.Exhaustive, 60, 8, Measure.Deviance)]
    [InlineData(SubsetMethod.Backward, 60, 8, Measure.MeanAbsoluteError)]
    [InlineData(SubsetMethod.Forward, 20, 50, Measure.Deviance)]
    public void CrossValidationSearchesEachFold(SubsetMethod method, int rows, int columns, Measure measure)
    {
        var random = new Random(3);
        Matrix x = random.Matrix(rows, columns, 0.6);
        (double[] y, double[] weights, int[] folds) = (random.Response(x), random.Uniforms(rows, 0.5, 2), Refit.Dealt(rows, 4));
        var options = new SubsetOptions { Method = method, MaxSize = 6, Measure = measure };
        SubsetPath path = Subsets.CrossValidate(x, y, Folds.Given(folds), options, weights);
        Near.Each(Refit.HeldOut(x, y, weights, folds, training =>
            Subsets.Fit(x.Part(training), y.At(training), options, weights.At(training)).Subsets.Select(subset => subset.ToModel()),
            measure == Measure.Deviance ? 2 : 1), path.Curve!.Mean, 1e-10);
        Assert.Equal(path.Curve.Best + 1, path.Best.Size);
        Assert.Equal(path.Curve.Mean, Subsets.CrossValidate(x, y, Folds.Given(folds), options with { Threads = 3 }, weights).Curve!.Mean);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MomentsGiveWhatRowsGive(bool withDependentColumn)
    {
        var random = new Random(5);
        Matrix x = random.Matrix(90, 7, 0.5);
        (double[] y, double[] weights, int[] folds) = (random.Response(x), random.Uniforms(90, 0.5, 2), Refit.Dealt(90, 5));
        if (withDependentColumn) Vectors.AddScaled(2, x.Column(0), x.Column(1), x.Column(6));
        SubsetPath rows = Subsets.CrossValidate(x, y, Folds.Given(folds), null, weights), moments = Subsets.CrossValidate(Refit.Moments(x, y, weights, folds));
        Near.Each(rows.Curve!.Mean, moments.Curve!.Mean, 1e-9);
        Near.Equal([.. rows.Subsets.Select(subset => subset.Cp)], [.. moments.Subsets.Select(subset => subset.Cp)], 1e-9);
        Assert.Equal(withDependentColumn ? [6] : [], moments.DependentColumns);
    }

    [Fact]
    public void AHopelessSearchReportsProgressAndCanBeCancelled()
    {
        var random = new Random(6);
        using var source = new CancellationTokenSource();
        var options = new SubsetOptions { Cancellation = source.Token, Progress = new Cancelling(source) };
        Assert.Throws<OperationCanceledException>(() => Subsets.Fit(random.Matrix(400, 150), random.Normals(400), options));
    }

    [Fact]
    public void WhatCannotBeSearchedIsRefused()
    {
        var random = new Random(7);
        Matrix x = random.Matrix(6, 9);
        x.Column(2).Fill(3);
        Refused("backward", new() { Method = SubsetMethod.Backward });
        Refused("Cp", new() { Criterion = SubsetCriterion.Cp });
        Refused("folds", new() { Criterion = SubsetCriterion.CrossValidation });
        Refused("column 2", new() { Forced = [2] });
        Refused("Column 9", new() { Forced = [9] });
        Refused("at least 2", new() { Forced = [0, 1], MaxSize = 1 });

        void Refused(string naming, SubsetOptions options) =>
            Assert.Contains(naming, Assert.ThrowsAny<ArgumentException>(() => Subsets.Fit(x, random.Normals(6), options)).Message);
    }

    /// <summary>Makes a column constant, a copy of another, or a sum of two, exactly or nearly.</summary>
    private static void Spoil(Matrix x, int column, Random random)
    {
        (int kind, int first, int second) = (random.Next(4), (column + 1) % x.Columns, (column + 2) % x.Columns);
        for (int row = 0; row < x.Rows; row++) x[row, column] = kind switch
        {
            0 => 1,
            1 => x[row, first],
            _ =>
            x[row, first] + x[row, second] + (kind == 3 ? 1e-4 * random.Normal() : 0)
        };
    }

    private sealed class Cancelling(CancellationTokenSource source) : IProgress<double>
    {
        public void Report(double value)
        {
            Assert.InRange(value, 0, 1);
            source.Cancel();
        }
    }
}
