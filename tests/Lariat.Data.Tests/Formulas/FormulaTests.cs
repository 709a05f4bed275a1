using System.Text;
using System.Text.Json;

namespace Lariat.Data.Tests;

public class FormulaTests
{
    private static readonly JsonElement R = Reference.Load("formulas");
    private static readonly string Text = R.At("csv").GetString()!;

    public static TheoryData<string> Formulas => [.. R.At("cases").EnumerateArray().Select(entry => entry.At("formula").GetString()!)];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void TheModelMatrixIsRs(string formula)
    {
        JsonElement expected = R.At("cases").EnumerateArray().Single(entry => entry.At("formula").ValueEquals(formula));
        ModelData data = Csv.Bind(Text, formula);
        Assert.Equal(expected.At("names").EnumerateArray().Select(name => name.GetString()), data.Design.ColumnNames);
        Assert.Equal(expected.At("intercept").GetBoolean(), data.Design.HasIntercept);
        Near.Equal(expected.Matrix("x"), data.X, 1e-14);
        Assert.Equal(formula, data.Design.Formula.ToString());
    }

    [Fact]
    public void WeightsOffsetsAndFoldsAreNotPartOfTheDot()
    {
        ModelData data = Csv.Bind("y,a b,w,o,fold\n1,2,3,4,1\nNA,1,1,1,1\n5,6,7,8,2\n", "y ~ . + offset(2 * `a b`)",
            new() { Weights = "w", Offset = "o", FoldColumn = "fold" });
        Assert.Equal(["a b"], data.Design.ColumnNames);
        Assert.Equal([3, 7], data.Weights);
        Assert.Equal([8, 20], data.Offset);
        Assert.Equal((2, 1, 4), (data.Rows, data.DroppedRows, data.LineOf(1)));
    }

    [Fact]
    public void AParseErrorPointsAtTheCharacter() =>
        Assert.EndsWith("at character 9, a name, a number or '(' is expected.\n  y ~ a + * b\n          ^",
            Assert.Throws<InputException>(() => Formula.Parse("y ~ a + * b")).Message);

    [Theory]
    [InlineData("y ~ ab", "Did you mean 'a'?")]
    [InlineData("y ~ log(b)", "log(b) is NaN on line")]
    [InlineData("y ~ log(f)", "the text 'p' on line 2")]
    [InlineData("y ~ spline(a)", "no function spline()")]
    [InlineData("y ~ a + 2", "arithmetic goes inside I()")]
    [InlineData("y ~ a + y", "y is the response")]
    [InlineData("f ~ a", "The response f is text")]
    [InlineData("y ~ factor(0 * a)", "only one level")]
    public void MistakesAreNamed(string formula, string naming) => Csv.Refused(naming, () => Csv.Bind(Text, formula));

    [Fact]
    public void DepthAndExpansionHaveLimitsButLengthHasNone()
    {
        var wide = new Table([.. Enumerable.Range(0, 3000).Select(j => TableColumn.OfNumbers($"x{j}", new double[2]))]);
        Csv.Refused("limit of 50", () => Formula.Parse($"y ~ {new string('(', 100_000)}a"));
        Csv.Refused("limit of 100,000", () => Formula.Parse("x0 ~ .^9").Bind(wide));
        Assert.Equal(3000, Formula.Parse("~ " + string.Join('+', wide.Columns.Select(column => column.Name))).Bind(wide).Design.Columns);
    }

    [Seeded(200)]
    public void FormulasSurvivePrintingAndParsing(int seed)
    {
        var random = new Random(seed);
        string Pick(params string[] choices) => random.GetItems(choices, 1)[0];
        string Any(int depth) => random.Next(depth == 0 ? 1 : 5) switch
        {
            0 => Pick("a", "`b c`", "`\\``", "`TRUE`", ".", "1.50", "1e-7", "'q\"'", "é"),
            1 => $"( {Any(depth - 1)})",
            2 => $"f({Any(depth - 1)},k=-{Any(0)})",
            _ => Any(depth - 1) + Pick(" + ", " -", " * ", " : ", " ^ ", " /", " <= ", " | ") + Any(depth - 1),
        };

        Formula parsed = Formula.Parse($"{Any(1)}~{Any(4)}"), again = Formula.Parse(parsed.ToString());
        Assert.Equal(parsed.ToString(), again.ToString());
        Assert.Equal(parsed.Predictors.Names, again.Predictors.Names);
    }

    [Seeded(1000)]
    public void DamageGivesAClearErrorAndNeverACrash(int seed) => Csv.SurvivesDamage(
        seed,
        "log(y) ~ (a + `b` + f)^2 - 1 + I(k/2 > 3):g + factor(k) + offset(b) + poly(a, 2) + bs(b, knots = c(0, 1)) + cut(a, 3) + ns(y, 3)"u8.ToArray(),
        bytes => Csv.Bind(Text, Encoding.UTF8.GetString(bytes)));
}
