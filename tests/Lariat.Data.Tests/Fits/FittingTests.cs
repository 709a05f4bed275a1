namespace Lariat.Data.Tests;

public class FittingTests
{
    private static readonly Table Diabetes = Table.Read(Reference.Diabetes);

    [Fact]
    public void OptionsCannotContradictTheFamilyOfTheData()
    {
        ModelData data = Formula.Parse("I(progression > 150) ~ bmi").Bind(Diabetes);
        Csv.Refused("give the family in DataOptions", () => data.FitGlm(new() { Family = Family.Binomial }));
        Csv.Refused("give the family in DataOptions", () => data.FitPath(new ElasticNetOptions { Family = Family.Binomial }));
        Assert.Throws<ArgumentException>(() => data.FitPath(new ElasticNetSolver(new() { Family = Family.Binomial })));
    }

    [Theory]
    [InlineData("progression ~ s(bmi) + bp", "only an additive model")]
    [InlineData("progression ~ bmi | bp", "only for the varying coefficients")]
    public void LinearFitsRefuseTermsThatTheyWouldMisread(string formula, string naming)
    {
        ModelData data = Formula.Parse(formula).Bind(Diabetes);
        Action[] fits =
        [
            () => data.FitLeastSquares(), () => data.FitGlm(), () => data.FitPath(), () => data.FitRidge(), () => data.FitComponents(), () => data.FitSubsets(),
            () => data.FitStepwise(), () => data.DiagnoseCollinearity(), () => data.FitRobust(), () => data.FitQuantiles(),
        ];
        Assert.All(fits, fit => Csv.Refused(naming, fit));
    }

    [Fact]
    public void ARefusalInsideAFoldNamesTheFold()
    {
        ModelData data = Csv.Bind("y,x\n" + string.Concat(Enumerable.Range(0, 9).Select(i => $"{i * i % 7},{i}\n")), "y ~ x + I(x^2)");
        Assert.StartsWith("In fold 1: There are too few rows", Assert.Throws<ArgumentException>(() => data.CrossValidateRobust(Folds.WalkForward(2))).Message);
    }

    [Fact]
    public void AFoldThatLacksALevelIsFittedWithoutIt()
    {
        ModelData data = Csv.Bind(
            "y,x,f\n" + string.Concat(Enumerable.Range(0, 30).Select(i => $"{i * i % 7},{i},{(i == 29 ? "rare" : "common")}\n")), "y ~ x + f");
        ModelData without = data.With(data.Design.Select(data.Design.Terms.Take(1)));
        Folds folds = Folds.WalkForward(2);
        Near.Each(without.CrossValidateRobust(folds).Mean, data.CrossValidateRobust(folds).Mean, 1e-7);
        Near.Each(without.CrossValidateQuantiles(folds).Curves[0].Mean, data.CrossValidateQuantiles(folds).Curves[0].Mean, 1e-9);
        Near.Each(without.CrossValidateLeastSquares(folds).Mean, data.CrossValidateLeastSquares(folds).Mean, 1e-9);
    }

    [Fact]
    public void MomentsOfNearlyDependentColumnsGiveTheRidgeOfTheRows()
    {
        var random = new Random(1);
        double[] a = random.Normals(200);
        var table = new Table(
            TableColumn.OfNumbers("y", Array.ConvertAll(a, value => value + random.Normal())),
            TableColumn.OfNumbers("a", a),
            TableColumn.OfNumbers("b", Array.ConvertAll(a, value => value + (1e-7 * random.Normal()))));
        var moments = new TableMoments(Formula.Parse("y ~ ."));
        moments.Add(table);
        var options = new RidgeOptions { Lambdas = [1] };
        RidgePath expected = Formula.Parse("y ~ .").Bind(table).FitRidge(options), actual = moments.Resolve().FitRidge(options);
        Near.Equal(expected.At(0).Coefficients, actual.At(0).Coefficients, 1e-5);
        Near.Equal(expected.Points[0].Gcv, actual.Points[0].Gcv, 1e-8);
    }
}
