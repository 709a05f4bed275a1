namespace Lariat.Cli;

/// <summary>What a command tells the shell that ran it.</summary>
internal static class ExitStatus
{
    public const int Done = 0;
    public const int BadInput = 2;
    public const int FellShort = 3;
    public const int Interrupted = 130;
}
