using System.Text.Json;

namespace Lariat.Data;

/// <summary>A basis on knots that are given, or placed at quantiles to make <c>df</c> columns.</summary>
internal abstract class KnotFunction(string name, params string[] parameters) : BasisFunction(name, parameters)
{
    protected const string Boundary = "Boundary.knots";

    protected sealed override Variable Learn(BasisArguments arguments, ReadOnlySpan<double> x)
    {
        (double lower, double upper) = Basis.Range(x);
        Require.That(lower < upper, $"In {arguments.Call}, every value of {arguments.X} is {lower}.");
        double[] boundary = [.. (GivenBoundary(arguments) ?? [lower, upper]).Order()];
        Require.That(boundary.Length == 2, $"In {arguments.Call}, {Boundary} must be two numbers.");
        double[]? knots = arguments.Numbers("knots");
        if (knots is null && arguments.Whole("df", 1) is { } columns) return Of(arguments, PlaceKnots(arguments, x, columns, boundary), boundary);

        // A fold's rows may not reach a given knot. The boundary then steps past it, and the piece with no rows is left to the fit.
        if (knots is { Length: > 0 } && GivenBoundary(arguments) is null)
        {
            double margin = (upper - lower) / 1000;
            boundary = [knots.Min() > lower ? lower : knots.Min() - margin, knots.Max() < upper ? upper : knots.Max() + margin];
        }

        return Of(arguments, knots ?? [], boundary);
    }

    protected sealed override Variable Read(BasisArguments arguments, JsonElement json) => Of(arguments, json.Reals("knots"), json.Reals("boundary", 2));

    protected virtual double[]? GivenBoundary(BasisArguments arguments) => arguments.Numbers(Boundary);

    protected virtual double[] PlaceKnots(BasisArguments arguments, ReadOnlySpan<double> x, int columns, double[] boundary) =>
        BSplineBasis.InnerKnots(x, columns, Make(arguments, [], boundary).Columns, boundary[0], boundary[1]);

    protected abstract Basis Make(BasisArguments arguments, double[] knots, double[] boundary);

    private BasisVariable Of(BasisArguments arguments, double[] knots, double[] boundary)
    {
        Basis basis = Make(arguments, knots, boundary);
        Require.That(basis.Columns > 0, $"{arguments.Call} has no columns; give it knots or df.");
        return new(arguments, basis, arguments.Numbers("knots") is null || GivenBoundary(arguments) is null, json =>
        {
            json.WriteReals("knots", knots);
            json.WriteReals("boundary", boundary);
        });
    }
}

/// <summary>bs(x, df, knots, degree = 3, intercept = FALSE, Boundary.knots = range(x)).</summary>
internal sealed class BSplineFunction() : KnotFunction("bs", "x", "df", "knots", "degree", "intercept", Boundary)
{
    protected override Basis Make(BasisArguments arguments, double[] knots, double[] boundary) =>
        new BSplineBasis(knots, boundary[0], boundary[1], arguments.Whole("degree", 0, Basis.MostDegree) ?? 3, arguments.Flag("intercept"));
}

/// <summary>ns(x, df, knots, intercept = FALSE, Boundary.knots = range(x)).</summary>
internal sealed class NaturalSplineFunction() : KnotFunction("ns", "x", "df", "knots", "intercept", Boundary)
{
    protected override Basis Make(BasisArguments arguments, double[] knots, double[] boundary) =>
        new NaturalSplineBasis(knots, boundary[0], boundary[1], arguments.Flag("intercept"));
}

/// <summary>piecewise(x, df, knots, degree = 3, continuity = degree − 1): truncated powers.</summary>
internal sealed class TruncatedPowerFunction() : KnotFunction("piecewise", "x", "df", "knots", "degree", "continuity")
{
    protected override double[]? GivenBoundary(BasisArguments arguments) => null;

    protected override double[] PlaceKnots(BasisArguments arguments, ReadOnlySpan<double> x, int columns, double[] boundary)
    {
        int fewest = Make(arguments, [], boundary).Columns, each = Make(arguments, [0], boundary).Columns - fewest;
        Require.That(columns >= fewest && (columns - fewest) % each == 0, $"In {arguments.Call}, df must be {fewest}, and {each} more for each knot.");
        return Basis.Quantiles(x, (columns - fewest) / each);
    }

    protected override Basis Make(BasisArguments arguments, double[] knots, double[] boundary) =>
        new TruncatedPowerBasis(knots, arguments.Whole("degree", 0, Basis.MostDegree) ?? 3, arguments.Whole("continuity", -1, Basis.MostDegree));
}
