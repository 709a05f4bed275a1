using Lariat;
using Lariat.Data;

namespace Examples;

/// <summary>Shown in docs/cox.md.</summary>
internal static class TimeToEvent
{
    public static void Run()
    {
        Table table = Table.Read("samples/churn.csv");
        ModelData data = Formula.Parse("Surv(months, churned) ~ price + usage").Bind(table);
        CoxFit fit = data.FitCox();
        Console.WriteLine($"{fit.Model.PredictSurvival([20, 5], time: 12):F3} stay a year");

        // On your own memory, with a penalty.
        var times = new SurvivalTimes(table["months"].Numbers, table["churned"].Numbers);
        CoxModel model = ElasticNet.CrossValidate(data.X, times, Folds.Random()).Chosen<CoxModel>(ChoiceRule.Best);
        Console.WriteLine($"{model.PredictSurvival([20, 5], time: 12):F2} under the lasso");
    }
}
