using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>
/// What a fit holds for each row and class. Rows outside the training set have weight zero, so their links are predictions. Classes
/// are <see cref="Stride"/> apart, which pads each to whole vectors with rows of weight zero.
/// </summary>
internal sealed class RowState(PathData data)
{
    // Keeps a Newton step finite where a mean has rounded to the edge of its range.
    private const double SmallestCurvature = 1e-15;

    private readonly Likelihood _likelihood = data.Likelihood;
    private double[] _weights = [];
    private double[] _targets = [];
    private double[] _shifts = [];
    private double[] _links = [];
    private double[] _residuals = [];

    // What the likelihood last wrote beside the residuals, and for several classes a copy from when the Hessian was begun.
    private double[] _current = [];
    private double[] _frozenMeans = [];
    private double[] _curvatures = [];
    private int _split;

    public bool IsQuadratic { get; } = data.Likelihood.IsQuadratic;

    /// <summary>For a Cox model, whose loss joins the rows. Its Hessian is less than <see cref="Curvatures"/> by a part of its own.</summary>
    public PartialLikelihood? Partial { get; } = data.Likelihood.IsSurvival ? new() : null;

    public int Stride { get; private set; }

    public int Length => Stride * data.Classes;

    /// <summary>They sum to 1.</summary>
    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, data.Rows);

    public Span<double> Links => _links.AsSpan(0, Length);

    /// <inheritdoc cref="RowRun.Residuals"/>
    public ReadOnlySpan<double> Residuals => _residuals.AsSpan(0, Length);

    /// <summary>Each class's own, as of the last <see cref="FreezeCurvature"/>.</summary>
    public ReadOnlySpan<double> Curvatures => _curvatures.AsSpan(0, Length);

    /// <summary>By class: what was taken off a least-squares response, so that a huge mean costs no digits.</summary>
    public ReadOnlySpan<double> Shifts => _shifts.AsSpan(0, data.Classes);

    public double ResponseDeviation { get; private set; }

    /// <summary>The typical size of the terms whose difference is a residual, for a weight of 1.</summary>
    public double ResidualSize { get; private set; }

    /// <summary>The typical curvature, which turns a rounding error in a link into one in a residual.</summary>
    public double Stiffness { get; private set; }

    /// <summary>The loss of a perfect fit.</summary>
    public double LeastLoss { get; private set; }

    /// <summary>Whether the links of a row share one loss, as those of a multinomial response do.</summary>
    public bool HasClassMeans => data.Classes > 1 && !IsQuadratic;

    public void Prepare(in Fold fold, Workspace workspace)
    {
        int n = data.Rows;
        (Stride, _split) = ((n + 7) & ~7, fold.Split);
        LoadWeights(fold, workspace);
        Span<double> targets = Buffers.Filled(ref _targets, Length, 0);
        Buffers.Filled(ref _shifts, data.Classes, 0);
        Buffers.Filled(ref _links, Length, 0);
        Buffers.Filled(ref _residuals, Length, 0);
        Buffers.Filled(ref _current, Length, 0);
        Buffers.Sized(ref _frozenMeans, HasClassMeans ? Length : 0);
        Buffers.Sized(ref _curvatures, Length);

        if (Partial is not null)
        {
            Partial.Prepare(data.Times, Weights, workspace);
            (LeastLoss, ResidualSize, Stiffness) = (Partial.LeastLoss, 1, 1);
            return;
        }

        ReadOnlySpan<double> y = data.Response;
        double size = 0;
        for (int i = 0; i < n && HasClassMeans; i++) targets[((int)y[i] * Stride) + i] = 1;
        for (int k = 0; k < data.Responses; k++)
        {
            ReadOnlySpan<double> own = y.Slice(k * n, n);
            double origin = own[Weights.IndexOfAnyExcept(0.0)], mean = origin + Vectors.SumAbout(origin, own, Weights);
            _shifts[k] = IsQuadratic && data.Options.Intercept ? mean : 0;
            if (!HasClassMeans) Vectors.Add(-_shifts[k], own, targets.Slice(k * Stride, n));
            ResponseDeviation = Math.Sqrt(Vectors.SquaresAbout(mean, own, Weights));
            if (!double.IsFinite(ResponseDeviation)) Check.Overflow();
            size = Math.Max(size, double.Hypot(ResponseDeviation, mean - _shifts[k]));
        }

        LeastLoss = _likelihood.LeastLoss(targets[..n], Weights);
        (ResidualSize, Stiffness) = (_likelihood.HasClasses ? 1 : size, 1);
        if (IsQuadratic || HasClassMeans) return;
        double inside = NullModel.Mean(_likelihood, y, Weights);
        (double slope, double variance) = _likelihood.Describe(_likelihood.LinkOf(inside));
        ResidualSize *= Math.Abs(slope / variance);
        Stiffness = ResidualSize / _likelihood.LinkUnit(inside);
    }

    /// <summary>A starting intercept for a class.</summary>
    /// <exception cref="ArgumentException">The training rows lack the class.</exception>
    public double NullLink(int k)
    {
        ReadOnlySpan<double> targets = _targets.AsSpan(k * Stride, data.Rows);
        if (IsQuadratic) return Vectors.Dot(targets, Weights);
        bool noEvents = Vectors.SquaresAbout(0, targets, Weights) == 0, allEvents = _likelihood.IsBinary && Vectors.SumAbout(1, targets, Weights) == 0;
        if (_likelihood.HasClasses && (noEvents || allEvents)) throw new MissingClassException(HasClassMeans ? k : allEvents ? 0 : 1, _split);
        Check.That(!noEvents, "folds", $"Every count is zero in the training rows of fold {_split + 1}.");
        return NullModel.Level(_likelihood, NullModel.Mean(_likelihood, targets, Weights), targets, Weights, data.Offset);
    }

    /// <summary>Sets a class's links in some rows to their offsets plus a level, and returns them.</summary>
    public Span<double> ResetLinks(int k, int top, int count, double level)
    {
        Span<double> links = Links.Slice((k * Stride) + top, count);
        if (data.Offset.IsEmpty) links.Fill(level);
        else Vectors.Add(level, data.Offset.Slice(top, count), links);
        return links;
    }

    /// <summary>Sets a class's links in some rows to their offsets plus a level and some products, or adds those two to them as a change.</summary>
    public void MoveLinks(int k, int top, double level, ReadOnlySpan<double> products, bool isChange)
    {
        Span<double> links = Links.Slice((k * Stride) + top, products.Length);
        if (isChange) Loops.Map(new RaisedSum(level), products, links, links);
        else if (data.Offset.IsEmpty) Vectors.Add(level, products, links);
        else Loops.Map(new RaisedSum(level), products, data.Offset.Slice(top, links.Length), links);
    }

    /// <summary>Brings the residuals of some rows into line with their links, and returns their loss.</summary>
    public double Evaluate(int top, int count) => _likelihood.Evaluate(
        new(_targets.AsSpan(top), _weights.AsSpan(top, (count + 7) & ~7), _links.AsSpan(top), _residuals.AsSpan(top), _current.AsSpan(top))
        {
            Classes = data.Classes,
            Stride = Stride,
        });

    /// <summary>The same for all the rows of a Cox model.</summary>
    public double EvaluateTogether(Workspace workspace) =>
        Partial!.Evaluate(Links[..data.Rows], _residuals.AsSpan(0, data.Rows), _current.AsSpan(0, data.Rows), workspace);

    /// <summary>Takes the loss's curvature at the current links as the one that the Hessian is made of.</summary>
    [MethodImpl(Hot)]
    public void FreezeCurvature()
    {
        ReadOnlySpan<double> weights = _weights.AsSpan(0, Stride);
        Partial?.FreezeCurvature();
        if (HasClassMeans) _current.AsSpan(0, Length).CopyTo(_frozenMeans);
        for (int at = 0; at < Length; at += Stride)
        {
            if (HasClassMeans) Loops.Map(default(ClassVariance), _current.AsSpan(at, Stride), weights, _curvatures.AsSpan(at, Stride));
            else Loops.Map(new Floored(SmallestCurvature * Stiffness), _current.AsSpan(at, Stride), weights, _curvatures.AsSpan(at, Stride));
        }
    }

    /// <summary>The loss's curvature at the current links, summed over rows and classes.</summary>
    public double TotalCurvature()
    {
        ReadOnlySpan<double> weights = _weights.AsSpan(0, Stride);
        if (!HasClassMeans) return Loops.Sum(new Floored(SmallestCurvature * Stiffness), _current.AsSpan(0, Stride), weights);
        double total = 0;
        for (int at = 0; at < Length; at += Stride) total += Loops.Sum(default(ClassVariance), _current.AsSpan(at, Stride), weights);
        return total;
    }

    /// <summary>The size of each row's frozen curvature between two classes; it is negative between different ones.</summary>
    public ReadOnlySpan<double> Curvature(int k, int other, Workspace workspace)
    {
        if (k == other) return _curvatures.AsSpan(k * Stride, data.Rows);
        Span<double> products = workspace.Doubles(data.Rows);
        Vectors.Multiply(_frozenMeans.AsSpan(k * Stride, data.Rows), _frozenMeans.AsSpan(other * Stride, data.Rows), products);
        Vectors.Multiply(products, Weights, products);
        return products;
    }

    /// <summary>Multiplies a change in the links by the frozen curvature.</summary>
    [MethodImpl(Hot)]
    public void Weigh(ReadOnlySpan<double> change, Span<double> weighted, Workspace workspace)
    {
        if (!HasClassMeans)
        {
            Vectors.Multiply(change, _curvatures.AsSpan(0, Length), weighted);
            Partial?.Curvature.Subtract(change[..data.Rows], weighted[..data.Rows], workspace);
            return;
        }

        for (int i = 0; i < Stride; i += Width)
        {
            Vector<double> average = default, weight = Load(ref _weights[i], 0);
            for (int at = i; at < Length; at += Stride) average = Fma(Load(ref _frozenMeans[at], 0), Load(ref Start(change), at), average);
            for (int at = i; at < Length; at += Stride)
                Store(weight * Load(ref _frozenMeans[at], 0) * (Load(ref Start(change), at) - average), ref weighted[at], 0);
        }
    }

    private void LoadWeights(in Fold fold, Workspace workspace)
    {
        Span<double> weights = Buffers.Filled(ref _weights, Stride, 0)[..data.Rows];
        fold.Mask(data.Weights, weights, workspace);
        double total = Vectors.Sum(weights);
        Check.That(total > 0, nameof(weights), $"Every training row of fold {fold.Split + 1} has weight zero.");
        Vectors.Scale(1 / total, weights);
    }

    private readonly struct Floored(double least) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.MaxNative(x, y * least);
    }

    private readonly struct RaisedSum(double level) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => x + (y + new Vector<double>(level));
    }

    private readonly struct ClassVariance : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.MaxNative(x * (Vector<double>.One - x), new(SmallestCurvature)) * y;
    }
}
