namespace Lariat;

/// <summary>A covariance of the coefficients that does not trust the model's variance, as R's sandwich package defines them.</summary>
public sealed class Sandwich
{
    private Sandwich()
    {
    }

    /// <summary>White's, for variances that differ from row to row.</summary>
    public static Sandwich HC0 { get; } = new();

    /// <summary><see cref="HC0"/> times n / (n − k).</summary>
    public static Sandwich HC1 { get; } = new() { CountsCoefficients = true };

    /// <summary><see cref="HC0"/> with each squared residual over 1 − hᵢ.</summary>
    public static Sandwich HC2 { get; } = new() { LeveragePower = 0.5 };

    /// <summary><see cref="HC0"/> with each squared residual over (1 − hᵢ)², which is the safest in a small sample.</summary>
    public static Sandwich HC3 { get; } = new() { LeveragePower = 1 };

    internal bool CountsCoefficients { get; private init; }

    internal double LeveragePower { get; private init; }

    internal int Lag { get; private init; }

    /// <summary>Numbered from 0 with no gaps.</summary>
    internal int[]? Clusters { get; private init; }

    /// <summary>For rows that are independent only between clusters. It is scaled by G / (G − 1), and for least squares also by (n − 1) / (n − k).</summary>
    /// <param name="clusterOfRow">Any number that names each row's cluster.</param>
    public static Sandwich Clustered(ReadOnlySpan<int> clusterOfRow) => new() { Clusters = Folds.Renumber(clusterOfRow, out _) };

    /// <summary>For rows in order of time, with Bartlett's weights up to a lag, and no prewhitening or adjustment.</summary>
    /// <exception cref="ArgumentException">The lag is negative.</exception>
    public static Sandwich NeweyWest(int lag)
    {
        Check.That(lag >= 0, nameof(lag), $"The lag is {lag}, but must not be negative.");
        return new() { Lag = lag };
    }
}
