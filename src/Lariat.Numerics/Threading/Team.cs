using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Lariat.Numerics;

/// <summary>Shares the pieces of a job between the calling thread and helpers from the thread pool.</summary>
/// <remarks>
/// The job stays on the caller's stack, which neither moves nor unwinds until every helper has left it, so helpers may use the spans
/// inside it. The caller never waits for a helper that has not started: a busy pool costs speed, never progress.
/// </remarks>
internal sealed unsafe class Team : IThreadPoolWorkItem
{
    private readonly List<Workspace> _workspaces = [];
    private readonly object _gate = new();
    private delegate*<void*, int, Workspace, void> _runPiece;
    private void* _job;
    private int _pieces;
    private int _nextPiece;
    private int _openSeats;
    private volatile int _helpersAtWork;
    private int _failedPiece;
    private volatile ExceptionDispatchInfo? _failure;

    public void Run<TJob>(Workspace owner, int pieces, scoped ref TJob job) where TJob : IJob, allows ref struct
    {
        int workers = Math.Min(owner.Threads, pieces);
        while (_workspaces.Count < workers) _workspaces.Add(new Workspace());
        for (int i = 0; i < workers; i++)
        {
            _workspaces[i].Threads = (owner.Threads + workers - 1 - i) / workers;
            _workspaces[i].Cancellation = owner.Cancellation;
        }

        lock (_gate)
        {
            _runPiece = &RunPiece<TJob>;
            _job = Unsafe.AsPointer(ref job);
            (_pieces, _nextPiece, _openSeats, _failure) = (pieces, 0, workers - 1, null);
        }

        for (int i = 1; i < workers; i++) ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        Work(_workspaces[0]);
        WaitForHelpers();
        _failure?.Throw();
    }

    public void Release() => _workspaces.ForEach(workspace => workspace.Release());

    void IThreadPoolWorkItem.Execute()
    {
        int seat;
        lock (_gate)
        {
            if (_openSeats == 0) return;
            seat = _openSeats--;
            _helpersAtWork++;
        }

        Work(_workspaces[seat]);
        lock (_gate)
        {
            if (--_helpersAtWork == 0) Monitor.Pulse(_gate);
        }
    }

    private static void RunPiece<TJob>(void* job, int piece, Workspace workspace) where TJob : IJob, allows ref struct =>
        workspace.RunPiece(piece, ref Unsafe.AsRef<TJob>(job));

    private void Work(Workspace workspace)
    {
        for (int piece; _failure is null && (piece = Interlocked.Increment(ref _nextPiece) - 1) < _pieces;)
        {
            try
            {
                _runPiece(_job, piece, workspace);
            }
            catch (Exception exception)
            {
                // The earliest piece's error wins, as it would on one thread.
                lock (_gate)
                {
                    if (_failure is null || piece < _failedPiece) (_failure, _failedPiece) = (ExceptionDispatchInfo.Capture(exception), piece);
                }
            }
        }
    }

    private void WaitForHelpers()
    {
        lock (_gate) _openSeats = 0;
        for (int spin = 0; spin < 200 && _helpersAtWork > 0; spin++) Thread.SpinWait(20);
        lock (_gate)
        {
            while (_helpersAtWork > 0) Monitor.Wait(_gate);
        }
    }
}
