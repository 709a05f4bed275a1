namespace Lariat.Data.Tests;

/// <summary>A formula stores each term as what it is, with the entries that its definition gives.</summary>
public class StorageTests
{
    private const string SparseRows = "1 1:0.5 3:2 4:1 5:1\n0 2:1 3:1 4:0.5 5:2\n2 1:1.5 2:1 3:1 5:1\n4 1:2 3:3 4:2 5:2\n1 2:3 3:1 5:1\n3 1:1 2:1 3:2 4:1 5:2\n";

    [Seeded(20)]
    public void CodedTermsHoldTheProductsThatTheirNamesSay(int seed)
    {
        var random = new Random(seed);
        var table = new Table(
            TableColumn.OfNumbers("y", random.Normals(200)), TableColumn.OfNumbers("x", random.Normals(200)),
            TableColumn.OfText("f", Enumerable.Range(0, 200).Select(_ => $"{random.Next(7)}")), TableColumn.OfText("g", Enumerable.Range(0, 200).Select(_ => $"{random.Next(3)}")));
        string terms = random.GetItems(["f * g", "x * f", "x:f:g + f", "0 + f:g", "poly(x, 2, raw = TRUE) * f", "g / f + x"], 1)[0];
        ModelData data = Formula.Parse($"y ~ {terms}").Bind(table);
        double Part(string name, int row) => name[0] switch
        {
            'x' => table["x"].Numbers.Span[row],
            'p' => Math.Pow(Part("x", row), name[^1] - '0'),
            _ => table[name[..1]].Text(row) == name[1..] ? 1 : 0,
        };

        double[] expected = [.. data.Design.ColumnNames.SelectMany(name => Enumerable.Range(0, 200).Select(row => name.Split(':').Aggregate(1.0, (product, part) => product * Part(part, row))))];
        Assert.False(data.Matrix.IsDense);
        Near.Equal(MatrixView.ColumnMajor(expected, 200, data.Design.Columns), data.X, 1e-15);
    }

    [Fact]
    public void APathOnManyLevelsTakesMemoryByRowsAndNotByCells()
    {
        const int Rows = 60_000, Levels = 20_000;
        var table = new Table(
            TableColumn.OfNumbers("y", Enumerable.Range(0, Rows).Select(i => i % Levels < 5 ? 9.0 : i % 7 / 7.0).ToArray()),
            TableColumn.OfText("shop", Enumerable.Range(0, Rows).Select(i => $"s{i % Levels}")));
        Assert.InRange(Allocation.Bytes(() =>
        {
            ModelData data = Formula.Parse("y ~ shop").Bind(table);
            var model = new FormulaModel(data.FitPath(new() { LambdaCount = 3, LambdaRatio = 0.2 }).At(2), data.Design);
            Assert.InRange(model.Predict(table).Fit[3], 5, 9);
        }), 0, 100e6);
    }

    [Theory]
    [InlineData("y ~ . - x2", new[] { "x1" })]
    [InlineData("y ~ 0 + .", new[] { "x1", "x2" })]
    [InlineData("y ~ x2 + x1", new[] { "x2", "x1" })]
    public void ASparseFileStaysSparseWithWeightsAnOffsetAndFolds(string formula, string[] columns)
    {
        Table sparse = Csv.Read(SparseRows, name: "d.svm");
        var dense = new Table([.. sparse.Columns.Select(column => TableColumn.OfNumbers(column.Name, column.Numbers))]);
        var options = new DataOptions { Family = Family.Poisson, Weights = "x3", Offset = "x4", FoldColumn = "x5" };
        ModelData data = Formula.Parse(formula).Bind(sparse, options), expected = Formula.Parse(formula).Bind(dense, options);
        Assert.False(data.Matrix.IsDense);
        Assert.Equal(columns, data.Design.ColumnNames);

        var file = new MemoryStream();
        new FormulaModel(data.FitGlm().Model, data.Design).Save(file);
        var loaded = FormulaModel.Load(new MemoryStream(file.ToArray()));
        double[] fits = [.. new FormulaModel(expected.FitGlm().Model, expected.Design).Predict(dense).Fit];
        Near.Each(fits, loaded.Predict(sparse).Fit, 1e-9);
        Near.Each(fits, loaded.Predict(dense).Fit, 1e-9);
    }
}
