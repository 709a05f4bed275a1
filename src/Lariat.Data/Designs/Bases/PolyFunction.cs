using System.Text.Json;

namespace Lariat.Data;

/// <summary>poly(x, degree = 1, raw = FALSE).</summary>
internal sealed class PolyFunction() : BasisFunction("poly", "x", "degree", "raw")
{
    protected override Variable Learn(BasisArguments arguments, ReadOnlySpan<double> x) =>
        Of(arguments, arguments.Flag("raw") ? PolynomialBasis.Raw(Degree(arguments)) : PolynomialBasis.Orthogonal(x, Degree(arguments)));

    protected override Variable Read(BasisArguments arguments, JsonElement json) =>
        Of(arguments, arguments.Flag("raw") ? PolynomialBasis.Raw(Degree(arguments)) : new(json.Reals("centres", Degree(arguments)), json.Reals("norms")));

    private static int Degree(BasisArguments arguments) => arguments.Whole("degree", 1, Basis.MostDegree) ?? 1;

    private static BasisVariable Of(BasisArguments arguments, PolynomialBasis basis) => new(arguments, basis, !basis.IsRaw, json =>
    {
        if (basis.IsRaw) return;
        json.WriteReals("centres", basis.Centres);
        json.WriteReals("norms", basis.Norms);
    });
}
