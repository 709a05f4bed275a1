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

    [Theory]
    [MemberData(nameof(Formulas))]
    public void ASavedModelAndItsScorerKeepWhatWasLearnt(string formula)
    {
        ModelData data = Csv.Bind(Text, formula);
        var line = LinearModel.Of(1, new Random(1).Normals(data.Design.Columns));
        double[] expected = new double[data.Rows];
        line.Predict(data.Matrix, expected, data.Offset);
        var file = new MemoryStream();
        new FormulaModel(line, data.Design).Save(file);
        var loaded = FormulaModel.Load(new MemoryStream(file.ToArray()));

        Table firstRows = Csv.Read(string.Join('\n', Text.Split('\n').Take(3)));
        Assert.Equal(expected[..2], loaded.Predict(firstRows).Fit.ToArray());
        Scorer scorer = loaded.CreateScorer([.. firstRows.Columns.Select(column => column.Name)]);
        Cell[][] rows = Csv.Read(Text).Cells();
        Assert.Equal(expected, rows.Select(row => scorer.Score(row)));
        Allocation.None(() => scorer.Score(rows[1]));
    }

    [Fact]
    public void WhatATermLearnsIsLearntAgainInEachFold()
    {
        ModelData data = Csv.Bind(Text, "y ~ abs(a - mean(a)) + offset(b - median(b))");
        double[] a = [.. data.Source.Table["a"].Numbers.Span], b = [.. data.Source.Table["b"].Numbers.Span];
        ModelData training = data.Training([0, 1, 2]);
        Near.Equal([.. a[..3].Select(value => Math.Abs(value - a[..3].Average()))], training.X.Column(0), 1e-14);
        Assert.Equal(b[..3].Select(value => value - b[..3].Order().ElementAt(1)), training.Offset.ToArray());
        Assert.NotEqual(LeastSquares.CrossValidate(data.X, data.Y, Folds.Random(3), offset: data.Offset).Mean[0], data.CrossValidateLeastSquares(Folds.Random(3)).Mean[0]);
    }

    [Fact]
    public void TheNegationOfAnUndefinedComparisonIsRefusedAsTheComparisonIs()
    {
        const string Negated = "y ~ I(!(log(a) > 0))", Negative = "y,a\n1,2\n2,0.5\n3,-1\n";
        Csv.Refused("is NaN on line 4", () => Csv.Bind(Negative, Negated));
        var model = new FormulaModel(LinearModel.Of(0, [1]), Csv.Bind("y,a\n1,2\n2,0.5\n", Negated).Design);
        Assert.Equal(1, model.CreateScorer().Score([0.5]));
        Csv.Refused("is NaN on line 4", () => model.Predict(Csv.Read(Negative)));
        Csv.Refused("log(a)", () => model.CreateScorer().Score([-1.0]));
    }

    [Fact]
    public void PiIsAColumnIfTheTrainingTableHadOne()
    {
        const string With = "y,a,pi\n1,1,10\n2,2,20\n", Without = "y,a\n1,1\n2,2\n";
        FormulaModel Model(string text) => new(LinearModel.Of(0, [1]), Csv.Bind(text, "I(y + 0 * pi) ~ I(a * pi)").Design);
        Assert.Equal([10, 40], Model(With).Predict(Csv.Read(With)).Fit);
        Assert.Equal([Math.PI, 2 * Math.PI], Model(Without).Predict(Csv.Read(With)).Fit);
        Csv.Refused("no column 'pi'", () => Model(With).Predict(Csv.Read(Without)));
    }

    [Theory]
    [InlineData("y ~ log(a) + poly(b, 2) + factor(k)", 1)]
    [InlineData("y ~ sin(pi * a)", 2)]
    [InlineData("y ~ floor(a)", 2)]
    [InlineData("I(y %% 2) ~ a", 2)]
    [InlineData("y ~ splines::ns(a, 2)", 2)]
    [InlineData("y ~ poly(a, b)", 2)]
    public void AFileThatTheFirstReleaseCouldNotReadSaysSo(string formula, int version)
    {
        ModelData data = Csv.Bind(Text, formula);
        var file = new MemoryStream();
        new FormulaModel(data.FitLeastSquares().Model, data.Design).Save(file);
        Assert.Equal(version, JsonDocument.Parse(file.ToArray()).RootElement.Number("version"));
    }

    [Fact]
    public void StreamedRowsOrderTheirLevelsAsInMemoryAndRefuseSummaries()
    {
        const string Ordered = "y ~ relevel(f, ref = \"r\") + factor(k, levels = c(33, 2, 10)) + I(pi * a)";
        string[] lines = Text.Trim().Split('\n');
        var moments = new TableMoments(Formula.Parse(Ordered));
        foreach (string line in lines.Skip(1)) moments.Add(Csv.Read($"{lines[0]}\n{line}\n"));
        ModelData data = Csv.Bind(Text, Ordered);
        Assert.Equal(data.Design.ColumnNames, moments.Resolve().Design.ColumnNames);
        Near.Equal(data.FitLeastSquares().Model.Coefficients, moments.Resolve().FitLeastSquares().Model.Coefficients, 1e-10);
        foreach (string formula in (string[])["y ~ scale(a)", "scale(y) ~ a", "y ~ as.numeric(f)", "y ~ a + offset(mean(b))"])
            Csv.Refused("needs all the rows", () => new TableMoments(Formula.Parse(formula)).Add(Csv.Read(Text)));
    }

    [Fact]
    public void EachTermsPartOfAPredictionIsRs()
    {
        ModelData data = Csv.Bind(Text, "y ~ poly(a, 2) + f + b:g", new() { Weights = "k" });
        IReadOnlyList<Prediction> parts = new FormulaModel(data.FitLeastSquares().Model, data.Design).Predict(Csv.Read(Text), new() { Type = PredictionType.Terms }).All;
        Assert.Equal(Reference.Texts(R, "terms.names"), parts[0].Columns.Select(column => column.Name));
        Near.Equal(R.Numbers("terms.parts"), [.. parts[0].Columns.SelectMany(column => column.Numbers.ToArray())], 1e-12);
        Near.Equal(R.Number("terms.constant"), parts[1].Columns[0].Numbers.Span[5], 1e-12);
    }

    [Fact]
    public void ALocalSurfaceTakesAProductForItsVariables()
    {
        double[] Fitted(string formula)
        {
            ModelData data = Formula.Parse(formula).Bind(Table.Read(Reference.Diabetes));
            return [.. new FormulaModel(data.FitLocal(), data.Design).Predict(data.Source.Table).Fit, data.CrossValidateLocal(Folds.Random(2)).Mean[0]];
        }

        Assert.Equal(Fitted("progression ~ bmi + bp"), Fitted("progression ~ bmi * bp"));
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
    [InlineData("y ~ C(f, contr.sum)", "no function C()")]
    [InlineData("y ~ relevel(f, ref = \"z\")", "f has no level \"z\"")]
    [InlineData("y ~ factor(f, levels = c(\"p\", \"q\"))", "'r' on line 4")]
    [InlineData("y ~ scale(0 * a)", "the scale of 0 * a is 0")]
    [InlineData("y ~ ifelse(a > 2, 1)", "a test and two values")]
    [InlineData("y ~ splines::a", "a call is expected")]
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
        "log(y) ~ (a + `b` + f)^2 - 1 + I(k/2 > 3):g + factor(k) + offset(b) + poly(a, 2) + bs(b, knots = c(0, 1)) + cut(a, 3) + ns(y, 3) + scale(pmin(a, k %% 2, round(b, 1))) + I(relevel(f, 2) %in% c('p')) + poly(a, b) + ifelse(a > pi, as.numeric(g), 0)"u8.ToArray(),
        bytes => Csv.Bind(Text, Encoding.UTF8.GetString(bytes)));
}
