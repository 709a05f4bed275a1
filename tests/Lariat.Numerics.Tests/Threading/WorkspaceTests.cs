namespace Lariat.Numerics.Tests;

public class WorkspaceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void EveryPieceRunsOnceAndTheEarliestFailureWins(int threads)
    {
        int[] runs = new int[200];
        var counting = new Job((piece, _) => runs[piece]++);
        var failing = new Job((piece, _) => ArgumentOutOfRangeException.ThrowIfGreaterThan(piece, 49));
        var workspace = new Workspace(threads);
        Assert.Equal(50, Assert.Throws<ArgumentOutOfRangeException>(() => workspace.Run(200, ref failing)).ActualValue);
        workspace.Run(200, ref counting);
        Assert.All(runs, count => Assert.Equal(1, count));
    }

    [Fact]
    public void ThreadsBeyondThePiecesGoToNestedWork()
    {
        int[] nested = new int[10];
        var job = new Job((piece, workspace) => nested[piece] = workspace.Threads);
        new Workspace(64).Run(10, ref job);
        Assert.All(nested, threads => Assert.InRange(threads, 6, 7));
    }

    [Fact]
    public void AJobThatKeepsGrowingDoesNotPileMemoryUp()
    {
        var workspace = new Workspace();
        long bytes = Allocation.Bytes(() =>
        {
            for (int step = 0; step < 100; step++)
            {
                using Workspace.Frame frame = workspace.Enter();
                workspace.Doubles(1_000_000 + (100 * step));
            }
        });
        Assert.InRange(bytes, 8_000_000, 20_000_000);
    }

    private readonly struct Job(Action<int, Workspace> run) : IJob
    {
        public void Run(int piece, Workspace workspace) => run(piece, workspace);
    }
}
