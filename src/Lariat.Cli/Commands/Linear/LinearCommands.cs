namespace Lariat.Cli;

internal static class LinearCommands
{
    public static LariatCommand[] All => [new LmCommand(), new GlmCommand(), new CompareCommand()];
}
