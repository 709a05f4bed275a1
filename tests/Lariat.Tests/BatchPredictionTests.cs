namespace Lariat.Tests;

/// <summary>Batches that are large enough to be taken in runs of rows, groups of columns and lanes.</summary>
public class BatchPredictionTests
{
    [Seeded(12)]
    public void ClassesGiveTheBitsOfTheirRowsFromEveryLayout(int seed)
    {
        var random = new Random(seed);
        (int rows, int columns, int classes) = (random.Next(1, 1800), random.Next(1, 70), random.Next(2, 15));
        var model = new MultinomialModel([.. Enumerable.Range(0, classes).Select(_ => LinearModel.Of(random.Normal(), random.Normals(columns)))]);
        Matrix x = random.Matrix(rows, columns), byRows = new(x.View.Transpose()), expected = new(classes, rows);
        for (int i = 0; i < rows; i++) model.Predict(byRows.Column(i), expected.Column(i));

        Matrix[] actual = [new(classes, rows), new(classes, rows), new(classes, rows)];
        model.Predict(x, actual[0].Span.Transpose());
        model.Predict(byRows.View.Transpose(), actual[1].Span.Transpose());
        model.Predict(new ColumnMatrix(ColumnBlock.Dense(x.Data, rows, columns)), actual[2].Span.Transpose());
        Assert.All(actual, one => Assert.Equal(expected.Data, one.Data));
        Allocation.None(() => model.Predict(x, actual[0].Span.Transpose()));
    }

    [Seeded(8)]
    public void LongSparseColumnsGiveTheBitsOfTheirRows(int seed)
    {
        var random = new Random(seed);
        (int rows, int columns) = (random.Next(7000, 20_000), random.Next(1, 24));
        var byRows = new Matrix(columns, rows);
        (List<int> starts, List<int> indices, List<double> values) = ([0], [], []);
        for (int j = 0; j < columns; j++)
        {
            for (int i = random.Next(9); i < rows; i += random.Next(1, 3 + (j % 3 * 2000)))
            {
                indices.Add(i);
                values.Add(byRows[j, i] = random.Normal());
            }

            starts.Add(indices.Count);
        }

        var x = new SparseMatrix(rows, starts.ToArray(), indices.ToArray(), values.ToArray());
        LinearModel model = LinearModel.Of(0.5, random.Normals(columns));
        (double[] compressed, double[] block) = (new double[rows], new double[rows]);
        model.Predict(x, compressed);
        model.Predict(new ColumnMatrix(ColumnBlock.Sparse(x)), block);
        Assert.Equal(Enumerable.Range(0, rows).Select(i => model.Predict(byRows.Column(i))), compressed);
        Assert.Equal(compressed, block);
    }
}
