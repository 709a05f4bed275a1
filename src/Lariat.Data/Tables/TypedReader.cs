using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Lariat.Data;

/// <summary>Makes tables of data whose cells already have types. Unlike in a file, text stays text even where it looks like a number.</summary>
internal static class TypedReader
{
    public static Table Read<T>(IEnumerable<T> records, RecordColumns<T> columns)
    {
        ArgumentNullException.ThrowIfNull(records);
        ArgumentNullException.ThrowIfNull(columns);
        (string Name, Func<T, Cell?> Read)[] members = [.. columns.Members.Select(member => (member.Key, (Func<T, Cell?>)(record => member.Value(record))))];
        return Read(records, members, "the records");
    }

    public static Table ReadProperties<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(IEnumerable<T> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        IEnumerable<PropertyInfo> properties = typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0 && !property.PropertyType.IsByRefLike);
        return Read(
            records, [.. properties.Select(property => (property.Name, (Func<T, Cell?>)(record => Cell.Of(property.GetValue(record)))))], "the records");
    }

    public static Table Read(System.Data.IDataReader reader, string name)
    {
        ArgumentNullException.ThrowIfNull(reader);
        return Read(Rows(), [.. Enumerable.Range(0, reader.FieldCount).Select(j =>
            (reader.GetName(j), (Func<System.Data.IDataRecord, Cell?>)(row => Cell.Of(row.GetValue(j)))))], name);

        IEnumerable<System.Data.IDataRecord> Rows()
        {
            while (reader.Read()) yield return reader;
        }
    }

    /// <summary>A column with a value that is no cell, such as a list or a blob, is left out.</summary>
    public static Table Read<T>(IEnumerable<T> records, (string Name, Func<T, Cell?> Read)[] members, string source)
    {
        var places = new RowPlaces(source, "row");
        CellColumn?[] columns = Array.ConvertAll(members, member => new CellColumn(member.Name));
        foreach ((int row, T record) in records.Index())
        {
            Require.That(record is not null, $"{places.Of(row)} is null.");
            for (int j = 0; j < columns.Length; j++)
            {
                if (columns[j] is not { } column) continue;
                if (members[j].Read(record) is { } cell) column.Add(cell);
                else columns[j] = null;
            }
        }

        return new([.. columns.OfType<CellColumn>().Select(column => column.Build())], places);
    }
}
