using System.Text.Json;

namespace Lariat.Testing;

/// <summary>Files of the repository that tests read, among them R's stored output in tests/Reference.</summary>
internal static class Reference
{
    public static string Root { get; } = FindRoot(new(AppContext.BaseDirectory));

    public static string Diabetes => Path.Combine(Root, "samples", "diabetes.csv");

    public static string Churn => Path.Combine(Root, "samples", "churn.csv");

    /// <summary>What tests/Reference/NAME.R wrote.</summary>
    public static JsonElement Load(string name) => JsonDocument.Parse(File.ReadAllText(Path.Combine(Root, "tests", "Reference", name + ".json"))).RootElement;

    /// <summary>The value at a path of keys, such as "cv.mean".</summary>
    public static JsonElement At(this JsonElement json, string path) => path.Split('.').Aggregate(json, (parent, key) => parent.GetProperty(key));

    public static double Number(this JsonElement json, string path) => json.Numbers(path).Single();

    /// <summary>Every number under a key, in order however deeply it is nested; null is NaN.</summary>
    public static double[] Numbers(this JsonElement json, string path) => [.. Flatten(json.At(path))];

    public static string[] Texts(this JsonElement json, string path) => [.. json.At(path).EnumerateArray().Select(text => text.GetString()!)];

    /// <summary>The numbers under some keys of each object in a list, one object after another.</summary>
    public static double[] Cells(this JsonElement json, string path, params string[] keys) =>
        [.. json.At(path).EnumerateArray().SelectMany(row => keys.Select(key => row.Number(key)))];

    /// <summary>A list of rows.</summary>
    public static Matrix Matrix(this JsonElement json, string path)
    {
        double[] entries = json.Numbers(path);
        int rows = json.At(path).GetArrayLength();
        return new(MatrixView.RowMajor(entries, rows, entries.Length / rows));
    }

    private static IEnumerable<double> Flatten(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Array => json.EnumerateArray().SelectMany(Flatten),
        JsonValueKind.Null => [double.NaN],
        _ => [json.GetDouble()],
    };

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Engine.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
