namespace Lariat;

/// <summary>Newton's method for a GLM whose rows are read once for each step.</summary>
internal sealed class StreamedGlm(StreamedRows rows, RowSample sample, GlmOptions options)
{
    // A step that would take less than this fraction off the deviance has nothing left to gain.
    private const double Stalled = 1e-10;

    private readonly Likelihood _likelihood = options.Likelihood();
    private readonly double[] _shifts = rows.Shifts(options.Intercept);
    private readonly Workspace _workspace = options.NewWorkspace();
    private readonly LinearEstimate _estimate = new();
    private double _lastDecrement = double.PositiveInfinity;

    /// <param name="start">Coefficients and an intercept in the data's units.</param>
    public LinearFit Fit(LinearModel? start)
    {
        var intercept = new InterceptFit(sample, options.Intercept);
        double[] refuge = sample.NullPoint(options.Intercept);
        var fit = new Iterate(new(start is null ? refuge : PointOf(start, _shifts), HasHessian: true, IsExpected: _likelihood.IsCanonical), refuge);
        Evaluation? expected = null;
        int steps = 0;
        for (; steps < options.MaxIterations && (fit.Trial ?? intercept.Iterate.Trial) is not null; steps++)
        {
            // Steps take the observed curvature, and standard errors the expected one.
            Probe? trial = fit.Trial, nullTrial = intercept.Iterate.Trial;
            Probe? ofExpected = trial is { IsExpected: false } ? trial with { IsExpected = true } : null;
            Probe[] probes = [.. new[] { trial, ofExpected, nullTrial }.OfType<Probe>()];
            Evaluation[] found = new GradientPass(_likelihood, default, folds: 1, _shifts, [], probes).Evaluate(rows);
            if (nullTrial is not null) intercept.Advance(found[^1]);
            options.Progress?.Report(1 - Math.Pow(0.7, steps + 1));
            if (trial is null || !fit.Judge(found[0], evaluation => evaluation.Without().Loss)) continue;
            expected = found[ofExpected is null ? 0 : 1];
            Step(fit, found[0]);
        }

        Check.That(expected is not null, nameof(options), $"{NullModel.Unreachable(_likelihood)}");
        double[] next = Solve(expected!);
        _estimate.Iterations = steps;
        _estimate.Separated = fit.IsSeparated;
        _estimate.Converged = (fit.Trial ?? intercept.Iterate.Trial) is null && !fit.IsSeparated;
        if (fit.IsSeparated) _estimate.SeparatingColumns.AddRange(Escaping(expected!.Point, next));
        return Finish(expected!.Without(), intercept.Deviance);
    }

    /// <summary>A model as coefficients of the shifted columns, and then an intercept.</summary>
    public static double[] PointOf(LinearModel model, double[] shifts) => [.. model.Coefficients, model.Intercept + Vectors.Dot(model.Coefficients, shifts)];

    private void Step(Iterate fit, Evaluation at)
    {
        double[] next = Solve(at), step = [.. next.Zip(at.Point, (end, start) => end - start)];
        ProbeSums sums = at.Without();
        double deviance = sample.Deviance(sums.Loss), decrement = Math.Abs(Vectors.Dot(step, sums.NegativeGradient));
        double unit = rows.Total.Weight / rows.Total.Rows, dispersion = _likelihood.EstimatesDispersion ? deviance / rows.Total.Rows : unit;
        bool isShort = decrement <= options.Tolerance * options.Tolerance * dispersion;
        bool isRounding = decrement <= Stalled * (deviance + dispersion) && decrement >= _lastDecrement;
        bool isEscaping = _likelihood.CanEscape && fit.NoteStride(rows.LinkMovement(at.Point, next, _shifts), decrement / (deviance + unit));
        _lastDecrement = decrement;
        if (fit.IsSeparated || ((isShort || isRounding) && !isEscaping)) fit.Stop();
        else fit.Try(next);
    }

    /// <summary>The next point, as the weighted least-squares fit to the working response z, for which XᵀWz = Hβ − gradient.</summary>
    private double[] Solve(Evaluation at)
    {
        int p = rows.Columns;
        ProbeSums sums = at.Without();
        MatrixSpan hessian = sums.Hessian;
        MatrixCopy.MirrorLower(hessian);
        double[] products = sums.NegativeGradient.ToArray();
        Products.Multiply(hessian, at.Point, products, beta: 1);

        Moments moments = _estimate.Moments;
        moments.Clear(p);
        moments.Weight = hessian[p, p];
        moments.Rows = rows.Total.Rows;
        moments.Offsets[p] = products[p] / moments.Weight;
        for (int j = 0; j < p; j++)
        {
            bool varies = rows.Total.StandardDeviation(j) > 0;
            moments.Origins[j] = varies ? _shifts[j] : rows.Total.Mean(j);
            moments.Offsets[j] = varies ? hessian[p, j] / moments.Weight : 0;
            for (int i = j; i < p && varies; i++) moments.Cross[i, j] = hessian[i, j] - (hessian[p, i] * moments.Offsets[j]);
            if (varies) moments.Cross[p, j] = products[j] - (products[p] * moments.Offsets[j]);
        }

        // Only the fit is wanted of these moments, and not its residual.
        moments.Cross[p, p] = moments.Weight;
        MomentFit.Solve(_estimate, moments, options.Intercept, _workspace);
        double[] next = new double[p + 1];
        KeptColumns z = _estimate.Factor.Columns;
        for (int k = 0; k < z.Kept.Length; k++) next[z.Kept[k]] = _estimate.Solution[z.Lead + k];
        if (options.Intercept) next[p] = _estimate.Solution[0];
        return next;
    }

    /// <summary>The columns that take a real part in the step's movement of the links.</summary>
    private IEnumerable<int> Escaping(double[] point, double[] next)
    {
        double least = Math.Min(0.1, 0.01 * Math.Sqrt(rows.LinkMovement(point, next, _shifts))) / Math.Sqrt(rows.Total.Rows);
        return Enumerable.Range(0, rows.Columns).Where(j => Math.Abs(next[j] - point[j]) * rows.Total.StandardDeviation(j) > least);
    }

    private LinearFit Finish(ProbeSums sums, double nullDeviance)
    {
        _estimate.Likelihood = _likelihood;
        _estimate.Weight = rows.Total.Weight;
        _estimate.Deviance = sample.Deviance(sums.Loss);
        _estimate.NullDeviance = nullDeviance;
        _estimate.Pearson = _likelihood.EstimatesDispersion ? sums.Score : double.NaN;
        _estimate.LogLikelihood = sample.LogLikelihood(_estimate.Deviance);
        ExamineEdge();
        _estimate.Finish(_workspace);
        options.Progress?.Report(1);
        return new(_estimate);
    }

    /// <summary>Only the sample is at hand, but it favours the extreme rows and rare levels that reach an edge first.</summary>
    private void ExamineEdge()
    {
        double[] links = new double[sample.X.Rows];
        _estimate.Factor.Columns.Multiply(sample.X, _estimate.Solution, links, _workspace);
        if (!sample.Offset.IsEmpty) Vectors.AddScaled(1, sample.Offset, links);
        _estimate.ExamineEdge(new(sample.X, sample.Y, sample.Weights, []), links, _workspace);
    }
}
