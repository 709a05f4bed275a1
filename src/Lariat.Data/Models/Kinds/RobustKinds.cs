namespace Lariat.Data;

internal static class RobustKinds
{
    public static ModelKind[] All => [];
}
