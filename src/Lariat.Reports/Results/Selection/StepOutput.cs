namespace Lariat.Reports;

/// <summary>Shows the selected terms, the final model, and the moves that led to it.</summary>
internal sealed class StepOutput(Design design, StepwisePath path, LinearOutput final)
{
    private readonly StepModel[] _models = [path.Start, .. path.Steps.Select(step => step.Model)];

    private readonly string[] _terms = Naming.OfGroups(design, path.Terms);

    private IEnumerable<string> Selected => path.Selected.Select(term => _terms[term]);

    private string TestName => path.Fit.Model.TestName();

    public static StepOutput Of(StepwiseFit fit, ValidationCurve? validation, double level = CoefficientOutput.UsualLevel) =>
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
            json.Test(step.Test);
            WriteModel(json, step.Model);
        });
        if (path.JointTest is { } joint) json.Object("jointTest", () => json.Test(joint));
        final.WriteJson(json);
    }

    private Document Describe()
    {
        // A family without a likelihood has its deviance over a dispersion in that place.
        string quasi = double.IsNaN(path.Fit.Aic) ? "quasi-" : "";
        string rule = path.Criterion == StepCriterion.PValue ? "p-values" : quasi + Word(path.Criterion).ToUpperInvariant();
        var document = new Document(
            $"Stepwise selection by {rule}, {(path.Direction == StepDirection.Both ? "in both directions" : Word(path.Direction))}: {design.Formula}")
        {
            new Paragraph(path.Selected.Count == 0 ? "No term is selected."
                : $"Selected {path.Selected.Count:N0} of {_terms.Length:N0} terms: {Naming.List(Selected)}."),
            final.Blocks(),
        };
        document.Add(new Grid("Steps",
            GridColumn.Texts("", path.Steps.Select(step => $"{(step.Entered ? '+' : '-')} {_terms[step.Term]}").Prepend("start")),
            GridColumn.Counts("df", path.Steps.Select(step => (int)step.Test.DegreesOfFreedom)).FromSecondRow(),
            GridColumn.Numbers(path.Fit.Model.IsLeastSquares() ? "RSS" : "deviance", Each(model => model.Deviance), 5),
            GridColumn.Numbers($"{quasi}AIC", Each(model => model.Aic), 6),
            GridColumn.Numbers($"{quasi}BIC", Each(model => model.Bic), 6),
            CoefficientOutput.Statistics(TestName, path.Steps.Select(step => step.Test.Statistic)).FromSecondRow(),
            GridColumn.PValues("p", path.Steps.Select(step => step.Test.PValue)).FromSecondRow()));
        if (path.JointTest is { DegreesOfFreedom: > 0 } joint)
        {
            document.Add(new Paragraph(
                $"The removed terms together, against the general model: {TestName} {Format.Number(joint.Statistic)} on "
                + $"{joint.DegreesOfFreedom:N0}{(TestName == "F" ? $" and {path.Start.ResidualDegreesOfFreedom:N0}" : "")} degrees of freedom, "
                + $"{Format.PClause(joint.PValue)}."));
        }

        document.Add(new Paragraph("The final model's tests take no account of the search, and so flatter it."));
        return document;
    }

    private double[] Each(Func<StepModel, double> value) => [.. _models.Select(value)];

    private IEnumerable<Chart> Charts()
    {
        double[] steps = [.. _models.Select((_, step) => (double)step)];
        return CriteriaChart.Of("step", steps, Each(model => model.Aic), Each(model => model.Bic)).Concat(final.Charts());
    }
}
