using System.Text.Json;

namespace Lariat.Data.Tests;

public class BasisFunctionTests
{
    private static readonly JsonElement R = Reference.Load("least-squares");
    private static readonly Table Diabetes = Table.Read(Reference.Diabetes);

    public static TheoryData<string> Terms => [.. R.At("bases").EnumerateArray().Select(basis => basis.At("term").GetString()!)];

    [Theory]
    [MemberData(nameof(Terms))]
    public void ASavedBasisHasRsColumnsBeyondTheDataToo(string term)
    {
        JsonElement expected = R.At("bases").EnumerateArray().Single(basis => basis.At("term").GetString() == term);
        Design design = Saved(term);
        Assert.Equal(expected.At("names").EnumerateArray().Select(name => name.GetString()), design.ColumnNames);
        Near.Equal(expected.Matrix("values"), new PredictionRows(design, LinearFitsTests.NewRows).X, 1e-12);
    }

    [Fact]
    public void EqualIntervalsHaveRsNamesAndReachBeyondTheData()
    {
        Assert.Equal(R.At("cutNames").EnumerateArray().Select(name => name.GetString()), Saved("cut(age, 4) + cut(bmi, 3, right = FALSE)").ColumnNames);
        Assert.Equal(new double[,] { { 0, 0 }, { 1, 0 }, { 0, 1 } }, new PredictionRows(Saved("cut(age, 3)"), LinearFitsTests.NewRows).X.ToArray());
    }

    [Fact]
    public void PiecewisePolynomialsAreTruncatedPowers() => Assert.Equal(new double[,] { { 10, 0, 0 }, { 50, 1, 0 }, { 90, 1, 40 } },
        new PredictionRows(Saved("piecewise(age, df = 3, degree = 1, continuity = -1)"), LinearFitsTests.NewRows).X.ToArray());

    [Fact]
    public void BatchesThatEachLackLevelsStreamToTheSameFit()
    {
        var formula = Formula.Parse(
            "y ~ cut(x, c(0, 3, 4, 6, 20), right = FALSE) + piecewise(x, knots = 5, degree = 1) + ns(sin(x), knots = 0, Boundary.knots = c(-1, 1))");
        var random = new Random(1);
        double[] x = [9, .. random.Uniforms(30, 0, 3), .. random.Uniforms(30, 4, 8)], y = random.Normals(61);
        Table Rows(Range rows) => new(TableColumn.OfNumbers("x", x[rows]), TableColumn.OfNumbers("y", y[rows]));
        var moments = new TableMoments(formula);
        foreach (Range batch in new[] { 0..1, 1..31, 31..61 }) moments.Add(Rows(batch));
        Near.Each(formula.Bind(Rows(..)).FitLeastSquares().Model.Coefficients, moments.Resolve().FitLeastSquares().Model.Coefficients, 1e-7);
    }

    [Theory]
    [InlineData("poly(sex, 2)", "In poly(sex, 2), the degree is 2, but must be below the number of distinct values, 2.")]
    [InlineData("poly(age, degree = bmi)", "bmi must be a number")]
    [InlineData("poly(age, 2.5)", "degree must be a whole number")]
    [InlineData("bs(age, df = 2)", "at least 3")]
    [InlineData("bs(age, df = 1e9)", "df must be a whole number")]
    [InlineData("ns(age, knots = 90, Boundary.knots = c(20, 80))", "knot 90 is not inside")]
    [InlineData("ns(0 * age, 3)", "every value")]
    [InlineData("piecewise(age, df = 5, continuity = 0)", "df must be 3, and 3 more")]
    [InlineData("cut(age, c(20, 50, 100))", "age is 19 on line 28")]
    [InlineData("cut(age, c(0, 100, 200))", "only one level")]
    [InlineData("cut(age, c(0, 50, 50, 100))", "must all differ")]
    public void MistakesAreNamed(string term, string message) => Assert.Contains(message, Assert.Throws<InputException>(() => Saved(term)).Message);

    private static Design Saved(string terms)
    {
        Design design = Formula.Parse($"progression ~ {terms}").Bind(Diabetes).Design;
        return LinearFitsTests.Reloaded(new(new LinearModel(0, new double[design.Columns]), design)).Design;
    }
}
