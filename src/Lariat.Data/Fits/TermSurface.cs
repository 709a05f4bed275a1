namespace Lariat.Data;

/// <summary>What a smooth term of two variables adds to the link on a grid, ready to draw as contours.</summary>
public sealed class TermSurface
{
    private const int Points = 41;

    // In steps of the grid: a tenth of each range.
    private const int Reach = 4;

    internal TermSurface(string term, SmoothPanel panel)
    {
        Term = term;
        Slice = panel.Slice;
        (XVariable, YVariable) = (panel.Variables[0], panel.Variables[1]);
        (double[] x, double[] y) = (panel.Grid(0, Points), panel.Grid(1, Points));
        (X, Y) = (x.AsReadOnly(), y.AsReadOnly());
        (int I, int J)[] occupied = [.. panel.Values[0].Zip(panel.Values[1], (first, second) => (Nearest(x, first), Nearest(y, second))).Distinct()];
        bool IsNearData(int i, int j) => occupied.Any(node => ((node.I - i) * (node.I - i)) + ((node.J - j) * (node.J - j)) <= Reach * Reach);
        Effects = [.. Enumerable.Range(0, Points).Select(i => (IReadOnlyList<double>)[.. Enumerable.Range(0, Points).Select(j =>
            IsNearData(i, j) ? panel.Model.PartialEffect(panel.Term, [x[i], y[j], .. panel.By]).Effect : double.NaN)])];
    }

    /// <summary>The term's label.</summary>
    public string Term { get; }

    /// <summary>The value of what the term varies by, as in <c>region = north</c>; null if there is none.</summary>
    public string? Slice { get; }

    /// <summary>The name of the first variable.</summary>
    public string XVariable { get; }

    /// <summary>The name of the second variable.</summary>
    public string YVariable { get; }

    /// <summary>Rising values of the first variable.</summary>
    public IReadOnlyList<double> X { get; }

    /// <summary>Rising values of the second variable.</summary>
    public IReadOnlyList<double> Y { get; }

    /// <summary><c>Effects[i][j]</c> is at <c>X[i]</c> and <c>Y[j]</c>. It is NaN where no row lies within a tenth of the ranges.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Effects { get; }

    private static int Nearest(double[] grid, double value) =>
        grid[0] == grid[^1] ? 0 : (int)Math.Round((Points - 1) * (value - grid[0]) / (grid[^1] - grid[0]));
}
