namespace Lariat.Cli;

/// <summary>The shared options that a model takes; it refuses the others.</summary>
[Flags]
internal enum Takes
{
    Weights = 1,
    Offset = 2,
    Resampling = 4,
    Out = 8,
    SeveralFormulas = 16,

    /// <summary>--stream, and a moments file as the data.</summary>
    Moments = 32,
    HeldOut = 64,

    /// <summary>--stream alone.</summary>
    Stream = 128,

    Usual = Weights | Offset | Resampling | Out,
}
