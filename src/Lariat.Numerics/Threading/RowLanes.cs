using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Work on a run of rows. The runs of one lane come in order, on one thread.</summary>
internal interface IRowJob
{
    void Run(int lane, int top, int count, Workspace workspace);
}

/// <summary>Cuts rows into runs that stay in the cache, and the runs into lanes that depend on the data's shape alone.</summary>
internal readonly struct RowLanes(int rows, int runRows, int mostLanes = RowLanes.MostLanes)
{
    public const int MostLanes = 32;

    private const int FewestRowsPerLane = 2048;

    public int Count => (int)Math.Clamp(Math.Min(Runs, rows / FewestRowsPerLane), 1, Math.Max(1, mostLanes));

    private long Runs => (rows + (runRows - 1L)) / runRows;

    [MethodImpl(Simd.Hot)]
    public void Run<TJob>(TJob job, Workspace workspace) where TJob : IRowJob, allows ref struct
    {
        var lanes = new LaneJob<TJob>(this, job);
        workspace.Run(Count, ref lanes);
    }

    /// <summary>Adds each lane's column of sums to the first, in order, and returns that.</summary>
    [MethodImpl(Simd.Hot)]
    public static Span<double> Total(MatrixSpan sums)
    {
        for (int lane = 1; lane < sums.Columns; lane++) Vectors.AddScaled(1, sums.Column(lane), sums.Column(0));
        return sums.Column(0);
    }

    [MethodImpl(Simd.Hot)]
    private void RunLane<TJob>(int lane, TJob job, Workspace workspace) where TJob : IRowJob, allows ref struct
    {
        for (long run = Runs * lane / Count, end = Runs * (lane + 1) / Count; run < end; run++)
        {
            using Workspace.Frame frame = workspace.Enter();
            int top = (int)(run * runRows);
            job.Run(lane, top, Math.Min(runRows, rows - top), workspace);
        }
    }

    private readonly ref struct LaneJob<TJob>(RowLanes lanes, TJob job) : IJob where TJob : IRowJob, allows ref struct
    {
        private readonly TJob _job = job;

        [MethodImpl(Simd.Hot)]
        public void Run(int piece, Workspace workspace) => lanes.RunLane(piece, _job, workspace);
    }
}
