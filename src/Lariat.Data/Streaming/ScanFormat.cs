using System.Runtime.InteropServices;
using System.Text.Json;

namespace Lariat.Data;

/// <summary>Scans and their results as one line of JSON each, for processes of the same release. Long arrays are doubles in base 64.</summary>
internal static class ScanFormat
{
    private static readonly StoredFile Requests = new("lariat-request", "request", version: 1);
    private static readonly StoredFile Answers = new("lariat-answer", "answer", version: 1);

    public static void Write(Stream stream, Scan scan) => Requests.Write(stream, json => WriteScan(scan, json));

    public static void Write(Stream stream, ScanResult result) => Answers.Write(stream, json => WriteResult(result, json));

    public static Scan ReadScan(Stream stream, string name) => Requests.Read(stream, name, ReadScan, WriteScan);

    public static ScanResult ReadResult(Stream stream, Scan scan) => Answers.Read(stream, "A shard's answer", json => ReadResult(json, scan), WriteResult);

    private static void WriteScan(Scan scan, Utf8JsonWriter json)
    {
        if (scan.Columns is not null) json.WriteTexts("columns", scan.Columns);
        json.WriteString("formula", scan.Formula.ToString());
        json.WriteChoice("family", scan.Data.Family);
        if (scan.Data.Weights is not null) json.WriteString("weights", scan.Data.Weights);
        if (scan.Data.Offset is not null) json.WriteString("offset", scan.Data.Offset);
        if (scan.Data.FoldColumn is not null) json.WriteString("foldColumn", scan.Data.FoldColumn);
        json.WriteNumber("randomFolds", scan.Options.Folds);
        json.WriteString("seed", scan.Options.Seed.ToString("x", null));
        json.WriteBoolean("isRepeated", scan.IsRepeated);
        if (scan.Pass is not { } pass) return;

        json.WriteObject("likelihood", () => json.WriteFamily(pass.Likelihood));
        json.WriteObject("design", () => DesignFormat.Write(pass.Design, json));
        json.WriteTexts("labels", pass.Labels);
        json.WriteTexts("foldLabels", pass.FoldLabels);
        if (pass.Work is SamplePass sample) json.WriteObject("sample", () => WriteSample(sample, json));
        else json.WriteObject("gradients", () => WriteGradients((GradientPass)pass.Work, json));
    }

    private static Scan ReadScan(JsonElement json)
    {
        string? Optional(string name) => json.Has(name) ? json.Text(name) : null;
        var data = new DataOptions
        {
            Family = json.Choice<Family>("family"),
            Weights = Optional("weights"),
            Offset = Optional("offset"),
            FoldColumn = Optional("foldColumn"),
        };
        var options = new MomentsOptions { Folds = json.Integer("randomFolds"), Seed = Convert.ToInt64(json.Text("seed"), 16) };
        var scan = new Scan(Formula.Parse(json.Text("formula")), data, options)
        {
            IsRepeated = json.Flag("isRepeated"),
            Columns = json.Has("columns") ? json.Texts("columns") : null,
        };
        if (!json.Has("design")) return scan;

        Likelihood likelihood = json.Child("likelihood").Likelihood();
        RowPass work = json.Has("sample") ? ReadSample(json.Child("sample"), likelihood) : ReadGradients(json.Child("gradients"), likelihood);
        return scan with { Pass = new(work, likelihood, DesignFormat.Read(json.Child("design")), json.Texts("labels"), json.Texts("foldLabels")) };
    }

    private static void WriteSample(SamplePass pass, Utf8JsonWriter json)
    {
        WriteDoubles(json, "means", pass.Means);
        WriteDoubles(json, "precisions", pass.Precisions);
        json.WriteReal("rate", pass.Rate);
    }

    private static SamplePass ReadSample(JsonElement json, Likelihood likelihood) =>
        new(likelihood, Doubles(json, "means"), Doubles(json, "precisions"), json.Real("rate"));

    private static void WriteGradients(GradientPass pass, Utf8JsonWriter json)
    {
        json.WriteChoice("measure", pass.Measure);
        json.WriteNumber("folds", pass.Folds);
        WriteDoubles(json, "shifts", pass.Shifts);
        json.WriteIntegers("rareColumns", pass.RareColumns);
        json.WriteObjects("probes", pass.Probes, probe =>
        {
            WriteDoubles(json, "point", probe.Point);
            json.WriteNumber("leftOut", probe.LeftOut);
            json.WriteBoolean("hasHessian", probe.HasHessian);
            json.WriteBoolean("isExpected", probe.IsExpected);
        });
    }

    private static GradientPass ReadGradients(JsonElement json, Likelihood likelihood) => new(
        likelihood, json.Choice<Measure>("measure"), json.Integer("folds", 1), Doubles(json, "shifts"), json.Integers("rareColumns"),
        Array.ConvertAll(json.Items("probes"), probe =>
            new Probe(Doubles(probe, "point"), probe.Integer("leftOut", -1), probe.Flag("hasHessian"), probe.Flag("isExpected"))));

    private static void WriteResult(ScanResult result, Utf8JsonWriter json)
    {
        json.WriteString("fingerprint", result.Fingerprint.ToString("x", null));
        if (result.Moments is { } moments) json.WriteObject("moments", () => moments.Write(json));
        if (result.Response is { } response) json.WriteObject("response", () => response.Write(json));
        if (result.Pass is not { } pass) return;
        WriteDoubles(json, "sums", pass.Sums);
        WriteDoubles(json, "cells", CollectionsMarshal.AsSpan(pass.Cells));
    }

    private static ScanResult ReadResult(JsonElement json, Scan scan)
    {
        ResponseSurvey? response = json.Has("response") ? ResponseSurvey.Read(json.Child("response"), scan.Data.Family) : null;
        ScanResult result = scan.Pass is null ? new(TableMoments.Read(json.Child("moments"), response), response, null)
            : new(null, null, new(Doubles(json, "sums"), [.. Doubles(json, "cells")]));
        result.Fingerprint = Convert.ToUInt64(json.Text("fingerprint"), 16);
        return result;
    }

    private static void WriteDoubles(Utf8JsonWriter json, string name, ReadOnlySpan<double> values) =>
        json.WriteBase64String(name, MemoryMarshal.AsBytes(values));

    private static double[] Doubles(JsonElement json, string name) => MemoryMarshal.Cast<byte, double>(json.Child(name).GetBytesFromBase64()).ToArray();
}
