namespace Lariat.Cli;

/// <summary>
/// Vector code can only be compiled on the machine that runs it. A toy fit on a spare core has that done while the options and the
/// data are being read. Its result is thrown away.
/// </summary>
internal static class WarmUp
{
    private const int Rows = 24;
    private const int Columns = 6;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1) new Thread(Fit) { IsBackground = true }.Start();
    }

    private static void Fit()
    {
        double[] cells = new double[Rows * (Columns + 1)];
        for (int i = 0; i < cells.Length; i++) cells[i] = Math.Sin(i * i);
        ElasticNet.CrossValidate(MatrixView.ColumnMajor(cells, Rows, Columns), cells.AsSpan(Rows * Columns), Folds.Random(2), new() { LambdaCount = 5 });
    }
}
