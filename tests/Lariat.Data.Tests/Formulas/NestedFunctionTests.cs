namespace Lariat.Data.Tests;

/// <summary>Columns as R's model.matrix gives them.</summary>
public class NestedFunctionTests
{
    private const string Text = "y,x,z,g,b\n1,1,8,a,TRUE\n2,2,1,b,FALSE\n4,4,2,c,TRUE\n3,2,3,a,FALSE\n";

    [Theory]
    [InlineData("I(x / max(x, z))", 0.125, 0.25, 0.5)]
    [InlineData("I(x - min(x, 0, na.rm = TRUE))", 1, 2, 4)]
    [InlineData("as.numeric(factor(g, levels = c(\"a\", \"zz\", \"b\", \"c\")))", 1, 3, 4)]
    [InlineData("as.numeric(relevel(factor(g, levels = c(\"a\", \"zz\", \"b\", \"c\")), 3))", 2, 1, 4)]
    [InlineData("as.numeric(factor(b))", 2, 1, 2)]
    [InlineData("as.numeric(b)", 1, 0, 1)]
    public void ATermHasItsValues(string term, double first, double second, double third)
    {
        ModelData data = Csv.Bind(Text, "y ~ " + term);
        Assert.Equal([first, second, third], [data.X[0, 0], data.X[1, 0], data.X[2, 0]]);
    }

    [Theory]
    [InlineData("factor(relevel(factor(g), \"b\"))", "a c")]
    [InlineData("as.factor(relevel(factor(g), \"b\"))", "a c")]
    [InlineData("relevel(relevel(factor(g), \"c\"), \"b\")", "c a")]
    [InlineData("factor(factor(g, levels = c(\"c\", \"zz\", \"b\", \"a\")))", "b a")]
    [InlineData("factor(b, levels = c(TRUE, FALSE))", "FALSE")]
    public void TheOrderOfLevelsHoldsInMemoryInAStreamAndInPredictions(string term, string levels)
    {
        var formula = Formula.Parse("y ~ " + term);
        ModelData data = formula.Bind(Csv.Read(Text));
        Assert.Equal(levels.Split(' '), data.Design.ColumnNames.Select(name => name[(name.LastIndexOf(')') + 1)..]));

        var moments = new TableMoments(formula);
        moments.Add(Csv.Read(Text));
        Assert.Equal(data.Design.ColumnNames, moments.Resolve().Design.ColumnNames);

        var model = new FormulaModel(data.FitLeastSquares().Model, data.Design);
        Assert.Equal(model.Predict(Csv.Read(Text)).Fit[3], model.Predict(Csv.Read("g,b\na,FALSE\n")).Fit[0]);
    }

    [Fact]
    public void ATrimIsRefused() => Csv.Refused("no trim", () => Csv.Bind(Text, "y ~ I(x - mean(x, 0.25))"));

    [Fact]
    public void TextThatIsAllMissingPredictsNothing()
    {
        ModelData data = Csv.Bind(Text, "y ~ I(g == \"a\")");
        Assert.Equal(double.NaN, new FormulaModel(data.FitLeastSquares().Model, data.Design).Predict(Csv.Read("x,g\n1,NA\n")).Fit[0]);
    }
}
