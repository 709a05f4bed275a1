using System.Text.Json;

namespace Lariat.Data;

/// <summary>A basis on knots that are given, or placed at quantiles to make <c>df</c> columns.</summary>
internal abstract class SplineFunction(string name, params string[] parameters) : BasisFunction(name, parameters)
{
    protected const string Boundary = "Boundary.knots";

    protected sealed override Variable Learn(BasisArguments arguments, ReadOnlySpan<double> x)
    {
        (double lower, double upper) = Basis.Range(x);
        double[]? knots = arguments.Numbers("knots"), given = arguments.Numbers(Boundary);
        Require.That(lower < upper || given is not null, $"In {arguments.Call}, every value of {arguments.X} is {lower}.");
        double[] boundary = [.. (given ?? [lower, upper]).Order()];
        Require.That(boundary.Length == 2, $"In {arguments.Call}, {Boundary} must be two numbers.");
        if (knots is null && arguments.Whole("df", 1) is { } columns)
            return Of(arguments, BSplineBasis.InnerKnots(x, columns, Make(arguments, [], boundary).Columns, boundary[0], boundary[1]), boundary);

        // A fold's rows may not reach a given knot. The boundary then steps past it, and the piece with no rows is left to the fit.
        if (knots is { Length: > 0 } && given is null)
        {
            double margin = (upper - lower) / 1000;
            boundary = [knots.Min() > lower ? lower : knots.Min() - margin, knots.Max() < upper ? upper : knots.Max() + margin];
        }

        return Of(arguments, knots ?? [], boundary);
    }

    protected sealed override Variable Read(BasisArguments arguments, JsonElement json) => Of(arguments, json.Reals("knots"), json.Reals("boundary", 2));

    protected abstract Basis Make(BasisArguments arguments, double[] knots, double[] boundary);

    private BasisVariable Of(BasisArguments arguments, double[] knots, double[] boundary) =>
        new(arguments, Make(arguments, knots, boundary), arguments.PlacesKnots || arguments.Numbers(Boundary) is null, json =>
        {
            json.WriteReals("knots", knots);
            json.WriteReals("boundary", boundary);
        });
}

/// <summary>bs(x, df, knots, degree = 3, intercept = FALSE, Boundary.knots = range(x)).</summary>
internal sealed class BSplineFunction() : SplineFunction("bs", "x", "df", "knots", "degree", "intercept", Boundary)
{
    protected override Basis Make(BasisArguments arguments, double[] knots, double[] boundary) =>
        new BSplineBasis(knots, boundary[0], boundary[1], arguments.Whole("degree", 0, Basis.MostDegree) ?? 3, arguments.Flag("intercept"));
}

/// <summary>ns(x, df, knots, intercept = FALSE, Boundary.knots = range(x)).</summary>
internal sealed class NaturalSplineFunction() : SplineFunction("ns", "x", "df", "knots", "intercept", Boundary)
{
    protected override Basis Make(BasisArguments arguments, double[] knots, double[] boundary) =>
        new NaturalSplineBasis(knots, boundary[0], boundary[1], arguments.Flag("intercept"));
}
