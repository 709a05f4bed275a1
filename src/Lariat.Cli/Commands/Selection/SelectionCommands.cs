namespace Lariat.Cli;

internal static class SelectionCommands
{
    public static LariatCommand[] All => [];
}
