namespace Lariat.Testing;

internal static class Allocation
{
    /// <summary>Runs the action once to let buffers grow, and asserts that it then allocates nothing.</summary>
    public static void None(Action action)
    {
        action();
        Assert.Equal(0, Bytes(action));
    }

    /// <summary>What the action allocates on this thread.</summary>
    public static long Bytes(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
