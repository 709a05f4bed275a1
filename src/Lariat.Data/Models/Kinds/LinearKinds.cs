using System.Text.Json;

namespace Lariat.Data;

internal static class LinearKinds
{
    public static ModelKind[] All => [EstimatedLinearKind.Instance, new CoxKind()];
}

/// <summary>A linear model with a triangular root of its covariance.</summary>
internal sealed class EstimatedLinearKind() : ModelKind<EstimatedLinearModel>("estimated-linear")
{
    public static EstimatedLinearKind Instance { get; } = new();

    public override void Write(EstimatedLinearModel model, Utf8JsonWriter json)
    {
        LinearModelKind.Instance.Write(model, json);
        json.WriteBoolean("hasIntercept", model.HasIntercept);
        json.WriteReal("sigma", model.Sigma);
        json.WriteReal("degreesOfFreedom", model.IntervalDegreesOfFreedom);
        json.WriteReals("shifts", model.Shifted.Shifts);
        json.WriteIntegers("independent", model.Shifted.Kept);
        json.WriteReals("root", [.. Enumerable.Range(0, model.Shifted.Size).SelectMany(j => model.Root.Column(j)[..(j + 1)].ToArray())]);
    }

    public override EstimatedLinearModel Read(JsonElement json)
    {
        LinearModel line = LinearModelKind.Instance.Read(json);
        int[] kept = json.Integers("independent", line.Columns - 1);
        Require.That(kept.Zip(kept.Skip(1)).All(pair => pair.First < pair.Second), $"'independent' is not in increasing order.");
        var columns = new KeptColumns(json.Flag("hasIntercept"), json.Reals("shifts", line.Columns), kept);
        double[] packed = json.Reals("root", columns.Size * (columns.Size + 1L) / 2);
        var root = new Matrix(columns.Size, columns.Size);
        for (int j = 0, start = 0; j < columns.Size; start += ++j) packed.AsSpan(start, j + 1).CopyTo(root.Column(j));
        return new(line, json.Real("sigma"), json.Real("degreesOfFreedom"), columns, root);
    }
}
