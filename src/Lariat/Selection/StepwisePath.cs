namespace Lariat;

/// <summary>One of the models that a stepwise search passed through.</summary>
/// <param name="Deviance">The deviance, which for least squares is the weighted residual sum of squares.</param>
/// <param name="ResidualDegreesOfFreedom">The rows of positive weight, less the coefficients estimated.</param>
/// <param name="Aic">As <see cref="LinearFit.Aic"/>.</param>
/// <param name="Bic">As <see cref="LinearFit.Bic"/>.</param>
public readonly record struct StepModel(double Deviance, long ResidualDegreesOfFreedom, double Aic, double Bic);

/// <summary>One move of a stepwise search.</summary>
/// <param name="Term">The term, from 0.</param>
/// <param name="Entered">Whether it entered, as against left.</param>
/// <param name="Model">The model after the move.</param>
/// <param name="Test">The test of the term, between the models before and after.</param>
public readonly record struct StepMove(int Term, bool Entered, StepModel Model, NestedTest Test);

/// <summary>The moves of a stepwise search, and the model that it ended at. It is immutable.</summary>
public sealed class StepwisePath
{
    internal StepwisePath(StepwiseSearch search, StepDirection direction, LinearFit fit)
    {
        (Start, Steps, Selected, Columns) = (search.Start, [.. search.Moves], [.. search.Selected], [.. search.Columns]);
        (Fit, Converged) = (fit, search.Converged && fit.Converged);
        JointTest = direction == StepDirection.Backward ? search.Test(search.Current, Start) : null;
    }

    /// <summary>The model before the first move.</summary>
    public StepModel Start { get; }

    /// <summary>The moves, in order.</summary>
    public IReadOnlyList<StepMove> Steps { get; }

    /// <summary>The terms of the final model, from 0, in increasing order.</summary>
    public IReadOnlyList<int> Selected { get; }

    /// <summary>Their columns, which are the predictors of <see cref="Fit"/>.</summary>
    public IReadOnlyList<int> Columns { get; }

    /// <summary>The final model. Its tests take no account of the search, and so flatter it.</summary>
    public LinearFit Fit { get; }

    /// <summary>For a backward search, the test of all the removed terms together against the general model; otherwise null.</summary>
    public NestedTest? JointTest { get; }

    /// <summary>Whether the final model converged, and every other reached its least deviance, as a separated one does.</summary>
    public bool Converged { get; }
}
