namespace Lariat.Numerics.Tests;

public class ColumnMatrixTests
{
    [Seeded(60)]
    public void EveryStorageGivesWhatPlainLoopsDo(int seed)
    {
        var random = new Random(seed);
        (ColumnMatrix x, Matrix dense) = MixedColumns.Any(random, random.Next(8) == 0 ? random.Next(5000, 20_000) : random.Next(1, 300), random.Next(1, 5));
        double[] weights = [.. random.Uniforms(x.Rows).Select((weight, i) => i % 5 == 4 ? 0 : weight)];
        Matrix right = random.Matrix(x.Columns, 3), left = random.Matrix(x.Rows, 3), copy = new(x.Rows, x.Columns);
        x.CopyTo(copy);
        Assert.Equal(dense.Data, copy.Data);

        Results actual = Compute(x, right, left, weights, new());
        int[] rows = [.. Enumerable.Range(0, x.Rows)], columns = [.. Enumerable.Range(0, x.Columns)], three = [0, 1, 2];
        double[] products = [.. three.SelectMany(k => rows.Select(i => columns.Sum(j => dense[i, j] * right[j, k])))];
        double[] projections = [.. three.SelectMany(k => columns.Select(j => rows.Sum(i => dense[i, j] * left[i, k])))];
        double total = weights.Sum();
        double[] means = [.. columns.Select(j => rows.Sum(i => weights[i] * dense[i, j]) / total)];
        Near.Equal([.. products[..x.Rows], .. products], actual.Products, 1e-12);
        Near.Equal([.. projections[..x.Columns], .. projections], actual.Projections, 1e-12);
        Near.Equal([.. columns.SelectMany(j => columns.Select(k => rows.Sum(i => weights[i] * dense[i, j] * dense[i, k])))], actual.Gram, 1e-12);
        Near.Equal([.. means, .. columns.Select(j => Math.Sqrt(rows.Sum(i => weights[i] * Math.Pow(dense[i, j] - means[j], 2)) / total))], actual.Moments, 1e-12);

        double[] portable = new double[x.Rows];
        PortableProducts.Of(x, right.Column(0), portable, new());
        Assert.Equal(rows.Select(i => Vectors.PortableDot(right.Column(0), [.. columns.Select(j => dense[i, j])])), portable);
    }

    [Seeded(60)]
    public void SeveralVectorsAtOnceGiveWhatPlainLoopsDo(int seed)
    {
        var random = new Random(seed);
        (ColumnMatrix x, Matrix dense) = MixedColumns.Any(random, random.Next(1, 70), random.Next(1, 4), mostColumns: 12);
        int count = random.Next(1, random.Next(5) == 0 ? 70 : 13);
        int[] columns = [.. Enumerable.Range(0, x.Columns).Where(j => j % 4 != 1)];
        double[] shifts = random.Normals(x.Columns);
        var chosen = new Matrix(x.Rows, columns.Length);
        for (int k = 0; k < columns.Length; k++) Vectors.Add(-shifts[columns[k]], dense.Column(columns[k]), chosen.Column(k));
        Matrix coefficients = random.Matrix(columns.Length, count), vectors = random.Matrix(x.Rows, count);
        (Matrix combined, Matrix projected) = (new(x.Rows, count), new(columns.Length, count));
        x.Combine(new(columns, shifts), coefficients.View, 0, combined.Span, new());
        x.Project(new(columns, shifts), 0, vectors.View, projected.Span, new());
        Near.Equal(Layouts.Times(chosen, coefficients), combined, 1e-13);
        Near.Equal(Layouts.Times(chosen.View.Transpose(), vectors), projected, 1e-13);
    }

    [Seeded(20)]
    public void JoinedFactorsGiveWhatTheFactorsDo(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(600, 9000);
        ColumnMatrix x = MixedColumns.Of([.. ((int[])[4, 0, 0, 0, 1, 0, 0]).Select(kind => MixedColumns.Block(random, kind, rows, random.Next(1, 6)))]).Blocks;
        ColumnMatrix packed = new PackedColumns().Pack(x, new());
        Assert.Equal(2, packed.Blocks.ToArray().OfType<JointFactors>().Count());
        (Matrix right, Matrix left, double[] weights) = (random.Matrix(x.Columns, 3), random.Matrix(rows, 3), random.Uniforms(rows));
        Results expected = Compute(x, right, left, weights, new()), actual = Compute(packed, right, left, weights, new());
        Near.Equal([.. expected.Products, .. expected.Moments], [.. actual.Products, .. actual.Moments], 1e-13);
        Near.Equal([.. expected.Projections, .. expected.Gram], [.. actual.Projections, .. actual.Gram], 1e-13);
        Assert.Equal(Enumerable.Range(0, x.Columns).SelectMany(x.Column), Enumerable.Range(0, x.Columns).SelectMany(packed.Column));
        (double[] own, double[] joined) = (new double[rows], new double[rows]);
        PortableProducts.Of(x, right.Column(0), own, new());
        PortableProducts.Of(packed, right.Column(0), joined, new());
        Assert.Equal(own, joined);
    }

