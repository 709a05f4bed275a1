using System.Text.Json;

namespace Lariat.Data.Tests;

public class RobustFitsTests
{
    private static readonly Table Diabetes = Table.Read(Reference.Diabetes);
    private static readonly ModelData Data = Formula.Parse("progression ~ factor(sex) + ns(bmi, 3) + offset(bp)").Bind(Diabetes, new() { Weights = "age" });

    [Fact]
    public void LoadedModelsPredictTheSameBits()
    {
        PredictOptions interval = new() { StandardErrors = true, Interval = PredictionInterval.Confidence };
        QuantileOptions quantiles = new() { Taus = [0.25, 0.75] };
        (Model Model, PredictOptions Options, int Columns)[] cases =
        [
            (Data.FitRobust().Model, interval, 4),
            (Data.FitRobust(new() { Method = RobustMethod.LeastTrimmedSquares, Starts = 20 }).Model, new(), 1),
            (Data.FitRobust(new() { Method = RobustMethod.MM, Starts = 20 }).Model, interval, 4),
            (Data.FitQuantiles(quantiles), interval, 8),
            (Data.CrossValidateQuantiles(Folds.Random(3), quantiles with { Penalty = new() { LambdaCount = 5 } }),
                new() { LambdaRule = LambdaRule.Minimum }, 2),
        ];
        foreach ((Model model, PredictOptions options, int columns) in cases)
        {
            var stream = new MemoryStream();
            var saved = new FormulaModel(model, Data.Design);
            saved.Save(stream);
            Assert.Equal(columns * Diabetes.Rows, Values(saved, options).Length);
            Assert.Equal(Values(saved, options), Values(FormulaModel.Load(new MemoryStream(stream.ToArray())), options));
        }
    }

    [Fact]
    public void APathPredictsBetweenItsLambdasButNotBeyond()
    {
        var model = new FormulaModel(Data.FitQuantiles(new() { Penalty = new() { Lambdas = [0.01, 0.05] } }), Data.Design);
        double[] At(double? lambda) => Values(model, new() { Lambda = lambda });
        Near.Equal([.. At(0.01).Zip(At(0.05), (low, high) => (0.75 * low) + (0.25 * high))], At(0.02), 1e-13);
        Assert.Contains("runs from 0.05 down to 0.01", Assert.Throws<ArgumentException>(() => At(0.001)).Message);
        Csv.Refused("choose one with PredictOptions.Lambda", () => At(null));
    }

    [Fact]
    public void CrossValidationAgreesWithTheLibrary()
    {
        ModelData data = Formula.Parse("progression ~ 0 + bmi + bp").Bind(Diabetes, new() { Weights = "age" });
        Near.Each(
            QuantileRegression.CrossValidate(data.X, data.Y, Folds.WalkForward(3), new() { Intercept = false }, data.Weights).Curves[0].Mean,
            data.CrossValidateQuantiles(Folds.WalkForward(3)).Curves[0].Mean, 1e-12);
    }

    [Fact]
    public void FoldsScoreAlikeWhetherOrNotTheDesignIsLearntAgain()
    {
        // The two formulas span the same columns, but poly learns from the rows.
        ModelData plain = Formula.Parse("progression ~ bmi + I(bmi^2) + offset(bp)").Bind(Diabetes, new() { Weights = "age" });
        ModelData learnt = Formula.Parse("progression ~ poly(bmi, 2) + offset(bp)").Bind(Diabetes, new() { Weights = "age" });
        var folds = Folds.Random(3);
        Near.Each(learnt.CrossValidateRobust(folds).Mean, plain.CrossValidateRobust(folds).Mean, 1e-8);
        Near.Each(learnt.CrossValidateQuantiles(folds).Curves[0].Mean, plain.CrossValidateQuantiles(folds).Curves[0].Mean, 1e-8);
    }

    [Fact]
    public void MmWithRareLevelsAgreesWithLmrob()
    {
        JsonElement expected = Reference.Load("robust-mm").At("factor");
        ModelData data = Formula.Parse("progression ~ bmi + cut(tch, c(1, 3.5, 4.5, 6.5, 7.5, 8.5, 10))").Bind(Diabetes);
        RobustFit fit = data.FitRobust(new() { Method = RobustMethod.MM });
        Near.Equal(expected.Number("scale"), fit.Scale, 1e-8);
        Near.Each(expected.Numbers("estimate"), [.. fit.Table.Select(row => row.Estimate)], 1e-7);
        Near.Each(expected.Numbers("se"), [.. fit.Table.Select(row => row.StandardError)], 1e-7);
    }

    [Fact]
    public void ADependentColumnIsLeftOut()
    {
        ModelData data = Formula.Parse("progression ~ bmi + bp + I(bmi - bp / 3)").Bind(Diabetes), without = Formula.Parse("progression ~ bmi + bp").Bind(Diabetes);
        Assert.Equal([2], data.FitRobust().DependentColumns);
        Near.Each([.. without.FitRobust().Model.Coefficients, 0], data.FitRobust().Model.Coefficients, 1e-7);
        Near.Each([.. without.FitQuantiles().Path(0)[0].Coefficients, 0], data.FitQuantiles().Path(0)[0].Coefficients, 1e-9);
    }

    private static double[] Values(FormulaModel model, PredictOptions options) =>
        [.. model.Predict(Diabetes, options).All.SelectMany(prediction => prediction.Columns).SelectMany(column => column.Numbers.ToArray())];
}
