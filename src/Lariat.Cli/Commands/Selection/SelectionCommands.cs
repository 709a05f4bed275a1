namespace Lariat.Cli;

internal static class SelectionCommands
{
    public static LariatCommand[] All =>
        [new SubsetsCommand(), new StepCommand(), new CollinearityCommand(), new RidgeCommand(), new PcaCommand(), new PcrCommand(), new PlsCommand()];
}