    [Seeded(6)]
    public void ThreadsChangeNoBit(int seed)
    {
        var random = new Random(seed);
        ColumnMatrix x = (seed % 2 == 0 ? MixedColumns.Any(random, 70_000, 4) : MixedColumns.Any(random, 900, 3, mostColumns: 900)).Blocks;
        (Matrix right, Matrix left, double[] weights) = (random.Matrix(x.Columns, 3), random.Matrix(x.Rows, 3), random.Uniforms(x.Rows));
        Results one = Compute(x, right, left, weights, new()), three = Compute(x, right, left, weights, new(3));
        Assert.True(one.Products.SequenceEqual(three.Products) && one.Projections.SequenceEqual(three.Projections));
        Assert.True(one.Gram.SequenceEqual(three.Gram) && one.Moments.SequenceEqual(three.Moments));
    }

    [Fact]
    public void AGramOfChosenColumnsIsPartOfTheWholeAndAllocatesNothing()
    {
        var random = new Random(3);
        ColumnMatrix x = MixedColumns.Of([.. Enumerable.Range(0, 8).Select(kind => MixedColumns.Block(random, kind, 500, 3))]).Blocks;
        int[] chosen = [1, 4, 5, 9, 13, 22];
        (Matrix whole, Matrix part, Workspace workspace) = (new(24, 24), new(6, 6), new());
        x.Gram(whole, workspace);
        Allocation.None(() => x.Gram(part, workspace, columns: chosen));
        Near.Equal([.. chosen.SelectMany(j => chosen.Select(i => whole[i, j]))], part.Data, 1e-13);
    }

    [Fact]
    public void ANearlyFullSparseColumnKeepsItsDigits()
    {
        double[] times = [.. Enumerable.Range(0, 101).Select(i => 1.7e9 + i)], means = new double[2], deviations = new double[2];
        new ColumnMatrix(MixedColumns.Sparse([times, [.. times.Select(_ => 0.1)]]).Block).Moments(means, deviations, new());
        Near.Each([1.7e9 + 50, 0.1, Math.Sqrt(850), 0], [.. means, .. deviations], 1e-13);
    }

    [Fact]
    public void BadBlocksAreRefusedWithThePlace()
    {
        static void Refused(string naming, Action action) => Assert.Contains(naming, Assert.ThrowsAny<ArgumentException>(action).Message);
        double[] entries = new double[6];
        var x = new ColumnMatrix(ColumnBlock.Dense(entries, 3, 2));
        Refused("codes[1] is 2", () => ColumnBlock.Factor((int[])[0, 2], 2));
        Refused("does not fit", () => ColumnBlock.Dense(entries, 4, 2));
        Refused("Row 0 has column 1 twice", () => ColumnBlock.SparseRows(2, [0, 2], [1, 1], [1, 1]));
        Refused("x[1, 0] is NaN", () => ColumnBlock.SparseRows(1, [0, 0, 1], [0], [double.NaN]));
        Refused("Block 1 has 2 rows", () => _ = new ColumnMatrix(ColumnBlock.Dense(entries, 3, 2), ColumnBlock.Dense(entries, 2, 2)));
        Refused("overlaps", () => x.Multiply([1, 1], entries.AsSpan(0, 3), new()));
        Refused("columns[1] is 0", () => x.Gram(new Matrix(2, 2), new(), columns: [1, 0]));
    }

    [Fact]
    public void CodesThatChangeAfterTheCheckCannotReachOtherMemory()
    {
        int[] codes = new int[40];
        var x = new ColumnMatrix(ColumnBlock.Factor(codes, 2));
        codes[7] = 1_000_000;
        Assert.Throws<IndexOutOfRangeException>(() => x.MultiplyTransposed(new double[40], new double[2], new()));
        Assert.Throws<IndexOutOfRangeException>(() => x.Gram(new Matrix(2, 2), new()));
    }

    private static Results Compute(ColumnMatrix x, Matrix right, Matrix left, double[] weights, Workspace workspace)
    {
        Matrix products = new(x.Rows, 4), projections = new(x.Columns, 4), gram = new(x.Columns, x.Columns), moments = new(x.Columns, 2);
        x.Multiply(right.Column(0), products.Column(0), workspace);
        x.Multiply(right, products.Span.Slice(0, 1, x.Rows, 3), workspace);
        x.MultiplyTransposed(left.Column(0), projections.Column(0), workspace);
        x.MultiplyTransposed(left, projections.Span.Slice(0, 1, x.Columns, 3), workspace);
        x.Gram(gram, workspace, weights);
        x.Moments(moments.Column(0), moments.Column(1), workspace, weights);
        return new(products.Data, projections.Data, gram.Data, moments.Data);
    }

    private sealed record Results(double[] Products, double[] Projections, double[] Gram, double[] Moments);
}
