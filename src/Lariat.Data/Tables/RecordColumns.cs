using System.Collections;

namespace Lariat.Data;

/// <summary>Names the members of a type as columns, for making a table of its records and for scoring them. It uses no reflection.</summary>
/// <example><c>new RecordColumns&lt;Customer&gt; { { "age", c => c.Age }, { "region", c => c.Region } }</c></example>
public sealed class RecordColumns<T> : IEnumerable<string>
{
    private readonly OrderedDictionary<string, Func<T, Cell>> _members = [];

    internal IReadOnlyList<KeyValuePair<string, Func<T, Cell>>> Members => _members;

    /// <summary>Adds a column.</summary>
    /// <exception cref="ArgumentException">There is one of that name already.</exception>
    public void Add(string name, Func<T, Cell> member)
    {
        ArgumentNullException.ThrowIfNull(member);
        Check.That(_members.TryAdd(name, member), nameof(name), $"There is already a column {Require.Quote(name)}.");
    }

    /// <summary>The names of the columns.</summary>
    public IEnumerator<string> GetEnumerator() => _members.Keys.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
