using System.Text.Json;

namespace Lariat.Data;

/// <summary>poly(x…, degree = 1, raw = FALSE).</summary>
internal sealed class PolyFunction() : BasisFunction("poly", "x", "degree", "raw")
{
    public override Variable Learn(Call call, Evaluator data) => EachAlone(call) is { } each
        ? new PolynomialSurface(call, Array.ConvertAll(each, one => base.Learn(one, data))) : base.Learn(call, data);

    public override Variable Read(Call call, JsonElement json) => EachAlone(call) is { } each
        ? new PolynomialSurface(call, [.. each.Zip(json.Items("margins", each.Length), base.Read)]) : base.Read(call, json);

    protected override Variable Learn(BasisArguments arguments, ReadOnlySpan<double> x) =>
        Of(arguments, arguments.Flag("raw") ? PolynomialBasis.Raw(Degree(arguments)) : PolynomialBasis.Orthogonal(x, Degree(arguments)));

    protected override Variable Read(BasisArguments arguments, JsonElement json) =>
        Of(arguments, arguments.Flag("raw") ? PolynomialBasis.Raw(Degree(arguments)) : new(json.Reals("centres", Degree(arguments)), json.Reals("norms")));

    /// <summary>The same call for each of several variables; null if there is only one.</summary>
    private static Call[]? EachAlone(Call call)
    {
        ILookup<bool, (string? Name, Expression Value)> byRole =
            call.Arguments.ToLookup(argument => argument.Name is null or "x"
                && argument.Value is not Data.Name { Value: "T" or "F" } && argument.Value.Names.Any());
        return byRole[true].Count() < 2 ? null : [.. byRole[true].Select(x => new Call(call.Function, [(null, x.Value), .. byRole[false]]))];
    }

    private static int Degree(BasisArguments arguments) => arguments.Whole("degree", 1, Basis.MostDegree) ?? 1;

    private static BasisVariable Of(BasisArguments arguments, PolynomialBasis basis) => new(arguments, basis, !basis.IsRaw, json =>
    {
        if (basis.IsRaw) return;
        json.WriteReals("centres", basis.Centres);
        json.WriteReals("norms", basis.Norms);
    });
}
