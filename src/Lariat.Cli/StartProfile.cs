using System.Runtime;

namespace Lariat.Cli;

/// <summary>
/// The tool comes with lists of the methods that its usual commands call, which Tool.targets records. From one, the runtime loads and
/// compiles on a spare core while the options and the data are being read.
/// </summary>
internal static class StartProfile
{
    public static void Play(string command)
    {
        string folder = Path.Join(AppContext.BaseDirectory, "start"), name = Path.GetFileName(command) + ".profile";
        if (!File.Exists(Path.Join(folder, name))) return;

        // At exit the runtime writes its own list over the one that it read, and two commands that end together would damage it.
        // So it reads from a folder that is gone by then: a link, which is made sooner than a copy, but needs a privilege on Windows.
        string own = Path.Join(folder, Path.GetRandomFileName());
        bool isMade = OperatingSystem.IsWindows()
            ? Try(() => Directory.CreateDirectory(own)) && Try(() => File.Copy(Path.Join(folder, name), Path.Join(own, name)))
            : Try(() => Directory.CreateSymbolicLink(own, "."));

        // Where none can be made, the runtime cannot write either.
        ProfileOptimization.SetProfileRoot(isMade ? own : folder);
        ProfileOptimization.StartProfile(name);
        if (!OperatingSystem.IsWindows()) Try(() => File.Delete(own));
        else if (Directory.Exists(own) && Try(() => File.Delete(Path.Join(own, name)))) Try(() => Directory.Delete(own));
    }

    private static bool Try(Action change)
    {
        try
        {
            change();
            return true;
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
