namespace Lariat.Data;

/// <summary>One reading of all the rows, or of a shard of them: the first, which makes moments, or with a <see cref="Pass"/> a later one.</summary>
internal sealed record Scan(Formula Formula, DataOptions Data, MomentsOptions Options)
{
    /// <summary>Whether more readings follow, so that the response is coded for its family and the rows get a fingerprint.</summary>
    public bool IsRepeated { get; init; }

    public CodedPass? Pass { get; init; }

    /// <summary>The columns that a reader elsewhere must supply; null for all.</summary>
    public string[]? Columns { get; init; }

    public ScanResult Read(IEnumerable<Table> tables)
    {
        ResponseSurvey? survey = IsRepeated && Pass is null ? new(Data.Family) : null;
        ScanResult result = Pass is null ? new(new(Formula, Data, Options, survey), survey, null) : new(null, null, new(new double[Pass.Work.SumCount], []));
        using Workspace.Loan loan = Options.Borrow(out Workspace workspace);
        ulong firstDraw = SeededRandom.Mix(~(ulong)Options.Seed);
        long earlierRows = 0;
        foreach (Table table in tables)
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            result.Moments?.Add(table);
            if (!IsRepeated) continue;
            string[] columns = [.. Binder.ColumnsRead(Formula, Binder.Expand(Formula, table, Data), Data)];
            Evaluator rows = Evaluator.OverCompleteRows(table, columns);
            if (rows.Rows == 0) continue;

            // Random folds go by a row's place.
            ulong draw = firstDraw + (ulong)earlierRows;
            result.Fingerprint += Fingerprint.Of(rows, columns, Data.FoldColumn is null && Options.Folds > 1 ? draw : null);
            if (Pass is not null) Add(Pass, rows, StreamedFolds.Of(rows, Data, Options, earlierRows), draw, result.Pass!, workspace);
            earlierRows += rows.Rows;
        }

        return result;
    }

    private void Add(CodedPass pass, Evaluator rows, Values folds, ulong draw, PassResult result, Workspace workspace)
    {
        Outcome outcome = ResponseSurvey.Code(Learning.Learn(Formula.Response!, rows), rows, pass.Likelihood, pass.Labels);
        int[] renumbered = Array.ConvertAll(folds.Levels!, label => Array.IndexOf(pass.FoldLabels, label));
        Require.That(!renumbered.Contains(-1), $"{ScanResult.Changed}");
        ReadOnlySpan<double> weights = outcome.Weigh(Binder.Weights(rows, Data)).Span;
        var data = new Observations(ModelMatrix.Build(pass.Design, rows).Blocks, outcome.Y.Span, weights, pass.Design.Offset(rows));
        pass.Work.Add(data, Array.ConvertAll(folds.Codes!, code => renumbered[code]), draw, result, workspace);
    }
}

/// <summary>A pass, with what the first reading learnt about turning rows into numbers.</summary>
/// <param name="Work">What to work out.</param>
/// <param name="Likelihood">The family.</param>
/// <param name="Design">The columns.</param>
/// <param name="Labels">The two classes, if the response is labels.</param>
/// <param name="FoldLabels">The folds, in the order of their numbers.</param>
internal sealed record CodedPass(RowPass Work, Likelihood Likelihood, Design Design, string[] Labels, string[] FoldLabels);
