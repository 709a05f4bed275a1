namespace Lariat.Reports;

/// <summary>Shows the subset of each size, and the one chosen.</summary>
internal sealed class SubsetOutput(Design design, SubsetPath path)
{
    public static string Word(SubsetMethod method) => method.ToString().ToLowerInvariant();

    public static string Word(SubsetCriterion criterion) => criterion switch
    {
        SubsetCriterion.AdjustedRSquared => "adjusted-r2",
        SubsetCriterion.CrossValidation => "cv",
        _ => criterion.ToString().ToLowerInvariant(),
    };

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = Describe,
        Charts = Charts,
        Model = () => path.Best.ToFormulaModel(design),
        Warnings = [.. Warnings()],
        Shortfall = CurveOutput.Shortfall(path.Curve),
    };

    private static string Name(SubsetCriterion criterion) => criterion switch
    {
        SubsetCriterion.AdjustedRSquared => "adjusted R²",
        SubsetCriterion.CrossValidation => "cross-validation",
        SubsetCriterion.Cp => "Cp",
        _ => criterion.ToString().ToUpperInvariant(),
    };

    private static double[] Slopes(Subset subset, LinearModel model) => Array.ConvertAll(subset.Columns.ToArray(), column => model.Coefficients[column]);

    private double[] Each(Func<Subset, double> value) => [.. path.Subsets.Select(value)];

    private IEnumerable<string> Names(Subset subset) => design.NamesOf(subset.Columns.ToArray());

    private IEnumerable<string> Warnings()
    {
        if (path.DependentColumns.Count > 0)
        {
            string effect = path.Method == SubsetMethod.Backward ? "the search starts without them" : "no subset holds every column";
            yield return $"Some columns are constant or depend on earlier ones, so {effect}: {design.List(path.DependentColumns)}.";
        }

        if (double.IsNaN(path.Best.Cp) && path.Criterion != SubsetCriterion.CrossValidation)
        {
            yield return $"The columns can fit these rows exactly, so {Name(path.Criterion)} favours too large a subset; "
                + "SubsetCriterion.CrossValidation does not.";
        }
    }

    private void WriteJson(JsonOutput json)
    {
        json.Text("method", Word(path.Method));
        json.Text("criterion", Word(path.Criterion));
        json.Objects("models", path.Subsets, subset =>
        {
            LinearModel model = subset.ToModel();
            json.Number("size", subset.Size);
            json.Texts("terms", Names(subset));
            json.Number("rss", subset.ResidualSumOfSquares);
            json.Number("adjustedR2", subset.AdjustedRSquared);
            json.Number("cp", subset.Cp);
            json.Number("aic", subset.Aic);
            json.Number("bic", subset.Bic);
            json.Number("intercept", model.Intercept);
            json.Numbers("coefficients", Slopes(subset, model));
        });
        json.Number("best", path.Best.Size);
        json.Curve(path.Curve, () => json.Number("size1se", path.Subsets[path.Curve!.WithinOneStandardError].Size));
    }

    private Document Describe()
    {
        LinearModel model = path.Best.ToModel();
        int skipped = design.HasIntercept ? 0 : 1;
        return new($"Subsets, {Word(path.Method)} search: {design.Formula}")
        {
            new Grid($"Best by {Name(path.Criterion)}: {path.Best.Size:N0} of {design.Columns:N0} columns",
                GridColumn.Texts("", Names(path.Best).Prepend(CoefficientOutput.Intercept).Skip(skipped)),
                GridColumn.Numbers("estimate", Slopes(path.Best, model).Prepend(model.Intercept).Skip(skipped).ToArray())),
            new Grid("Each size",
            [
                GridColumn.Texts("", path.Subsets.Select(subset => subset == path.Best ? "best" : "")),
                GridColumn.Counts("size", path.Subsets.Select(subset => subset.Size)),
                GridColumn.Numbers("RSS", Each(subset => subset.ResidualSumOfSquares)),
                GridColumn.Numbers("adj. R²", Each(subset => subset.AdjustedRSquared)),
                GridColumn.Numbers("Cp", Each(subset => subset.Cp), 3),
                GridColumn.Numbers("AIC", Each(subset => subset.Aic), 5),
                GridColumn.Numbers("BIC", Each(subset => subset.Bic), 5),
                .. CurveOutput.Columns(path.Curve),
                GridColumn.Texts("change from the size before",
                    path.Subsets.Select((subset, k) => Change(k == 0 ? [] : Names(path.Subsets[k - 1]), Names(subset)))),
            ]),
            path.Curve is null ? null : new Paragraph(
                $"cv is the {path.Curve.Measure.Describe(Family.Gaussian)} over {path.Curve.Splits:N0} test sets, each with a search of its own. "
                + $"Size {path.Subsets[path.Curve.WithinOneStandardError].Size:N0} is the smallest within one standard error of the least."),
        };

        static string Change(IEnumerable<string> before, IEnumerable<string> after) =>
            string.Join(' ', after.Except(before).Select(name => "+" + name).Concat(before.Except(after).Select(name => "-" + name)));
    }

    private IEnumerable<Chart> Charts()
    {
        double[] sizes = Each(subset => subset.Size);
        if (path.Curve is not null) yield return CurveOutput.Chart(path.Curve, Family.Gaussian, "size", sizes);
        Mark[] chosen = [new("chosen", path.Best.Size)];
        foreach (Chart criteria in CriteriaChart.Of("size", sizes, Each(subset => subset.Aic), Each(subset => subset.Bic), chosen)) yield return criteria;
        if (!double.IsNaN(path.Best.Cp))
            yield return new("Mallows' Cp", "size", "Cp") { Series = [new Line(sizes, Each(subset => subset.Cp))], Marks = chosen };
        yield return new("Adjusted R²", "size", "adjusted R²") { Series = [new Line(sizes, Each(subset => subset.AdjustedRSquared))], Marks = chosen };
    }
}
