namespace Lariat.Data;

/// <summary>What a scorer does with a level that its model never saw.</summary>
public enum UnseenLevel
{
    /// <summary>Throws an <see cref="InputException"/> that names it.</summary>
    Error,

    /// <summary>Gives NaN, as for a missing cell.</summary>
    NaN,

    /// <summary>Takes it for the first level.</summary>
    Baseline,
}
