namespace Lariat;

/// <summary>Finds a λ on a decreasing grid, for interpolating linearly between the fits on either side as glmnet does.</summary>
internal static class LambdaGrid
{
    // A λ copied from a printed table may lie just outside the grid.
    private const double Slack = 1e-3;

    /// <summary>The points below and above λ, and the share of the one above. Beyond a first point that is all zeros, nothing changes.</summary>
    public static (int Below, int Above, double Share) Locate(ReadOnlySpan<double> grid, double lambda, bool startsAtZero)
    {
        Check.That(lambda >= grid[^1] * (1 - Slack) && (lambda <= grid[0] * (1 + Slack) || startsAtZero), nameof(lambda),
            $"lambda is {lambda}, but the path runs from {grid[0]:G6} down to {grid[^1]:G6}; fit it again with a grid that covers that value.");
        int below = 0;
        while (below < grid.Length - 1 && grid[below] > lambda) below++;
        return below == 0 || grid[below] >= lambda ? (below, below, 0) : (below, below - 1, (lambda - grid[below]) / (grid[below - 1] - grid[below]));
    }
}
