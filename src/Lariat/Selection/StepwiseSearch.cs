namespace Lariat;

/// <summary>The models of some of the terms, for one set of rows.</summary>
internal interface ITermModels
{
    /// <summary>Whether every fit so far reached its least deviance.</summary>
    bool Converged { get; }

    /// <summary>The model of these terms.</summary>
    StepModel Start(bool[] isIn);

    /// <summary>The model of these terms with each of some moved in or out; null where there are too few rows for that.</summary>
    StepModel?[] Neighbours(bool[] isIn, int[] moved);
}

/// <summary>The rules of a stepwise search, whatever fits its models.</summary>
internal sealed class StepwiseSearch
{
    // A move must gain more than rounding, or equivalent terms could be swapped for ever.
    private const double LeastGain = 1e-7;

    private readonly ITermModels _models;
    private readonly ColumnGroup[] _terms;
    private readonly StepwiseOptions _options;
    private readonly Likelihood _likelihood;
    private readonly bool[] _isForced;
    private readonly bool[] _isIn;

    /// <summary>Runs the search.</summary>
    public StepwiseSearch(ITermModels models, ColumnGroup[] terms, StepwiseOptions options, IProgress<double>? progress)
    {
        (_models, _terms, _options, _isForced) = (models, terms, options, new bool[terms.Length]);
        _likelihood = options.Likelihood(mayEstimateTheta: true);
        foreach (int term in options.Forced) _isForced[term] = true;
        for (int term = terms.Length - 1; term >= 0; term--)
        {
            foreach (int needed in terms[term].Needs) _isForced[needed] |= _isForced[term];
        }

        _isIn = Array.ConvertAll(_isForced, forced => forced || options.Direction == StepDirection.Backward);
        Current = Start = models.Start(_isIn);
        Check.That(options.Direction != StepDirection.Backward || Start.ResidualDegreesOfFreedom > 0, nameof(options),
            $"A backward search starts from all {Columns.Count()} columns, which leave no residual in these rows; search forward or in both directions.");
        Check.That(options.Criterion == StepCriterion.PValue || _likelihood.IsQuadratic || !double.IsNaN(Start.Aic), nameof(options),
            $"AIC and BIC need a likelihood, or rows enough to estimate the dispersion from every term; select by p-values.");

        // Tests on different degrees of freedom can lead in a circle, which ends the search.
        HashSet<string> visited = [string.Join(',', Selected)];
        while (Choose() is { } move)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            _isIn[move.Term] = move.Entered;
            Current = move.Model;
            Moves.Add(move);
            progress?.Report(Math.Min(1, (double)Moves.Count / terms.Length));
            if (!visited.Add(string.Join(',', Selected))) break;
        }

        progress?.Report(1);
    }

    public StepModel Start { get; }

    public StepModel Current { get; }

    public List<StepMove> Moves { get; } = [];

    public bool Converged => _models.Converged;

    public IEnumerable<int> Selected => Enumerable.Range(0, _terms.Length).Where(term => _isIn[term]);

    public IEnumerable<int> Columns => Selected.SelectMany(term => _terms[term].Columns);

    public NestedTest Test(StepModel smaller, StepModel larger)
    {
        double added = smaller.ResidualDegreesOfFreedom - larger.ResidualDegreesOfFreedom;
        double drop = NestedTest.Drop(_likelihood, added, smaller.Deviance - larger.Deviance, smaller.Aic - larger.Aic);
        return NestedTest.Of(_likelihood, added, Math.Max(drop, 0), larger.Deviance, larger.ResidualDegreesOfFreedom);
    }

    private StepMove? Choose()
    {
        HashSet<int> needed = [.. Selected.SelectMany(term => _terms[term].Needs)];
        StepMove[] removals = Try(term => _options.Direction != StepDirection.Forward && _isIn[term] && !_isForced[term] && !needed.Contains(term));

        // A term that the others span goes first, the latest one first, as in R.
        if (removals.Where(move => move.Test.DegreesOfFreedom == 0).ToArray() is [.., var spanned]) return spanned;
        if (_options.Criterion == StepCriterion.PValue)
        {
            if (Least(removals, move => -move.Test.PValue) is { } weakest && weakest.Test.PValue > _options.StayLevel) return weakest;

            // Overwhelming p-values underflow to zero; the statistic then decides.
            return Least(Additions(), move => (move.Test.PValue, -move.Test.Statistic)) is { } strongest && strongest.Test.PValue <= _options.EnterLevel
                ? strongest : null;
        }

        return Least([.. removals, .. Additions()], move => Criterion(move.Model)) is { } best && Criterion(best.Model) < Criterion(Current) - LeastGain
            ? best : null;
    }

    private static StepMove? Least<TKey>(StepMove[] moves, Func<StepMove, TKey> key) => moves.Length == 0 ? null : moves.MinBy(key);

    private double Criterion(StepModel model) => _options.Criterion == StepCriterion.Aic ? model.Aic : model.Bic;

    private StepMove[] Additions() =>
        [.. Try(term => _options.Direction != StepDirection.Backward && !_isIn[term] && _terms[term].Needs.All(needed => _isIn[needed]))
            .Where(move => move.Test.DegreesOfFreedom > 0 && move.Model.ResidualDegreesOfFreedom > 0)];

    private StepMove[] Try(Func<int, bool> mayMove)
    {
        int[] moved = [.. Enumerable.Range(0, _terms.Length).Where(mayMove)];
        return moved.Length == 0 ? [] : [.. moved.Zip(_models.Neighbours(_isIn, moved)).Where(pair => pair.Second is not null).Select(pair =>
        {
            (int term, StepModel model) = (pair.First, pair.Second!.Value);
            return new StepMove(term, !_isIn[term], model, _isIn[term] ? Test(model, Current) : Test(Current, model));
        })];
    }
}
