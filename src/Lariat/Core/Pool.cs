namespace Lariat;

/// <summary>Objects with large buffers, which the threads of a cross-validation borrow. One that is not returned is just made again.</summary>
internal sealed class Pool<T>(Func<T> create) where T : class
{
    private readonly Stack<T> _idle = new();
    private readonly Lock _gate = new();

    public T Borrow()
    {
        lock (_gate)
        {
            if (_idle.TryPop(out T? idle)) return idle;
        }

        return create();
    }

    public void Return(T item)
    {
        lock (_gate) _idle.Push(item);
    }
}
