using System.Globalization;

namespace Lariat.Cli;

/// <summary>The options that ask for cross-validation.</summary>
internal sealed class Resampling
{
    public const int UsualFolds = 10;

    private const int LeaveOneOut = -1;
    private const string SeveralSplits = "are different ways to split the rows";

    private readonly Option<int?> _folds = Opt.Parsed<int?>("--folds", "k|loo",
        "Cross-validate on random folds, or leaving one row out", "a whole number of at least 2, or loo",
        text => text == "loo" ? LeaveOneOut : int.TryParse(text, CultureInfo.InvariantCulture, out int count) && count >= 2 ? count : null);

    private readonly Option<int?> _repeats = Opt.Integer("--repeats", "Draw the random folds this many times", 1);
    private readonly Option<int?> _walkForward = Opt.Integer("--walk-forward", "Test this many blocks of rows, each on a fit to the rows before it", 1);

    public Option<string?> FoldColumn { get; } = Opt.Text("--fold-column", "column", "Cross-validate on the folds that this column gives");

    public Option<long?> Seed { get; } = Opt.Parsed<long?>("--seed", "n", "The seed of anything random; 1 by default", "a whole number",
        text => long.TryParse(text, CultureInfo.InvariantCulture, out long seed) ? seed : null);

    public Option<Measure?> Measure { get; } = Opt.Choice<Measure>("--measure", "The loss on held-out rows; deviance by default", CurveOutput.Word);

    public IEnumerable<Option> Options => [_folds, FoldColumn, _repeats, _walkForward, Seed, Measure];

    public long ReadSeed(CommandCall call) => call.Get(Seed) ?? 1;

    /// <summary>The folds that were asked for; if none were, ten random ones where they are required and otherwise null.</summary>
    public Folds? Read(CommandCall call, Folds? given, bool required)
    {
        call.AllowOne(SeveralSplits, _folds, FoldColumn, _walkForward);
        bool hasScheme = call.Has(_folds) || call.Has(FoldColumn) || call.Has(_walkForward);
        bool isRandom = hasScheme ? call.Get(_folds) > 0 : required || call.Has(_repeats);
        if (call.Has(_repeats) && !isRandom) throw new InputException("--repeats is for random folds, as in --folds 10.");
        if (call.Has(Measure) && !isRandom && !hasScheme) throw new InputException("--measure is for cross-validation; add --folds 10.");
        return isRandom ? Folds.Random(call.Get(_folds) ?? UsualFolds, ReadSeed(call), call.Get(_repeats) ?? 1)
            : call.Get(_walkForward) is { } blocks ? Folds.WalkForward(blocks)
            : call.Has(_folds) ? Folds.LeaveOneOut : given;
    }

    /// <summary>The number of random folds for rows that are read once and never counted beforehand.</summary>
    public int? StreamedFolds(CommandCall call)
    {
        if (call.Has(_repeats) || call.Has(_walkForward) || call.Get(_folds) == LeaveOneOut)
        {
            throw new InputException("Moments and streamed rows keep one summary a fold, "
                + "so they take --folds K or --fold-column, but not --repeats, --walk-forward or --folds loo.");
        }

        call.AllowOne(SeveralSplits, _folds, FoldColumn);
        return call.Get(_folds);
    }
}
