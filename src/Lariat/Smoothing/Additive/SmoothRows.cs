using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Lariat.CubicBasis;

namespace Lariat;

/// <summary>
/// A term's <see cref="SmoothBasis"/> at the rows of a fit. A row meets runs of four consecutive functions: one run of a curve, four of a
/// surface, and of a random effect one whose last three entries are zero and may lie beyond the term.
/// </summary>
internal sealed class SmoothRows
{
    public const int BatchRows = 1024;

    /// <summary>How far a run may pass the last function.</summary>
    public const int Overhang = Order - 1;

    private readonly AdditiveRows _rows;
    private readonly MarginRows[] _margins;
    private readonly int _lastColumn;

    public SmoothRows(SmoothBasis basis, int firstColumn, AdditiveRows rows, Workspace workspace)
    {
        Basis = basis;
        _rows = rows;
        _lastColumn = firstColumn + basis.Columns - 1;
        _margins = [.. basis.Margins.Select((margin, m) => new MarginRows(margin, rows.X, firstColumn + m, workspace))];
        Starts = _margins.Length == 1 && basis.Levels == 0 ? _margins[0].Intervals : FindStarts(firstColumn + _margins.Length, workspace);
    }

    private interface IBatchJob
    {
        void Run(int top, ReadOnlySpan<Vector256<double>> run, ReadOnlySpan<ushort> starts, int offset);
    }

    public SmoothBasis Basis { get; }

    /// <summary>The first function of each row's first run.</summary>
    public ushort[] Starts { get; }

    public int Runs => _margins.Length == 2 ? Order : 1;

    /// <summary>The number of functions from the start of one run to that of the next.</summary>
    public int RunStride => _margins.Length == 2 ? Basis.Margins[0].Count : 0;

    /// <summary>The runs of a batch of rows, each row's times its scale. Run r starts at r·<see cref="BatchRows"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(int top, ReadOnlySpan<double> scales, Span<Vector256<double>> runs, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<double> multiplied = Multiplied(top, scales, workspace);
        if (_margins.Length == 0)
        {
            for (int i = 0; i < scales.Length; i++) runs[i] = Vector256.CreateScalar(multiplied[i]);
            return;
        }

