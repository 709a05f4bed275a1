namespace Lariat.Cli;

internal static class SmoothingCommands
{
    public static LariatCommand[] All => [new SplineCommand(), new LoessCommand(), new GamCommand()];
}
