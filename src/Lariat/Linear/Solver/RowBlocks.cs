namespace Lariat;

/// <summary>Work on a run of rows. The blocks of one lane come in order, on one thread.</summary>
internal interface IBlockJob
{
    void Run(int lane, int top, int count, Workspace workspace);
}

/// <summary>Runs a job over all rows in cache-sized blocks, grouped into lanes that depend on the number of rows alone.</summary>
internal static class RowBlocks
{
    private const int RowsPerLane = 8192;
    private const int MostLanes = 32;

    public static int Lanes(int rows) => Math.Clamp(rows / RowsPerLane, 1, MostLanes);

    public static void Run<TJob>(int rows, int blockRows, TJob job, Workspace workspace) where TJob : IBlockJob, allows ref struct
    {
        var lanes = new LaneJob<TJob>(rows, blockRows, job);
        workspace.Run(Lanes(rows), ref lanes);
    }

    private readonly ref struct LaneJob<TJob>(int rows, int blockRows, TJob job) : IJob where TJob : IBlockJob, allows ref struct
    {
        private readonly TJob _job = job;

        public void Run(int piece, Workspace workspace)
        {
            int end = (int)(rows * (piece + 1L) / Lanes(rows));
            for (int top = (int)((long)rows * piece / Lanes(rows)); top < end; top += blockRows)
            {
                using Workspace.Frame frame = workspace.Enter();
                _job.Run(piece, top, Math.Min(blockRows, end - top), workspace);
            }
        }
    }
}
