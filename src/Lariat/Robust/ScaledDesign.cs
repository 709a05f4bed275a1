using System.Numerics;

namespace Lariat;

/// <summary>
/// A column-major copy Z of the rows of positive weight, the intercept's column first, in which typical entries and typical responses
/// are near 1. Centres and scales are medians, since a mean that an outlier has dragged away would cost the other rows their digits.
/// Each row is multiplied by a power of its weight, after which no solver needs to know of weights.
/// </summary>
internal sealed class ScaledDesign
{
    private const int SampledRows = 255;

    private readonly double[] _z;
    private readonly double[] _centres;
    private readonly double[] _scales;
    private readonly double[] _rowScales = [];
    private readonly int[]? _sourceRows;
    private readonly double _responseCentre;
    private int[] _kept;
    private Matrix? _mixing;

    /// <param name="data">The caller's data.</param>
    /// <param name="intercept">Whether to add a column for one.</param>
    /// <param name="rootWeights">Whether rows are multiplied by the roots of their weights, as against the weights.</param>
    /// <param name="workspace">Scratch memory.</param>
    public ScaledDesign(in Observations data, bool intercept, bool rootWeights, Workspace workspace)
    {
        data.Validate();
        (SourceRows, First, Columns) = (data.X.Rows, intercept ? 1 : 0, data.X.Columns + (intercept ? 1 : 0));
        Check.That(Columns > 0, "x", $"There is nothing to fit: no predictors and no intercept.");
        double[] weights = data.Weights.ToArray();
        if (data.Weights.Contains(0)) _sourceRows = [.. Enumerable.Range(0, SourceRows).Where(row => weights[row] > 0)];
        Rows = _sourceRows?.Length ?? SourceRows;
        Check.That(Check.HasRoomFor((double)Rows * Columns, copies: 2), "x",
            $"A robust or quantile fit works on a dense copy, and {Rows:N0} rows of {Columns:N0} columns take {8e-9 * Rows * Columns:N1} GB, more than it can have here.");
        (_z, Y) = (GC.AllocateUninitializedArray<double>(Rows * Columns), new double[Rows]);
        (_centres, _scales) = (new double[data.X.Columns], new double[data.X.Columns]);
        _kept = [.. Enumerable.Range(0, data.X.Columns)];
        if (weights.Length > 0)
        {
            _rowScales = Used.Pick(weights, workspace).ToArray();
            if (rootWeights) Vectors.SquareRoot(_rowScales, _rowScales);
            RowUnit = PowerOfTwo(OrderStatistics.Median(_rowScales, workspace));
            Vectors.Scale(1 / RowUnit, _rowScales);
        }

        if (intercept && weights.Length > 0) _rowScales.CopyTo(Column(0));
        else if (intercept) Column(0).Fill(1);
        Used.Pick(data.Y, workspace).CopyTo(Y);
        for (int i = 0; i < Rows && !data.Offset.IsEmpty; i++) Y[i] -= data.Offset[SourceRow(i)];
        (_responseCentre, ResponseScale) = Standardize(Y, workspace);
        var job = new ColumnJob(this, data.X);
        workspace.Run(data.X.Columns, ref job);
        if (!double.IsFinite(ResponseScale + Vectors.Sum(_scales))) Check.Overflow(data.X);
    }

    public int Rows { get; }

    /// <summary>The caller's rows, those of weight zero included.</summary>
    public int SourceRows { get; }

    /// <summary>The coefficients, the intercept included and dependent columns not.</summary>
    public int Columns { get; private set; }

    /// <summary>The caller's columns that Z holds.</summary>
    public ReadOnlySpan<int> Kept => _kept;

    /// <summary>The others, which <see cref="Condition"/> left out.</summary>
    public IReadOnlyList<int> Dependent => [.. Enumerable.Range(0, _centres.Length).Except(_kept)];

    /// <summary>Where the predictors start: 1 with an intercept, otherwise 0.</summary>
    public int First { get; }

    public MatrixView Z => MatrixView.ColumnMajor(_z, Rows, Columns);

    public double[] Y { get; }

    /// <summary>What each row was multiplied by; empty without weights.</summary>
    public ReadOnlySpan<double> RowScales => _rowScales;

    public double TotalWeight => _rowScales.Length == 0 ? Rows : Vectors.Sum(_rowScales);

