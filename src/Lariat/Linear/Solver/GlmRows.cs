using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>The state of each row of a GLM, and the search along a step. The rows are padded to whole vectors with weights of zero.</summary>
internal ref struct GlmRows<TLoss> where TLoss : ILoss
{
    // Keeps a perfectly fitted row in the Hessian, so that it stays invertible.
    private const double LeastVariance = 1e-60;
    private const int MostHalvings = 60;
    private const int MostExtensions = 3;

    private readonly int _rows;
    private readonly Span<double> _y;
    private readonly Span<double> _weights;
    private readonly Span<double> _links;
    private readonly Span<double> _direction;
    private readonly Span<double> _residuals;
    private readonly Span<double> _roots;

    // The loss's downward slope and its curvature along the direction, and the size of its rounding error.
    private double _slope;
    private double _curvature;
    private double _noise;

    public GlmRows(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, Workspace workspace)
    {
        _rows = y.Length;
        MatrixSpan all = workspace.Matrix((_rows + Width - 1) / Width * Width, 6);
        all.Clear();
        _y = all.Column(0);
        _weights = all.Column(1);
        _links = all.Column(2);
        _direction = all.Column(3);
        _residuals = all.Column(4);
        _roots = all.Column(5);
        y.CopyTo(_y);
        offset.CopyTo(_links);
        if (weights.IsEmpty) _weights[.._rows].Fill(1);
        else weights.CopyTo(_weights);
    }

    /// <summary>Half the deviance, up to a constant.</summary>
    public double Loss { get; private set; }

    public readonly ReadOnlySpan<double> Weights => _weights[.._rows];

    public readonly ReadOnlySpan<double> Links => _links[.._rows];

    /// <summary>The change in each link for a whole step.</summary>
    public readonly Span<double> Direction => _direction[.._rows];

    /// <summary>wᵢ(yᵢ − μᵢ).</summary>
    public readonly ReadOnlySpan<double> Residuals => _residuals[.._rows];

    /// <summary>The roots of the working weights, wᵢ·variance(μᵢ).</summary>
    public readonly ReadOnlySpan<double> RootWeights => _roots[.._rows];

    /// <summary>Moves the links by a multiple of the direction, whatever that does to the loss.</summary>
    public void Move(double length)
    {
        Evaluate(length);
        Vectors.AddScaled(length, _direction, _links);
    }

    /// <summary>
    /// Takes a Newton step and returns the multiple of it taken: halved until the loss falls, or lengthened while the loss is still
    /// falling steeply, which is far cheaper than the further Hessians that it saves.
    /// </summary>
    /// <param name="slope">The loss's downward slope along the direction, before the step.</param>
    public double Search(double slope)
    {
        double ceiling = Loss + _noise, length = 1;
        for (int halving = 0; !(Evaluate(length) <= ceiling) && length > 0; halving++) length = halving < MostHalvings ? length / 2 : 0;
        for (int extension = 0; extension < MostExtensions && length >= 1 && slope > _noise && _slope > 0.02 * slope; extension++)
        {
            double before = Loss, longer = length + Math.Min(_slope / _curvature, length);
            if (Evaluate(longer) <= before)
            {
                length = longer;
                continue;
            }

            Evaluate(length);
            break;
        }

        Vectors.AddScaled(length, _direction, _links);
        return length;
    }

    /// <summary>Whether the direction is negligible beside the links, in every row that has weight.</summary>
    public readonly bool IsSettled()
    {
        for (int i = 0; i < _rows; i++)
        {
            if (Math.Abs(_direction[i]) > 1e-3 * (1 + Math.Abs(_links[i])) && _weights[i] > 0) return false;
        }

        return true;
    }

    [MethodImpl(Hot)]
    private double Evaluate(double length)
    {
        Vector<double> loss = default, size = default, slope = default, curvature = default;
        ref double residuals = ref Start(_residuals), roots = ref Start(_roots);
        for (nint i = 0; i < _y.Length; i += Width)
        {
            Vector<double> direction = Load(ref Start(_direction), i), weight = Load(ref Start(_weights), i);

            // The two outputs hold the link and the mean until those have been used.
            Store(Fma(new(length), direction, Load(ref Start(_links), i)), ref roots, i);
            Vector<double> own = TLoss.Evaluate(ref At(ref Start(_y), i), ref At(ref roots, i), ref At(ref residuals, i), 1, 0);
            own = Where(Vector.GreaterThan(weight, default), weight * own);
            Vector<double> mean = Load(ref residuals, i), residual = weight * (Load(ref Start(_y), i) - mean);
            Vector<double> working = weight * Vector.MaxNative(TLoss.Variance(mean), new(LeastVariance));
            Store(residual, ref residuals, i);
            Store(Vector.SquareRoot(working), ref roots, i);
            (loss, size) = (loss + own, size + Vector.Abs(own) + weight);
            (slope, curvature) = (Fma(residual, direction, slope), Fma(working * direction, direction, curvature));
        }

        (_slope, _curvature, _noise) = (Vector.Sum(slope), Vector.Sum(curvature), 1e-13 * Vector.Sum(size));
        return Loss = Vector.Sum(loss);
    }
}
