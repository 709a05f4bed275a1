namespace Lariat.Reports;

/// <summary>Shows quantile fits as JSON and as text.</summary>
internal sealed class QuantileOutput(Subject subject, QuantileSet fits)
{
    private const string FoldShortfall = "The fit to some fold's training rows did not converge to a verified optimum.";

    private readonly QuantileModel[][] _paths = [.. Enumerable.Range(0, fits.Count).Select(quantile => fits.Path(quantile).ToArray())];

    private IEnumerable<QuantileModel> All => _paths.SelectMany(path => path);

    public static string LossName(ValidationCurve curve) => curve.Measure == Measure.Deviance ? "check loss" : curve.Measure.Describe(Family.Gaussian);

    public Outcome ToOutcome(bool wantsErrors) => new()
    {
        Json = WriteJson,
        Document = Describe,
        Charts = () => new QuantileCharts(subject, fits).All(),
        Model = () => new(fits, subject.Design),
        Warnings = [.. Warnings(wantsErrors)],
        Shortfall = Taus(fit => !fit.Converged) is { Length: > 0 } unverified ? $"The fit at tau {unverified} did not converge to a verified optimum."
            : fits.Curves.Select(curve => CurveOutput.Shortfall(curve, FoldShortfall)).FirstOrDefault(text => text is not null)
                ?? (fits.Converged ? null : FoldShortfall),
    };

    private IEnumerable<string> Warnings(bool wantsErrors) =>
    [
        .. CoefficientOutput.WarnOfDependent(subject.Design, _paths[0][0].DependentColumns),
        .. fits.Curves.Zip(_paths).SelectMany(pair => LambdaOutput.WarnOfShortGrid(pair.First, [.. pair.Second.Select(fit => fit.Lambda)])),
        .. wantsErrors && !fits.IsPenalized && Taus(fit => !fit.HasStandardErrors) is { Length: > 0 } bare
            ? [$"There are no standard errors at tau {bare}: the fits at nearby quantiles coincide, as they do with many ties or few rows."]
            : (string[])[],
    ];

    private static int Nonzero(QuantileModel fit) => fit.Columns - fit.Coefficients.Count(0.0);

    private string Taus(Func<QuantileModel, bool> which) => string.Join(", ", All.Where(which).Select(fit => fit.Tau).Distinct());

    private void WriteJson(JsonOutput json)
    {
        json.Objects("fits", All, fit =>
        {
            json.Number("tau", fit.Tau);
            if (fits.IsPenalized)
            {
                json.Number("lambda", fit.Lambda);
                json.Number("alpha", fit.Alpha);
                json.Number("nonzero", Nonzero(fit));
            }

            json.Number("objective", fit.Objective);
            json.Coefficients(subject.Design, fit.Table);
        });
        json.Dependent(subject.Design, _paths[0][0].DependentColumns);
        if (fits.Curves.Count == 0) return;
        json.Object("cv", () =>
        {
            json.Text("measure", fits.Curves[0].Measure.Word());
            json.Number("splits", fits.Curves[0].Splits);
            json.Numbers("mean", [.. fits.Curves.SelectMany(curve => curve.Mean.ToArray())]);
            json.Numbers("se", [.. fits.Curves.SelectMany(curve => curve.StandardError.ToArray())]);
            if (!fits.IsPenalized) return;
            json.Numbers("lambdaMin", [.. _paths.Select((_, quantile) => fits.AtMinimum(quantile).Lambda)]);
            json.Numbers("lambda1se", [.. _paths.Select((_, quantile) => fits[quantile].Lambda)]);
        });
    }

    private Document Describe()
    {
        var document = new Document($"{(fits.IsPenalized ? "Penalised quantile" : "Quantile")} regression: {subject.Design.Formula}");
        foreach ((int quantile, QuantileModel[] path) in _paths.Index())
        {
            ValidationCurve? curve = fits.Curves.ElementAtOrDefault(quantile);
            string caption = $"Quantile {path[0].Tau}{(fits.IsPenalized ? $", {LambdaOutput.Penalty(path[0].Alpha)}" : "")}";
            document.Add(path.Length == 1 ? Single(path[0], caption, curve) : curve is null ? Path(path, caption) : Choice(path, caption, curve));
        }

        return document;
    }

    private Block[] Single(QuantileModel fit, string caption, ValidationCurve? curve) =>
    [
        fit.HasStandardErrors ? CoefficientOutput.Grid(subject.Design, fit.Table, caption)
            : Estimates(fits.IsPenalized ? $"{caption} at lambda {Format.Number(fit.Lambda)}" : caption, ("estimate", fit)),
        new Paragraph($"The mean check loss{(fits.IsPenalized ? " plus the penalty" : "")} is {Format.Number(fit.Objective, 6)}."
            + (curve is null ? "" : $" {CurveOutput.Sentence(curve, LossName(curve))}")),
    ];

    private Block[] Path(QuantileModel[] path, string caption)
    {
        QuantileModel[] shown = Array.ConvertAll(LambdaOutput.ShownPoints(path.Length), point => path[point]);
        return
        [
            new Grid(LambdaOutput.Caption(shown.Length, path.Length) is { } some ? $"{caption}: {some}" : caption,
                GridColumn.Numbers("lambda", [.. shown.Select(fit => fit.Lambda)]),
                GridColumn.Counts("nonzero", shown.Select(Nonzero)),
                GridColumn.Numbers("objective", [.. shown.Select(fit => fit.Objective)])),
            Estimates("Coefficients", [.. (path.Length <= 5 ? path : path[^1..]).Select(fit => ($"lambda {Format.Number(fit.Lambda)}", fit))]),
        ];
    }

    private Block[] Choice(QuantileModel[] path, string caption, ValidationCurve curve) =>
    [
        new Grid($"{caption}: cross-validation over {curve.Splits:N0} test sets",
            LambdaOutput.Choices(curve, LossName(curve), point => path[point].Lambda, point => Nonzero(path[point]))),
        Estimates("Coefficients", ("min", path[curve.Best]), ("1se", path[curve.WithinOneStandardError])),
    ];

    /// <summary>With a penalty, the terms that are zero throughout are left out.</summary>
    private Grid Estimates(string caption, params (string Heading, QuantileModel Fit)[] columns)
    {
        string[] names = CoefficientOutput.Names(subject.Design);
        int[] used = [.. Enumerable.Range(0, names.Length).Where(term => !fits.IsPenalized || columns.Any(column => column.Fit.Table[term].Estimate != 0))];
        return new(used.Length < names.Length ? $"{caption} ({names.Length - used.Length:N0} zeros not shown)" : caption,
        [
            GridColumn.Texts("", used.Select(term => names[term])),
            .. columns.Select(column =>
            {
                double[] values = [.. used.Select(term => column.Fit.Table[term].Estimate)];
                return fits.IsPenalized ? GridColumn.Sparse(column.Heading, values) : GridColumn.Numbers(column.Heading, values);
            }),
        ]);
    }
}
