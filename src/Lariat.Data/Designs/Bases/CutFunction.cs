using System.Globalization;
using System.Text.Json;

namespace Lariat.Data;

/// <summary>cut(x, breaks, right = TRUE, include.lowest = FALSE), where breaks is a number of intervals or their ends.</summary>
internal sealed class CutFunction() : BasisFunction("cut", "x", "breaks", "right", "include.lowest")
{
    protected override Variable Learn(BasisArguments arguments, ReadOnlySpan<double> x)
    {
        double[] breaks = [.. (arguments.Numbers("breaks") ?? throw new InputException($"{arguments.Call} needs a number of intervals, "
            + $"or their ends.")).Order()];
        if (breaks.Length == 1)
        {
            // The ends are only labels here; R's are a thousandth of the range beyond the data.
            (double lower, double upper) = Basis.Range(x);
            StepBasis steps = StepBasis.EqualWidth(x, arguments.Whole("breaks", 2)!.Value);
            double margin = (upper - lower) / 1000;
            return new CutVariable(arguments, [lower - margin, .. steps.Breaks, upper + margin], [.. Enumerable.Range(0, steps.Columns)]);
        }

        int[] used = [.. new CutVariable(arguments, breaks, []).Intervals(x).Where(interval => interval >= 0).Distinct().Order()];
        Require.That(used.Length > 0, $"{arguments.Call} has no rows inside its breaks.");
        return new CutVariable(arguments, breaks, used);
    }

    protected override Variable Read(BasisArguments arguments, JsonElement json) =>
        new CutVariable(arguments, json.Reals("breaks"), json.Integers("intervals", json.Items("breaks").Length - 2));
}

/// <summary>A factor whose levels are some of the intervals between breaks.</summary>
internal sealed class CutVariable : CodedVariable
{
    private readonly BasisArguments _arguments;
    private readonly double[] _breaks;
    private readonly int[] _levels;
    private readonly StepBasis _steps;
    private readonly bool _closedAtBothEnds;
    private readonly bool _placesBreaks;

    public CutVariable(BasisArguments arguments, double[] breaks, int[] levels) : base(arguments.Call)
    {
        Require.That(breaks.Length >= 2 && breaks.Zip(breaks.Skip(1)).All(pair => pair.First < pair.Second),
            $"In {arguments.Call}, the breaks must all differ.");
        (_arguments, _breaks, _levels, _steps) = (arguments, breaks, levels, new(breaks.AsSpan(1..^1), arguments.Flag("right", otherwise: true)));
        (_closedAtBothEnds, _placesBreaks) = (arguments.Flag("include.lowest"), arguments.Numbers("breaks") is [_]);
        string[] ends = Spell(breaks);
        Suffixes = Array.ConvertAll(levels, k => $"{(HoldsLower(k) ? '[' : '(')}{ends[k]},{ends[k + 1]}{(HoldsUpper(k) ? ']' : ')')}");
    }

    public override IReadOnlyList<string> Suffixes { get; }

    public override bool DependsOnRows => _placesBreaks || base.DependsOnRows;

    /// <summary>With the levels of the same call on other rows too; itself if it has them all.</summary>
    public CutVariable Union(CutVariable other) =>
        other._levels.All(_levels.Contains) ? this : new(_arguments, _breaks, [.. _levels.Union(other._levels).Order()]);

    /// <summary>Each value's interval; −1 outside breaks that were given.</summary>
    public int[] Intervals(ReadOnlySpan<double> x) => Array.ConvertAll(x.ToArray(), IntervalOf);

    public override RowWriter Compile(RowCompiler compiler)
    {
        RowNumber x = compiler.Finite(_arguments.X);
        return RowCompiler.Writing(row =>
        {
            double value = x(row);
            int level = _levels.AsSpan().BinarySearch(IntervalOf(value));
            return level >= 0 ? level
                : compiler.Unseen ?? throw new InputException(FormattableString.Invariant($"{_arguments.X} is {value}, {Fault(value)} of {Label}."));
        });
    }

    public override int[] Codes(Evaluator data)
    {
        ReadOnlySpan<double> x = data.Numbers(_arguments.X).Span;
        int[] codes = Array.ConvertAll(Intervals(x), interval => Math.Max(-1, Array.BinarySearch(_levels, interval)));
        int bad = Array.IndexOf(codes, -1);
        Require.That(bad < 0, $"{_arguments.X} is {x[bad]} on {data.Place(bad)}, {Fault(x[bad])} of {Label}.");
        return codes;
    }

    public override void Write(Utf8JsonWriter json)
    {
        json.WriteReals("breaks", _breaks);
        json.WriteIntegers("intervals", _levels);
    }

    /// <summary>To three digits as in R, or as many more as it takes to tell them apart. R also pads Inf to the width of -Inf.</summary>
    private static string[] Spell(double[] breaks)
    {
        for (int digits = 3; ; digits++)
        {
            string[] ends = Array.ConvertAll(breaks, end =>
                (end + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture).Replace("Infinity", "Inf", StringComparison.Ordinal));
            if (ends is ["-Inf", .., "Inf"]) ends[^1] = " Inf";
            if (ends.Distinct().Count() == ends.Length) return ends;
        }
    }

    private int IntervalOf(double value)
    {
        int k = _steps.IntervalOf(value);
        bool inside = (HoldsLower(k) ? value >= _breaks[k] : value > _breaks[k]) && (HoldsUpper(k) ? value <= _breaks[k + 1] : value < _breaks[k + 1]);
        return inside || _placesBreaks ? k : -1;
    }

    private string Fault(double value) => IntervalOf(value) < 0 ? "outside the breaks" : "in a level that the model never saw";

    private bool HoldsLower(int interval) => !_steps.ClosedRight || (_closedAtBothEnds && interval == 0);

    private bool HoldsUpper(int interval) => _steps.ClosedRight || (_closedAtBothEnds && interval == _breaks.Length - 2);
}
