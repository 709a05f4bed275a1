using System.Text.Json;

namespace Lariat.Data.Tests;

public class LinearFitsTests
{
    private static readonly JsonElement R = Reference.Load("least-squares");
    private static readonly Table Diabetes = WithTrials(Table.Read(Reference.Diabetes));

    internal static Table NewRows { get; } = new(
        TableColumn.OfNumbers("age", new double[] { 10, 50, 90 }), TableColumn.OfNumbers("sex", new double[] { 1, 2, 1 }),
            TableColumn.OfNumbers("bmi", new double[] { 15, 26, 50 }),
        TableColumn.OfNumbers("bp", new double[] { 70, 95, 140 }), TableColumn.OfNumbers("ltg", new[] { 3, 4.6, 6.5 }),
            TableColumn.OfNumbers("tch", new double[] { 2, 4, 9 }));

    [Theory]
    [InlineData("ordinary", "progression ~ bmi * factor(sex) + ns(age, df = 3)", Family.Gaussian, null, 1e-10)]
    [InlineData("weighted", "progression ~ bmi + bp - 1", Family.Gaussian, "glu", 1e-10)]
    [InlineData("logistic", "I(progression > 200) ~ poly(bmi, 2) + ltg", Family.Binomial, null, 1e-7)]
    [InlineData("proportion", "I(age / glu / 2) ~ bmi + ltg", Family.Binomial, "trials", 1e-7)]
    [InlineData("poisson", "progression ~ bmi + factor(sex) + offset(log(bp))", Family.Poisson, "sex", 1e-7)]
    public void InferenceMatchesR(string name, string formula, Family family, string? weights, double tolerance)
    {
        JsonElement r = R.At(name);
        ModelData data = Formula.Parse(formula).Bind(Diabetes, new() { Family = family, Weights = weights });
        LinearFit fit = data.FitGlm();
        Near.Each(r.Numbers("table"), [.. fit.Table.SelectMany(row => new[] { row.Estimate, row.StandardError, row.Statistic, row.PValue })], 100 * tolerance);
        Near.Equal(r.Matrix("covariance"), fit.Model.Covariance(), tolerance);
        Near.Each([r.Number("deviance"), r.Number("aic"), r.Number("bic")], [fit.Deviance, fit.Aic, fit.Bic], 1e-11);
        Near.Each(r.Numbers("tests"), [.. data.TestTerms().SelectMany(entry => new[] { entry.Test.Statistic, entry.Test.PValue })], 1e-8);

        LinearDiagnostics rows = data.Diagnose(fit);
        Near.Each(r.Numbers("leverage"), rows.Leverage[..6], tolerance);
        Near.Each(r.Numbers("standardized"), rows.StandardizedResiduals[..6], tolerance);
        Near.Each(r.Numbers("studentized"), rows.StudentizedResiduals[..6], tolerance);
        Near.Each(r.Numbers("cooks"), rows.CooksDistance[..6], tolerance);

        FormulaModel model = new(fit.Model, data.Design), loaded = Reloaded(model);
        PredictOptions links = new() { Type = PredictionType.Link, StandardErrors = true };
        Near.Each([.. r.Numbers("link"), .. r.Numbers("se")], Predict(loaded, links), tolerance);
        Assert.Equal(Predict(model, links), Predict(loaded, links));
        if (family != Family.Gaussian)
        {
            Near.Equal(r.Number("nullDeviance"), fit.NullDeviance, 1e-11);
            double[] band = [.. new[] { 0, -1.959963984540054, 1.959963984540054 }.SelectMany(z =>
                r.Numbers("link").Zip(r.Numbers("se"), (link, se) => Likelihoods.Of(family).Mean(link + (z * se))))];
            Near.Each(band, Predict(loaded, new() { Interval = PredictionInterval.Confidence }), tolerance);
            Assert.Contains("Gaussian", Assert.Throws<InputException>(() => Predict(loaded, new() { Interval = PredictionInterval.Prediction })).Message);
            return;
        }

        Near.Each(r.Numbers("statistics"), [fit.Sigma, fit.RSquared, fit.AdjustedRSquared, fit.Overall.Statistic], tolerance);
        Near.Each(r.Numbers("intervals"), [.. fit.Table.SelectMany(row => new[] { row.Interval(0.9).Lower, row.Interval(0.9).Upper })], tolerance);
        Near.Each(r.Matrix("confidence").Data, Predict(loaded, new() { Interval = PredictionInterval.Confidence, Level = 0.9 }), tolerance);
        Near.Each(r.Matrix("prediction").Data, Predict(loaded, new() { Interval = PredictionInterval.Prediction, Level = 0.9 }), tolerance);
    }

