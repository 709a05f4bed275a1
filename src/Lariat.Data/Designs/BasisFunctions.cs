namespace Lariat.Data;

internal static class BasisFunctions
{
    public static TermFunction[] All => [];
}
