using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>
/// The residuals of an <see cref="AbsoluteProblem"/> as the simplex method sees them. Every row is either held at zero or has a side, ±1,
/// which is kept apart from its residual so that a tied row still has one.
/// </summary>
internal readonly ref struct SignedResiduals
{
    /// <summary>A row whose rate of change is below this share of its norm is taken not to move, so that no pivot is made of rounding.</summary>
    private const double SmallestPivot = 1e-11;

    private readonly AbsoluteProblem _problem;
    private readonly Workspace _workspace;
    private readonly Span<double> _values, _norms, _rates, _times;

    public SignedResiduals(in AbsoluteProblem problem, Span<double> signs, Workspace workspace)
    {
        _problem = problem;
        _workspace = workspace;
        _values = workspace.Doubles(problem.Rows);
        _norms = workspace.Doubles(problem.Rows);
        _rates = workspace.Doubles(problem.Rows);
        _times = workspace.Doubles(problem.Rows);
        Signs = signs;
        signs.Fill(1);
        DesignSums.RowNorms(problem.Z, _norms);
        GradientRounding = 4e-15 * Vectors.Sum(_norms) / problem.Columns;
    }

    /// <summary>Each row's side; zero for a held row.</summary>
    public Span<double> Signs { get; }

    /// <summary>A bound on the rounding error in an entry of the gradient.</summary>
    public double GradientRounding { get; }

    /// <summary>Computes the residuals afresh, and moves each row to the side that its residual clearly shows. Returns whether any moved.</summary>
    [MethodImpl(Hot)]
    public bool Measure(ReadOnlySpan<double> b, double tolerance)
    {
        DesignSums.Residuals(_problem.Z, _problem.Y, b, _values, _workspace);
        double reach = 1 + Vectors.MaxAbs(b);
        int moved = 0;
        for (int i = 0; i < _values.Length; i++)
        {
            int wrong = Signs[i] * _values[i] < -tolerance * Magnitude(i, reach) ? 1 : 0;
            Signs[i] *= 1 - (2 * wrong);
            moved |= wrong;
        }

        return moved != 0;
    }

    /// <summary>Pushes each residual a tiny random way to its own side. No two rows then tie, so every step gains and none can cycle.</summary>
    [MethodImpl(Hot)]
    public void Perturb(ReadOnlySpan<double> b, double share)
    {
        const int Levels = 1 << 30;
        var random = new SeededRandom(0);
        double reach = 1 + Vectors.MaxAbs(b);
        for (int i = 0; i < _values.Length; i++)
            _values[i] = Signs[i] * (double.MaxNative(Signs[i] * _values[i],
                0) + (share * Magnitude(i, reach) * (0.5 + ((double)random.Next(Levels) / Levels))));
    }

    /// <summary>The rows that the fit all but passes through, the closest first, in the workspace's current scope.</summary>
    [MethodImpl(Hot)]
    public Span<int> NearlyZero(ReadOnlySpan<double> b, double share)
    {
        double reach = 1 + Vectors.MaxAbs(b);
        for (int i = 0; i < _times.Length; i++) _times[i] = _norms[i] > 0 ? Math.Abs(_values[i]) / Magnitude(i, reach) : double.PositiveInfinity;
        return Earliest(share);
    }

    /// <summary>
    /// Minimises along a direction, passing as many kinks as that takes, and brings the gradient up to date for the rows that change side.
    /// </summary>
    /// <returns>The step's length, which is infinite if nothing stops it; the row at whose kink it ends, if any; and whether it passed a kink.</returns>
    [MethodImpl(Hot)]
    public (double Length, int Row, bool Passed) Search(ReadOnlySpan<double> direction, double slope, double curvature, Span<double> gradient)
    {
        TimeKinks(direction);
        for (int wanted = 16; ; wanted = (int)Math.Min(16L * wanted, int.MaxValue))
        {
            using Workspace.Frame frame = _workspace.Enter();
            double limit = wanted < _times.Length ? OrderStatistics.AtRank(_times, wanted, _workspace) : double.PositiveInfinity, reached = slope;
            Span<int> kinks = Earliest(Math.Min(limit, double.MaxValue));
            int passed = 0;
            bool atKink = false;
            for (; passed < kinks.Length; passed++)
            {
                double before = reached + (curvature * _times[kinks[passed]]), jump = 2 * Math.Abs(_rates[kinks[passed]]);
                if (curvature > 0 && before >= 0) break;

                // With no curvature the last kink is the end: the slope can stay negative beyond it only by rounding.
                atKink = before + jump >= 0 || (curvature == 0 && passed == kinks.Length - 1 && double.IsInfinity(limit));
                if (atKink) break;
                reached += jump;
            }

            if (passed == kinks.Length && double.IsFinite(limit)) continue;
            if (!atKink && curvature == 0) return (double.PositiveInfinity, RowBasis.Free, false);
            double length = atKink ? _times[kinks[passed]] : -reached / curvature;
            Vectors.AddScaled(length, _rates, _values);
            foreach (int row in kinks[..passed]) SetSide(row, -Signs[row], gradient);
            if (atKink) SetSide(kinks[passed], 0, gradient);
            return (length, atKink ? kinks[passed] : RowBasis.Free, passed > 0);
        }
    }

    [MethodImpl(Hot)]
    public void SetSide(int row, double side, Span<double> gradient)
    {
        if (Signs[row] == 0) _values[row] = 0;
        for (int j = 0; j < gradient.Length; j++) gradient[j] += (Signs[row] - side) * _problem.Z.At(row, j);
        Signs[row] = side;
    }

    [MethodImpl(Inline)]
    private double Magnitude(int row, double reach) => Math.Abs(_problem.Y[row]) + (_norms[row] * reach);

    /// <summary>The step at which each residual reaches zero; infinite for one that is held or moves away.</summary>
    [MethodImpl(Hot)]
    private void TimeKinks(ReadOnlySpan<double> direction)
    {
        _times.Clear();
        DesignSums.Residuals(_problem.Z, _times, direction, _rates, _workspace);
        double still = SmallestPivot * Vectors.MaxAbs(direction);
        for (nint i = 0; i < _times.Length; i += Width)
        {
            Vector<double> side = Load(ref Start(Signs), i), closing = -side * Load(ref Start(_rates), i);
            Vector<double> time = Vector.MaxNative(side * Load(ref Start(_values), i), default) / closing;
            Vector<long> closes = Vector.GreaterThan(closing, Load(ref Start(_norms), i) * still);
            Store(Vector.ConditionalSelect(closes, time, new Vector<double>(double.PositiveInfinity)), ref Start(_times), i);
        }
    }

    /// <summary>The rows whose time is at most a limit, in order of time.</summary>
    [MethodImpl(Hot)]
    private Span<int> Earliest(double limit)
    {
        Span<int> rows = _workspace.Take<int>(_times.Length);
        int count = 0;
        for (int i = 0; i < _times.Length; i += Width)
        {
            if (!Vector.LessThanOrEqualAny(Load(ref Start(_times), i), new(limit))) continue;
            for (int row = i; row < i + Width; row++)
            {
                if (_times[row] <= limit) rows[count++] = row;
            }
        }

        Span<double> keys = _workspace.Doubles(count);
        for (int k = 0; k < count; k++) keys[k] = _times[rows[k]];
        keys.Sort(rows[..count]);
        return rows[..count];
    }
}
