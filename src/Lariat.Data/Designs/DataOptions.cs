namespace Lariat.Data;

/// <summary>What a formula's rows need besides the formula. The columns named here are not part of <c>.</c>.</summary>
public sealed record DataOptions
{
    /// <summary>The family, which decides how the response is coded. Of two labels, the second in ordinal order is the event.</summary>
    public Family Family { get; init; }

    /// <summary>The column of weights.</summary>
    public string? Weights { get; init; }

    /// <summary>A column that is added to the link, beside any <c>offset()</c> in the formula.</summary>
    public string? Offset { get; init; }

    /// <summary>The column that gives each row's fold.</summary>
    public string? FoldColumn { get; init; }

    /// <summary>The column that names each row's cluster, for <see cref="ModelData.ByCluster"/>. The formula may still name it as a term.</summary>
    public string? ClusterColumn { get; init; }

    /// <summary>How a response of <c>Surv()</c> treats events at the same time; Efron's method by default.</summary>
    public Ties? Ties { get; init; }

    /// <summary>Further columns that a row must have, so that several formulas can be fitted to the same rows.</summary>
    internal IEnumerable<string> AlsoNeeded { get; init; } = [];

    internal IEnumerable<string> Columns => new[] { Weights, Offset, FoldColumn, ClusterColumn }.OfType<string>();
}
