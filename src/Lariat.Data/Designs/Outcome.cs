namespace Lariat.Data;

/// <summary>A formula's response, coded for a family.</summary>
/// <param name="Y">The numbers, with classes counted from 0, and several responses one after another.</param>
/// <param name="Classes">The label of each class; none for other responses.</param>
/// <param name="Trials">What each proportion is out of, if it was given as successes and failures.</param>
internal sealed record Outcome(ReadOnlyMemory<double> Y, string[] Classes, double[]? Trials = null)
{
    private const int AlwaysClasses = 10;

    public static Outcome Read(Expression response, Evaluator rows, Likelihood likelihood, List<string> warnings)
    {
        if (response is Call { Function: "cbind" } call) return likelihood.IsQuadratic ? OfSeveral(call, rows) : OfCounts(call, rows, likelihood);
        Values values = rows.Evaluate(response);
        if (!likelihood.HasClasses)
        {
            Require.That(values.Codes is null || values.IsLogical,
                $"The response {response} is text, such as {Require.Quote(values.Levels![values.Codes![0]])}; "
                + $"classes need the binomial or the multinomial family.");
            ReadOnlyMemory<double> y = rows.Numbers(response);
            int bad = likelihood.IndexOfInvalid(y.Span);
            Require.That(bad < 0, $"The response {response} is {y.Span[bad]} on {rows.Place(bad)}, but {likelihood.Requirement}.");
            return new(y, []);
        }

        double[] numbers = values.Codes is null ? rows.Numbers(response).ToArray() : [];
        if (likelihood.IsBinary && numbers.Any(y => y is > 0 and < 1) && likelihood.IndexOfInvalid(numbers) < 0) return new(numbers, ["0", "1"]);
        (_, int[]? codes, string[]? classes) = values.AsFactor();
        Require.That(classes!.Length > 1, $"The response {response} has a single class, {Require.Quote(classes[0])}, so there is nothing to tell apart.");
        Require.That(likelihood.HasSeveralLinks || classes.Length == 2,
            $"A binomial response has two levels, but {response} has {classes.Length}: {ThirdLevel(codes!, classes, rows)}. "
            + $"More than two need the multinomial family.");
        Require.That(classes.Length <= Math.Max(AlwaysClasses, Math.Min(rows.Rows / 2, Limits.Classes)),
            $"The response {response} has {classes.Length:N0} classes in {rows.Rows:N0} rows, which is too many to be classes.");
        Binder.WarnOfCase(response.Text, classes, warnings);
        return new(Array.ConvertAll(codes!, code => (double)code), classes);
    }

    /// <summary>The rows' weights times their trials.</summary>
    public ReadOnlyMemory<double> Weigh(ReadOnlyMemory<double> weights) =>
        Trials is null ? weights : Trials.Select((trials, i) => trials * (weights.IsEmpty ? 1 : weights.Span[i])).ToArray();

    private static Outcome OfSeveral(Call call, Evaluator rows)
    {
        Require.That(call.Arguments.Count > 0, $"{call} names no response.");
        Limits.CheckEntries(rows.Rows, call.Arguments.Count, call.Text);
        return new(call.Children.SelectMany(part => rows.Numbers(part).ToArray()).ToArray(), []);
    }

    private static Outcome OfCounts(Call call, Evaluator rows, Likelihood likelihood)
    {
        Require.That(likelihood.IsBinary,
            $"{call} means several Gaussian responses, or a binomial's successes and failures; it does not suit the {likelihood.Traits.Name} family.");
        Expression[] parts = [.. call.Children];
        Require.That(parts.Length == 2, $"{call} must have two columns, as in cbind(successes, failures).");
        double[][] counts = Array.ConvertAll(parts, part =>
        {
            double[] own = rows.Numbers(part).ToArray();
            int bad = Array.FindIndex(own, count => count < 0);
            Require.That(bad < 0, $"In the response, {part} is {own[bad]} on {rows.Place(bad)}, but a count must not be negative.");
            return own;
        });
        double[] trials = [.. counts[0].Zip(counts[1], (successes, failures) => successes + failures)];
        return new(counts[0].Zip(trials, (successes, all) => all > 0 ? successes / all : 0).ToArray(), ["0", "1"], trials);
    }

    private static string ThirdLevel(int[] codes, string[] classes, Evaluator rows)
    {
        int[] first = [.. codes.Distinct().Take(3)];
        return $"{Require.Quote(classes[first[0]])}, {Require.Quote(classes[first[1]])} and, "
            + $"on {rows.Place(Array.IndexOf(codes, first[2]))}, {Require.Quote(classes[first[2]])}";
    }
}
