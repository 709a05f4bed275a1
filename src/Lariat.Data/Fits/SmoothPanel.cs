namespace Lariat.Data;

/// <summary>One curve or surface of a smooth term: the only one, or that of one level of the factor that it varies by.</summary>
/// <param name="Model">The fitted model.</param>
/// <param name="Term">The term's number in it.</param>
/// <param name="Variables">The names of the one or two variables that it is smooth in.</param>
/// <param name="Values">Each one's values, in the rows that the panel is about.</param>
/// <param name="By">The value of the column that it varies by, if there is one.</param>
/// <param name="Slice">That value in words.</param>
internal sealed record SmoothPanel(AdditiveModel Model, int Term, string[] Variables, double[][] Values, double[] By, string? Slice)
{
    /// <summary>None for a random effect, nor for a level that has no rows.</summary>
    public static IEnumerable<SmoothPanel> Of(ModelData data, AdditiveModel model, int index, SmoothVariable smooth)
    {
        AdditivePart part = model.Parts[index];
        int dimensions = part.Basis?.Margins.Length ?? part.Columns;
        if (dimensions == 0) return [];
        double[][] columns = [.. Enumerable.Range(part.FirstColumn, part.Columns).Select(data.Matrix.Column)];
        var whole = new SmoothPanel(model, index, [.. smooth.Inputs.Take(dimensions).Select(input => input.Expression.Text)], columns[..dimensions], [], null);
        if (dimensions == part.Columns) return [whole];
        Variable by = smooth.Inputs[^1];
        if (!by.IsFactor) return [whole with { By = [1], Slice = $"{by.Expression} = 1" }];
        return Enumerable.Range(0, data.Rows).GroupBy(row => columns[^1][row]).OrderBy(level => level.Key).Select(level => whole with
        {
            Values = Array.ConvertAll(whole.Values, values => level.Select(row => values[row]).ToArray()),
            By = [level.Key],
            Slice = $"{by.Expression} = {by.Suffixes[(int)level.Key]}",
        });
    }

    /// <summary>Even steps over the range of one variable.</summary>
    public double[] Grid(int variable, int count)
    {
        (double least, double most) = Vectors.Extremes(Values[variable]);
        return [.. Enumerable.Range(0, count).Select(k => least + ((most - least) * k / (count - 1)))];
    }
}
