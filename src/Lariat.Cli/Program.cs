using System.Runtime.InteropServices;
using System.Text;
using Lariat.Cli;

if (args is ["path" or "cv", ..]) WarmUp.Start();
using var cancellation = new CancellationTokenSource();
using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
    terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
if (OperatingSystem.IsWindows()) Console.OutputEncoding = Encoding.UTF8;
var terminal = new Terminal(Console.OpenStandardInput(), Console.OpenStandardOutput(), Console.Error)
{
    IsInteractive = !Console.IsOutputRedirected && !Console.IsErrorRedirected,
};
return Application.Run(args, terminal, cancellation.Token);

// A file that is being written gets the time to be finished or removed; anything else may simply stop.
void Stop(PosixSignalContext context)
{
    cancellation.Cancel();
    Terminal.FileGate.Enter();
}
