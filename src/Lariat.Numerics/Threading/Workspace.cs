using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lariat.Numerics;

/// <summary>
/// Scratch memory and a thread count for numerical routines. It grows to the largest job that it has served, so that repeating a job
/// on one thread allocates nothing. A routine throws <see cref="InvalidOperationException"/> if another thread is using it.
/// </summary>
public sealed class Workspace
{
    private const int SmallestChunkLines = 1 << 10;

    // A chunk that is in use is never dropped, so that spans handed out stay valid.
    private readonly List<Chunk> _chunks = [];
    private int _chunk;
    private int _used;
    private int _owningThread;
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

    /// <summary>Keeps other threads out until the claim is disposed of. Every public routine claims the workspace that it is given.</summary>
    internal static Claim ClaimFor(Workspace workspace)
    {
        ArgumentNullException.ThrowIfNull(workspace);
        int thread = Environment.CurrentManagedThreadId;
        if (workspace._owningThread == thread) return default;
        if (Interlocked.CompareExchange(ref workspace._owningThread, thread, 0) == 0) return new(workspace);
        throw new InvalidOperationException("Another thread is using this object's scratch memory; give each thread an object of its own.");
    }

    /// <summary>Starts a scope; disposing of it takes back everything taken since.</summary>
    internal Frame Enter() => new(this, _chunk, _used);

    /// <summary>For a workspace that serves one call: disposing of the loan hands its memory on to later calls.</summary>
    internal Loan Lend() => new(this);

    /// <summary>Uninitialised memory that lasts until the enclosing scope ends.</summary>
    [MethodImpl(Simd.Inline)]
    internal unsafe Span<T> Take<T>(int count) where T : unmanaged =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref TakeBytes((long)count * sizeof(T))), count);

    internal Span<double> Doubles(int count) => Take<double>(count);

    internal Span<double> Zeros(int count) => Zeros<double>(count);

    internal Span<T> Zeros<T>(int count) where T : unmanaged
    {
        Span<T> span = Take<T>(count);
        span.Clear();
        return span;
    }

    /// <summary>An uninitialised column-major matrix.</summary>
    internal MatrixSpan Matrix(int rows, int columns) => MatrixSpan.ColumnMajor(Doubles(checked(rows * columns)), rows, columns);

    /// <summary>The same with an odd number of cache lines from one column to the next, which keeps the columns from sharing cache sets.</summary>
    internal MatrixSpan SpacedMatrix(int rows, int columns) => Matrix(((rows + 7) & ~7) | 8, columns).Slice(0, 0, rows, columns);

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

    /// <summary>Gives up all memory. No span that was taken may be used after this.</summary>
    internal void Release()
    {
        foreach (Chunk chunk in _chunks) chunk.Return();
        _chunks.Clear();
        (_chunk, _used) = (0, 0);
        _team?.Release();
    }

    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private ref byte TakeBytes(long count)
    {
        ReadOnlySpan<Chunk> chunks = CollectionsMarshal.AsSpan(_chunks);
        (int chunk, int used, long lines) = (_chunk, _used, (count + Chunk.LineBytes - 1) / Chunk.LineBytes);
        if (count < 0 || (uint)chunk >= (uint)chunks.Length || used + lines >= chunks[chunk].Lines) return ref TakeFromAnotherChunk(count, lines);
        _used = used + (int)lines;
        return ref chunks[chunk].Line(used);
    }

    private ref byte TakeFromAnotherChunk(long count, long lines)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        bool lastIsFree = _chunk < _chunks.Count - 1 || (_used == 0 && _chunk < _chunks.Count);
        while (_chunk < _chunks.Count && _used + lines >= _chunks[_chunk].Lines) (_chunk, _used) = (_chunk + 1, 0);
        if (_chunk == _chunks.Count) Grow(checked((int)lines), lastIsFree);
        _used = (int)lines;
        return ref _chunks[_chunk].Line(0);
    }

    /// <summary>A free chunk that is too small is replaced, with some room to spare: jobs that keep growing must not pile chunks up.</summary>
    private void Grow(int lines, bool lastIsFree)
    {
        if (lastIsFree)
        {
            _chunks[--_chunk].Return();
            _chunks.RemoveAt(_chunk);
        }

        _chunks.Add(Chunk.Rent(Math.Max(lines + 2 + (lines / 8), SmallestChunkLines << Math.Min(_chunk, 6))));
    }

    internal readonly ref struct Frame(Workspace workspace, int chunk, int used)
    {
        public void Dispose() => (workspace._chunk, workspace._used) = (chunk, used);
    }

    internal readonly ref struct Claim(Workspace? workspace)
    {
        public void Dispose()
        {
            if (workspace is not null) Volatile.Write(ref workspace._owningThread, 0);
        }
    }

    internal readonly ref struct Loan(Workspace workspace)
    {
        public void Dispose() => workspace.Release();
    }
}
