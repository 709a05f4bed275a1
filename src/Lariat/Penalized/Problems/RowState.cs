using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>
/// What a fit holds for each row and class. Rows outside the training set have weight zero, so their links are predictions. Classes
/// are <see cref="Stride"/> apart, which pads each to whole vectors with rows of weight zero.
/// </summary>
internal sealed class RowState<TLoss>(PathData data) where TLoss : struct, ILoss
{
    // Keeps a Newton step finite where a mean has rounded to 0 or 1.
    private const double SmallestVariance = 1e-15;

    private double[] _weights = [];
    private double[] _targets = [];
    private double[] _links = [];
    private double[] _means = [];
    private double[] _residuals = [];
    private double[] _frozenMeans = [];
    private double[] _curvatures = [];
    private double[] _testLosses = [];
    private double _testWeight;

    public static bool IsQuadratic => typeof(TLoss) == typeof(GaussianLoss);

    public int Stride { get; private set; }

    public int Length => Stride * data.Classes;

    /// <summary>They sum to 1.</summary>
    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, data.Rows);

    public Span<double> Links => _links.AsSpan(0, Length);

    /// <summary>weight × (target − mean): a column's product with these is its pull.</summary>
    public ReadOnlySpan<double> Residuals => _residuals.AsSpan(0, Length);

    /// <summary>What was taken off a Gaussian response, so that a huge mean costs no digits.</summary>
    public double Shift { get; private set; }

    /// <summary>The standard deviation of the response, and its root mean square after the shift.</summary>
    public (double Deviation, double Size) Spread { get; private set; }

    /// <summary>The loss of a perfect fit.</summary>
    public double LeastLoss { get; private set; }

    public void Prepare(int split, Workspace workspace)
    {
        int n = data.Rows;
        Stride = (n + 7) & ~7;
        LoadWeights(split, workspace);
        Span<double> targets = Buffers.Filled(ref _targets, Length, 0);
        Buffers.Filled(ref _links, Length, 0);
        Buffers.Sized(ref _means, Length);
        Buffers.Filled(ref _residuals, Length, 0);
        Buffers.Sized(ref _frozenMeans, data.Classes > 1 ? Length : 0);
        Buffers.Sized(ref _curvatures, Length);
        Buffers.Sized(ref _testLosses, data.Settings.MostPoints);

        ReadOnlySpan<double> y = data.Response;
        double origin = y[Weights.IndexOfAnyExcept(0.0)], mean = origin + Vectors.SumAbout(origin, y, Weights);
        Shift = IsQuadratic && data.Options.Intercept ? mean : 0;
        if (data.Classes == 1) Vectors.Add(-Shift, y, targets[..n]);
        else for (int i = 0; i < n; i++) targets[((int)y[i] * Stride) + i] = 1;

        double deviation = Math.Sqrt(Vectors.SquaresAbout(mean, y, Weights)), least = 0;
        if (!double.IsFinite(deviation)) Check.Overflow(default);
        for (int i = 0; i < n; i++) least += _weights[i] * TLoss.Least(targets[i]);
        (Spread, LeastLoss) = ((deviation, data.Options.Family.HasClasses() ? 1 : double.Hypot(deviation, mean - Shift)), least);
    }

    /// <summary>A starting intercept for a class.</summary>
    /// <exception cref="ArgumentException">The training rows lack the class.</exception>
    public double NullLink(int k, int split)
    {
        ReadOnlySpan<double> targets = _targets.AsSpan(k * Stride, data.Rows);
        double mean = Vectors.Dot(targets, Weights), link = TLoss.Link(mean);
        bool allEvents = data.Options.Family == Family.Binomial && Vectors.SumAbout(1, targets, Weights) == 0;
        if (allEvents || !double.IsFinite(link))
        {
            if (data.Options.Family.HasClasses()) throw new MissingClassException(data.Classes > 1 ? k : allEvents ? 0 : 1, split);
            Check.That(false, "folds", $"Every count is zero in the training rows of fold {split + 1}.");
        }

        if (data.Offset.IsEmpty) return link;
        double centre = Vectors.Dot(data.Offset, Weights), exposure = 0;
        if (data.Options.Family != Family.Poisson) return link - centre;
        for (int i = 0; i < data.Rows; i++) exposure += _weights[i] > 0 ? _weights[i] * Math.Exp(data.Offset[i] - centre) : 0;
        return link - centre - Math.Log(exposure);
    }

    /// <summary>Sets the links of some rows to their offsets.</summary>
    public void ResetLinks(int top, int rows)
    {
        if (!data.Offset.IsEmpty) data.Offset.Slice(top, rows).CopyTo(Links[top..]);
        else for (int k = 0; k < data.Classes; k++) Links.Slice((k * Stride) + top, rows).Clear();
    }

    /// <summary>Brings the means and residuals of some rows into line with their links, and returns their loss.</summary>
    [MethodImpl(Hot)]
    public double Evaluate(int top, int rows)
    {
        Vector<double> loss = default;
        int classes = data.Classes, stride = Stride;
        ref double targets = ref _targets[0], means = ref _means[0], links = ref _links[0], weights = ref _weights[0], residuals = ref _residuals[0];
        for (nint i = top; i < top + rows; i += Width)
        {
            Vector<double> weight = Load(ref weights, i);
            loss = Fma(weight, TLoss.Evaluate(ref At(ref targets, i), ref At(ref links, i), ref At(ref means, i), classes, stride), loss);
            for (nint at = i, end = (nint)classes * stride; at < end; at += stride)
                Store(weight * (Load(ref targets, at) - Load(ref means, at)), ref residuals, at);
        }

        return Vector.Sum(loss);
    }

    /// <summary>Takes the loss's curvature at the current means as the one that the Hessian is made of.</summary>
    [MethodImpl(Hot)]
    public void FreezeCurvature()
    {
        if (data.Classes > 1) _means.AsSpan(0, Length).CopyTo(_frozenMeans);
        for (int at = 0; at < Length; at += Stride)
            Loops.Map(default(WeightedVariance), _means.AsSpan(at, Stride), _weights.AsSpan(0, Stride), _curvatures.AsSpan(at, Stride));
    }

    /// <summary>The loss's curvature at the current means, summed over rows and classes.</summary>
    public double TotalCurvature()
    {
        double total = 0;
        for (int at = 0; at < Length; at += Stride) total += Loops.Sum(default(WeightedVariance), _means.AsSpan(at, Stride), _weights.AsSpan(0, Stride));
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
    public void Weigh(ReadOnlySpan<double> change, Span<double> weighted)
    {
        if (data.Classes == 1)
        {
            Vectors.Multiply(change, _curvatures.AsSpan(0, Length), weighted);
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

    /// <summary>Notes the test rows' loss under the current links, as that of one point of the path.</summary>
    public void ScoreTestRows(int split, int point, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> test = data.Plan.TestRows(split);
        MatrixSpan links = workspace.Matrix(test.Length, data.Classes);
        MatrixCopy.Gather(MatrixView.ColumnMajor(Links, Stride, data.Classes), test, links);
        Vectors.Add(Shift, links.Column(0), links.Column(0));
        var heldOut = new HeldOutRows(test, data.Response, data.Weights, workspace);
        (_testLosses[point], _testWeight) = (heldOut.TotalLoss(data.Options.Measure, data.Options.Family, links, workspace), heldOut.Weight);
    }

    /// <inheritdoc cref="PathProblem.Score"/>
    public double TestScores(Span<double> totalLosses)
    {
        _testLosses.AsSpan(0, totalLosses.Length).CopyTo(totalLosses);
        return _testWeight;
    }

    private void LoadWeights(int split, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> weights = Buffers.Filled(ref _weights, Stride, 0)[..data.Rows];
        ReadOnlySpan<double> given = data.Weights;
        if (split != PathProblem.AllRows) foreach (int row in data.Plan.TrainingRows(split, workspace)) weights[row] = given.IsEmpty ? 1 : given[row];
        else if (given.IsEmpty) weights.Fill(1);
        else given.CopyTo(weights);

        double total = Vectors.Sum(weights);
        Check.That(total > 0, nameof(weights), $"Every training row of fold {split + 1} has weight zero.");
        Vectors.Scale(1 / total, weights);
    }

    private readonly struct WeightedVariance : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.MaxNative(TLoss.Variance(x), new(SmallestVariance)) * y;
    }
}
