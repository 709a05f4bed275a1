namespace Lariat.Numerics;

/// <summary>
/// Whichever tail of a gamma or beta distribution converges faster at a point, as exp(<paramref name="LogDensity"/>)·<paramref name="Ratio"/>.
/// </summary>
/// <param name="IsUpper">Which tail it is.</param>
/// <param name="LogDensity">The log of the density of log F, in Loader's saddle-point form, which does not cancel at large shapes.</param>
/// <param name="Ratio">The tail over that density.</param>
internal readonly record struct Tail(bool IsUpper, double LogDensity, double Ratio)
{
    private const double Precision = 3e-16;
    private const int MostTerms = 10_000_000;

    // The sums below take about √shape terms near the centre. From here on the saddle-point formula is as accurate as they are.
    private const double HugeShape = 1e10;

    public static Tail OfF(double f, double numerator, double denominator)
    {
        if (Math.Min(numerator, denominator) > 2 * HugeShape) return OfHugeShapes(f, numerator / 2, denominator / 2);

        // Beyond this the beta differs from its limit by less than rounding, and its terms could overflow.
        if (denominator > 1e30) return OfGamma(numerator / 2, f * numerator / 2);
        if (numerator > 1e30) return OfGamma(denominator / 2, Math.Min(denominator / f / 2, double.MaxValue)).Reflected();
        double total = (f * numerator) + denominator, x = f * numerator / total, y = denominator / total, a = numerator / 2, b = denominator / 2;
        double logDensity = (0.5 * Math.Log(a * b / (a + b) / Math.Tau)) + Gamma.StirlingError(a + b) - Gamma.StirlingError(a) - Gamma.StirlingError(b)
            - Gamma.Divergence(a, (a + b) * x) - Gamma.Divergence(b, (a + b) * y);
        bool upper = x * (b + 1) > y * (a + 1);
        return new(upper, logDensity, upper ? BetaRatio(b, a, y, x) : BetaRatio(a, b, x, y));
    }

    public double Probability(bool upper)
    {
        double own = Math.Min(1, Math.Exp(LogDensity) * Ratio);
        return upper == IsUpper ? own : 1 - own;
    }

    public double LogProbability(bool upper) => upper == IsUpper ? LogDensity + Math.Log(Ratio) : Math.Log(Probability(upper));

    private Tail Reflected() => this with { IsUpper = !IsUpper };

    /// <summary>
    /// Lugannani and Rice's (1980) formula, φ(w)·(Mills' ratio at w + 1/u − 1/w), with w the signed root of the deviance and u the
    /// standardised distance from the centre. b may be infinite.
    /// </summary>
    private static Tail OfHugeShapes(double f, double a, double b)
    {
        double p = 1 / (1 + (b / a)), q = 1 / (1 + (a / b)), excess = (f - 1) / (q + (p * f)), deviation = Math.Sqrt(a * q);
        double halfDeviance = (a * Gamma.LogGap(q * excess)) + (p > 0 ? b * Gamma.LogGap(-p * excess) : 0);
        double w = Math.Sqrt(2 * halfDeviance), u = deviation * Math.Abs(excess), side = f > 1 ? 1 : -1;
        double skew = w > 0.1 ? (1 / u) - (1 / w) : side * (p - q) / (3 * deviation);
        double logDensity = Math.Log(deviation / Math.Sqrt(Math.Tau)) - halfDeviance;
        return new(f > 1, logDensity, w < 1e3 ? (MillsRatio.Of(new(w))[0] + skew) / deviation : 1 / u / deviation);
    }


    /// <summary>The power series below the mode, and Legendre's continued fraction above it.</summary>
    private static Tail OfGamma(double a, double x)
    {
        double logDensity = (0.5 * Math.Log(a / Math.Tau)) - Gamma.StirlingError(a) - Gamma.Divergence(a, x);
        if (x < a + 1)
        {
            double term = 1 / a, sum = term;
            for (int m = 1; m < MostTerms && term > sum * 1e-17; m++) sum += term *= x / (a + m);
            return new(false, logDensity, sum);
        }

        var fraction = new ContinuedFraction(x - a + 1);
        for (int m = 1; m < MostTerms && fraction.Extend(m * (a - m), x - a + 1 + (2 * m));) m++;
        return new(true, logDensity, 1 / fraction.Value);
    }

    /// <summary>DiDonato and Morris's continued fraction, which takes y = 1 − x separately and so keeps its digits when a is huge.</summary>
    private static double BetaRatio(double a, double b, double x, double y)
    {
        double gap = (a * y) - (b * x) + 1;
        var fraction = new ContinuedFraction(a * gap / (a + 1));
        for (int m = 1; m < MostTerms; m++)
        {
            double odd = a + (2 * m) - 1, shared = m * (b - m) * x / odd;
            if (!fraction.Extend((a + m - 1) * (a + b + m - 1) * shared * x / odd, m + shared + ((a + m) * (gap + (m * (1 + y))) / (odd + 2)))) break;
        }

        return 1 / fraction.Value;
    }

    /// <summary>b₀ + a₁/(b₁ + a₂/(b₂ + …)) from the top down, by Lentz's method.</summary>
    private struct ContinuedFraction(double first)
    {
        private double _numerators = first;
        private double _denominators;

        public double Value { get; private set; } = first;

        /// <summary>Adds a level; false once that changes nothing.</summary>
        public bool Extend(double a, double b)
        {
            (_numerators, _denominators) = (b + (a / _numerators), 1 / (b + (a * _denominators)));
            double change = _numerators * _denominators;
            Value *= change;
            return Math.Abs(change - 1) > Precision;
        }
    }
}
