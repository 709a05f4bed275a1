namespace Lariat.Tests;

/// <summary>Cox's partial likelihood from its definition, one risk set at a time and each about its own largest link.</summary>
internal sealed record NaiveCox(SurvivalTimes Y, double[] Weights)
{
    private int Rows => Weights.Length;

    /// <summary>Times with none or many ties, and perhaps strata, start times and weights, some of them zero.</summary>
    public static NaiveCox Draw(Random random, double[] signal)
    {
        int levels = random.GetItems([4, 25, 1_000_000], 1)[0], strata = random.Next(1, 4), n = signal.Length;
        double[] time = [.. signal.Select(link => Math.Ceiling(levels * (1 - Math.Pow(random.NextDouble(), Math.Exp(-link)))) + 1)];
        return new(
            new(time, signal.Select((_, i) => i < 4 || random.Next(4) > 0 ? 1.0 : 0).ToArray())
            {
                Start = random.Next(2) == 0 ? default : time.Select(stop => Math.Floor(stop * random.NextDouble() * random.Next(2))).ToArray(),
                Strata = strata == 1 ? default : time.Select(_ => random.Next(strata)).ToArray(),
                Ties = (Ties)random.Next(2),
            },
            random.Next(2) == 0 ? [.. time.Select(_ => 1.0)] : [.. random.Uniforms(n, 0.5, 2).Select((weight, i) => i % 9 == 8 ? 0 : weight)]);
    }

    /// <summary>Minus the log partial likelihood, minus its gradient in the links, and its Hessian in the coefficients of some columns.</summary>
    public (double Loss, double[] Residuals, Matrix Hessian) At(double[] links, Matrix? x = null)
    {
        int p = x?.Columns ?? 0;
        (double loss, double[] residuals, var hessian) = (0, new double[Rows], new Matrix(p, p));
        foreach (int[] events in Enumerable.Range(0, Rows).Where(IsEvent).GroupBy(i => (Stratum(i), Y.Time.Span[i])).Select(group => group.ToArray()))
        {
            int[] atRisk = [.. Enumerable.Range(0, Rows).Where(j => IsAtRisk(j, events[0]))];
            double largest = atRisk.Max(j => links[j]), share = events.Average(i => Weights[i]);
            for (int k = 0; k < events.Length; k++)
            {
                double gone = Y.Ties == Ties.Efron ? (double)k / events.Length : 0;
                double[] risks = [.. atRisk.Select(j => Weights[j] * Math.Exp(links[j] - largest) * (events.Contains(j) ? 1 - gone : 1))];
                double total = risks.Sum();
                loss += (share * Math.Log(total)) - (Weights[events[k]] * (links[events[k]] - largest));
                residuals[events[k]] += Weights[events[k]];
                for (int r = 0; r < atRisk.Length; r++) residuals[atRisk[r]] -= share * risks[r] / total;
                double[] means = [.. Enumerable.Range(0, p).Select(a => atRisk.Select((j, r) => risks[r] / total * x![j, a]).Sum())];
                for (int at = 0; at < p * p; at++)
                    hessian.Data[at] += share * atRisk.Select((j, r) => risks[r] / total * (x![j, at / p] - means[at / p]) * (x[j, at % p] - means[at % p])).Sum();
            }
        }

        return (loss, residuals, hessian);
    }

    public double Concordance(double[] links)
    {
        var pairs = (from i in Enumerable.Range(0, Rows).Where(IsEvent)
                     from j in Enumerable.Range(0, Rows)
                     where IsAtRisk(j, i) && !(IsEvent(j) && Y.Time.Span[j] == Y.Time.Span[i])
                     select (Weight: Weights[i] * Weights[j], Score: (Math.Sign(links[i] - links[j]) + 1) / 2.0)).ToArray();
        return pairs.Sum(pair => pair.Weight * pair.Score) / pairs.Sum(pair => pair.Weight);
    }

    private bool IsEvent(int i) => Y.Status.Span[i] == 1 && Weights[i] > 0;

    private int Stratum(int i) => Y.Strata.IsEmpty ? 0 : Y.Strata.Span[i];

    private bool IsAtRisk(int j, int i) =>
        Weights[j] > 0 && Stratum(j) == Stratum(i) && Y.Time.Span[j] >= Y.Time.Span[i] && (Y.Start.IsEmpty || Y.Start.Span[j] < Y.Time.Span[i]);
}
