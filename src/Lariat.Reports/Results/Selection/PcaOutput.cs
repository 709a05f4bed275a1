namespace Lariat.Reports;

/// <summary>Shows principal components. Columns that were dropped for their KMO are named, and otherwise left out.</summary>
internal sealed class PcaOutput(Subject subject, PrincipalComponents pca)
{
    private const int ShownComponents = 6;
    private const int MostBars = 30;

    // A saved model does not keep this.
    private readonly SamplingAdequacy? _adequacy = pca.Adequacy;
    private readonly int[] _kept = [.. Enumerable.Range(0, pca.Columns).Except(pca.Adequacy?.Dropped.Select(dropped => dropped.Column) ?? [])];

    public bool IsScaled { get; init; } = pca.Scales.ContainsAnyExcept(1.0);

    private Design Design => subject.Design;

    private IEnumerable<string> Names => Design.NamesOf(_kept);

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = Describe,
        Charts = Charts,
        Model = () => new(pca, Design),
        Warnings = _adequacy is not { DependentColumns.Count: > 0 } ? []
            : ["KMO and Bartlett's test are undefined, because some columns are constant or depend on earlier ones: "
                + $"{Design.List(_adequacy.DependentColumns)}."],
    };

    private double[] Kept(ReadOnlySpan<double> byColumn)
    {
        double[] all = byColumn.ToArray();
        return Array.ConvertAll(_kept, column => all[column]);
    }

    private double[] Loadings(int component) => Kept(pca.Loadings.Column(component));

    private void WriteJson(JsonOutput json)
    {
        json.Texts("terms", Names);
        json.Numbers("centre", Kept(pca.Centres));
        json.Numbers("scale", Kept(pca.Scales));
        json.Numbers("sd", pca.StandardDeviations);
        json.Numbers("proportion", pca.Proportions);
        json.Numbers("cumulativeProportion", pca.CumulativeProportions);
        json.Rows("loadings", pca.Components, component => Loadings(component));
        if (_adequacy is null) return;
        json.Object("kmo", () =>
        {
            json.Number("overall", _adequacy.Kmo);
            json.Numbers("terms", Kept(_adequacy.ColumnKmo));
        });
        json.Object("bartlett", () =>
        {
            json.Number("statistic", _adequacy.BartlettStatistic);
            json.Number("df", _adequacy.BartlettDegreesOfFreedom);
            json.Number("p", _adequacy.BartlettPValue);
        });
        json.Objects("dropped", _adequacy.Dropped, dropped =>
        {
            json.Text("term", Design.ColumnNames[dropped.Column]);
            json.Number("kmo", dropped.Kmo);
        });
    }

    private Document Describe()
    {
        int shown = Math.Min(pca.Components, ShownComponents);
        GridColumn[] kmo = _adequacy is not { IsSingular: false } ? [] : [Fractions("KMO", Kept(_adequacy.ColumnKmo))];
        return new($"Principal components of the {(IsScaled ? "correlations" : "covariances")}: {Design.Formula}")
        {
            new Grid(null,
                GridColumn.Texts("", Enumerable.Range(1, pca.Components).Select(k => $"PC{k}")),
                GridColumn.Numbers("sd", pca.StandardDeviations),
                GridColumn.Numbers("proportion", pca.Proportions, 3),
                GridColumn.Numbers("cumulative", pca.CumulativeProportions)),
            new Grid(shown < pca.Components ? $"Loadings of the first {shown} components" : "Loadings",
                [GridColumn.Texts("", Names), .. Enumerable.Range(0, shown).Select(k => Fractions($"PC{k + 1}", Loadings(k))), .. kmo]),
            _adequacy is not { Dropped.Count: > 0 } ? null : new Paragraph("Dropped for their KMO, in this order: "
                + $"{Naming.List(_adequacy.Dropped.Select(dropped => $"{Design.ColumnNames[dropped.Column]} ({dropped.Kmo:F3})"))}."),
            _adequacy is null ? null : new Paragraph(_adequacy.IsSingular ? "KMO and Bartlett's test are undefined, because the correlation matrix is singular."
                : $"Overall KMO {Format.Number(_adequacy.Kmo, 3)}. Bartlett's test of sphericity: chi-squared {Format.Number(_adequacy.BartlettStatistic)} "
                    + $"on {_adequacy.BartlettDegreesOfFreedom:N0} degrees of freedom, {Format.PClause(_adequacy.BartlettPValue)}."),
        };

        static GridColumn Fractions(string heading, double[] values) =>
            new(heading, [.. values.Select(value => double.IsNaN(value) ? "NA" : $"{value:0.000;-0.000;0.000}")], true);
    }

    private IEnumerable<Chart> Charts()
    {
        double[] components = [.. Enumerable.Range(1, pca.Components).Select(k => (double)k)];
        yield return new("Scree plot", "component", "proportion of variance")
        {
            Series = [new Bars(components, pca.Proportions.ToArray()) { Label = "each" },
                new Line(components, pca.CumulativeProportions.ToArray()) { Label = "cumulative" }],
        };
        for (int k = 0; k < Math.Min(pca.Components, 2); k++)
        {
            int component = k;
            int[] largest = [.. _kept.OrderByDescending(column => Math.Abs(pca.Loadings[column, component])).Take(MostBars).Order()];
            yield return new($"{(largest.Length < _kept.Length ? $"The {MostBars} largest loadings" : "Loadings")} of PC{k + 1}", "column", "loading")
            {
                Series = [new Bars([.. largest.Select((_, bar) => (double)bar)], [.. largest.Select(column => pca.Loadings[column, component])])],
                Categories = [.. largest.Select(column => Design.ColumnNames[column])],
            };
        }

        if (pca.Components < 2 || subject.Data is not { } data) yield break;
        var scores = new Matrix(data.Rows, 2);
        pca.Score(data.X, scores);
        yield return new("Scores", "PC1", "PC2") { Series = [new Points(scores.Column(0).ToArray(), scores.Column(1).ToArray())] };
    }
}