    /// <summary>What was subtracted from each predictor.</summary>
    public ReadOnlySpan<double> Centres => _centres;

    /// <summary>What each predictor was divided by.</summary>
    public ReadOnlySpan<double> Scales => _scales;

    public double ResponseScale { get; }

    /// <summary>Turns a residual of Y into a weighted residual in the caller's units.</summary>
    public double ResidualUnit => ResponseScale * RowUnit;

    /// <summary>The Cholesky factor of ZᵀZ, once <see cref="Condition"/> has run.</summary>
    public Matrix? Factor { get; private set; }

    private double RowUnit { get; } = 1;

    private ChosenRows Used => ChosenRows.Of(_sourceRows, 0, Rows);

    public int SourceRow(int row) => _sourceRows?[row] ?? row;

    /// <summary>The size below which a typical residual of a fit is rounding.</summary>
    public static double Rounding(ReadOnlySpan<double> b) => 1e-13 * (1 + Vectors.SumAbs(b));

    /// <summary>Leaves dependent columns out, and makes nearly dependent ones orthogonal, so that normal equations are safe from here on.</summary>
    /// <param name="spareRows">How many rows there must be beyond the rank.</param>
    /// <param name="workspace">Scratch memory.</param>
    public void Condition(int spareRows, Workspace workspace)
    {
        bool isSaturated = Columns > Rows && RowRank.IsFull(Z, LinearOptions.UsualRankTolerance, workspace);
        if (!isSaturated) Orthogonalize(workspace);
        Check.That(Rows >= Columns + spareRows, "x",
            $"There are too few rows: {Columns} coefficients need at least {Columns + spareRows} rows{(Rows < SourceRows ? " of positive weight" : "")}, "
            + $"but there are {Rows}.");
    }

    private void Orthogonalize(Workspace workspace)
    {
        Factor = new(Columns, Columns);
        bool plain = DesignSums.FactorGram(Z, Factor, workspace);
        var rows = new Matrix(Factor.View.Transpose());
        for (int j = 0; j < Columns; j++) plain &= rows[j, j] > (1e-3 * Vectors.Norm(rows.Column(j))) + Rounding(j);
        if (plain) return;

        // Far rows are drawn in, or a single one would make all the columns look alike.
        using Workspace.Frame frame = workspace.Enter();
        Span<double> shrink = workspace.Doubles(Rows);
        DesignSums.RowNorms(Z, shrink);
        foreach (ref double norm in shrink) norm = 1 / Math.Max(1, norm / (8 * Columns));
        MatrixSpan triangle = workspace.Matrix(Columns, Columns);
        TallQr.Triangle(new(Z) { RowScales = shrink }, triangle, workspace);
        LeaveOutDependent(triangle, workspace);
        (_mixing, Factor) = (new(triangle.Slice(0, 0, Columns, Columns)), new(Columns, Columns));
        Vectors.Scale(1 / Math.Sqrt(Rows), _mixing.Data);
        Triangular.SolveLower(_mixing.View.Transpose(), MatrixSpan.ColumnMajor(_z, Rows, Columns).Transpose(), workspace);
        DesignSums.FactorGram(Z, Factor, workspace);
    }

    /// <summary>Given the R of Z, removes from both the columns that least squares would call dependent.</summary>
    private void LeaveOutDependent(MatrixSpan triangle, Workspace workspace)
    {
        Span<double> floors = workspace.Zeros(Columns);
        Span<int> independent = workspace.Take<int>(Columns);
        for (int j = First; j < Columns; j++) floors[j] = Math.Max(LinearOptions.UsualRankTolerance * Vectors.Norm(triangle.Column(j)[First..]), Rounding(j));
        Columns = TallQr.RemoveDependentColumns(triangle, floors, independent);
        Check.That(Columns > 0, "x", $"There is nothing to fit: every predictor is zero, and there is no intercept.");
        for (int j = 0; j < Columns; j++) Column(independent[j]).CopyTo(Column(j));
        _kept = Array.ConvertAll(independent[First..Columns].ToArray(), column => column - First);
    }

    /// <summary>The least-squares coefficients, once <see cref="Condition"/> has run.</summary>
    public double[] LeastSquares(Workspace workspace)
    {
        double[] b = new double[Columns];
        DesignSums.Project(Z, Y, b, workspace);
        Cholesky.Solve(Factor!, b);
        return b;
    }

