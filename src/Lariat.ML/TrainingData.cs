using System.Runtime.InteropServices;

namespace Lariat.ML;

/// <summary>The names of the columns that an estimator reads.</summary>
internal sealed record Roles(string Label, string Features, string? Weight);

/// <summary>A data view's rows, as floats or sparsely. As ML.NET's own trainers do, it passes over a row that has a missing value.</summary>
internal sealed class TrainingData
{
    // With more of its entries stored than this, a matrix is faster dense.
    private const double DenseShare = 0.4;

    private readonly List<float> _values = [];
    private readonly List<int> _starts = [0];
    private readonly List<double> _labels = [];
    private readonly List<double> _weights = [];

    // Made when the first sparse row comes.
    private List<int>? _indices;

    public TrainingData(IDataView data, Roles roles, Family family)
    {
        DataViewSchema.Column features = FeaturesOf(data.Schema, roles.Features);
        DataViewSchema.Column? weight = roles.Weight is null ? null : Find(data.Schema, roles.Weight, "weight");
        Label = Find(data.Schema, roles.Label, "label");
        using DataViewRowCursor cursor = data.GetRowCursor(weight is { } known ? [features, Label, known] : [features, Label]);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(features);
        (Func<double> getLabel, Func<double>? getWeight) = (LabelGetter(cursor, Label, family), weight is null ? null : NumberGetter(cursor, weight.Value));
        int width = ((VectorDataViewType)features.Type).Size;
        for (VBuffer<float> row = default; cursor.MoveNext();)
        {
            getFeatures(ref row);
            (double label, double share) = (getLabel(), getWeight?.Invoke() ?? 1);
            if (double.IsNaN(label + share) || row.GetValues().Contains(float.NaN)) continue;
            Add(row, width);
            _labels.Add(label);
            if (getWeight is not null) _weights.Add(share);
        }

        Require.That(_labels.Count > 0, $"No row has all of its features and its label.");
        X = new(Block(width));
    }

    public DataViewSchema.Column Label { get; }

    public ColumnMatrix X { get; }

    public ReadOnlySpan<double> Y => CollectionsMarshal.AsSpan(_labels);

    public ReadOnlySpan<double> Weights => CollectionsMarshal.AsSpan(_weights);

    public static DataViewSchema.Column FeaturesOf(DataViewSchema schema, string name)
    {
        DataViewSchema.Column column = Find(schema, name, "feature");
        Require.That(column.Type is VectorDataViewType { IsKnownSize: true } vector && vector.ItemType == NumberDataViewType.Single,
            $"The feature column {Require.Quote(name)} is of type {column.Type}, but must be a vector of Single with a known size.");
        return column;
    }

    private static DataViewSchema.Column Find(DataViewSchema schema, string name, string role) =>
        schema.GetColumnOrNull(name) ?? throw new InputException($"There is no {role} column {Require.Quote(name)}.");

    private static Func<double> LabelGetter(DataViewRow row, DataViewSchema.Column column, Family family)
    {
        if (ScoreColumns.TaskOf(family) == LearningTask.Regression) return NumberGetter(row, column);
        bool isBinary = family != Family.Multinomial;
        Require.That(isBinary ? column.Type is BooleanDataViewType : column.Type is KeyDataViewType && column.Type.RawType == typeof(uint),
            $"The label column {Require.Quote(column.Name)} is of type {column.Type}, but must be {(isBinary ? "Boolean" : "a key, as MapValueToKey makes")}.");
        return isBinary ? Getter<bool>(row, column, truth => truth ? 1 : 0) : Getter<uint>(row, column, key => key == 0 ? double.NaN : key - 1);
    }

    private static Func<double> NumberGetter(DataViewRow row, DataViewSchema.Column column) =>
        column.Type == NumberDataViewType.Single ? Getter<float>(row, column, value => value)
        : column.Type == NumberDataViewType.Double ? Getter<double>(row, column, value => value)
        : throw new InputException($"The column {Require.Quote(column.Name)} is of type {column.Type}, but must be Single or Double.");

    private static Func<double> Getter<T>(DataViewRow row, DataViewSchema.Column column, Func<T, double> convert) where T : struct
    {
        (ValueGetter<T> get, T value) = (row.GetGetter<T>(column), default);
        return () =>
        {
            get(ref value);
            return convert(value);
        };
    }

    private void Add(in VBuffer<float> row, int width)
    {
        if (!row.IsDense) _indices ??= [.. Enumerable.Range(0, _values.Count).Select(entry => entry % width)];
        if (row.IsDense) _indices?.AddRange(Enumerable.Range(0, width));
        else _indices!.AddRange(row.GetIndices());
        _values.AddRange(row.GetValues());
        _starts.Add(_values.Count);
    }

    private ColumnBlock Block(int width)
    {
        int rows = _labels.Count;
        if (_indices is null) return ColumnBlock.Dense(_values.ToArray(), rows, width, rowMajor: true);
        if (_values.Count < DenseShare * rows * width)
            return ColumnBlock.SparseRows(width, CollectionsMarshal.AsSpan(_starts), CollectionsMarshal.AsSpan(_indices), Vectors.From(_values));

        float[] dense = new float[checked(rows * width)];
        for (int i = 0; i < rows; i++)
        {
            for (int entry = _starts[i]; entry < _starts[i + 1]; entry++) dense[(_indices[entry] * rows) + i] = _values[entry];
        }

        return ColumnBlock.Dense(dense, rows, width);
    }
}
