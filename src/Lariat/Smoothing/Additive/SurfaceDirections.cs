namespace Lariat;

/// <summary>
/// The directions of a surface, which are products of two <see cref="MarginDirections"/>. In them the penalties S₁ ⊗ I and I ⊗ S₂ of a
/// tensor product (Wood 2006) are both diagonal. The thin-plate penalty is not, so for it they are whitened.
/// </summary>
internal sealed class SurfaceDirections
{
    // Beyond this ratio of the two ranges, one direction's roughness is already lost beside the other's.
    private const double MostAspect = 1e20;

    private readonly MarginDirections _first, _second;
    private readonly (int First, int Second)[] _pairs;
    private readonly Matrix _transform;
    private readonly int _unpenalized;
    private readonly double[][] _penalties;

    /// <summary>The surface has a mean of zero if the basis functions' means are given.</summary>
    public SurfaceDirections(SurfaceTerm term, MarginBasis[] margins, double[] skews, double[]? means, Workspace workspace)
    {
        _first = new(margins[0], skews[0], term.Label, workspace);
        _second = new(margins[1], skews[1], term.Label, workspace);
        bool IsRough((int First, int Second) pair) =>
            term.IsIsotropic ? pair.First + pair.Second > 1 : _first.Roughness[pair.First] + _second.Roughness[pair.Second] > 0;
        _pairs = [.. Enumerable.Range(0, _first.Size * _second.Size).Skip(means is null ? 0 : 1)
            .Select(k => (k % _first.Size, k / _first.Size)).OrderBy(IsRough)];
        _unpenalized = _pairs.Count(pair => !IsRough(pair));
        _transform = new(margins[0].Count * margins[1].Count, _pairs.Length);
        for (int k = 0; k < _pairs.Length; k++)
        {
            Span<double> product = _transform.Column(k);
            ReadOnlySpan<double> inner = _first.Coefficients.Column(_pairs[k].First), outer = _second.Coefficients.Column(_pairs[k].Second);
            for (int b = 0; b < outer.Length; b++) Vectors.Scale(outer[b], inner, product.Slice(b * inner.Length, inner.Length));
            if (means is not null) Vectors.Add(-Vectors.Dot(product, means), product, product);
        }

        if (term.IsIsotropic) Whiten(margins[0].Splines.Range / margins[1].Splines.Range, term.Label, workspace);
        _penalties = term.IsIsotropic ? [Array.ConvertAll(_pairs, pair => IsRough(pair) ? 1.0 : 0)]
            : [Array.ConvertAll(_pairs, pair => _first.Roughness[pair.First]), Array.ConvertAll(_pairs, pair => _second.Roughness[pair.Second])];
    }

    /// <summary>A block with a smoothness of its own.</summary>
    public PenalizedBlock NewBlock() => new(_transform, _unpenalized, Array.ConvertAll(_penalties, values => new Penalty(values)));

    /// <summary>With LLᵀ = ∬ f²ₓₓ + 2f²ₓz + f²zz over the knots' rectangle, the directions times L⁻ᵀ have the identity as their penalty.</summary>
    private void Whiten(double aspect, string label, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        (int First, int Second)[] rough = _pairs[_unpenalized..];
        MatrixSpan penalty = workspace.Matrix(rough.Length, rough.Length);
        penalty.Clear();
        double stretch = Math.Pow(Math.Clamp(aspect, 1 / MostAspect, MostAspect), 2);
        ReadOnlySpan<double> shares = [stretch, 2, 1 / stretch];
        for (int derivative = 0; derivative <= 2; derivative++)
        {
            Matrix first = _first.Integrals(derivative, workspace), second = _second.Integrals(2 - derivative, workspace);
            for (int j = 0; j < rough.Length; j++)
            {
                for (int i = j; i < rough.Length; i++)
                    penalty[i, j] += shares[derivative] * first[rough[i].First, rough[j].First] * second[rough[i].Second, rough[j].Second];
            }
        }

        Check.That(Cholesky.TryFactor(penalty, workspace), "x", $"{label} has values too uneven for a thin-plate penalty; transform them.");
        Triangular.SolveLower(penalty, _transform.Span.Slice(0, _unpenalized, _transform.Rows, rough.Length).Transpose(), workspace);
    }
}
