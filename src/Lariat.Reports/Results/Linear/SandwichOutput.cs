namespace Lariat.Reports;

/// <summary>Spells robust covariances, as --covariance does.</summary>
internal static class SandwichOutput
{
    public const string NeweyWest = "newey-west";

    public static IReadOnlyDictionary<string, Sandwich> ByRow { get; } =
        new Dictionary<string, Sandwich> { ["hc0"] = Sandwich.HC0, ["hc1"] = Sandwich.HC1, ["hc2"] = Sandwich.HC2, ["hc3"] = Sandwich.HC3 };

    public static string Word(this Sandwich sandwich) =>
        sandwich.Clusters is not null ? "cluster" : ByRow.FirstOrDefault(entry => entry.Value == sandwich).Key ?? NeweyWest;
}
