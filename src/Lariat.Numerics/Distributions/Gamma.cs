namespace Lariat.Numerics;

/// <summary>The gamma function of a positive number, in the pieces that densities are made from.</summary>
internal static class Gamma
{
    /// <summary>What log Γ(a) exceeds Stirling's formula by.</summary>
    public static double StirlingError(double a)
    {
        double product = 1, start = a;
        for (; a < 12; a++) product *= a;
        double s = 1 / (a * a);
        double series = ((1.0 / 12) - (s * ((1.0 / 360) - (s * ((1.0 / 1260) - (s * ((1.0 / 1680) - (s * ((1.0 / 1188) - (s * 691 / 360360)))))))))) / a;
        return a == start ? series : series + Math.Log(Math.Pow(a, a - 0.5) / (Math.Pow(start, start - 0.5) * product)) - (a - start);
    }

    /// <summary>a·log(a / mean) + mean − a, by a series where the two are close.</summary>
    public static double Divergence(double a, double mean)
    {
        double v = (a - mean) / (a + mean);
        if (!(Math.Abs(v) < 0.2)) return (a * (double.IsNormal(a / mean) ? Math.Log(a / mean) : Math.Log(a) - Math.Log(mean))) + mean - a;
        return ((a - mean) * v) + (2 * a * ArtanhExcess(v));
    }

    /// <summary>t − log(1 + t), by a series where t is small.</summary>
    public static double LogGap(double t)
    {
        double v = t / (2 + t);
        return Math.Abs(v) < 0.2 ? (t * v) - (2 * ArtanhExcess(v)) : t - Math.Log(Math.Max(1 + t, 0));
    }

    /// <summary>log(1 + t), with all its digits where t is small.</summary>
    public static double LogOnePlus(double t) => Math.Abs(t) < 0.25 ? t - LogGap(t) : Math.Log(1 + t);

    /// <summary>The first two derivatives of log Γ(a), less those of its leading terms: ψ(a) − log a, and ψ′(a) − 1/a.</summary>
    public static (double Digamma, double Trigamma) Excesses(double a)
    {
        double start = a, first = 0, second = 0;
        for (; a < 12; a++) (first, second) = (first - (1 / a), second + (1 / (a * a)));
        double s = 1 / (a * a);
        first -= (0.5 / a) + (s * ((1.0 / 12) - (s * ((1.0 / 120) - (s * ((1.0 / 252) - (s * ((1.0 / 240) - (s / 132)))))))));
        second += s * (0.5 + (((1.0 / 6) - (s * ((1.0 / 30) - (s * ((1.0 / 42) - (s * ((1.0 / 30) - (s * 5 / 66)))))))) / a));
        return a == start ? (first, second) : (first + Math.Log(a / start), second + (1 / a) - (1 / start));
    }

    /// <summary>artanh v − v, for |v| below 0.2.</summary>
    private static double ArtanhExcess(double v)
    {
        double sum = 0;
        for (int odd = 25; odd >= 3; odd -= 2) sum = (sum + (1.0 / odd)) * v * v;
        return v * sum;
    }
}
