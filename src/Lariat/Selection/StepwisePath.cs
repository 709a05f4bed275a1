namespace Lariat;

/// <summary>One of the models that a stepwise search passed through.</summary>
public readonly record struct StepModel
{
    internal StepModel(double deviance, long residualDegreesOfFreedom, double aic, double bic) =>
        (Deviance, ResidualDegreesOfFreedom, Aic, Bic) = (deviance, residualDegreesOfFreedom, aic, bic);

    /// <summary>The deviance, which for least squares is the weighted residual sum of squares.</summary>
    public double Deviance { get; }

    /// <summary>The rows of positive weight, less the coefficients estimated.</summary>
    public long ResidualDegreesOfFreedom { get; }

    /// <summary>As <see cref="LinearFit.Aic"/>.</summary>
    public double Aic { get; }

    /// <summary>As <see cref="LinearFit.Bic"/>.</summary>
    public double Bic { get; }
}

/// <summary>One move of a stepwise search.</summary>
public readonly record struct StepMove
{
    internal StepMove(int term, bool entered, StepModel model, NestedTest test) =>
        (Term, Entered, Model, Test) = (term, entered, model, test);

    /// <summary>The term, from 0.</summary>
    public int Term { get; }

    /// <summary>Whether it entered, as against left.</summary>
    public bool Entered { get; }

    /// <summary>The model after the move.</summary>
    public StepModel Model { get; }

    /// <summary>The test of the term, between the models before and after.</summary>
    public NestedTest Test { get; }
}

/// <summary>The moves of a stepwise search, and the model that it ended at. It is immutable.</summary>
public sealed class StepwisePath : IHasCandidates
{
    internal StepwisePath(StepwiseSearch search, StepwiseOptions options, IReadOnlyList<ColumnGroup> terms, LinearFit fit)
    {
        (Direction, Criterion, Terms) = (options.Direction, options.Criterion, [.. terms]);
        (Start, Steps, Selected, Columns) = (search.Start, [.. search.Moves], [.. search.Selected], [.. search.Columns]);
        (Fit, Converged) = (fit, search.Converged && fit.Converged);
        JointTest = Direction == StepDirection.Backward ? search.Test(search.Current, Start) : null;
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

    internal StepDirection Direction { get; }

    internal StepCriterion Criterion { get; }

    /// <summary>All that were searched.</summary>
    internal IReadOnlyList<ColumnGroup> Terms { get; }

    /// <summary>The final model over every column, with zeros for those that were left out.</summary>
    public LinearModel ToModel()
    {
        double[] coefficients = new double[Terms.Sum(term => term.Count)];
        foreach ((int k, int column) in Columns.Index()) coefficients[column] = Fit.Model.Coefficients[k];
        return new(Fit.Model.Intercept, coefficients, Fit.Model.Likelihood);
    }

    Model IHasCandidates.Choose(ChoiceRule rule) => rule != ChoiceRule.OneStandardError ? ToModel() : throw Choices.NotValidated();
}
