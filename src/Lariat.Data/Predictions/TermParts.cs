namespace Lariat.Data;

/// <summary>Splits each row's link among the terms.</summary>
internal static class TermParts
{
    public static IEnumerable<Prediction> Of(Model model, PredictionRows rows)
    {
        Design design = rows.Design;
        Require.That(model is LinearModel or AdditiveModel, $"Only a linear or an additive model of one response has a part for each term.");
        Require.That(design.Terms.Count > 0, $"The model has no terms.");
        Limits.CheckEntries(rows.Count, design.Terms.Count, "The table of terms");
        double[][] parts = [.. design.Terms.Select((term, index) => model is AdditiveModel additive
            ? OfSmooth(additive, index, rows) : OfLinear((LinearModel)model, term, rows))];

        double[] constant = new double[rows.Count];
        ((RegressionModel)model).PredictLinks(rows.Matrix, constant);
        foreach (double[] part in parts) Vectors.AddScaled(-1, part, constant);
        return [new("fit", [.. design.Terms.Zip(parts, (term, part) => rows.Column(term.Label, part))]), rows.Single("constant", constant)];
    }

    private static double[] OfLinear(LinearModel model, Term term, PredictionRows rows)
    {
        double[] means = !rows.Design.HasIntercept ? [] : rows.Design.Means ?? throw new InputException(
            "The parts are centred at the means of the columns, which a model of a sparse file, of spans or from release 0.1.0 does not keep.");
        double[] part = new double[rows.Count];
        int[] columns = [.. Enumerable.Range(term.FirstColumn, term.Columns)];
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        Passes.Combine(rows.Matrix, new(columns, means), model.Coefficients.Slice(term.FirstColumn, term.Columns), part, RegressionModel.Scratch);
        return part;
    }

    private static double[] OfSmooth(AdditiveModel model, int index, PredictionRows rows)
    {
        Term term = rows.Design.Terms[index];
        double[] part = new double[rows.Count];
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        var reader = new DenseRows(rows.Matrix, RegressionModel.Scratch);
        for (int i = 0; i < part.Length; i++) part[i] = model.PartialEffect(index, reader[i].Slice(term.FirstColumn, term.Columns)).Effect;
        return part;
    }
}
