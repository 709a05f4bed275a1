namespace Lariat.Data;

/// <summary>Predicts each row from the training sets that leave it out.</summary>
internal static class HeldOutPredictions
{
    /// <summary>The fit gives one model for each name.</summary>
    public static Predictions Of(ModelData data, Folds folds, string[] names, Func<ModelData, Model[]> fit)
    {
        (FoldPlan plan, Workspace workspace) = (new(), new());
        using Workspace.Loan loan = workspace.Lend();
        plan.Arrange(folds, data.CodedResponse[..data.Rows], Likelihoods.Of(data.Family), workspace);
        var sums = new (string Name, double[] Values)[names.Length][];
        for (int split = 0; split < plan.Splits; split++)
        {
            using Workspace.Frame frame = workspace.Enter();
            ModelData training = data.Training(plan.TrainingRows(split, workspace));
            Evaluator test = data.Source.Subset(plan.TestRows(split));
            var rows = new PredictionRows(training.Design, test);
            foreach ((int m, Model model) in fit(training).Index())
            {
                Prediction own = Predictor.Predict(model, rows, new()).First();
                sums[m] ??= [.. own.Columns.Select(column => (own.IsSingle ? names[m] : column.Name, Enumerable.Repeat(double.NaN, column.Rows).ToArray()))];
                for (int k = 0; k < own.Columns.Count; k++)
                {
                    foreach (int row in Enumerable.Range(0, test.Rows).Select(test.TableRow))
                    {
                        ref double sum = ref sums[m][k].Values[row];
                        sum = (split < plan.Groups ? 0 : sum) + (own.Columns[k].Numbers.Span[row] / plan.Repeats);
                    }
                }
            }
        }

        return new([.. names.Select((name, m) => new Prediction(name, [.. sums[m].Select(column => TableColumn.OfNumbers(column.Name, column.Values))]))]);
    }
}
