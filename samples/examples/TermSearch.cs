using Lariat;
using Lariat.Data;

namespace Examples;

/// <summary>Shown in docs/selection.md.</summary>
internal static class TermSearch
{
    public static void Run()
    {
        ModelData data = Formula.Parse("progression ~ .").Bind(Table.Read("samples/diabetes.csv"));
        SubsetPath subsets = data.CrossValidateSubsets(Folds.Random(10));
        LinearModel best = subsets.Best.ToModel();
        StepwiseFit step = data.FitStepwise(new() { Criterion = StepCriterion.Bic });
        CollinearityReport report = data.DiagnoseCollinearity();
        Console.WriteLine($"{subsets.Best.Size} columns, {step.Path.Selected.Count} terms, condition number {report.ConditionNumber:F0}");
    }
}
