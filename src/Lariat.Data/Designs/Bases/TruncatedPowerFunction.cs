using System.Text.Json;

namespace Lariat.Data;

/// <summary>piecewise(x, df, knots, degree = 3, continuity = degree − 1).</summary>
internal sealed class TruncatedPowerFunction() : BasisFunction("piecewise", "x", "df", "knots", "degree", "continuity")
{
    protected override Variable Learn(BasisArguments arguments, ReadOnlySpan<double> x)
    {
        if (!arguments.PlacesKnots) return Of(arguments, arguments.Numbers("knots") ?? []);
        int columns = arguments.Whole("df", 1)!.Value, fewest = Make(arguments, []).Columns, each = Make(arguments, [0]).Columns - fewest;
        Require.That(columns >= fewest && (columns - fewest) % each == 0, $"In {arguments.Call}, df must be {fewest}, and {each} more for each knot.");
        return Of(arguments, Basis.Quantiles(x, (columns - fewest) / each));
    }

    protected override Variable Read(BasisArguments arguments, JsonElement json) => Of(arguments, json.Reals("knots"));

    private static TruncatedPowerBasis Make(BasisArguments arguments, double[] knots) =>
        new(knots, arguments.Whole("degree", 0, Basis.MostDegree) ?? 3, arguments.Whole("continuity", -1, Basis.MostDegree));

    private static BasisVariable Of(BasisArguments arguments, double[] knots) =>
        new(arguments, Make(arguments, knots), arguments.PlacesKnots, json => json.WriteReals("knots", knots));
}
