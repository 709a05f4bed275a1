namespace Lariat.Data;

internal static class BasisFunctions
{
    public static TermFunction[] All =>
        [new PolyFunction(), new BSplineFunction(), new NaturalSplineFunction(), new TruncatedPowerFunction(), new CutFunction()];
}
