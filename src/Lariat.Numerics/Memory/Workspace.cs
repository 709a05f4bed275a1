using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lariat.Numerics;

/// <summary>
/// Scratch memory and a thread count for numerical routines. It grows to the largest job that it has served, so that repeating a job
/// on one thread allocates nothing. One call uses it at a time.
/// </summary>
public sealed class Workspace
{
    private const int Alignment = 64;
    private const int SmallestChunk = 1 << 16;

    // Chunks are pinned, so that their alignment lasts; one that is in use is never dropped, so that spans handed out stay valid.
    private readonly List<Line[]> _chunks = [];
    private int _chunk;
    private int _used;
    private Team? _team;

    /// <summary>A workspace for a number of threads. One means the caller's own thread; results do not depend on the number.</summary>
    public Workspace(int threads = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads);
        Threads = threads;
    }

    /// <summary>The most threads that a routine may use.</summary>
    public int Threads { get; internal set; }

    /// <summary>Checked between pieces of work.</summary>
    internal CancellationToken Cancellation { get; set; }

    /// <summary>Starts a scope; disposing of it takes back everything taken since.</summary>
    internal Frame Enter() => new(this, _chunk, _used);

    /// <summary>Uninitialised, cache-line aligned memory that lasts until the enclosing scope ends.</summary>
    internal unsafe Span<T> Take<T>(int count) where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        int lines = checked((int)((((long)count * sizeof(T)) + Alignment - 1) / Alignment));
        bool lastIsFree = _chunk < _chunks.Count - 1 || (_used == 0 && _chunk < _chunks.Count);
        for (; _chunk < _chunks.Count && _used + lines >= _chunks[_chunk].Length; _chunk++) _used = 0;
        if (_chunk == _chunks.Count)
        {
            // A free chunk that is too small is replaced, with some room to spare: jobs that keep growing must not pile chunks up.
            if (lastIsFree) _chunks.RemoveAt(--_chunk);
            int atLeast = SmallestChunk / Alignment << Math.Min(_chunk, 6);
            _chunks.Add(GC.AllocateUninitializedArray<Line>(Math.Max(lines + 1 + (lines / 8), atLeast), pinned: true));
        }

        ref Line start = ref _chunks[_chunk][_used];
        _used += lines;
        nint padding = -(nint)Unsafe.AsPointer(ref start) & (Alignment - 1);
        return MemoryMarshal.CreateSpan(ref Unsafe.As<Line, T>(ref Unsafe.AddByteOffset(ref start, padding)), count);
    }

    internal Span<double> Doubles(int count) => Take<double>(count);

    internal Span<double> Zeros(int count)
    {
        Span<double> span = Take<double>(count);
        span.Clear();
        return span;
    }

    /// <summary>An uninitialised column-major matrix.</summary>
    internal MatrixSpan Matrix(int rows, int columns) => MatrixSpan.ColumnMajor(Doubles(checked(rows * columns)), rows, columns);

    /// <summary>
    /// Runs every piece of a job and waits for them. The pieces must depend on the data's shape alone and write to separate places;
    /// reducing their results in order then gives the same bits on any number of threads. Threads left over go to nested runs.
    /// </summary>
    internal void Run<TJob>(int pieces, scoped ref TJob job) where TJob : IJob, allows ref struct
    {
        if (Threads > 1 && pieces > 1)
        {
            (_team ??= new Team()).Run(this, pieces, ref job);
            return;
        }

        for (int piece = 0; piece < pieces; piece++) RunPiece(piece, ref job);
    }

    internal void RunPiece<TJob>(int piece, scoped ref TJob job) where TJob : IJob, allows ref struct
    {
        Cancellation.ThrowIfCancellationRequested();
        using Frame frame = Enter();
        job.Run(piece, this);
    }

    internal readonly ref struct Frame(Workspace workspace, int chunk, int used)
    {
        public void Dispose() => (workspace._chunk, workspace._used) = (chunk, used);
    }

    [InlineArray(Alignment)]
    private struct Line
    {
        private byte _first;
    }
}
