namespace Lariat;

/// <summary>Ridge on one set of rows. With X = U·diag(d)·Vᵀ and c = Uᵀy, the slopes are V·(d·c / (d² + λ)).</summary>
internal sealed class RidgeSystem
{
    private const int BlockColumns = 480;

    private readonly double _residualSquares;
    private readonly Workspace _workspace;

    /// <summary>Scales the root, in place, and decomposes it.</summary>
    public RidgeSystem(CrossRoot data, bool standardize, Workspace workspace)
    {
        (Data, _workspace) = (data, workspace);
        Factors = standardize ? data.Standardize(data.Weight) : [.. Enumerable.Repeat(1.0, data.Predictors)];
        Spectrum = new(data, int.MaxValue, workspace);
        Projections = Spectrum.ProjectResponse(out _residualSquares);
    }

    public CrossRoot Data { get; }

    /// <summary>What each predictor was multiplied by.</summary>
    public double[] Factors { get; }

    public Spectrum Spectrum { get; }

    /// <summary>c.</summary>
    public double[] Projections { get; }

    /// <summary>λ / (d² + λ): the part of a component that stays in the residual.</summary>
    public double Shrinkage(int component, double lambda) => lambda / ((Spectrum.Values[component] * Spectrum.Values[component]) + lambda);

    /// <summary>Writes a column of slopes, in the data's units, for each λ.</summary>
    public void Slopes(ReadOnlySpan<double> lambdas, MatrixSpan slopes)
    {
        using Workspace.Frame frame = _workspace.Enter();
        MatrixSpan amounts = Gains(lambdas);
        for (int point = 0; point < lambdas.Length; point++) Vectors.Multiply(amounts.Column(point), Projections, amounts.Column(point));
        Spectrum.Combine(amounts, slopes, _workspace);
        for (int point = 0; point < lambdas.Length; point++) Vectors.Multiply(slopes.Column(point), Factors, slopes.Column(point));
    }

    /// <summary>For each λ, the variance of each slope when the noise has variance 1: Σₖ (Vⱼₖ·dₖ / (dₖ² + λ))², in the data's units.</summary>
    public double[][] UnitVariances(double[] lambdas)
    {
        using Workspace.Frame frame = _workspace.Enter();
        double[][] variances = Array.ConvertAll(lambdas, _ => new double[Data.Predictors]);
        MatrixSpan gains = Gains(lambdas);
        for (int point = 0; point < lambdas.Length; point++) Vectors.Multiply(gains.Column(point), gains.Column(point), gains.Column(point));
        for (int first = 0; first < Data.Predictors; first += BlockColumns)
        {
            using Workspace.Frame inner = _workspace.Enter();
            int count = Math.Min(BlockColumns, Data.Predictors - first);
            MatrixSpan directions = _workspace.Matrix(count, Spectrum.Count), sums = _workspace.Matrix(count, lambdas.Length);
            Spectrum.Directions(first, directions, _workspace);
            for (int k = 0; k < Spectrum.Count; k++)
            {
                Span<double> direction = directions.Column(k);
                Vectors.Multiply(direction, Factors.AsSpan(first, count), direction);
                Vectors.Multiply(direction, direction, direction);
            }

            Products.Multiply(directions, gains, sums, _workspace);
            for (int point = 0; point < lambdas.Length; point++) sums.Column(point).CopyTo(variances[point].AsSpan(first));
        }

        return variances;
    }

    /// <summary>All but the leave-one-out loss. The sums run over what is shrunk away, so that nothing cancels when λ is small.</summary>
    public RidgePoint Point(double lambda)
    {
        double squares = _residualSquares, unused = Data.Dimensions - Spectrum.Count, unusedSquares = unused, used = Data.Rows - Data.Dimensions;
        for (int k = 0; k < Spectrum.Count; k++)
        {
            double shrinkage = Shrinkage(k, lambda), left = shrinkage * Projections[k];
            (squares, unused, unusedSquares, used) = (squares + (left * left), unused + shrinkage,
                unusedSquares + (shrinkage * shrinkage), used + (1 - shrinkage));
        }

        double slack = unused / Data.Rows;
        return new() { Lambda = lambda, DegreesOfFreedom = used, Sigma = Math.Sqrt(squares / unusedSquares), Gcv = squares / Data.Weight / (slack * slack) };
    }

    /// <summary>d / (d² + λ), with a column for each λ, in the workspace's current scope.</summary>
    private MatrixSpan Gains(ReadOnlySpan<double> lambdas)
    {
        MatrixSpan gains = _workspace.Matrix(Spectrum.Count, lambdas.Length);
        ReadOnlySpan<double> values = Spectrum.Values;
        for (int point = 0; point < lambdas.Length; point++)
        {
            for (int k = 0; k < values.Length; k++) gains[k, point] = values[k] / ((values[k] * values[k]) + lambdas[point]);
        }

        return gains;
    }
}
