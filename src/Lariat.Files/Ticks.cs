namespace Lariat.Files;

/// <summary>How many of each unit make a day.</summary>
internal static class Ticks
{
    public const double Seconds = 86_400;
    public const double Milliseconds = 86_400e3;
    public const double Microseconds = 86_400e6;
    public const double Nanoseconds = 86_400e9;
}
