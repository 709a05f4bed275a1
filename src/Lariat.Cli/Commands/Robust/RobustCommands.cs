namespace Lariat.Cli;

internal static class RobustCommands
{
    public static LariatCommand[] All => [new RobustCommand(), new QuantileCommand()];
}
