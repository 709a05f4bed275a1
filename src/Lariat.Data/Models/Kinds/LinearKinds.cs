namespace Lariat.Data;

internal static class LinearKinds
{
    public static ModelKind[] All => [];
}
