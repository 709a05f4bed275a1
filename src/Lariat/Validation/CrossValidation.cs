namespace Lariat;

/// <summary>Fits to the training rows and predicts the test rows. It is called from several threads at once if the options allow them.</summary>
/// <param name="trainingRows">The rows to fit to, in increasing order.</param>
/// <param name="testRows">The rows to predict, in increasing order.</param>
/// <param name="links">
/// Receives the predictions on the link scale, offsets included: one row for each test row, and one column for each candidate
/// (for a multinomial response, each candidate's classes side by side).
/// </param>
public delegate void FoldPredictor(ReadOnlySpan<int> trainingRows, ReadOnlySpan<int> testRows, MatrixSpan links);

/// <summary>How <see cref="CrossValidation.Run"/> scores predictions.</summary>
public sealed record ValidationOptions : FitOptions, IFamilyOptions
{
    /// <summary>The family of the response; Gaussian by default.</summary>
    public Family Family { get; init; }

    /// <summary>The link; by default the family's own.</summary>
    public Link? Link { get; init; }

    /// <summary>The power of the mean in the variance, between 1 and 2, which the Tweedie family needs.</summary>
    public double? Power { get; init; }

    /// <summary>θ, which the negative binomial family needs.</summary>
    public double? Theta { get; init; }

    /// <summary>The loss.</summary>
    public Measure Measure { get; init; }

    /// <summary>The number of models compared, ordered from the simplest to the most complex.</summary>
    public int Candidates { get; init; } = 1;

    /// <summary>A loss of the response and the link, to use in place of <see cref="Measure"/>. It is not for a multinomial response.</summary>
    public Func<double, double, double>? Loss { get; init; }

    /// <summary>The response of a Cox model, whose status is then y.</summary>
    internal SurvivalTimes? Survival { get; init; }

    /// <summary>The number of Gaussian responses, which y then holds one after another.</summary>
    internal int Responses { get; init; } = 1;

    bool IFamilyOptions.TakesSurvival => Survival is not null;

    /// <summary>Runs with the threads, the cancellation, the progress and any family of a fit's options.</summary>
    internal static ValidationOptions Like(FitOptions options)
    {
        var like = new ValidationOptions { Threads = options.Threads, Cancellation = options.Cancellation, Progress = options.Progress };
        return options is IFamilyOptions own ? like with { Family = own.Family, Link = own.Link, Power = own.Power, Theta = own.Theta } : like;
    }
}

/// <summary>Cross-validation of any model.</summary>
public static class CrossValidation
{
    /// <summary>Scores a predictor on every split, with the splits run in parallel. The result does not depend on the threads.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the measure are not valid, or a fit to some fold refused its rows.</exception>
    public static ValidationCurve Run(
        ReadOnlySpan<double> y, Folds folds, FoldPredictor predictor, ValidationOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        ArgumentNullException.ThrowIfNull(predictor);
        options ??= new();
        Check.Finite(y);
        int classes = options.Likelihood().IsQuadratic ? options.Responses : Check.Response(options.Likelihood(), y);
        return RefitValidation.Run(new Predicting(predictor, options.Candidates, classes), y, weights, folds, options);
    }

    private readonly struct Predicting(FoldPredictor predictor, int candidates, int classes) : IFoldFit
    {
        public bool Fit(in Fold fold, Workspace workspace)
        {
            ReadOnlySpan<int> scored = fold.ScoredRows(workspace);
            MatrixSpan links = workspace.Matrix(scored.Length, candidates * classes);
            links.Clear();
            predictor(fold.TrainingRows(workspace), scored, links);
            for (int c = 0; c < candidates; c++) fold.Score(c, links.Slice(0, c * classes, links.Rows, classes), workspace);
            return true;
        }
    }
}
