namespace Lariat.Data;

internal static class SelectionKinds
{
    public static ModelKind[] All => [];
}
