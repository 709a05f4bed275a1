using System.Text.Json;

namespace Lariat.Data;

public sealed partial class TableMoments
{
    private static readonly StoredFile Format = new("lariat-moments", "moments", version: 2);

    /// <summary>Opens a moments file.</summary>
    /// <exception cref="InputException">The file is missing, truncated, damaged or from a newer release; the message says which.</exception>
    public static TableMoments Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return Load(stream, path);
    }

    /// <summary>Reads moments from a stream, which is left open; messages use the name.</summary>
    /// <exception cref="InputException">The moments are truncated, damaged or from a newer release; the message says which.</exception>
    public static TableMoments Load(Stream stream, string name = "The summary") =>
        Format.Read(stream, name, json => Read(json, null), (moments, json) => moments.Write(json));

    /// <summary>Writes a moments file, whole or not at all.</summary>
    /// <exception cref="InputException">The path cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes the moments to a stream, which is left open.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Format.Write(stream, Write, _design is null || DesignFormat.FitsVersion1(_design) ? 1 : 2);
    }

    internal void Write(Utf8JsonWriter json)
    {
        json.WriteString("formula", _formula.ToString());
        if (_data.Weights is not null) json.WriteString("weights", _data.Weights);
        if (_data.Offset is not null) json.WriteString("offset", _data.Offset);
        if (_data.FoldColumn is not null) json.WriteString("foldColumn", _data.FoldColumn);
        json.WriteNumber("randomFolds", _options.Folds);
        json.WriteNumber("seed", _options.Seed);
        json.WriteNumber("rows", Rows);
        json.WriteNumber("droppedRows", DroppedRows);
        json.WriteTexts("warnings", _warnings);
        if (_design is null) return;

        json.WriteObject("design", () => DesignFormat.Write(_design, json));
        json.WriteObjects("folds", _foldLabels.Index(), fold => WriteFold(json, fold.Item, _moments![fold.Index]));
    }

    private static void WriteFold(Utf8JsonWriter json, string label, Moments fold)
    {
        json.WriteString("label", label);
        json.WriteNumber("rows", fold.Rows);
        json.WriteReal("weight", fold.Weight);
        json.WriteReals("origins", fold.Origins);
        json.WriteReals("offsets", fold.Offsets);
        json.WriteReals("cross", [.. Enumerable.Range(0, fold.Predictors + 1).SelectMany(j => fold.Cross.Column(j)[j..].ToArray())]);
    }

    internal static TableMoments Read(JsonElement json, ResponseSurvey? survey)
    {
        string? Optional(string name) => json.Has(name) ? json.Text(name) : null;
        var data = new DataOptions { Weights = Optional("weights"), Offset = Optional("offset"), FoldColumn = Optional("foldColumn") };
        var options = new MomentsOptions { Folds = json.Integer("randomFolds"), Seed = json.Long("seed") };
        var moments = new TableMoments(Formula.Parse(json.Text("formula")), data, options, survey)
        {
            Rows = json.Long("rows"),
            DroppedRows = json.Long("droppedRows"),
        };
        moments._warnings.UnionWith(json.Texts("warnings"));
        if (!json.Has("design")) return moments;

        Design design = DesignFormat.Read(json.Child("design"));
        JsonElement[] folds = json.Items("folds");
        int size = design.Columns + 1;
        double[][] products = Array.ConvertAll(folds, fold => fold.Reals("cross", size * (size + 1L) / 2));
        (moments._design, moments._moments, moments._foldLabels) = (design, new(design.Columns, folds.Length) { IsWeighted = data.Weights is not null },
            Array.ConvertAll(folds, fold => fold.Text("label")));
        for (int k = 0; k < folds.Length; k++)
        {
            Moments fold = moments._moments[k];
            (fold.Rows, fold.Weight) = (folds[k].Long("rows"), folds[k].Real("weight"));
            folds[k].Reals("origins", size).CopyTo(fold.Origins);
            folds[k].Reals("offsets", size).CopyTo(fold.Offsets);
            for (int j = 0, at = 0; j < size; at += size - j++) products[k].AsSpan(at, size - j).CopyTo(fold.Cross.Column(j)[j..]);
        }

        return moments;
    }
}
