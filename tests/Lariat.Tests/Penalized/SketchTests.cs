namespace Lariat.Tests;

public class SketchTests
{
    [Seeded(30)]
    public void ProductsAreThoseOfPlainLoopsToSinglePrecision(int seed)
    {
        var random = new Random(seed);
        (int top, int rows, int count) = (16 * random.Next(3), random.Next(2, 90), random.Next(1, 8));
        (Matrix x, Sketch sketch) = Sketched(random, top + rows, random.Next(1, 15));
        int[] columns = [.. Enumerable.Range(0, x.Columns).Where(j => j % 3 != 1)];
        double size = Math.Pow(10, random.Next(-60, 60));
        (Matrix coefficients, Matrix vectors) = (random.Matrix(columns.Length, count), random.Matrix(rows, count));
        coefficients.Span.Scale(size);
        vectors.Span.Scale(size);
        (Matrix combined, Matrix projected) = (new(rows, count), new(columns.Length, count));
        sketch.Combine(columns, coefficients, top, combined, new());
        sketch.Project(columns, top, vectors, projected, new());

        double Centred(int i, int k) => x[top + i, columns[k]] - sketch.Means[columns[k]];
        for (int m = 0; m < count; m++)
        {
            for (int i = 0; i < rows; i++) Assert.Equal(columns.Select((_, k) => Centred(i, k) * coefficients[k, m]).Sum() / size, combined[i, m] / size, 2e-5);
            for (int k = 0; k < columns.Length; k++)
                Assert.Equal(Enumerable.Range(0, rows).Sum(i => Centred(i, k) * vectors[i, m]) / size, projected[k, m] / size, 5e-5);
        }
    }

    [Seeded(10)]
    public void EstimatesAreWithinTheirMarginsWhichAreSmall(int seed)
    {
        var random = new Random(seed);
        (Matrix x, Sketch sketch) = Sketched(random, random.Next(2, 7000), 6);

        // A column's own entries, whose rounding errors do not cancel.
        double[] rows = [.. x.Column(0).ToArray().Select(entry => entry - 1e6)], products = new double[6], margins = new double[6];
        double[] centres = [.. random.Normals(6).Select(centre => centre + 1e6)];
        sketch.Estimate([0, 1, 2, 3, 4, 5], centres, rows, products, margins, new());
        for (int j = 0; j < 6; j++)
        {
            Assert.Equal(rows.Select((row, i) => row * (x[i, j] - centres[j])).Sum(), products[j], margins[j]);
            Assert.InRange(margins[j], 0, 3e-4 * rows.Length);
        }
    }

    private static (Matrix X, Sketch Sketch) Sketched(Random random, int rows, int columns)
    {
        (Matrix x, Sketch sketch) = (random.Matrix(rows, columns), new());
        Vectors.Add(1e6, x.Data, x.Data);
        sketch.Prepare(new(ColumnBlock.Dense(x.Data, rows, columns)), new());
        return (x, sketch);
    }
}
