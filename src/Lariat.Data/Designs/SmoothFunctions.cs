namespace Lariat.Data;

internal static class SmoothFunctions
{
    public static TermFunction[] All => [];
}
