namespace Lariat.Data;

internal static class SmoothingKinds
{
    public static ModelKind[] All => [];
}
