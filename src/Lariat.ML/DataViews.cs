using System.Reflection;
using Microsoft.Data.Analysis;

namespace Lariat.ML;

/// <summary>Tables from ML.NET's data.</summary>
public static class DataViews
{
    /// <summary>
    /// A copy of any data view, such as a <c>DataFrame</c>. Text, Booleans and keys are labels, and a vector of known size gives a column for each
    /// slot, named as in <c>Features.Age</c> or <c>Features.0</c>. Columns of other types are left out.
    /// </summary>
    /// <exception cref="InputException">There are no such columns.</exception>
    public static Table ToLariatTable(this IDataView data)
    {
        ArgumentNullException.ThrowIfNull(data);
        DataViewSchema.Column[] shown =
            [.. data.Schema.Where(column => !column.IsHidden && column.Type is PrimitiveDataViewType or VectorDataViewType { IsKnownSize: true })];
        using DataViewRowCursor cursor = data.GetRowCursor(shown);
        return TypedReader.Read(Rows(cursor), [.. shown.SelectMany(column => Members(cursor, column, data as DataFrame))], "the data view");
    }

    /// <summary>Calls a generic method of a class for the type of a column's items.</summary>
    internal static TResult ForItemType<TResult>(Type owner, string method, DataViewType type, params object?[] arguments) =>
        (TResult)owner.GetMethod(method, BindingFlags.NonPublic | BindingFlags.Static)!.MakeGenericMethod(
            ((type as VectorDataViewType)?.ItemType ?? type).RawType)
            .Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;

    /// <summary>The texts of a vector among a column's annotations; null if there is none of that kind.</summary>
    internal static string[]? Annotation(DataViewSchema.Column column, string kind) =>
        column.Annotations.Schema.GetColumnOrNull(kind) is { Type: VectorDataViewType type }
        ? ForItemType<string[]>(typeof(DataViews), nameof(Texts), type, column, kind) : null;

    private static IEnumerable<long> Rows(DataViewRowCursor cursor)
    {
        while (cursor.MoveNext()) yield return cursor.Position;
    }

    private static IEnumerable<(string, Func<long, Cell?>)> Members(DataViewRow row, DataViewSchema.Column column, DataFrame? frame)
    {
        if (column.Type is VectorDataViewType)
            return ForItemType<IEnumerable<(string, Func<long, Cell?>)>>(typeof(DataViews), nameof(Slots), column.Type, row, column);

        // A data frame's cursor gives zero for a null.
        if (frame is not null) return [(column.Name, position => Cell.Of(frame[position, column.Index]))];

        Func<Cell?> read = ForItemType<Func<Cell?>>(typeof(DataViews), nameof(Scalar), column.Type, row, column);
        return [(column.Name, _ => read())];
    }

    private static Func<Cell?> Scalar<T>(DataViewRow row, DataViewSchema.Column column)
    {
        (ValueGetter<T> get, Func<T, Cell?> convert, T value) = (row.GetGetter<T>(column), Converter<T>(column, column.Type), default!);
        return () =>
        {
            get(ref value);
            return convert(value);
        };
    }

    private static IEnumerable<(string, Func<long, Cell?>)> Slots<T>(DataViewRow row, DataViewSchema.Column column)
    {
        var type = (VectorDataViewType)column.Type;
        (ValueGetter<VBuffer<T>> get, Func<T, Cell?> convert) = (row.GetGetter<VBuffer<T>>(column), Converter<T>(column, type.ItemType));
        (VBuffer<T> vector, long held, string[]? names) = (default, -1, Annotation(column, "SlotNames"));
        Cell? Read(long position, int slot)
        {
            if (held != position) get(ref vector);
            held = position;
            return convert(vector.GetItemOrDefault(slot));
        }

        return Enumerable.Range(0, type.Size).Select(slot =>
            ($"{column.Name}.{(names?[slot] is { Length: > 0 } name ? name : Require.Spell(slot))}", (Func<long, Cell?>)(position => Read(position, slot))));
    }

    private static Func<T, Cell?> Converter<T>(DataViewSchema.Column column, DataViewType type)
    {
        if (type is not KeyDataViewType)
            return value => value is float number ? (Cell)number : value is ReadOnlyMemory<char> text ? (Cell)text.ToString() : Cell.Of(value);

        // Keys count from 1, and 0 is missing.
        string[]? labels = Annotation(column, "KeyValues");
        return value => Cell.Of(value)!.Value.Number is var key && key == 0 ? default(Cell) : (Cell)(labels?[(int)key - 1] ?? Require.Spell(key - 1));
    }

    private static string[] Texts<T>(DataViewSchema.Column column, string kind)
    {
        VBuffer<T> values = default;
        column.Annotations.GetValue(kind, ref values);
        return [.. values.DenseValues().Select(value => Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture) ?? "")];
    }
}
