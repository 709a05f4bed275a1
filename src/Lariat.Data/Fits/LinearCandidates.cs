namespace Lariat.Data;

/// <summary>What the fits on a formula's data share when they choose among least-squares models.</summary>
internal static class LinearCandidates
{
    /// <summary>Runs a fit, so that any column that it refuses is named.</summary>
    public static T Naming<T>(this Design design, Func<T> fit)
    {
        try
        {
            return fit();
        }
        catch (ColumnsException refusal)
        {
            throw new InputException(refusal.Naming(design.ColumnNames), refusal);
        }
    }

    /// <summary>The design of data that must be Gaussian.</summary>
    public static Design GaussianDesign(this ModelData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        Require.That(data.Family == Family.Gaussian, $"This fit is by least squares, but the data were bound for the {data.Family} family.");
        return data.Design;
    }

    /// <summary>Cross-validates with the knots placed again in each fold. A fold with fewer models than the whole repeats its last.</summary>
    public static ValidationCurve Relearning(this ModelData data, Folds folds, FitOptions options, Measure measure, int candidates, Func<ModelData, Model[]> fit) =>
        data.CrossValidate(folds, training =>
        {
            Model[] models = fit(training);
            return [.. Enumerable.Range(0, candidates).Select(candidate => models[Math.Min(candidate, models.Length - 1)])];
        }, ValidationOptions.Like(options) with { Measure = measure, Candidates = candidates });
}
