using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>
/// Watches the coefficients outside the working set. For each it keeps an upper bound on the λα at which it would enter. When the
/// residuals move, the Cauchy-Schwarz inequality says how far that can have risen, and a column is read again only once its bound
/// reaches the level asked about. So most columns are skipped at most λ, and yet the check covers them all.
/// </summary>
internal sealed class Screen(PathData data, ColumnScales scales)
{
    private const double Inside = double.NegativeInfinity;

    private double[] _bounds = [];
    private double[] _sensitivities = [];
    private double[] _inverseWeights = [];
    private double[] _seenResiduals = [];

    /// <summary>The number of coefficients that are watched.</summary>
    public int Outside { get; private set; }

    /// <summary>Starts with every usable column outside; writes the keys of the unpenalised ones, which the caller must admit.</summary>
    [MethodImpl(Hot)]
    public Span<int> Reset(ReadOnlySpan<double> weights, int residualCount, Workspace workspace)
    {
        int p = data.Columns, count = 0;
        Span<double> bounds = Buffers.Sized(ref _bounds, p * data.Classes), sensitivities = Buffers.Sized(ref _sensitivities, p);
        Span<double> inverse = Buffers.Sized(ref _inverseWeights, weights.Length);
        Span<int> unpenalized = workspace.Take<int>(data.Settings.HasUnpenalized ? bounds.Length : 0);
        Buffers.Filled(ref _seenResiduals, residualCount, 0);
        Outside = 0;
        for (int i = 0; i < weights.Length; i++) inverse[i] = weights[i] > 0 ? 1 / weights[i] : 0;
        for (int j = 0; j < p; j++)
        {
            bool usable = scales.InverseScales[j] > 0, watched = usable && scales.Lasso(j) > 0;
            (bounds[j], sensitivities[j]) = watched ? (double.PositiveInfinity, 1 / scales.Lasso(j)) : (Inside, 0);
            Outside += usable ? data.Classes : 0;
            for (int k = 0; usable && !watched && k < data.Classes; k++) unpenalized[count++] = (k * p) + j;
        }

        for (int k = 1; k < data.Classes; k++) bounds[..p].CopyTo(bounds[(k * p)..]);
        return unpenalized[..count];
    }

    /// <summary>Takes a coefficient back from the working set.</summary>
    public void Release(int key)
    {
        _bounds[key] = double.PositiveInfinity;
        Outside++;
    }

    /// <summary>Lists the coefficients that may enter above a level of λα, with their bounds, in the workspace's current scope.</summary>
    [MethodImpl(Hot)]
    public Span<int> Find(ReadOnlySpan<double> residuals, double level, out Span<double> bounds, Workspace workspace)
    {
        int p = data.Columns, stride = residuals.Length / data.Classes, found = 0;
        Span<int> keys = workspace.Take<int>(p * data.Classes), columns = workspace.Take<int>(p + Width);
        Span<double> products = workspace.Doubles(p), margins = workspace.Doubles(p);
        bounds = workspace.Doubles(p * data.Classes);
        ReadOnlySpan<double> inverseScales = scales.InverseScales, sensitivities = _sensitivities;
        PathSettings settings = data.Settings;
        for (int k = 0; k < data.Classes; k++)
        {
            ReadOnlySpan<double> now = residuals.Slice(k * stride, data.Rows);
            Span<double> own = _bounds.AsSpan(k * p, p);
            int count = Drift(now, _seenResiduals.AsSpan(k * stride, data.Rows), own, level, columns, workspace);
            Estimate(columns[..count], now, products[..count], margins[..count], workspace);
            for (int i = 0; i < count; i++)
            {
                int j = columns[i];
                bool blocked = settings.HasBounds && (products[i] > 0 ? settings.Upper(j) : settings.Lower(j)) == 0;
                products[i] = ((blocked ? 0 : Math.Abs(products[i])) + margins[i]) * inverseScales[j] * sensitivities[j];
            }

            for (int i = 0; i < count; i++) own[columns[i]] = products[i];
            for (int end = found + Vectors.IndicesAbove(level, products[..count], keys[found..]); found < end; found++)
            {
                bounds[found] = products[keys[found]];
                keys[found] = (k * p) + columns[keys[found]];
            }
        }

        bounds = bounds[..found];
        return keys[..found];
    }

    public void Admit(ReadOnlySpan<int> keys)
    {
        foreach (int key in keys) _bounds[key] = Inside;
        Outside -= keys.Length;
    }

    /// <summary>Products from the sketch where there is one, and otherwise exact ones with no margin.</summary>
    private void Estimate(ReadOnlySpan<int> columns, ReadOnlySpan<double> rows, Span<double> products, Span<double> margins, Workspace workspace)
    {
        if (data.Sketch.TryEstimate(columns, scales.Centres, rows, products, margins, workspace)) return;
        margins.Clear();
        scales.Project(data.X, columns, rows, products, workspace);
    }

    /// <summary>Raises the bounds by how far the residuals have moved off a multiple of those last seen, and lists those above the level.</summary>
    [MethodImpl(Hot)]
    private int Drift(ReadOnlySpan<double> now, Span<double> seen, Span<double> bounds, double level, Span<int> columns, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<double> inverse = _inverseWeights.AsSpan(0, now.Length);
        Span<double> scratch = workspace.Doubles(now.Length);
        Vectors.Multiply(seen, inverse, scratch);
        double multiple = Vectors.Dot(scratch, now) / Vectors.Dot(scratch, seen);
        if (!(multiple is > 1e-3 and < 1e3)) multiple = 1;
        Vectors.AddScaled(-multiple, seen, now, scratch);
        double distance = Math.Sqrt(Vectors.SquaresAbout(0, scratch, inverse));
        now.CopyTo(seen);

        Loops.Map(new Raised(multiple, distance), bounds, _sensitivities.AsSpan(0, bounds.Length), bounds);
        return Vectors.IndicesAbove(level, bounds, columns);
    }

    private readonly struct Raised(double multiple, double distance) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Fma(x, new(multiple), y * distance);
    }
}
