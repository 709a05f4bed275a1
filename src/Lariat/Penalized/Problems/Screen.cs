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
        Span<int> keys = workspace.Take<int>(p * data.Classes), columns = workspace.Take<int>(p);
        Span<double> all = _bounds.AsSpan(0, keys.Length), fresh = workspace.Doubles(p);
        bounds = workspace.Doubles(keys.Length);
        for (int k = 0; k < data.Classes; k++)
            Drift(residuals.Slice(k * stride, data.Rows), _seenResiduals.AsSpan(k * stride, data.Rows), all.Slice(k * p, p), workspace);
        Span<double> shared = data.Groups.Exist ? workspace.Doubles(keys.Length) : all;
        if (data.Groups.Exist) GroupBounds.Spread(data.Groups, p, all, shared);
        for (int k = 0; k < data.Classes; k++)
        {
            int count = Vectors.IndicesAbove(level, shared.Slice(k * p, p), columns);
            Tighten(columns[..count], residuals.Slice(k * stride, data.Rows), fresh[..count], workspace);
            for (int i = 0; i < count; i++) all[(k * p) + columns[i]] = fresh[i];
        }

        if (data.Groups.Exist) GroupBounds.Spread(data.Groups, p, all, shared);
        for (int end = Vectors.IndicesAbove(level, shared, keys); found < end; found++) bounds[found] = shared[keys[found]];
        bounds = bounds[..found];
        return keys[..found];
    }

    public bool IsOutside(int key) => _bounds[key] != Inside;

    /// <summary>Stops watching some coefficients and the rest of their groups, and lists them all in the workspace's current scope.</summary>
    [MethodImpl(Hot)]
    public Span<int> Admit(Span<int> keys, Workspace workspace)
    {
        foreach (int key in keys) _bounds[key] = Inside;
        Span<int> all = data.Groups.Exist ? workspace.Take<int>(Outside) : keys;
        keys.CopyTo(all);
        int count = keys.Length, p = data.Columns, span = data.Groups.ClassesJoined * p;
        Span<bool> isDone = workspace.Zeros<bool>(data.Groups.Exist ? data.Groups.Count * data.Classes : 0);
        foreach (int key in data.Groups.Exist ? keys : [])
        {
            if (isDone[data.Groups.NormOf(key)]) continue;
            isDone[data.Groups.NormOf(key)] = true;
            for (int first = key / span * span, top = first; top < first + span; top += p)
            {
                foreach (int column in data.Groups.Around(key % p))
                {
                    if (IsOutside(top + column)) (all[count++], _bounds[top + column]) = (top + column, Inside);
                }
            }
        }

        Outside -= count;
        return all[..count];
    }

    /// <summary>Reads some columns, and writes their bounds at these residuals.</summary>
    [MethodImpl(Hot)]
    private void Tighten(ReadOnlySpan<int> columns, ReadOnlySpan<double> residuals, Span<double> bounds, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> margins = workspace.Doubles(data.Columns)[..columns.Length];
        Estimate(columns, residuals, bounds, margins, workspace);
        ReadOnlySpan<double> inverseScales = scales.InverseScales, sensitivities = _sensitivities;
        PathSettings settings = data.Settings;
        for (int i = 0; i < columns.Length; i++)
        {
            int j = columns[i];
            bool blocked = settings.HasBounds && (bounds[i] > 0 ? settings.Upper(j) : settings.Lower(j)) == 0;
            bounds[i] = ((blocked ? 0 : Math.Abs(bounds[i])) + margins[i]) * inverseScales[j] * sensitivities[j];
        }
    }

    /// <summary>Products from the sketch where there is one, and otherwise exact ones with no margin.</summary>
    private void Estimate(ReadOnlySpan<int> columns, ReadOnlySpan<double> rows, Span<double> products, Span<double> margins, Workspace workspace)
    {
        if (data.Sketch.IsOn)
        {
            data.Sketch.Estimate(columns, scales.Centres, rows, products, margins, workspace);
            return;
        }

        margins.Clear();
        scales.Project(data.X, columns, rows, products, workspace);
    }

    /// <summary>Raises the bounds by how far the residuals have moved off a multiple of those last seen.</summary>
    [MethodImpl(Hot)]
    private void Drift(ReadOnlySpan<double> now, Span<double> seen, Span<double> bounds, Workspace workspace)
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
    }

    private readonly struct Raised(double multiple, double distance) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Fma(x, new(multiple), y * distance);
    }
}
