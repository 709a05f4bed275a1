namespace Lariat.Reports;

/// <summary>Shows the selected terms, the final model, and the moves that led to it.</summary>
internal sealed class StepOutput(Design design, StepwisePath path, LinearOutput final)
{
    private readonly StepModel[] _models = [path.Start, .. path.Steps.Select(step => step.Model)];

    private readonly string[] _terms = Naming.OfGroups(design, path.Terms);

    private IEnumerable<string> Selected => path.Selected.Select(term => _terms[term]);

    private string TestName => path.Fit.Model.TestName();

    public static StepOutput Of(StepwiseFit fit, ValidationCurve? validation, double level = ReportOptions.UsualLevel) =>
        new(fit.Searched, fit.Path, new(fit.Data.Design, fit.Path.Fit) { Data = fit.Data, Validation = validation, Level = level });

    /// <summary>For a design that has a term for each column.</summary>
    public static StepOutput Of(StepwisePath path, Design design) =>
        new(design, path, new(design.Select(path.Columns.Select(column => design.Terms[column])), path.Fit));

    public static string Word(StepDirection direction) => direction.ToString().ToLowerInvariant();

    public static string Word(StepCriterion criterion) => criterion == StepCriterion.PValue ? "p" : criterion.ToString().ToLowerInvariant();

    public Outcome ToOutcome() => final.ToOutcome() with
    {
        Json = WriteJson,
        Document = Describe,
        Charts = Charts,
        Shortfall = final.Shortfall ?? (path.Converged ? null : "The fit to some candidate model did not converge, so the search may have passed it over."),
    };

    private static void WriteModel(JsonOutput json, StepModel model)
    {
        json.Number("deviance", model.Deviance);
        json.Number("dfResidual", model.ResidualDegreesOfFreedom);
        json.Number("aic", model.Aic);
        json.Number("bic", model.Bic);
    }

    private static void WriteTest(JsonOutput json, NestedTest test)
    {
        json.Number("df", test.DegreesOfFreedom);
        json.Number("statistic", test.Statistic);
        json.Number("p", test.PValue);
    }

    private void WriteJson(JsonOutput json)
    {
        json.Text("direction", Word(path.Direction));
        json.Text("criterion", Word(path.Criterion));
        json.Texts("selected", Selected);
        json.Object("start", () => WriteModel(json, path.Start));
        json.Objects("steps", path.Steps, step =>
        {
            json.Text("action", step.Entered ? "add" : "drop");
            json.Text("term", _terms[step.Term]);
            WriteTest(json, step.Test);
            WriteModel(json, step.Model);
        });
        if (path.JointTest is { } joint) json.Object("jointTest", () => WriteTest(json, joint));
        final.WriteJson(json);
    }

    private Document Describe()
    {
        string rule = path.Criterion == StepCriterion.PValue ? "p-values" : Word(path.Criterion).ToUpperInvariant();
        var document = new Document(
            $"Stepwise selection by {rule}, {(path.Direction == StepDirection.Both ? "in both directions" : Word(path.Direction))}: {design.Formula}")
        {
            new Paragraph(path.Selected.Count == 0 ? "No term is selected."
                : $"Selected {path.Selected.Count:N0} of {_terms.Length:N0} terms: {Naming.List(Selected)}."),
        };
        foreach (Block? block in final.Blocks()) document.Add(block);
        document.Add(new Grid("Steps",
            GridColumn.Texts("", path.Steps.Select(step => $"{(step.Entered ? '+' : '-')} {_terms[step.Term]}").Prepend("start")),
            BelowStart(GridColumn.Counts("df", path.Steps.Select(step => (int)step.Test.DegreesOfFreedom))),
            GridColumn.Numbers(path.Fit.Model.IsLeastSquares() ? "RSS" : "deviance", Each(model => model.Deviance), 5),
            GridColumn.Numbers("AIC", Each(model => model.Aic), 6),
            GridColumn.Numbers("BIC", Each(model => model.Bic), 6),
            BelowStart(GridColumn.Numbers(TestName, [.. path.Steps.Select(step => step.Test.Statistic)], 3)),
            BelowStart(GridColumn.PValues("p", path.Steps.Select(step => step.Test.PValue)))));
        if (path.JointTest is { DegreesOfFreedom: > 0 } joint)
        {
            document.Add(new Paragraph(
                $"The removed terms together, against the general model: {TestName} {Format.Number(joint.Statistic)} on "
                + $"{joint.DegreesOfFreedom:N0}{(TestName == "F" ? $" and {path.Start.ResidualDegreesOfFreedom:N0}" : "")} degrees of freedom, "
                + $"p {Format.PValue(joint.PValue)}."));
        }

        document.Add(new Paragraph("The final model's tests take no account of the search, and so flatter it."));
        return document;

        static GridColumn BelowStart(GridColumn column) => column with { Cells = ["", .. column.Cells] };
    }

    private double[] Each(Func<StepModel, double> value) => [.. _models.Select(value)];

    private IEnumerable<Chart> Charts()
    {
        double[] steps = [.. _models.Select((_, step) => (double)step)];
        return final.Charts().Prepend(new("AIC and BIC at each step", "step", "criterion")
        {
            Series = [new Line(steps, Each(model => model.Aic)) { Label = "AIC" }, new Line(steps, Each(model => model.Bic)) { Label = "BIC" }],
        });
    }
}
