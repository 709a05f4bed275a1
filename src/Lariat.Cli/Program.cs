using System.Runtime.InteropServices;
using System.Text;

namespace Lariat.Cli;

internal static class Program
{
    // Nothing else is here, since all that a method names is loaded before it starts.
    private static int Main(string[] arguments)
    {
        if (arguments.Length > 0) StartProfile.Play(arguments[0]);
        return Run(arguments);
    }

    private static int Run(string[] arguments)
    {
        // A console of Windows has a code page, which outlives the command that sets it.
        Encoding? usual = OperatingSystem.IsWindows() ? Console.OutputEncoding : null;
        using var cancellation = new CancellationTokenSource();
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
            terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        if (usual is not null) Console.OutputEncoding = Encoding.UTF8;
        var terminal = new Terminal(Console.OpenStandardInput(), Console.OpenStandardOutput(), Console.Error)
        {
            IsInteractive = !Console.IsOutputRedirected && !Console.IsErrorRedirected,
        };
        int status = Application.Run(arguments, terminal, cancellation.Token);
        RestoreCodePage();
        return status;

        // A file that is being written gets the time to be finished or removed; anything else may simply stop.
        void Stop(PosixSignalContext context)
        {
            cancellation.Cancel();
            OutputFile.StopWriting();
            RestoreCodePage();
        }

        void RestoreCodePage()
        {
            if (usual is not null) Console.OutputEncoding = usual;
        }
    }
}
