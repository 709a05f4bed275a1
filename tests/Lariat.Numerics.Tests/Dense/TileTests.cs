namespace Lariat.Numerics.Tests;

/// <summary>Every tile runs on every processor, in software where it must, whichever one products would choose there.</summary>
public class TileTests
{
    private delegate void Adder(in Product product, MatrixSpan c, Workspace workspace);

    [Seeded(40)]
    public void EveryTileAndPrecisionMatchesPlainLoops(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(5) == 0 ? random.Next(257, 600) : random.Next(1, 40), columns = random.Next(1, random.Next(4) == 0 ? 110 : 30);
        MatrixView x = random.AnyLayout(rows, columns), other = random.AnyLayout(rows, random.Next(1, 20));
        int[] rowList = random.Next(3) == 0 ? [.. Enumerable.Range(0, rows).Where(i => i % 3 != 1)] : [];
        int[] columnList = random.Next(3) == 0 ? [.. Enumerable.Range(0, columns).Where(j => j % 5 != 1)] : [];
        var a = new Operand(x)
        {
            Extra = MatrixView.FromColumn(random.Normals(rows)),
            WithOnes = random.Next(2) == 0,
            RowList = rowList,
            ColumnList = columnList,
            Shifts = random.Next(2) == 0 ? random.Normals(columnList.Length > 0 ? columnList.Length : columns) : [],
            RowScales = random.Next(2) == 0 ? random.Uniforms(rows) : [],
        };
        bool symmetric = random.Next(2) == 0;
        Operand b = symmetric ? a : new(other) { RowList = rowList };
        (Matrix left, Matrix right) = (new(a.Rows, a.Columns), new(b.Rows, b.Columns));
        a.ReadRows(0, left, new());
        b.ReadRows(0, right, new());
        Matrix expected = Layouts.Times(left.View.Transpose(), right);
        for (int j = 0; j < expected.Columns && symmetric; j++) expected.Column(j)[..j].Clear();

        var product = new Product(1, a, b, symmetric);
        Matrix native = Sum(TiledProduct<NativeTile<double>, double>.Add, product), wide = Sum(TiledProduct<Avx512Tile<double>, double>.Add, product);
        Near.Equal(expected, native, 1e-13);
        Near.Equal(expected, wide, 1e-13);
        Near.Equal(expected, Sum(TiledProduct<NativeTile<float>, float>.Add, product), 3e-6);
        Near.Equal(expected, Sum(TiledProduct<Avx512Tile<float>, float>.Add, product), 3e-6);

        // Each entry is summed in the same order, so a processor's tile does not change a fit.
        Assert.Equal(native.Data, wide.Data);
    }

    private static Matrix Sum(Adder add, in Product product)
    {
        var sum = new Matrix(product.A.Columns, product.B.Columns);
        add(product, sum, new());
        return sum;
    }
}
