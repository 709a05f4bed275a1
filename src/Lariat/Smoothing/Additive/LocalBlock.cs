using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>The curved part of one local term: its smooth of the partial residuals, less the plane that the linear columns carry.</summary>
internal sealed class LocalBlock
{
    private const double MostUntrustedShare = 0.01;

    private readonly AdditiveRows _all;
    private readonly LocalRows _rows;
    private readonly LocalShape _shape;
    private readonly LocalPass _pass;
    private readonly int[] _order;
    private readonly GridLayout _layout;
    private readonly double[] _plane;
    private readonly Matrix _planeColumns;
    private readonly Matrix _planeFactor;
    private GridField? _grid;

    public LocalBlock(LocalTerm term, AdditiveRows all, Workspace workspace)
    {
        (Term, _all) = (term, all);
        _shape = new LocalShape(term.Columns, 0, term.Degree, LocalKernel.Tricube).WithSpan(term.Span, all.Count, term.Label + ": ");
        _planeColumns = new(all.Count, 1 + term.Columns);
        _planeColumns.Column(0).Fill(1);
        for (int k = 0; k < term.Columns; k++) all.X.Read(term.FirstColumn + k, 0, new(0, all.Count), PlaneColumn(1 + k));
        _rows = LocalRows.Sort(_planeColumns.View.Slice(0, 1, all.Count, term.Columns), all.Y, [], 0, scale: true, workspace, out _order);
        for (int k = 0; k < term.Columns; k++) Vectors.Add(-all.Centres[term.FirstColumn + k], PlaneColumn(1 + k), PlaneColumn(1 + k));
        (PatchedField field, int untrusted) = GridRefinement.Run(new(_rows, _shape), _shape, rowsPerNode: 0, workspace);
        (_layout, _pass, Values) = (field.Grid.Layout, new(all.Count), new double[all.Count]);
        IsResolved = untrusted <= MostUntrustedShare * all.Count;
        (_plane, _planeFactor) = (new double[1 + term.Columns], new(1 + term.Columns, 1 + term.Columns));
    }

    public LocalTerm Term { get; }

    /// <summary>Whether the grid, which is all that the model keeps, follows the data.</summary>
    public bool IsResolved { get; }

    /// <summary>The curved part at each row.</summary>
    public double[] Values { get; }

    /// <summary>The trace of the smoother, less that of the plane.</summary>
    public double CurvedDegrees =>
        Math.Max(0, Vectors.Dot(_rows.Weights, _pass.Leverages) - Enumerable.Range(0, _plane.Length).Count(k => _planeFactor[k, k] > 0));

    /// <summary>The weighted product of the curved part and the partial residuals, which is near <see cref="CurvedDegrees"/>·σ² for noise.</summary>
    public double Explained { get; private set; }

    /// <summary>Smooths the partial residuals again, and takes the change out of the rows' residuals.</summary>
    [MethodImpl(Simd.Hot)]
    public void Backfit(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> partial = _all.Residuals, weighted = workspace.Doubles(partial.Length);
        Vectors.AddScaled(1, Values, partial);
        for (int i = 0; i < _order.Length; i++) (_rows.Y[i], _rows.Weights[i]) = (partial[_order[i]], _all.Weights[_order[i]]);
        _grid = GridField.Sample(new(_rows, _shape), _layout, _shape.Channels, workspace);
        _pass.Run(_grid, _rows, _shape, workspace);
        for (int i = 0; i < _order.Length; i++) Values[_order[i]] = _pass.Fitted[i];
        for (int a = 0; a < _plane.Length; a++)
        {
            Vectors.Multiply(PlaneColumn(a), _all.Weights, weighted);
            _plane[a] = Vectors.Dot(weighted, Values);
            for (int b = 0; b <= a; b++) _planeFactor[a, b] = Vectors.Dot(weighted, PlaneColumn(b));
        }

        SkippingCholesky.Factor(_planeFactor);
        SkippingCholesky.Solve(_planeFactor, _plane);
        for (int a = 0; a < _plane.Length; a++) Vectors.AddScaled(-_plane[a], PlaneColumn(a), Values);
        Vectors.Multiply(Values, _all.Weights, weighted);
        Explained = Math.Max(0, Vectors.Dot(weighted, partial));
        Vectors.AddScaled(-1, Values, partial);
    }

    /// <summary>The curved part, and the variance that the smoother has beyond the plane's, as two channels.</summary>
    public GridField Surface()
    {
        var surface = new GridField(_layout, new double[2 * _layout.Nodes]);
        Span<double> row = stackalloc double[_plane.Length], solved = stackalloc double[_plane.Length];
        for (int node = 0; node < _layout.Nodes; node++)
        {
            row[0] = 1;
            _layout.Position(node, row[1..]);
            Vectors.AddScaled(-1, _all.Centres.AsSpan(Term.FirstColumn, Term.Columns), row[1..]);
            row.CopyTo(solved);
            SkippingCholesky.Solve(_planeFactor, solved);
            surface.Channels(node)[0] = _grid!.Channels(node)[0] - Vectors.Dot(row, _plane);
            surface.Channels(node)[1] = _shape.Variance(_grid.Channels(node), row[..1]) - Vectors.Dot(row, solved);
        }

        return surface;
    }

    private Span<double> PlaneColumn(int k) => _planeColumns.Column(k);
}
