namespace Lariat;

/// <summary>A diagonal penalty on the unknowns of a block, with its smoothing parameter.</summary>
internal sealed class Penalty(double[] values)
{
    public double[] Values => values;

    /// <summary>The log of what multiplies the values.</summary>
    public double LogLambda { get; set; }

    /// <summary>From where it has no effect to where it leaves nothing.</summary>
    public (double Least, double Most) LogLambdaRange { get; set; }
}

/// <summary>
/// Some unknowns of a <see cref="PenalizedSystem"/>: directions in the span of a run of basis functions, chosen so that each of their
/// penalties is diagonal.
/// </summary>
/// <param name="transform">The basis functions' coefficients in each direction, one a column; null if the two are the same.</param>
/// <param name="unpenalized">The number of directions, the first, that no penalty reaches.</param>
/// <param name="penalties">One, or for a tensor product one for each variable.</param>
internal class PenalizedBlock(Matrix? transform, int unpenalized, Penalty[] penalties)
{
    // A direction is as good as free, or as good as gone, when its penalty is this many times less or more than its information.
    protected const double Dominance = 1e9;

    public Matrix? Transform => transform;

    public Penalty[] Penalties => penalties;

    /// <summary>The number of basis functions.</summary>
    public int Count => transform?.Rows ?? Size;

    /// <summary>The number of directions.</summary>
    public int Size => Information.Length;

    public int Unpenalized => unpenalized;

    public int Penalized => Size - unpenalized;

    /// <summary>The first unknown in the system.</summary>
    public int Start { get; set; }

    public Range Unknowns => Start..(Start + Size);

    /// <summary>The weighted sum of squares of each direction.</summary>
    public double[] Information { get; } = new double[penalties[0].Values.Length];

    /// <summary>The effective degrees of freedom of the penalised directions, as of the last <see cref="CountDegrees"/>.</summary>
    public double CurvedDegrees { get; protected set; }

    /// <summary>Whether its smoothness is chosen from the data.</summary>
    public virtual bool IsChosen => true;

    public virtual bool MeetsDegrees => true;

    /// <summary>Independent effects of one variance.</summary>
    public static PenalizedBlock Ridge(int size) => new(null, 0, [new([.. Enumerable.Repeat(1.0, size)])]);

    /// <summary>Told the Gram matrix of the basis functions whenever the weights change, before the directions are used.</summary>
    public virtual void Prepare(MatrixView gram, Workspace workspace)
    {
    }

    /// <summary>Sets each λ's range from the information, and at the start its value, so that it halves the degrees of freedom.</summary>
    public virtual void Calibrate(bool isStart)
    {
        foreach (Penalty penalty in penalties)
        {
            double[] ratios = [.. Information.Zip(penalty.Values, (known, rough) => known / rough).Where(double.IsNormal).DefaultIfEmpty(1).Order()];
            double middle = ratios[ratios.Length / 2];
            penalty.LogLambdaRange = (Math.Log(middle / Dominance), Math.Log(ratios[^1] * Dominance));
            if (isStart) penalty.LogLambda = Math.Log(middle);
        }
    }

    /// <summary>The block's share of tr (A + S)⁻¹A, which is 1 − Sₖₖ(A + S)⁻¹ₖₖ for direction k.</summary>
    public virtual void CountDegrees(MatrixView inverse)
    {
        double[] total = new double[Size];
        AddPenalties(total);
        double degrees = 0;
        for (int k = unpenalized; k < Size; k++) degrees += 1 - (total[k] * inverse[Start + k, Start + k]);
        CurvedDegrees = Math.Max(0, degrees);
    }

    /// <summary>Adds every penalty, times its λ, to the block's part of a diagonal.</summary>
    public void AddPenalties(Span<double> diagonal)
    {
        foreach (Penalty penalty in penalties) Vectors.AddScaled(Math.Exp(penalty.LogLambda), penalty.Values, diagonal);
    }
}