    /// <summary>A multiple of a square root of (ZᵀZ)⁻¹, once <see cref="Condition"/> has run.</summary>
    public Matrix InverseRoot(double multiple, Workspace workspace)
    {
        var root = new Matrix(Columns, Columns);
        for (int j = 0; j < Columns; j++) root[j, j] = multiple;
        Triangular.SolveUpper(Factor!.View.Transpose(), root, workspace);
        return root;
    }

    /// <summary>The linear map from coefficients of Z to those of the centred predictors in the caller's units.</summary>
    public void Unscale(Span<double> b)
    {
        if (_mixing is not null) Triangular.SolveUpper(_mixing, b);
        for (int j = 0; j < Columns; j++) b[j] *= ResponseScale / (j < First ? 1 : _scales[_kept[j - First]]);
    }

    public LinearModel ToModel(ReadOnlySpan<double> coefficients)
    {
        double[] b = coefficients.ToArray(), slopes = new double[_centres.Length];
        Unscale(b);
        for (int k = 0; k < _kept.Length; k++) slopes[_kept[k]] = b[First + k];
        return new(First == 0 ? 0 : _responseCentre + b[0] - Vectors.Dot(_centres, slopes), slopes);
    }

    /// <summary>One value for each of the caller's rows, NaN for those of weight zero.</summary>
    public double[] ToSourceRows(double[] values)
    {
        if (_sourceRows is null) return values;
        double[] all = new double[SourceRows];
        Array.Fill(all, double.NaN);
        for (int i = 0; i < Rows; i++) all[_sourceRows[i]] = values[i];
        return all;
    }

    private static double PowerOfTwo(double size) => size > 1e-300 ? Math.ScaleB(1, Math.ILogB(size)) : 1;

    /// <summary>The length of what centring took off a column, which the rounding errors that it came with are relative to.</summary>
    public double LengthOfCentre(int column) => column < First ? 0 : Math.Sqrt(Rows) * Math.Abs(_centres[column - First] / _scales[column - First]);

    private double Rounding(int column) => LinearFactor.RoundingNoise * LengthOfCentre(column);

    private Span<double> Column(int column) => _z.AsSpan(column * Rows, Rows);

    /// <summary>The scale is NaN if the values, or their squares once scaled, are not finite.</summary>
    private (double Centre, double Scale) Standardize(Span<double> values, Workspace workspace)
    {
        if (!double.IsFinite(Vectors.Sum(values))) return (0, double.NaN);
        Span<double> sample = workspace.Doubles(Math.Min(Rows, SampledRows));
        for (int k = 0; k < sample.Length; k++) sample[k] = values[(int)((long)k * Rows / sample.Length)];
        double centre = First == 0 ? 0 : OrderStatistics.AtRank(sample, sample.Length / 2, workspace);
        foreach (ref double value in sample) value = Math.Abs(value - centre);

        // A spread that is nothing, or only rounding, as in an indicator's column, gives way to the root mean square.
        double spread = OrderStatistics.Median(sample, workspace);
        if (spread <= 1e-14 * Math.Abs(centre)) spread = Math.Sqrt(Loops.Sum(new SquareAbout(centre), values, values) / Rows);
        double scale = PowerOfTwo(spread);
        Loops.Map(new Standardized(centre, 1 / scale), values, values, values);
        if (_rowScales.Length > 0) Vectors.Multiply(values, _rowScales, values);
        return (centre, double.IsFinite(spread) && Vectors.Dot(values, values) < 1e300 ? scale : double.NaN);
    }

    private readonly struct SquareAbout(double centre) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => (x - new Vector<double>(centre)) * (x - new Vector<double>(centre));
    }

    private readonly struct Standardized(double centre, double factor) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => (x - new Vector<double>(centre)) * factor;
    }

    private readonly struct ColumnJob(ScaledDesign design, ColumnMatrix x) : IJob
    {
        public void Run(int piece, Workspace workspace)
        {
            Span<double> column = design.Column(design.First + piece);
            x.Read(piece, 0, design.Used, column);
            (design._centres[piece], design._scales[piece]) = design.Standardize(column, workspace);
        }
    }
}
