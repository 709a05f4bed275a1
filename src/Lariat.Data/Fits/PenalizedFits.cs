using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary><see cref="ElasticNet"/> on a formula's data, which supply the family, the weights and the offset, and may remove the intercept.</summary>
public static class PenalizedFits
{
    /// <summary>Fits a lasso, ridge or elastic-net path.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid.</exception>
    /// <exception cref="InputException">A class has no rows of positive weight.</exception>
    [OverloadResolutionPriority(1)]
    public static ElasticNetPath FitPath(this ModelData data, ElasticNetOptions? options = null)
    {
        ElasticNetSolver solver = data.CreateSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return data.FitPath(solver).ToOwned();
    }

    /// <summary>Fits and cross-validates a path. Knots are placed again in each fold.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid.</exception>
    /// <exception cref="InputException">A class is missing from a fold's training rows.</exception>
    [OverloadResolutionPriority(1)]
    public static CrossValidatedPath CrossValidatePath(this ModelData data, Folds folds, ElasticNetOptions? options = null)
    {
        ElasticNetSolver solver = data.CreateSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return data.CrossValidatePath(folds, solver);
    }

    /// <summary>Fits a Gaussian path to moments.</summary>
    /// <exception cref="ArgumentException">The options are not valid for them.</exception>
    public static ElasticNetPath FitPath(this ModelMoments data, ElasticNetOptions? options = null) =>
        data.Design.Naming(() => ElasticNet.FitPath(data.Moments, Suiting(data.Design, options)));

    /// <summary>Fits a Gaussian path to moments, and cross-validates it over their folds.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or the options are not valid for moments.</exception>
    public static CrossValidatedPath CrossValidatePath(this ModelMoments data, ElasticNetOptions? options = null) =>
        data.Design.Naming(() => ElasticNet.CrossValidate(data.Moments, Suiting(data.Design, options)));

    /// <summary>A solver that suits the data, for fitting them more than once in the same buffers.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static ElasticNetSolver CreateSolver(this ModelData data, ElasticNetOptions? options = null) =>
        new(Suiting(data.Design, options) with { Family = data.FamilyGiven(options?.Family) });

    /// <summary>Fits a path in the buffers of a solver from <see cref="CreateSolver"/>.</summary>
    /// <inheritdoc cref="FitPath(ModelData, ElasticNetOptions?)" path="/exception"/>
    public static PathView FitPath(this ModelData data, ElasticNetSolver solver)
    {
        CheckSuits(data, solver);
        try
        {
            return data.Survival is { } times ? solver.FitPath(data.Matrix, times, data.Weights, data.Offset)
                : data.Responses.Columns > 0 ? solver.FitPath(data.Matrix, data.Responses, data.Weights, data.Offset)
                : solver.FitPath(data.Matrix, data.Y, data.Weights, data.Offset);
        }
        catch (ArgumentException refusal) when (Named(refusal, data.Design) is { } named)
        {
            throw named;
        }
    }

    /// <summary>Fits and cross-validates a path in the buffers of a solver from <see cref="CreateSolver"/>.</summary>
    /// <inheritdoc cref="CrossValidatePath(ModelData, Folds, ElasticNetOptions?)" path="/exception"/>
    public static CrossValidatedPath CrossValidatePath(this ModelData data, Folds folds, ElasticNetSolver solver)
    {
        CheckSuits(data, solver);
        if (data.Design.DependsOnRows)
        {
            int sign = FoldScores.Sign(solver.Options.Measure);
            ElasticNetOptions options = solver.Options;
            Check.That(options.Criterion is null, nameof(solver), $"A criterion and cross-validation are two ways to choose lambda; use one.");
            return (from alpha in options.AlphaGrid ?? [options.Alpha]
                    from relax in (options.Relax ?? [1]).OrderDescending()
                    select RelearningEachFold(data, folds, options with { Alpha = alpha, AlphaGrid = null, Relax = relax < 1 ? [relax] : null }))
                .MinBy(result => sign * result.Curve.Mean[result.Curve.Best])!;
        }

        try
        {
            return (data.Survival is { } times ? solver.CrossValidate(data.Matrix, times, folds, data.Weights, data.Offset)
                : data.Responses.Columns > 0 ? solver.CrossValidate(data.Matrix, data.Responses, folds, data.Weights, data.Offset)
                : solver.CrossValidate(data.Matrix, data.Y, folds, data.Weights, data.Offset)).ToOwned();
        }
        catch (ArgumentException refusal) when (Named(refusal, data.Design) is { } named)
        {
            throw named;
        }
    }

    /// <summary>
    /// Each row's response as predicted by the fold that left it out, named <c>min</c> and <c>1se</c> after the two choices of λ. Repeats are averaged,
    /// and a row that no fold tests is missing. Each training set is fitted again at those two values.
    /// </summary>
    /// <param name="data">The data that were cross-validated.</param>
    /// <param name="folds">Their folds.</param>
    /// <param name="validated">The result.</param>
    /// <param name="options">Its options.</param>
    /// <inheritdoc cref="CrossValidatePath(ModelData, Folds, ElasticNetOptions?)" path="/exception"/>
    public static Predictions PredictHeldOut(this ModelData data, Folds folds, CrossValidatedPath validated, ElasticNetOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(validated);
        ElasticNetPath whole = validated.Path;
        ElasticNetOptions chosen = (options ?? new()) with
        {
            Alpha = whole.Alpha,
            AlphaGrid = null,
            Relax = whole.Relax < 1 ? [whole.Relax] : null,
            Lambdas = [validated.LambdaOneStandardError, validated.LambdaMin],
            MaxNonzero = null,
            Progress = null,
        };
        return HeldOutPredictions.Of(data, folds, ["min", "1se"], training =>
        {
            ElasticNetPath own = FitLike(whole, training, chosen);
            return [own.ModelAt(1), own.ModelAt(0)];
        });
    }

    private static ElasticNetPath FitLike(ElasticNetPath whole, ModelData training, ElasticNetOptions options)
    {
        ElasticNetPath own = training.FitPath(options);
        Require.That(own.Store.Classes == whole.Store.Classes, $"Class {Require.Quote(training.Design.Classes[^1])} is missing from the training rows.");
        return own;
    }

    private static InputException? Named(ArgumentException refusal, Design design) => refusal switch
    {
        MissingClassException missing => new(missing.Naming(design.Classes), missing),
        ColumnsException columns => new(columns.Naming(design.ColumnNames), columns),
        _ => null,
    };

    private static ElasticNetOptions Suiting(Design design, ElasticNetOptions? options) =>
        (options ?? new()) with { Intercept = design.LinearIntercept(options?.Intercept) };

    private static CrossValidatedPath RelearningEachFold(ModelData data, Folds folds, ElasticNetOptions options)
    {
        ElasticNetPath path = data.FitPath(options with { Progress = null });
        ElasticNetOptions onGrid = options with { MaxNonzero = null, Lambdas = [.. path.Points.ToArray().Select(point => point.Lambda)] };
        return new(path, data.Refit(folds, onGrid, options.Scoring(options.Measure, path.Points.Length), (training, inFold) =>
        {
            ElasticNetPath own = FitLike(path, training, inFold);
            return ([.. Enumerable.Range(0, own.Points.Length).Select(own.ModelAt)], own.Converged);
        }));
    }

    private static void CheckSuits(ModelData data, ElasticNetSolver solver) =>
        Check.That(solver.Options.Family == data.Family && solver.Options.Intercept == data.Design.LinearIntercept(solver.Options.Intercept), nameof(solver),
            $"The solver's family or intercept is not that of the data; make it with CreateSolver.");
}
