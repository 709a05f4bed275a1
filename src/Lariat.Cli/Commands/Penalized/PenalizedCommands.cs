namespace Lariat.Cli;

internal static class PenalizedCommands
{
    public static LariatCommand[] All => [new PathCommand(), new CvCommand()];
}
