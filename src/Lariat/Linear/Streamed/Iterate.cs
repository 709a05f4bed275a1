namespace Lariat;

/// <summary>One fit on its way to an optimum, a pass at a time: the best point so far, and the next to try.</summary>
/// <param name="first">The first point to try.</param>
/// <param name="refuge">A point inside the link's domain, to draw back to if the first is not.</param>
internal sealed class Iterate(Probe first, double[] refuge)
{
    // A rise in the objective below this share of it is the rounding of a long sum.
    private const double Rounding = 1e-12;

    // Rows that escape to a perfect fit keep moving their link, however little the loss still falls: by about 1 a step under a logit or a log, and
    // by a hundredth under probit and cloglog. Near an optimum, Newton's steps soon fall far below that.
    private const double EscapingMovement = 1e-5;
    private const double StalledShare = 1e-10;
    private const int StridesOfSeparation = 3;

    private readonly Probe _kind = first;
    private int _strides;

    /// <summary>Null once there is nothing more to try.</summary>
    public Probe? Trial { get; private set; } = first;

    public Evaluation? Accepted { get; set; }

    /// <summary>The one accepted before.</summary>
    public Evaluation? Previous { get; private set; }

    public bool IsSeparated => _strides >= StridesOfSeparation;

    /// <summary>Accepts the trial if it is no worse than the best point, and otherwise halves the step.</summary>
    public bool Judge(Evaluation trial, Func<Evaluation, double> objective)
    {
        double value = objective(trial), best = Accepted is null ? double.MaxValue : objective(Accepted);
        if (double.IsFinite(value) && value - best <= Rounding * Math.Abs(best))
        {
            Previous = Accepted;
            Accepted = trial;
            return true;
        }

        Try([.. (Accepted?.Point ?? refuge).Zip(trial.Point, (start, end) => start + ((end - start) / 2))]);
        return false;
    }

    public void Try(double[] point) => Trial = _kind with { Point = point };

    public void AskForHessian() => Trial = Trial! with { HasHessian = true };

    public void Stop() => Trial = null;

    /// <summary>Whether the next step still carries rows far. Several such steps that gain nothing show that there is no optimum.</summary>
    /// <param name="movement">The step's <see cref="StreamedRows.LinkMovement"/>.</param>
    /// <param name="gain">The share of the deviance that the last step took off.</param>
    public bool NoteStride(double movement, double gain)
    {
        _strides = movement > EscapingMovement && gain < StalledShare ? _strides + 1 : 0;
        return movement > EscapingMovement;
    }
}
