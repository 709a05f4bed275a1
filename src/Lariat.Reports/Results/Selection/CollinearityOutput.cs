namespace Lariat.Reports;

/// <summary>Shows how far the columns depend on each other.</summary>
internal sealed class CollinearityOutput(Design design, CollinearityReport report)
{
    private const int MostShownIndices = 6;

    private readonly string[] _terms = Naming.OfGroups(design, report.Terms);

    public Outcome ToOutcome() => new() { Json = WriteJson, Document = Describe, Charts = Charts };

    private static double[] Proportions(CollinearityReport report, int index) =>
        [.. Enumerable.Range(0, report.VarianceProportions.Columns).Select(column => report.VarianceProportions[index, column])];

    private static string Sentence(Design design, Dependency dependency)
    {
        string names = Naming.List(design.NamesOf(dependency.Columns).Concat(dependency.HasIntercept ? ["the intercept"] : []));
        return !double.IsInfinity(dependency.ConditionIndex)
            ? $"There is a near dependency among {names} (condition index {Format.Number(dependency.ConditionIndex, 3)})."
            : dependency.Columns is [int only] ? $"{design.ColumnNames[only]} is constant, and is left out of the condition indices."
            : $"There is an exact dependency among {names}; the last is left out of the condition indices.";
    }

    private void WriteJson(JsonOutput json)
    {
        json.Objects("vif", report.Terms.Index(), entry =>
        {
            json.Text("term", _terms[entry.Index]);
            json.Number("vif", report.VarianceInflation[entry.Index]);
            json.Number("df", entry.Item.Count);
            json.Number("seInflation", report.StandardErrorInflation[entry.Index]);
        });
        json.Number("conditionNumber", report.ConditionNumber);
        json.Numbers("conditionIndices", report.ConditionIndices);
        json.Texts("columns", CoefficientOutput.Names(design));
        json.Rows("varianceProportions", report.ConditionIndices.Length, index => Proportions(report, index));
        json.Objects("dependencies", report.Dependencies, dependency =>
        {
            json.Number("conditionIndex", dependency.ConditionIndex);
            IEnumerable<string> names = design.NamesOf(dependency.Columns);
            json.Texts("columns", dependency.HasIntercept ? names.Prepend(CoefficientOutput.Intercept) : names);
            json.Text("text", Sentence(design, dependency));
        });
    }

    private Document Describe()
    {
        double[] indices = report.ConditionIndices.ToArray();
        int[] shown = [.. Enumerable.Range(0, indices.Length).Reverse().Take(MostShownIndices)];
        var document = new Document($"Collinearity: {design.Formula}")
        {
            new Paragraph($"The condition number is {Format.Number(report.ConditionNumber, 3)}."
                + (report.Dependencies.Count == 0 ? $" No condition index reaches {report.Threshold}, so there is no near dependency." : "")),
        };
        foreach (Dependency dependency in report.Dependencies) document.Add(new Paragraph(Sentence(design, dependency)));
        document.Add(new Grid("Variance inflation" + (_terms.Length < design.Columns ? ", generalised for terms of several columns" : ""),
            GridColumn.Texts("", _terms),
            GridColumn.Numbers("VIF", report.VarianceInflation, 3),
            GridColumn.Counts("df", report.Terms.Select(term => term.Count)),
            GridColumn.Numbers("se inflation", report.StandardErrorInflation, 3)));
        document.Add(new Grid($"Variance proportions under the {(shown.Length < indices.Length ? $"{shown.Length} largest " : "")}condition indices",
        [
            GridColumn.Texts("", CoefficientOutput.Names(design)),
            .. shown.Select(index => new GridColumn(Format.Number(indices[index], 3),
                [.. Proportions(report, index).Select(share => double.IsNaN(share) ? "NA" : $"{share:F3}")], true)),
        ]));
        return document;
    }

    private IEnumerable<Chart> Charts() =>
    [
        new("Variance inflation", "term", "VIF")
        {
            Series = [new Bars([.. _terms.Select((_, term) => (double)term)], report.VarianceInflation.ToArray())],
            Categories = _terms,
        },
        new("Condition indices", "singular value", "condition index")
        {
            Series = [new Bars([.. Enumerable.Range(1, report.ConditionIndices.Length).Select(k => (double)k)], report.ConditionIndices.ToArray())],
            Levels = [new("threshold", report.Threshold)],
        },
    ];
}
