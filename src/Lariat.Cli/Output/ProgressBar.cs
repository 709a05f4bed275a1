using Spectre.Console;

namespace Lariat.Cli;

/// <summary>Shows how far a fit has got, but only in a terminal and once it has taken a while.</summary>
internal sealed class ProgressBar : IProgress<double>
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.7);
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(0.1);

    private double _fraction;

    public static T Show<T>(Terminal terminal, Func<IProgress<double>?, T> work)
    {
        if (!terminal.IsInteractive) return work(null);
        var bar = new ProgressBar();
        Task<T> task = Task.Run(() => work(bar));
        if (Task.WaitAny([task], Patience) < 0) bar.Follow(task, terminal);
        return task.GetAwaiter().GetResult();
    }

    public void Report(double value) => Volatile.Write(ref _fraction, value);

    private void Follow(Task task, Terminal terminal)
    {
        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(terminal.Error) });
        console.Progress().AutoClear(true).Columns(new TaskDescriptionColumn(), new ProgressBarColumn(),
            new PercentageColumn(), new ElapsedTimeColumn()).Start(context =>
        {
            // The bar hides the cursor, and an interrupt would leave it hidden.
            console.Cursor.Show();
            ProgressTask shown = context.AddTask("Fitting", maxValue: 1);
            while (Task.WaitAny([task], Refresh) < 0) shown.IsIndeterminate = (shown.Value = Math.Min(Volatile.Read(ref _fraction), 0.999)) == 0;
        });
    }
}
