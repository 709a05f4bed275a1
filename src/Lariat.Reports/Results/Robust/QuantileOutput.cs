namespace Lariat.Reports;

/// <summary>Shows quantile fits as JSON and as text.</summary>
internal sealed class QuantileOutput(Subject subject, QuantileSet fits)
{
    private const int RowsOfPath = 20;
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
        .. fits.Curves.Zip(_paths).SelectMany(pair => CurveOutput.WarnOfShortGrid(pair.First, [.. pair.Second.Select(fit => fit.Lambda)])),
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
        json.Texts("dependent", _paths[0][0].DependentColumns.Select(column => subject.Design.ColumnNames[column]));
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
            double alpha = path[0].Alpha;
            string caption = $"Quantile {path[0].Tau}" + (!fits.IsPenalized ? "" : alpha == 1 ? ", lasso"
                : alpha == 0 ? ", ridge" : $", elastic net (alpha {alpha})");
            foreach (Block block in path.Length == 1 ? Single(path[0], caption, curve) : curve is null ? Path(path, caption) : Choice(path, caption, curve))
                document.Add(block);
        }

        return document;
    }

    private Block[] Single(QuantileModel fit, string caption, ValidationCurve? curve) =>
    [
        fit.HasStandardErrors ? CoefficientOutput.Grid(subject.Design, fit.Table, caption)
            : Estimates(fits.IsPenalized ? $"{caption} at lambda {Format.Number(fit.Lambda)}" : caption, ("estimate", fit)),
        new Paragraph($"The mean check loss{(fits.IsPenalized ? " plus the penalty" : "")} is {Format.Number(fit.Objective, 6)}." + (curve is null ? ""
            : $" Cross-validated {LossName(curve)} over {curve.Splits:N0} test sets: "
                + $"{Format.Number(curve.Mean[0])} (standard error {Format.Number(curve.StandardError[0])}).")),
    ];

    private Block[] Path(QuantileModel[] path, string caption)
    {
        int step = ((path.Length - 1) / RowsOfPath) + 1;
        QuantileModel[] shown = [.. path.Where((_, point) => point % step == 0 || point == path.Length - 1)];
        return
        [
            new Grid(shown.Length < path.Length ? $"{caption}: {shown.Length} of the {path.Length} values of lambda" : caption,
                GridColumn.Numbers("lambda", [.. shown.Select(fit => fit.Lambda)]),
                GridColumn.Counts("nonzero", shown.Select(Nonzero)),
                GridColumn.Numbers("objective", [.. shown.Select(fit => fit.Objective)])),
            Estimates("Coefficients", [.. (path.Length <= 5 ? path : path[^1..]).Select(fit => ($"lambda {Format.Number(fit.Lambda)}", fit))]),
        ];
    }

    private Block[] Choice(QuantileModel[] path, string caption, ValidationCurve curve)
    {
        int[] chosen = [curve.Best, curve.WithinOneStandardError];
        return
        [
            new Grid($"{caption}: cross-validation over {curve.Splits:N0} test sets",
                GridColumn.Texts("", ["min", "1se"]),
                GridColumn.Numbers("lambda", [.. chosen.Select(point => path[point].Lambda)]),
                GridColumn.Numbers(LossName(curve), [.. chosen.Select(point => curve.Mean[point])]),
                GridColumn.Numbers("se", [.. chosen.Select(point => curve.StandardError[point])]),
                GridColumn.Counts("nonzero", chosen.Select(point => Nonzero(path[point])))),
            Estimates("Coefficients", ("min", path[chosen[0]]), ("1se", path[chosen[1]])),
        ];
    }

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
                return new GridColumn(column.Heading,
                    [.. Format.Aligned(values, 4).Select((text, row) => fits.IsPenalized && values[row] == 0 ? "." : text)], true);
            }),
        ]);
    }
}
