using System.Text.Json;

namespace Lariat.Data;

/// <summary>What a first pass learns of a response. A table may hold only one of two classes, so they are numbered once all have been seen.</summary>
internal sealed class ResponseSurvey(Family family)
{
    private readonly Likelihood _likelihood = Likelihoods.Of(family);
    private readonly SortedDictionary<string, double> _classWeights = new(StringComparer.Ordinal);
    private bool _hasProportions;

    public bool IsBinary => _likelihood.IsBinary;

    /// <summary>Whether the response is labels, which <see cref="Add(Expression, Evaluator, ReadOnlyMemory{double})"/> cannot yet code.</summary>
    public bool IsLabels => IsBinary && !_hasProportions;

    /// <summary>Codes a table's response for a later pass, given the two labels if it has them.</summary>
    public static Outcome Code(Expression response, Evaluator rows, Likelihood likelihood, string[] labels)
    {
        if (labels.Length == 0) return IsPlainBinary(response, likelihood) ? new(rows.Numbers(response), []) : Outcome.Read(response, rows, likelihood, []);
        Values values = Evaluate(response, rows).AsFactor();
        int[] classes = Array.ConvertAll(values.Levels!, level => Array.IndexOf(labels, TableColumn.Label(level)));
        return new(Array.ConvertAll(values.Codes!, code => (double)classes[code]), labels);
    }

    public Outcome Add(Expression response, Evaluator rows, ReadOnlyMemory<double> weights)
    {
        if (!IsPlainBinary(response, _likelihood))
        {
            _hasProportions = IsBinary;
            return Outcome.Read(response, rows, _likelihood, []);
        }

        Values values = Evaluate(response, rows);
        double[] numbers = values.Codes is null ? rows.Numbers(response).ToArray() : new double[rows.Rows];
        if (numbers.Any(y => y is > 0 and < 1) && _likelihood.IndexOfInvalid(numbers) < 0)
        {
            _hasProportions = true;
            return new(numbers, []);
        }

        (_, int[]? codes, string[]? levels) = values.AsFactor();
        double[] sums = new double[levels!.Length];
        for (int i = 0; i < codes!.Length; i++) sums[codes[i]] += weights.IsEmpty ? 1 : weights.Span[i];
        foreach (int code in codes.Distinct())
        {
            AddClass(TableColumn.Label(levels[code]), sums[code]);
            Require.That(_classWeights.Count <= 2,
                $"A binomial response has two levels, but {response} has a third, {Require.Quote(levels[code])}, on {rows.Place(Array.IndexOf(codes, code))}.");
        }

        return new(numbers, []);
    }

    public void Merge(ResponseSurvey other)
    {
        _hasProportions |= other._hasProportions;
        foreach ((string label, double weight) in other._classWeights) AddClass(label, weight);
    }

    /// <summary>The classes in the order of their numbers; none unless the family is binomial.</summary>
    public string[] Classes(Expression response)
    {
        if (!IsBinary) return [];
        string[] seen = OpenDesign.Sorted(_classWeights.Keys);
        Require.That(seen.Length <= 2 && (IsLabels || seen.All(label => label is "0" or "1")),
            $"A binomial response has two levels or lies between 0 and 1, but {response} has {string.Join(", ", seen.Select(label => Require.Quote(label)))}"
            + $"{(IsLabels ? "" : " beside proportions")}.");
        if (!IsLabels) return ["0", "1"];
        Require.That(seen.Length == 2, $"The response {response} has a single class, {Require.Quote(seen[0])}, so there is nothing to tell apart.");
        return [.. OpenDesign.InOrder(new FactorVariable(response, seen)).Suffixes];
    }

    public double ShareOf(string label) => _classWeights[label] / _classWeights.Values.Sum();

    public void Write(Utf8JsonWriter json)
    {
        json.WriteBoolean("hasProportions", _hasProportions);
        json.WriteTexts("labels", _classWeights.Keys);
        json.WriteReals("weights", [.. _classWeights.Values]);
    }

    public static ResponseSurvey Read(JsonElement json, Family family)
    {
        var survey = new ResponseSurvey(family) { _hasProportions = json.Flag("hasProportions") };
        foreach ((string label, double weight) in json.Texts("labels").Zip(json.Reals("weights"))) survey.AddClass(label, weight);
        return survey;
    }

    private static bool IsPlainBinary(Expression response, Likelihood likelihood) => likelihood.IsBinary && response is not Call { Function: "cbind" };

    private static Values Evaluate(Expression response, Evaluator rows) => rows.Unordered.Evaluate(response);

    private void AddClass(string label, double weight) => _classWeights[label] = _classWeights.GetValueOrDefault(label) + weight;
}
