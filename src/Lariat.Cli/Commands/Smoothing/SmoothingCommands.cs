namespace Lariat.Cli;

internal static class SmoothingCommands
{
    public static LariatCommand[] All => [];
}
