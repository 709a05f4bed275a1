using System.Text.Json;

namespace Lariat.Data;

/// <summary>Coefficients with the baseline hazard of each stratum. A path stores its times and baselines through the static methods.</summary>
internal sealed class CoxKind() : ModelKind<CoxModel>("cox")
{
    public static void WriteGrid(TimeGrid grid, Utf8JsonWriter json)
    {
        json.WriteReals("times", grid.Times);
        json.WriteIntegers("stratumStarts", grid.Starts);
    }

    public static TimeGrid ReadGrid(JsonElement json)
    {
        double[] times = json.Reals("times");
        int[] starts = json.Integers("stratumStarts", times.Length);
        Require.That(starts is [0, .., _] && starts[^1] == times.Length && starts.SequenceEqual(starts.Order()),
            $"'stratumStarts' must rise from 0 to the number of times.");
        return new(times, starts);
    }

    public override void Write(CoxModel model, Utf8JsonWriter json)
    {
        json.WriteReals("coefficients", model.Coefficients);
        WriteGrid(model.Grid, json);
        json.WriteReals("logHazards", model.LogHazards);
    }

    public override CoxModel Read(JsonElement json)
    {
        TimeGrid grid = ReadGrid(json);
        return new(json.Reals("coefficients"), grid, json.Reals("logHazards", grid.Times.Length));
    }
}