    [Theory]
    [InlineData("progression ~ poly(bmi, 3) + bp", Family.Gaussian)]
    [InlineData("progression ~ poly(bmi, 2):bp", Family.Gaussian)]
    [InlineData("progression ~ ns(bmi, 4) + cut(age, 5) + bs(bp, knots = 132)", Family.Gaussian)]
    [InlineData("progression ~ bmi + offset(log(bp))", Family.Poisson)]
    [InlineData("I(progression > 200) ~ bs(bmi, 4)", Family.Binomial)]
    public void ShortCutsGiveWhatRefittingEachFoldGives(string formula, Family family)
    {
        ModelData data = Formula.Parse(formula).Bind(Diabetes, new() { Family = family, Weights = "glu" });
        ValidationCurve expected = data.CrossValidate(Folds.Random(5), training => [training.FitGlm().Model]);
        Near.Equal(expected.Mean, data.CrossValidateGlm(Folds.Random(5)).Mean, 1e-10);
        if (family == Family.Gaussian) Near.Equal(expected.Mean, data.CrossValidateLeastSquares(Folds.Random(5)).Mean, 1e-10);
    }

    [Fact]
    public void AComparisonMatchesAnova()
    {
        ModelComparison comparison = Compare(Diabetes, "progression ~ bmi", "progression ~ poly(bmi, 3) + ltg", "progression ~ poly(bmi, 2) + ltg");
        Near.Each(R.Numbers("nested"), [.. comparison.Models.SelectMany(model =>
            new[] { model.ResidualDegreesOfFreedom, model.Deviance, model.Test?.Statistic ?? double.NaN, model.Test?.PValue ?? double.NaN })], 1e-10);
        Assert.All(comparison.Models, model => Assert.True(model.IsNested));
        Assert.False(Compare(Diabetes, "progression ~ bmi", "progression ~ ltg + bp").Models[1].IsNested);
        Assert.Contains("same response", Assert.Throws<InputException>(() => Compare(Diabetes, "progression ~ bmi", "log(progression) ~ bmi")).Message);
    }

    [Fact]
    public void AComparisonUsesTheRowsThatEveryFormulaHas()
    {
        var table = new Table([.. Diabetes.Columns, TableColumn.OfNumbers("gappy", Enumerable.Range(0, 442).Select(i => i < 10 ? double.NaN : i).ToArray())]);
        Assert.Equal([430, 429], Compare(table, "progression ~ bmi", "progression ~ bmi + gappy").Models.Select(model => model.ResidualDegreesOfFreedom));
    }

    [Fact]
    public void IllConditionedMomentsNameTheColumn()
    {
        static LinearFit Fit(string term)
        {
            ModelData data = Formula.Parse($"progression ~ bmi + bp + {term} + ltg").Bind(Diabetes);
            var moments = new FoldMoments(4);
            moments.Add(data.X, data.Y);
            return new ModelMoments(data.Design, moments).FitLeastSquares();
        }

        Assert.Contains("'I(bmi + bp + age", Assert.Throws<InputException>(() => Fit("I(bmi + bp + age / 100000)")).Message);
        Assert.Equal([2], Fit("I(bmi + bp)").DependentColumns);
    }

    internal static FormulaModel Reloaded(FormulaModel model)
    {
        var stream = new MemoryStream();
        model.Save(stream);
        return FormulaModel.Load(new MemoryStream(stream.ToArray()));
    }

    private static ModelComparison Compare(Table table, params string[] formulas) =>
        ModelComparison.Of(ModelComparison.Bind(Array.ConvertAll(formulas, Formula.Parse), table));

    private static double[] Predict(FormulaModel model, PredictOptions options) =>
        [.. model.Predict(NewRows, options).All.SelectMany(part => part.Columns[0].Numbers.ToArray())];

    private static Table WithTrials(Table table) =>
        new([.. table.Columns, TableColumn.OfNumbers("trials", Array.ConvertAll(table["glu"].Numbers.ToArray(), value => 2 * value))]);
}
