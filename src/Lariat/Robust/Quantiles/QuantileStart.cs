namespace Lariat;

/// <summary>How close the coefficients that a solve starts from are to its answer.</summary>
internal enum QuantileStart
{
    Far,

    /// <summary>Close enough to tell most rows' sides.</summary>
    Near,

    /// <summary>The answer to a slightly different problem, a few pivots away.</summary>
    Adjacent,
}
