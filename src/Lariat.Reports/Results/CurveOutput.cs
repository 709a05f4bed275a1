namespace Lariat.Reports;

/// <summary>Shows cross-validation in the same way for every model.</summary>
internal static class CurveOutput
{
    /// <summary>As --measure spells it.</summary>
    public static string Word(this Measure measure) => measure switch
    {
        Measure.MeanSquaredError => "mse",
        Measure.MeanAbsoluteError => "mae",
        Measure.Misclassification => "class",
        Measure.AreaUnderCurve => "auc",
        Measure.Concordance => "concordance",
        _ => "deviance",
    };

    public static string Describe(this Measure measure, Family family) => measure switch
    {
        Measure.Deviance when family is not (Family.Gaussian or Family.MultiGaussian) => "deviance",
        Measure.MeanAbsoluteError => "mean absolute error",
        Measure.Misclassification => "misclassification rate",
        Measure.AreaUnderCurve => "AUC",
        Measure.Concordance => "concordance",
        _ => "mean squared error",
    };

    /// <summary>Writes <c>cv</c> with a list over the candidates; nothing without a curve.</summary>
    public static void Curve(this JsonOutput json, ValidationCurve? curve, Action? moreKeys = null) => Write(json, curve, known =>
    {
        json.Numbers("mean", known.Mean);
        json.Numbers("se", known.StandardError);
        moreKeys?.Invoke();
    });

    /// <summary>Writes <c>cv</c> for a single model; nothing without a curve.</summary>
    public static void Score(this JsonOutput json, ValidationCurve? curve) => Write(json, curve, known =>
    {
        json.Number("mean", known.Mean[0]);
        json.Number("se", known.StandardError[0]);
    });

    /// <summary>A sentence on a single model's held-out loss; null without a curve.</summary>
    public static Paragraph? Score(ValidationCurve? curve, Family family) => curve is null ? null : new(Sentence(curve, curve.Measure.Describe(family)));

    public static string Sentence(ValidationCurve curve, string loss) => $"Cross-validated {loss} over {curve.Splits:N0} test sets: "
        + $"{Format.Number(curve.Mean[0])} (standard error {Format.Number(curve.StandardError[0])}).";

    /// <summary>Each candidate's loss and its standard error; none without a curve.</summary>
    public static GridColumn[] Columns(ValidationCurve? curve) =>
        curve is null ? [] : [GridColumn.Numbers("cv", curve.Mean), GridColumn.Numbers("se", curve.StandardError, 3)];

    /// <summary>Why a curve cannot be relied on; null if it can, or if there is none.</summary>
    /// <param name="curve">The curve.</param>
    /// <param name="unconverged">What to say if the cause is a fit to some training set.</param>
    public static string? Shortfall(ValidationCurve? curve, string unconverged = "The fit to some fold's training rows fell short of its tolerance.") =>
        curve is not { Converged: false } ? null
        : double.IsFinite(curve.Mean[curve.Best]) ? unconverged : "The held-out loss is not finite; look for a far row in the data.";

    /// <summary>The curve with its error bars, and marks at the best candidate and the simplest within one standard error of it.</summary>
    public static Chart Chart(ValidationCurve curve, Family family, string axis, double[] positions, bool logarithmic = false) =>
        new("Cross-validation", axis, curve.Measure.Describe(family))
        {
            LogarithmicX = logarithmic,
            Series = [new ErrorBars(positions, curve.Mean.ToArray(), curve.StandardError.ToArray())],
            Marks = curve.Best == curve.WithinOneStandardError
                ? [new("best, 1se", positions[curve.Best])]
                : [new("best", positions[curve.Best]), new("1se", positions[curve.WithinOneStandardError])],
        };

    private static void Write(JsonOutput json, ValidationCurve? curve, Action<ValidationCurve> writeKeys)
    {
        if (curve is null) return;
        json.Object("cv", () =>
        {
            json.Text("measure", curve.Measure.Word());
            json.Number("splits", curve.Splits);
            writeKeys(curve);
        });
    }
}
