using System.Runtime.CompilerServices;

namespace Lariat.ML;

internal enum LearningTask
{
    Regression,
    Binary,
    Multiclass,
}

/// <summary>The columns that each task adds. They come from ML.NET's custom mapping, its one public way to make a row mapper and a schema's shape.</summary>
internal static class ScoreColumns
{
    private const string KeyValues = "KeyValues";

    private static readonly MLContext Context = new();

    public static LearningTask TaskOf(Family family) =>
        family == Family.Multinomial ? LearningTask.Multiclass
            : family is Family.Binomial or Family.QuasiBinomial ? LearningTask.Binary : LearningTask.Regression;

    public static SchemaShape Shape(SchemaShape input, LearningTask task, string label) => task switch
    {
        LearningTask.Regression => ShapeOf<Regressed>(input),
        LearningTask.Binary => ShapeOf<Decided>(input),
        _ => Context.Transforms.CopyColumns(nameof(Classified.PredictedLabel), label).GetOutputSchema(ShapeOf<Classified>(input, ClassesSchema(2, null))),
    };

    public static ITransformer Mapping(Model model, DataViewSchema.Column features, DataViewSchema.Column? classes, DataViewSchema schema)
    {
        var reads = SchemaDefinition.Create(typeof(Row));
        (reads[0].ColumnName, reads[0].ColumnType) = (features.Name, features.Type);
        ITransformer Map<TScores>(Action<Row, TScores> score, SchemaDefinition? writes = null) where TScores : class, new() =>
            Context.Transforms.CustomMapping(score, null, reads, writes).Fit(new NoRows(schema));

        if (model is MultinomialModel multinomial)
        {
            int count = Math.Max(multinomial.Classes.Length, (int)((classes?.Type as KeyDataViewType)?.Count ?? 0));
            return Map<Classified>((row, scores) => Classify(multinomial, count, row.Features, scores), ClassesSchema(count, classes));
        }

        var single = (RegressionModel)model;
        if (TaskOf(single.Family) == LearningTask.Regression)
            return Map<Regressed>((row, scores) => scores.Score = (float)single.Likelihood.Mean(Link(single, row.Features)));
        return Map<Decided>((row, scores) =>
        {
            double link = Link(single, row.Features), probability = single.Likelihood.Mean(link);
            (scores.Score, scores.Probability, scores.PredictedLabel) = ((float)link, (float)probability, probability > 0.5);
        });
    }

    private static SchemaShape ShapeOf<TScores>(SchemaShape input, SchemaDefinition? writes = null) where TScores : class, new() =>
        Context.Transforms.CustomMapping<Nothing, TScores>((_, _) => { }, null, null, writes).GetOutputSchema(input);

    private static SchemaDefinition ClassesSchema(int count, DataViewSchema.Column? classes)
    {
        var writes = SchemaDefinition.Create(typeof(Classified));
        SchemaDefinition.Column scores = writes[nameof(Classified.Score)], label = writes[nameof(Classified.PredictedLabel)];
        (scores.ColumnType, label.ColumnType) = (new VectorDataViewType(NumberDataViewType.Single, count), new KeyDataViewType(typeof(uint), count));
        if (classes?.Annotations.Schema.GetColumnOrNull(KeyValues) is not { Type: VectorDataViewType type }) return writes;

        DataViews.ForItemType<object?>(typeof(ScoreColumns), nameof(CopyKeyValues), type, classes.Value, label, type);
        var names = new VBuffer<ReadOnlyMemory<char>>(count, Array.ConvertAll(DataViews.Annotation(classes.Value, KeyValues)!, name => name.AsMemory()));
        scores.AddAnnotation("SlotNames", names, new VectorDataViewType(TextDataViewType.Instance, count));
        return writes;
    }

    private static void CopyKeyValues<T>(DataViewSchema.Column source, SchemaDefinition.Column destination, DataViewType type)
    {
        VBuffer<T> values = default;
        source.Annotations.GetValue(KeyValues, ref values);
        destination.AddAnnotation(KeyValues, values, type);
    }

    [MethodImpl(Simd.Hot)]
    private static double Link(RegressionModel model, in VBuffer<float> features)
    {
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        ReadOnlySpan<double> values = Widened(features);
        return features.IsDense ? model.PredictLink(values) : model.PredictEntries(features.GetIndices(), values);
    }

    /// <summary>In the current scope of this thread's scratch memory.</summary>
    [MethodImpl(Simd.Hot)]
    private static Span<double> Widened(in VBuffer<float> features)
    {
        ReadOnlySpan<float> narrow = features.GetValues();
        Span<double> values = RegressionModel.Scratch.Doubles(narrow.Length);
        for (int k = 0; k < values.Length; k++) values[k] = narrow[k];
        return values;
    }

    /// <summary>A key beyond the model's classes, which no training row had, gets a probability of zero.</summary>
    private static void Classify(MultinomialModel model, int count, in VBuffer<float> features, Classified scores)
    {
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        Span<double> probabilities = RegressionModel.Scratch.Doubles(model.Classes.Length);
        for (int k = 0; k < probabilities.Length; k++) probabilities[k] = Link(model.Classes[k], features);
        Multinomial.Softmax(probabilities);
        VBufferEditor<float> editor = VBufferEditor.Create(ref scores.Score, count);
        for (int k = 0; k < count; k++) editor.Values[k] = k < probabilities.Length ? (float)probabilities[k] : 0;
        scores.Score = editor.Commit();

        // A mapping's keys count from 0, and one out of range is missing.
        scores.PredictedLabel = (uint)(double.IsNaN(probabilities[0]) ? count : Multinomial.IndexOfLargest(probabilities));
    }

    private sealed class Nothing;

    private sealed class Row
    {
        public VBuffer<float> Features { get; set; }
    }

    private sealed class Regressed
    {
        public float Score { get; set; }
    }

    private sealed class Decided
    {
        public bool PredictedLabel { get; set; }

        public float Score { get; set; }

        public float Probability { get; set; }
    }

    private sealed class Classified
    {
        public uint PredictedLabel;
        public VBuffer<float> Score;
    }

    /// <summary>All that a custom mapping needs to be fitted to.</summary>
    private sealed class NoRows(DataViewSchema schema) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema => schema;

        public long? GetRowCount() => 0;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) => throw new NotSupportedException();

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
            throw new NotSupportedException();
    }
}
