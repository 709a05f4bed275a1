using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// A path's points and its coefficients, stored sparsely in the data's units. A coefficient's index is class × columns + column;
/// they are in no particular order. A solver refills one store; a result that the caller owns has a copy.
/// </summary>
internal sealed class PathStore
{
    private const int MostReservedEntries = 1 << 18;

    private PathPoint[] _points = [];
    private double[] _intercepts = [];
    private int[] _starts = [];
    private int[] _indices = [];
    private double[] _values = [];
    private int _entries;

    // For a Cox model: the event times, and at each point the log of the cumulative baseline hazard at each of them.
    private double[] _times = [];
    private int[] _stratumStarts = [];
    private double[] _baselines = [];
    private int _timeCount;
    private int _strata;

    public Likelihood Likelihood { get; private set; } = Likelihood.Gaussian;

    public double Alpha { get; private set; }

    /// <summary>γ; 1 for a path that is not relaxed.</summary>
    public double Relax { get; set; } = 1;

    /// <summary>For reports. A saved model does not keep it.</summary>
    public (bool IsAdaptive, bool IsGrouped, PathCriterion? Criterion) Method { get; set; }

    /// <summary>The first point of a grid made from the data whose refit is separated. A relaxed path ends before it.</summary>
    public int? FirstSeparatedRefit { get; set; }

    public bool EndedBySeparation => Relax < 1 && FirstSeparatedRefit is not null;

    public int Columns { get; private set; }

    public int Classes { get; private set; }

    public int Count { get; private set; }

    public ReadOnlySpan<PathPoint> Points => _points.AsSpan(0, Count);

    public bool Converged
    {
        get
        {
            foreach (PathPoint point in Points)
            {
                if (!point.Converged) return false;
            }

            return true;
        }
    }

    /// <summary>The first point with the least criterion, if they have one.</summary>
    public int? Best
    {
        get
        {
            int? best = null;
            for (int point = 0; point < Count; point++)
            {
                if (_points[point].Criterion < (best is null ? double.PositiveInfinity : _points[best.Value].Criterion)) best = point;
            }

            return best;
        }
    }

    /// <summary>The intercepts of the point being written.</summary>
    public Span<double> NextIntercepts => _intercepts.AsSpan(Count * Classes, Classes);

    /// <summary>The baseline of the point being written.</summary>
    public Span<double> NextBaseline
    {
        get
        {
            Buffers.Reserve(ref _baselines, checked((Count + 1) * _timeCount));
            return _baselines.AsSpan(Count * _timeCount, _timeCount);
        }
    }

    /// <summary>A copy of a Cox path's event times.</summary>
    public TimeGrid Grid() => new(_times[.._timeCount], _stratumStarts[..(_strata + 1)]);

    /// <inheritdoc cref="CoxModel.LogHazards"/>
    public ReadOnlySpan<double> Baseline(int point) => _baselines.AsSpan(Checked(point) * _timeCount, _timeCount);

    public ReadOnlySpan<double> Intercepts(int point) => _intercepts.AsSpan(Checked(point) * Classes, Classes);

    public ReadOnlySpan<int> Indices(int point) => _indices.AsSpan(_starts[Checked(point)].._starts[point + 1]);

    public ReadOnlySpan<double> Values(int point) => _values.AsSpan(_starts[Checked(point)].._starts[point + 1]);

    public void Reset(Likelihood likelihood, double alpha, int columns, int classes, int mostPoints)
    {
        (Likelihood, Alpha, Columns, Classes, Count, _entries) = (likelihood, alpha, columns, classes, 0, 0);
        FirstSeparatedRefit = null;
        Buffers.Sized(ref _points, mostPoints);
        Buffers.Sized(ref _intercepts, mostPoints * classes);
        Buffers.Sized(ref _starts, mostPoints + 1)[0] = 0;

        // Room for a full path where that is small, so that a refit on other data of the same shape never grows it.
        Reserve((int)Math.Min((long)mostPoints * columns * classes, MostReservedEntries));
    }

    /// <summary>Makes this the path of a Cox model.</summary>
    public void KeepBaselines(ReadOnlySpan<double> times, ReadOnlySpan<int> stratumStarts)
    {
        (_timeCount, _strata) = (times.Length, stratumStarts.Length - 1);
        times.CopyTo(Buffers.Sized(ref _times, times.Length));
        stratumStarts.CopyTo(Buffers.Sized(ref _stratumStarts, stratumStarts.Length));
    }

    [MethodImpl(Simd.Inline)]
    public void Add(int index, double value)
    {
        if (_entries == _indices.Length) Reserve(_entries + 1);
        (_indices[_entries], _values[_entries++]) = (index, value);
    }

    /// <summary>Adds those that are not zero, each under its index.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddNonzero(ReadOnlySpan<double> coefficients)
    {
        int count = _entries;
        Reserve(count + coefficients.Length);
        Span<int> indices = _indices;
        Span<double> values = _values;
        for (int index = 0; index < coefficients.Length; index++)
        {
            double value = coefficients[index];
            (indices[count], values[count]) = (index, value);
            count += BitConverter.DoubleToInt64Bits(value) << 1 != 0 ? 1 : 0;
        }

        _entries = count;
    }

    /// <summary>The number of columns that the point being written has a coefficient of, in any class.</summary>
    public int NextColumnsInUse(Workspace workspace)
    {
        if (Classes == 1) return _entries - _starts[Count];
        using Workspace.Frame frame = workspace.Enter();
        Span<bool> isUsed = workspace.Zeros<bool>(Columns);
        foreach (int index in _indices.AsSpan(_starts[Count].._entries)) isUsed[index % Columns] = true;
        return isUsed.Count(true);
    }

    /// <summary>Forgets the point being written.</summary>
    public void DropPoint() => _entries = _starts[Count];

    public void EndPoint(PathPoint point)
    {
        _points[Count++] = point;
        _starts[Count] = _entries;
    }

    /// <summary>destination ← destination + share·(the point's coefficients, class after class).</summary>
    public void AddCoefficients(int point, double share, Span<double> destination)
    {
        Guard.Size(destination.Length, Columns * Classes);
        ReadOnlySpan<int> indices = Indices(point);
        ReadOnlySpan<double> values = Values(point);
        for (int k = 0; k < indices.Length; k++) destination[indices[k]] += share * values[k];
    }

    public PathStore Copy()
    {
        var copy = (PathStore)MemberwiseClone();
        (copy._points, copy._intercepts, copy._starts) = (_points[..Count], _intercepts[..(Count * Classes)], _starts[..(Count + 1)]);
        (copy._indices, copy._values) = (_indices[.._entries], _values[.._entries]);
        (copy._times, copy._stratumStarts, copy._baselines) = (_times[.._timeCount], [.. _stratumStarts], _baselines[..(Count * _timeCount)]);
        return copy;
    }

    private void Reserve(int entries)
    {
        Buffers.Reserve(ref _indices, entries);
        Buffers.Reserve(ref _values, entries);
    }

    private int Checked(int point)
    {
        Guard.Range(point, 1, Count);
        return point;
    }
}
