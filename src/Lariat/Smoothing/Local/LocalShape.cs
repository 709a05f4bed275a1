namespace Lariat;

/// <summary>
/// The form of every local regression of one model. A fit at a point gives <see cref="Channels"/> numbers: the <see cref="Linear"/>
/// coefficients there, then two square matrices whose forms in a row's linear values are its leverage and its variance at weight 1.
/// </summary>
/// <param name="Dimensions">The number of columns that measure distance; they come last in a row.</param>
/// <param name="Varying">The number of columns before them, whose coefficients vary.</param>
/// <param name="Degree">The polynomial's degree.</param>
/// <param name="Kernel">The kernel.</param>
internal sealed record LocalShape(int Dimensions, int Varying, int Degree, LocalKernel Kernel)
{
    public const int MostDimensions = 4;
    public const int MostVarying = 40;

    /// <summary>The rank of the row that sets the radius; 0 for a fixed radius.</summary>
    public int Neighbours { get; init; }

    /// <summary>The fixed radius, or else the multiple of that row's distance.</summary>
    public double Reach { get; init; } = 1;

    public int Columns => Varying + Dimensions;

    /// <summary>The intercept and the varying columns.</summary>
    public int Linear => 1 + Varying;

    public int Monomials => Degree == 0 ? 1 : Degree == 1 ? 1 + Dimensions : (1 + Dimensions) * (2 + Dimensions) / 2;

    public int Parameters => Monomials * Linear;

    public int Channels => Linear * (1 + (2 * Linear));

    /// <summary>The channel that holds the intercept's variance.</summary>
    public int VarianceChannel => Linear * (1 + Linear);

    /// <summary>The farthest neighbour has no weight under a kernel that falls to zero.</summary>
    private int FewestNeighbours => Parameters + (Kernel is LocalKernel.Tricube or LocalKernel.Epanechnikov ? 1 : 0);

    public LocalShape WithSpan(double span, int rows, string place = "")
    {
        CheckRows(rows, place);
        Check.That(double.IsFinite(span), nameof(span), $"{place}The span is {span}, but must be finite.");
        double held = Math.Clamp(Math.Floor((rows * span) + 1e-5), 0, rows), share = (double)FewestNeighbours / rows;

        // Rounded up to three digits, so that the span that the message names is itself allowed.
        double digit = Math.Pow(10, Math.Floor(Math.Log10(share)) - 2), least = Math.Ceiling((share / digit) - 1e-9) * digit;
        Check.That(held >= FewestNeighbours, nameof(span),
            $"{place}A span of {span} holds {held} of the {rows:N0} rows, but a local fit of degree {Degree} needs {FewestNeighbours}; "
            + $"the span must be at least {least:G3}.");
        return this with { Neighbours = (int)held, Reach = Math.Sqrt(Math.Max(1, span)) };
    }

    public LocalShape WithNeighbours(int neighbours, int rows)
    {
        CheckRows(rows, "");
        Check.That(neighbours >= FewestNeighbours && neighbours <= rows, nameof(neighbours),
            $"The number of neighbours is {neighbours}, but for a local fit of degree {Degree} to these rows it must be from {FewestNeighbours} to {rows:N0}.");
        return this with { Neighbours = neighbours };
    }

    public double Fit(ReadOnlySpan<double> channels, ReadOnlySpan<double> linear) => Vectors.PortableDot(channels[..Linear], linear);

    public double Leverage(ReadOnlySpan<double> channels, ReadOnlySpan<double> linear) => Form(channels[Linear..], linear);

    /// <summary>No kernel exceeds 1, so the leverage bounds this; only interpolation could break that.</summary>
    public double Variance(ReadOnlySpan<double> channels, ReadOnlySpan<double> linear) =>
        Math.Min(Form(channels[VarianceChannel..], linear), Leverage(channels, linear));

    private static double Form(ReadOnlySpan<double> matrix, ReadOnlySpan<double> linear)
    {
        double sum = 0;
        for (int a = 0; a < linear.Length; a++) sum += linear[a] * Vectors.PortableDot(matrix.Slice(a * linear.Length, linear.Length), linear);
        return Math.Max(0, sum);
    }

    private void CheckRows(int rows, string place) =>
        Check.That(rows >= FewestNeighbours, "x", $"{place}A local fit of degree {Degree} needs at least {FewestNeighbours} rows, but there are {rows}.");
}
