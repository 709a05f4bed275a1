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
        // So it reads a copy, whose folder is gone by then.
        string own = Path.Join(folder, Path.GetRandomFileName()), copy = Path.Join(own, name);
        bool isCopied = Try(() => Directory.CreateDirectory(own)) && Try(() => File.Copy(Path.Join(folder, name), copy));

        // Where no copy can be made, the runtime cannot write either.
        ProfileOptimization.SetProfileRoot(isCopied ? own : folder);
        ProfileOptimization.StartProfile(name);
        if (Directory.Exists(own) && Try(() => File.Delete(copy))) Try(() => Directory.Delete(own));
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