        _margins[0].Evaluate(top, multiplied, runs, workspace);
        if (_margins.Length == 1) return;
        Span<double> ones = workspace.Doubles(scales.Length);
        ones.Fill(1);
        Span<Vector256<double>> outer = workspace.Take<Vector256<double>>(scales.Length);
        _margins[1].Evaluate(top, ones, outer, workspace);
        for (int i = 0; i < outer.Length; i++)
        {
            Vector256<double> inner = runs[i];
            runs[i] = inner * outer[i][0];
            runs[i + BatchRows] = inner * outer[i][1];
            runs[i + (2 * BatchRows)] = inner * outer[i][2];
            runs[i + (3 * BatchRows)] = inner * outer[i][3];
        }
    }

    /// <summary>Adds the combination with these coefficients to every row's link.</summary>
    public void AddTo(ReadOnlySpan<double> coefficients, Span<double> links, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> padded = workspace.Zeros(coefficients.Length + Overhang);
        coefficients.CopyTo(padded);
        ForEachRun(new Combining(padded, links), [], workspace);
    }

    /// <summary>The mean of each of one level's functions over the rows of all levels, under the caller's weights.</summary>
    public double[] Means(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> sums = workspace.Zeros(Basis.Count + Overhang);
        ForEachRun(new Summing(sums), _rows.Priors, workspace);
        double[] means = new double[Basis.CountPerLevel];
        double share = 1 / Vectors.Sum(_rows.Priors);
        for (int start = 0; start < Basis.Count; start += means.Length) Vectors.AddScaled(share, sums.Slice(start, means.Length), means);
        return means;
    }

    /// <summary>
    /// Whether the residuals' sums over quarters of the knots' cells are far larger than chance would make them, as they are for a
    /// wave too short for the knots to follow at all.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool LeavesPattern(Workspace workspace)
    {
        const int Parts = 4;
        var bins = new (double Sum, double Squares)[Parts * Basis.Count];
        for (int top = 0; top < _rows.Count; top += BatchRows)
        {
            using Workspace.Frame frame = workspace.Enter();
            Span<int> cells = workspace.Take<int>(Math.Min(BatchRows, _rows.Count - top));
            ReadOnlySpan<ushort> starts = Starts.AsSpan(top);
            for (int i = 0; i < cells.Length; i++) cells[i] = starts[i];
            foreach (MarginRows margin in _margins) margin.Subdivide(top, Parts / _margins.Length, cells, workspace);
            ReadOnlySpan<double> weights = Multiplied(top, _rows.Weights.AsSpan(top, cells.Length), workspace), residuals = _rows.Residuals.AsSpan(top);
            for (int i = 0; i < cells.Length; i++)
            {
                double score = weights[i] * residuals[i];
                ref (double Sum, double Squares) bin = ref bins[cells[i]];
                bin.Sum += score;
                bin.Squares += score * score;
            }
        }

        double[] ratios = [.. bins.Where(bin => bin.Squares > 0).Select(bin => bin.Sum * bin.Sum / bin.Squares)];
        return ratios.Sum() > ratios.Length + (5 * Math.Sqrt(2 * ratios.Length));
    }

    /// <summary>Empty scales stand for ones.</summary>
    private void ForEachRun<TJob>(TJob job, ReadOnlySpan<double> scales, Workspace workspace) where TJob : IBatchJob, allows ref struct
    {
        Span<Vector256<double>> runs = workspace.Take<Vector256<double>>(Runs * BatchRows);
        Span<double> ones = workspace.Doubles(BatchRows);
        ones.Fill(1);
        for (int top = 0; top < _rows.Count; top += BatchRows)
        {
            int count = Math.Min(BatchRows, _rows.Count - top);
            Evaluate(top, scales.IsEmpty ? ones[..count] : scales.Slice(top, count), runs, workspace);
            for (int r = 0; r < Runs; r++) job.Run(top, runs.Slice(r * BatchRows, count), Starts.AsSpan(top), r * RunStride);
        }
    }

    private ReadOnlySpan<double> Multiplied(int top, ReadOnlySpan<double> scales, Workspace workspace)
    {
        if (!Basis.HasMultiplier) return scales;
        Span<double> products = workspace.Doubles(scales.Length);
        _rows.X.Read(_lastColumn, 0, new(top, scales.Length), products);
        Vectors.Multiply(products, scales, products);
        return products;
    }

    [MethodImpl(Simd.Hot)]
    private ushort[] FindStarts(int levelColumn, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ushort[] starts = new ushort[_rows.Count];
        if (Basis.Levels > 0)
        {
            Span<double> levels = workspace.Doubles(starts.Length);
            _rows.X.Read(levelColumn, 0, new(0, starts.Length), levels);
            for (int i = 0; i < starts.Length; i++) starts[i] = (ushort)(double.ConvertToIntegerNative<int>(levels[i]) * Basis.CountPerLevel);
        }

        for (int m = 0; m < _margins.Length; m++)
        {
            ushort[] intervals = _margins[m].Intervals;
            int stride = m == 0 ? 1 : RunStride;
            for (int i = 0; i < starts.Length; i++) starts[i] += (ushort)(intervals[i] * stride);
        }

        return starts;
    }

    private readonly ref struct Combining(ReadOnlySpan<double> coefficients, Span<double> links) : IBatchJob
    {
        private readonly ReadOnlySpan<double> _coefficients = coefficients;
        private readonly Span<double> _links = links;

        [MethodImpl(Simd.Hot)]
        public void Run(int top, ReadOnlySpan<Vector256<double>> run, ReadOnlySpan<ushort> starts, int offset)
        {
            ReadOnlySpan<double> own = _coefficients[offset..];
            Span<double> sums = _links[top..];
            for (int i = 0; i < run.Length; i++) sums[i] += Dot(run[i], Vector256.Create(own[starts[i]..]));
        }
    }

    private readonly ref struct Summing(Span<double> sums) : IBatchJob
    {
        private readonly Span<double> _sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run(int top, ReadOnlySpan<Vector256<double>> run, ReadOnlySpan<ushort> starts, int offset)
        {
            Span<double> own = _sums[offset..];
            for (int i = 0; i < run.Length; i++) (Vector256.Create<double>(own[starts[i]..]) + run[i]).CopyTo(own[starts[i]..]);
        }
    }
}
